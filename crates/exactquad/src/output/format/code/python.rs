//! Python 3, with nothing but its standard library.

use std::fmt::{self, Formatter};

use super::{Code, Syntax};
use crate::FloatType;
use crate::output::format::comment::Comment;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let literal_type = code.literal_type(FloatType::F64);
    let is_single = literal_type == Some(FloatType::F32);
    let is_float = is_single || literal_type == Some(FloatType::F64);
    code.write_title(f, Comment::HASH)?;
    if is_single {
        f.write_str("from array import array\n\n")?;
    } else if !is_float {
        f.write_str("from decimal import Decimal\n\n")?;
    }
    code.write_tables(f, Comment::HASH, is_float, |f, array| {
        let literal = if is_float { ["", ""] } else { ["Decimal(\"", "\")"] };
        let mut syntax = Syntax::new(literal, ["(", ")"]);
        // An array of type "f" rounds its doubles to the binary32 values that they stand for.
        if is_single {
            syntax.complex = ["complex(*array(\"f\", [", "]))"];
        } else if is_float && !array.shape.is_double_double {
            syntax.complex = ["complex(", ")"];
        }
        let list = ["[", "]"];
        syntax.vector =
            if is_single && !array.shape.is_complex { ["array(\"f\", [", "])"] } else { list };
        let [open, close] = if array.width.is_some() { list } else { syntax.vector };
        writeln!(f, "{} = {open}", array.name)?;
        array.write_cells(f, syntax, ",")?;
        writeln!(f, "{close}")
    })
}
