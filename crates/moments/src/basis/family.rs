//! The bases that have names.

use std::fmt;

use num_bigint::BigInt;

use super::independence::independent_modulo_prime;
use crate::limits::Budget;
use crate::{Domain, Error, Exact, Polynomial, rational};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BasisFamily {
    Monomial,
    Legendre,
    Chebyshev,
    Bernstein,
    Random(u64),
}

/// One step of `next p_(k+1) = along t p_k - back p_(k-1)`. The p_k have integer coefficients: they
/// are the family's polynomials times `growth` to the power k.
pub(super) struct Step {
    pub next: i64,
    pub along: i64,
    pub back: i64,
}

impl BasisFamily {
    pub const NAMES: [&'static str; 5] =
        ["monomial", "legendre", "chebyshev", "bernstein", "random"];

    pub fn parse(text: &str) -> Result<Option<BasisFamily>, Error> {
        let name = text.to_ascii_lowercase();
        if let Some(rest) = name.strip_prefix("random") {
            let seed = rest.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            return match seed.and_then(|seed| seed.trim().parse().ok()) {
                Some(seed) => Ok(Some(Self::Random(seed))),
                None => Err(Error::Basis(
                    "a random basis needs a seed, a whole number from 0 to 2^64 - 1: random(1)"
                        .into(),
                )),
            };
        }
        let plain = [Self::Monomial, Self::Legendre, Self::Chebyshev, Self::Bernstein];
        Ok(plain.into_iter().find(|family| family.to_string() == name))
    }

    /// The `shift` and `scale` in x = shift + scale t, where t is the family's own variable.
    pub fn placement(self, domain: &Domain) -> (Exact, Exact) {
        match (self, domain.finite_ends()) {
            (Self::Legendre | Self::Chebyshev, Some((a, b))) => ((a + b).over(2), (b - a).over(2)),
            (Self::Bernstein, Some((a, b))) => (a.clone(), b - a),
            _ => (Exact::default(), Exact::one()),
        }
    }

    /// The coefficients of t as a polynomial in x.
    pub fn own_variable(self, domain: &Domain) -> Result<[Exact; 2], Error> {
        let (shift, scale) = self.placement(domain);
        let empty = || Error::Domain("the interval is empty; its ends must differ".into());
        Ok([
            (-&shift).checked_div(&scale).ok_or_else(empty)?,
            scale.reciprocal().ok_or_else(empty)?,
        ])
    }

    pub fn growth(self) -> i64 {
        if self == Self::Legendre { 2 } else { 1 }
    }

    pub fn step(self, k: usize) -> Option<Step> {
        let k = k as i64;
        match self {
            Self::Legendre => Some(Step { next: k + 1, along: 4 * k + 2, back: 4 * k }),
            Self::Chebyshev if k > 0 => Some(Step { next: 1, along: 2, back: 1 }),
            Self::Chebyshev | Self::Monomial => Some(Step { next: 1, along: 1, back: 0 }),
            Self::Bernstein | Self::Random(_) => None,
        }
    }

    pub fn recurrence(self, count: usize, domain: &Domain) -> Option<Vec<[Exact; 3]>> {
        let ((shift, scale), growth) = (self.placement(domain), self.growth());
        let triple = |Step { next, along, back }| {
            [
                scale.times(next * growth).over(along),
                shift.clone(),
                scale.times(back).over(along * growth),
            ]
        };
        self.step(0)?;
        (0..count).map(|k| self.step(k).map(triple)).collect()
    }

    pub fn polynomials(
        self,
        size: usize,
        domain: &Domain,
        budget: &Budget,
    ) -> Result<Vec<Polynomial>, Error> {
        if let Self::Random(seed) = self {
            budget.spend((size as u64).pow(3))?;
            let polynomial =
                |row: Vec<i64>| Polynomial::new(row.into_iter().map(Exact::from).collect());
            return Ok(random_rows(seed, size).into_iter().map(polynomial).collect());
        }
        let t = Polynomial::new(self.own_variable(domain)?.to_vec());
        let mut members = vec![Polynomial::monomial(0)];
        for k in 0..size.saturating_sub(1) {
            let mut member = members[k].mul(&t, budget)?;
            if let Some(Step { next, along, back }) = self.step(k).filter(|step| step.back > 0) {
                let growth = self.growth();
                let earlier = members[k - 1]
                    .scaled(&Exact::fraction(-back, next * growth * growth), budget)?;
                member = member.scaled(&Exact::fraction(along, next * growth), budget)?;
                member = member.add(&earlier, budget)?;
            }
            members.push(member);
        }
        members.truncate(size);
        if self == Self::Bernstein {
            // From the powers t^k to t^k (1-t)^(size-1-k), one factor 1 - t at a time.
            for end in (1..size).rev() {
                for k in 0..end {
                    members[k] = members[k].add(&members[k + 1].negated(), budget)?;
                }
            }
            for (member, binomial) in members.iter_mut().zip(binomials(size)) {
                *member = member.scaled(&rational::whole(binomial).into(), budget)?;
            }
        }
        Ok(members)
    }
}

/// The row of Pascal's triangle that has `size` entries.
pub(super) fn binomials(size: usize) -> Vec<BigInt> {
    let mut entry = BigInt::from(1);
    let mut next = |k: usize| {
        let following = &entry * (size - 1 - k) / (k + 1);
        std::mem::replace(&mut entry, following)
    };
    (0..size).map(&mut next).collect()
}

/// An invertible matrix with entries from -9 to 9. Users record seeds, so this must never change.
///
/// The generator is SplitMix64. Matrices are drawn row by row until one is invertible.
fn random_rows(seed: u64, size: usize) -> Vec<Vec<i64>> {
    let mut state = seed;
    let mut draw = || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % 19) as i64 - 9
    };
    loop {
        let rows: Vec<Vec<i64>> = (0..size).map(|_| (0..size).map(|_| draw()).collect()).collect();
        if independent_modulo_prime(rows.iter().map(|row| row.iter().map(|&n| n.into()).collect()))
        {
            return rows;
        }
    }
}

impl fmt::Display for BasisFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Monomial => f.write_str("monomial"),
            Self::Legendre => f.write_str("legendre"),
            Self::Chebyshev => f.write_str("chebyshev"),
            Self::Bernstein => f.write_str("bernstein"),
            Self::Random(seed) => write!(f, "random({seed})"),
        }
    }
}
