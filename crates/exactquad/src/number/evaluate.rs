//! Encloses expressions and exact constants in balls.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::convert::Infallible;

use exactquad_eigen::special::{Parameter, Special};
use exactquad_eigen::{Ball, ComplexBall, Magnitude};
use exactquad_moments::{Binary, Exact, Expr, Function, Limits, Node, Signs, Unary};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rayon::prelude::*;
use rug::integer::Order;
use rug::{Integer, Rational};

use super::series;
use crate::base::precision::{self, PRECISION_CEILING, Shortfall};

/// Cancellation in a constant is pursued to about this many bits beyond the size of its
/// coefficients.
const MOST_CANCELLATION: u64 = 1 << 12;
/// Covers the roundings in a sum of products of constants.
const GUARD_BITS: u32 = 32;
/// A few more limbs cost little, and spare a constant that cancels several passes.
const SECOND_GUARD_BITS: u32 = 256;
/// Beyond this the coefficients of erf's series are too many to store, and MPFR is quicker.
const MOST_SHARED_BITS: u32 = 1 << 14;
/// A rational from the simplifier must lie in a ball of this precision.
const CONFIRMING_BITS: u32 = 256;
/// Waking threads costs more than this many constants do.
const FEW_CONSTANTS: usize = 8;

pub(crate) fn to_integer(value: &BigInt) -> Integer {
    let size = match u64::try_from(value.magnitude()) {
        Ok(word) => word.into(),
        Err(_) => Integer::from_digits(&value.magnitude().to_u64_digits(), Order::Lsf),
    };
    if value.sign() == Sign::Minus { -size } else { size }
}

pub(crate) fn to_rational(value: &BigRational) -> Rational {
    Rational::from((to_integer(value.numer()), to_integer(value.denom())))
}

pub(crate) fn to_exact(value: &Rational) -> Exact {
    let convert = |integer: &Integer| {
        let sign = if integer.is_negative() { Sign::Minus } else { Sign::Plus };
        BigInt::from_slice(sign, &integer.to_digits(Order::Lsf))
    };
    BigRational::new_raw(convert(value.numer()), convert(value.denom())).into()
}

/// The constant as a rational, if it is one by its canonical form.
pub(crate) fn rational_value(value: &Exact) -> Option<Rational> {
    value.as_rational().map(|rational| to_rational(&rational))
}

fn enclose_rational(value: &BigRational, bits: u32) -> Ball {
    let numerator = Ball::with_val(bits, to_integer(value.numer()));
    if value.is_integer() {
        return numerator;
    }
    let denominator = to_integer(value.denom());
    numerator / &Ball::with_val(bits.min(denominator.significant_bits()), denominator)
}

/// Encloses `expr` at `x`, working at `bits`. Where it is not a real number, or has a variable and
/// `x` is `None`, the result is the whole line.
pub(crate) fn expression(expr: &Expr, x: Option<&Ball>, bits: u32) -> Ball {
    let at = |inner: &Expr| expression(inner, x, bits);
    match expr.node() {
        Node::Number(value) => enclose_rational(value, bits),
        Node::Variable => x.map_or_else(|| Ball::whole_line(bits), |x| x.rounded_to(bits)),
        Node::Pi => Ball::pi(bits),
        Node::E => Ball::one(bits).exp(),
        Node::I => Ball::whole_line(bits),
        Node::Neg(a) => -at(a),
        Node::Add(a, b) => at(a) + &at(b),
        Node::Sub(a, b) => at(a) - &at(b),
        Node::Mul(a, b) => at(a) * &at(b),
        Node::Div(a, b) => at(a) / &at(b),
        Node::Pow(Expr::E, exponent) => at(exponent).exp(),
        Node::Pow(base, exponent) => power(&at(base), &at(exponent)),
        Node::Call(Unary::Gamma, argument) => match written_fraction(argument) {
            Some(rational) => Ball::gamma_of_rational(bits, &rational),
            None => apply(Unary::Gamma, &at(argument)),
        },
        Node::Call(Unary::Digamma, one) if written_fraction(one).is_some_and(|x| x == 1) => {
            -Ball::with_val(bits, rug::float::Constant::Euler)
        }
        Node::Call(function, argument) => apply(function, &at(argument)),
        Node::Call2(function, a, b) => match with_order(function, a) {
            Some(special) => special.real(&at(b)),
            None if function == Binary::Min => -larger(-at(a), -at(b)),
            None => larger(at(a), at(b)),
        },
        Node::Where(choice) => {
            let difference = match [&choice.left, &choice.right].map(written_fraction) {
                [Some(left), Some(right)] => Ball::with_val(bits, left - right),
                _ => at(&choice.left) - &at(&choice.right),
            };
            match difference.sign() {
                Some(sign) => at(choice.branch(sign)),
                None if difference.is_finite() => at(&choice.then).union(&at(&choice.otherwise)),
                None => difference,
            }
        }
    }
}

