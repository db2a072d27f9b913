//! What only the library offers: a table's accessors, exact floats, and cancelling.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use exactquad::{Ball, Data, ErrorKind, Kind, Request};

#[test]
fn a_table_tells_its_fixed_nodes_and_its_divisors() {
    let plain = Request::new("legendre").nodes(4);
    let table = plain.table().unwrap();
    assert!(table.fixed_nodes().is_empty() && !table.is_normalized() && !table.is_scaled());
    let table = plain.clone().kind(Kind::RadauLeft).fixed(["3/2"]).normalize(true).table().unwrap();
    assert_eq!(table.fixed_nodes(), ["-1", "3/2"]);
    assert!(table.is_normalized() && !table.is_scaled());
    assert!(plain.scaled(true).table().unwrap().is_scaled());
}

#[test]
fn floats_are_taken_exactly() {
    let rows = [[0.1, f64::MAX], [5e-324, 1.0 / 3.0], [-3.0, 1e22]];
    let table = Request::from_points(Data::from_float_rows(rows)).nodes(3).digits(40).table();
    let table = table.unwrap();
    // Rust prints the exact decimal expansion of a double.
    for (row, [point, mass]) in [2, 1, 0].into_iter().zip(rows) {
        assert_eq!(table.nodes().get(row).unwrap(), format!("{point:.39e}"));
        assert_eq!(table.weights().get(row).unwrap(), format!("{mass:.39e}"));
    }
    assert!(table.warnings().is_empty());
}

#[test]
fn floats_that_are_no_numbers_are_refused_wherever_they_stand() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for values in [[bad, 1.0, 2.0], [1.0, 2.0, bad]] {
            let error =
                Request::from_points(Data::from_floats(values)).nodes(1).table().unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidInput, "{values:?}");
        }
    }
}

/// The flag is set from inside the work, when it first asks for moments.
#[test]
fn every_route_can_be_cancelled() {
    let routes: [fn(Request) -> Request; 3] =
        [|r| r, |r| r.basis("monomial"), |r| r.fixed(["1/3"]).complex(true)];
    for route in routes {
        let flag = Arc::new(AtomicBool::new(false));
        let setter = Arc::clone(&flag);
        let enclose = move |count: usize, bits: u32| -> Vec<Ball> {
            setter.store(true, Relaxed);
            (1..=count).map(|k| Ball::with_val(bits, k).recip()).collect()
        };
        let request = route(Request::from_enclosures(enclose).nodes(6));
        let cancelled = request.clone().cancel_on(flag).table();
        assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
        let untouched = request.clone().cancel_on(Arc::default()).table();
        assert_eq!(untouched.unwrap(), request.table().unwrap());
    }
}
