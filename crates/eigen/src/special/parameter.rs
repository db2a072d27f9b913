//! The order of a special function, and what depends on it alone.

use std::fmt;
use std::mem::Discriminant;
use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::hankel::Hankel;
use super::precision::{Cache, LOW_BITS};
use super::series::Expansion;
use super::{Special, gamma};
use crate::{Ball, Magnitude};

/// A series needs about as many terms as the order is large.
const LARGEST_ORDER: i64 = 1 << 20;
/// An irrational order is told from the nearest integer at up to this precision.
const MOST_SEPARATION_BITS: u32 = 1 << 13;

#[derive(Clone)]
enum Value {
    Rational(Rational),
    Real(Arc<dyn Fn(u32) -> Ball + Send + Sync>),
}

struct Shared {
    value: Value,
    rough: Ball,
    whole: Option<i64>,
    closeness: Option<u32>,
    balls: Cache<(), Ball>,
    ln_gammas: Cache<(), Ball>,
    expansions: Cache<Discriminant<Special>, Expansion>,
    hankel: Cache<(), Hankel>,
    successor: OnceLock<Parameter>,
}

/// A real constant that can be had at any precision, since a series may cancel by any amount.
#[derive(Clone)]
pub struct Parameter(Arc<Shared>);

impl Value {
    fn ball(&self, bits: u32) -> Ball {
        match self {
            Value::Rational(value) => Ball::with_val(bits, value),
            Value::Real(enclose) => enclose(bits),
        }
    }

    /// About `-log2` of the distance to the nearest integer; 0 for an integer.
    fn closeness(&self) -> Option<u32> {
        let distance = match self {
            Value::Rational(value) if value.is_integer() => return Some(0),
            Value::Rational(value) => Ball::with_val(LOW_BITS, value - value.clone().round()),
            Value::Real(enclose) => (LOW_BITS.ilog2()..=MOST_SEPARATION_BITS.ilog2())
                .map(|step| enclose(1 << step))
                .map(|ball| &ball - &Ball::exact(ball.mid().clone().round()))
                .find(|distance| distance.accuracy() > 1)?,
        };
        u32::try_from(-distance.mid().get_exp()?.min(0)).ok()
    }
}

impl Parameter {
    /// Exactly `value`.
    pub fn rational(value: Rational) -> Self {
        Self::new(Value::Rational(value))
    }

    /// The number that `enclose` encloses at each precision. It must not be whole.
    pub fn real(enclose: impl Fn(u32) -> Ball + Send + Sync + 'static) -> Self {
        Self::new(Value::Real(Arc::new(enclose)))
    }

    fn new(value: Value) -> Self {
        let whole = match &value {
            Value::Rational(value) if value.is_integer() => value.numer().to_i64(),
            _ => None,
        };
        let closeness = value.closeness();
        let rough = value.ball(2 * LOW_BITS + closeness.unwrap_or(0).min(MOST_SEPARATION_BITS));
        let is_moderate = rough.abs_upper() <= Magnitude::from_u64(LARGEST_ORDER as u64);
        Self(Arc::new(Shared {
            value,
            rough,
            whole,
            closeness: closeness.filter(|&bits| is_moderate && bits <= MOST_SEPARATION_BITS),
            balls: Cache::default(),
            ln_gammas: Cache::default(),
            expansions: Cache::default(),
            hankel: Cache::default(),
            successor: OnceLock::new(),
        }))
    }

    /// Encloses the number.
    pub fn ball(&self, bits: u32) -> Ball {
        self.0.balls.get((), bits, |bits| self.0.value.ball(bits)).rounded_to(bits)
    }

    /// The number, if it was given as a rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Value::Rational(value) = &self.0.value { Some(value) } else { None }
    }

    /// A ball that shows the sign and the size.
    pub(crate) fn rough(&self) -> &Ball {
        &self.0.rough
    }

    pub(crate) fn whole(&self) -> Option<i64> {
        self.0.whole
    }

    /// The bits lost to poles at the nearest whole order, which cancel. `None` if the order is too
    /// large, or too near an integer, to be used.
    pub(super) fn loss(&self) -> Option<u32> {
        self.0.closeness.map(|closeness| 2 * closeness)
    }

    /// The order plus 1.
    pub(super) fn successor(&self) -> &Parameter {
        self.0.successor.get_or_init(|| match self.0.value.clone() {
            Value::Rational(value) => Self::rational(value + 1u8),
            Value::Real(enclose) => Self::real(move |bits| enclose(bits) + &Ball::one(2)),
        })
    }

    /// For a positive order.
    pub(crate) fn ln_gamma(&self, bits: u32) -> Ball {
        let make = |bits| gamma::ln_gamma(&self.ball(bits), bits);
        self.0.ln_gammas.get((), bits, make).rounded_to(bits)
    }

    pub(super) fn expansion(
        &self,
        of: &Special,
        bits: u32,
        make: impl FnOnce(u32) -> Expansion,
    ) -> Arc<Expansion> {
        self.0.expansions.get(std::mem::discriminant(of), bits, make)
    }

    pub(crate) fn hankel(&self, bits: u32) -> Arc<Hankel> {
        self.0.hankel.get((), bits, |bits| Hankel::new(&self.ball(bits)))
    }
}

impl fmt::Debug for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.rough.fmt(f)
    }
}
