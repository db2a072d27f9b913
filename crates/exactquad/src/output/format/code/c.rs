//! C99. A complex number is an array of two, which is the layout of C's complex types.

use std::fmt::{self, Formatter};

use super::{Brackets, Code, QUOTES, Syntax};
use crate::FloatType;
use crate::output::format::comment::Comment;

/// Trigraphs are parted, and so are the marks of a block comment that the code may be put in.
pub(super) const COMMENT: Comment = Comment {
    marker: "//",
    must_part: |left, right| matches!((left, right), ('?', '?') | ('*', '/') | ('/', '*')),
};

/// A type that C and C++ share.
pub(super) struct Scalar {
    pub name: &'static str,
    pub literal: Brackets<'static>,
}

impl Scalar {
    pub fn of(literal_type: Option<FloatType>) -> Self {
        let (name, literal) = match literal_type {
            None => ("char *", QUOTES),
            Some(FloatType::F32) => ("float", ["", "f"]),
            Some(FloatType::F64 | FloatType::DoubleDouble) => ("double", ["", ""]),
            Some(FloatType::F80) => ("long double", ["", "L"]),
            Some(FloatType::F128) => ("__float128", ["", "Q"]),
        };
        Self { name, literal }
    }
}

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let literal_type = code.literal_type(FloatType::F128);
    let Scalar { name: scalar, literal } = Scalar::of(literal_type);
    // It keeps -pedantic quiet.
    let extension = if literal_type == Some(FloatType::F128) { "__extension__ " } else { "" };
    let constant = if literal_type.is_none() { "const" } else { "" };
    code.write_title(f, COMMENT)?;
    code.write_tables(f, COMMENT, literal_type.is_some(), |f, array| {
        let (name, length) = (&array.name, array.column.len());
        let inner: String = array.dimensions().rev().map(|size| format!("[{size}]")).collect();
        writeln!(f, "{extension}static const {scalar}{constant} {name}[{length}]{inner} = {{")?;
        array.write_cells(f, Syntax::new(literal, ["{", "}"]), ",")?;
        // This also counts as a use of the array, so that an unused one draws no warning.
        writeln!(f, "}};\nenum {{ {name}_len = sizeof {name} / sizeof *{name} }};")
    })
}
