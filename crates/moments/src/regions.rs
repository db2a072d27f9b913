//! The means of monomials over the regions of cubature (Stroud 1971, chapter 7).

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

fn factorial(n: usize) -> BigInt {
    (2..=n).map(BigInt::from).product()
}

/// 1 · 3 · … · (n - 1) for even n.
fn odd_product(n: usize) -> BigInt {
    (1..n).step_by(2).map(BigInt::from).product()
}

/// Over a simplex, with an exponent for each barycentric coordinate: Dirichlet's integral.
pub fn simplex(exponents: &[usize]) -> BigRational {
    let dimension = exponents.len().saturating_sub(1);
    let above: BigInt = exponents.iter().chain([&dimension]).map(|&e| factorial(e)).product();
    BigRational::new(above, factorial(exponents.iter().sum::<usize>() + dimension))
}

/// Over [-1, 1]^d.
pub fn cube(exponents: &[usize]) -> BigRational {
    if exponents.iter().any(|e| e % 2 == 1) {
        return BigRational::zero();
    }
    BigRational::new(1.into(), exponents.iter().map(|e| BigInt::from(e + 1)).product())
}

/// Over the pyramid with the base [-1, 1]^2 at z = 0 and the apex (0, 0, 1).
pub fn pyramid([i, j, k]: [usize; 3]) -> BigRational {
    // The section at z is the base times 1 - z, and the mean of (1 - z)^2 is 1/3.
    cube(&[i, j]) * simplex(&[i + j + 2, k]) * BigInt::from(3)
}

/// Over the unit sphere in three dimensions.
pub fn sphere(exponents: [usize; 3]) -> BigRational {
    if exponents.iter().any(|e| e % 2 == 1) {
        return BigRational::zero();
    }
    let above = exponents.iter().map(|&e| odd_product(e)).product();
    BigRational::new(above, odd_product(exponents.iter().sum::<usize>() + 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(above: i32, below: i32) -> BigRational {
        BigRational::new(above.into(), below.into())
    }

    #[test]
    fn coordinates_that_sum_to_one_keep_a_mean() {
        for [i, j, k] in (0..125).map(|n| [n % 5, n / 5 % 5, n / 25]) {
            let raised =
                simplex(&[i + 1, j, k]) + simplex(&[i, j + 1, k]) + simplex(&[i, j, k + 1]);
            assert_eq!(raised, simplex(&[i, j, k]));
            let raised = sphere([i + 2, j, k]) + sphere([i, j + 2, k]) + sphere([i, j, k + 2]);
            assert_eq!(raised, sphere([i, j, k]));
        }
    }

    #[test]
    fn centroids_and_moments_of_inertia() {
        assert_eq!([simplex(&[0, 1, 0, 0]), simplex(&[2, 0, 0])], [ratio(1, 4), ratio(1, 6)]);
        assert_eq!([cube(&[2, 4]), cube(&[2, 1, 0])], [ratio(1, 15), ratio(0, 1)]);
        assert_eq!([pyramid([0, 0, 1]), pyramid([2, 0, 0])], [ratio(1, 4), ratio(1, 5)]);
        // Archimedes: z is uniform on the sphere.
        assert_eq!(sphere([0, 0, 6]), cube(&[6]));
    }
}
