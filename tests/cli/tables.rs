//! 100-digit tables of every family and kind. A snapshot only guards against change, so each table
//! must also integrate polynomials of known integrals up to its degree, and no further.

use exactquad::rug::float::Constant;
use exactquad::rug::ops::Pow;
use exactquad::rug::{Complex, Float};

use crate::support::{assert_snapshot, body, float, print};

const BITS: u32 = 512;
/// Rounding to 100 digits, magnified by the degree and by shifts of the nodes.
const TOLERANCE: f64 = 1e-96;

fn real(value: f64) -> Float {
    Float::with_val(BITS, value)
}

fn gamma(value: f64) -> Float {
    real(value).gamma()
}

fn beta(a: f64, b: f64) -> Float {
    gamma(a) * gamma(b) / gamma(a + b)
}

type Polynomials = dyn Fn(&Complex, i32) -> Complex;

/// A polynomial of each degree k, with its integral.
struct Probe {
    value: Box<Polynomials>,
    integral: Box<dyn Fn(f64) -> Float>,
}

/// The powers of `x + shift`.
fn powers(shift: i32, integral: impl Fn(f64) -> Float + 'static) -> Probe {
    Probe { value: Box::new(move |x, k| (x.clone() + shift).pow(k)), integral: Box::new(integral) }
}

/// The products `x (x - 1) .. (x - k + 1)`.
fn falling(integral: impl Fn(f64) -> Float + 'static) -> Probe {
    let value =
        |x: &Complex, k| (0..k).fold(Complex::with_val(BITS, 1), |p, j| p * (x.clone() - j));
    Probe { value: Box::new(value), integral: Box::new(integral) }
}

fn jacobi(a: f64, b: f64) -> Probe {
    powers(1, move |k| real(a + b + k + 1.0).exp2() * beta(a + 1.0, b + k + 1.0))
}

fn legendre() -> Probe {
    jacobi(0.0, 0.0)
}

fn laguerre(a: f64) -> Probe {
    powers(0, move |k| gamma(a + k + 1.0))
}

fn gaussian_moment(k: f64) -> Float {
    if k % 2.0 == 0.0 { gamma((k + 1.0) / 2.0) } else { real(0.0) }
}

fn normal(mean: i32, sd: f64) -> Probe {
    let root_pi = Float::with_val(BITS, Constant::Pi).sqrt();
    powers(-mean, move |k| gaussian_moment(k) * (real(2.0).sqrt() * sd).pow(k) / &root_pi)
}

/// 1/(1+x) on [0, 1].
fn reciprocal() -> Probe {
    powers(1, |k| if k == 0.0 { real(2.0).ln() } else { (real(k).exp2() - 1) / k })
}

/// sin(t)^2 = 1/2 - (z^2 + z^-2)/4.
fn squared_sine() -> Probe {
    powers(0, |k| real([0.5, 0.0, -0.25].get(k.abs() as usize).copied().unwrap_or(0.0)))
}

fn assert_table(name: &str, rule: &str, degree: i32, probe: Probe) {
    let text = print(&format!("rule {rule} --digits 100"));
    assert!(text.contains("# accuracy: proved\n"), "{rule}");
    let stated = text.split("# degree: ").nth(1).unwrap().split_whitespace().next().unwrap();
    assert_eq!(stated, degree.to_string(), "{rule}");

    let parts = if text.contains("node_re") { 2 } else { 1 };
    let cell = |numbers: &[&str]| {
        let part = |index: usize| float(BITS, numbers.get(index).unwrap_or(&"0"));
        Complex::with_val(BITS, (part(0), part(1)))
    };
    let row = |line: &&str| line.split(' ').collect::<Vec<_>>().chunks(parts).map(cell).collect();
    let rows: Vec<Vec<Complex>> = body(&text).iter().map(row).collect();
    let is_exact = |column: usize, k: i32| {
        let (mut error, mut size) =
            (Complex::with_val(BITS, (probe.integral)(k.into())), real(0.0));
        for row in &rows {
            let term = (probe.value)(&row[0], k) * &row[column];
            size += term.clone().abs().real();
            error -= term;
        }
        *error.abs().real() <= size * TOLERANCE
    };
    let lowest = if rule.contains("--circle") { 1 - rows.len() as i32 } else { 0 };
    assert!((lowest..=degree).all(|k| is_exact(1, k)), "{rule}");
    // On the circle, symmetry may add one power at either end, but not at both.
    assert!(!is_exact(1, degree + 1) || (lowest < 0 && !is_exact(1, lowest - 1)), "{rule}");
    // Any rule of m nodes that is worth embedding is exact below degree m.
    if rows[0].len() == 3 {
        let embedded = rows.iter().filter(|row| !row[2].is_zero()).count() as i32;
        assert!(embedded > 0 && (0..embedded).all(|k| is_exact(2, k)), "{rule}");
    }
    assert_snapshot("tables", name, &text);
}

