//! Rules as arrays, and the tables of the short march against those of other routes.

use exactquad::{Column, F80Bits, FloatType, Request};

use crate::support::*;

/// Each reaches another way to a row: short balls, fixed ends, outermost roots, a map, a mirrored
/// or negative weight, underflow, a node at 0, long balls, and routes that do not march.
const REQUESTS: [&str; 16] = [
    "legendre -n 1",
    "legendre -n 300",
    "legendre -n 41 --on 0,1",
    "legendre -n 33 --kind lobatto",
    "laguerre(1/3) -n 30 --kind radau-left",
    "jacobi(-9/10,-1/2) -n 25 --on 1,pi",
    "jacobi(-1/2,-1/2) -n 16 --normalize",
    "jacobi(4,1) -n 2",
    "-exp(x) --on -inf,0 -n 12",
    "hermite -n 401",
    "hermite -n 20 --scaled",
    "legendre -n 100 --rows 20..60",
    "jacobi(pi,e) -n 110",
    "legendre -n 15 --kind kronrod",
    "1/(1+x) --on 0,1 -n 5",
    "sin(t)^2 --circle -n 4",
];

fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(column: &Column) -> Vec<T> {
    column.iter().flat_map(|cell| cell.split(' ')).map(|text| text.parse().unwrap()).collect()
}

/// A rule that keeps its enclosures is rounded from long balls.
fn general_table(request: &Request) -> exactquad::Table {
    match request.rule() {
        Ok(rule) => rule.table().clone(),
        Err(_) => request.table().unwrap(),
    }
}

#[test]
fn arrays_hold_the_numbers_of_the_table() {
    for arguments in REQUESTS {
        macro_rules! compare {
            ($T:ty, $float_type:expr) => {
                let arrays = request(arguments).arrays::<$T>().unwrap();
                let table = general_table(&request(arguments).float_type($float_type));
                let bits = |all: &[$T]| all.iter().map(|x| x.to_bits()).collect::<Vec<_>>();
                assert_eq!(bits(&arrays.nodes), bits(&parsed(table.nodes())), "{arguments}");
                assert_eq!(bits(&arrays.weights), bits(&parsed(table.weights())), "{arguments}");
                assert_eq!(arrays.embedded_weights, table.embedded_weights().map(parsed));
                assert_eq!(arrays.is_complex, table.is_complex(), "{arguments}");
                assert_eq!(arrays.warnings, table.warnings(), "{arguments}");
                assert_eq!((arrays.degree, &*arrays.notes), (table.degree(), table.notes()));
            };
        }
        compare!(f64, FloatType::F64);
        compare!(f32, FloatType::F32);
    }
}

#[test]
fn short_balls_give_the_table_of_long_ones() {
    for arguments in REQUESTS {
        let digits = [3, 16, 30].map(|digits| request(arguments).digits(digits));
        let types = [FloatType::F32, FloatType::F80].map(|t| request(arguments).float_type(t));
        for request in digits.iter().chain(&types) {
            assert_eq!(request.table().unwrap(), general_table(request), "{arguments}");
        }
    }
}

/// Every weight is 1/16 = 0.0625, a tie at two digits, which no ball decides.
#[test]
fn rows_in_doubt_go_on_to_the_exact_tests() {
    let table = table("jacobi(-1/2,-1/2) -n 16 --normalize --digits 2");
    assert_eq!(cells(table.weights()), ["6.2e-2"; 16]);
}

#[test]
fn extended_numbers_have_the_bits_of_the_x87() {
    // 2/3 and 1/6 are 0xAAAA…AAAB times 2^-64 and 2^-66, and the bias is 0x3FFF.
    let rule = request("legendre -n 3 --kind lobatto --normalize").arrays::<F80Bits>().unwrap();
    let nodes = [0xBFFF_8000_0000_0000_0000, 0, 0x3FFF_8000_0000_0000_0000];
    let [end, middle] = [0x3FFC_AAAA_AAAA_AAAA_AAAB, 0x3FFE_AAAA_AAAA_AAAA_AAAB];
    assert_eq!(rule.nodes, nodes.map(F80Bits));
    assert_eq!(rule.weights, [end, middle, end].map(F80Bits));
}

#[test]
fn a_weight_too_large_for_the_type_is_an_error() {
    let error = request("laguerre(50) -n 10").arrays::<f32>().unwrap_err();
    assert!(error.to_string().contains("overflows the type"), "{error}");
}

/// At 100 digits these sizes take the Jacobi matrix, and at 12 they march.
#[test]
fn irrational_exponents_march_to_the_rule_of_the_jacobi_matrix() {
    for arguments in [
        "jacobi(pi,e) -n 105",
        "jacobi(-1/pi,-1/pi) -n 105 --on 0,1",
        "jacobi(sqrt(2),1/2) -n 105 --kind lobatto",
        "laguerre(pi) -n 105 --kind radau-left",
    ] {
        let [marched, solved] = [12, 100].map(|d| request(arguments).digits(d).rule().unwrap());
        let pairs = (marched.node_enclosures().iter().zip(solved.node_enclosures()))
            .chain(marched.weight_enclosures().iter().zip(solved.weight_enclosures()));
        for (rough, fine) in pairs {
            assert!(rough.overlaps(fine), "{arguments}: {rough:?} and {fine:?}");
        }
        assert_eq!(request(arguments).digits(12).table().unwrap(), *marched.table());
    }
}

#[test]
fn arrays_meet_the_limit_on_memory_that_a_table_does() {
    let mut limits = exactquad::Limits::default();
    limits.working_memory = 1000;
    let request = Request::new("legendre").nodes(20).float_type(FloatType::F64).limits(limits);
    let errors = [request.table().unwrap_err(), request.arrays::<f64>().unwrap_err()];
    assert_eq!(errors[0].to_string(), errors[1].to_string());
    assert_eq!(errors[1].kind(), exactquad::ErrorKind::PastLimit);
}

#[test]
fn jacobi_rules_from_doubles_are_those_of_long_balls() {
    for (a, b) in [(0.3, 1.7), (0.0, 0.0), (-0.5, -0.5), (-0.7, 150.25)] {
        let [first, second] = [a, b].map(|x| exactquad::rug::Rational::from_f64(x).unwrap());
        for n in [1, 2, 7, 20, 101] {
            let request = Request::new(format!("jacobi({first},{second})")).nodes(n);
            let table = general_table(&request.float_type(FloatType::F64));
            let expected = [table.nodes(), table.weights()].map(parsed::<f64>);
            assert_eq!(exactquad::jacobi_doubles(n, a, b), Some(expected), "{a}, {b}, {n}");
        }
    }
    for (n, a) in [(0, 0.0), (2001, 0.0), (5, -1.0), (5, f64::NAN), (5, 1e3)] {
        assert_eq!(exactquad::jacobi_doubles(n, a, 0.0), None, "{a}, {n}");
    }
}