fn larger(a: Ball, b: Ball) -> Ball {
    match (&a - &b).sign() {
        Some(Ordering::Less) => b,
        Some(_) => a,
        None => a.union(&b),
    }
}

/// `function` at a constant order; `None` for `min` and `max`, which have none. Keep the result
/// for many arguments: it remembers what depends on the order alone.
pub(crate) fn with_order(function: Binary, order: &Expr) -> Option<Special> {
    let special = match function {
        Binary::Min | Binary::Max => return None,
        Binary::BesselJ => Special::BesselJ,
        Binary::BesselY => Special::BesselY,
        Binary::BesselI => Special::BesselI,
        Binary::BesselK => Special::BesselK,
        Binary::ExpInt => Special::ExpInt,
        Binary::GammaInc => Special::GammaP,
        Binary::GammaIncC => Special::GammaQ,
    };
    // No ball shows that sqrt(2)^2 is whole, and whole orders have formulas of their own.
    let simplified = || rational_value(&Exact::from_expr(order, &Limits::default()).ok()?);
    let is_confirmed = |value: &Rational| {
        let ball = expression(order, None, CONFIRMING_BITS);
        ball.is_finite() && ball.contains_rational(value)
    };
    Some(special(match written_fraction(order).or_else(|| simplified().filter(is_confirmed)) {
        Some(rational) => Parameter::rational(rational),
        None => {
            let order = order.clone();
            Parameter::real(move |bits| expression(&order, None, bits))
        }
    }))
}

/// The value of an expression that has only numbers and the four operations.
pub(crate) fn written_fraction(expr: &Expr) -> Option<Rational> {
    let at = written_fraction;
    match expr {
        Expr::Number(value) => Some(to_rational(value)),
        Expr::Neg(a) => Some(-at(a)?),
        Expr::Add(a, b) => Some(at(a)? + at(b)?),
        Expr::Sub(a, b) => Some(at(a)? - at(b)?),
        Expr::Mul(a, b) => Some(at(a)? * at(b)?),
        Expr::Div(a, b) => Some(at(a)? / at(b).filter(|b| *b != 0)?),
        _ => None,
    }
}

/// Whether a constant takes seconds at 10,000 bits and minutes at 50,000, where the others take
/// milliseconds.
pub(crate) fn is_slow(value: &Exact) -> bool {
    fn has_slow_call(expr: &Expr) -> bool {
        match expr {
            Expr::Call(Function::Gamma, argument) => written_fraction(argument).is_none(),
            Expr::Call(Function::Zeta, s) => !written_fraction(s).is_some_and(|s| s.is_integer()),
            Expr::Call(Function::LnGamma | Function::Digamma | Function::DirichletBeta, _) => true,
            _ => expr.children().any(has_slow_call),
        }
    }
    value.terms().flat_map(|(_, product)| product.factors()).any(|(c, _)| has_slow_call(c))
}

