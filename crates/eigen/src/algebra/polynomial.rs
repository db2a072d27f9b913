//! Polynomials as coefficient slices, lowest first. Only a remainder may be empty.

use super::{Allowance, Field};
use crate::Ball;
use crate::recurrence::{Coefficients, map_row};

pub fn product<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let mut result = vec![a[0].integer(0); a.len() + b.len() - 1];
    for (i, left) in a.iter().enumerate().filter(|(_, left)| !left.is_zero()) {
        for (sum, right) in result[i..].iter_mut().zip(b) {
            sum.add_product(left, right);
        }
    }
    result
}

/// `a + factor * b`.
pub fn combination<F: Field>(a: &[F], factor: &F, b: &[F]) -> Vec<F> {
    let mut result = a.to_vec();
    result.resize(a.len().max(b.len()), factor.integer(0));
    for (sum, term) in result.iter_mut().zip(b) {
        sum.add_product(factor, term);
    }
    result
}

pub fn from_roots<F: Field>(pattern: &F, roots: &[F]) -> Vec<F> {
    let one = pattern.integer(1);
    roots
        .iter()
        .fold(vec![one.clone()], |result, root| product(&result, &[root.negated(), one.clone()]))
}

pub fn derivative<F: Field>(p: &[F]) -> Vec<F> {
    let terms = p.iter().enumerate().map(|(k, c)| c.times(&c.integer(k as i64)));
    terms.skip(usize::from(p.len() > 1)).collect()
}

pub fn value<F: Field>(p: &[F], x: &F) -> F {
    p.iter().rev().fold(x.integer(0), |sum, coefficient| sum.times(x).plus(coefficient))
}

/// The functional with these moments, applied to `p`.
pub fn integral<F: Field>(p: &[F], moments: &[F]) -> F {
    sum_of_products(p[0].integer(0), p.iter().zip(&moments[..p.len()]))
}

/// At the precision of `start`. Exact zeros cost nothing.
pub(crate) fn sum_of_products<'a, F: Field + 'a>(
    start: F,
    pairs: impl Iterator<Item = (&'a F, &'a F)>,
) -> F {
    pairs.fold(start, |mut sum, (a, b)| {
        if !a.is_zero() && !b.is_zero() {
            sum.add_product(a, b);
        }
        sum
    })
}

/// The monic polynomial of the highest degree that these coefficients determine.
pub fn from_recurrence(coefficients: &Coefficients, precision: u32) -> Vec<Ball> {
    let (mut before, mut last) = (Vec::new(), vec![Ball::one(precision)]);
    for (alpha, beta) in coefficients.alpha.iter().zip(&coefficients.beta) {
        let [alpha, beta] = [alpha, beta].map(|c| -c.rounded_to(precision));
        let coefficient = |k: usize| {
            let start = k.checked_sub(1).map_or_else(|| Ball::zero(precision), |k| last[k].clone());
            let pairs = [(&alpha, last.get(k)), (&beta, before.get(k))].into_iter();
            sum_of_products(start, pairs.filter_map(|(factor, c)| Some((factor, c?))))
        };
        let next = map_row(0..last.len() + 1, precision, coefficient);
        before = std::mem::replace(&mut last, next);
    }
    last
}

/// From the moments of `x` to those of `x + step`, by Pascal's triangle.
pub fn shift_moments<F: Field>(moments: &mut [F], step: &F) {
    // After pass j, entry k >= j is the integral of (x + step)^j x^(k-j).
    for pass in 1..moments.len() {
        for k in (pass..moments.len()).rev() {
            let (lower, upper) = moments.split_at_mut(k);
            upper[0].add_product(step, &lower[k - 1]);
        }
    }
}

/// The integral over `t` of `(p(x) - p(t)) / (x - t)`, for a degree of 1 or more. At a simple root
/// of `p`, this over `p'` is the weight of the interpolatory rule on those roots.
pub fn second_kind<F: Field>(p: &[F], moments: &[F]) -> Vec<F> {
    (1..p.len()).map(|k| integral(&p[k..], moments)).collect()
}

fn trimmed<F: Field>(mut p: Vec<F>) -> Vec<F> {
    while p.last().is_some_and(F::is_zero) {
        p.pop();
    }
    p
}

/// Quotient and remainder by a monic polynomial, in an exact field.
pub fn divide<F: Field>(p: &[F], monic: &[F]) -> (Vec<F>, Vec<F>) {
    let degree = monic.len() - 1;
    let mut rest = p.to_vec();
    for top in (degree..rest.len()).rev() {
        let factor = rest[top].negated();
        for (sum, term) in rest[top - degree..top].iter_mut().zip(monic) {
            sum.add_product(&factor, term);
        }
    }
    let quotient = rest.split_off(degree.min(rest.len()));
    (quotient, trimmed(rest))
}

/// The monic greatest common divisor in an exact field; `None` if that is too much work.
pub fn gcd<F: Field>(monic: &[F], other: &[F]) -> Option<Vec<F>> {
    let mut allowance = Allowance::default();
    let (mut divisor, mut rest) = (monic.to_vec(), divide(other, monic).1);
    while let Some(leading) = rest.last() {
        allowance.spend(3 * rest.len(), leading)?;
        let scale = leading.inverse()?;
        let next: Vec<F> = rest.iter().map(|coefficient| coefficient.times(&scale)).collect();
        rest = divide(&divisor, &next).1;
        divisor = next;
    }
    Some(divisor)
}
