//! The solvers and products, against residuals in exact or far more precise arithmetic.

use fastrand::Rng;
use rug::{Complex, Float, Integer, Rational};

use super::product::FIXED_POINT_LIMIT;
use super::*;
use crate::{Ball, ComplexBall, Magnitude};

/// Runs a property with seeds from 0, as many as `count` times `EXACTQUAD_TEST_SCALE`.
pub(super) fn for_seeds(count: u64, property: impl Fn(u64, &mut Rng)) {
    (0..crate::test_scale::rounds(count as usize) as u64)
        .for_each(|seed| property(seed, &mut Rng::with_seed(seed)));
}

pub(super) fn integers(rng: &mut Rng, size: usize) -> Matrix<i64> {
    Matrix::from_fn(size, size, |_, _| rng.i64(-99..=99))
}

/// M diag(`diagonal`) Nᵀ.
pub(super) fn sandwich(m: &Matrix<i64>, diagonal: &[i64], n: &Matrix<i64>) -> Matrix<i64> {
    let size = m.rows();
    Matrix::from_fn(size, size, |i, j| (0..size).map(|k| m[(i, k)] * diagonal[k] * n[(j, k)]).sum())
}

/// A random matrix whose dominant diagonal makes it invertible.
pub(super) fn invertible(rng: &mut Rng, size: usize) -> Matrix<i64> {
    integers(rng, size).update(|i, j, entry| if i == j { 100 * size as i64 } else { entry })
}

fn floats(m: &Matrix<i64>) -> Matrix<Float> {
    m.map(|&entry| Float::with_val(64, entry))
}

fn complexes(m: &Matrix<i64>) -> Matrix<Complex> {
    m.map(|&entry| Complex::with_val(64, entry))
}

fn plain_product(x: &Matrix<Complex>, y: &Matrix<Complex>) -> Matrix<Complex> {
    Matrix::from_fn(x.rows(), y.columns(), |i, j| {
        Complex::with_val(2000, Complex::dot(x.row(i).iter().zip(y.column(j))))
    })
}

fn modulus(z: &Complex) -> Float {
    Float::with_val(64, z.abs_ref())
}

/// Asserts that |A v - λ B v|, or |B v| for an infinite λ, is as small as rounding allows.
fn assert_small_residuals(a: &Matrix<Complex>, b: &Matrix<Complex>, precision: u32, case: &str) {
    let eigen = qz(a, b, precision).unwrap_or_else(|error| panic!("{case}: {error}"));
    let (av, bv) = (plain_product(a, eigen.vectors()), plain_product(b, eigen.vectors()));
    let top = |entries: &mut dyn Iterator<Item = &Complex>| {
        entries.map(modulus).fold(Float::new(64), |x, y| x.max(&y))
    };
    for (j, value) in eigen.values().iter().enumerate() {
        let length = top(&mut eigen.vectors().column(j));
        assert!(length > 0, "{case}");
        for i in 0..a.rows() {
            let (defect, scale) = match value {
                Some(value) => (
                    bv[(i, j)].clone() * value - &av[(i, j)],
                    top(&mut a.iter()) + top(&mut b.iter()) * modulus(value),
                ),
                None => (bv[(i, j)].clone(), top(&mut b.iter())),
            };
            assert!(modulus(&defect) <= (scale * &length) >> (precision - 12), "{case}: {i}, {j}");
        }
    }
    assert!(inverse(eigen.vectors(), precision).is_ok(), "{case}");
}

#[test]
fn qz_has_small_residuals_on_real_and_complex_pencils() {
    for_seeds(60, |seed, rng| {
        let (size, precision) = (rng.usize(1..10), rng.u32(53..400));
        let mut random = || {
            let im = if seed % 2 == 0 { 0 } else { 99 };
            Matrix::from_fn(size, size, |_, _| {
                Complex::with_val(64, (rng.i32(-99..=99), rng.i32(-im..=im)))
            })
        };
        assert_small_residuals(&random(), &random(), precision, &format!("seed {seed}"));
    });
}

