use super::*;
use crate::Request;

#[test]
fn a_wrong_digit_in_any_column_is_found() {
    let request = Request::new("1/(1+x)").on(0, 1).nodes(3).digits(5).barycentric(true);
    let job = Job::new(&request.settings).unwrap();
    let right = request.table().unwrap();
    for column in 0..right.columns.len() {
        let mut table = right.clone();
        let cells = &mut table.columns[column].column.cells;
        let wrong = cells.store("1.2345e0");
        cells.set(1, wrong);
        let error = rule(&request.settings, FirstWay::of(&job), &mut table).unwrap_err();
        assert_eq!((error.kind(), error.exit_code()), (ErrorKind::Mismatch, 1));
        assert!(error.to_string().contains("in row 2 is 1.2345e0 one way"), "{error}");
    }
}

#[test]
fn a_wrong_entry_of_a_listing_is_found() {
    let request = |weight| Request::new(weight).on(0, 1).nodes(2);
    for rounding in [None, Some(Rounding::Digits(20))] {
        let [right, wrong] = ["1/(1+x)", "1/(1+x)+(x-1/2)/10^15"]
            .map(|weight| Settings { rounding, ..request(weight).settings });
        let list = |job: &Job| {
            let is_first = job.settings.verify == Verify::First;
            let settings = if is_first { &wrong } else { job.settings };
            let listed = crate::solve::listing::moments(settings)?;
            Ok((listed.heading, listed.values))
        };
        let settings = Settings { verify: Verify::First, ..right };
        let error = listing(&Job::new(&settings).unwrap(), list).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Mismatch);
        assert!(error.to_string().contains("entry 2 is"), "{error}");
    }
}

#[test]
fn the_second_way_shares_neither_route_nor_closed_forms() {
    let request = Request::new("legendre").nodes(4);
    let route_of = |settings: &Settings| {
        let job = Job::new(settings).unwrap();
        crate::solve::rule::tabulate(&job, &job.plan().unwrap(), false).unwrap();
        FirstWay::of(&job)
    };
    let mut settings = request.settings;
    for (first_route, second_route) in
        [("classical", "jacobi_matrix"), ("jacobi_matrix", "polynomial")]
    {
        let first = route_of(&settings);
        let second = route_of(&first.second_settings(&settings, Way::Both));
        assert_eq!((first.route, second.route), (Some(first_route), Some(second_route)));
        assert!(first.is_simplified && !second.is_simplified && !second.is_classical);
        settings = Request::new("-ln(x)").on(0, 1).nodes(4).settings;
    }
}

#[test]
fn a_missing_integral_contradicts_only_a_way_that_has_it() {
    let request = |weight: &str| Request::new(weight).on(0, "inf").nodes(2);
    let failure = |weight: &str| {
        let mut settings = request(weight).settings;
        settings.measure.as_typed = true;
        Job::new(&settings).and_then(|job| job.measure.moments(6, ROUGH_BITS)).unwrap_err()
    };
    let first = request("(1+x)^(-5)").settings;
    for weight in ["exp(-x)*sqrt(sin(x)-2)", "(1+x)^(-3)"] {
        assert_eq!(as_obstacle(failure(weight), &first).unwrap_err().kind(), ErrorKind::Mismatch);
    }
    assert!(as_obstacle(failure("(1+x)^(-5)"), &first).is_ok());
}
