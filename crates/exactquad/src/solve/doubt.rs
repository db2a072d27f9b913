//! What to do about a value that cannot be rounded yet.

use exactquad_eigen::Ball;

use super::job::Job;
use crate::base::options::Rounding;
use crate::base::precision::Attempt;
use crate::number::value::Value;

/// By this round the working precision no longer hides the uncertainty of the input.
const ROUND_OF_FEWER_DIGITS: u32 = 2;
/// Fewer digits than the enclosures suggest are needed only next to ties.
const FEWER_DIGITS_TRIED: usize = 12;

/// What to round these values to, in order of preference: what was asked for or, once it is clear
/// that uncertain input does not support that, as many digits as it does.
pub(super) fn roundings_to_try<'a>(
    job: &Job,
    attempt: Attempt,
    values: impl Iterator<Item = &'a Value>,
) -> Vec<Rounding> {
    let Rounding::Digits(asked) = job.rounding else { return vec![job.rounding] };
    if !job.measure.is_uncertain() || attempt.round < ROUND_OF_FEWER_DIGITS {
        return vec![job.rounding];
    }
    let accuracy =
        |value: &Value| value.im.iter().map(Ball::accuracy).fold(value.re.accuracy(), i64::max);
    // Values that may be zero are left to the exact tests.
    let bits = values.map(accuracy).filter(|&bits| bits > 0).min().unwrap_or(0);
    let most = ((bits as f64 * std::f64::consts::LOG10_2) as usize + 1).min(asked);
    (1..=most).rev().take(FEWER_DIGITS_TRIED).map(Rounding::Digits).collect()
}

/// Says which entry could not be rounded, and how far it is known.
pub(crate) fn describe_doubt(entry: &str, value: &Value) -> String {
    let known = |ball: &Ball| {
        format!("{} +/- {:?}", ball.mid().to_string_radix(10, Some(20)), ball.radius())
    };
    let cause = match &value.im {
        _ if !value.is_finite() => {
            return format!(
                "{entry} could not be enclosed: it may be undefined, or beyond 10^(+/-3e8)"
            );
        }
        None if value.re.may_be_zero() => {
            format!("{}, so it may be exactly zero", known(&value.re))
        }
        None => format!("{}, so it may be exactly a tie; try other --digits", known(&value.re)),
        Some(im) => format!(
            "({}) + ({}) i, so it may be exactly zero or a tie",
            known(&value.re),
            known(im)
        ),
    };
    format!("{entry} is in doubt at the highest precision tried: it is {cause}")
}
