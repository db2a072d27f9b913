//! What a rule integrates against, whatever form it was given in.

mod audit;
mod description;
mod formula;
mod numeric;
mod pencil;
pub(crate) mod recurrence;
mod supplied;
mod with_masses;

use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Classical, Domain, Exact, Weight};

pub(crate) use self::description::{Description, Source};
pub(crate) use self::numeric::Closure;
use self::numeric::Numeric;
pub(crate) use self::pencil::{PencilFiles, SuppliedPencil};
pub(crate) use self::supplied::Enclose;
use self::supplied::{Discrete, Enclosures, SampledDensity, SuppliedMoments, SuppliedRecurrence};
use self::with_masses::WithMasses;
use crate::number::evaluate::{self, BallSigns};
use crate::{Accuracy, Error, Limits, Result};

/// A linear functional on polynomials, on the real line or the unit circle.
///
/// `bits` is always a working precision: balls contain the true values, and narrow as it rises.
pub(crate) trait Measure: Send + Sync {
    /// A short name; for a [`Weight`], text that parses back.
    fn name(&self) -> String;

    /// `None` if the measure lies on the real line and nothing more is known.
    fn domain(&self) -> Option<&Domain>;

    /// The integrals of `x^0 .. x^(count-1)`. Not called on the circle.
    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>>;

    /// The integrals of `z^0 .. z^(count-1)`; negative powers give their conjugates. Called only on
    /// the circle.
    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        match self.exact_moments(count)? {
            Some(moments) => Ok(evaluate::complex_constants(&moments, bits)),
            None => Err(Error::invalid(format!("{} has no moments on the circle", self.name()))),
        }
    }

    /// The same moments in closed form. They settle exact zeros, ties and existence, and are asked
    /// for only when needed.
    fn exact_moments(&self, _count: usize) -> Result<Option<Vec<Exact>>> {
        Ok(None)
    }

    /// Whether those closed forms grow long, so that balls are the quicker way to their digits.
    fn has_long_closed_forms(&self, _count: usize) -> Result<bool> {
        Ok(false)
    }

    /// Whether it has a density whose moments come from closed forms.
    fn is_simplified(&self) -> bool {
        false
    }

    /// Checks the closed forms that were used against an integral. `demand` is what the run needed.
    fn audit(&self, _demand: recurrence::Demand) -> Result<()> {
        Ok(())
    }

    /// The recurrence in closed form, where it is known without going through moments.
    fn exact_recurrence(&self, _count: usize) -> Result<Option<Coefficients<Exact>>> {
        Ok(None)
    }

    /// The recurrence, where there is a better way to it than through moments.
    fn recurrence(&self, count: usize, bits: u32) -> Result<Option<Coefficients>> {
        Ok(self.exact_recurrence(count)?.map(|exact| Coefficients {
            alpha: evaluate::constants(&exact.alpha, bits),
            beta: evaluate::constants(&exact.beta, bits),
        }))
    }

    /// The parsed weight, if the measure was given as one.
    fn weight(&self) -> Option<&Weight> {
        None
    }

    /// The matrices, if the measure was given by them.
    fn pencil(&self) -> Option<&SuppliedPencil> {
        None
    }

    /// The point about which the measure is proved to be even.
    fn centre(&self) -> Option<Exact> {
        self.weight()?.centre()
    }

    /// The number of points of a discrete measure; for uncertain data, the most that it may have.
    fn support_size(&self) -> Option<usize> {
        self.weight()?.support_size()
    }

    /// Each point of a discrete measure with its mass, if they are at hand.
    fn atoms(&self, _bits: u32) -> Option<Vec<[Ball; 2]>> {
        None
    }

    /// How many moments the input determines, if not all.
    fn known_moments(&self) -> Option<usize> {
        None
    }

    /// The number of nodes of the Gauss rule that the input itself implies.
    fn implied_nodes(&self) -> Option<usize> {
        None
    }

    /// Whether the measure is known to have one sign. It spares the search for a higher degree.
    fn is_definite(&self) -> bool {
        self.classical().is_some() || self.weight().is_some_and(Weight::is_positive)
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Proved
    }

    /// What defeated the proof, if the moments of a formula are only estimated.
    fn obstacle(&self) -> Option<&str> {
        None
    }

    /// Whether the moments come from integration, which makes each precision dear.
    fn is_integrated(&self) -> bool {
        false
    }

    /// Whether the balls carry an uncertainty of the input, which no precision removes.
    fn is_uncertain(&self) -> bool {
        false
    }

    /// Remarks for the user on a result of `digits` digits. They are no part of the table.
    fn warnings(&self, _digits: usize) -> Vec<String> {
        let of_weight = self.weight().map_or(&[][..], Weight::warnings).iter().cloned();
        let warning = |obstacle| format!("the digits are estimated, not proved: {obstacle}");
        of_weight.chain(self.obstacle().map(warning)).collect()
    }

    fn classical(&self) -> Option<&Classical> {
        self.weight()?.classical()
    }

    fn is_on_circle(&self) -> bool {
        matches!(self.domain(), Some(Domain::Circle))
    }

    /// [`moments`](Self::moments) or [`circle_moments`](Self::circle_moments), as the domain has it.
    fn complex_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        if self.is_on_circle() {
            return self.circle_moments(count, bits);
        }
        Ok(self.moments(count, bits)?.into_iter().map(Into::into).collect())
    }
}

