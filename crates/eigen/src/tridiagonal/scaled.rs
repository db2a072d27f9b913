//! The matrix `H = (J - centre) / 2^exponent`, whose entries are all below 1/8.

use rug::Float;

use crate::{Ball, Magnitude};

/// `H` as balls. `H_0` is the matrix of their midpoints.
pub(super) struct Scaled {
    pub diagonal: Vec<Ball>,
    /// `squares[k] = b_k^2` joins rows `k - 1` and `k`; `squares[0]` is zero.
    pub squares: Vec<Ball>,
    /// At least the 2-norm of `H - H_0`.
    pub uncertainty: Magnitude,
    centre: Ball,
    exponent: i32,
}

impl Scaled {
    /// For at least two rows, with `beta[1..]` positive.
    pub fn new(alpha: &[Ball], beta: &[Ball]) -> Self {
        let coupling = largest(&beta[1..]).sqrt();
        let first = Ball::exact(alpha[0].mid().clone());
        let shifted: Vec<Ball> = alpha.iter().map(|a| a - &first).collect();
        // Shift only a far-off matrix: there the subtraction is exact, and elsewhere it gains little.
        let (centre, diagonal) = if first.abs_lower() > largest(&shifted).mul_pow2(1) {
            (first, &shifted[..])
        } else {
            (Ball::exact(Float::new(2)), alpha)
        };
        // Every entry is below 2^(exponent - 3).
        let exponent = largest(diagonal).max(coupling).exponent().unwrap_or(0) as i32 + 3;
        let diagonal: Vec<Ball> = diagonal.iter().map(|a| a.mul_pow2(-exponent)).collect();
        let mut squares = vec![Ball::zero(2)];
        squares.extend(beta[1..].iter().map(|b| b.mul_pow2(-2 * exponent)));

        let on_diagonal = diagonal.iter().map(Ball::radius).max();
        // 2 |sqrt(B) - sqrt(B_0)| = 2 |B - B_0| / (sqrt(B) + sqrt(B_0)) <= radius / sqrt(lower end)
        let beside = squares[1..].iter().map(|b| b.radius() / b.abs_lower().sqrt_down()).max();
        // |H - H_0| <= the largest change on the diagonal + twice the largest beside it
        let uncertainty = on_diagonal.into_iter().chain(beside).fold(Magnitude::ZERO, |a, b| a + b);
        Self { diagonal, squares, uncertainty, centre, exponent }
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    /// The eigenvalue of `J` that belongs to one of `H`.
    pub fn unscale(&self, eigenvalue: &Ball) -> Ball {
        add_keeping_offset(&self.centre, &eigenvalue.mul_pow2(self.exponent))
    }
}

fn largest(balls: &[Ball]) -> Magnitude {
    balls.iter().map(Ball::abs_upper).max().unwrap_or(Magnitude::ZERO)
}

/// `centre + offset`, long enough to keep the nodes of a far-off rule apart.
pub(super) fn add_keeping_offset(centre: &Ball, offset: &Ball) -> Ball {
    if centre.is_zero() {
        return offset.clone();
    }
    let exponents = centre.mid().get_exp().zip(offset.mid().get_exp());
    let distance = exponents.map_or(0, |(centre, offset)| centre.saturating_sub(offset).max(0));
    offset.rounded_to(offset.precision() + (distance as u32).min(centre.precision())) + centre
}
