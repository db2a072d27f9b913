//! Sums of monomials over points, and their derivatives, in balls.

use crate::Ball;

/// The exponent of each coordinate. Those beyond a point's coordinates are ignored.
pub type Exponents = [usize; 4];

/// For each coordinate, its powers up to the highest that occurs.
fn powers(point: &[Ball], monomials: &[Exponents]) -> Vec<Vec<Ball>> {
    let of = |(axis, x): (usize, &Ball)| {
        let highest = monomials.iter().map(|exponents| exponents[axis]).max().unwrap_or(0);
        std::iter::successors(Some(Ball::one(x.precision())), |power| Some(power * x))
            .take(highest + 1)
            .collect()
    };
    point.iter().enumerate().map(of).collect()
}

/// `sum += Π tables[axis][exponents[axis]]`, for two or more tables.
fn add_product(sum: &mut Ball, tables: &[&[Ball]], exponents: &Exponents) {
    let factor = |axis: usize| &tables[axis][exponents[axis]];
    if (0..tables.len()).any(|axis| factor(axis).is_zero()) {
        return;
    }
    match tables.len() {
        2 => sum.add_mul(factor(0), factor(1)),
        count => sum.add_mul(
            &(3..count).fold(factor(1) * factor(2), |all, axis| all * factor(axis)),
            factor(0),
        ),
    }
}

/// The sum of each monomial over the points, which have two to four coordinates.
pub fn sums(points: &[Vec<Ball>], monomials: &[Exponents], bits: u32) -> Vec<Ball> {
    let mut sums = vec![Ball::zero(bits); monomials.len()];
    for point in points {
        let powers = powers(point, monomials);
        let tables: Vec<&[Ball]> = powers.iter().map(Vec::as_slice).collect();
        sums.iter_mut()
            .zip(monomials)
            .for_each(|(sum, exponents)| add_product(sum, &tables, exponents));
    }
    sums
}

/// The derivatives of [`sums`] as each point moves with its velocity.
pub fn slopes(
    points: &[Vec<Ball>],
    velocities: &[Vec<Ball>],
    monomials: &[Exponents],
    bits: u32,
) -> Vec<Ball> {
    let mut sums = vec![Ball::zero(bits); monomials.len()];
    for (point, velocity) in points.iter().zip(velocities) {
        let powers = powers(point, monomials);
        for (axis, speed) in velocity.iter().enumerate().filter(|(_, speed)| !speed.is_zero()) {
            let lowered = powers[axis].iter().zip(1..).map(|(power, k)| power.mul_i64(k) * speed);
            let derivatives: Vec<Ball> = [Ball::zero(bits)].into_iter().chain(lowered).collect();
            let mut tables: Vec<&[Ball]> = powers.iter().map(Vec::as_slice).collect();
            tables[axis] = &derivatives;
            sums.iter_mut()
                .zip(monomials)
                .for_each(|(sum, exponents)| add_product(sum, &tables, exponents));
        }
    }
    sums
}
