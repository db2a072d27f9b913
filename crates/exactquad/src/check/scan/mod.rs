//! What a text is made of: its language, what is comment or markup, and the spellings of a number.

mod mask;
pub(super) mod number;
mod syntax;

pub(super) use self::mask::{ROOT, SUPERSCRIPTS, TAIL, UNSEEN, mask};
pub(super) use self::number::exponent_value;
pub(super) use self::syntax::Language;

/// A comma, if it stands before long fractions more often than a point does.
pub(super) fn decimal_mark(view: &[u8], language: Language) -> u8 {
    let count = |mark: u8| {
        let is_fraction = |window: &&[u8]| {
            window[1] == mark && window[..1].iter().chain(&window[2..]).all(u8::is_ascii_digit)
        };
        view.windows(6).filter(is_fraction).count()
    };
    if language.is_prose() && count(b',') > count(b'.') { b',' } else { b'.' }
}
