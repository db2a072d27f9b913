//! The parts of a formula that vanish at an end, as `2 - x^2` does at `sqrt(2)`. No ball can show
//! that, so exact arithmetic is asked.

use exactquad_eigen::Ball;
use exactquad_eigen::integrate::Integrand;
use exactquad_moments::{Exact, Expr, Limits, Unary};

use super::tape::{Step, Tape};
use crate::number::evaluate;

/// Only a part that is zero to about this many bits is worth simplifying.
const TRIAL_BITS: u32 = 256;
/// Each trial evaluates a part anew, so a long formula is not searched.
const MOST_PARTS: usize = 500;

impl Tape {
    /// Parts that are continuous at `end`, and zero there.
    pub(super) fn zeros_at(&self, end: &Exact, limits: &Limits) -> Vec<usize> {
        let (x, end) = (evaluate::constant(end, TRIAL_BITS), end.to_expr());
        let vanishes = |&part: &usize| {
            if !matches!(self.parts[part].step, Step::Sum(..) | Step::Call(..)) {
                return false;
            }
            let value = self.value(part, &x);
            let simplified = || Exact::from_expr(&self.at(part, &end, &x)?, limits).ok();
            value.is_finite()
                && value.may_be_zero()
                && simplified().is_some_and(|value| value.is_zero())
        };
        (0..self.parts.len().min(MOST_PARTS)).filter(vanishes).collect()
    }

    /// A part with `x` in place of the variable. `None` if it may jump at `x`, which lies in `ball`.
    fn at(&self, part: usize, x: &Expr, ball: &Ball) -> Option<Expr> {
        let at = |operand| self.at(operand, x, ball).map(Box::new);
        let may_vanish = |operand| self.value(operand, ball).may_be_zero();
        Some(match (self.parts[part].step, &self.parts[part].source) {
            (Step::Variable, _) => x.clone(),
            (Step::Constant(index), _) => self.constants[index].expr.clone(),
            (Step::Neg(a), _) => Expr::Neg(at(a)?),
            (Step::Sum(a, b), _) => Expr::Add(at(a)?, at(b)?),
            (Step::Product(a, b), _) => Expr::Mul(at(a)?, at(b)?),
            (Step::Quotient(a, b), _) => Expr::Div(at(a)?, at(b)?),
            // 0^0 is 1, but 0^x tends to 0.
            (Step::Power(a, b), _) if may_vanish(b) && may_vanish(a) => return None,
            (Step::Power(a, b), _) => Expr::Pow(at(a)?, at(b)?),
            (Step::Call(Unary::Sign | Unary::Heaviside, _), _) => return None,
            (Step::Call(Unary::Exp, a), _) => Expr::Pow(Box::new(Expr::E), at(a)?),
            (Step::Call(_, a), Some(Expr::Call(function, _))) => Expr::Call(*function, at(a)?),
            (Step::Call(..) | Step::Special(..) | Step::Choice(..), _) => return None,
        })
    }
}
