//! The model matrix `M`: an exactly known neighbour of `H` whose recurrence is cheap.
//!
//! `M` has the diagonal of `H_0`, and `1 / sqrt(A_(k-1) A_k)` beside it, for stored numbers `A_k`.
//! With `z_k = sqrt(A_k) y_k`, row k of `(M - x) z = 0` reads
//! `y_(k+1) = A_k (x - a_k) y_k - y_(k-1)`, in either direction, and `z_k^2 = A_k y_k^2`.
//! Solving from both ends towards one row is a twisted factorisation (Parlett and Dhillon, 1997).

use rug::Float;

use super::fixed::Table;
use super::scaled::Scaled;
use super::sweep::{self, Sweep};
use crate::{Ball, Magnitude};

pub(super) struct Model<'a> {
    pub matrix: &'a Scaled,
    /// The `A_k`.
    pub factors: Vec<Float>,
    /// At least the 2-norm of `H - M`.
    pub distance: Magnitude,
    /// `propagated_error[r]` is at least the sum over `1 <= k <= r` of `|b_k^2 A_(k-1) A_k - 1|`.
    pub propagated_error: Vec<Magnitude>,
    pub table: Option<Table>,
}

/// The vector `z` with `z_r = 1` that solves every row of `(M + E - x) z = 0` but row `r`.
pub(super) struct Twisted {
    /// At least the 2-norm of `E`, which is zero above the diagonal in the rows before `r`.
    pub perturbation: Magnitude,
    /// `gamma / |z|^2`, where `-gamma` is what remains in row `r`. Newton's method subtracts it.
    pub correction: Ball,
    /// At least `|z|^2`.
    pub norm_squared: Magnitude,
    /// `z_0^2 / |z|^2`.
    pub share: Ball,
}

impl<'a> Model<'a> {
    /// A model good for sweeps at up to `precision` bits.
    pub fn new(matrix: &'a Scaled, precision: u32) -> Self {
        let precision = precision.max(sweep::LEAST_PRECISION);
        // Any start is valid. Near 1 / b_1, the A_k of a smooth recurrence are all near 1 / b_k.
        let start = Float::with_val(32, matrix.squares[1].mid().recip_sqrt_ref());
        let mut factors = vec![Float::with_val(precision, start)];
        let mut propagated_error = vec![Magnitude::ZERO];
        // Two roundings: |B_0 A_(k-1) A_k - 1| <= 3 u, for the midpoint B_0 of b_k^2.
        let rounding = Magnitude::from_u64(3).mul_pow2(-i64::from(precision));
        for (k, square) in matrix.squares.iter().enumerate().skip(1) {
            factors.push(Float::with_val(precision, square.mid() * &factors[k - 1]).recip());
            let spread = square.radius() / Magnitude::from_float_down(square.mid());
            propagated_error.push(propagated_error[k - 1] + spread + rounding + spread * rounding);
        }
        // Beside the diagonal, H_0 and M differ by at most 3 u b_k <= 3 u / 8.
        let mut distance = matrix.uncertainty + rounding.mul_pow2(-2);
        if !factors.iter().all(|factor| factor.is_normal() && sweep::in_range(factor)) {
            distance = Magnitude::INFINITY;
        }
        let table = Table::new(&matrix.diagonal, &factors, precision);
        Self { matrix, factors, distance, propagated_error, table }
    }

    /// Solves from both ends towards row `r`. `None` if `x` or a value is out of range.
    pub fn twisted(&self, x: &Float, r: usize, precision: u32) -> Option<Twisted> {
        let n = self.matrix.size();
        let top = self.sweep(x, 0..r, precision)?;
        let bottom = self.sweep(x, (r + 1..n).rev(), precision)?;
        self.join(x, r, [top, bottom])
    }

    fn sweep(
        &self,
        x: &Float,
        rows: impl ExactSizeIterator<Item = usize> + Clone,
        precision: u32,
    ) -> Option<Sweep> {
        let in_limbs = self.table.as_ref().and_then(|t| t.sweep(x, rows.clone(), precision));
        in_limbs.or_else(|| sweep::in_floats(self, x, rows, precision))
    }

    /// Scales both sweeps to `y_r = 1`, and evaluates row `r`.
    pub fn join(&self, x: &Float, r: usize, sweeps: [Sweep; 2]) -> Option<Twisted> {
        let precision = sweeps[0].last.precision();
        let perturbation = sweeps[0].perturbation.max(sweeps[1].perturbation);
        let factor = Ball::with_val(precision, &self.factors[r]);
        // These become A_r gamma and A_r |z|^2.
        let mut residual = Ball::with_val(precision, x - self.matrix.diagonal[r].mid()) * &factor;
        let mut norm = factor.clone();
        let [first, _] = sweeps.map(|sweep| {
            let mut scale = sweep.last.recip();
            residual -= &(sweep.previous * &scale);
            scale = scale.square();
            norm += &(sweep.sum * &scale);
            (scale, sweep.first_exponent)
        });
        let share = first.0.mul_pow2(2 * first.1) * &Ball::with_val(32, &self.factors[0]) / &norm;
        let norm_squared = norm.abs_upper() / factor.abs_lower();
        let correction = residual / &norm;
        correction.is_finite().then_some(Twisted { perturbation, correction, norm_squared, share })
    }
}
