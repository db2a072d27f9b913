//! Rust. The types that stable Rust lacks become strings.

use std::fmt::{self, Formatter};

use super::c::COMMENT;
use super::{Code, QUOTES, Syntax};
use crate::FloatType;

/// Each use of a `const` may copy it, so longer arrays are `static`.
const LONGEST_CONST: usize = 512;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let float = code
        .literal_type(FloatType::F128)
        .filter(|float_type| matches!(float_type, FloatType::F32 | FloatType::F64));
    let (scalar, literal, lints) = match float {
        Some(float) => {
            (float.name(), ["", ""], ", clippy::approx_constant, clippy::excessive_precision")
        }
        None => ("&str", QUOTES, ""),
    };
    code.write_title(f, COMMENT)?;
    code.write_tables(f, COMMENT, float.is_some(), |f, array| {
        let element =
            array.dimensions().fold(scalar.to_owned(), |part, size| format!("[{part}; {size}]"));
        let (name, length) = (array.name.to_ascii_uppercase(), array.column.len());
        let item = if length > LONGEST_CONST { "static" } else { "const" };
        writeln!(f, "#[rustfmt::skip]\n#[allow(dead_code{lints})]")?;
        writeln!(f, "pub {item} {name}: [{element}; {length}] = [")?;
        array.write_cells(f, Syntax::new(literal, ["[", "]"]), ",")?;
        f.write_str("];\n")
    })
}
