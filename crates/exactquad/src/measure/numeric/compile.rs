//! Turns an expression into a tape, noting which parts can make the weight misbehave.

use std::collections::HashMap;

use exactquad_moments::{Exact, Expr, Function, Limits};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Trouble;
use super::ladder::Ladder;
use super::tape::{Closure, Condition, Role, Step, Tape};
use super::value::Primitive;

/// From this exponent on, a power is as steep as an exponential.
const STEEP_POWER: u64 = 64;

impl Tape {
    pub(super) fn from_expr(weight: &Expr, limits: &Limits) -> Result<Tape, Trouble> {
        let mut compiler = Compiler::new(limits);
        let result = compiler.expr(weight)?;
        Ok(compiler.finish(result))
    }

    pub(super) fn from_closure(closure: Closure) -> Tape {
        let limits = Limits::default();
        let mut compiler = Compiler::new(&limits);
        let result = compiler.push(Step::Closure);
        Tape { closure: Some(closure), ..compiler.finish(result) }
    }
}

struct Compiler<'a> {
    limits: &'a Limits,
    tape: Tape,
    positions: HashMap<Step, usize>,
    constants: HashMap<Expr, usize>,
}

impl<'a> Compiler<'a> {
    fn new(limits: &'a Limits) -> Self {
        let tape = Tape {
            steps: Vec::new(),
            needed: Vec::new(),
            oscillates: Vec::new(),
            result: 0,
            watched: Vec::new(),
            conditions: Vec::new(),
            constants: Vec::new(),
            constant_values: Ladder::new(),
            closure: None,
        };
        Self { limits, tape, positions: HashMap::new(), constants: HashMap::new() }
    }

    fn finish(mut self, result: usize) -> Tape {
        self.watch(result, Role::Peak);
        let mut needed = vec![false; self.tape.steps.len()];
        needed[result] = true;
        for position in (0..=result).rev() {
            if needed[position] {
                operands(self.tape.steps[position]).for_each(|operand| needed[operand] = true);
            }
        }
        self.tape.watched.sort_by_key(|&(step, role)| (step, role as u8));
        self.tape.watched.dedup();
        Tape { needed, result, ..self.tape }
    }

    fn push(&mut self, step: Step) -> usize {
        let tape = &mut self.tape;
        *self.positions.entry(step).or_insert_with(|| {
            let is_wave = matches!(step, Step::Apply(Primitive::Sin | Primitive::Cos, _));
            tape.oscillates.push(is_wave || operands(step).any(|operand| tape.oscillates[operand]));
            tape.steps.push(step);
            tape.steps.len() - 1
        })
    }

    fn constant(&mut self, value: &Expr) -> usize {
        let list = &mut self.tape.constants;
        let index = *self.constants.entry(value.clone()).or_insert_with(|| {
            list.push(value.clone());
            list.len() - 1
        });
        self.push(Step::Constant(index))
    }

    fn integer(&mut self, value: i64) -> usize {
        self.constant(&Expr::Number(BigRational::from_integer(value.into())))
    }

    fn apply(&mut self, function: Primitive, argument: usize) -> usize {
        self.push(Step::Apply(function, argument))
    }

    fn is_constant(&self, step: usize) -> bool {
        matches!(self.tape.steps[step], Step::Constant(_))
    }

    fn watch(&mut self, step: usize, role: Role) {
        if !self.is_constant(step) {
            self.tape.watched.push((step, role));
        }
    }

    /// Watches the factors of `step`, whose zeros are simpler than its own and as many.
    fn guard(&mut self, step: usize) {
        use Primitive::{Abs, Cosh, Exp, Neg, Power, Sqrt};
        match self.tape.steps[step] {
            Step::Product(a, b) => [a, b].into_iter().for_each(|factor| self.guard(factor)),
            Step::Quotient(a, _) | Step::Power(a, _) => self.guard(a),
            Step::Apply(Neg | Abs | Sqrt | Power(_), a) => self.guard(a),
            Step::Apply(Exp | Cosh, _) => {}
            _ => self.watch(step, Role::Guard),
        }
    }

    fn require(&mut self, step: usize, breach: &'static str) {
        self.guard(step);
        self.tape.conditions.push(Condition { step, breach });
    }

    fn difference(&mut self, a: usize, b: usize) -> usize {
        let negated = self.apply(Primitive::Neg, b);
        self.push(Step::Sum(a, negated))
    }

    /// A product or a quotient.
    fn combine(&mut self, step: Step) -> usize {
        let position = self.push(step);
        if operands(step).all(|operand| !self.is_constant(operand)) {
            self.watch(position, Role::Peak);
        }
        position
    }

    fn quotient(&mut self, a: usize, b: usize) -> usize {
        self.guard(b);
        self.combine(Step::Quotient(a, b))
    }

