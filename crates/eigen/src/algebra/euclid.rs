//! Solves a Hankel system in balls in O(m^2), by Euclid's algorithm on the series of the moments.
//!
//! Let `F_k` be the series in 1/x whose coefficients are the integrals of `P_k x^l`, with `F_(-1) = 1`.
//! If `Q` is the polynomial part of `F_(k-1) / F_k`, then `P_(k+1) = Q P_k - P_(k-1)` and
//! `F_(k+1) = Q F_k - F_(k-1)`. Where each `Q` is linear this is Chebyshev's algorithm; the longer
//! ones look ahead over leading minors that are exactly zero (Gragg 1974). A minor that is zero by cancellation is avoided by a change of variable.

use super::polynomial::{shift_moments, sum_of_products};
use super::{Breakdown, Field};
use crate::recurrence::map_row;
use crate::{Ball, ComplexBall};

/// Below this degree, elimination is as quick and loses fewer bits.
const LEAST_DEGREE: usize = 24;
/// Up to this degree, elimination takes seconds, and is tried whenever this algorithm fails.
const CHEAP_DEGREE: usize = 100;
/// Beyond this degree, the matrix of an elimination would take gigabytes.
const MOST_ELIMINATED: usize = 1200;
/// One step loses far fewer bits. After a pivot as sharp as this, one that may be zero likely is.
const SHARP_BITS: u32 = 512;
/// The `c` of [`in_another_variable`], times the degree and the size of x. So small a change costs few
/// bits, and no weight is likely to have a special minor at this one.
const TILT: f64 = 181.0 / 256.0;

