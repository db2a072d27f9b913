//! The recurrence in closed form, from exact moments, as far as it stays of a printable size.

use exactquad_eigen::algebra::Field;
use exactquad_eigen::interrupt::checkpoint;
use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::recurrence::chebyshev::{self, ModifiedMoments, Reference};
use exactquad_moments::Exact;
use rug::{Integer, Rational};

use super::method::MANY_MOMENTS;
use crate::base::precision::limb_products;
use crate::number::evaluate;
use crate::number::field::Symbolic;

/// Limb products to spend on integers: a few seconds.
const MOST_WORK: f64 = 1e10;
/// The fixed cost of an entry in limb products, and the long products that it and its gcd take.
const ENTRY_OVERHEAD: f64 = 100.0;
const ENTRY_PRODUCTS: f64 = 6.0;
/// This many moments cost too little to try fewer first.
const SHORTEST_TRIAL: usize = 32;
/// The most terms in a number of the symbolic table.
const MOST_TERMS: usize = 8;
/// The most bits in the coefficients of such a number, whose arithmetic is slow.
const MOST_SYMBOLIC_BITS: u64 = 2048;

/// The leading coefficients that can be had. A last `beta` that is zero is a true breakdown.
/// No numerator or denominator has more than about `most_bits` bits.
pub(crate) fn recurrence(moments: &[Exact], most_bits: usize) -> Coefficients<Exact> {
    let mass = &moments[0];
    let ratios: Vec<Rational> = moments
        .iter()
        .map_while(|m| m.rational_ratio(mass).map(|r| evaluate::to_rational(&r)))
        .collect();
    // A mass that is zero without being so in form must not be divided by.
    if ratios.len() < moments.len() || evaluate::sign(mass).is_none() {
        return symbolic(&moments[..moments.len().min(2 * MANY_MOMENTS)]);
    }
    // The work at least quadruples with the length, so trying lengths in turn finds out cheaply
    // that the numbers grow too long.
    let mut work = 0.0;
    let mut lengths: Vec<usize> =
        std::iter::successors(Some(ratios.len()), |&n| (n > SHORTEST_TRIAL).then_some(n / 2))
            .collect();
    let mut best = Coefficients::<Rational>::default();
    while let Some(length) = lengths.pop() {
        let before = work;
        let found = rational(&ratios[..length], most_bits, &mut work);
        let reached = found.alpha.len() + found.beta.len();
        // A limb more keeps the ratio of two short numbers from mattering.
        let [was, is] = [&best, &found].map(|c| c.beta.last().map_or(0, bits) as f64 + 64.0);
        let growth = if best.beta.is_empty() { 1.0 } else { is / was };
        let outgrows = is * growth.powi(lengths.len() as i32) > 2.0 * most_bits as f64 + 64.0;
        if reached >= best.alpha.len() + best.beta.len() {
            best = found;
        }
        if reached < length
            || outgrows
            || (work - before) * 4f64.powi(lengths.len() as i32) > MOST_WORK
        {
            break;
        }
    }
    let convert = |list: &[Rational]| list.iter().map(evaluate::to_exact).collect::<Vec<Exact>>();
    let mut found = Coefficients { alpha: convert(&best.alpha), beta: convert(&best.beta) };
    found.beta[0] = mass.clone();
    found
}

/// The length of the longer part.
fn bits(x: &Rational) -> usize {
    x.numer().significant_bits().max(x.denom().significant_bits()) as usize
}

/// A row `∫ p_k x^(k+j)` of Chebyshev's table: a rational times integers with no common factor.
struct Row {
    scale: Rational,
    entries: Vec<Integer>,
}

impl Row {
    fn reduced(scale: Rational, mut entries: Vec<Integer>) -> Self {
        let content = entries.iter().fold(Integer::new(), |content, entry| {
            if entry.is_divisible(&content) { content } else { content.gcd(entry) }
        });
        if content.is_zero() {
            return Self { scale, entries };
        }
        entries.iter_mut().for_each(|entry| entry.div_exact_mut(&content));
        Self { scale: scale * content, entries }
    }
}

