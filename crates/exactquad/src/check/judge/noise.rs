//! Binary floating-point numbers, and whether a table was printed from them.

use std::collections::HashSet;

use exactquad_eigen::Ball;
use rug::Float;

use super::{GUARD_DIGITS, bits_for};
use crate::FloatType;
use crate::check::literal::{Form, Literal, power_of_ten};
use crate::check::source::Document;

const TYPES: [FloatType; 4] = [FloatType::F32, FloatType::F64, FloatType::F80, FloatType::F128];
/// So many trailing zeros were added by a printer that had run out of digits.
const PRINTED_ZEROS: usize = 3;
/// One literal, and one in so many more, may be a typo in a table of printed floats.
const ENTRIES_A_TYPO: usize = 10;

/// The spacing of the type's numbers at a value.
pub(super) fn ulp(value: &Ball, float_type: FloatType) -> Ball {
    let layout = float_type.layout();
    let exponent = i64::from(value.mid().get_exp().unwrap_or(0));
    let place = (exponent - i64::from(layout.precision)).max(layout.least_place());
    Ball::one(value.precision()).mul_pow2(place as i32)
}

/// The number of the type that a decimal reads as.
pub(in crate::check) fn nearest(value: &Ball, float_type: FloatType) -> Ball {
    let ulp = ulp(value, float_type).into_mid();
    let count = Float::with_val(value.precision(), value.mid() / &ulp).round_even();
    Ball::exact(count * ulp)
}

/// The narrowest type of which all the literals, a typo aside, are prints. Literals that are longer
/// than a type's numbers are such prints only by rare chance. `others` more are taken to be none.
pub(in crate::check) fn printed_from<'a>(
    literals: impl Iterator<Item = (&'a Document, &'a Literal)>,
    others: usize,
) -> Option<FloatType> {
    let mut seen = HashSet::new();
    let mut decimals = Vec::new();
    for (document, literal) in literals.filter(|(_, l)| l.is_precise && l.is_positional()) {
        let figures = literal.figures(&document.view);
        let zeros = figures.iter().rev().take_while(|&&figure| figure == b'0').count();
        let bits = bits_for(literal.digits as usize + 2 * GUARD_DIGITS);
        let unit = match literal.form {
            Form::Decimal if zeros >= PRINTED_ZEROS => {
                power_of_ten(i64::from(literal.place) + zeros as i64, bits)
            }
            _ => literal.unit(bits),
        };
        if seen.insert(figures) {
            decimals.push((
                literal.value(&document.literals, &document.view, bits)?,
                unit.mul_pow2(-1),
            ));
        }
    }
    TYPES.into_iter().find(|&float_type| {
        let is_no_print = |(value, half_unit): &&(Ball, Ball)| {
            (&(value - &nearest(value, float_type)).abs() - half_unit).is_positive()
        };
        let (typos, all) =
            (decimals.iter().filter(is_no_print).count() + others, decimals.len() + others);
        typos <= 1 + all / ENTRIES_A_TYPO && 2 * typos < all
    })
}
