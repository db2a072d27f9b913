//! The linear and quadratic factors of a rational polynomial, by Hensel lifting (Zassenhaus, 1969).
//!
//! For a prime p of the form 4k + 3, every quadratic has its roots among the Gaussian integers
//! modulo p. They are found by trying all of these, and lifted by Newton's method to a power of p
//! so large that a factor can be read from one root or from a pair. The caller confirms each factor
//! by division, so nothing here has to be proved.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Attempt, Stop, known, require};
use crate::limits::Budget;
use crate::{Exact, Polynomial, rational};

/// The search modulo p takes p² evaluations.
const LARGEST_PRIME: i64 = 2000;

/// The real and imaginary parts of a residue.
type GaussianResidue<T> = (T, T);

/// The distinct monic factors, if `polynomial` splits into factors of degree 1 and 2.
pub(super) fn low_degree_factors(
    polynomial: &Polynomial,
    budget: &Budget,
) -> Attempt<Vec<Polynomial>> {
    let rationals = |p: &Polynomial| -> Attempt<Vec<_>> {
        known(p.coefficients().iter().map(Exact::as_rational).collect())
    };
    rationals(polynomial)?;
    let (f, leading) = rational::common_denominator(&rationals(&square_free(polynomial, budget)?)?);
    let (prime, roots) = simple_roots(&f, budget)?;

    // A monic factor times `leading` has whole coefficients, at most twice the sum of those of f.
    let bound: BigInt = f.iter().map(Signed::abs).sum::<BigInt>() * 4;
    let mut modulus = BigInt::from(prime);
    let mut roots: Vec<_> = roots.into_iter().map(|(re, im)| (re.into(), im.into())).collect();
    while modulus <= bound {
        modulus = &modulus * &modulus;
        let words = modulus.bits() / 64 + 8;
        // An inverse takes a division for every two bits.
        budget.spend(roots.len() as u64 * (16 * f.len() as u64 + 256) * words * words)?;
        roots = known(roots.iter().map(|root| newton_step(&f, root, &modulus)).collect())?;
    }

    let coefficient = |(re, im): GaussianResidue<BigInt>| {
        let half: BigInt = &modulus / 2;
        let nearest_zero = (re * &leading + &half).mod_floor(&modulus) - half;
        im.is_multiple_of(&modulus).then(|| rational::ratio(nearest_zero, leading.clone()).into())
    };
    let divides = |factor: &Polynomial| -> Attempt<bool> {
        Ok(polynomial.div_rem(factor, budget)?.1.is_zero())
    };
    let mut factors = Vec::new();
    'roots: while let Some(root) = roots.pop() {
        if let Some(linear) = coefficient(root.clone()).map(|root| Polynomial::with_root(&root))
            && divides(&linear)?
        {
            factors.push(linear);
            continue;
        }
        for (index, other) in roots.iter().enumerate() {
            let sum: Option<Exact> = coefficient((&root.0 + &other.0, &root.1 + &other.1));
            if let Some((sum, product)) = sum.zip(coefficient(multiply(&root, other))) {
                let quadratic = Polynomial::new(vec![product, -&sum, Exact::one()]);
                if divides(&quadratic)? {
                    factors.push(quadratic);
                    roots.swap_remove(index);
                    continue 'roots;
                }
            }
        }
        return Err(Stop::NoForm);
    }
    Ok(factors)
}

/// The monic polynomial with the same roots as a monic one, each of them once.
fn square_free(polynomial: &Polynomial, budget: &Budget) -> Attempt<Polynomial> {
    let (mut common, mut rest) = (polynomial.clone(), polynomial.derivative());
    while let Some(leading) = rest.coefficients().last() {
        let monic = rest.scaled(&known(leading.reciprocal())?, budget)?;
        rest = common.div_rem(&monic, budget)?.1;
        common = monic;
    }
    Ok(polynomial.div_rem(&common, budget)?.0)
}

/// The first prime modulo which `f` keeps its degree and has no repeated root, and all its roots.
fn simple_roots(f: &[BigInt], budget: &Budget) -> Attempt<(i64, Vec<GaussianResidue<i64>>)> {
    let is_prime = |n: &i64| (2..=n.isqrt()).all(|divisor| n % divisor != 0);
    'primes: for p in (3..LARGEST_PRIME).step_by(4).filter(is_prime) {
        let residue = |c: &BigInt| c.mod_floor(&p.into()).to_i64();
        let f: Vec<i64> = known(f.iter().map(residue).collect())?;
        if f.last() == Some(&0) {
            continue;
        }
        let mut roots = Vec::new();
        for im in 0..p {
            budget.spend(16 * p as u64 * f.len() as u64)?;
            for re in 0..p {
                let step = |(a, b): GaussianResidue<i64>, (c, d): GaussianResidue<i64>| {
                    ((a * re - b * im + c) % p, (a * im + b * re + d) % p)
                };
                let horner = |(value, slope), &c| (step(value, (c, 0)), step(slope, value));
                match f.iter().rev().fold(((0, 0), (0, 0)), horner) {
                    ((0, 0), (0, 0)) => continue 'primes,
                    ((0, 0), _) => roots.push((re, im)),
                    _ => {}
                }
            }
        }
        require(roots.len() + 1 == f.len())?;
        return Ok((p, roots));
    }
    Err(Stop::NoForm)
}

fn multiply(
    (a, b): &GaussianResidue<BigInt>,
    (c, d): &GaussianResidue<BigInt>,
) -> GaussianResidue<BigInt> {
    (a * c - b * d, a * d + b * c)
}

fn newton_step(
    f: &[BigInt],
    root: &GaussianResidue<BigInt>,
    modulus: &BigInt,
) -> Option<GaussianResidue<BigInt>> {
    let step = |sum: &GaussianResidue<BigInt>, (c, d): &GaussianResidue<BigInt>| {
        let (a, b) = multiply(sum, root);
        ((a + c) % modulus, (b + d) % modulus)
    };
    let (mut value, mut slope) = (GaussianResidue::default(), GaussianResidue::default());
    for c in f.iter().rev() {
        slope = step(&slope, &value);
        value = step(&value, &(c.clone(), BigInt::zero()));
    }
    let inverse_norm = (&slope.0 * &slope.0 + &slope.1 * &slope.1).modinv(modulus)?;
    let (re, im) = multiply(&value, &(slope.0, -slope.1));
    Some(((&root.0 - re * &inverse_norm) % modulus, (&root.1 - im * &inverse_norm) % modulus))
}
