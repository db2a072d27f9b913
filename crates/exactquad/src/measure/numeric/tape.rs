//! A weight as a list of steps, so that the values of its parts can be watched as well as its own.

use std::sync::Arc;

use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::Expr;
use rug::Float;

use super::ladder::Ladder;
use super::value::{Primitive, Value};

/// A caller's weight: the value at a point, to the precision of that point.
pub(crate) type Closure = Arc<dyn Fn(&Float) -> Float + Send + Sync>;

/// One operation. Its operands are the positions of earlier steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Variable,
    /// An entry of `Tape::constants`.
    Constant(usize),
    Closure,
    Sum(usize, usize),
    Product(usize, usize),
    Quotient(usize, usize),
    Power(usize, usize),
    Apply(Primitive, usize),
}

/// Why a step's value is watched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The weight may have a kink or a singularity where it is zero, and a peak where it nearly is.
    Guard,
    /// It is the argument of a function such as exp or tanh, which does all it does within a few
    /// units of the argument's zeros and extremes.
    Exponent,
    /// It may have a peak that none of its operands has.
    Peak,
}

/// A step that must not be negative.
pub(super) struct Condition {
    pub step: usize,
    /// What the weight would do there, such as "takes the square root of a negative number".
    pub breach: &'static str,
}

pub(super) struct Tape {
    pub steps: Vec<Step>,
    /// Whether the weight depends on each step. The others are only watched.
    pub needed: Vec<bool>,
    /// Whether each step depends on a sine or a cosine of the variable.
    pub oscillates: Vec<bool>,
    /// The step that gives the weight.
    pub result: usize,
    /// Inner parts come before the parts that contain them.
    pub watched: Vec<(usize, Role)>,
    pub conditions: Vec<Condition>,
    pub constants: Vec<Expr>,
    pub constant_values: Ladder<Vec<Value>>,
    pub closure: Option<Closure>,
}

impl Tape {
    /// The weight at `x`. Arithmetic keeps the precision of `x`, so that `1 - x` stays accurate
    /// beside an end; other functions work at `bits`.
    pub(super) fn weight(&self, x: &Ball, bits: u32) -> Value {
        self.run(x, bits, self.result, |step| self.needed[step]).swap_remove(self.result)
    }

    /// The value of one step.
    pub(super) fn part(&self, step: usize, x: &Ball, bits: u32) -> Value {
        self.run(x, bits, step, |_| true).swap_remove(step)
    }

    /// The values of all steps.
    pub(super) fn parts(&self, x: &Ball, bits: u32) -> Vec<Value> {
        self.run(x, bits, self.steps.len() - 1, |_| true)
    }

    fn run(&self, x: &Ball, bits: u32, last: usize, wanted: impl Fn(usize) -> bool) -> Vec<Value> {
        let constants = self.constants(x.precision());
        let mut values: Vec<Value> = Vec::with_capacity(last + 1);
        for (position, step) in self.steps[..=last].iter().enumerate() {
            values.push(match *step {
                _ if !wanted(position) => Value::Unknown,
                Step::Variable => x.clone().into(),
                Step::Constant(index) => match &constants[index] {
                    Value::Near(ball) => ball.rounded_to(x.precision()).into(),
                    other => other.clone(),
                },
                Step::Closure => self.closure.as_ref().map_or(Value::Unknown, |f| call(f, x)),
                Step::Sum(a, b) => values[a].sum(&values[b]),
                Step::Product(a, b) => values[a].product(&values[b]),
                Step::Quotient(a, b) => values[a].quotient(&values[b]),
                Step::Power(a, b) => values[a].power(&values[b], bits),
                Step::Apply(function, a) => values[a].apply(function, bits),
            });
        }
        values
    }

    fn constants(&self, bits: u32) -> &[Value] {
        let all = |bits| self.constants.iter().map(|c| super::constant(c, bits).into()).collect();
        self.constant_values.at(bits, all).as_slice()
    }

    /// The bits by which the constants lie away from 1, together. No feature of the weight is
    /// expected to be much narrower, or much farther off, than they can express.
    pub(super) fn spread(&self) -> f64 {
        let sizes = self.constants(64).iter().map(|value| value.size().1.log2().abs());
        sizes.filter(|bits| bits.is_finite()).sum()
    }

    /// The arguments of the sines and cosines.
    pub(super) fn phases(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|step| match step {
            Step::Apply(Primitive::Sin | Primitive::Cos, phase) => Some(*phase),
            _ => None,
        })
    }
}

/// A closure gives no error bound, so it is called twice: at the midpoint, and at the edge of the
/// ball with more bits. The difference shows both its rounding errors and its slope.
fn call(closure: &Closure, x: &Ball) -> Value {
    let edge = Float::with_val(x.precision() + 32, x.mid() + &x.radius().to_float());
    let (rough, fine) = (closure(x.mid()), closure(&edge));
    if rough.is_nan() && fine.is_nan() {
        return Value::Undefined;
    }
    let difference = Float::with_val(32, &rough - &fine);
    if !difference.is_finite() {
        return Value::Unknown;
    }
    let last_place = Magnitude::from_float(&fine) * Magnitude::pow2(-i64::from(fine.prec()));
    Ball::new(fine, Magnitude::from_float(&difference).mul_pow2(1) + last_place).into()
}
