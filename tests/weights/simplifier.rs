//! The simplifier against ball evaluation of what was typed, with its thresholds as they are and
//! shrunk so far that every fallback runs.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use exactquad::rug::Rational;
use exactquad::{Ball, Request};
use exactquad_moments::{Error, Exact, Expr, Function, Limits, Signs, Threshold};

use crate::support::{request, rounds};

const BITS: u32 = 512;

/// Sums of irrational constants, of either sign, which no form shows.
const SUMS: &[&str] = &[
    "(pi-1)",
    "(1-pi)",
    "(3-pi)",
    "(e+pi-1)",
    "(e-pi)",
    "(2-e)",
    "(ln(2)-1)",
    "(sqrt(2)-sqrt(3))",
    "(sqrt(2)+sqrt(3)-sqrt(5))",
    "(cos(2)+1/3)",
    "(1+pi)",
];

/// The whole line where any part has no value.
fn enclose(expr: &Expr) -> Ball {
    let parts: Vec<Ball> = expr.children().map(enclose).collect();
    if parts.iter().any(|part| !part.is_finite()) {
        return Ball::whole_line(BITS);
    }
    let whole = |x: &Ball| (x.is_exact() && x.mid().is_integer()).then(|| x.mid().to_f64() as i64);
    match (expr, &parts[..]) {
        (Expr::Number(value), _) => {
            Ball::with_val(BITS, value.to_string().parse::<Rational>().unwrap())
        }
        (Expr::Pi, _) => Ball::pi(BITS),
        (Expr::E, _) => Ball::one(BITS).exp(),
        (Expr::Neg(_), [a]) => -a,
        (Expr::Add(..), [a, b]) => a + b,
        (Expr::Sub(..), [a, b]) => a - b,
        (Expr::Mul(..), [a, b]) => a * b,
        (Expr::Div(..), [a, b]) => a / b,
        (Expr::Pow(..), [a, b]) => whole(b).map_or_else(|| a.pow(b), |n| a.powi(n)),
        (Expr::Call(function, _), [a]) => match function {
            Function::Exp => a.exp(),
            Function::Ln => a.ln(),
            Function::Sqrt => a.sqrt(),
            Function::Abs => a.abs(),
            Function::Sin => a.sin(),
            Function::Cos => a.cos(),
            Function::Tan => a.sin() / &a.cos(),
            Function::Tanh => a.tanh(),
            Function::Asin => a.asin(),
            Function::Acos => a.acos(),
            Function::Atan => a.atan(),
            Function::Asinh => a.asinh(),
            Function::Acosh => a.acosh(),
            Function::Atanh => a.atanh(),
            Function::Gamma => a.gamma(),
            Function::LnGamma => a.ln_gamma(),
            Function::Erf => a.erf(),
            Function::Erfc => a.erfc(),
            Function::Zeta => Ball::zeta(BITS, whole(a).unwrap() as u32),
            _ => panic!("{expr:?} is not drawn"),
        },
        _ => panic!("{expr:?} is not drawn"),
    }
}

struct DirectSigns;

impl Signs for DirectSigns {
    fn sign(&self, value: &Exact) -> Option<Ordering> {
        enclose(&value.to_expr()).sign()
    }
}

fn pick<'a>(rng: &mut fastrand::Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn random_constant(rng: &mut fastrand::Rng, depth: u32) -> String {
    const LEAVES: &[&str] =
        &["2", "(-3)", "77", "(3/4)", "(-23/3)", "pi", "e", "zeta(6)", "exp(9*ln(7))", "(pi+4)"];
    const CALLS: &[&str] = &[
        "exp", "ln", "sqrt", "sqrt", "abs", "sin", "cos", "tan", "tanh", "asin", "acos", "atan",
        "asinh", "acosh", "atanh", "gamma", "lngamma", "erf", "erfc", "1/", "1/",
    ];
    const POWERS: &[&str] =
        &["0", "2", "3", "-1", "-2", "7", "-9", "12", "1/3", "-3/2", "15/2", "pi", "5-pi", "3-pi"];
    if depth == 0 {
        let choices = if rng.bool() { SUMS } else { LEAVES };
        return pick(rng, choices).into();
    }
    let first = random_constant(rng, depth - 1);
    match rng.usize(..10) {
        0..3 => format!("({}({first}))", pick(rng, CALLS)),
        3..6 => format!("({first}^({}))", pick(rng, POWERS)),
        k => {
            let depth = rng.u32(..depth);
            format!("({first}{}{})", ["+", "-", "*", "/"][k - 6], random_constant(rng, depth))
        }
    }
}

/// Whether no part is huge, tiny, or at the edge of a domain, so that balls tell if it is defined.
fn is_tame(expr: &Expr) -> bool {
    let moderate = |x: Ball| !x.may_be_zero() && x.abs_upper().log2().abs() < 60.0;
    expr.children().all(is_tame) && {
        let value = enclose(expr);
        let off_integers = moderate((&value * &Ball::pi(BITS)).sin());
        !value.is_finite() || value.is_exact() || off_integers && moderate(value)
    }
}

