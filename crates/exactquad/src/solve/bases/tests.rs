//! The comparison must be able to fail.

use exactquad_eigen::Ball;

use super::*;
use crate::Request;
use crate::number::pencil::Pencil;

/// A pencil with 2^`power` added to one entry of A.
struct Perturbed<'a>(InBasis<'a>, i32);

impl Pencils for Perturbed<'_> {
    fn enclose(&self, bits: u32, attempt: Attempt) -> Result<Option<Pencil>> {
        let mut pencil = self.0.enclose(bits, attempt)?.unwrap();
        pencil.a[(2, 2)].re += &Ball::one(bits).mul_pow2(self.1);
        Ok(Some(pencil))
    }
}

fn report_with_perturbation(power: i32, bits: &[u32]) -> BasisReport {
    let request = Request::new("1/(1+x)").on(0, 1).nodes(6);
    let job = Job::new(&request.settings).unwrap();
    let plan = job.plan().unwrap();
    let functional = pencil::nonempty_functional(job.problem(&plan)).unwrap();
    let in_basis = |name| {
        InBasis::new(
            functional,
            &pencil::parse_basis(Some(name), &request.settings.limits).unwrap(),
        )
        .unwrap()
    };
    let pencils: Vec<(String, Box<dyn Pencils>)> = vec![
        ("sound".into(), Box::new(in_basis("monomial"))),
        ("spoiled".into(), Box::new(Perturbed(in_basis("legendre"), power))),
    ];
    compare(&job, functional, pencils, bits.to_vec()).unwrap()
}

#[test]
fn a_perturbed_entry_gives_another_rule_and_digits_that_stall() {
    let report = report_with_perturbation(-100, &DEFAULT_BITS);
    assert!(!report.is_independent());
    assert_eq!(
        report.faults(),
        [
            "the basis spoiled gives another rule than the default route does",
            "the digits of the basis spoiled do not rise with the precision"
        ]
    );
    // 2^-100 is 10^-30.1.
    assert!(report.digits()[1][1..].iter().all(|digits| (27.0..31.0).contains(&digits.unwrap())));
    assert!(report.digits()[0][3] > Some(140.0));
}

#[test]
fn a_perturbation_in_the_last_bits_is_seen_by_the_enclosures() {
    let report = report_with_perturbation(-505, &DEFAULT_BITS);
    assert_eq!(
        report.faults(),
        ["the basis spoiled gives another rule than the default route does"]
    );
}

#[test]
fn adding_precisions_ends_even_if_the_digits_never_rise() {
    let report = report_with_perturbation(-8, &[16]);
    assert_eq!(report.faults().len(), 2);
    assert!(highest(report.bits()) < 512, "{:?}", report.bits());
}
