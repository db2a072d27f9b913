use super::*;
use crate::Request;

fn rows_at(command: &str, bits: [u32; 2]) -> Option<Vec<Row>> {
    let request =
        Request::from_command(&format!("exactquad rule {command}"), ".".as_ref()).unwrap();
    let job = Job::new(&request).unwrap();
    let plan = job.plan().unwrap();
    match (General { measure: &*job.measure, plan: &plan }).enclose_at(bits).unwrap() {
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

/// `x^degree - c`.
fn roots_of(c: ComplexBall, degree: usize) -> Option<Vec<ComplexBall>> {
    let mut p = vec![ComplexBall::zero(64); degree + 1];
    (p[0], p[degree]) = (-&c, ComplexBall::one(64));
    roots::enclose(&p)
}

fn around(mid: f64, radius: f64) -> Ball {
    Ball::with_val(64, mid).widened(Ball::with_val(64, radius).abs_upper())
}

/// Newton's step from 1 is shorter than the way to the root of `x^2 - 49/64`.
#[test]
fn discs_hold_the_roots_of_every_polynomial_in_the_balls() {
    let discs = roots_of(around(1.0, 15.0 / 64.0).into(), 2).unwrap();
    for root in [(-7, 8), (7, 8)] {
        assert!(discs.iter().any(|disc| disc.is_real() && disc.re.contains_rational(&root.into())));
    }
}

#[test]
fn roots_that_may_not_be_real_are_not_called_so() {
    assert!(roots_of(around(0.1, 0.2).into(), 2).is_none());
    let nearly_real = ComplexBall::new(Ball::one(64), around(0.0, 0.1));
    assert!(!roots_of(nearly_real, 1).unwrap()[0].is_real());
}
