//! MATLAB and Octave: column vectors, or matrices with a column for each number of a cell.

use std::fmt::{self, Formatter};

use super::{Code, Syntax};
use crate::FloatType;
use crate::output::format::comment::Comment;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let (is_float, [open, close]) = match code.literal_type(FloatType::F128) {
        Some(FloatType::F32) => (true, ["single([", "])"]),
        Some(FloatType::F64) => (true, ["[", "]"]),
        _ => (false, ["{", "}"]),
    };
    code.write_title(f, Comment::PERCENT)?;
    code.write_tables(f, Comment::PERCENT, is_float, |f, array| {
        let mut syntax = Syntax::new(if is_float { ["", ""] } else { ["'", "'"] }, ["", ""]);
        if is_float && !array.shape.is_double_double {
            syntax.complex = ["complex(", ")"];
        }
        writeln!(f, "{} = {open}", array.name)?;
        array.write_cells(f, syntax, "")?;
        writeln!(f, "{close};")
    })
}
