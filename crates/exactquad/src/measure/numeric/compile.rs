//! Turns an expression into a tape, noting where each part may fail to be analytic.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashMap;

use exactquad_eigen::Ball;
use exactquad_eigen::integrate::form::PiLinear;
use exactquad_eigen::special::Special;
use exactquad_moments::{Binary, Exact, Expr, Limits, Node, Unary};
use num_rational::BigRational;
use rug::Rational;

use super::tape::{Constant, Part, Step, Tape};
use crate::number::evaluate;
use crate::{Error, Result};

/// A constant that has no finite ball at this precision is kept as steps, whose forms may prove it
/// undefined, or hold it although it overflows.
const TRIAL_BITS: u32 = 256;
/// The sign of an order is sought at the precision up to which [`Special`] tells it from 0.
const ORDER_BITS: u32 = 1 << 13;

impl Tape {
    /// With `simplifier`, the limits on exact arithmetic, constants may be simplified where balls do
    /// not tell enough. Without, the expression is taken as typed.
    pub(super) fn new(weight: &Expr, simplifier: Option<&Limits>) -> Result<Tape> {
        let (tape, positions, constants, orders) = Default::default();
        let mut compiler = Compiler { simplifier, tape, positions, constants, orders };
        let result = compiler.expr(weight)?;
        Ok(Tape { result, ..compiler.tape })
    }
}

/// The value of a constant that has only numbers, pi and arithmetic, if it is `p + q pi`.
pub(super) fn pi_linear(expr: &Expr) -> Option<PiLinear> {
    match expr {
        Expr::Number(value) => Some(evaluate::to_rational(value).into()),
        Expr::Pi => Some(PiLinear::pi_times(1.into())),
        Expr::Neg(a) => Some(pi_linear(a)?.negated()),
        Expr::Add(a, b) => pi_linear(a)?.plus(&pi_linear(b)?),
        Expr::Sub(a, b) => pi_linear(a)?.plus(&pi_linear(b)?.negated()),
        Expr::Mul(a, b) => pi_linear(a)?.times(&pi_linear(b)?),
        Expr::Div(a, b) => pi_linear(a)?.over(&pi_linear(b)?),
        Expr::Pow(a, b) => pi_linear(a)?.pow(pi_linear(b)?.as_rational()?),
        Expr::Call(function, a) if function.unary() == Unary::Sqrt => {
            pi_linear(a)?.pow(&(1, 2).into())
        }
        _ => None,
    }
}

struct Compiler<'a> {
    simplifier: Option<&'a Limits>,
    tape: Tape,
    positions: HashMap<Step, usize>,
    constants: HashMap<Expr, usize>,
    orders: HashMap<(Binary, Expr), usize>,
}