/// The common denominator, and the numerators over it.
fn over_one_denominator(values: &[Rational]) -> (Integer, Vec<Integer>) {
    let common = values.iter().fold(Integer::from(1), |common, value| common.lcm(value.denom()));
    let numerator =
        |value: &Rational| Integer::from(common.div_exact_ref(value.denom())) * value.numer();
    let numerators = values.iter().map(numerator).collect();
    (common, numerators)
}

/// Chebyshev's algorithm free of fractions: one gcd a row, in place of several an entry.
fn rational(moments: &[Rational], most_bits: usize, work: &mut f64) -> Coefficients<Rational> {
    let mut found = Coefficients::default();
    let (denominator, entries) = over_one_denominator(moments);
    let mut row = Row::reduced(Rational::from((1, denominator)), entries);
    // A row of the right length that leaves beta_0 the mass, and alpha_0 the mean.
    let mut above = Row { scale: 1.into(), entries: vec![Integer::new(); moments.len() + 2] };
    above.entries[0] = 1.into();
    let fits = |x: &Rational| bits(x) <= most_bits;
    while let Some(pivot) = row.entries.first() {
        checkpoint();
        let pivots = Rational::from((pivot, &above.entries[0]));
        let beta = Rational::from(&row.scale / &above.scale) * &pivots;
        if !found.beta.is_empty() && (!fits(&beta) || *work > MOST_WORK) {
            break;
        }
        found.beta.push(beta);
        let Some(next) = row.entries.get(1).filter(|_| !pivot.is_zero()) else { break };
        let alpha =
            Rational::from((next, pivot)) - Rational::from((&above.entries[1], &above.entries[0]));
        if !fits(&alpha) {
            break;
        }
        found.alpha.push(alpha.clone());
        let (denominator, factors) = over_one_denominator(&[alpha, pivots]);
        let entry = |j: usize| {
            Integer::from(&denominator * &row.entries[j])
                - &factors[0] * &row.entries[j - 1]
                - &factors[1] * &above.entries[j]
        };
        let entries: Vec<Integer> = (2..row.entries.len()).map(entry).collect();
        let limbs = entries.iter().map(|entry| entry.significant_digits::<u64>() as f64);
        *work +=
            limbs.map(|limbs| ENTRY_OVERHEAD + ENTRY_PRODUCTS * limb_products(limbs)).sum::<f64>();
        let below = Row::reduced(Rational::from(&row.scale / &denominator), entries);
        (above, row) = (row, below);
    }
    found
}

/// Chebyshev's algorithm on symbolic constants, while they stay short.
fn symbolic(moments: &[Exact]) -> Coefficients<Exact> {
    let is_short = |Symbolic(value): &Symbolic| {
        let bits: u64 = value.terms().map(|(c, _)| c.numer().bits() + c.denom().bits()).sum();
        value.terms().count() <= MOST_TERMS && bits <= MOST_SYMBOLIC_BITS
    };
    let usable = |row: &[Symbolic], found: &Coefficients<Symbolic>| {
        // Once a reciprocal is an opaque constant, nothing cancels any more.
        let cancels = row[0].inverse().is_some_and(|inverse| inverse.times(&row[0]).0 == 1.into());
        let mut newest = found.alpha.last().into_iter().chain(found.beta.last());
        match cancels && newest.all(is_short) {
            true => 2 + row.iter().skip(2).take_while(|entry| is_short(entry)).count(),
            false => 0,
        }
    };
    let (values, count) = (moments.iter().cloned().map(Symbolic).collect(), moments.len());
    let moments = ModifiedMoments { reference: Reference::Powers, values, count };
    chebyshev::recurrence_while(moments, None, 0, usable).first(count, |value| value.0.clone())
}
