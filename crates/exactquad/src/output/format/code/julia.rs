//! Julia.

use std::fmt::{self, Formatter};

use super::{Code, Syntax};
use crate::FloatType;
use crate::output::format::comment::Comment;

/// With one bit more than its digits carry, a decimal survives the way to binary and back.
const ROUND_TRIP_BITS: u32 = 1;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let literal_type = code.literal_type(FloatType::F64);
    let most_bits = code.tables.iter().map(|table| table.rounding.bits()).max().unwrap_or(0);
    let bits = most_bits + if literal_type.is_none() { ROUND_TRIP_BITS } else { 0 };
    let precision = format!("\"; precision={bits})");
    let (literal, exponent) = match literal_type {
        Some(FloatType::F32) => (["", ""], "f"),
        Some(FloatType::F64) => (["", ""], "e"),
        _ => (["BigFloat(\"", &*precision], "e"),
    };
    code.write_title(f, Comment::HASH)?;
    code.write_tables(f, Comment::HASH, literal_type.is_some(), |f, array| {
        let mut syntax =
            Syntax { exponent, vector: ["[", "]"], ..Syntax::new(literal, ["(", ")"]) };
        if !array.shape.is_double_double {
            syntax.complex = ["complex(", ")"];
        }
        writeln!(f, "const {} = [", array.name)?;
        array.write_cells(f, syntax, ",")?;
        f.write_str("]\n")
    })
}
