//! The Lagrange polynomials `l_j` of distinct nodes: barycentric weights and the differentiation
//! matrix (Berrut and Trefethen 2004), and the integration matrix.

use rayon::prelude::*;

use super::Field;
use super::polynomial::from_roots;
use crate::dense::{self, Matrix};
use crate::{Ball, ComplexBall};

/// `1 / prod (x_i - x_j)` over the other nodes, in O(n^2).
pub fn barycentric_weights(nodes: &[ComplexBall]) -> Vec<ComplexBall> {
    let are_real = nodes.iter().all(ComplexBall::is_real);
    let weight = |(i, x): (usize, &ComplexBall)| {
        let others = nodes[..i].iter().chain(&nodes[i + 1..]);
        match are_real {
            true => others.fold(x.re.integer(1), |all, y| all * &(&x.re - &y.re)).recip().into(),
            false => others.fold(x.integer(1), |all, y| &all * &(x - y)).recip(),
        }
    };
    nodes.par_iter().enumerate().map(weight).collect()
}

/// `l_j'(x_i)` in row i. The `weights` are barycentric, in any scale.
pub fn differentiation(nodes: &[ComplexBall], weights: &[ComplexBall]) -> Matrix<ComplexBall> {
    let entry = |i: usize, j: usize| {
        if i != j {
            return &weights[j] / &weights[i].times(&(&nodes[i] - &nodes[j]));
        }
        let others = nodes[..i].iter().chain(&nodes[i + 1..]);
        others.fold(nodes[i].integer(0), |sum, y| &sum + &(&nodes[i] - y).recip())
    };
    Matrix::par_from_fn(nodes.len(), nodes.len(), entry)
}

/// The integral of `l_j` from `start` to `x_i` in row i, in O(n^3). The `weights` are those of
/// [`barycentric_weights`]. It goes through powers, which costs a few bits a node.
pub fn integration(
    nodes: &[ComplexBall],
    weights: &[ComplexBall],
    start: &Ball,
    bits: u32,
) -> Result<Matrix<ComplexBall>, dense::Error> {
    // In t = (x - middle) / 2^size the nodes lie in the unit disc, which levels the powers.
    let n = nodes.len();
    let middle = ComplexBall::exact((nodes[0].mid() + nodes[n - 1].mid()) >> 1u32);
    let offsets: Vec<ComplexBall> = nodes.iter().map(|x| (x - &middle).rounded_to(bits)).collect();
    let size = offsets.iter().filter_map(|x| x.abs_upper().exponent()).max().unwrap_or(0);
    let unit = Ball::one(bits).mul_pow2(size as i32);
    let in_t = |offset: &ComplexBall| offset.scaled(&unit.recip());
    let t: Vec<ComplexBall> = offsets.iter().map(in_t).collect();
    let powers = |t: &ComplexBall| -> Vec<ComplexBall> {
        std::iter::successors(Some(t.clone()), |power| Some(power.times(t))).take(n).collect()
    };
    let at_start = powers(&in_t(&(&ComplexBall::from(start.rounded_to(bits)) - &middle)));
    let integrals = |t: &ComplexBall| -> Vec<ComplexBall> {
        let pairs = powers(t).into_iter().zip(&at_start).zip(1..);
        pairs.map(|((upper, lower), k)| &(&upper - lower) / &upper.integer(k)).collect()
    };
    // l_j(x) dx is weight_j unit^n times the node polynomial over t - t_j, times dt.
    let all = from_roots(&t[0], &t);
    let coefficients = |(root, weight): (&ComplexBall, &ComplexBall)| {
        let mut quotient = all[1..].to_vec();
        for k in (1..n).rev() {
            let (lower, upper) = quotient.split_at_mut(k);
            lower[k - 1].add_product(root, &upper[0]);
        }
        let factor = weight.scaled(&unit.powi(n as i64));
        quotient.iter().map(|c| c.times(&factor)).collect()
    };
    let left = Matrix::from_rows(t.par_iter().map(integrals).collect())?;
    let right = Matrix::from_rows(t.par_iter().zip(weights).map(coefficients).collect())?;
    dense::product(&left, &right.transpose(), bits)
}
