//! A measure given by its moments, ordinary or modified.

use std::sync::OnceLock;

use exactquad_eigen::algebra::polynomial::{integral, shift_moments};
use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::recurrence::gram::{self, Guess};
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Basis, Domain, Exact};

use super::modified::Conversion;
use super::{GUESS_LOSS, MOST_EXACT_MOMENTS, check_real, checked_domain, too_few_moments};
use crate::input::data::{Data, Number, Uncertainty};
use crate::measure::{Description, Measure};
use crate::number::evaluate::{self, BallSigns};
use crate::number::field::Symbolic;
use crate::{Limits, Result};

pub(crate) struct SuppliedMoments {
    data: Data,
    values: Vec<Number>,
    /// `None` for ordinary moments.
    basis: Option<(Basis, Conversion)>,
    domain: Option<Domain>,
    uncertainty: Uncertainty,
    implied_nodes: usize,
    centre: OnceLock<Option<Exact>>,
}

impl SuppliedMoments {
    pub fn new(data: &Data, given: &Description, limits: &Limits) -> Result<Self> {
        let domain = checked_domain(given, limits)?;
        let values = data.moments(limits)?;
        let real_ones = if given.circle { &values[..1] } else { &values };
        check_real(data, real_ones, "only with --circle may moments after the first be complex")?;
        let basis = given.basis.as_ref();
        let basis = basis.map(|text| Basis::parse_defined(text, &limits.expressions(), &BallSigns));
        // No route takes more nodes than the limit, and no rule more than two moments a node.
        let size = values.len().min(limits.recurrence_nodes.saturating_mul(2));
        let with_conversion = |basis: Basis| {
            let conversion = Conversion::new(&basis, [size, values.len()], domain.as_ref());
            conversion.map(|conversion| (basis, conversion))
        };
        let basis = basis.transpose()?.filter(|basis| *basis != Basis::default());
        let basis = basis.map(with_conversion).transpose()?;
        let size = basis.as_ref().map_or(size, |(_, conversion)| conversion.needs(size));
        let most_nodes = if given.circle { values.len() - 1 } else { values.len() / 2 };
        Ok(Self {
            data: data.clone(),
            uncertainty: Uncertainty::new(&values, given.input_digits)?,
            implied_nodes: most_nodes.max(1),
            values: values.into_iter().take(size).collect(),
            basis,
            domain,
            centre: OnceLock::new(),
        })
    }

    fn conversion(&self) -> Option<&Conversion> {
        self.basis.as_ref().map(|(_, conversion)| conversion)
    }

    /// The entries that determine the first `count` ordinary moments.
    fn entries(&self, count: usize) -> Result<&[Number]> {
        if count > self.values.len() {
            return Err(too_few_moments(&self.name(), self.values.len(), count));
        }
        Ok(&self.values[..self.conversion().map_or(count, |conversion| conversion.needs(count))])
    }

    fn enclose_entries(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        Ok(self.entries(count)?.iter().map(|entry| self.uncertainty.enclose(entry, bits)).collect())
    }

    fn ordinary(&self, entries: Vec<Ball>, count: usize, bits: u32) -> Vec<Ball> {
        match self.conversion() {
            Some(conversion) => conversion.enclose(entries, count, bits),
            None => entries,
        }
    }

    fn find_centre(&self) -> Option<Exact> {
        let odd_ones_vanish = self.values.iter().skip(1).step_by(2).all(|odd| odd.value.is_zero());
        match self.conversion() {
            _ if self.is_on_circle() => {
                return self.values.iter().all(Number::is_real).then(Exact::default);
            }
            None if odd_ones_vanish => return Some(Exact::default()),
            // With one b for all k, each q_k is as even or odd about b as k is.
            Some(Conversion::ThreeTerm(triples)) => {
                let centre = &triples[0][1];
                let is_shared = triples.iter().all(|[_, b, _]| b == centre);
                if odd_ones_vanish && is_shared {
                    return Some(centre.clone());
                }
            }
            _ => {}
        }
        // Four moments refute nearly every measure that is not even.
        let [few, all] = [4.min(self.values.len()), self.values.len()];
        let centre = |count| mean_if_even(&self.exact_moments(count).ok()??);
        centre(few).filter(|_| all <= MOST_EXACT_MOMENTS).and_then(|_| centre(all))
    }
}