#[test]
fn families() {
    let binomial = falling(|k| gamma(21.0) / gamma(21.0 - k) * real(0.25).pow(k));
    for (name, weight, probe) in [
        ("legendre", "legendre", legendre()),
        ("jacobi", "'jacobi(1/4,-3/4)'", jacobi(0.25, -0.75)),
        ("chebyshev1", "chebyshev1", jacobi(-0.5, -0.5)),
        ("chebyshev2", "chebyshev2", jacobi(0.5, 0.5)),
        ("chebyshev3", "chebyshev3", jacobi(-0.5, 0.5)),
        ("chebyshev4", "chebyshev4", jacobi(0.5, -0.5)),
        ("gegenbauer", "'gegenbauer(3/4)'", jacobi(0.25, 0.25)),
        ("laguerre", "laguerre", laguerre(0.0)),
        ("laguerre-general", "'laguerre(3/2)'", laguerre(1.5)),
        ("hermite", "hermite", powers(0, gaussian_moment)),
        ("normal", "'normal(1,2)'", normal(1, 2.0)),
        ("beta", "'beta(2,7/2)'", powers(0, |k| beta(2.0 + k, 3.5) / beta(2.0, 3.5))),
        ("poisson", "'poisson(3/2)'", falling(|k| real(1.5).pow(k))),
        ("binomial", "'binomial(20,1/4)'", binomial),
    ] {
        assert_table(name, &format!("{weight} -n 9"), 17, probe);
    }
}

#[test]
fn kinds() {
    // A symmetric rule is exact for odd powers, which adds one to an even degree.
    for (name, rule, degree, probe) in [
        ("radau-left", "laguerre --kind radau-left -n 8", 14, laguerre(0.0)),
        ("radau-right", "legendre --kind radau-right -n 8", 14, legendre()),
        ("lobatto", "legendre --kind lobatto -n 8", 13, legendre()),
        ("kronrod", "legendre --kind kronrod -n 15", 23, legendre()),
        ("patterson", "legendre --kind patterson -n 15", 23, legendre()),
        ("anti-gauss", "laguerre --kind anti-gauss -n 6", 9, laguerre(0.0)),
        ("averaged", "laguerre --kind averaged -n 11", 11, laguerre(0.0)),
        ("szego", "'sin(t)^2' --circle --kind szego -n 7", 6, squared_sine()),
        ("fixed", "legendre --fixed -1,1/3 -n 7", 11, legendre()),
        ("extended", "normal --extend 1,3,9 -n 19", 29, normal(0, 1.0)),
        ("complex", "hermite --kind kronrod -n 7 --complex", 11, powers(0, gaussian_moment)),
    ] {
        assert_table(name, rule, degree, probe);
    }
}

#[test]
fn examples_of_the_paper() {
    // One snapshot serves both of the paper's bases, and the default route.
    insta::allow_duplicates! {
        for basis in ["", "--basis '(1+x)*monomial'", "--basis '(1+x)*legendre'"] {
            assert_table("reciprocal", &format!("'1/(1+x)' --on 0,1 -n 20 {basis}"), 39, reciprocal());
        }
    }
    assert_table("circle", "'sin(t)^2' --circle -n 8", 8, squared_sine());
}
