//! Exact moments by iterated integration, and the errors of a table against them.

use exactquad::rug::float::Constant;
use exactquad::rug::ops::Pow;
use exactquad::rug::{Float, Rational};
use exactquad::{Cubature, CubatureTable, Data, Region};

pub const BITS: u32 = 400;

/// The integral of t^a (1 - t)^b over [0, 1], by parts.
fn beta(a: u32, b: u32) -> Rational {
    if b == 0 { (1, a + 1).into() } else { beta(a + 1, b - 1) * Rational::from((b, a + 1)) }
}

/// The integral of t^a (1 - t²)^b over [-1, 1], by parts.
fn even(a: u32, b: u32) -> Rational {
    if b == 0 {
        (2 * ((a + 1) % 2), a + 1).into()
    } else {
        even(a + 2, b - 1) * Rational::from((2 * b, a + 1))
    }
}

/// The mean of cos^a sin^b over a turn.
fn turn(a: u32, b: u32) -> Rational {
    match (a, b) {
        (0, 0) => 1.into(),
        (0, _) => turn(b, 0),
        (1, _) => 0.into(),
        _ => turn(a - 2, b) * Rational::from((a - 1, a + b)),
    }
}

fn moment(region: Region, [i, j, k]: [u32; 3]) -> Float {
    let triangle = || beta(i, 0) * beta(j, i + 1);
    let rational = match region {
        Region::Triangle => triangle(),
        Region::Tetrahedron => triangle() * beta(k, i + j + 2),
        Region::Square => even(i, 0) * even(j, 0),
        Region::Cube => even(i, 0) * even(j, 0) * even(k, 0),
        Region::Prism => triangle() * beta(k, 0),
        Region::Pyramid => even(i, 0) * even(j, 0) * beta(k, i + j + 2),
        Region::Sphere => {
            return Float::with_val(BITS, Constant::Pi) * 2u8 * turn(i, j) * even(k, (i + j) / 2);
        }
        _ => panic!("no moments for {region}"),
    };
    Float::with_val(BITS, rational)
}

/// The coordinates and the weight of each point.
pub fn rows(table: &CubatureTable) -> Vec<Vec<Float>> {
    let number = |text| Float::with_val(BITS, Float::parse(text).unwrap());
    table
        .points()
        .iter()
        .zip(table.weights().iter())
        .map(|(point, weight)| point.split(' ').chain([weight]).map(number).collect())
        .collect()
}

/// The largest error on a monomial of each degree up to `degree`, on the standard element.
pub fn errors(region: Region, rows: &[Vec<Float>], degree: u32) -> Vec<f64> {
    let dimension = region.dimension();
    let powers =
        |x: &Float| (0..=degree).map(|e| Float::with_val(BITS, x.pow(e))).collect::<Vec<_>>();
    let powers: Vec<Vec<_>> =
        rows.iter().map(|row| row[..dimension].iter().map(powers).collect()).collect();
    let error = |exponents: [u32; 3]| {
        let term = |(row, powers): (&Vec<Float>, &Vec<Vec<Float>>)| {
            powers
                .iter()
                .zip(exponents)
                .fold(row[dimension].clone(), |term, (powers, e)| term * &powers[e as usize])
        };
        rows.iter()
            .zip(&powers)
            .map(term)
            .fold(-moment(region, exponents), |sum, term| sum + term)
            .to_f64()
            .abs()
    };
    let of_degree = |d: u32| {
        let all = (0..=d).flat_map(|i| (0..=d - i).map(move |j| [i, j, d - i - j]));
        all.filter(|exponents| dimension == 3 || exponents[2] == 0).map(error).fold(0.0, f64::max)
    };
    (0..=degree).map(of_degree).collect()
}

/// Demands just the table's degree of these rows, to its digits.
#[track_caller]
pub fn assert_degree(table: &CubatureTable, rows: &[Vec<Float>]) {
    let (region, noise) = (table.region(), 10f64.powi(3 - table.digits() as i32));
    let errors = errors(region, rows, table.degree() as u32 + 1);
    let (next, within) = errors.split_last().unwrap();
    assert!(
        within.iter().all(|error| *error < noise) && *next > noise,
        "{region}, degree {}: {errors:?}",
        table.degree()
    );
    for row in rows.iter().filter(|_| region == Region::Sphere) {
        assert!(
            (row[..3].iter().fold(Float::with_val(BITS, -1), |sum, x| sum + x.clone().square()))
                .abs()
                < noise
        );
    }
}

/// The rows as a file, to so many significant digits.
pub fn text(rows: &[Vec<Float>], digits: usize) -> String {
    let line = |row: &Vec<Float>| {
        row.iter().map(|x| format!("{:.*e}", digits - 1, x.to_f64())).collect::<Vec<_>>().join(" ")
    };
    rows.iter().map(|row| line(row) + "\n").collect()
}

pub fn refine(text: &str) -> Cubature {
    Cubature::refine(Data::from_text("rule.txt", text)).digits(50)
}

pub fn own(region: Region, degree: usize) -> CubatureTable {
    Cubature::new(region, degree).digits(50).table().unwrap()
}

pub fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../../snapshots/cubature"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