/// The mean, if it is rational and all odd moments about it are zero.
fn mean_if_even(moments: &[Exact]) -> Option<Exact> {
    let mean = moments.get(1)?.rational_ratio(&moments[0])?;
    let (mean, mut central) =
        (Exact::from(mean), Vec::from_iter(moments.iter().cloned().map(Symbolic)));
    shift_moments(&mut central, &Symbolic(-&mean));
    central.iter().skip(1).step_by(2).all(|odd| odd.0.is_zero()).then_some(mean)
}

impl Measure for SuppliedMoments {
    fn name(&self) -> String {
        match &self.basis {
            Some((basis, _)) => {
                format!("the measure with the {basis} moments in {}", self.data.title())
            }
            None => format!("the measure with the moments in {}", self.data.title()),
        }
    }

    fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        // Too many for a guess to tighten, so bits far beyond those of the input would be noise.
        let is_many = self.conversion().is_some() && count > gram::MOST_MOMENTS;
        let bits =
            self.uncertainty.bits().filter(|_| is_many).map_or(bits, |input| bits.min(input));
        // The conversion may cancel: a coefficient of T_k is below (1 + sqrt 2)^k.
        let bits =
            bits + self.conversion().map_or(0, |_| 2 * self.values.len().min(2 * count) as u32);
        let mut moments = self.ordinary(self.enclose_entries(count, bits)?, count, bits);
        // A zero that comes of cancellation is known as one only in exact arithmetic.
        if self.conversion().is_some()
            && moments.iter().any(|moment| moment.may_be_zero() && !moment.is_zero())
            && let Some(exact) = self.exact_moments(count)?
        {
            moments = evaluate::constants(&exact, bits);
        }
        Ok(moments)
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let entries = self.entries(count)?.iter();
        let balls = entries.map(|entry| self.uncertainty.enclose_complex(entry, bits));
        let (re, im) = balls.map(|z| (z.re, z.im)).unzip();
        let [re, im] = [re, im].map(|parts| self.ordinary(parts, count, bits));
        Ok(re.into_iter().zip(im).map(|(re, im)| ComplexBall::new(re, im)).collect())
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        let entries = self.entries(count)?;
        if !entries.iter().all(|entry| self.uncertainty.is_exact(entry)) {
            return Ok(None);
        }
        let entries = entries.iter().map(Number::exact).collect();
        Ok(match self.conversion() {
            None => Some(entries),
            Some(conversion) => conversion.exact(entries, count),
        })
    }

    /// Uncertain modified moments must not pass through ordinary ones, which would turn a
    /// well-conditioned problem into an ill-conditioned one.
    fn recurrence(&self, count: usize, bits: u32) -> Result<Option<Coefficients>> {
        let moments = self.values.len().min(2 * count);
        if self.conversion().is_none() || !self.is_uncertain() || moments > gram::MOST_MOMENTS {
            return Ok(None);
        }
        let bits = bits + GUESS_LOSS * moments as u32;
        let entries = self.enclose_entries(moments, bits)?;
        let Some(guess) = Guess::new(&self.ordinary(entries.clone(), moments, bits), bits) else {
            return Ok(None);
        };
        // What each entry contributes to the ordinary moments.
        let unit = |k| (0..entries.len()).map(|j| Ball::with_val(bits, u8::from(j == k))).collect();
        let shares: Vec<_> =
            (0..entries.len()).map(|k| self.ordinary(unit(k), moments, bits)).collect();
        Ok(Some(guess.refine(|k, l| {
            let product = guess.product(k, l);
            let in_basis: Vec<Ball> =
                shares.iter().map(|share| integral(&product, share)).collect();
            integral(&in_basis, &entries)
        })))
    }

    fn centre(&self) -> Option<Exact> {
        self.centre.get_or_init(|| self.find_centre()).clone()
    }

    fn known_moments(&self) -> Option<usize> {
        Some(self.values.len())
    }

    fn implied_nodes(&self) -> Option<usize> {
        Some(self.implied_nodes)
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_uncertain()
    }

    fn warnings(&self, digits: usize) -> Vec<String> {
        self.uncertainty.warning(self.data.title(), digits).into_iter().collect()
    }
}
