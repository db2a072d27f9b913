//! Proves from the shape of a formula that it is even or odd about a point. Such a formula is also
//! defined on one side wherever it is on the other.

use exactquad_eigen::integrate::form::PiLinear;
use exactquad_eigen::special::Special;
use exactquad_moments::Unary;

use super::tape::{Step, Tape};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parity {
    Even,
    Odd,
}

/// How a part depends on `u = x - centre`.
#[derive(Clone, PartialEq)]
enum Shape {
    Even,
    /// An odd function plus this constant.
    Odd(PiLinear),
}

impl Shape {
    fn parity(&self) -> Option<Parity> {
        match self {
            Self::Even => Some(Parity::Even),
            Self::Odd(offset) => (*offset == PiLinear::default()).then_some(Parity::Odd),
        }
    }

    fn of(is_even: bool) -> Self {
        if is_even { Self::Even } else { Self::Odd(PiLinear::default()) }
    }
}

impl Tape {
    pub(super) fn parity(&self, centre: &PiLinear) -> Option<Parity> {
        let mut shapes = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            shapes.push(self.shape(part.step, centre, &shapes));
        }
        shapes[self.result].as_ref()?.parity()
    }

    fn shape(&self, step: Step, centre: &PiLinear, shapes: &[Option<Shape>]) -> Option<Shape> {
        let parity = |part: usize| shapes[part].as_ref()?.parity();
        let offset = |part: usize| match shapes[part].as_ref()? {
            Shape::Odd(offset) => Some(offset),
            Shape::Even => None,
        };
        let with_constant = |a, b| offset(a).zip(self.exact(b)).or(offset(b).zip(self.exact(a)));
        let of_product = |a, b| Some(Shape::of(parity(a)? == parity(b)?));
        match step {
            Step::Variable => Some(Shape::Odd(centre.clone())),
            _ if step.operands().into_iter().all(|a| parity(a) == Some(Parity::Even)) => {
                Some(Shape::Even)
            }
            Step::Neg(a) => Some(Shape::Odd(offset(a)?.negated())),
            Step::Sum(a, b) => {
                // A constant that is subtracted is a step of its own.
                let constant = |part: usize| match self.parts[part].step {
                    Step::Neg(inner) => self.exact(inner).map(PiLinear::negated),
                    _ => self.exact(part).cloned(),
                };
                let [one, other] =
                    [a, b].map(|part| offset(part).cloned().or_else(|| constant(part)));
                one?.plus(&other?).map(Shape::Odd)
            }
            Step::Product(a, b) => match with_constant(a, b) {
                Some((offset, factor)) => offset.times(factor).map(Shape::Odd),
                None => of_product(a, b),
            },
            Step::Quotient(a, b) => match offset(a).zip(self.exact(b)) {
                Some((offset, divisor)) => {
                    offset.over(divisor).map(Shape::Odd).or_else(|| of_product(a, b))
                }
                None => of_product(a, b),
            },
            Step::Power(a, b) => {
                let power = self.exact(b)?.as_rational().filter(|power| power.is_integer())?;
                parity(a).map(|_| Shape::of(power.numer().is_even()))
            }
            Step::Call(function, a) => of_odd(function, offset(a)?),
            Step::Choice(test, results) => {
                let are_odd = results.into_iter().all(|result| parity(result) == Some(Parity::Odd));
                (are_odd && parity(test)? == Parity::Even).then(|| Shape::of(false))
            }
            Step::Special(index, a) => {
                let (Special::BesselJ(order) | Special::BesselI(order)) = &self.specials[index]
                else {
                    return None;
                };
                let order = order.as_rational().filter(|order| order.is_integer())?;
                parity(a).map(|_| Shape::of(order.numer().is_even()))
            }
            Step::Constant(_) => None,
        }
    }
}

/// A function of an odd one plus `offset`.
fn of_odd(function: Unary, offset: &PiLinear) -> Option<Shape> {
    use Unary as F;
    let is_even = match function {
        // A quarter turn makes a sine of a cosine, and a tangent of a cotangent.
        F::Sin | F::Csc => offset.quarter_turns()? % 2 == 1,
        F::Cos | F::Sec => offset.quarter_turns()? % 2 == 0,
        F::Tan | F::Cot => offset.quarter_turns().map(|_| false)?,
        _ if *offset != PiLinear::default() => return None,
        F::Abs | F::Cosh | F::Sech => true,
        F::Sinh | F::Tanh | F::Coth | F::Csch | F::Asin | F::Atan | F::Asinh | F::Atanh => false,
        F::Erf | F::Sign | F::Cbrt => false,
        _ => return None,
    };
    Some(Shape::of(is_even))
}
