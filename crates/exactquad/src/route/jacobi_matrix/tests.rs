use super::*;
use crate::Request;
use crate::route::polynomial::General;
use crate::solve::job::Job;

const COMMANDS: [&str; 13] = [
    "legendre --fixed 1/3 -n 8",
    "hermite --fixed 0 -n 5",
    "'1/(1+x)' --on 0,1 -n 9",
    "'ln(x)' --on 0,1 --kind radau-right -n 6",
    "'-ln(x)' --on 0,1 --kind kronrod -n 11",
    "legendre --on 1,pi --kind kronrod -n 13",
    "jacobi(1/3,e) --kind kronrod -n 3",
    "jacobi(1/3,2) --on 1,pi --fixed -1,1,pi,7/2 -n 8",
    "'1/(1+x^2)' --on -1,1 --kind lobatto -n 7",
    "legendre --fixed -3,1,2 -n 3",
    "laguerre(1/3) --kind averaged -n 7",
    "normal(1/3,1/7) --kind anti-gauss -n 6",
    "poisson(1/10) -n 7",
];

/// Calls `check` with the route for each command, and with the general route's rows to 1000 bits.
fn against_general(check: impl Fn(&str, &Tridiagonal, &[Row])) {
    for command in COMMANDS {
        let request = Request::from_command(&format!("exactquad rule {command}"), ".".as_ref());
        let request = request.unwrap();
        let job = Job::new(&request.settings).unwrap();
        let plan = job.plan().unwrap();
        let general = General { measure: &*job.measure, plan: &plan };
        let Ok(Outcome::Rows(fine)) = general.enclose(Attempt { target: 1000, round: 0 }) else {
            panic!("{command}");
        };
        check(command, &Tridiagonal { problem: job.problem(&plan) }, &fine);
    }
}

fn entries(row: &Row) -> impl Iterator<Item = &Ball> {
    [&row.node, &row.weight].into_iter().chain(&row.embedded).map(|value| &value.re)
}

fn holds(coarse: &Row, fine: &Row) -> bool {
    entries(coarse).zip(entries(fine)).all(|(a, b)| a.overlaps(b))
}

#[test]
fn the_first_attempt_is_tight_and_agrees_with_the_general_route() {
    against_general(|command, route, fine| {
        let Ok(Outcome::Rows(rows)) = route.enclose(Attempt { target: 300, round: 0 }) else {
            panic!("{command}");
        };
        assert_eq!(rows.len(), fine.len(), "{command}");
        for fine in fine {
            let mut holders = rows.iter().filter(|row| holds(row, fine));
            let (Some(row), None) = (holders.next(), holders.next()) else {
                panic!("{command}: {fine:?}");
            };
            assert!(row.weight.re.accuracy() >= 296, "{command}: {row:?}");
            assert!(row.node.re.radius().log2() <= -296.0, "{command}: {row:?}");
        }
    });
}

/// With no guard bits the bounds decide everything: whatever comes back must hold the truth.
#[test]
fn coarse_enclosures_contain_fine_ones() {
    against_general(|command, route, fine| {
        let own = recurrence::enclose(route.problem.measure, route.demand(300)).unwrap();
        let mut loosest = i64::MAX;
        for [precision, bits] in (4..90).step_by(3).flat_map(|p| [[p, p], [p, 1], [300, p - 3]]) {
            let cut = |balls: &[Ball]| balls.iter().map(|b| b.rounded_to(precision)).collect();
            let own = Coefficients { alpha: cut(&own.alpha), beta: cut(&own.beta) };
            let Some(rows) = route.rows(&route.edit(own, precision), bits) else { continue };
            for fine in fine {
                let is_held = rows.iter().any(|row| holds(row, fine));
                assert!(is_held, "{command} at {precision} and {bits} bits: {fine:?}");
            }
            loosest = rows.iter().map(|row| row.weight.re.accuracy()).fold(loosest, i64::min);
        }
        assert!(loosest < 8, "{command}");
    });
}

/// The nodes `±1e-150` are 1500 bits below the third, and a tiny node would get 6400.
#[test]
fn nodes_that_are_not_told_apart_get_no_extra_bits() {
    let rows = [["0", "1"], ["0", "1e-300"], ["1e300", "1"]];
    let request = Request::from_recurrence(crate::Data::from_rows(rows)).digits(5);
    let job = Job::new(&request.settings).unwrap();
    let plan = job.plan().unwrap();
    let route = Tridiagonal { problem: job.problem(&plan) };
    let Ok(Outcome::Rows(rows)) = route.enclose(Attempt { target: 100, round: 3 }) else {
        panic!("the rule has a Jacobi matrix");
    };
    assert!(rows[0].node.re.may_be_zero());
}
