//! A small Jacobi rule from doubles to doubles. Reading it as a request would take as long as
//! solving it.

use exactquad_eigen::march::{Family, ShortBall, enclose_short};
use exactquad_eigen::special::jacobi_mass;
use rug::Rational;

use super::arrays::encode;
use crate::FloatType;
use crate::number::round::Binary;
use crate::route::{MASS_GUARD_BITS, short_bits};

/// They take a few milliseconds, so they need neither threads nor a way to cancel.
const MOST_NODES: usize = 2000;

/// The Gauss rule of `(1-x)^a (1+x)^b`, as [`Request::arrays`](crate::Request::arrays) gives it, on
/// the calling thread alone. `None` for anything that is large, invalid or in doubt.
pub fn jacobi_doubles(n: usize, a: f64, b: f64) -> Option<[Vec<f64>; 2]> {
    (1..=MOST_NODES).contains(&n).then_some(())?;
    let (a, b) = (Rational::from_f64(a)?, Rational::from_f64(b)?);
    let (is_even, bits) = (a == b, short_bits(f64::MANTISSA_DIGITS, n));
    let mass = jacobi_mass(&(a.clone() + 1u8), &(b.clone() + 1u8), bits + MASS_GUARD_BITS)?;
    let mass = ShortBall::new(&mass)?;
    let nearest = |ball| Binary::nearest(ball, FloatType::F64.layout()).map(encode::<f64>);
    let mut rows = vec![None; n];
    let mut store = |row: usize, node: ShortBall, weight: ShortBall| {
        let is_centre = is_even && 2 * row + 1 == n;
        let node = if is_centre { Some(0.0) } else { nearest(node) };
        rows[row] = node.zip(nearest(weight * mass));
        if is_even && !is_centre {
            rows[n - 1 - row] = rows[row].map(|(node, weight)| (-node, weight));
        }
    };
    let wanted = if is_even { n / 2..n } else { 0..n };
    enclose_short(&Family::Jacobi { a, b }, n, wanted, bits, &mut store).ok()?;
    rows.into_iter().collect::<Option<(Vec<_>, Vec<_>)>>().map(Into::into)
}
