//! What a tape claims of its parts, against the typed formula in plain balls at many more bits.

use exactquad_eigen::integrate::Integrand;
use exactquad_eigen::integrate::form::{Context, Fault, Form, Region};
use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::{Exact, Expr, Limits};
use fastrand::Rng;
use rug::Rational;

use super::parity::Parity;
use super::tape::{Step, Tape};
use crate::number::evaluate;

const FINE: u32 = 200;

fn compiled(text: &str) -> (Expr, Tape) {
    let expr = Expr::parse(text, Some('x'), &Limits::default()).unwrap();
    let tape = Tape::new(&expr, Some(&Limits::default())).unwrap();
    (expr, tape)
}

fn on_a_real_cell(tape: &Tape, [lower, upper]: [f64; 2], bits: u32) -> Result<Ball, Fault> {
    let cx = Context { region: Region::Apart, order: 0, bits, is_analytic: false };
    let x = Form::within(Ball::with_val(bits, lower).union(&Ball::with_val(bits, upper)))?;
    let form = tape.form(tape.result, &x, &[], &cx).map_err(|obstacle| obstacle.fault)?;
    Ok(form.range(&cx).re)
}

/// Each part depends on `x`, so that none is an undefined constant.
fn random(rng: &mut Rng, depth: u32) -> String {
    const FUNCTIONS: &str = "exp ln sqrt abs sin cos tan cot sec csc sinh cosh tanh coth sech csch \
        asin acos atan asinh acosh atanh sign heaviside cbrt expm1 log1p erf erfc sin cos";
    const SHAPES: &str = "A+B A-B A*B A/B A^B A*x x/A 1+A 1-A 1/2+A A-1 A*2 -A A^2 A^3 A^-1 A^(1/3) \
        min(A,B) max(A,B) where(A<0,B,x) where(A>=B,-x,x) F(A) F(A) F(A) F(A) F(A) F(A) F(A) F(A+pi/2)";
    let mut pick = |list: &'static str| rng.choice(Vec::from_iter(list.split(' '))).unwrap();
    let (shape, function) = (pick(SHAPES), pick(FUNCTIONS));
    if depth == 0 {
        return if rng.bool() { "x".to_owned() } else { format!("{function}(x)") };
    }
    let [a, b] = [(); 2].map(|()| format!("({})", random(rng, depth - 1)));
    shape.replace('F', function).replace('A', &a).replace('B', &b)
}

#[test]
fn forms_signs_and_parities_hold_with_almost_no_bits() {
    let mut rng = Rng::with_seed(1);
    let (mut bounded, mut undefined, mut mirrored) = (0, 0, 0);
    for _ in 0..2000 {
        let depth = rng.u32(1..3);
        let text = random(&mut rng, depth);
        let (expr, tape) = compiled(&text);
        let (lower, width) = (rng.f64() * 8.0 - 4.0, rng.f64() * rng.f64() * 4.0);
        let x = Ball::with_val(FINE, lower + width * rng.f64());
        let value = evaluate::expression(&expr, Some(&x), FINE);
        let case = format!("{text} at {x:?}");
        assert!(tape.value(tape.result, &x.rounded_to(8)).overlaps(&value), "{case}");
        match on_a_real_cell(&tape, [lower, lower + width], rng.u32(8..32)) {
            Ok(range) => {
                assert!(range.overlaps(&value), "{case}: {range:?}");
                bounded += usize::from(range.is_finite() && value.is_finite());
            }
            Err(Fault::Undefined(breach)) => {
                assert!(!value.is_finite(), "{case} {breach}");
                undefined += 1;
            }
            Err(Fault::Unknown) => {}
        }
        let whole = &tape.parts[tape.result];
        assert!(!(whole.is_never_negative && value.is_negative()), "{case}");
        assert!(!(whole.is_within_one && value.abs_lower() > Magnitude::ONE), "{case}");
        if let Some(parity) = tape.parity(&Rational::new().into()) {
            let other = evaluate::expression(&expr, Some(&-&x), FINE);
            let other = if parity == Parity::Even { other } else { -other };
            assert!(other.overlaps(&value), "{case}: {other:?}");
            mirrored += 1;
        }
    }
    assert!(bounded > 800 && undefined > 100 && mirrored > 200, "{bounded} {undefined} {mirrored}");
}

#[test]
fn a_formula_that_is_defined_on_part_of_a_cell_has_no_verdict() {
    for text in [
        "sqrt(x)",
        "sqrt(x^3)",
        "sqrt(1/2+sin(x))",
        "asin(x)",
        "asin(abs(sin(x))^(x-5))",
        "asin(x*sin(x))",
        "1/(x+1)",
        "where(x<0,1,ln(x-5))",
    ] {
        let found = on_a_real_cell(&compiled(text).1, [-2.0, 2.0], 64);
        assert_eq!(found.err(), Some(Fault::Unknown), "{text}");
    }
    assert!(!compiled("sin(x)^-2").1.parts.last().unwrap().is_within_one);
}

#[test]
fn only_a_part_that_tends_to_zero_is_taken_to_vanish() {
    for (text, end, vanishes) in [
        ("x^2-2", "sqrt(2)", true),
        ("2^x-2^sqrt(2)", "sqrt(2)", true),
        ("x^(1+x)+sin(x)", "0", true),
        ("x^2-2+2^-300", "sqrt(2)", false),
        ("x^2-2*cos(2^-160)", "sqrt(2)", false),
        ("x+sign(x)", "0", false),
        ("2*heaviside(x)-1", "0", false),
        ("x+where(x>0,1,0)", "0", false),
        ("0^x-1", "0", false),
        ("(abs(x)-x)^x-1", "0", false),
    ] {
        let (tape, limits) = (compiled(text).1, Limits::default());
        let zeros = tape.zeros_at(&Exact::parse(end, &limits).unwrap(), &limits);
        // A sum and its opposite share a step.
        let sum = if let Step::Neg(sum) = tape.parts[tape.result].step { sum } else { tape.result };
        assert_eq!(zeros.contains(&sum), vanishes, "{text}");
    }
}

/// Each constant lies within 2^-300 of 1, so no trial ball tells it from 1.
#[test]
fn a_constant_is_a_fraction_only_by_an_identity() {
    let near = ["cos(2^-160)", "erf(15)", "tanh(110)", "zeta(310)", "min(1,exp(-2^-310))"];
    let as_exponent_and_order = |constant: &str| {
        let tape = compiled(&format!("besselj({constant},x^({constant}))")).1;
        let exponent = tape.constants[0].exact.as_ref().and_then(|exact| exact.as_rational());
        [exponent.cloned(), tape.specials[0].order().unwrap().as_rational().cloned()]
    };
    for constant in near {
        assert_eq!(as_exponent_and_order(constant), [None, None], "{constant}");
    }
    let value = Some((Rational::from(1) >> 310u32) + 1u8);
    assert_eq!(as_exponent_and_order("sqrt(2)^2/2+2^-310"), [value.clone(), value]);
}
