//! Enclosures that leave the order, the reality or the identity of a node open are refused.

use exactquad_eigen::{Ball, ComplexBall, Magnitude};

use super::arrange::arrange;
use crate::Request;
use crate::base::precision::Attempt;
use crate::problem::Row;
use crate::solve::job::Job;

/// The numbers within 1/8 of `mid`.
fn around(mid: f64) -> Ball {
    Ball::with_val(53, mid).widened(Magnitude::pow2(-3))
}

fn is_accepted(request: &Request, nodes: [ComplexBall; 2]) -> bool {
    let request = request.clone().nodes(2);
    let job = Job::new(&request.settings).unwrap();
    let row =
        |node: ComplexBall| Row { node: node.into(), weight: around(1.0).into(), embedded: None };
    let attempt = Attempt { target: 53, round: 0 };
    arrange(&job, &job.plan().unwrap(), nodes.map(row).into(), attempt).unwrap().is_some()
}

#[test]
fn real_nodes_must_lie_apart() {
    let accepts =
        |mids: [f64; 2]| is_accepted(&Request::new("legendre"), mids.map(|x| around(x).into()));
    assert!(accepts([0.5, 0.2]) && !accepts([0.5, 0.3]));
}

#[test]
fn a_node_must_be_proved_real_or_proved_not_to_be() {
    let accepts = |im: f64| {
        let nodes = [-1.0, 1.0].map(|re| ComplexBall::new(around(re), around(im)));
        is_accepted(&Request::new("legendre").complex(true), nodes)
    };
    assert!(accepts(0.2) && !accepts(0.1));
}

#[test]
fn a_fixed_node_must_have_one_row_that_can_hold_it() {
    let request = Request::new("legendre").fixed(["1/3"]);
    let accepts = |ends: [f64; 2]| is_accepted(&request, ends.map(|x| around(x).into()));
    assert!(accepts([0.3, 0.9]) && !accepts([0.1, 0.9]));
}

#[test]
fn wide_real_parts_do_not_count_as_equal() {
    let accepts = |re: Ball| {
        let nodes = [-1.0, 1.0].map(|im| ComplexBall::new(re.clone(), around(im)));
        is_accepted(&Request::new("legendre").complex(true), nodes)
    };
    assert!(accepts(Ball::pi(300)) && !accepts(around(3.0)));
}
