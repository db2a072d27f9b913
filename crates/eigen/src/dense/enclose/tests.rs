//! Enclosures against planted solutions, with good approximations and with bad ones.

use fastrand::Rng;
use rug::{Float, Rational};

use super::pencil::{Approximation, Pencil};
use super::prove::prove;
use super::search::Method;
use super::*;
use crate::Magnitude;
use crate::dense::entry::Arithmetic;
use crate::dense::product::times;
use crate::dense::tests::{for_seeds, integers, invertible, sandwich};

const EXACT_BITS: u32 = 3000;

fn balls<T: Entry>(m: &Matrix<i64>) -> Matrix<T> {
    m.map(|&entry| Ball::with_val(64, entry).into())
}

fn distinct(rng: &mut Rng, size: usize) -> Vec<i64> {
    (0..size as i64).map(|k| 3 * k - 7 + rng.i64(0..3)).collect()
}

fn may_equal<T: Entry>(x: &T, y: &T) -> bool {
    x.minus(y).lower_modulus().is_zero()
}

/// Asserts what does not depend on the scale of the eigenvectors, given A = M D Nᵀ and B = M Nᵀ:
/// then V = N⁻ᵀ S for a diagonal S, so (B V)_ij (V⁻¹)_jk = M_ij N_kj and Nᵀ V is diagonal.
fn assert_planted<T: Entry>(
    system: &Eigensystem<T>,
    [m, n]: [&Matrix<i64>; 2],
    d: &[i64],
    case: &str,
) {
    let integer = |value: i64| T::from(Ball::with_val(EXACT_BITS, value));
    let precise = |entry: &T| entry.with_precision(EXACT_BITS);
    for (j, &value) in d.iter().enumerate() {
        assert!(may_equal(&system.values()[j], &integer(value)), "{case}: value {j}");
        assert!(system.values()[j].has_no_imaginary_part(), "{case}: value {j}");
        for (i, k) in (0..d.len()).flat_map(|i| (0..d.len()).map(move |k| (i, k))) {
            let projector = precise(&system.images()[(i, j)]).times(&system.inverse()[(j, k)]);
            assert!(may_equal(&projector, &integer(m[(i, j)] * n[(k, j)])), "{case}: {i} {j} {k}");
        }
        for k in (0..d.len()).filter(|&k| k != j) {
            let terms = n.column(k).zip(system.vectors().column(j));
            let sum = terms.fold(integer(0), |sum, (&n, v)| sum.plus(&integer(n).times(v)));
            assert!(may_equal(&sum, &integer(0)), "{case}: vector {j}");
        }
    }
}

fn assert_tight<T: Entry>(system: &Eigensystem<T>, bits: u32, case: &str) {
    for m in [system.vectors(), system.images(), system.inverse()] {
        let allowed = pencil::largest(m.iter()).mul_pow2(-i64::from(bits));
        assert!(m.iter().all(|entry| entry.spread() <= allowed), "{case}");
    }
    let allowed = Magnitude::pow2(-i64::from(bits));
    assert!(system.values().iter().all(|value| value.spread() <= allowed), "{case}");
}

#[test]
fn enclosures_hold_planted_solutions_tightly() {
    for_seeds(40, |seed, rng| {
        let (size, precision) = (rng.usize(1..8), rng.u32(40..900));
        let (m, n, d) = (invertible(rng, size), invertible(rng, size), distinct(rng, size));
        let (ones, case) = (vec![1; size], format!("seed {seed}"));

        let (a, b) = (sandwich(&m, &d, &n), sandwich(&m, &ones, &n));
        let system = enclose(&balls(&a), &balls(&b), precision).expect(&case);
        assert_planted(&system, [&m, &n], &d, &case);
        assert_tight(&system, precision - 24, &case);

        let left = if rng.bool() { m.clone() } else { m.map(|entry| -entry) };
        let (a, b) = (sandwich(&left, &d, &m), sandwich(&left, &ones, &m));
        let system = enclose_definite(&balls(&a), &balls(&b), precision).expect(&case);
        assert_planted(&system, [&left, &m], &d, &case);
        assert_tight(&system, precision - 24, &case);
        for (i, j) in (0..size).map(|j| (size - 1 - j, j)) {
            assert!(system.inverse()[(j, i)].abs().contains_rational(&m[(i, j)].abs().into()));
        }
    });
}