/// Returns whether the two values could be compared to many bits.
fn compare(text: &str) -> bool {
    let limits = Limits::default();
    let typed = Expr::parse(text, None, &limits).unwrap();
    let direct = enclose(&typed);
    match Exact::parse_defined(text, &limits, &DirectSigns) {
        Ok(form) => {
            assert!(direct.is_finite() || !is_tame(&typed), "{text} has no value, but gave {form}");
            let simplified = enclose(&form.to_expr());
            assert!(simplified.overlaps(&direct), "{text} is {direct:?}, but {form} is not");
            simplified.accuracy().min(direct.accuracy()) > 64
        }
        Err(Error::Undefined(why)) => {
            assert!(!direct.is_finite(), "{text} is {direct:?}, but {why}");
            false
        }
        Err(Error::Limit { .. } | Error::Undecided(_)) => false,
        Err(error) => panic!("{text}: {error}"),
    }
}

/// The thresholds that only the moments of a weight meet.
const OF_MOMENTS: [Threshold; 3] =
    [Threshold::ExpandedDegree, Threshold::PoleOrder, Threshold::CarriedTerms];

#[test]
fn constants_keep_their_value_through_every_fallback() {
    let mut rng = fastrand::Rng::with_seed(13);
    let (mut compared, mut passed) = (0, BTreeSet::new());
    for _ in 0..rounds(1000) {
        let depth = rng.u32(1..=3);
        let text = random_constant(&mut rng, depth);
        compare(&text);
        let (is_sharp, thresholds) = Threshold::shrunk(|| compare(&text));
        if is_sharp {
            compared += 1;
            passed.extend(thresholds);
        }
    }
    assert!(compared > rounds(500), "{compared}");
    let missed = Threshold::ALL.iter().filter(|threshold| !passed.contains(threshold));
    assert_eq!(missed.copied().collect::<Vec<_>>(), OF_MOMENTS);
}

/// At the usual thresholds, and through reciprocals and roots, whose powers are taken apart.
#[test]
fn large_powers_of_sums_keep_their_value() {
    let mut rng = fastrand::Rng::with_seed(14);
    let shapes =
        ["S^N", "(1/S)^(-N)", "(2/S)^(-N)/S", "(sqrt(S^2)*S)^N", "(-sqrt(abs(S)))^(N+N+1)"];
    for shape in shapes.iter().cycle().take(rounds(3) * shapes.len()) {
        let n = rng.i32(2000..3000).to_string();
        let text = shape.replace('S', pick(&mut rng, &SUMS[..7])).replace('N', &n);
        assert!(compare(&text), "{text}");
    }
}

/// A weight and its interval. C and D stand for positive sums, M for any sum, A for a power above
/// -1, and N for a whole number.
const WEIGHTS: &[&str] = &[
    "x^N*exp(-x/C) --on 0,inf",
    "x^A*exp(-x^2/C) --on 0,inf",
    "(1+C*x)^(-N) --on 0,1",
    "(-1-C*x)^(-N) --on 0,D",
    "(M*x)^N*(2+x) --on -1,0",
    "(x/M)^(-N) --on 1,2",
    "(C-x)^N*x^A --on 0,C",
    "x^A*(C+x)^(-N-7) --on 0,inf",
    "abs(x-M)^(N/2)/M^N --on -5,5",
    "x^A*ln(C*x)^2 --on 0,D",
    "exp(M*x)*cos(C*x) --on M,5",
    "exp(-C*(x-M)^2) --on 0,1",
    "1/((x^2+C)*(x+D)^2) --on 0,1",
    "x^N/(exp(x/C)-1) --on 0,inf",
    "x^A*ln(x)*exp(-x/C) --on 0,inf",
];

fn random_weight(template: &str, rng: &mut fastrand::Rng) -> String {
    const POSITIVE: &[&str] = &["(pi-1)", "(e+pi-5)", "(1-ln(2))", "(sqrt(3)-sqrt(2))", "(1+pi)"];
    const POWERS: &[&str] = &["(1/3)", "(-1/2)", "(23/4)", "(3-pi)", "(pi+2)"];
    [('C', POSITIVE), ('D', POSITIVE), ('M', SUMS), ('A', POWERS), ('N', &["2", "3", "7", "12"])]
        .into_iter()
        .fold(template.into(), |text, (name, choices)| text.replace(name, pick(rng, choices)))
}

#[test]
fn moments_keep_their_value_through_every_fallback() {
    let mut rng = fastrand::Rng::with_seed(15);
    let mut passed = BTreeSet::new();
    for template in WEIGHTS.iter().cycle().take(rounds(2) * WEIGHTS.len()) {
        let weight = random_weight(template, &mut rng) + " -n 5";
        let list = |request: Request| request.moments().expect(&weight).values().to_vec();
        // No closed form covers an arctangent, so this is integrated as it is typed.
        let integrated = list(request(&format!("0*atan(x)+{weight}")).digits(15));
        let check = || {
            let in_steps = list(request(&weight).digits(15));
            for ((closed, stepped), integrated) in
                list(request(&weight)).iter().zip(&in_steps).zip(&integrated)
            {
                assert!(closed.is_closed_form(), "{weight}");
                assert!(closed.enclosure().overlaps(integrated.enclosure()), "{weight}");
                assert_eq!(stepped.to_string(), integrated.to_string(), "{weight}");
            }
        };
        check();
        passed.extend(Threshold::shrunk(check).1);
    }
    let powers = [Threshold::ExpansionCost, Threshold::RisingBits, Threshold::SymbolicSteps];
    assert!(OF_MOMENTS.iter().chain(&powers).all(|t| passed.contains(t)), "{passed:?}");
}