/// How much of a measure is going to be used.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    pub nodes: usize,
    /// At most this many.
    pub moments: usize,
    /// Those of a printed value.
    pub bits: u32,
    /// Whether closed forms may be printed.
    pub is_listing: bool,
}

pub(crate) fn build(given: &Description, need: Need, limits: &Limits) -> Result<Box<dyn Measure>> {
    let is_function = matches!(given.source, Source::Function(_));
    if !given.breaks.is_empty() && !is_function {
        return Err(Error::invalid("breaks apply only to a weight given as a function; drop them"));
    }
    if given.columns.is_some() && !matches!(given.source, Source::Points(_) | Source::Density(_)) {
        return Err(Error::invalid("--columns applies only to --points and --density; drop it"));
    }
    let is_code = is_function || matches!(given.source, Source::Text(_) | Source::Enclosures(_));
    if given.input_digits.is_some() && is_code {
        return Err(Error::invalid("--input-digits applies only to a data file; drop it"));
    }
    Ok(match &given.source {
        Source::Text(text) => {
            let (text, domain) = (given.with_parameters(text, limits)?, given.domain(limits)?);
            let weight = Weight::parse(&text, domain, &limits.expressions(), &BallSigns)?;
            let typed = given.as_typed.then(|| weight.as_typed()).flatten();
            of_weight(typed.unwrap_or(weight), need, limits)?
        }
        Source::Moments(data) => Box::new(SuppliedMoments::new(data, given, limits)?),
        Source::Recurrence(data) => Box::new(SuppliedRecurrence::new(data, given, limits)?),
        Source::Points(data) => Box::new(Discrete::new(data, given, limits)?),
        Source::Density(data) => Box::new(SampledDensity::new(data, given, limits)?),
        Source::Pencil(files) => Box::new(SuppliedPencil::new(files, given, limits)?),
        Source::Enclosures(enclose) => Box::new(Enclosures::new(enclose, given, need, limits)?),
        Source::Function(weight) => Box::new(Numeric::of_closure(weight.clone(), given, limits)?),
    })
}

fn of_weight(weight: Weight, need: Need, limits: &Limits) -> Result<Box<dyn Measure>> {
    if weight.has_closed_forms(need.moments, &BallSigns)? {
        return Ok(with_closed_forms(weight, need, limits));
    }
    let Some(parts) = weight.split() else {
        return Ok(Box::new(Numeric::new(weight, need, limits)?));
    };
    let [continuous, discrete] = parts.map(|part| of_weight(part, need, limits));
    Ok(Box::new(WithMasses { whole: weight, continuous: continuous?, discrete: discrete? }))
}

/// A mass with more terms than this has moments that take longer to derive than to integrate, …
const MOST_TERMS: usize = 32;
/// … unless they are wanted to more bits than this: integration costs about their 2.6th power.
const MOST_INTEGRATED_BITS: usize = 4096;
/// About what a rule loses for each moment.
const LOSS_PER_MOMENT: usize = 4;

/// A weight that has closed forms. A rule integrates it all the same where they grow dear.
fn with_closed_forms(weight: Weight, need: Need, limits: &Limits) -> Box<dyn Measure> {
    let formula = formula::Formula::new(weight.clone(), limits);
    let bits = need.moments.saturating_mul(LOSS_PER_MOMENT).saturating_add(need.bits as usize);
    let is_long = || {
        let mass = formula.exact_moments(1).ok().flatten();
        mass.is_some_and(|mass| mass[0].terms().count() > MOST_TERMS)
    };
    let is_dear = !need.is_listing
        && weight.classical().is_none()
        && bits <= MOST_INTEGRATED_BITS
        && is_long();
    match is_dear.then(|| Numeric::new(weight, need, limits)) {
        Some(Ok(numeric)) if numeric.accuracy() == Accuracy::Proved => Box::new(numeric),
        _ => Box::new(formula),
    }
}
