//! The degree and the notes are true, and do not depend on the route.

use crate::support::*;

fn assert_header(arguments: &str, degree: usize, notes: &[&str]) {
    for route in ["", " --basis monomial"] {
        let table = table(&format!("{arguments}{route}"));
        assert_eq!(table.degree(), degree, "{arguments}{route}");
        assert_eq!(table.notes(), notes, "{arguments}{route}");
    }
}

#[test]
fn negative_weights_are_counted_after_scaling() {
    let all = ["3 weights are negative"];
    assert_header("-2 --on 0,1 -n 3", 5, &all);
    assert_header("-2 --on 0,1 -n 3 --normalize", 5, &[]);
    assert_header("-2 --on 0,1 -n 3 --scaled", 5, &[]);
    assert_header("-2 --on 0,1 -n 3 --scaled --normalize", 5, &all);
}

#[test]
fn a_node_at_an_end_is_not_outside() {
    assert_header("legendre --on 1/3,pi --kind lobatto -n 4", 5, &[]);
    // Its nodes are those of the Lobatto rule, though the ends are not prescribed.
    assert_header("chebyshev1 --kind anti-gauss -n 4", 5, &[]);
    // The weights are 3 and -1.
    let notes = ["1 node is outside the interval", "1 weight is negative"];
    assert_header("legendre --fixed 1,3 -n 2", 1, &notes);
}

/// The search for a higher degree runs modulo 2^61 - 1 first, where this node is the midpoint.
#[test]
fn a_degree_does_not_rest_on_the_prime() {
    assert_header("legendre --fixed 2^61-1 -n 1", 0, &["1 node is outside the interval"]);
}