#[test]
fn qz_counts_infinite_eigenvalues_and_keeps_repeated_ones() {
    for_seeds(60, |seed, rng| {
        let size = rng.usize(2..9);
        let (m, n) = (invertible(rng, size), invertible(rng, size));
        let alphas: Vec<i64> = (0..size).map(|_| rng.i64(1..4)).collect();
        let betas: Vec<i64> = (0..size).map(|_| rng.i64(0..2)).collect();
        let (a, b) = (complexes(&sandwich(&m, &alphas, &n)), complexes(&sandwich(&m, &betas, &n)));
        assert_small_residuals(&a, &b, 128, &format!("seed {seed}"));
        let infinite = qz(&a, &b, 128).unwrap().values().iter().filter(|v| v.is_none()).count();
        assert_eq!(infinite, betas.iter().filter(|&&beta| beta == 0).count(), "seed {seed}");
    });
}

#[test]
fn qz_solves_cyclic_shifts_on_which_plain_shifts_stall() {
    for size in 2..10 {
        let shift = Matrix::from_fn(size, size, |i, j| i64::from(i == (j + 1) % size));
        let identity = Matrix::from_fn(size, size, |i, j| i64::from(i == j));
        assert_small_residuals(&complexes(&shift), &complexes(&identity), 100, &format!("{size}"));
    }
}

#[test]
fn qz_reports_singular_and_defective_pencils() {
    for_seeds(40, |seed, rng| {
        let (size, precision) = (rng.usize(3..8), rng.u32(100..300));
        let (m, n) = (complexes(&invertible(rng, size)), complexes(&invertible(rng, size)));
        let solve = |a: &dyn Fn(usize, usize) -> usize, b: &dyn Fn(usize, usize) -> usize| {
            let hide = |entry: &dyn Fn(usize, usize) -> usize| {
                let core = complexes(&Matrix::from_fn(size, size, |i, j| entry(i, j) as i64));
                if seed % 4 == 0 { core } else { plain_product(&plain_product(&m, &core), &n) }
            };
            qz(&hide(a), &hide(b), precision).map(|_| ())
        };
        let block = rng.usize(2..=size);
        let jordan = |i: usize, j: usize| match j.wrapping_sub(i) {
            0 => 1 + i.max(block - 1),
            1 => usize::from(j < block),
            _ => 0,
        };
        let identity = |i, j| usize::from(i == j);
        assert_eq!(solve(&jordan, &identity), Err(Error::Defective), "seed {seed}");
        // The blocks [x 1] and its transpose: singular with no null vector common to A and B.
        let kronecker = |places: [(usize, usize); 2]| {
            move |i: usize, j: usize| usize::from(places.contains(&(i, j)) || (i == j && i > 2))
        };
        let (a, b) = (kronecker([(0, 1), (2, 2)]), kronecker([(0, 0), (1, 2)]));
        assert_eq!(solve(&a, &b), Err(Error::Singular), "seed {seed}");
    });
}

