//! A caller's function as an integrand. It gives values, but nothing that a proof could rest on.

use std::sync::{Arc, OnceLock};

use exactquad_eigen::integrate::form::{Context, Fault, Form};
use exactquad_eigen::integrate::{Integrand, Obstacle};
use exactquad_eigen::{Ball, Magnitude};
use rug::Float;

/// A caller's weight: the value at a point, to the precision of that point.
pub(crate) type Closure = Arc<dyn Fn(&Float) -> Float + Send + Sync>;

/// A guess: two calls of a function that costs as much as an exponential.
const PRODUCTS: u64 = 120;

pub(super) struct Caller {
    closure: Closure,
    /// A point at which it returned NaN.
    pub undefined_at: OnceLock<Float>,
}

impl Caller {
    pub fn new(closure: Closure) -> Self {
        Self { closure, undefined_at: OnceLock::new() }
    }
}

impl Integrand for Caller {
    fn whole(&self) -> usize {
        0
    }

    /// A closure gives no error bound, so it is called twice: at the midpoint, and at the edge of the
    /// ball with more bits. The difference shows both its rounding errors and its slope.
    fn value(&self, _: usize, x: &Ball) -> Ball {
        let edge = Float::with_val(x.precision() + 32, x.mid() + &x.radius().to_float());
        let (rough, fine) = ((self.closure)(x.mid()), (self.closure)(&edge));
        if rough.is_nan() && fine.is_nan() {
            self.undefined_at.get_or_init(|| x.mid().clone());
        }
        let difference = Magnitude::from_float(&Float::with_val(32, &rough - &fine));
        let last_place = Magnitude::from_float(&fine) * Magnitude::pow2(-i64::from(fine.prec()));
        Ball::new(fine, difference.mul_pow2(1) + last_place)
    }

    fn form(&self, part: usize, _: &Form, _: &[usize], _: &Context) -> Result<Form, Obstacle> {
        Err(Obstacle { part, fault: Fault::Unknown })
    }

    fn guards(&self, _: usize) -> Vec<usize> {
        Vec::new()
    }

    fn products(&self) -> u64 {
        PRODUCTS
    }
}
