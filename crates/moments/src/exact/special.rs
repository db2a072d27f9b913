//! The gamma, beta, error and zeta functions of real constants.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Exact;
use crate::{Function, Threshold, rational};

/// Above this x², erfc(x) stands for erf(x), since 1 - erf(x) would cancel by x² / ln 2 bits.
pub(crate) const ERF_TAIL: i64 = 16;

impl Exact {
    /// `x (x + 1) ... (x + count - 1)`, unless that is too large to write out.
    fn rising(&self, count: u64) -> Option<Exact> {
        let Some(x) = self.as_rational() else {
            let factors = (0..count as i64).map(|j| self.plus(j));
            let affordable =
                count <= 1 || (Threshold::SymbolicSteps.admits(count) && self.term_count() <= 4);
            return affordable.then(|| factors.fold(Exact::one(), |all, factor| &all * &factor));
        };
        let last = x.numer().abs() + x.denom() * count;
        Threshold::RisingBits
            .admits(last.bits().saturating_mul(count))
            .then(|| rational::rising(&x, count).into())
    }

    /// Γ(x), or `None` at a pole.
    pub(crate) fn gamma(&self) -> Option<Exact> {
        let value = self.as_rational();
        if value.as_ref().is_some_and(|x| x.is_integer() && !x.is_positive()) {
            return None;
        }
        self.shifted_gamma().or_else(|| match self.evident_sign() {
            Some(Ordering::Greater) => Some(self.ln_gamma()?.exp()),
            _ => Some(Exact::opaque(Function::Gamma, self.clone())),
        })
    }

    /// Γ(x) from its value at the argument less its whole part, if that is not too far.
    fn shifted_gamma(&self) -> Option<Exact> {
        let shift = rational::floor(&self.rational_part()).to_i32().map(i64::from)?;
        let reduced = self.plus(-shift);
        if reduced.is_zero() {
            return Exact::one().rising(u64::try_from(shift - 1).ok()?);
        }
        let base = match reduced.as_rational().map(BigRational::into_raw) {
            Some((_, bottom)) if bottom == 2.into() => Exact::pi().sqrt()?,
            // The reflection formula, where its sine is a single square root.
            Some((top, bottom))
                if [3, 4, 6].map(BigInt::from).contains(&bottom) && !top.is_one() =>
            {
                let mirrored = Exact::opaque(Function::Gamma, (-&reduced).plus(1));
                Exact::pi().checked_div(&(&mirrored * &(&Exact::pi() * &reduced).sin()))?
            }
            _ => Exact::opaque(Function::Gamma, reduced.clone()),
        };
        match u64::try_from(shift) {
            Ok(steps) => Some(&base * &reduced.rising(steps)?),
            Err(_) => base.checked_div(&self.rising(shift.unsigned_abs())?),
        }
    }

    pub(super) fn ln_gamma(&self) -> Option<Exact> {
        match self.as_integer() {
            _ if self.evident_sign().is_some_and(Ordering::is_le) => None,
            Some(1 | 2) => Some(Exact::default()),
            _ => Some(Exact::opaque(Function::LnGamma, self.clone())),
        }
    }

    /// The product of `Γ(x)^n` over `gammas` and of `b^p` over `powers`, all `x` and `b` positive.
    ///
    /// If a gamma is too large to write out, the whole is one exponential, which can be evaluated
    /// even where its parts overflow.
    pub(crate) fn gamma_product(
        gammas: &[(&Exact, i64)],
        powers: &[(&Exact, &Exact)],
    ) -> Option<Exact> {
        let written: Option<Vec<Exact>> =
            gammas.iter().map(|(x, n)| x.shifted_gamma()?.powi(*n)).collect();
        if let Some(values) = written {
            let product = values.iter().fold(Exact::one(), |all, value| &all * value);
            return powers.iter().try_fold(product, |all, (b, p)| Some(&all * &b.pow(p)?));
        }
        let gammas = gammas.iter().map(|(x, n)| Some(x.ln_gamma()?.times(*n)));
        let powers = powers.iter().map(|(b, p)| Some(&b.ln()? * p));
        Some(Exact::sum(gammas.chain(powers).collect::<Option<Vec<_>>>()?).exp())
    }