#[test]
fn jacobi_and_qz_find_planted_eigenvalues_and_jacobi_normalizes() {
    for_seeds(40, |seed, rng| {
        let (size, precision) = (rng.usize(1..12), rng.u32(53..400));
        let sign = if rng.bool() { 1 } else { -1 };
        let m = invertible(rng, size);
        let mut values: Vec<i64> = (0..size).map(|_| rng.i64(-9..=9)).collect();
        values.sort_unstable();
        let a = sandwich(&m, &values, &m).map(|entry| sign * entry);
        let b = sandwich(&m, &vec![sign; size], &m);
        let close = |z: &Complex, to: i64| {
            modulus(&(z.clone() - to)) < Float::with_val(8, 1) >> (precision - 14)
        };

        let eigen = jacobi(&floats(&a), &floats(&b), precision).unwrap();
        assert_eq!(eigen.is_positive(), sign == 1);
        let v = eigen.vectors().map(|entry| Complex::from(entry.clone()));
        let form = |m| plain_product(&v.transpose(), &plain_product(&complexes(m), &v));
        let (va, vb) = (form(&a), form(&b));
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            let unit = sign * i64::from(i == j);
            assert!(
                close(&vb[(i, j)], unit) && close(&va[(i, j)], unit * values[i]),
                "seed {seed}"
            );
        }
        let general = qz(&complexes(&a), &complexes(&b), precision).unwrap();
        let mut from_qz: Vec<_> = general.values().iter().flatten().collect();
        from_qz.sort_by(|x, y| x.real().total_cmp(y.real()));
        for (k, &value) in values.iter().enumerate() {
            assert!(close(&eigen.values()[k].clone().into(), value), "seed {seed}");
            assert!(close(from_qz[k], value), "seed {seed}");
        }
    });
}

#[test]
fn bad_arguments_are_errors() {
    let matrix = |rows: &[&[i64]]| Matrix::from_rows(rows.iter().map(|r| r.to_vec()).collect());
    assert_eq!(matrix(&[&[1, 2], &[3]]), Err(Error::Shape));
    let real = |rows| floats(&matrix(rows).unwrap());
    let identity = real(&[&[1, 0], &[0, 1]]);
    let error = |a: &Matrix<Float>, b: &Matrix<Float>, bits| jacobi(a, b, bits).unwrap_err();
    assert_eq!(error(&identity, &real(&[&[1]]), 64), Error::Shape);
    assert_eq!(error(&real(&[]), &real(&[]), 64), Error::Shape);
    assert_eq!(error(&identity, &identity, 0), Error::Precision);
    assert_eq!(error(&real(&[&[1, 2], &[3, 4]]), &identity, 64), Error::NotSymmetric);
    assert_eq!(error(&identity, &real(&[&[1, 2], &[2, 1]]), 64), Error::NotDefinite);
    assert_eq!(error(&identity.map(|x| x.clone() / 0), &identity, 64), Error::NotFinite);
    assert_eq!(cholesky(&real(&[&[-1]]), 64), Err(Error::NotDefinite));
    let rank_one = complexes(&matrix(&[&[1, 2], &[2, 4]]).unwrap());
    assert_eq!(inverse(&rank_one, 64), Err(Error::Singular));
}

/// A ball of any length and scale, and a point of it: the midpoint or an end.
fn ball_and_point(rng: &mut Rng, scale: i32, exact: bool) -> (Ball, Rational) {
    let bits = rng.u32(2..300);
    let pattern = rng.u8(0..8);
    let mut digits = Integer::new();
    for bit in 0..bits {
        // Runs of ones, and ones at the 59th place of a digit, exercise the carries.
        digits.set_bit(
            bit,
            [false, true, bit % 60 == 0]
                .get(usize::from(pattern))
                .map_or_else(|| rng.bool(), |b| *b),
        );
    }
    let exponent = rng.i32(-scale..=scale);
    let mid: Float =
        (Float::with_val(bits, digits) << (exponent - bits as i32)) * [1, -1][rng.usize(0..2)];
    let inexact = !exact && rng.u8(0..4) == 0;
    let radius = Magnitude::pow2(i64::from(exponent - rng.i32(0..200)));
    let radius = if inexact { radius } else { Magnitude::ZERO };
    let point =
        mid.to_rational().unwrap() + radius.to_float().to_rational().unwrap() * rng.i32(-1..=1);
    (Ball::new(mid, radius), point)
}

