//! Shorthands, and an evaluator in `f64` that shares no code with the crate.

use std::cmp::Ordering;
use std::f64::consts::{E, FRAC_PI_2, PI};

use exactquad_moments::{Domain, Endpoint, Error, Exact, Expr, Function, Limits, Signs, Weight};
use num_traits::ToPrimitive;

/// `count` times the multiplier for long runs.
pub fn repeats(count: usize) -> usize {
    count * std::env::var("EXACTQUAD_TEST_SCALE").ok().and_then(|s| s.parse().ok()).unwrap_or(1)
}

pub fn exact(text: &str) -> Exact {
    Exact::parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// `A,B` or `circle`.
pub fn domain(text: &str) -> Domain {
    let end = |text| Endpoint::parse(text, &Limits::default()).unwrap();
    text.split_once(',').map_or(Domain::Circle, |(a, b)| Domain::Interval(end(a), end(b)))
}

/// An empty `on` stands for the default domain.
pub fn try_weight(text: &str, on: &str) -> Result<Weight, Error> {
    Weight::parse(text, (!on.is_empty()).then(|| domain(on)), &Limits::default(), &FloatSigns)
}

pub fn weight(text: &str, on: &str) -> Weight {
    try_weight(text, on).unwrap_or_else(|error| panic!("{text} on {on}: {error}"))
}

pub fn moments(text: &str, on: &str, count: usize) -> Vec<Exact> {
    let moments = weight(text, on).moments(count, &FloatSigns);
    let moments = moments.unwrap_or_else(|error| panic!("{text} on {on}: {error}"));
    moments.unwrap_or_else(|| panic!("{text} on {on} has no closed form"))
}

pub struct FloatSigns;

impl Signs for FloatSigns {
    fn sign(&self, value: &Exact) -> Option<Ordering> {
        let (sum, magnitude) = approximate(value);
        (sum.abs() > 1e-11 * magnitude).then(|| sum.total_cmp(&0.0))
    }
}

/// The value of a real constant, and the sum of the sizes of its terms.
pub fn approximate(value: &Exact) -> (f64, f64) {
    let terms = value.terms().map(|(coefficient, product)| {
        let factors = product.factors().map(|(base, power)| at(base, f64::NAN).powf(power as f64));
        coefficient.to_f64().unwrap() * factors.product::<f64>()
    });
    terms.fold((0.0, 0.0), |(sum, magnitude), term| (sum + term, magnitude + term.abs()))
}

pub fn at(expr: &Expr, x: f64) -> f64 {
    match expr {
        Expr::Number(value) => value.to_f64().unwrap(),
        Expr::Variable => x,
        Expr::Pi => PI,
        Expr::E => E,
        Expr::Neg(a) => -at(a, x),
        Expr::Add(a, b) => at(a, x) + at(b, x),
        Expr::Sub(a, b) => at(a, x) - at(b, x),
        Expr::Mul(a, b) => at(a, x) * at(b, x),
        Expr::Div(a, b) => at(a, x) / at(b, x),
        Expr::Pow(a, b) => at(a, x).powf(at(b, x)),
        Expr::Call(function, a) => apply(*function, at(a, x)),
        _ => f64::NAN,
    }
}

fn apply(function: Function, x: f64) -> f64 {
    use Function::*;
    let gaussian = |from, to| 2.0 / PI.sqrt() * integrate(|t| (-t * t).exp(), from, to);
    match function {
        Exp => x.exp(),
        Ln => x.ln(),
        Sqrt => x.sqrt(),
        Abs => x.abs(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Cot => x.tan().recip(),
        Sec => x.cos().recip(),
        Csc => x.sin().recip(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Coth => x.tanh().recip(),
        Sech => x.cosh().recip(),
        Csch => x.sinh().recip(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Gamma if x <= 0.0 => PI / ((PI * x).sin() * apply(Gamma, 1.0 - x)),
        Gamma => apply(LnGamma, x).exp(),
        LnGamma if x <= 0.0 => f64::NAN,
        LnGamma if x < 30.0 => apply(LnGamma, x + 1.0) - x.ln(),
        LnGamma => {
            let tail = 1.0 / (12.0 * x) - x.powi(-3) / 360.0 + x.powi(-5) / 1260.0;
            (x - 0.5) * x.ln() - x + (2.0 * PI).ln() / 2.0 + tail
        }
        Erf => gaussian(0.0, x.clamp(-7.0, 7.0)),
        Erfc => gaussian(x.max(-7.0), x.max(0.0) + 7.0),
        Zeta => alternating(|n| (n + 1.0).powf(-x)) / (1.0 - (1.0 - x).exp2()),
        DirichletBeta => alternating(|n| (2.0 * n + 1.0).powf(-x)),
        _ => f64::NAN,
    }
}

/// The sum of (-1)^n term(n), by averaging its partial sums over and over.
fn alternating(term: impl Fn(f64) -> f64) -> f64 {
    let mut sums = vec![0.0];
    for n in 0..60 {
        sums.push(sums[n] + term(n as f64) * if n % 2 == 0 { 1.0 } else { -1.0 });
    }
    while sums.len() > 1 {
        sums = sums.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    }
    sums[0]
}

/// Double-exponential quadrature. Samples that overflow or land on an end are left out.
pub fn integrate(f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const STEP: f64 = 1.0 / 64.0;
    let sample = |k: i32| {
        let t = f64::from(k) * STEP;
        let (u, slope) = ((PI * t.sinh()).exp(), PI * t.cosh());
        let half = (FRAC_PI_2 * t.sinh()).exp();
        let (x, weight) = match (from.is_finite(), to.is_finite()) {
            (true, true) => {
                let x = if u < 1.0 {
                    from + (to - from) * u / (1.0 + u)
                } else {
                    to - (to - from) / (1.0 + u)
                };
                (x, (to - from) * slope / (u + 2.0 + u.recip()))
            }
            (true, false) => (from + half, half * slope / 2.0),
            (false, true) => (to - half, half * slope / 2.0),
            (false, false) => (half - half.recip(), (half + half.recip()) * slope / 2.0),
        };
        f(x) * weight
    };
    (-340..=340).map(sample).filter(|term| term.is_finite()).sum::<f64>() * STEP
}