/// The bounds are all that stands between a poor approximation and a wrong enclosure.
#[test]
fn proofs_from_spoiled_approximations_still_hold() {
    fn spoiled<M: Method>(rng: &mut Rng, [m, n]: [&Matrix<i64>; 2], case: &str) -> bool {
        let d = distinct(rng, m.rows());
        let (a, b) = (sandwich(m, &d, n), sandwich(m, &vec![1; d.len()], n));
        let (pencil, scaling) = Pencil::<M::Entry>::balanced(&balls(&a), &balls(&b), m == n);
        let start = M::start::<f64>(&pencil, 53).unwrap();
        // Each part has its own error, so that each term of the bounds is at times the largest.
        let mut spoil = |m: &Matrix<M::Entry>| {
            let size = 0.5f64.powi([rng.i32(1..8), 40][rng.usize(0..2)]);
            Matrix::from_fn(m.rows(), m.columns(), |i, j| {
                let factor = Ball::with_val(53, 1.0 + size * (2.0 * rng.f64() - 1.0));
                m[(i, j)].times(&factor.into()).centre()
            })
        };
        let values = spoil(&Matrix::from_rows(vec![start.values]).unwrap()).row(0).to_vec();
        let (right, left) = (spoil(&start.right), start.left.as_ref().map(&mut spoil));
        let system = prove(&pencil, &Approximation { values, right, left }, 100);
        system.map(|system| assert_planted(&system.restored(&scaling), [m, n], &d, case)).is_some()
    }
    let proved = std::cell::Cell::new(0);
    for_seeds(600, |seed, rng| {
        let size = rng.usize(1..5);
        let (m, n, case) = (invertible(rng, size), invertible(rng, size), format!("seed {seed}"));
        let both =
            [spoiled::<Definite>(rng, [&m, &m], &case), spoiled::<General>(rng, [&m, &n], &case)];
        proved.set(proved.get() + both.into_iter().filter(|&proved| proved).count());
    });
    assert!(proved.get() > 600, "only {} proofs were tested", proved.get());
}

#[test]
fn wide_balls_enclose_the_pencils_at_their_corners() {
    for_seeds(100, |seed, rng| {
        let size = rng.usize(1..5);
        let (m, d, case) = (invertible(rng, size), distinct(rng, size), format!("seed {seed}"));
        let mut blurred = |m: Matrix<i64>| {
            let (signs, radius) = (integers(rng, size), rng.i64(0..200));
            m.update(|i, j, entry| {
                let mid = entry + radius * signs[(i.max(j), i.min(j))].signum();
                Ball::with_val(64, mid).widened(Magnitude::from_u64(radius as u64))
            })
        };
        let (a, b) = (blurred(sandwich(&m, &d, &m)), blurred(sandwich(&m, &vec![1; size], &m)));
        assert_planted(&enclose_definite(&a, &b, 64).expect(&case), [&m, &m], &d, &case);
        let complex = |m: &Matrix<Ball>| m.map(|entry| ComplexBall::from(entry.clone()));
        assert_planted(&enclose(&complex(&a), &complex(&b), 64).expect(&case), [&m, &m], &d, &case);
    });
}