/// As [`Field::orthogonal`].
pub fn orthogonal(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<Vec<ComplexBall>, Breakdown> {
    let m = moments.len() / 2;
    if m < LEAST_DEGREE {
        return pattern.orthogonal(moments);
    }
    let is_sharp = match quotients(pattern, moments) {
        Ok((quotients, precision)) => return Ok(denominator(&quotients, precision)),
        Err(Stop::Singular) => return Err(Breakdown::Singular),
        Err(Stop::InDoubt { precision }) => precision > SHARP_BITS,
    };
    // Elimination is quick on few moments that are not zero, and keeps the zeros that they cause.
    let is_sparse = 2 * moments.iter().filter(|moment| !moment.is_zero()).count() < m;
    if is_sharp
        && !is_sparse
        && let Some(p) = in_another_variable(pattern, moments)
    {
        return Ok(p);
    }
    match m <= CHEAP_DEGREE || is_sharp && is_sparse && m <= MOST_ELIMINATED {
        true => pattern.orthogonal(moments),
        false => Err(Breakdown::Undecided),
    }
}

/// Solves the system in `y = x / (1 + cx)`, whose leading minors are others.
///
/// Let the moment of `y^k` be the integral of `x^k (1 + cx)^(2m-1-k)`, and q their orthogonal
/// polynomial. The `x^j (1 + cx)^(m-1-j)` span the degrees below m, so up to a factor `(1 + cx)^m q(y)`
/// is the only polynomial of degree at most m that is orthogonal to those. If its degree is m, the
/// system in x is regular too.
fn in_another_variable(pattern: &ComplexBall, moments: &[ComplexBall]) -> Option<Vec<ComplexBall>> {
    let m = moments.len() / 2;
    let size = |from: usize| {
        moments[from..from + m / 2].iter().filter_map(|moment| moment.abs_upper().exponent()).max()
    };
    let growth =
        size(m + m / 2).zip(size(m / 2)).map_or(0, |(late, early)| (late - early) / m as i64);
    let places = i32::try_from(-growth - i64::from(m.ilog2())).ok()?;
    let c = ComplexBall::from(Ball::with_val(u64::BITS, TILT).mul_pow2(places));

    let mut moved: Vec<ComplexBall> = moments.iter().rev().cloned().collect();
    shift_moments(&mut moved, &c);
    moved.reverse();
    let (quotients, precision) = quotients(pattern, &moved).ok()?;
    let mut p = denominator(&quotients, precision);
    // Horner's rule in 1 + cx.
    for done in 1..=m {
        for k in (1..=done).rev() {
            let (lower, upper) = p.split_at_mut(k);
            upper[0].add_product(&c, &lower[k - 1]);
        }
    }
    let scale = p.pop()?.inverse()?;
    // For an even or an odd weight, the mirror image of the only solution is a solution.
    let has_parity = [0, 1].iter().any(|&k| moments[k..].iter().step_by(2).all(Field::is_zero));
    let coefficient = |(k, entry): (usize, &ComplexBall)| match has_parity && (m - k) % 2 == 1 {
        true => ComplexBall::zero(precision),
        false => entry.times(&scale),
    };
    Some(p.iter().enumerate().map(coefficient).chain([ComplexBall::one(precision)]).collect())
}

enum Stop {
    Singular,
    /// A pivot may be zero. The one before it was worth this precision.
    InDoubt {
        precision: u32,
    },
}

/// The polynomials `Q`, lowest coefficient first, and the precision that the last one is worth.
fn quotients(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<(Vec<Vec<ComplexBall>>, u32), Stop> {
    let (m, mut precision) = (moments.len() / 2, pattern.precision());
    // `above` starts at its leading term, and `row` one power of x below that.
    let (mut above, mut row) = (vec![pattern.integer(1)], moments.to_vec());
    let (mut quotients, mut degree) = (Vec::new(), 0);
    while degree < m {
        // The orthogonal polynomial of degree m is unique only if m is one of the degrees of the P_k.
        let zeros =
            row[..m - degree].iter().position(|term| !term.is_zero()).ok_or(Stop::Singular)?;
        row.drain(..zeros);
        let inverse = row[0].rounded_to(precision).inverse().ok_or(Stop::InDoubt { precision })?;
        precision = inverse.useful_precision(precision);
        // Term j of Q F_k - F_(k-1), with Q from the highest coefficient down.
        let excess = |quotient: &[ComplexBall], j: usize| {
            let start = above.get(j).map_or_else(
                || ComplexBall::zero(precision),
                |term| term.negated().rounded_to(precision),
            );
            sum_of_products(start, quotient.iter().zip(row[..=j].iter().rev()))
        };
        let mut quotient: Vec<ComplexBall> = Vec::new();
        for j in 0..=zeros + 1 {
            quotient.push(excess(&quotient, j).times(&inverse).negated().rounded_to(precision));
        }
        let below = map_row(zeros + 2..row.len(), precision, |j| excess(&quotient, j));
        quotient.reverse();
        quotients.push(quotient);
        (above, row, degree) = (row, below, degree + zeros + 1);
    }
    Ok((quotients, precision))
}

/// The last `P_k`, made monic.
fn denominator(quotients: &[Vec<ComplexBall>], precision: u32) -> Vec<ComplexBall> {
    let (mut before, mut last) = (Vec::<ComplexBall>::new(), vec![ComplexBall::one(precision)]);
    for quotient in quotients {
        let quotient: Vec<_> = quotient.iter().map(|c| c.rounded_to(precision)).collect();
        let coefficient = |k: usize| {
            let start = before.get(k).map_or_else(|| ComplexBall::zero(precision), Field::negated);
            let terms = quotient.iter().enumerate();
            sum_of_products(
                start,
                terms.filter_map(|(i, q)| Some((q, last.get(k.checked_sub(i)?)?))),
            )
        };
        let next = map_row(0..last.len() + quotient.len() - 1, precision, coefficient);
        before = std::mem::replace(&mut last, next);
    }
    let scale = last.pop().map_or_else(|| ComplexBall::one(precision), |leading| leading.recip());
    last.iter().map(|c| c.times(&scale)).chain([ComplexBall::one(precision)]).collect()
}

#[cfg(test)]
mod tests {
    use rug::{Integer, Rational};

    use super::*;

    /// Of `x - centre` on the interval of radius 1 about that centre, whose minors of odd order vanish.
    fn moments(centre: &Rational, m: usize, bits: u32) -> Vec<ComplexBall> {
        let about_centre = |k: usize| Ball::with_val(4000, Rational::from((2 * (k % 2), k + 2)));
        let mut moments: Vec<Ball> = (0..2 * m).map(about_centre).collect();
        shift_moments(&mut moments, &Ball::with_val(4000, centre));
        moments.iter().map(|moment| moment.rounded_to(bits).into()).collect()
    }

    /// For an even m, `t p(t + centre)` is the Legendre polynomial of degree m + 1.
    fn truth(centre: &Rational, m: u32) -> Vec<Rational> {
        let (n, choose) = (m + 1, |n: u32, k: u32| Integer::from(Integer::binomial_u(n, k)));
        let mut p = vec![Rational::new(); n as usize];
        for done in 0..n {
            // Horner's rule in x - centre.
            for k in (0..=done as usize).rev() {
                p[k] *= -centre.clone();
                let below = k.checked_sub(1).map_or_else(Rational::new, |k| p[k].clone());
                p[k] += below;
            }
            let sign = [1, 0, -1, 0][done as usize % 4];
            let size = choose(n, done / 2) * choose(2 * n - done, n);
            p[0] += Rational::from((size * sign, choose(2 * n, n)));
        }
        p
    }

    #[test]
    fn another_variable_gives_the_polynomial_with_any_bits_to_spare() {
        let mut coarse = 0;
        for centre in [Rational::new(), (1, 3).into(), (-50, 7).into()] {
            for (m, bits) in (20..500).step_by(24).map(|bits| (8, bits)).chain([(30, 2000)]) {
                let moments = moments(&centre, m, bits);
                let Some(p) = in_another_variable(&ComplexBall::one(bits), &moments) else {
                    assert!(bits < 300, "{centre} at {bits} bits");
                    continue;
                };
                assert_eq!(p.len(), m + 1);
                for (ball, exact) in p.iter().zip(truth(&centre, m as u32)) {
                    assert!(ball.re.contains_rational(&exact), "{centre} at {bits} bits");
                    assert!(exact != 0 || ball.is_zero());
                }
                coarse += usize::from(p[0].re.accuracy() < 30);
            }
            // For an odd m the system is singular.
            assert!(
                in_another_variable(&ComplexBall::one(900), &moments(&centre, 7, 900)).is_none()
            );
        }
        assert!(coarse >= 2, "{coarse}");
    }

    #[test]
    fn minors_that_cancel_do_not_stop_a_system_too_large_to_eliminate() {
        let (centre, m) = (Rational::from((1, 3)), CHEAP_DEGREE + 2);
        let (pattern, moments) = (ComplexBall::one(2500), moments(&centre, m, 2500));
        assert!(matches!(quotients(&pattern, &moments), Err(Stop::InDoubt { .. })));
        for (ball, exact) in
            orthogonal(&pattern, &moments).unwrap().iter().zip(truth(&centre, m as u32))
        {
            assert!(ball.re.contains_rational(&exact) && ball.re.accuracy() > 300);
        }
    }

    /// Only exact zeros prove a system singular, or let the algorithm look ahead.
    #[test]
    fn a_moment_that_may_be_zero_is_not_taken_for_zero() {
        let doubt = ComplexBall::from(Ball::zero(200).widened(crate::Magnitude::pow2(-150)));
        for m in [3, LEAST_DEGREE + 1] {
            let (pattern, mut moments) = (ComplexBall::one(200), moments(&0.into(), m, 200));
            assert_eq!(orthogonal(&pattern, &moments).err(), Some(Breakdown::Singular));
            moments[0] = doubt.clone();
            assert_eq!(orthogonal(&pattern, &moments).err(), Some(Breakdown::Undecided));
        }
    }
}