impl Compiler<'_> {
    fn push(&mut self, step: Step) -> usize {
        if let Some(&position) = self.positions.get(&step) {
            return position;
        }
        let is_never_negative = self.is_never_negative(step);
        let is_within_one = self.is_within_one(step);
        let (source, guards, margins, crest, reflection) = Default::default();
        let position = self.tape.push(Part {
            step,
            source,
            guards,
            margins,
            crest,
            reflection,
            is_never_negative,
            is_within_one,
        });
        self.positions.insert(step, position);
        if let Step::Sum(a, b) = step {
            self.tape.parts[position].crest = self.crest(a, b).or_else(|| self.crest(b, a));
        }
        position
    }

    fn crest(&mut self, wave: usize, lift: usize) -> Option<[usize; 3]> {
        let unsigned = |part: usize| match self.tape.parts[part].step {
            Step::Neg(inner) => inner,
            _ => part,
        };
        self.tape
            .exact(unsigned(lift))?
            .as_rational()
            .filter(|lift| **lift == 1 || **lift == -1)?;
        let other = match self.tape.parts[unsigned(wave)].step {
            Step::Call(Unary::Sin, phase) => Step::Call(Unary::Cos, phase),
            Step::Call(Unary::Cos, phase) => Step::Call(Unary::Sin, phase),
            _ => return None,
        };
        Some([wave, lift, self.guard_only(other)])
    }

    fn is_never_negative(&self, step: Step) -> bool {
        use Unary::{Abs, Acos, Acosh, Cosh, Erfc, Exp, Heaviside, Sech, Sqrt};
        let of = |part: usize| self.tape.parts[part].is_never_negative;
        let is_even = |power: &Rational| power.is_integer() && power.numer().is_even();
        match step {
            Step::Constant(index) => self.tape.constants[index].ball(64).sign() >= Some(Equal),
            Step::Sum(a, b) | Step::Product(a, b) | Step::Quotient(a, b) => of(a) && of(b),
            Step::Power(a, b) => {
                of(a) || self.tape.exact(b).and_then(PiLinear::as_rational).is_some_and(is_even)
            }
            Step::Call(Abs | Acos | Acosh | Cosh | Erfc | Exp | Heaviside | Sech | Sqrt, _) => true,
            Step::Choice(_, results) => results.into_iter().all(of),
            _ => false,
        }
    }

    fn is_within_one(&self, step: Step) -> bool {
        let of = |part: usize| self.tape.parts[part].is_within_one;
        match step {
            Step::Call(Unary::Sin | Unary::Cos | Unary::Tanh | Unary::Erf | Unary::Sign, _) => true,
            Step::Neg(a) | Step::Call(Unary::Abs | Unary::Sqrt | Unary::Cbrt, a) => of(a),
            Step::Product(a, b) => of(a) && of(b),
            Step::Power(a, b) => of(a) && self.tape.parts[b].is_never_negative,
            _ => false,
        }
    }

    fn constant(&mut self, value: &Expr, exact: Option<PiLinear>) -> usize {
        let list = &mut self.tape.constants;
        let index = *self.constants.entry(value.clone()).or_insert_with(|| {
            list.push(Constant::new(value.clone(), exact));
            list.len() - 1
        });
        self.push(Step::Constant(index))
    }

    fn plus_whole(&mut self, part: usize, whole: i64) -> usize {
        let value = Expr::Number(BigRational::from_integer(whole.into()));
        let whole = self.constant(&value, pi_linear(&value));
        self.sum(part, whole)
    }

    fn negated(&mut self, part: usize) -> usize {
        match self.tape.parts[part].step {
            Step::Neg(inner) => inner,
            _ => self.push(Step::Neg(part)),
        }
    }

    fn sum(&mut self, a: usize, b: usize) -> usize {
        // No ball shows that 1 + cos(x) stays on one side of 0.
        let is_lifted = |wave: usize, lift: usize| {
            let lift = self.tape.exact(lift).and_then(PiLinear::as_rational);
            self.tape.parts[wave].is_within_one && lift.is_some_and(|lift| *lift >= 1)
        };
        let is_never_negative = is_lifted(a, b) || is_lifted(b, a);
        let sum = self.shared_sum(a, b);
        self.tape.parts[sum].is_never_negative |= is_never_negative;
        sum
    }

    /// `a + b` and `-a - b` share a step, so that what is proved of one holds for the other.
    fn shared_sum(&mut self, a: usize, b: usize) -> usize {
        let unsigned = |part: usize| match self.tape.parts[part].step {
            Step::Neg(inner) => (inner, true),
            _ => (part, false),
        };
        let (a, b) = if unsigned(a) <= unsigned(b) { (a, b) } else { (b, a) };
        if !unsigned(a).1 {
            return self.push(Step::Sum(a, b));
        }
        let step = Step::Sum(self.negated(a), self.negated(b));
        let opposite = self.push(step);
        self.negated(opposite)
    }

    fn difference(&mut self, a: &Expr, b: &Expr) -> Result<[usize; 3]> {
        let (a, b) = (self.expr(a)?, self.expr(b)?);
        let negated = self.negated(b);
        Ok([self.sum(a, negated), a, b])
    }

    /// A constant as one step, if it has a value.
    fn folded(&mut self, expr: &Expr) -> Result<Option<usize>> {
        if let Some(exact) = pi_linear(expr) {
            return Ok(Some(self.constant(expr, Some(exact))));
        }
        let ball = evaluate::expression(expr, None, TRIAL_BITS);
        // No ball shows that sqrt(2)^2 is whole, or that sqrt(sin(pi)) is defined.
        let halves = ball.mul_pow2(1);
        let is_doubtful = halves.overlaps(&Ball::exact(halves.mid().clone().round()));
        let limits = self.simplifier.filter(|_| is_doubtful);
        let simplify =
            |limits| Exact::parse_defined(&expr.to_text('x'), limits, &evaluate::BallSigns);
        let simplified = match limits.map(simplify) {
            // A part without a value must not cancel, as it would in z/z for a z that is zero.
            Some(Err(error @ exactquad_moments::Error::Undecided(_))) if !ball.is_finite() => {
                return Err(error.into());
            }
            outcome => outcome.and_then(Result::ok),
        };
        Ok(match simplified.as_ref().and_then(evaluate::rational_value) {
            Some(value) if ball.contains_rational(&value) => {
                Some(self.constant(expr, Some(value.into())))
            }
            _ => ball.is_finite().then(|| self.constant(expr, None)),
        })
    }

    fn expr(&mut self, expr: &Expr) -> Result<usize> {
        if expr.is_constant()
            && let Some(constant) = self.folded(expr)?
        {
            return Ok(constant);
        }
        let step = match expr.node() {
            Node::Variable => Step::Variable,
            Node::Number(_) | Node::Pi | Node::E | Node::I => {
                let constant = expr.to_text('x');
                return Err(Error::invalid(format!(
                    "the weight must be real, but {constant} is no real number"
                )));
            }
            Node::Neg(a) => return self.expr(a).map(|a| self.negated(a)),
            Node::Add(a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                return Ok(self.sum(a, b));
            }
            Node::Sub(a, b) => return Ok(self.difference(a, b)?[0]),
            Node::Mul(a, b) => Step::Product(self.expr(a)?, self.expr(b)?),
            Node::Div(a, b) => Step::Quotient(self.expr(a)?, self.expr(b)?),
            Node::Pow(Expr::E, exponent) => Step::Call(Unary::Exp, self.expr(exponent)?),
            Node::Pow(base, exponent) => Step::Power(self.expr(base)?, self.expr(exponent)?),
            Node::Call(function @ (Unary::Zeta | Unary::DirichletBeta), _) => {
                let name = function.name();
                return Err(Error::invalid(format!(
                    "{name} takes only a whole number, not the variable"
                )));
            }
            Node::Call(function, argument) => Step::Call(function, self.expr(argument)?),
            Node::Call2(function, a, b) => self.binary(function, a, b)?,
            Node::Where(choice) => {
                let [test, ..] = self.difference(&choice.left, &choice.right)?;
                let [below, level, above] = [Less, Equal, Greater].map(|sign| choice.branch(sign));
                let (low, high) = (self.expr(below)?, self.expr(above)?);
                Step::Choice(test, [low, if std::ptr::eq(level, below) { low } else { high }, high])
            }
        };
        let part = self.push(step);
        if self.tape.parts[part].source.is_none() {
            let mut guards = Vec::new();
            self.critical(part).into_iter().for_each(|whole| self.factors(whole, &mut guards));
            let own = &mut self.tape.parts[part];
            (own.source, own.guards) = (Some(expr.clone()), guards);
        }
        Ok(part)
    }

    fn binary(&mut self, function: Binary, a: &Expr, b: &Expr) -> Result<Step> {
        if !function.has_order() {
            let [test, a, b] = self.difference(a, b)?;
            return Ok(Step::Choice(
                test,
                if function == Binary::Min { [a, a, b] } else { [b, a, a] },
            ));
        }
        let specials = &mut self.tape.specials;
        let index = *self.orders.entry((function, a.clone())).or_insert_with(|| {
            specials.extend(evaluate::with_order(function, a));
            specials.len() - 1
        });
        if let special @ (Special::GammaP(order) | Special::GammaQ(order)) = &specials[index]
            && !special.has_usable_order()
            && order.ball(ORDER_BITS).sign().is_some_and(Ordering::is_le)
        {
            return Err(Error::invalid(format!(
                "{}(a,x) is defined for a > 0, and not for a = {}; for other a, the upper \
                 incomplete gamma function is x^a*expint(1-a,x)",
                function.name(),
                a.to_text('x')
            )));
        }
        if specials[index].is_past_bessel_limit() {
            return Err(Error::past_limit(format!(
                "past the limit on the order of a Bessel function, which is {}; simplify the input",
                Special::LARGEST_BESSEL_ORDER
            )));
        }
        Ok(Step::Special(index, self.expr(b)?))
    }

    /// Parts that vanish where this one is singular.
    fn critical(&mut self, part: usize) -> Vec<usize> {
        use Unary as F;
        match self.tape.parts[part].step {
            Step::Quotient(_, a) | Step::Power(a, _) | Step::Special(_, a) | Step::Choice(a, _) => {
                vec![a]
            }
            Step::Call(F::Tan | F::Sec, a) => vec![self.guard_only(Step::Call(F::Cos, a))],
            Step::Call(F::Cot | F::Csc, a) => vec![self.guard_only(Step::Call(F::Sin, a))],
            Step::Call(F::Asin | F::Acos | F::Atanh | F::Acosh | F::Log1p, a) => {
                let margins = [-1, 1].map(|whole| self.plus_whole(a, whole));
                self.tape.parts[part].margins = Some(margins);
                margins.into()
            }
            Step::Call(function @ (F::Gamma | F::Digamma), a) => {
                let reflection = self.unpaid(|this| this.reflection(function, a));
                self.tape.parts[part].reflection = Some(reflection);
                vec![a, reflection[0]]
            }
            Step::Call(_, a) => vec![a],
            Step::Variable
            | Step::Constant(_)
            | Step::Neg(_)
            | Step::Sum(..)
            | Step::Product(..) => Vec::new(),
        }
    }

    /// See [`Part::reflection`]. `gamma(a) = pi / (sin(pi a) gamma(1 - a))`, and
    /// `psi(a) = psi(1 - a) - pi cos(pi a) / sin(pi a)`.
    fn reflection(&mut self, function: Unary, a: usize) -> [usize; 2] {
        let (pi, opposite) = (self.constant(&Expr::Pi, pi_linear(&Expr::Pi)), self.negated(a));
        let (angle, mirrored) = (self.push(Step::Product(pi, a)), self.plus_whole(opposite, 1));
        let sine = self.push(Step::Call(Unary::Sin, angle));
        let pole = self.push(Step::Quotient(pi, sine));
        let regular = self.push(Step::Call(function, mirrored));
        if function == Unary::Gamma {
            return [sine, self.push(Step::Quotient(pole, regular))];
        }
        let cosine = self.push(Step::Call(Unary::Cos, angle));
        let pole = self.push(Step::Product(pole, cosine));
        let pole = self.negated(pole);
        [sine, self.sum(regular, pole)]
    }

    fn guard_only(&mut self, step: Step) -> usize {
        self.unpaid(|this| this.push(step))
    }

    /// Adds steps that the weight itself does not pay for.
    fn unpaid<T>(&mut self, add: impl FnOnce(&mut Self) -> T) -> T {
        let products = self.tape.products;
        let added = add(self);
        self.tape.products = products;
        added
    }

    /// Collects the factors of a part, whose zeros are its own, and simpler.
    fn factors(&self, part: usize, found: &mut Vec<usize>) {
        use Unary::{Abs, Cbrt, Sqrt};
        match self.tape.parts[part].step {
            Step::Product(a, b) => {
                [a, b].into_iter().for_each(|factor| self.factors(factor, found))
            }
            Step::Neg(a)
            | Step::Quotient(a, _)
            | Step::Power(a, _)
            | Step::Call(Abs | Cbrt | Sqrt, a) => {
                self.factors(a, found);
            }
            Step::Constant(_) | Step::Call(Unary::Exp | Unary::Cosh, _) => {}
            _ if found.contains(&part) => {}
            _ => found.push(self.tape.parts[part].crest.map_or(part, |[.., other]| other)),
        }
    }
}
