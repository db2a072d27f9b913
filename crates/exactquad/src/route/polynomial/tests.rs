use exactquad_eigen::Ball;

use super::*;
use crate::Request;
use crate::problem::{Row, Stage};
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

/// The same for the methods that take O(n^2), against those that do not.
#[test]
fn coarse_enclosures_of_many_nodes_contain_fine_ones() {
    for command in [
        "legendre --fixed -1/2,1/7 -n 34",
        "x --on -1,2 -n 32",
        "'3+2*cos(t)+sin(t)' --circle -n 32",
        "'2+sin(t)' --circle --kind szego -n 33",
    ] {
        let request =
            Request::from_command(&format!("exactquad rule {command}"), ".".as_ref()).unwrap();
        let job = Job::new(&request.settings).unwrap();
        let (plan, variable) = (job.plan().unwrap(), Variable::natural(&*job.measure));
        let stage = |bits| {
            let stage =
                Stage::new(&ComplexBall::zero(bits), &variable, &plan, plan.moments_needed());
            stage.unwrap().unwrap()
        };
        let general = General { measure: &*job.measure, plan: &plan };
        let route = Recursive { problem: job.problem(&plan), general };
        let finest = stage(1000);
        let truth = ComplexBall::zero(1000).orthogonal(&finest.functional).unwrap();
        let factors = Factors::of(finest, truth.clone());
        let fine = route.general.rows(&factors, &variable, 200..=1000).unwrap();
        // The fewest bits that give any rows.
        let coarse = (8..400).step_by(12).find_map(|bits| {
            let stage = stage(bits);
            let free = route.free(&stage, &variable, bits).unwrap()?;
            assert_eq!(free.len(), truth.len());
            assert!(
                free.iter().zip(&truth).all(|(a, b)| a.overlaps(b)),
                "{command} at {bits} bits"
            );
            route.general.rows(&Factors::of(stage, free), &variable, 0..=bits)
        });
        let coarse = coarse.unwrap();
        for fine in &fine {
            let holds = |row: &Row| {
                row.node.to_complex().overlaps(&fine.node.to_complex())
                    && row.weight.to_complex().overlaps(&fine.weight.to_complex())
            };
            assert!(coarse.iter().any(holds), "{command}: {fine:?}");
        }
        assert!(coarse.iter().any(|row| row.weight.re.accuracy() < 30), "{command}");
    }
}
