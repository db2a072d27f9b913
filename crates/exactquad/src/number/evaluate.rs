//! Encloses expressions and exact constants in balls.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::convert::Infallible;

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Exact, Expr, Function, Signs};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rayon::prelude::*;
use rug::integer::Order;
use rug::{Integer, Rational};

use crate::base::precision::{self, PRECISION_CEILING, Shortfall};

/// Cancellation in a constant is pursued to about this many bits beyond the size of its
/// coefficients.
const MOST_CANCELLATION: u64 = 1 << 12;
/// Covers the roundings in a sum of products of constants.
const GUARD_BITS: u32 = 32;
/// A few more limbs cost little, and spare a constant that cancels several passes.
const SECOND_GUARD_BITS: u32 = 256;
/// Waking threads costs more than this many constants do.
const FEW_CONSTANTS: usize = 8;

pub(crate) fn to_integer(value: &BigInt) -> Integer {
    let size = Integer::from_digits(&value.magnitude().to_u64_digits(), Order::Lsf);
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
    match expr {
        Expr::Number(value) => enclose_rational(value, bits),
        Expr::Variable => x.map_or_else(|| Ball::whole_line(bits), |x| x.rounded_to(bits)),
        Expr::Pi => Ball::pi(bits),
        Expr::E => Ball::one(bits).exp(),
        Expr::Neg(a) => -at(a),
        Expr::Add(a, b) => at(a) + &at(b),
        Expr::Sub(a, b) => at(a) - &at(b),
        Expr::Mul(a, b) => at(a) * &at(b),
        Expr::Div(a, b) => at(a) / &at(b),
        Expr::Pow(base, exponent) if matches!(**base, Expr::E) => at(exponent).exp(),
        Expr::Pow(base, exponent) => power(&at(base), &at(exponent)),
        Expr::Call(Function::Gamma, argument) => match written_fraction(argument) {
            Some(rational) => Ball::gamma_of_rational(bits, &rational),
            None => at(argument).gamma(),
        },
        Expr::Call(function, argument) => apply(*function, &at(argument)),
        _ => Ball::whole_line(bits),
    }
}

fn written_fraction(expr: &Expr) -> Option<Rational> {
    match expr {
        Expr::Number(value) => Some(to_rational(value)),
        Expr::Div(a, b) => Some(written_fraction(a)? / written_fraction(b).filter(|b| *b != 0)?),
        _ => None,
    }
}

/// Whether a constant takes seconds at 10,000 bits and minutes at 50,000, where the others take
/// milliseconds.
pub(crate) fn is_slow(value: &Exact) -> bool {
    fn has_slow_call(expr: &Expr) -> bool {
        match expr {
            Expr::Call(Function::Gamma, argument) => written_fraction(argument).is_none(),
            Expr::Call(Function::LnGamma | Function::DirichletBeta, _) => true,
            Expr::Neg(a) | Expr::Call(_, a) => has_slow_call(a),
            Expr::Add(a, b)
            | Expr::Sub(a, b)
            | Expr::Mul(a, b)
            | Expr::Div(a, b)
            | Expr::Pow(a, b) => has_slow_call(a) || has_slow_call(b),
            _ => false,
        }
    }
    value.terms().flat_map(|(_, product)| product.factors()).any(|(c, _)| has_slow_call(c))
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

pub(crate) fn apply(function: Function, x: &Ball) -> Ball {
    let bits = x.precision();
    let at_integer = |series: fn(u32, u32) -> Ball| match small_integer(x) {
        Some(s @ 2..) => series(bits, s as u32),
        _ => Ball::whole_line(bits),
    };
    match function {
        Function::Exp => x.exp(),
        Function::Ln => x.ln(),
        Function::Sqrt => x.sqrt(),
        Function::Abs => x.abs(),
        Function::Sin => x.sin(),
        Function::Cos => x.cos(),
        Function::Tan => x.sin() / &x.cos(),
        Function::Cot => x.cos() / &x.sin(),
        Function::Sec => x.cos().recip(),
        Function::Csc => x.sin().recip(),
        Function::Sinh => x.sinh(),
        Function::Cosh => x.cosh(),
        Function::Tanh => x.tanh(),
        Function::Coth => x.tanh().recip(),
        Function::Sech => x.cosh().recip(),
        Function::Csch => x.sinh().recip(),
        Function::Asin => x.asin(),
        Function::Acos => x.acos(),
        Function::Atan => x.atan(),
        Function::Asinh => x.asinh(),
        Function::Acosh => x.acosh(),
        Function::Atanh => x.atanh(),
        Function::Gamma => x.gamma(),
        Function::LnGamma => x.ln_gamma(),
        Function::Erf => x.erf(),
        Function::Erfc => x.erfc(),
        Function::Zeta => at_integer(Ball::zeta),
        Function::DirichletBeta => at_integer(Ball::dirichlet_beta),
        _ => Ball::whole_line(bits),
    }
}

/// One pass at a fixed precision, in which each symbolic constant is evaluated once.
fn enclose_at(values: &[&Exact], bits: u32) -> Vec<Ball> {
    let factors = values.iter().flat_map(|value| value.terms()).flat_map(|(_, p)| p.factors());
    let mut constants: HashMap<&Expr, Ball> = factors.map(|(c, _)| (c, Ball::zero(2))).collect();
    let evaluate = |(constant, ball): (&&Expr, &mut Ball)| *ball = expression(constant, None, bits);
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
            ball.accuracy() < i64::from(bits)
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
