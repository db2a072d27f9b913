use exactquad_eigen::Ball;

use super::*;
use crate::Request;
use crate::problem::Row;
use crate::solve::job::Job;

fn rows_at(command: &str, bits: [u32; 2]) -> Option<Vec<Row>> {
    let request =
        Request::from_command(&format!("exactquad rule {command}"), ".".as_ref()).unwrap();
    let job = Job::new(&request.settings).unwrap();
    let plan = job.plan().unwrap();
    match (General { measure: &*job.measure, plan: &plan }).enclose_at(bits, 0).unwrap() {
        Outcome::Rows(rows) => Some(rows),
        _ => None,
    }
}

/// With no guard bits the bounds decide everything: whatever comes back must hold the truth.
#[test]
fn coarse_enclosures_contain_fine_ones() {
    for command in [
        "legendre --fixed 1/3 -n 6",
        "jacobi(1/3,2) --on 1,pi --fixed -1,3/2 -n 5",
        "hermite --kind kronrod -n 7",
        "legendre --kind patterson -n 15",
        "laguerre --kind averaged -n 7",
        "x --on -1,2 -n 5",
        "'3+2*cos(t)+sin(t)' --circle -n 5",
        "'sin(t)^2' --circle --kind szego -n 6",
    ] {
        let fine = rows_at(command, [2000, 2000]).unwrap();
        let precisions = (4..120).flat_map(|bits| [[bits, bits], [bits, 300], [300, bits]]);
        let coarse: Vec<Row> =
            precisions.filter_map(|bits| rows_at(command, bits)).flatten().collect();
        for row in &coarse {
            let holds = |fine: &&Row| row.node.to_complex().overlaps(&fine.node.to_complex());
            let fine = fine.iter().find(holds).unwrap_or_else(|| panic!("{command}: {row:?}"));
            assert!(
                row.weight.to_complex().overlaps(&fine.weight.to_complex()),
                "{command}: {row:?}"
            );
            assert!(row.node.im.is_some() || fine.node.im.as_ref().is_none_or(Ball::may_be_zero));
        }
        assert!(coarse.iter().any(|row| row.weight.re.accuracy() < 10), "{command}");
    }
}
