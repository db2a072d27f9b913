//! Forms against plain ball arithmetic at far higher precision, and integrals with almost no bits.

use fastrand::Rng;
use rug::{Float, Rational};

use super::breaks::isolate;
use super::cell::Cell;
use super::form::{Context, Fault, Form, Outcome, Region, Scalar};
use super::kernel::{Bound, Sample, Scale};
use super::panel::{Panel, Rules, bound_on_ellipse};
use super::{Failure, Integral, Integrand, Kernel, Obstacle, Task};
use crate::test_scale::rounds;
use crate::{Ball, ComplexBall, Magnitude};

type Function = (&'static str, fn(&Ball) -> Ball, fn(&Form, &Context) -> Outcome);
const FUNCTIONS: [Function; 16] = [
    ("exp", Ball::exp, Form::exp),
    ("ln", Ball::ln, Form::ln),
    ("sqrt", Ball::sqrt, Form::sqrt),
    ("recip", Ball::recip, Form::reciprocal),
    ("abs", Ball::abs, Form::abs),
    ("sin", Ball::sin, Form::sin),
    ("cos", Ball::cos, Form::cos),
    ("sinh", Ball::sinh, Form::sinh),
    ("cosh", Ball::cosh, Form::cosh),
    ("tanh", Ball::tanh, Form::tanh),
    ("atan", Ball::atan, Form::atan),
    ("asin", Ball::asin, Form::asin),
    ("acos", Ball::acos, Form::acos),
    ("asinh", Ball::asinh, Form::asinh),
    ("acosh", Ball::acosh, Form::acosh),
    ("atanh", Ball::atanh, Form::atanh),
];

#[derive(Clone, Debug)]
enum Formula {
    X,
    Number(i64, i64),
    Sum(Box<Formula>, Box<Formula>),
    Product(Box<Formula>, Box<Formula>),
    Power(Box<Formula>, Rational),
    Call(&'static str, Box<Formula>),
}

use Formula::{Number, X};

impl Formula {
    fn plus(self, other: Self) -> Self {
        Self::Sum(self.into(), other.into())
    }

    fn times(self, other: Self) -> Self {
        Self::Product(self.into(), other.into())
    }

    fn pow(self, numerator: i64, denominator: i64) -> Self {
        Self::Power(self.into(), (numerator, denominator).into())
    }

    fn then(self, name: &'static str) -> Self {
        Self::Call(name, self.into())
    }

    fn random(rng: &mut Rng, depth: u32) -> Self {
        let inner = |rng: &mut Rng| Self::random(rng, depth - 1);
        match if depth == 0 { rng.u8(..3) } else { rng.u8(2..12) } {
            0 => Number(rng.i64(-3..=3), rng.i64(1..=3)),
            1 | 2 => X,
            3 | 4 => inner(rng).plus(inner(rng)),
            5 => inner(rng).plus(inner(rng).times(Number(-1, 1))),
            6 | 7 => inner(rng).times(inner(rng)),
            8 => inner(rng).pow(rng.i64(-4..=4), rng.i64(1..=3)),
            _ => inner(rng).then(FUNCTIONS[rng.usize(..FUNCTIONS.len())].0),
        }
    }

    fn function(name: &str) -> Function {
        FUNCTIONS.into_iter().find(|function| function.0 == name).unwrap()
    }

    fn ball(&self, x: &Ball) -> Ball {
        match self {
            X => x.clone(),
            Number(p, q) => Ball::with_val(x.precision(), Rational::from((*p, *q))),
            Self::Sum(a, b) => a.ball(x) + &b.ball(x),
            Self::Product(a, b) => a.ball(x) * &b.ball(x),
            Self::Power(a, power) => match a.ball(x) {
                base if !base.is_finite() => base,
                base if power.is_integer() => base.powi(power.numer().to_i64().unwrap()),
                base => base.pow(&Ball::with_val(x.precision(), power)),
            },
            Self::Call(name, a) => Self::function(name).1(&a.ball(x)),
        }
    }

    fn outcome(&self, x: &Form, cx: &Context) -> Outcome {
        match self {
            X => Ok(x.clone()),
            Number(p, q) => Ok(Form::fraction(*p, *q, cx)),
            Self::Sum(a, b) => a.outcome(x, cx)?.plus(&b.outcome(x, cx)?, cx).checked(),
            Self::Product(a, b) => a.outcome(x, cx)?.times(&b.outcome(x, cx)?, cx).checked(),
            Self::Power(a, power) => a.outcome(x, cx)?.pow(power, cx),
            Self::Call(name, a) => Self::function(name).2(&a.outcome(x, cx)?, cx),
        }
    }

    fn integral(&self, ends: [Option<i64>; 2], count: usize, bits: u32) -> Integral<'_> {
        let point = |end| Scalar::fraction(end, 1, 64).into();
        Integral {
            integrand: self,
            kernel: Kernel::Powers(Rational::new()),
            count,
            points: ends.into_iter().flatten().map(point).collect(),
            is_unbounded: ends.map(|end| end.is_none()),
            bits,
            work_limit: 300_000_000,
        }
    }
}

impl Integrand for Formula {
    fn whole(&self) -> usize {
        0
    }

    fn value(&self, _: usize, x: &Ball) -> Ball {
        self.ball(x)
    }

    fn form(&self, part: usize, x: &Form, _: &[usize], cx: &Context) -> Result<Form, Obstacle> {
        self.outcome(x, cx).map_err(|fault| Obstacle { part, fault })
    }

    fn guards(&self, _: usize) -> Vec<usize> {
        Vec::new()
    }

    fn products(&self) -> u64 {
        200
    }
}

const FINE: u32 = 600;

/// A form that holds on a region is evaluated at one point of it. That tests each coefficient.
#[test]
fn forms_equal_their_functions_at_each_point_of_the_region() {
    let mut rng = Rng::with_seed(1);
    let (mut judged, mut undefined) = (0, 0);
    for _ in 0..rounds(3000) {
        let formula = Formula::random(&mut rng, 3);
        let (bits, start) = (rng.u32(12..64), 1.0 + rng.f64() * rng.f64() * 8.0);
        let t = Ball::with_val(FINE, start + rng.f64() * rng.f64() * 3.0);
        let is_analytic = rng.bool();
        let (origin, direction) = (rng.i64(-1..=1), if rng.bool() { 1 } else { -1 });
        let power = if origin == 0 && rng.bool() { -1 } else { 1 };
        let rectangle = |re: Ball| {
            let height = if is_analytic { re.radius().mul_pow2(-2) } else { Magnitude::ZERO };
            ComplexBall::new(re.rounded_to(bits), Ball::zero(bits).widened(height))
        };
        let start = Ball::with_val(64, start);
        let at = |t: &Ball| t.mul_i64(-power).exp().mul_i64(direction) + &Ball::with_val(2, origin);
        let region = match rng.u8(..4) {
            0 if !is_analytic => Region::Ray(start.clone()),
            1 => Region::Around(rectangle((-&start).exp().union(&Ball::zero(bits)))),
            2 => Region::Apart,
            _ => Region::Logarithmic(rectangle(start.union(&t))),
        };
        let is_apart = matches!(region, Region::Apart);
        let cx = Context {
            region,
            order: if is_apart { 0 } else { rng.usize(1..5) },
            bits,
            is_analytic,
        };
        let x = match is_apart {
            true => Form::within(rectangle(at(&start).union(&at(&t)))).unwrap(),
            false => Form::distance_to_the(power, &cx)
                .times_fraction(direction, 1, &cx)
                .plus_whole(origin, &cx),
        };
        let value = formula.ball(&at(&t));
        let case = format!("{formula:?} at {:?} in {cx:?}", at(&t).rounded_to(30));
        match formula.outcome(&x, &cx) {
            Ok(form) if value.is_finite() => {
                let region = Region::Logarithmic(t.clone().into());
                let there = form.range(&Context { region, bits: FINE, ..cx.clone() });
                assert!(there.re.overlaps(&value), "{case}: {there:?}, not {value:?}");
                assert!(form.range(&cx).re.overlaps(&value), "{case}: the range");
                let bound = form.bound(&cx).map_or(Magnitude::INFINITY, Magnitude::pow2);
                assert!(value.abs_lower() <= bound, "{case}: the bound");
                let signs = form.sign(&cx).zip(value.sign());
                assert!(signs.is_none_or(|(claimed, found)| claimed == found), "{case}: the sign");
                judged += usize::from(there.is_finite());
            }
            Err(Fault::Undefined(breach)) => {
                assert!(!value.is_finite(), "{case} {breach}, but is {value:?}");
                undefined += 1;
            }
            _ => {}
        }
    }
    assert!(judged > rounds(1000) && undefined > rounds(200), "{judged}, {undefined}");
}

/// With so few bits, the bounds on the rule's error and on what is neglected make up the radius.
#[test]
fn integrals_hold_their_values_with_almost_no_bits() {
    let minus_x = || X.times(Number(-1, 1));
    let exact = |p: i64, q: i64| Ball::with_val(200, Rational::from((p, q)));
    let factorial = |k: i64| exact((1..=k).product(), 1);
    type Moment<'a> = &'a dyn Fn(i64) -> Ball;
    let cases: [(Formula, [Option<i64>; 2], Moment); 7] = [
        (X.pow(40, 1), [Some(0), Some(1)], &|k| exact(1, k + 41)),
        (X.pow(-99, 100), [Some(0), Some(1)], &|k| exact(100, 100 * k + 1)),
        (X.then("ln").pow(2, 1), [Some(0), Some(1)], &|k| exact(2, (k + 1).pow(3))),
        (X.pow(-21, 4), [Some(1), None], &|k| exact(4, 17 - 4 * k)),
        (minus_x().then("exp"), [Some(0), None], &factorial),
        (X.then("abs").pow(-1, 2), [Some(-1), Some(4)], &|k| {
            exact(2 * ((1 << (2 * k + 1)) + (-1i64).pow(k as u32)), 2 * k + 1)
        }),
        (X.times(minus_x()).then("exp"), [None, None], &|k| match k % 2 {
            0 => exact(k + 1, 2).gamma(),
            _ => exact(0, 1),
        }),
    ];
    for (formula, ends, moment) in cases {
        for bits in [1, 2, 5, 11, 100] {
            let found = formula.integral(ends, 5, bits).enclose().unwrap();
            for (k, ball) in (0..).zip(&found) {
                let case = format!("moment {k} of {formula:?} at {bits} bits: {ball:?}");
                assert!(ball.contains(&moment(k)), "{case}");
                assert!(moment(k).is_zero() || ball.accuracy() >= i64::from(bits), "{case}");
            }
        }
    }
}

#[test]
fn random_integrals_agree_at_two_precisions() {
    let mut rng = Rng::with_seed(2);
    let mut judged = 0;
    for _ in 0..rounds(40) {
        let mut formula = Formula::random(&mut rng, 3);
        let ends = [[Some(0), Some(1)], [Some(1), Some(3)], [Some(0), None]][rng.usize(..3)];
        if ends[1].is_none() {
            formula = formula.times(X.times(Number(-1, 1)).then("exp"));
        }
        let Ok(rough) = formula.integral(ends, 3, rng.u32(1..8)).enclose() else { continue };
        let Ok(fine) = formula.integral(ends, 3, 60).enclose() else { continue };
        for (rough, fine) in rough.iter().zip(&fine) {
            assert!(rough.overlaps(fine), "{formula:?} on {ends:?}: {rough:?}, {fine:?}");
        }
        judged += 1;
    }
    assert!(judged >= rounds(15), "{judged}");
}

#[test]
fn waves_hold_the_fourier_coefficients() {
    // The integrals of x cos(k x) and x sin(k x) over [0, 1].
    for bits in [1, 4, 80] {
        let integral =
            Integral { kernel: Kernel::Waves, ..X.integral([Some(0), Some(1)], 60, bits) };
        for (k, pair) in (0..).zip(integral.enclose().unwrap().chunks(2)).skip(1) {
            let k = Ball::with_val(200, k);
            let cos = (k.cos() + &(k.sin() * &k) - &Ball::one(2)) / &k.square();
            let sin = (k.sin() - &(k.cos() * &k)) / &k.square();
            assert!(pair[0].contains(&cos) && pair[1].contains(&sin), "{k:?} at {bits} bits");
            assert!(pair[0].radius() < Magnitude::pow2(-i64::from(bits)));
        }
    }
}

#[test]
fn only_what_diverges_is_said_to() {
    let verdict = |formula: Formula, ends| match formula.integral(ends, 3, 20).rehearse() {
        Err(Failure::Diverges { order, at }) => Some((order, Float::to_f64(&at))),
        _ => None,
    };
    let (near, far) = ([Some(0), Some(1)], [Some(3), None]);
    assert_eq!(verdict(X.pow(-1, 1), near), Some((0, 0.0)));
    assert_eq!(verdict(X.pow(-999_999, 1_000_000), near), None);
    assert_eq!(verdict(X.pow(-3, 1), far), Some((2, f64::INFINITY)));
    let with_logarithm = |p, q| X.pow(-3, 1).times(X.then("ln").pow(p, q));
    assert_eq!(verdict(with_logarithm(-1, 1), far), Some((2, f64::INFINITY)));
    assert_eq!(verdict(with_logarithm(-101, 100), far), None);
    // It converges, though not absolutely.
    assert_eq!(verdict(X.pow(-3, 1).times(X.then("sin")), far), None);
}

/// The one cell of an integral between two points.
fn whole_cell(task: &Task) -> Cell {
    Cell::cover(task).unwrap().remove(0)
}

fn is_at_least(bound: i64, value: f64) -> bool {
    bound as f64 >= value.log2()
}

#[test]
fn the_bound_on_an_ellipse_reaches_its_four_vertices() {
    let (rising, wave) = (X.times(Number(9, 1)).then("exp"), X.times(Number(9, 1)).then("cos"));
    for gain in [2, 3, 6] {
        // On [0, 1], 8 h M is 4 M.
        let rho = f64::from(1 << gain).sqrt();
        let (right, top) = (0.5 + (rho + 1.0 / rho) / 4.0, (rho - 1.0 / rho) / 4.0);
        let powers = || Kernel::Powers(Rational::new());
        for (formula, kernel, largest) in [
            (&rising, powers(), [(9.0 * right).exp(), (9.0 * right).exp() * right.powi(20)]),
            (&wave, powers(), [(9.0 * top).sinh(), 0.0]),
            (&Number(9, 10), Kernel::Waves, [0.9, 0.9 * (20.0 * top).sinh()]),
        ] {
            let integral = Integral { kernel, ..formula.integral([Some(0), Some(1)], 21, 10) };
            let task = Task::new(&integral).unwrap();
            let found = bound_on_ellipse(&task, &whole_cell(&task), &Float::with_val(2, 1), gain);
            let Bound { first, last } = found.unwrap().unwrap();
            let holds = is_at_least(first, 4.0 * largest[0]) && is_at_least(last, 4.0 * largest[1]);
            assert!(holds, "{formula:?} at {gain}: {first}, {last}");
        }
    }
}

/// A scale that is far too large leaves a panel few nodes, or none for some orders.
#[test]
fn a_panel_holds_its_integrals_with_any_number_of_nodes() {
    let formula = X.plus(Number(3, 1)).pow(-1, 1);
    let integral = formula.integral([Some(0), Some(1)], 4, 40);
    let task = Task::new(&integral).unwrap();
    for (mass, growth) in (0..70).step_by(5).flat_map(|mass| [(mass, 0.0), (mass, 30.0)]) {
        let mut scale = Scale::new(4);
        scale.include(Sample { mass: mass.into(), growth });
        let panel = Panel::new(&task, whole_cell(&task), &scale).unwrap().ok().unwrap();
        let rules = Rules::new(&task, [panel.nodes(&task, &scale)].into_iter()).unwrap();
        let mut moment = Ball::with_val(200, Rational::from((4, 3))).ln();
        for (k, found) in (1..).zip(panel.sum(&task, &scale, &rules).unwrap()) {
            assert!(found.contains(&moment), "{mass}, {growth}, {k}: {found:?}");
            moment = Ball::with_val(200, Rational::from((1, k))) - &moment.mul_i64(3);
        }
    }
}

#[test]
fn bounds_on_cells_and_tails_exceed_their_integrals() {
    // In t = ln x this is 1 / t^2, and the cells grow wide.
    let formula = X.then("ln").pow(-2, 1).times(X.pow(-1, 1));
    let integral = formula.integral([Some(2), None], 1, 10);
    let task = Task::new(&integral).unwrap();
    let mut tail = whole_cell(&task);
    for _ in 0..12 {
        let [cell, rest] = tail.split(&task).unwrap().try_into().ok().unwrap();
        let t = |v: &Float| cell.chart.place(&Ball::with_val(64, v), 0).0.ln().mid().to_f64();
        let [from, to] = [&cell.low, &rest.low].map(t);
        assert!(is_at_least(cell.bound.unwrap().first, 1.0 / from - 1.0 / to), "{from}");
        assert!(is_at_least(rest.bound.unwrap().first, 1.0 / to), "{to}");
        tail = rest;
    }

    // The tail starts below x = 3, where the integral of x^-4 (x + 1000)^2 is over 10^6 / 81.
    let formula = X.pow(-4, 1);
    let kernel = Kernel::Powers((-1000).into());
    let integral = Integral { kernel, ..formula.integral([Some(1), None], 3, 10) };
    let bound = whole_cell(&Task::new(&integral).unwrap()).bound.unwrap();
    assert!(is_at_least(bound.last, 1e6 / 81.0), "{bound:?}");
}

/// The panel's own error is far smaller than the short cell beside it.
#[test]
fn a_neglected_cell_joins_the_radius() {
    let mut integral = Number(1, 1).integral([Some(0), Some(1)], 1, 1);
    integral.points.insert(1, Scalar::fraction(1, 1 << 20, 64).into());
    let mass = integral.enclose().unwrap().remove(0);
    assert!(mass.contains(&Ball::one(2)) && *mass.mid() < 1.0 - 1e-7, "{mass:?}");
}

#[test]
fn a_kink_gets_no_ellipse() {
    let formula = X.plus(Number(-1, 3)).then("abs");
    let integral = formula.integral([Some(0), Some(1)], 1, 10);
    let task = Task::new(&integral).unwrap();
    let found = bound_on_ellipse(&task, &whole_cell(&task), &Float::with_val(2, 1), 2);
    assert!(found.unwrap().is_none());
}

#[test]
fn a_point_is_called_a_zero_only_if_it_holds_one() {
    let zero = |formula: Formula| {
        let integral = formula.integral([Some(1), Some(2)], 1, 10);
        let [a, b] = [1, 2].map(|end| Float::with_val(64, end));
        let point = isolate(&Task::new(&integral).unwrap(), 0, a, b).unwrap()?;
        Some(point.value.ball().re.clone())
    };
    let (root, y) = (Ball::with_val(2000, 2).sqrt(), || X.times(X).plus(Number(-2, 1)));
    assert!(zero(y()).unwrap().contains(&root));
    // The secant method is too slow for a triple zero.
    assert!(zero(y().pow(3, 1)).is_none_or(|ball| ball.contains(&root)));
    let sign = y().times(y().then("abs").pow(-1, 1));
    assert!(zero(y().plus(sign.times(Number(1, 2).pow(2000, 1)))).is_none(), "it jumps over 0");
}
