//! What is known exactly of classical rules, in the standard variable and for mass 1.

use exactquad_eigen::Ball;
use exactquad_eigen::interpolatory::rational_cosine;
use exactquad_eigen::march::Family;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// A longer fraction is not written out: its gcd would take seconds, and with long parameters it
/// could outgrow the memory.
const MOST_FRACTION_BITS: usize = 1 << 24;

/// Which ends are nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Ends {
    pub left: bool,
    pub right: bool,
}

/// `factor` times the product of `(a + j) / (b + j)` over all pairs `[a, b]` and all `j < count`.
pub(super) struct EndWeight {
    factor: Rational,
    pairs: Vec<[Rational; 2]>,
    count: usize,
}

impl EndWeight {
    /// The numerator and the denominator, not in lowest terms, unless they are too long.
    fn fraction(&self) -> Option<(Integer, Integer)> {
        fn rising(a: &Rational, from: usize, to: usize) -> Integer {
            match to - from {
                0 => 1.into(),
                1 => a.denom().clone() * from + a.numer(),
                length => rising(a, from, from + length / 2) * rising(a, from + length / 2, to),
            }
        }
        let count = self.count;
        let bits = |a: &Rational| rising(a, count, count + 1).significant_bits() as usize;
        let each: usize = self.pairs.iter().flatten().map(bits).sum();
        let times_pair = |(above, below): (Integer, Integer), [a, b]: &[Rational; 2]| {
            let power = |a: &Rational| a.denom().clone().pow(count as u32);
            (above * rising(a, 0, count) * power(b), below * rising(b, 0, count) * power(a))
        };
        (each.saturating_mul(count) <= MOST_FRACTION_BITS)
            .then(|| self.pairs.iter().fold(self.factor.clone().into_numer_denom(), times_pair))
    }

    pub fn enclose(&self, bits: u32) -> Ball {
        if let Some((above, below)) = self.fraction() {
            return Ball::with_val(bits, above) / &Ball::with_val(bits, below);
        }
        // All terms are positive, so each costs only its few roundings.
        let bits = bits + self.count.max(1).ilog2() + 4;
        let mut product = Ball::with_val(bits, &self.factor);
        for pair in &self.pairs {
            let [a, b] = pair.each_ref().map(|start| Ball::with_val(bits, start));
            for j in 0..self.count {
                let j = Ball::with_val(usize::BITS, j);
                product *= &(&a + &j);
                product /= &(&b + &j);
            }
        }
        product
    }

    pub fn to_rational(&self) -> Option<Rational> {
        self.fraction().map(Rational::from)
    }
}

pub(super) fn end_node(family: &Family, right: bool) -> i32 {
    match family {
        Family::Jacobi { .. } if right => 1,
        Family::Jacobi { .. } => -1,
        _ => 0,
    }
}

impl Ends {
    pub fn count(self) -> usize {
        usize::from(self.left) + usize::from(self.right)
    }

    /// The family of the free nodes.
    pub fn raise(self, family: &Family) -> Family {
        let (left, right) = (u8::from(self.left), u8::from(self.right));
        match family {
            Family::Jacobi { a, b } => Family::Jacobi { a: a.clone() + right, b: b.clone() + left },
            Family::Laguerre { a } => Family::Laguerre { a: a.clone() + left },
            other => other.clone(),
        }
    }

    /// The mean of the product of the distances to the fixed ends.
    pub fn mass_ratio(self, family: &Family) -> Rational {
        match family {
            Family::Jacobi { a, b } => {
                let exponents =
                    [(self.right, a), (self.left, b)].into_iter().filter(|(fixed, _)| *fixed);
                let factor = |(k, (_, exponent)): (usize, (bool, &Rational))| {
                    (exponent.clone() + 1u8) * 2u8 / (a.clone() + b + (k + 2))
                };
                exponents.enumerate().map(factor).product()
            }
            Family::Laguerre { a } if self.left => a.clone() + 1u8,
            _ => 1.into(),
        }
    }

    /// Divides `weight` by the distances from `t` to the fixed ends.
    pub fn divide_by_factors(self, family: &Family, t: &Ball, weight: &mut Ball) {
        let end = |right| Ball::with_val(2, end_node(family, right));
        if self.left {
            *weight /= &(t - &end(false));
        }
        if self.right {
            *weight /= &(&end(true) - t);
        }
    }

    /// The weight at one fixed end, with `m` free nodes. For Radau it is the Christoffel function
    /// there; for Lobatto, that of the weight times half the distance to the other end.
    pub fn weight(self, family: &Family, m: usize, right: bool) -> EndWeight {
        let one = || Rational::from(1);
        let (factor, pairs) = match family {
            Family::Jacobi { a, b } => {
                let (near, far) = if right { (a, b) } else { (b, a) };
                let both = u8::from(self.left && self.right);
                let (far, sum) = (far.clone() + 1u8, a.clone() + b + 2u8);
                let other_end = if both == 1 { far.clone() / &sum } else { one() };
                (other_end, vec![[one(), near.clone() + 2u8], [far + both, sum + both]])
            }
            Family::Laguerre { a } => (one(), vec![[one(), a.clone() + 2u8]]),
            _ => (Rational::new(), Vec::new()),
        };
        EndWeight { factor, pairs, count: m }
    }
}

/// A free node and its weight, each where it is rational.
pub(super) struct Chebyshev {
    pub node: Option<Rational>,
    pub weight: Option<Rational>,
}

/// The k-th of `m` free nodes from the right, if they are Chebyshev nodes of any of the four kinds.
/// These rules alone have ties at any size.
pub(super) fn chebyshev(family: &Family, ends: Ends, m: usize, k: usize) -> Option<Chebyshev> {
    let (Family::Jacobi { a, b }, Family::Jacobi { a: free_a, b: free_b }) =
        (family, ends.raise(family))
    else {
        return None;
    };
    let half = Rational::from((1, 2));
    if [a, b, &free_a, &free_b].iter().any(|exponent| *exponent.as_abs() != half) {
        return None;
    }
    let spacing = (free_a.clone() + free_b + (2 * m + 1)).recip() * 2u8;
    let angle = (free_a / 2u8 + k - Rational::from((1, 4))) * &spacing;
    let node = rational_cosine(&angle);
    // The weight is spacing (1-t)^(a+1/2) (1+t)^(b+1/2) pi over the mass, which is pi or pi/2.
    let shape = match (*a > 0, *b > 0) {
        (false, false) => Some(1.into()),
        (true, false) => node.clone().map(|t| 1u8 - t),
        (false, true) => node.clone().map(|t| t + 1u8),
        (true, true) => rational_cosine(&(angle * 2u8)).map(|cosine| 1u8 - cosine),
    };
    Some(Chebyshev { node, weight: shape.map(|shape: Rational| shape * spacing) })
}
