//! The degree of exactness, which may be higher than the construction promises.

use exactquad_eigen::algebra::polynomial::integral;
use exactquad_moments::{Domain, Endpoint, Exact};

use super::{Factors, MomentField, Plan, Shape, Variable, rational_moments};
use crate::measure::Measure;
use crate::number::field::ComplexRational;
use crate::number::residue::Residue;

/// A few moments show whether all can be rational, before all are derived.
const PROBE: usize = 4;
/// Whether a moment exists does not depend on the precision, so a low one will do.
const EXISTENCE_BITS: u32 = 64;

/// The highest degree up to which the rule is proved exact. On the line that is its true degree,
/// unless irrational data conspire without a symmetry or the search reaches one of its bounds.
pub(crate) fn degree(measure: &dyn Measure, plan: &Plan) -> usize {
    let nominal = plan.nominal_degree();
    let available = measure.known_moments().map_or(usize::MAX, |count| count - 1);
    // A symmetric rule integrates every odd power about its centre, as far as the measure is known.
    let promised = nominal | usize::from(plan.centre.is_some() && nominal < available);
    if promised > nominal && !has_moment(measure, promised) {
        return nominal;
    }
    if promised >= available || cannot_be_higher(measure, plan) {
        return promised;
    }
    let variable = Variable::natural(measure);
    let is_rational =
        || rational_moments(measure, PROBE.min(promised + 1)).is_ok_and(|found| found.is_some());
    let search =
        |most: usize| exact_up_to(&Residue::default(), &variable, plan, most.min(available));
    match (variable.family.is_some() || is_rational()).then(|| search(promised + 1)).flatten() {
        Some(found) if found > promised => {
            let likely =
                [3 * plan.n + 2, promised + 3].into_iter().find_map(search).unwrap_or(found);
            exact_up_to(&ComplexRational::default(), &variable, plan, likely)
                .unwrap_or(promised)
                .max(promised)
        }
        Some(_) => promised,
        // The nodes of an odd weight are symmetric and its weights opposite, so even powers give 0.
        None => promised + usize::from(plan.shape == Shape::Gauss && is_odd(measure, promised + 2)),
    }
}

/// Symmetry cancels the two tails of an odd moment only if each converges.
fn has_moment(measure: &dyn Measure, order: usize) -> bool {
    let Some(Domain::Interval(lower, upper)) = measure.domain() else { return true };
    let is_bounded = lower.finite().is_some() && upper.finite().is_some();
    is_bounded
        || measure.classical().is_some()
        || measure.known_moments().is_some()
        || measure.support_size().is_some()
        || measure.moments(order + 1, EXISTENCE_BITS).is_ok()
}

fn cannot_be_higher(measure: &dyn Measure, plan: &Plan) -> bool {
    let is_end = |node: &Exact| match measure.domain() {
        Some(Domain::Interval(lower, upper)) => {
            [lower, upper].iter().any(|end| matches!(end, Endpoint::Finite(end) if end == node))
        }
        _ => false,
    };
    // With one sign, the rule gives zero for the fixed factors times the square of the free ones.
    let fails_on_a_square = matches!(plan.shape, Shape::Gauss | Shape::Fixed(_))
        && measure.is_definite()
        && plan.fixed().iter().all(is_end);
    fails_on_a_square
        || plan.on_circle
        || plan.shape == Shape::AntiGauss
        || measure.support_size() == Some(plan.n)
}

fn is_odd(measure: &dyn Measure, count: usize) -> bool {
    let even_ones_vanish = |count| {
        measure
            .exact_moments(count)
            .ok()
            .flatten()
            .is_some_and(|all| all.iter().step_by(2).all(Exact::is_zero))
    };
    even_ones_vanish(1) && even_ones_vanish(count)
}

/// An interpolatory rule is exact to degree d if its node polynomial is orthogonal to the powers up
/// to d - n. Looks no further than `most`; `None` if the field cannot tell.
fn exact_up_to<F: MomentField>(
    pattern: &F,
    variable: &Variable,
    plan: &Plan,
    most: usize,
) -> Option<usize> {
    let count = plan.moments_needed().max(most + 1);
    let Factors { stage, all, .. } = Factors::new(pattern, variable, plan, count).ok()?.ok()?;
    let fails = |degree: &usize| !integral(&all, &stage.moments[degree - plan.n..]).is_zero();
    Some((plan.nominal_degree() + 1..=most).find(fails).map_or(most, |failed| failed - 1))
}