/// Whether a constant has a factor beyond MPFR's range, which no precision mends.
pub(crate) fn overflows(value: &Exact) -> bool {
    let largest = Ball::with_val(64, rug::float::exp_max()) * &Ball::with_val(64, 2).ln();
    let mut factors = value.terms().flat_map(|(_, product)| product.factors());
    factors.any(|(constant, power)| {
        let logarithm = match constant.node() {
            Node::Call(Unary::Exp, x) | Node::Pow(Expr::E, x) => expression(x, None, 64),
            Node::Call(Unary::Gamma, x) => expression(x, None, 64).ln_gamma(),
            _ => return false,
        };
        (logarithm.mul_i64(power) - &largest).is_positive()
    })
}

fn small_integer(ball: &Ball) -> Option<i32> {
    let is_small = ball.is_exact() && ball.mid().is_integer() && *ball.mid().as_abs() < i32::MAX;
    ball.mid().to_i32_saturating().filter(|_| is_small)
}

pub(crate) fn power(base: &Ball, exponent: &Ball) -> Ball {
    if !base.is_finite() {
        return base.clone();
    }
    match small_integer(&exponent.mul_pow2(1)) {
        Some(halves) if halves % 2 == 0 => base.powi((halves / 2).into()),
        Some(halves) => base.sqrt().powi(halves.into()),
        None => base.pow(exponent),
    }
}

