//! Weights given as functions: their estimated digits must be the true ones.

use exactquad::rug::Float;
use exactquad::{Accuracy, Request};

use crate::support::{columns, reference, refusal};

#[test]
fn a_closure_is_a_weight() {
    let logarithm = Request::from_function(|x| -x.clone().ln()).on(0, 1).nodes(12).digits(100);
    assert_eq!(columns(&logarithm), reference("-ln(x)"));
    let short = logarithm.nodes(2).digits(3);
    assert_eq!(short.table().map(|table| table.accuracy()), Ok(Accuracy::Estimated));
    refusal(&short.proved(true), 3, "could not be proved");

    let step = |x: &Float| Float::with_val(x.prec(), u8::from(x.clone() * 3 < 1));
    let request = Request::from_function(step).on(0, 1).nodes(4).digits(12);
    let expected = columns(&Request::new("legendre").on(0, "1/3").nodes(4).digits(12));
    assert_eq!(columns(&request.clone().breaks(["1/3"])), expected);
    refusal(&request.clone().nodes(1), 3, "do not settle");
    refusal(&request.breaks([2]), 2, "ascend");
    refusal(&Request::from_function(|x| x.clone().sqrt()).on(-1, 1).nodes(2), 2, "undefined");
    refusal(&Request::from_function(Float::clone).nodes(2), 2, "interval");
}

#[test]
fn a_symmetric_closure_has_its_middle_node_exactly() {
    let rule = |request: Request| columns(&request.nodes(3).digits(12));
    let bell = Request::from_function(|x| (-x.clone().square()).exp()).symmetric(true);
    assert_eq!(rule(bell.clone().on("-inf", "inf")), rule(Request::new("hermite")));
    refusal(&bell.on(0, "inf").nodes(3), 2, "middle");

    let kinks = Request::from_function(|x| ((x.clone() - 2u8).abs() - 1u8).abs()).breaks([1, 2, 3]);
    assert_eq!(
        rule(kinks.symmetric(true).on(0, 4)),
        rule(Request::new("abs(abs(x-2)-1)").on(0, 4))
    );
}

#[test]
fn closures_may_have_singular_ends_and_infinite_intervals() {
    type Weight = fn(&Float) -> Float;
    let cases: [(Weight, _, _); 4] = [
        (|x| (-x.clone().square()).exp(), ["-inf", "inf"], "hermite"),
        (|x| (-x.clone()).exp() / x.clone().sqrt(), ["0", "inf"], "laguerre(-1/2)"),
        (|x| (1u8 - x.clone().square()).recip_sqrt(), ["-1", "1"], "jacobi(-1/2,-1/2)"),
        (|x| (-(x.clone() - 40u8).square()).exp(), ["-inf", "inf"], "exp(-(x-40)^2)"),
    ];
    for (weight, [lower, upper], family) in cases {
        let rule = |request: Request| columns(&request.on(lower, upper).nodes(4).digits(20));
        assert_eq!(rule(Request::from_function(weight)), rule(Request::new(family)), "{family}");
    }
}
