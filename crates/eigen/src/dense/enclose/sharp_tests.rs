//! Small pencils on which a bound is attained, so that none of its terms can be spared.

use rug::Rational;

use super::Eigensystem;
use super::pencil::{Approximation, Pencil};
use super::prove::prove;
use crate::dense::Matrix;
use crate::{Ball, ComplexBall};

fn complex(re: f64, im: f64) -> ComplexBall {
    ComplexBall::new(Ball::with_val(64, re), Ball::with_val(64, im))
}

fn real(value: f64) -> ComplexBall {
    complex(value, 0.0)
}

/// The proof for B = I from these centres, X = `x` I and Y = `y` I.
fn proof<const N: usize>(
    a: [[ComplexBall; N]; N],
    centres: [ComplexBall; N],
    [x, y]: [f64; 2],
) -> Option<Eigensystem<ComplexBall>> {
    let scalar = |value| Matrix::from_fn(N, N, |i, j| real(if i == j { value } else { 0.0 }));
    let pencil = Pencil { a: Matrix::from_fn(N, N, |i, j| a[i][j].clone()), b: scalar(1.0) };
    let guess = Approximation { values: centres.into(), right: scalar(x), left: Some(scalar(y)) };
    prove(&pencil, &guess, 64)
}

#[test]
fn the_neumann_series_is_summed_in_full() {
    // G = 1/4 shrinks the residual of the centre 2 to a quarter of its error.
    let system = proof([[real(3.0)]], [real(2.0)], [1.0, 0.25]).unwrap();
    assert!(system.values()[0].re.contains_rational(&3.into()));
    assert!(proof([[real(3.0)]], [real(2.0)], [1.0, 0.0]).is_none());
}

#[test]
fn eigenvectors_tilt_as_far_as_the_bound_allows() {
    for (shift, coupling) in [(4, 2), (1, 6)] {
        // The first eigenvalue moves towards the second, and its vector is (1, -tilt).
        let [e, c] = [shift, coupling].map(|sixteenths| real(f64::from(sixteenths) / 16.0));
        let a = [[e, real(0.0)], [c, real(1.0)]];
        let system = proof(a, [real(0.0), real(1.0)], [1.0, 1.0]).unwrap();
        let tilt = Rational::from((coupling, 16 - shift));
        assert!(system.inverse()[(1, 0)].re.contains_rational(&tilt));
        for m in [system.vectors(), system.images()] {
            assert!(m[(1, 0)].re.contains_rational(&-tilt.clone()));
        }
    }
}

#[test]
fn the_inverse_covers_its_own_rounding() {
    let system = proof([[real(2.0)]], [real(2.0)], [3.0, 1.0 / 3.0]).unwrap();
    assert!(system.vectors()[(0, 0)].re.is_exact());
    assert!(system.inverse()[(0, 0)].re.contains_rational(&(1, 3).into()));
}

#[test]
fn discs_that_are_apart_prove_nothing_if_their_squares_meet() {
    // The centres are 64√2 apart. With the radius 1 and this one, the discs never meet.
    let with_radius = |radius: f64| {
        let a = [[real(1.0), real(0.0)], [real(0.0), complex(64.0 + radius, 64.0)]];
        proof(a, [real(0.0), complex(64.0, 64.0)], [1.0, 1.0])
    };
    assert!(with_radius(24.0).is_some());
    assert!(with_radius(63.5).is_none());
}

#[test]
fn only_a_real_pencil_with_a_real_centre_has_a_real_eigenvalue() {
    let system = proof([[complex(1.0, 0.125)]], [real(1.0)], [1.0, 1.0]).unwrap();
    assert!(system.values()[0].im.contains_rational(&(1, 8).into()));
    // This disc meets the real axis, and does not show on which side its eigenvalue is.
    assert!(proof([[real(1.0)]], [complex(1.0, 0.125)], [1.0, 1.0]).is_none());
}
