//! A data file, read as each kind of input.

#![no_main]

use exactquad::{Cubature, Data, Request};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let data = Data::from_bytes("data", bytes);
    let _ = Cubature::refine(data.clone()).digits(5).table();
    for request in [
        Request::from_moments(data.clone()).nodes(2),
        Request::from_recurrence(data.clone()).nodes(2),
        Request::from_points(data.clone()).nodes(2),
        Request::from_density(data.clone()).nodes(2),
        Request::from_pencil(data.clone(), data, 1, "1"),
    ] {
        let _ = request.digits(5).table();
    }
});
