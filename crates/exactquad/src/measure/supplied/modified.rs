//! From the integrals of other polynomials `q_k` to those of the powers of x.

use std::ops::{Add, Mul};

use exactquad_eigen::Ball;
use exactquad_eigen::algebra::Allowance;
use exactquad_moments::{Basis, Domain, Endpoint, Exact};
use rug::Rational;

use super::{MOST_EXACT_MOMENTS, MOST_SYMBOLIC_MOMENTS};
use crate::base::limits;
use crate::measure::recurrence::three_term_moments;
use crate::number::evaluate;
use crate::number::linear::{self, Rows};
use crate::{Error, Result};

/// Inverting a basis exactly takes seconds at this size.
const MOST_INVERTED: usize = 128;

pub(super) enum Conversion {
    /// The triples `[a, b, c]` in `x q_k = a q_(k+1) + b q_k + c q_(k-1)`, with `q_0 = 1`.
    ThreeTerm(Vec<[Exact; 3]>),
    /// Row j holds the coefficients of `x^j` in the `q_k`.
    Matrix(Vec<Vec<Rational>>),
}

impl Conversion {
    /// For up to `most` ordinary moments, from a file of `size` entries. In general each element of
    /// the basis depends on how many there are.
    pub fn new(basis: &Basis, [most, size]: [usize; 2], domain: Option<&Domain>) -> Result<Self> {
        let line = Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity);
        let domain = domain.unwrap_or(&line);
        if let Some(triples) = basis.recurrence(most, domain) {
            return Ok(Self::ThreeTerm(triples));
        }
        let cure = "use the legendre or chebyshev basis, or fewer moments";
        limits::check(size, MOST_INVERTED, "modified moments in a general basis", cure)?;
        let row = |q: &exactquad_moments::Polynomial| {
            let mut row: Vec<Rational> =
                q.coefficients().iter().map(evaluate::rational_value).collect::<Option<_>>()?;
            row.resize(size, Rational::new());
            Some(row)
        };
        let rows: Option<_> = basis.polynomials(size, domain)?.iter().map(row).collect();
        rows.and_then(inverse).map(Self::Matrix).ok_or_else(|| {
            Error::invalid(format!(
                "modified moments need a basis with rational coefficients, or legendre or \
                 chebyshev on any interval; {basis} is neither"
            ))
        })
    }

    /// How many modified moments determine the first `count` ordinary ones.
    pub fn needs(&self, count: usize) -> usize {
        match self {
            Self::ThreeTerm(_) => count,
            Self::Matrix(rows) => rows.len(),
        }
    }

    /// `None` if it would take too long.
    pub fn exact(&self, modified: Vec<Exact>, count: usize) -> Option<Vec<Exact>> {
        let is_rational = |value: &Exact| value.as_rational().is_some();
        let most = match self {
            Self::ThreeTerm(triples) if !triples[0].iter().all(is_rational) => {
                MOST_SYMBOLIC_MOMENTS
            }
            _ => MOST_EXACT_MOMENTS,
        };
        (count <= most).then(|| self.apply(modified, count, Exact::clone, evaluate::to_exact))
    }

    pub fn enclose(&self, modified: Vec<Ball>, count: usize, bits: u32) -> Vec<Ball> {
        let lift = |value: &Exact| evaluate::constant(value, bits);
        self.apply(modified, count, lift, |value| Ball::with_val(bits, value))
    }

    fn apply<T: Clone>(
        &self,
        modified: Vec<T>,
        count: usize,
        lift: impl Fn(&Exact) -> T,
        lift_rational: impl Fn(&Rational) -> T,
    ) -> Vec<T>
    where
        for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
    {
        let zero = lift(&Exact::default());
        match self {
            Self::ThreeTerm(triples) => {
                let triples: Vec<[T; 3]> =
                    triples[..count].iter().map(|triple| triple.each_ref().map(&lift)).collect();
                three_term_moments(modified, &triples, count, &zero)
            }
            Self::Matrix(rows) => {
                let dot = |row: &Vec<Rational>| {
                    let terms = row.iter().zip(&modified).filter(|(c, _)| !c.is_zero());
                    terms.fold(zero.clone(), |sum, (c, m)| &sum + &(&lift_rational(c) * m))
                };
                rows[..count].iter().map(dot).collect()
            }
        }
    }
}

/// `None` if the matrix is singular.
fn inverse(rows: Rows<Rational>) -> Option<Rows<Rational>> {
    let unit = |k| (0..rows.len()).map(|j| Rational::from(u8::from(j == k))).collect();
    let identity = (0..rows.len()).map(unit).collect();
    linear::solve(&mut Allowance::unlimited(), rows, identity).ok()?
}