    fn expr(&mut self, expr: &Expr) -> Result<usize, Trouble> {
        if expr.is_constant() {
            return match super::constant(expr, 256).is_finite() {
                true => Ok(self.constant(expr)),
                false => Err(Trouble::NotReal(expr.to_text('x'))),
            };
        }
        let mut both = |a, b| Ok((self.expr(a)?, self.expr(b)?));
        Ok(match expr {
            Expr::Add(a, b) => both(a, b).map(|(a, b)| self.push(Step::Sum(a, b)))?,
            Expr::Sub(a, b) => both(a, b).map(|(a, b)| self.difference(a, b))?,
            Expr::Mul(a, b) => both(a, b).map(|(a, b)| self.combine(Step::Product(a, b)))?,
            Expr::Div(a, b) => both(a, b).map(|(a, b)| self.quotient(a, b))?,
            Expr::Neg(a) => self.expr(a).map(|a| self.apply(Primitive::Neg, a))?,
            Expr::Pow(base, exponent) if **base == Expr::E => self.call(Function::Exp, exponent)?,
            Expr::Pow(base, exponent) => self.power(base, exponent)?,
            Expr::Call(function, argument) => self.call(*function, argument)?,
            Expr::Variable => self.push(Step::Variable),
            Expr::Call2(function, ..) => return Err(Trouble::ConstantsOnly(function.name())),
            _ => return Err(Trouble::ConstantsOnly("where")),
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<usize, Trouble> {
        let base = self.expr(base)?;
        let value = Exact::from_expr(exponent, self.limits).ok().and_then(|e| e.as_rational());
        let halves = value.as_ref().map(|value| value + value).filter(BigRational::is_integer);
        let halves = halves.and_then(|halves| halves.to_i64());
        let size = value.and_then(|value| value.to_f64()).map(f64::abs);
        let exponent = self.expr(exponent)?;
        if size.is_none_or(|size| size >= STEEP_POWER as f64) {
            let size = self.apply(Primitive::Abs, base);
            let logarithm = self.apply(Primitive::Ln, size);
            let product = self.push(Step::Product(exponent, logarithm));
            self.watch(product, Role::Exponent);
        }
        if halves.is_none_or(|halves| halves % 2 != 0) {
            self.require(base, "raises a negative number to a power that is not whole");
        } else if halves < Some(0) {
            self.guard(base);
        }
        Ok(match halves {
            Some(halves) if halves % 2 == 0 => self.apply(Primitive::Power(halves / 2), base),
            Some(halves) => {
                let root = self.apply(Primitive::Sqrt, base);
                self.apply(Primitive::Power(halves), root)
            }
            None => self.push(Step::Power(base, exponent)),
        })
    }

    fn call(&mut self, function: Function, argument: &Expr) -> Result<usize, Trouble> {
        use {Function as F, Primitive as P};
        let (x, one) = (self.expr(argument)?, self.integer(1));
        self.watch_argument(function, x, one);
        let (above, below) = match function {
            F::Abs => (Some(P::Abs), None),
            F::Sqrt => (Some(P::Sqrt), None),
            F::Exp => (Some(P::Exp), None),
            F::Ln => (Some(P::Ln), None),
            F::Sin => (Some(P::Sin), None),
            F::Cos => (Some(P::Cos), None),
            F::Tan => (Some(P::Sin), Some(P::Cos)),
            F::Cot => (Some(P::Cos), Some(P::Sin)),
            F::Sec => (None, Some(P::Cos)),
            F::Csc => (None, Some(P::Sin)),
            F::Sinh => (Some(P::Sinh), None),
            F::Cosh => (Some(P::Cosh), None),
            F::Tanh => (Some(P::Tanh), None),
            F::Coth => (None, Some(P::Tanh)),
            F::Sech => (None, Some(P::Cosh)),
            F::Csch => (None, Some(P::Sinh)),
            F::Asin => (Some(P::Asin), None),
            F::Acos => (Some(P::Acos), None),
            F::Atan => (Some(P::Atan), None),
            F::Asinh => (Some(P::Asinh), None),
            F::Acosh => (Some(P::Acosh), None),
            F::Atanh => (Some(P::Atanh), None),
            F::Gamma => (Some(P::Gamma), None),
            F::LnGamma => (Some(P::LnGamma), None),
            F::Erf => (Some(P::Erf), None),
            F::Erfc => (Some(P::Erfc), None),
            _ => return Err(Trouble::ConstantsOnly(function.name())),
        };
        let above = above.map_or(one, |function| self.apply(function, x));
        let below = below.map(|function| self.apply(function, x));
        Ok(below.map_or(above, |below| self.quotient(above, below)))
    }

    fn watch_argument(&mut self, function: Function, x: usize, one: usize) {
        use Function as F;
        match function {
            F::Sin | F::Cos | F::Tan | F::Cot | F::Sec | F::Csc => {}
            F::Abs => self.guard(x),
            F::Sqrt => self.require(x, "takes the square root of a negative number"),
            F::Ln | F::LnGamma => self.require(x, "takes the logarithm of a negative number"),
            F::Asin | F::Acos | F::Atanh => {
                for margin in [self.difference(one, x), self.push(Step::Sum(one, x))] {
                    self.require(margin, "takes asin, acos or atanh of a number outside [-1, 1]");
                }
            }
            F::Acosh => {
                let margin = self.difference(x, one);
                self.require(margin, "takes acosh of a number below 1");
            }
            F::Gamma => {
                // The poles are at 0 and at the other zeros of sin(pi min(x, 0)).
                self.guard(x);
                let size = self.apply(Primitive::Abs, x);
                let (twice_least, two) = (self.difference(x, size), self.integer(2));
                let (least, pi) =
                    (self.push(Step::Quotient(twice_least, two)), self.constant(&Expr::Pi));
                let phase = self.push(Step::Product(pi, least));
                let wave = self.apply(Primitive::Sin, phase);
                self.guard(wave);
            }
            _ => self.watch(x, Role::Exponent),
        }
    }
}

fn operands(step: Step) -> impl Iterator<Item = usize> {
    let pair = match step {
        Step::Variable | Step::Constant(_) | Step::Closure => [None, None],
        Step::Apply(_, a) => [Some(a), None],
        Step::Sum(a, b) | Step::Product(a, b) | Step::Quotient(a, b) | Step::Power(a, b) => {
            [Some(a), Some(b)]
        }
    };
    pair.into_iter().flatten()
}
