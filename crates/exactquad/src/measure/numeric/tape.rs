//! A formula as a list of steps, in which equal parts occur once and constants are remembered.

use exactquad_eigen::Ball;
use exactquad_eigen::integrate::form::{Context, Form, PiLinear, Scalar};
use exactquad_eigen::integrate::{Integrand, Obstacle};
use exactquad_eigen::special::Special;
use exactquad_moments::{Expr, Unary};

use super::forms::Walk;
use super::ladder::Ladder;
use crate::number::evaluate;

/// A function costs about as much as this many multiplications, …
const FUNCTION_PRODUCTS: u64 = 60;
/// … and a special one this many.
const SPECIAL_PRODUCTS: u64 = 600;
/// A constant that cancels is pursued to this many bits beyond those asked for.
const CONSTANT_GUARD_BITS: [u32; 3] = [32, 512, 8192];

/// One operation. Its operands are the positions of earlier steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Variable,
    /// An entry of [`Tape::constants`].
    Constant(usize),
    Neg(usize),
    Sum(usize, usize),
    Product(usize, usize),
    Quotient(usize, usize),
    Power(usize, usize),
    Call(Unary, usize),
    /// An entry of [`Tape::specials`], and its argument.
    Special(usize, usize),
    /// A test, and the results where it is negative, zero and positive. Only the one that is taken
    /// must be defined.
    Choice(usize, [usize; 3]),
}

impl Step {
    pub fn operands(self) -> Vec<usize> {
        match self {
            Self::Variable | Self::Constant(_) => Vec::new(),
            Self::Neg(a) | Self::Call(_, a) | Self::Special(_, a) => vec![a],
            Self::Sum(a, b) | Self::Product(a, b) | Self::Quotient(a, b) | Self::Power(a, b) => {
                vec![a, b]
            }
            Self::Choice(test, [a, b, c]) => vec![test, a, b, c],
        }
    }
}

pub(super) struct Part {
    pub step: Step,
    /// As it was typed. `None` for a part that is only a guard.
    pub source: Option<Expr>,
    /// See [`Integrand::guards`].
    pub guards: Vec<usize>,
    /// For a function that is singular at 1 or -1, its argument minus 1 and plus 1.
    pub margins: Option<[usize; 2]>,
    /// For `w + c`, where `w` is a sine or a cosine and `c` is 1 or -1: `w`, `c` and the other of the
    /// two waves. The sum's zeros are double, and that wave has simple ones there.
    pub crest: Option<[usize; 3]>,
    /// For gamma or psi of `a`: `sin(pi a)`, which vanishes at the poles, and the function by the
    /// reflection formula, which divides by that.
    pub reflection: Option<[usize; 2]>,
    pub is_never_negative: bool,
    /// Whether its absolute value never exceeds 1.
    pub is_within_one: bool,
}

pub(super) struct Constant {
    pub expr: Expr,
    pub exact: Option<PiLinear>,
    balls: Ladder<Ball>,
}

impl Constant {
    pub fn new(expr: Expr, exact: Option<PiLinear>) -> Self {
        Self { expr, exact, balls: Ladder::new() }
    }

    pub fn ball(&self, bits: u32) -> Ball {
        let enclose = |bits: u32| {
            if let Some(exact) = &self.exact {
                return exact.enclose(bits);
            }
            let mut ball = Ball::whole_line(bits);
            for guard in CONSTANT_GUARD_BITS {
                if ball.accuracy() < i64::from(bits) {
                    ball = evaluate::expression(&self.expr, None, bits + guard);
                }
            }
            ball
        };
        self.balls.at(bits, enclose).rounded_to(bits)
    }

    pub fn scalar(&self, bits: u32) -> Scalar {
        match &self.exact {
            Some(exact) => Scalar::exactly(exact.clone(), bits),
            None => Scalar::number(self.ball(bits)),
        }
    }
}

#[derive(Default)]
pub(super) struct Tape {
    pub parts: Vec<Part>,
    pub constants: Vec<Constant>,
    pub specials: Vec<Special>,
    /// The part that is the weight.
    pub result: usize,
    pub products: u64,
}

impl Tape {
    pub fn push(&mut self, part: Part) -> usize {
        self.products += match part.step {
            Step::Call(Unary::Gamma | Unary::LnGamma | Unary::Digamma | Unary::AiryAi, _)
            | Step::Special(..) => SPECIAL_PRODUCTS,
            Step::Call(..) | Step::Power(..) => FUNCTION_PRODUCTS,
            _ => 1,
        };
        self.parts.push(part);
        self.parts.len() - 1
    }

    /// The value of a part that is a constant, if it is known exactly.
    pub fn exact(&self, part: usize) -> Option<&PiLinear> {
        let Step::Constant(index) = self.parts[part].step else { return None };
        self.constants[index].exact.as_ref()
    }

    fn evaluated(&self, part: usize, x: &Ball, known: &mut [Option<Ball>]) -> Ball {
        if let Some(value) = &known[part] {
            return value.clone();
        }
        let mut at = |operand: usize| self.evaluated(operand, x, known);
        let value = match self.parts[part].step {
            Step::Variable => return x.clone(),
            Step::Constant(index) => return self.constants[index].ball(x.precision()),
            Step::Neg(a) => -at(a),
            Step::Sum(a, b) => at(a) + &at(b),
            Step::Product(a, b) => at(a) * &at(b),
            Step::Quotient(a, b) => at(a) / &at(b),
            Step::Power(a, b) => evaluate::power(&at(a), &at(b)),
            Step::Call(function, a) => evaluate::apply(function, &at(a)),
            Step::Special(index, a) => self.specials[index].real(&at(a)),
            Step::Choice(test, [below, level, above]) => match at(test) {
                test if !test.is_finite() => test,
                test => match test.sign() {
                    Some(sign) => at([below, level, above][(sign as i8 + 1) as usize]),
                    None => at(below).union(&at(above)),
                },
            },
        };
        known[part].insert(value).clone()
    }
}

impl Integrand for Tape {
    fn whole(&self) -> usize {
        self.result
    }

    fn value(&self, part: usize, x: &Ball) -> Ball {
        self.evaluated(part, x, &mut vec![None; part + 1])
    }

    fn form(&self, part: usize, x: &Form, zeros: &[usize], cx: &Context) -> Result<Form, Obstacle> {
        Walk::new(self, x, zeros, cx).form(part)
    }

    fn guards(&self, part: usize) -> Vec<usize> {
        self.parts[part].guards.clone()
    }

    fn products(&self) -> u64 {
        self.products
    }
}
