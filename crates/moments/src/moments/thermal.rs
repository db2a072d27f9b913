//! The kernels u^p / (1 - εu)^m with u = exp(-c y), ε = ±1 and 2p whole: those of Bose, Fermi,
//! 1/cosh, 1/sinh and the logistic density.
//!
//! Expanding in powers of u, the integral of y^(s-1) times the kernel from 0 to infinity is
//!
//! ```text
//! Γ(s) c^-s Σ_n C(n+m-1, m-1) ε^n (n+p)^-s
//! ```
//!
//! The binomial coefficient is a polynomial in n + p, which leaves sums Σ ε^n (n+p)^-t. Both sides
//! are analytic in s wherever the integral converges, so a sum that diverges takes its continuation.
//! Where s is not whole, each t must be positive.

use std::collections::BTreeMap;

use super::mellin::Transform;
use crate::exact::{Key, Zigzag};
use crate::form::{Atom, Attempt, Shape, Span, extreme_rate, known, require, take_denominator};
use crate::{Exact, Function, Polynomial};

/// The point at which the first and last terms of a sum of exponentials are equally large.
pub(super) fn origin(sum: &BTreeMap<Key, Key>, span: Span) -> Attempt<Exact> {
    let (low, high) = (extreme_rate(sum, -1, span)?, extreme_rate(sum, 1, span)?);
    let ratio = span.quotient(low.1, high.1)?;
    let logarithm = span.apply(Function::Ln, &ratio.times(span.sign(&ratio)? as i64))?;
    span.quotient(&logarithm, &(high.0 - low.0))
}

/// `scale u^p / (1 - sign u)^order`, where u = exp(-rate y).
struct Kernel {
    scale: Exact,
    rate: Exact,
    twice_p: i64,
    sign: i64,
    order: i64,
}

impl Kernel {
    fn read(transform: &Transform, mut shape: Shape) -> Attempt<Kernel> {
        let (y, span, budget) = (transform.y, transform.range, transform.range.budget);
        let at_origin = |rate: &Exact| span.apply(Function::Exp, &budget.mul(rate, y.origin())?);
        let mut denominator = BTreeMap::new();
        for (Key(rate), Key(c)) in take_denominator(&mut shape, budget)? {
            let in_y = budget.mul(&c, &at_origin(&rate)?)?;
            denominator.insert(Key(rate.times(y.direction)), Key(in_y));
        }
        let own_rate = shape.take(&Atom::EXP_X);
        let order = denominator.len() as i64 - 1;
        require(shape.is_empty() && order > 0)?;

        let (top, leading) = extreme_rate(&denominator, 1, span)?;
        let rate = (top - extreme_rate(&denominator, -1, span)?.0).over(order);
        let coefficient = |j: i64| known(denominator.get(&Key(top - &rate.times(j))));
        let sign = if coefficient(1)?.0 == leading.times(order) { -1 } else { 1 };
        let mut expected = leading.clone();
        for j in 1..=order {
            expected = expected.times(-sign * (order - j + 1)).over(j);
            require(coefficient(j)?.0 == expected)?;
        }
        let p = span.quotient(&(top - &own_rate.times(y.direction)), &rate)?;
        let twice_p = known(p.times(2).as_integer().filter(|&n| n > 0))?;
        Ok(Kernel {
            scale: span.quotient(&at_origin(&own_rate)?, leading)?,
            rate,
            twice_p,
            sign,
            order,
        })
    }

    /// Σ sign^n (n+p)^-t over n from 0.
    fn series(&self, t: &Exact, table: &Zigzag, span: Span) -> Attempt<Exact> {
        let two_to = |n: &Exact| span.power(&2.into(), n);
        let dirichlet = |function| match t.as_integer() {
            Some(t) => known(table.series(function, t)),
            None => {
                require(span.sign(t)?.is_gt() && span.sign(&t.plus(-1))?.is_ne())?;
                span.apply(function, t)
            }
        };
        let zeta = || dirichlet(Function::Zeta);
        // First from p = 1/2 or p = 1, then without the terms below p.
        let twice_start = 2 - self.twice_p % 2;
        let mut sum = match (self.sign, twice_start) {
            (1, 2) => zeta()?,
            (1, _) => &two_to(t)?.plus(-1) * &zeta()?,
            (_, 2) if t.is_one() => span.apply(Function::Ln, &2.into())?,
            (_, 2) => &(-&two_to(&(-t).plus(1))?).plus(1) * &zeta()?,
            _ => &two_to(t)? * &dirichlet(Function::DirichletBeta)?,
        };
        for twice in (twice_start..self.twice_p).step_by(2) {
            let first = span.power(&Exact::fraction(twice, 2), &-t)?;
            sum = span.budget.add(&sum, &-&first)?.times(self.sign);
        }
        Ok(sum)
    }
}

pub(super) fn transform(transform: &Transform, shape: Shape) -> Attempt<Vec<Exact>> {
    require(transform.is_half_line())?;
    let (span, budget) = (transform.range, transform.range.budget);
    let kernel = Kernel::read(transform, shape)?;
    let first = &transform.first;
    let least = if kernel.sign > 0 { kernel.order } else { 0 };
    require(span.sign(&first.plus(-least))?.is_gt())?;

    let size = match first.as_count() {
        Some(first) => first.saturating_add(transform.count).max(kernel.order as usize),
        None => 0,
    };
    budget.spend(Zigzag::cost(size))?;
    let table = Zigzag::up_to(size);
    let sums = (1 - kernel.order..transform.count as i64)
        .map(|k| kernel.series(&first.plus(k), &table, span));
    let sums: Vec<Exact> = sums.collect::<Attempt<_>>()?;

    let mut binomial = Polynomial::monomial(0);
    for i in 1..kernel.order {
        let factor = vec![Exact::fraction(2 * i - kernel.twice_p, 2 * i), Exact::fraction(1, i)];
        binomial = binomial.mul(&Polynomial::new(factor), budget)?;
    }
    let inverse = span.quotient(&Exact::one(), &kernel.rate)?;
    let start = known(Exact::gamma_product(&[(first, 1)], &[(&inverse, first)]))?;
    let mut factor = budget.mul(&kernel.scale, &start)?;
    let mut moments = Vec::new();
    for (k, window) in (0..).zip(sums.windows(kernel.order as usize)) {
        let mut sum = Exact::default();
        for (j, c) in binomial.terms() {
            sum = budget.add(&sum, &budget.mul(c, &window[window.len() - 1 - j])?)?;
        }
        moments.push(budget.mul(&sum, &factor)?);
        factor = budget.next_power(&factor, &budget.mul(&inverse, &first.plus(k))?)?;
    }
    Ok(moments)
}
