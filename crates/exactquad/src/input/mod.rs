//! Users' files: their encodings, and the data in them.

pub(crate) mod data;
pub(crate) mod encoding;