#[test]
fn products_contain_the_exact_product_and_are_tight() {
    for_seeds(400, |seed, rng| {
        let inner = if seed % 40 == 0 { 700 } else { rng.usize(0..6) };
        let precision = match seed % 8 {
            0 => FIXED_POINT_LIMIT + rng.u32(0..2),
            _ => rng.u32(8..400),
        };
        let (scale, exact) = ([0, 3, 200][rng.usize(0..3)], rng.bool());
        let mut random = |rows, columns| {
            Matrix::from_fn(rows, columns, |_, _| {
                (ball_and_point(rng, scale, exact), ball_and_point(rng, scale, exact))
            })
        };
        let (x, y) = (random(2, inner), random(inner, 3));
        type Sample = ((Ball, Rational), (Ball, Rational));
        let real = |m: &Matrix<Sample>| m.map(|(re, _)| re.0.clone());
        let complex =
            |m: &Matrix<Sample>| m.map(|z| ComplexBall::new(z.0.0.clone(), z.1.0.clone()));
        let real_product = product(&real(&x), &real(&y), precision).unwrap();
        let complex_product = product(&complex(&x), &complex(&y), precision).unwrap();
        for (i, j) in [(0, 0), (0, 2), (1, 1)] {
            let sum = |term: &dyn Fn(&Sample, &Sample) -> Rational| -> Rational {
                x.row(i).iter().zip(y.column(j)).map(|(x, y)| term(x, y)).sum()
            };
            let re_re = sum(&|x, y| x.0.1.clone() * &y.0.1);
            let re = re_re.clone() - sum(&|x, y| x.1.1.clone() * &y.1.1);
            let im = sum(&|x, y| x.0.1.clone() * &y.1.1 + x.1.1.clone() * &y.0.1);
            assert!(real_product[(i, j)].contains_rational(&re_re), "seed {seed}");
            let entry = &complex_product[(i, j)];
            assert!(
                entry.re.contains_rational(&re) && entry.im.contains_rational(&im),
                "seed {seed}"
            );
            let allowed = Magnitude::from_u64((inner * inner) as u64)
                .mul_pow2(i64::from(2 * scale) + 3 - i64::from(precision));
            assert!(!exact || real_product[(i, j)].radius() <= allowed, "seed {seed}");
        }
    });
}

/// The terms that a fixed-point product leaves out all have one sign and the largest size.
#[test]
fn products_account_for_the_planes_they_leave_out() {
    let digit = Integer::from(1) << 59u32;
    let value = (0..3).fold(Integer::from(1) << 57u32, |high, _| (high << 60u32) + &digit);
    let entry = Ball::with_val(300, &value);
    let cancelling = Ball::with_val(300, (Integer::from(1) << 238u32) - &value);
    for precision in 200..240 {
        let x = Matrix::from_fn(1, 2, |_, k| if k == 0 { entry.clone() } else { -&cancelling });
        let y = Matrix::from_fn(2, 1, |_, _| entry.clone());
        let exact = (value.clone() * 2u32 - (Integer::from(1) << 238u32)) * &value;
        assert!(product(&x, &y, precision).unwrap()[(0, 0)].contains_rational(&exact.into()));
    }
}

/// Every digit but the first is as large as a digit can be, and all products of those have one sign.
#[test]
fn long_products_of_the_largest_digits_neither_wrap_nor_drop_terms() {
    const PAIRS: usize = 600;
    let top = Integer::from(1) << 237u32;
    let tail = (0..3).fold(Integer::new(), |high, _| (high << 60u32) + ((1u64 << 59) - 1));
    // The first digits cancel, so that the final rounding is small beside what is left out.
    let [above, below] = [top.clone() + &tail, tail - top];
    let exact = Rational::from((below.clone() + &above) * &above * PAIRS);
    let [above, below] = [above, below].map(|value| Ball::with_val(300, value));
    let x = Matrix::from_fn(1, 2 * PAIRS, |_, k| [&above, &below][k % 2].clone());
    let y = Matrix::from_fn(2 * PAIRS, 1, |_, _| above.clone());
    for precision in (160..480).step_by(7) {
        let entry = &product(&x, &y, precision).unwrap()[(0, 0)];
        assert!(entry.contains_rational(&exact), "{precision} bits");
    }
}