pub(crate) fn apply(function: Unary, x: &Ball) -> Ball {
    let bits = x.precision();
    let series =
        |at_integer: fn(u32, u32) -> Ball, run: fn(&Ball, usize) -> Vec<Ball>| match small_integer(
            x,
        ) {
            Some(s @ 2..) => at_integer(bits, s as u32),
            Some(_) => Ball::whole_line(bits),
            None => run(x, 1).swap_remove(0),
        };
    match function {
        Unary::Exp => x.exp(),
        Unary::Ln => x.ln(),
        Unary::Sqrt => x.sqrt(),
        Unary::Abs => x.abs(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        Unary::Tan => x.sin() / &x.cos(),
        Unary::Cot => x.cos() / &x.sin(),
        Unary::Sec => x.cos().recip(),
        Unary::Csc => x.sin().recip(),
        Unary::Sinh => x.sinh(),
        Unary::Cosh => x.cosh(),
        Unary::Tanh => x.tanh(),
        Unary::Coth => x.tanh().recip(),
        Unary::Sech => x.cosh().recip(),
        Unary::Csch => x.sinh().recip(),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Asinh => x.asinh(),
        Unary::Acosh => x.acosh(),
        Unary::Atanh => x.atanh(),
        Unary::Gamma => Special::Gamma.real(x),
        Unary::LnGamma => Special::LnGamma.real(x),
        Unary::Erf if bits > MOST_SHARED_BITS => x.erf(),
        Unary::Erfc if bits > MOST_SHARED_BITS => x.erfc(),
        Unary::Erf => Special::Erf.real(x),
        Unary::Erfc => Special::Erfc.real(x),
        Unary::Zeta => series(Ball::zeta, Ball::zeta_run),
        Unary::DirichletBeta => series(Ball::dirichlet_beta, Ball::dirichlet_beta_run),
        Unary::Sign => match x.sign() {
            Some(sign) => Ball::with_val(bits, sign as i32),
            None if x.is_finite() => Ball::zero(bits).widened(Magnitude::ONE),
            None => x.clone(),
        },
        Unary::Heaviside => (apply(Unary::Sign, x) + &Ball::one(bits)).mul_pow2(-1),
        Unary::Cbrt => x.cbrt(),
        Unary::Expm1 => x.expm1(),
        Unary::Log1p => x.log1p(),
        Unary::Erfcx => Special::Erfcx.real(x),
        Unary::Digamma => Special::Digamma.real(x),
        Unary::AiryAi => Special::AiryAi.real(x),
    }
}

/// One pass at a fixed precision, in which each symbolic constant is evaluated once.
fn enclose_at(values: &[&Exact], bits: u32) -> Vec<Ball> {
    let factors = values.iter().flat_map(|value| value.terms()).flat_map(|(_, p)| p.factors());
    let mut constants: HashMap<&Expr, Ball> = factors.map(|(c, _)| (c, Ball::zero(2))).collect();
    let runs = series::enclose_runs(constants.keys().copied(), bits);
    let evaluate = |(constant, ball): (&&Expr, &mut Ball)| {
        *ball = runs.get(constant).cloned().unwrap_or_else(|| expression(constant, None, bits));
    };
    if constants.len() > FEW_CONSTANTS {
        constants.par_iter_mut().for_each(evaluate);
    } else {
        constants.iter_mut().for_each(evaluate);
    }
    let sum = |value: &&Exact| {
        value.terms().fold(Ball::zero(bits), |sum, (coefficient, product)| {
            let term =
                product.factors().fold(enclose_rational(coefficient, bits), |term, factor| {
                    match factor {
                        (constant, 1) => term * &constants[constant],
                        (constant, power) => term * &constants[constant].powi(power),
                    }
                });
            sum + &term
        })
    };
    values.iter().map(sum).collect()
}

/// Encloses real constants to a relative accuracy of about `bits`, even where they cancel. One that
/// is zero without being so in form, cancels past the bound or is undefined comes back wider.
pub(crate) fn constants(values: &[Exact], bits: u32) -> Vec<Ball> {
    let mut results = vec![Ball::whole_line(bits); values.len()];
    let mut pending: Vec<usize> = (0..values.len()).collect();
    let coefficients = values.iter().flat_map(|value| value.terms()).map(|(c, _)| c);
    let size = coefficients.map(|c| c.numer().bits() + c.denom().bits()).max().unwrap_or(0);
    let most_extra = match values.iter().any(is_slow) {
        true => MOST_CANCELLATION + 4 * size,
        false => 2 * (MOST_CANCELLATION + 4 * size + u64::from(bits)),
    };
    let pass = |extra: u32| {
        let batch: Vec<&Exact> = pending.iter().map(|&index| &values[index]).collect();
        let mut balls = enclose_at(&batch, bits + extra).into_iter();
        let mut best = None;
        pending.retain(|&index| {
            let ball = balls.next().unwrap_or_else(|| Ball::whole_line(bits));
            results[index] = ball.rounded_to(bits);
            best = best.max(Some(ball.accuracy()).filter(|&found| found < i64::from(bits)));
            ball.accuracy() < i64::from(bits) && (ball.is_finite() || !overflows(&values[index]))
        });
        // With no bit right, more than the whole precision has cancelled: small steps are in vain.
        let least = if best > Some(0) { SECOND_GUARD_BITS } else { bits.max(SECOND_GUARD_BITS) };
        let next = (2 * extra).max(least);
        let goes_on = !pending.is_empty() && u64::from(next) <= most_extra;
        Ok::<_, Infallible>((
            (),
            if goes_on { Shortfall::Bits(next - extra) } else { Shortfall::None },
        ))
    };
    let Ok(()) = precision::refine(GUARD_BITS..=PRECISION_CEILING, pass);
    results
}

pub(crate) fn constant(value: &Exact, bits: u32) -> Ball {
    match value.as_rational() {
        Some(rational) => enclose_rational(&rational, bits),
        None => constants(std::slice::from_ref(value), bits).swap_remove(0),
    }
}

/// Like [`constants`], for constants that may contain `i`.
pub(crate) fn complex_constants(values: &[Exact], bits: u32) -> Vec<ComplexBall> {
    let part =
        |take: fn(&Exact) -> Exact| constants(&values.iter().map(take).collect::<Vec<_>>(), bits);
    let pairs = part(Exact::real_part).into_iter().zip(part(Exact::imaginary_part));
    pairs.map(|(re, im)| ComplexBall::new(re, im)).collect()
}

/// The sign of a real constant, if it can be proved.
pub(crate) fn sign(value: &Exact) -> Option<Ordering> {
    constant(value, 32).sign()
}

/// Lets the symbolic crate ask for signs.
pub(crate) struct BallSigns;

impl Signs for BallSigns {
    fn sign(&self, value: &Exact) -> Option<Ordering> {
        sign(value)
    }
}