#[test]
fn random_pencils_overlap_at_two_precisions_and_satisfy_their_equation() {
    for_seeds(30, |seed, rng| {
        let (size, real) = (rng.usize(2..9), seed % 2 == 0);
        let mut random = || {
            let im = integers(rng, size);
            integers(rng, size).update(|i, j, re| {
                ComplexBall::new(
                    Ball::with_val(64, re),
                    Ball::with_val(64, im[(i, j)] * i64::from(!real)),
                )
            })
        };
        let (a, b) = (random(), random());
        let (rough, fine) = (enclose(&a, &b, 48).unwrap(), enclose(&a, &b, 600).unwrap());
        assert_tight(&fine, 560, &format!("seed {seed}"));
        let av = times(&a, fine.vectors(), 600);
        for (j, value) in fine.values().iter().enumerate() {
            let holders = rough.values().iter().filter(|rough| rough.contains(value));
            assert_eq!(holders.count(), 1, "seed {seed}");
            assert!(!real || value.is_real() || !value.im.may_be_zero(), "seed {seed}");
            assert!((0..size).all(|i| av[(i, j)].overlaps(&(&fine.images()[(i, j)] * value))));
        }
    });
}

/// [1 1; ε 1] has the eigenvalues 1 ± √ε, which double precision cannot tell apart.
#[test]
fn close_eigenvalues_are_told_real_or_complex() {
    let solve = |epsilon: Float| {
        let entry = |i, j| if (i, j) == (1, 0) { epsilon.clone() } else { Float::with_val(8, 1) };
        let a = Matrix::from_fn(2, 2, |i, j| Ball::exact(entry(i, j)).into());
        enclose(&a, &balls(&Matrix::from_fn(2, 2, |i, j| i64::from(i == j))), 1000)
    };
    let (tiny, root) = (Float::with_val(8, 1) >> 400u32, Rational::from(1) >> 200u32);
    let real = solve(tiny.clone()).unwrap();
    assert!(real.values().iter().all(ComplexBall::is_real));
    assert!(real.values()[1].re.contains_rational(&(root.clone() + 1u32)));
    let complex = solve(-tiny).unwrap();
    assert!(complex.values().iter().all(|value| value.im.abs().contains_rational(&root)));
    assert_eq!(solve(Float::new(8)).unwrap_err(), Error::NotSeparated);
}

#[test]
fn hilbert_pencils_lose_only_their_conditioning() {
    let size = 31;
    let hankel = |first: usize, bits| {
        Matrix::from_fn(size, size, |i, j| Ball::with_val(bits, i + j + first).recip())
    };
    let system = enclose_definite(&hankel(2, 400), &hankel(1, 400), 400).unwrap();
    let complex = |m: Matrix<Ball>| m.update(|_, _, entry| ComplexBall::from(entry));
    let general = enclose(&complex(hankel(2, 400)), &complex(hankel(1, 400)), 400).unwrap();
    // The condition number of this Hilbert matrix is below 2^151.
    for centre in [&system.values()[size / 2], &general.values()[size / 2].re] {
        assert!(centre.contains_rational(&(1, 2).into()) && centre.accuracy() > 400 - 151 - 16);
    }
    // Too few bits must not be taken for a matrix that is not definite.
    for bits in (8..130).step_by(9) {
        let error = enclose_definite(&hankel(2, bits), &hankel(1, bits), bits).unwrap_err();
        assert_eq!(error, Error::NotSeparated, "{bits} bits");
    }
}

#[test]
fn indefinite_matrices_are_proved_so() {
    for_seeds(40, |seed, rng| {
        let size = rng.usize(2..8);
        let m = invertible(rng, size);
        let mut signs = vec![if rng.bool() { 1 } else { -1 }; size];
        signs[rng.usize(0..size)] *= -1;
        let b = balls(&sandwich(&m, &signs, &m));
        assert_eq!(enclose_definite(&b, &b, 64).unwrap_err(), Error::NotDefinite, "seed {seed}");
    });
    for diagonal in [0, 1] {
        let blur = Magnitude::pow2(-60);
        let b = Matrix::from_fn(2, 2, |i, j| if i == j { diagonal } else { 2 });
        let b = balls::<Ball>(&b).update(|_, _, entry| entry.widened(blur));
        assert_eq!(enclose_definite(&b, &b, 64).unwrap_err(), Error::NotDefinite);
    }
}
