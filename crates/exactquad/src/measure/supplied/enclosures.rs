//! A measure whose moments the caller encloses.

use std::sync::Arc;

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Exact};

use super::{checked_domain, too_few_moments};
use crate::base::limits;
use crate::measure::{Description, Measure, Need};
use crate::number::evaluate;
use crate::{Error, Limits, Result};

/// Gives the first `count` moments to about `bits` bits.
pub(crate) type Enclose = Arc<dyn Fn(usize, u32) -> Vec<ComplexBall> + Send + Sync>;

const NAME: &str = "the measure with the caller's moments";

pub(crate) struct Enclosures {
    enclose: Enclose,
    domain: Option<Domain>,
    /// A first answer, for as many moments as any rule of the request's size needs.
    sample: Vec<ComplexBall>,
    is_uncertain: bool,
}

impl Enclosures {
    pub fn new(
        enclose: &Enclose,
        given: &Description,
        need: Need,
        limits: &Limits,
    ) -> Result<Self> {
        let domain = checked_domain(given, limits)?;
        let nodes = need.nodes.max(1);
        let most = limits.recurrence_nodes;
        limits::check(nodes, most, "nodes from moments", "ask for fewer")?;
        let bits = need.bits + 64;
        let [sample, finer] = [bits, 2 * bits].map(|bits| enclose(2 * nodes, bits));
        let stays_wide = |(coarse, fine): (&ComplexBall, &ComplexBall)| {
            !fine.radius().is_zero() && fine.radius().mul_pow2(1) > coarse.radius()
        };
        let is_uncertain = sample.iter().zip(&finer).take(2 * nodes).any(stays_wide);
        Ok(Self { enclose: Arc::clone(enclose), domain, sample, is_uncertain })
    }
}

impl Measure for Enclosures {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        let moments = self.circle_moments(count, bits)?;
        match moments.iter().position(|moment| !moment.im.may_be_zero()) {
            Some(k) => Err(Error::invalid(format!(
                "moment {k} is not real; only on the circle may moments be complex"
            ))),
            None => Ok(moments.into_iter().map(|moment| moment.re).collect()),
        }
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let moments = (self.enclose)(count, bits);
        if moments.len() < count {
            return Err(too_few_moments(NAME, moments.len(), count));
        }
        // Arithmetic works at the precision of its operands, which may be short.
        let widen = |moment: &ComplexBall| moment.rounded_to(bits.max(moment.precision()));
        Ok(moments[..count].iter().map(widen).collect())
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        let exact = |moment: &ComplexBall| {
            let is_short = moment.re.mid().get_exp().is_none_or(|size| size.abs() < 1 << 20);
            let is_exact = moment.is_real() && moment.re.is_exact() && is_short;
            is_exact
                .then(|| moment.re.mid().to_rational())
                .flatten()
                .as_ref()
                .map(evaluate::to_exact)
        };
        Ok(self.sample.get(..count).and_then(|moments| moments.iter().map(exact).collect()))
    }

    fn centre(&self) -> Option<Exact> {
        let is_even = match self.is_on_circle() {
            true => self.sample.iter().all(ComplexBall::is_real),
            false => self.sample.iter().skip(1).step_by(2).all(|odd| odd.re.is_zero()),
        };
        is_even.then(Exact::default)
    }

    fn known_moments(&self) -> Option<usize> {
        Some(self.sample.len())
    }

    fn is_uncertain(&self) -> bool {
        self.is_uncertain
    }
}
