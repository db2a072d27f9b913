//! Encloses all roots of a monic polynomial with ball coefficients.
//!
//! Laguerre's method with deflation proposes them, and disjoint Newton discs prove them (Henrici
//! 1974, section 6.4).

use rayon::prelude::*;
use rug::{Complex, Float};

use super::Field;
use super::polynomial::{derivative, value};
use crate::interrupt::checkpoint;
use crate::{Ball, ComplexBall, Magnitude};

/// Laguerre's method takes about ten steps. After this many it is likely to be leaping to and fro
/// across a ring of roots, which Newton's method approaches by a share 1/degree a step.
const LEAPING_STEPS: u32 = 20;
/// Besides those of that approach. If all fail, the proof fails and the precision rises.
const MOST_STEPS: u32 = 200;
/// A search that converges has done so by this step, so shortening such steps costs it nothing.
const SHORTENING_PERIOD: u32 = 12;

/// Disjoint balls with one simple root each, or `None` if the precision is too low. A real root of
/// a real polynomial is proved real.
pub fn enclose(p: &[ComplexBall]) -> Option<Vec<ComplexBall>> {
    if !p.iter().all(ComplexBall::is_finite) {
        return None;
    }
    let is_real = p.iter().all(ComplexBall::is_real);
    let mut centres = approximate(p);
    if is_real {
        centres.iter_mut().for_each(snap_to_axis);
    }
    let (degree, slope) = (Magnitude::from_u64(p.len() as u64 - 1), derivative(p));
    // p'/p is the sum of 1/(z - root), so some root lies within degree |p/p'| of z.
    let disc = |centre: Complex| {
        let z = ComplexBall::exact(centre);
        let radius = degree * value(p, &z).abs_upper() / value(&slope, &z).abs_lower();
        z.widened(radius)
    };
    let mut discs: Vec<ComplexBall> = centres.into_par_iter().map(disc).collect();
    // As many disjoint discs as roots hold one root each.
    let is_apart = |i: usize| {
        discs[i].is_finite() && discs[..i].iter().all(|other| !other.overlaps(&discs[i]))
    };
    if !(0..discs.len()).into_par_iter().all(is_apart) {
        return None;
    }
    // A disc about a real centre holds the conjugate of its only root too.
    for disc in discs.iter_mut().filter(|disc| is_real && disc.im.mid().is_zero()) {
        disc.im = Ball::zero(disc.re.precision());
    }
    Some(discs)
}

fn size(z: &Complex) -> Magnitude {
    Magnitude::from_float(z.real()) + Magnitude::from_float(z.imag())
}

/// Drops an imaginary part that looks like rounding noise.
fn snap_to_axis(z: &mut Complex) {
    if Magnitude::from_float(z.imag()) < size(z).mul_pow2(-i64::from(z.prec().0) / 3) {
        *z.mut_imag() = Float::new(z.prec().1);
    }
}

/// An even or odd polynomial is solved in x^2.
fn approximate(p: &[ComplexBall]) -> Vec<Complex> {
    let degree = p.len() - 1;
    if !p.iter().rev().skip(1).step_by(2).all(Field::is_zero) {
        return by_deflation(p.iter().map(ComplexBall::mid).collect());
    }
    let squares = by_deflation(p[degree % 2..].iter().step_by(2).map(ComplexBall::mid).collect());
    let pairs = squares.into_iter().map(Complex::sqrt).flat_map(|root| [-root.clone(), root]);
    pairs.chain((degree % 2 == 1).then(|| Complex::new(p[0].precision()))).collect()
}

/// Finds the roots from the smallest up, which keeps the deflation stable.
fn by_deflation(mut p: Vec<Complex>) -> Vec<Complex> {
    let mut roots = Vec::new();
    while p.len() > 1 {
        let mut root = laguerre(&p);
        if p.iter().all(|coefficient| coefficient.imag().is_zero()) {
            snap_to_axis(&mut root);
        }
        for k in (1..p.len() - 1).rev() {
            let carried = Complex::with_val(root.prec(), &p[k + 1] * &root);
            p[k] += carried;
        }
        p.remove(0);
        roots.push(root);
    }
    roots
}

fn laguerre(p: &[Complex]) -> Complex {
    let (degree, bits) = (p.len() as u32 - 1, p[0].prec().0);
    let mut z = Complex::new(bits);
    for step_count in 1..=MOST_STEPS + 4 * degree {
        checkpoint();
        let [mut at, mut slope, mut half_bend] = [(); 3].map(|()| Complex::new(bits));
        let (mut noise, modulus) = (Magnitude::ZERO, ComplexBall::exact(z.clone()).abs_upper());
        for coefficient in p.iter().rev() {
            half_bend = half_bend * &z + &slope;
            slope = slope * &z + &at;
            at = at * &z + coefficient;
            noise = noise * modulus + size(&at);
        }
        if size(&at) <= noise.mul_pow2(2 - i64::from(bits)) || !noise.is_finite() {
            break;
        }
        let bend = half_bend * &at * (2 * degree);
        let root = ((slope.clone().square() * (degree - 1) - bend) * (degree - 1)).sqrt();
        let (plus, minus) = (slope.clone() + &root, slope.clone() - root);
        let larger = if size(&plus) >= size(&minus) { plus } else { minus };
        // No step need be longer than the geometric mean of the distances to the roots.
        let reach = Float::with_val(53, size(&at).to_float()).root(degree);
        let newton = at.clone() / slope;
        let mut step = at * degree / larger;
        if step_count > LEAPING_STEPS && size(&step) > size(&newton).mul_pow2(2) {
            step = newton;
        }
        if size(&step) > Magnitude::from_float(&reach).mul_pow2(1) {
            step = Complex::with_val(bits, (0, step_count)).exp() * reach;
        } else if step_count % SHORTENING_PERIOD == 0 {
            // A shortened step breaks the rare cycles. The share is scattered over 0.06 to 0.94.
            step *= f64::from(step_count * 37 % 89 + 6) / 100.0;
        }
        z -= &step;
        // The convergence is cubic.
        if size(&step) <= size(&z).mul_pow2(-i64::from(bits) / 2) {
            break;
        }
    }
    z
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `x^degree - c`.
    fn roots_of(c: ComplexBall, degree: usize) -> Option<Vec<ComplexBall>> {
        let mut p = vec![ComplexBall::zero(64); degree + 1];
        (p[0], p[degree]) = (-&c, ComplexBall::one(64));
        enclose(&p)
    }

    fn around(mid: f64, radius: f64) -> Ball {
        Ball::with_val(64, mid).widened(Ball::with_val(64, radius).abs_upper())
    }

    /// Newton's step from 1 is shorter than the way to the root of `x^2 - 49/64`.
    #[test]
    fn discs_hold_the_roots_of_every_polynomial_in_the_balls() {
        let discs = roots_of(around(1.0, 15.0 / 64.0).into(), 2).unwrap();
        for root in [(-7, 8), (7, 8)] {
            assert!(
                discs.iter().any(|disc| disc.is_real() && disc.re.contains_rational(&root.into()))
            );
        }
    }

    #[test]
    fn roots_that_may_not_be_real_are_not_called_so() {
        assert!(roots_of(around(0.1, 0.2).into(), 2).is_none());
        let nearly_real = ComplexBall::new(Ball::one(64), around(0.0, 0.1));
        assert!(!roots_of(nearly_real, 1).unwrap()[0].is_real());
    }
}
