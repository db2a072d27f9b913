//! C++17.

use std::fmt::{self, Formatter};

use super::c::{COMMENT, Scalar};
use super::{Code, Syntax};
use crate::FloatType;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let literal_type = code.literal_type(FloatType::F128);
    let Scalar { name: scalar, literal } = Scalar::of(literal_type);
    // std::complex is defined for the standard floating-point types only.
    let has_complex_type = literal_type.is_some_and(|float_type| float_type != FloatType::F128);
    code.write_title(f, COMMENT)?;
    if literal_type == Some(FloatType::F128) {
        f.write_str("// With GCC, the literals need -std=gnu++17 or -fext-numeric-literals.\n")?;
    }
    f.write_str("#include <array>\n")?;
    f.write_str(if has_complex_type && code.has_complex() {
        "#include <complex>\n\n"
    } else {
        "\n"
    })?;
    code.write_tables(f, COMMENT, literal_type.is_some(), |f, array| {
        let mut syntax = Syntax::new(literal, ["{{", "}}"]);
        let mut element = format!("{}{scalar}", if literal_type.is_none() { "const " } else { "" });
        let mut dimensions = array.dimensions();
        if has_complex_type && array.shape.is_complex && !array.shape.is_double_double {
            syntax.complex = ["{", "}"];
            element = format!("std::complex<{element}>");
            dimensions.next();
        }
        element = dimensions.fold(element, |part, size| format!("std::array<{part}, {size}>"));
        let (name, length) = (&array.name, array.column.len());
        writeln!(f, "inline constexpr std::array<{element}, {length}> {name} = {{{{")?;
        array.write_cells(f, syntax, ",")?;
        f.write_str("}};\n")
    })
}
