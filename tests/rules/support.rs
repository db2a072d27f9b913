//! Shorthands for the tests of rules.

use exactquad::rug::Rational;
use exactquad::rug::ops::Pow;
use exactquad::{Column, ComplexBall, ComplexRule, Error, Request, Table};

/// A request from command-line arguments that contain no blanks.
pub fn request(arguments: &str) -> Request {
    let mut words = arguments.split(' ');
    let mut request = Request::new(words.next().unwrap());
    while let Some(word) = words.next() {
        let mut value = || words.next().unwrap();
        request = match word {
            "--on" => value().split_once(',').map(|(a, b)| request.on(a, b)).unwrap(),
            "--let" => value().split_once('=').map(|(a, b)| request.parameter(a, b)).unwrap(),
            "-n" => request.nodes(value().parse().unwrap()),
            "--digits" => request.digits(value().parse().unwrap()),
            "--type" => request.float_type(value().parse().unwrap()),
            "--kind" => request.kind(value().parse().unwrap()),
            "--fixed" => request.fixed(value().split(',')),
            "--extend" => request.extend(value().split(',').map(|size| size.parse().unwrap())),
            "--basis" => request.basis(value()),
            "--rows" => {
                let (first, last) = value().split_once("..").unwrap();
                request.rows(first.parse().unwrap()..=last.parse().unwrap())
            }
            "--circle" => request.circle(true),
            "--complex" => request.complex(true),
            "--normalize" => request.normalize(true),
            "--barycentric" => request.barycentric(true),
            "--scaled" => request.scaled(true),
            _ => panic!("unknown option {word}"),
        };
    }
    request
}

pub fn table(arguments: &str) -> Table {
    request(arguments).table().unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

pub fn error(arguments: &str) -> Error {
    request(arguments).table().expect_err(arguments)
}

#[path = "../scale.rs"]
mod scale;
pub use scale::rounds;

pub fn rational(text: &str) -> Rational {
    text.parse().unwrap()
}

pub fn cells(column: &Column) -> Vec<&str> {
    column.iter().collect()
}

/// The sums of `weight * node^k`, for `k` from 0 to `degree`.
pub fn power_sums(rule: &ComplexRule, weights: &[ComplexBall], degree: usize) -> Vec<ComplexBall> {
    let mut sums = vec![ComplexBall::zero(weights[0].precision()); degree + 1];
    for (node, weight) in rule.node_enclosures().iter().zip(weights) {
        let mut term = weight.clone();
        for sum in &mut sums {
            *sum += &term;
            term = &term * node;
        }
    }
    sums
}

pub fn holds(sum: &ComplexBall, moment: &Rational) -> bool {
    sum.re.contains_rational(moment) && sum.im.may_be_zero()
}

/// The highest degree up to which the enclosures of the rule reproduce `moment`.
pub fn measured_degree(rule: &ComplexRule, moment: impl Fn(usize) -> Rational) -> usize {
    let sums = power_sums(rule, rule.weight_enclosures(), rule.table().degree() + 2);
    let exact = sums.iter().enumerate().take_while(|(k, sum)| holds(sum, &moment(*k)));
    exact.count().checked_sub(1).expect("the weights do not sum to the mass")
}

/// The integral of `x^k` over `[lower, upper]`.
pub fn power_integral(lower: &Rational, upper: &Rational, k: usize) -> Rational {
    let power = |end: &Rational| end.clone().pow(k as u32 + 1);
    (power(upper) - power(lower)) / (k + 1)
}

pub fn legendre_moment(k: usize) -> Rational {
    power_integral(&(-1).into(), &1.into(), k)
}

pub fn normal_moment(k: usize) -> Rational {
    if k % 2 == 1 { 0.into() } else { (1..k).step_by(2).map(Rational::from).product() }
}

/// `a (a+1) .. (a+k-1)`.
pub fn rising(a: &Rational, k: usize) -> Rational {
    (0..k).map(|j| a.clone() + j).product()
}
