//! Irrational exponents: the march takes nearby fractions, and its balls are widened by a bound on
//! how far the rule can move. "Irrational exponents" in `docs/proofs/march.md` proves that bound.

use exactquad_eigen::march::Family;
use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::{self as symbolic, Exact};

use crate::number::evaluate::{self, rational_value};

/// Enough to tell the size of an exponent.
const SIZING_BITS: u32 = 32;
/// The bound holds only while it is below this power of two.
const SMALL: i64 = -8;

/// A family with rational exponents.
pub(super) struct Nearby {
    pub family: Family,
    /// At least the distance from each of its nodes to the true one, and at least the relative
    /// error of each weight. It is 0 for the true family.
    pub error: Magnitude,
}

impl Nearby {
    /// The family itself, if its exponents are rational.
    pub fn exact(family: &symbolic::Family) -> Option<Family> {
        with_exponents(family, rational_value)
    }

    /// A family whose rules of up to `n` nodes have about `bits` bits of the true ones.
    pub fn new(family: &symbolic::Family, n: usize, bits: u32) -> Option<Self> {
        let shifted = |exponent: &Exact, bits| evaluate::constant(&(exponent + &1.into()), bits);
        // M >= n + 1 + Σ (A + 1/A), over each exponent plus 1.
        let mut size = Magnitude::from_u64(n as u64 + 1);
        with_exponents(family, |exponent| {
            let ball = shifted(exponent, SIZING_BITS);
            size += ball.abs_upper() + Magnitude::ONE / ball.abs_lower();
            Some(0.into())
        })?;
        let growth = size.mul_pow2(1).pow(8);
        let bits = bits.checked_add(u32::try_from(growth.exponent()?).ok()?)?;
        let bits = Some(bits).filter(|&bits| bits < crate::base::precision::PRECISION_CEILING)?;

        // δ >= |ΔA| / A
        let mut change = Magnitude::ZERO;
        let family = with_exponents(family, |exponent| {
            rational_value(exponent).or_else(|| {
                let ball = Some(shifted(exponent, bits)).filter(Ball::is_positive)?;
                change = change.max(ball.radius() / ball.abs_lower());
                Some(ball.mid().to_rational()? - 1u8)
            })
        })?;
        let error = change * growth;
        (error <= Magnitude::pow2(SMALL)).then_some(Self { family, error })
    }
}

fn with_exponents(
    family: &symbolic::Family,
    mut convert: impl FnMut(&Exact) -> Option<rug::Rational>,
) -> Option<Family> {
    match family {
        symbolic::Family::Jacobi { a, b } => {
            Some(Family::Jacobi { a: convert(a)?, b: convert(b)? })
        }
        symbolic::Family::Laguerre { a } => Some(Family::Laguerre { a: convert(a)? }),
        symbolic::Family::Hermite => Some(Family::Hermite),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use exactquad_eigen::march::enclose;

    use super::*;

    /// With so few bits the exponents are visibly wrong, and only the bound keeps the rule inside.
    #[test]
    fn the_bound_covers_the_rule_of_far_better_exponents() {
        let limits = crate::Limits::default().expressions();
        let parse = |text| Exact::parse(text, &limits).unwrap();
        let families = [
            symbolic::Family::Jacobi { a: parse("pi"), b: parse("e") },
            symbolic::Family::Jacobi { a: parse("pi/10^9-1"), b: parse("1/3") },
            symbolic::Family::Laguerre { a: parse("-1/sqrt(2)") },
            symbolic::Family::Laguerre { a: parse("1000*e") },
        ];
        for (family, n) in families.iter().flat_map(|family| [1, 2, 30].map(|n| (family, n))) {
            let rule = |bits| {
                let (nearby, mut rows) = (Nearby::new(family, n, bits).unwrap(), Vec::new());
                enclose(&nearby.family, n, 0..n, 600, &mut |_, x, w| rows.push((x, w))).unwrap();
                (rows, nearby.error)
            };
            let ((rough, error), (fine, _)) = (rule(12), rule(500));
            assert!(error <= Magnitude::pow2(-10));
            for ((node, weight), (true_node, true_weight)) in rough.into_iter().zip(fine) {
                assert!(!node.overlaps(&true_node), "{family:?}, n = {n}");
                assert!(node.widened(error).contains(&true_node), "{family:?}, n = {n}");
                let error = weight.abs_upper() * error;
                assert!(weight.widened(error).contains(&true_weight), "{family:?}, n = {n}");
            }
        }
    }
}