    /// The integral of `(length - x)^(p-1) x^(q-1)` from 0 to `length`. All three are positive.
    pub(crate) fn beta_integral(p: &Exact, q: &Exact, length: &Exact) -> Option<Exact> {
        let total = p + q;
        let degree = total.plus(-1);
        // B(n, y) = (n-1)! / (y)_n is rational however large y is.
        let by_parts = |n: &Exact, y: &Exact| {
            let n = u64::try_from(n.as_integer()?).ok()?;
            let beta = Exact::one().rising(n.checked_sub(1)?)?.checked_div(&y.rising(n)?)?;
            Some(&beta * &length.pow(&degree)?)
        };
        by_parts(p, q)
            .or_else(|| by_parts(q, p))
            .or_else(|| Exact::gamma_product(&[(p, 1), (q, 1), (&total, -1)], &[(length, &degree)]))
    }

    pub(crate) fn erf(&self) -> Exact {
        match self {
            _ if self.is_zero() => Exact::default(),
            _ if self.leads_negative() => -&(-self).erf(),
            _ if self.square_exceeds(ERF_TAIL) => (-&self.erfc()).plus(1),
            _ => Exact::opaque(Function::Erf, self.clone()),
        }
    }

    pub(crate) fn erfc(&self) -> Exact {
        // An argument of unknown size may lie in the tail.
        if self.square_exceeds(ERF_TAIL) || (self * self).as_rational().is_none() {
            return Exact::opaque(Function::Erfc, self.clone());
        }
        (-&self.erf()).plus(1)
    }

    /// Riemann's zeta or Dirichlet's beta function, at a positive argument other than 1.
    pub(super) fn dirichlet_series(&self, function: Function) -> Option<Exact> {
        if !self.is_whole() {
            let is_negative = self.evident_sign() == Some(Ordering::Less);
            return (!is_negative).then(|| Exact::opaque(function, self.clone()));
        }
        let s = self.as_count().filter(|&s| s >= 2)?;
        match self.zigzag_size(function) {
            0 => Some(Exact::opaque(function, self.clone())),
            size => Zigzag::up_to(size).series(function, s as i64),
        }
    }

    /// The size of the table that turns such a series into a power of π, or 0 if it stays as it is.
    pub(super) fn zigzag_size(&self, function: Function) -> usize {
        let is_elementary = |s: &usize| s.is_multiple_of(2) == (function == Function::Zeta);
        self.as_count()
            .filter(|s| is_elementary(s) && Threshold::ExpandedZeta.admits(*s))
            .unwrap_or(0)
    }
}

/// The Taylor coefficients of sec + tan times their factorials: the Euler and tangent numbers.
pub(crate) struct Zigzag(Vec<BigInt>);

impl Zigzag {
    /// The triangle adds last² / 2 numbers, each of up to about last / 6 words.
    pub fn cost(last: usize) -> u64 {
        (last as u64).saturating_pow(3) / 16
    }

    /// Seidel's triangle, which needs only additions.
    pub fn up_to(last: usize) -> Zigzag {
        let mut numbers = vec![BigInt::one()];
        let mut row = vec![BigInt::one()];
        for _ in 0..last {
            row.push(BigInt::zero());
            row.reverse();
            for j in 1..row.len() {
                let (before, after) = row.split_at_mut(j);
                after[0] += &before[j - 1];
            }
            numbers.extend(row.last().cloned());
        }
        Zigzag(numbers)
    }

    /// ζ(s) for s other than 1, or Dirichlet's β(s). `None` if `|s|` is past the table.
    pub fn series(&self, function: Function, s: i64) -> Option<Exact> {
        let power_of_two = |n: i64| BigInt::one() << n;
        let is_zeta = function == Function::Zeta;
        if s <= 0 {
            let (n, sign) = (-s, if -s % 4 < 2 { 1 } else { -1 });
            let number: BigInt = self.0.get(n as usize)? * sign;
            return Some(match (is_zeta, n % 2 == 0) {
                (true, true) if n == 0 => Exact::fraction(-1, 2),
                (true, false) => {
                    let scale = power_of_two(n + 1);
                    rational::ratio(-number, &scale * (&scale - 1)).into()
                }
                (false, true) => rational::ratio(number, 2).into(),
                _ => Exact::default(),
            });
        }
        if (s % 2 == 0) != is_zeta {
            return (s > 1).then(|| Exact::opaque(function, s.into()));
        }
        let factorial = rational::rising(&BigRational::one(), s as u64 - 1).to_integer();
        let scale = 2 * (power_of_two(s) - u8::from(is_zeta)) * factorial;
        let coefficient = rational::ratio(self.0.get(s as usize - 1)?.clone(), scale);
        Some(Exact::pi().powi(s)?.scaled(&coefficient))
    }
}
