//! From a recurrence back to moments, as the powers of its Jacobi matrix give them.

use exactquad_eigen::Ball;
use exactquad_eigen::interrupt::checkpoint;
use exactquad_eigen::recurrence::Coefficients;

/// All that the coefficients determine. Nothing cancels where they are positive.
pub(crate) fn moments(Coefficients { alpha, beta }: &Coefficients) -> Vec<Ball> {
    let Some(mass) = beta.first() else { return Vec::new() };
    let order = alpha.len() + beta.len() - 1;
    // x^j in the orthogonal polynomials, by x p_i = p_(i+1) + alpha_i p_i + beta_i p_(i-1). Only
    // the coefficient of p_0 has an integral, so those that cannot reach it are left out.
    let (mut row, mut moments) = (vec![mass.clone()], vec![mass.clone()]);
    for j in 1..=order {
        checkpoint();
        let entry = |i: usize| {
            let mut sum = i.checked_sub(1).map_or(Ball::zero(mass.precision()), |i| row[i].clone());
            for (own, factor) in [(row.get(i), alpha.get(i)), (row.get(i + 1), beta.get(i + 1))] {
                if let Some((own, factor)) = own.zip(factor) {
                    sum.add_mul(own, factor);
                }
            }
            sum
        };
        row = (0..=j.min(order - j)).map(entry).collect();
        moments.push(row[0].clone());
    }
    moments
}
