//! The bounds alone, with no guard bits to hide behind.

use super::*;
use crate::problem::Row;
use crate::solve::job::Job;
use crate::{Kind, Request};

fn holds(rough: &Row, fine: &Row) -> bool {
    rough.node.to_complex().overlaps(&fine.node.to_complex())
        && rough.weight.to_complex().overlaps(&fine.weight.to_complex())
}

/// Each precision from 8 bits up either proves nothing, or encloses the rule of the default route.
#[test]
fn enclosures_hold_the_truth_at_the_lowest_precisions() {
    let requests = [
        Request::new("legendre").on("1/3", "2").nodes(4),
        Request::new("laguerre").nodes(5),
        Request::new("1/(1+x)").on(0, 1).nodes(3),
        Request::new("x").on(-1, 2).nodes(4),
        Request::new("legendre").fixed(["1/3", "-2"]).nodes(5),
        Request::new("hermite").kind(Kind::Kronrod).nodes(7),
        Request::new("laguerre").kind(Kind::Averaged).nodes(5),
        Request::new("2+sin(t)+cos(2*t)/2").circle(true).nodes(3),
        Request::new("2+sin(t)").circle(true).kind(Kind::Szego).nodes(4),
    ];
    let mut rough_proofs = 0;
    for request in requests.map(|request| request.complex(true).digits(60)) {
        let truth = crate::solve::rule::solve(&request.settings, true).unwrap().1;
        let job = Job::new(&request.settings).unwrap();
        let plan = job.plan().unwrap();
        let functional = checked_functional(job.problem(&plan)).unwrap();
        for basis in ["monomial", "legendre", "(2+x)*chebyshev", "random(5)"] {
            let pencils = InBasis::new(
                functional,
                &parse_basis(Some(basis), &request.settings.limits).unwrap(),
            )
            .unwrap();
            for (bits, solver) in (8..56).zip([None, Some(Solver::Qz)].into_iter().cycle()) {
                let attempt = Attempt { target: 2, round: 0 };
                let proof = climb(&pencils, solver, bits..=bits, 0, attempt).unwrap();
                let Some(Proof { rule, .. }) = proof else { continue };
                rough_proofs += usize::from(rule.iter().any(|(_, w)| w.re.accuracy() < 8));
                let Outcome::Rows(rows) = functional.complete(rule, attempt).unwrap() else {
                    continue;
                };
                for fine in &truth {
                    let is_held = rows.iter().any(|rough| holds(rough, fine));
                    assert!(is_held, "{request:?} in {basis} at {bits} bits: {fine:?} {rows:?}");
                }
            }
        }
    }
    assert!(rough_proofs > 100, "only {rough_proofs} proofs were rough enough to test the bounds");
}
