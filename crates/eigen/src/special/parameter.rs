//! The order of a special function.

use std::fmt;
use std::sync::Arc;

use rug::Rational;

use crate::Ball;

enum Value {
    Rational(Rational),
    Real(Box<dyn Fn(u32) -> Ball + Send + Sync>),
}

/// A real constant that can be had at any precision, since a series may cancel by any amount.
#[derive(Clone)]
pub struct Parameter(Arc<Value>);

impl Parameter {
    /// Exactly `value`.
    pub fn rational(value: Rational) -> Self {
        Self(Arc::new(Value::Rational(value)))
    }

    /// The number that `enclose` encloses at each precision.
    pub fn real(enclose: impl Fn(u32) -> Ball + Send + Sync + 'static) -> Self {
        Self(Arc::new(Value::Real(Box::new(enclose))))
    }

    /// Encloses the number.
    pub fn ball(&self, bits: u32) -> Ball {
        match &*self.0 {
            Value::Rational(value) => Ball::with_val(bits, value),
            Value::Real(enclose) => enclose(bits),
        }
    }
}

impl fmt::Debug for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ball(64).fmt(f)
    }
}
