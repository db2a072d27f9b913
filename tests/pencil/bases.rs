//! The table of correct digits by basis and precision.

use std::f64::consts::LOG10_2;

use exactquad::{Data, ErrorKind, Request};

use crate::support::request;

#[test]
fn each_basis_gains_the_same_digits_a_bit_from_its_own_offset() {
    let report = request("1/(1+x) --on 0,1 -n 20").bases(&[], &[]).unwrap();
    assert!(report.is_independent(), "{:?}", report.faults());
    assert_eq!(report.bits(), [53, 128, 256, 512]);
    let row = |name| &report.digits()[report.bases().iter().position(|b| b == name).expect(name)];
    // The digits of the worst node at 128 bits, by an independent computation. Weights are worse.
    for (name, of_nodes) in
        [("monomial", 13.0), ("(1+x)*monomial", 9.0), ("(1+x)*legendre", 10.0), ("legendre", 37.0)]
    {
        let digits = row(name)[1].unwrap();
        assert!((of_nodes - 2.5..of_nodes + 1.0).contains(&digits), "{name}: {digits}");
    }
    assert_eq!(row("monomial")[0], None);
    assert!(report.bases().iter().any(|name| name.starts_with("random")));
    for digits in report.digits() {
        let slope = (digits[3].unwrap() - digits[1].unwrap()) / 384.0;
        assert!((slope - LOG10_2).abs() < 0.01, "{report:?}");
    }
}

#[test]
fn precisions_are_added_until_the_rise_shows() {
    let report = request("1/(1+x) --on 0,1 -n 20").bases(&["monomial"], &[53, 24, 53]).unwrap();
    assert!(report.is_independent());
    assert_eq!(report.bits(), [24, 53, 106, 212]);
    assert_eq!(report.digits()[0][..2], [None, None]);
}

#[test]
fn every_kind_and_source_passes() {
    let pencil = Data::from_text("p", "# A\n1 2\n2 6\n# B\n1 1\n1 2\n");
    let requests = [
        "legendre -n 1",
        "hermite -n 9 --normalize",
        "laguerre -n 12",
        "x --on -1,2 -n 5",
        "legendre --kind lobatto -n 6",
        "legendre --fixed 1/3 -n 5",
        "legendre --kind kronrod -n 7",
        "hermite --kind kronrod -n 7 --complex",
        "laguerre --kind averaged -n 7",
        "sin(t)^2 --circle -n 8",
        "2+sin(t) --circle --kind szego -n 5",
    ];
    let of_data = [
        Request::from_pencil(pencil.clone(), pencil, 2, "x"),
        Request::from_moments(Data::from_values([1, 0, 0, 0])).on(0, 1).basis("legendre"),
    ];
    for request in requests.map(request).into_iter().chain(of_data) {
        let report = request.bases(&[], &[64, 192]).unwrap();
        assert!(report.is_independent(), "{request:?}: {report:?}");
        for digits in report.digits() {
            assert!((30.0..=57.8).contains(&digits[1].unwrap()), "{request:?}: {report:?}");
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    let legendre = request("legendre -n 3");
    let kind = |request: &Request, bases, bits| request.bases(bases, bits).unwrap_err().kind();
    assert_eq!(kind(&legendre, &[], &[4]), ErrorKind::InvalidInput);
    assert_eq!(kind(&legendre, &[], &[u32::MAX]), ErrorKind::PastLimit);
    assert_eq!(kind(&legendre, &["1;x"], &[]), ErrorKind::InvalidInput);
    assert_eq!(kind(&request("x --on -1,1 -n 3"), &[], &[]), ErrorKind::DoesNotExist);
    let rounded = Request::from_moments(Data::from_values([1.0, 0.5])).input_digits(5);
    assert_eq!(kind(&rounded, &[], &[]), ErrorKind::InvalidInput);
}
