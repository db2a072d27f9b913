//! Moments as a chain of short sums, for where their closed forms grow too long.
//!
//! The recurrences that give the moments are linear. So a value that has grown long can be replaced
//! by an unknown, and the sum that defines this unknown kept as a step for the caller to evaluate.

use std::collections::{BTreeMap, HashMap};

use crate::limits::Budget;
use crate::{Error, Exact, Threshold};

/// The price of a term of a step, which is a product for the caller and two words here.
const TERM_COST: u64 = 1000;

/// Pairs of a constant and the earlier step that it multiplies, if any, both by index.
type Sum = Vec<(usize, Option<usize>)>;

/// An exact recipe for moments: steps, each a sum of real constants times earlier steps.
///
/// It stays small where closed forms do not. Moment k of `sin(x)` on \[0, π\] has k/2 long terms,
/// but takes only a few steps more than moment k - 1.
///
/// ```
/// use exactquad_moments::{EvidentSigns, Limits, Weight};
///
/// let weight = Weight::parse("laguerre(2)", None, &Limits::default(), &EvidentSigns)?;
/// let steps = weight.moment_steps(3, &EvidentSigns)?.expect("a family has closed forms");
/// let number = |constant: &_| format!("{constant}").parse::<f64>().unwrap();
/// let constants: Vec<f64> = steps.constants().iter().map(number).collect();
/// assert_eq!(steps.evaluate(&constants, |a, b| a + b, |a, b| a * b), [2.0, 6.0, 24.0]);
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MomentSteps {
    constants: Vec<Exact>,
    /// None is empty. The last `count` are the moments.
    sums: Vec<Sum>,
    count: usize,
}

impl MomentSteps {
    /// The real constants that the steps use.
    pub fn constants(&self) -> &[Exact] {
        &self.constants
    }

    /// Whether each moment is just one of the constants, so that nothing cancels in the steps.
    pub fn is_closed_form(&self) -> bool {
        self.sums.len() == self.count
    }

    /// The moments, in any arithmetic. Steps may cancel by many digits.
    ///
    /// # Panics
    ///
    /// If `constants` does not hold a value for each of [`Self::constants`].
    pub fn evaluate<T: Clone>(
        &self,
        constants: &[T],
        add: impl Fn(T, &T) -> T,
        mul: impl Fn(&T, &T) -> T,
    ) -> Vec<T> {
        let inputs = |sum: &Sum| sum.iter().filter_map(|term| term.1).collect::<Vec<_>>();
        let mut last_use = vec![0; self.sums.len()];
        for (index, sum) in self.sums.iter().enumerate() {
            inputs(sum).into_iter().for_each(|input| last_use[input] = index);
        }
        // A shift of the variable takes count² steps, of which only one row is alive at a time.
        let mut alive: BTreeMap<usize, T> = BTreeMap::new();
        for (index, sum) in self.sums.iter().enumerate() {
            let terms = sum.iter().map(|&(constant, step)| match step {
                Some(step) => mul(&constants[constant], &alive[&step]),
                None => constants[constant].clone(),
            });
            let value = terms.reduce(|total, term| add(total, &term));
            alive.extend(value.map(|value| (index, value)));
            for input in inputs(sum).into_iter().filter(|&input| last_use[input] == index) {
                alive.remove(&input);
            }
        }
        alive.split_off(&(self.sums.len() - self.count)).into_values().collect()
    }
}

/// The steps so far. Unknown number k stands for step k.
#[derive(Default)]
pub(crate) struct Recorder {
    constants: HashMap<Exact, usize>,
    sums: Vec<Sum>,
}

impl Recorder {
    fn constant(&mut self, value: Exact) -> usize {
        let next = self.constants.len();
        *self.constants.entry(value).or_insert(next)
    }

    fn push(&mut self, sum: Sum, budget: &Budget) -> Result<usize, Error> {
        budget.spend(TERM_COST * sum.len() as u64)?;
        self.sums.push(sum);
        Ok(self.sums.len() - 1)
    }

    /// Makes a step of a real value that is linear in the unknowns.
    fn record(&mut self, value: &Exact, budget: &Budget) -> Result<usize, Error> {
        let parts = value.by_unknown().into_iter();
        let sum = parts.map(|(step, constant)| (self.constant(constant), step)).collect();
        self.push(sum, budget)
    }

    /// `value`, or unknowns for its real and imaginary parts if it is long or rests on steps.
    pub fn shortened(&mut self, value: Exact, budget: &Budget) -> Result<Exact, Error> {
        if Threshold::CarriedTerms.admits(value.term_count()) && !value.has_unknown() {
            return Ok(value);
        }
        by_parts(&[value], |part| Ok(vec![self.record(&part[0], budget)?])).map(Exact::sum)
    }

    /// The moments in the variable x + `offset`, for a real offset.
    pub fn translated(
        &mut self,
        moments: &[Exact],
        offset: &Exact,
        budget: &Budget,
    ) -> Result<Vec<Exact>, Error> {
        let (offset, one) = (self.constant(offset.clone()), self.constant(Exact::one()));
        by_parts(moments, |parts| {
            let row = parts.iter().map(|part| self.record(part, budget));
            let mut row = row.collect::<Result<Vec<_>, _>>()?;
            let mut moved = Vec::new();
            while let Some(&first) = row.first() {
                moved.push(first);
                let sums = row.windows(2).map(|m| vec![(offset, Some(m[0])), (one, Some(m[1]))]);
                row = sums.map(|sum| self.push(sum, budget)).collect::<Result<_, _>>()?;
            }
            Ok(moved)
        })
    }

    pub fn finish(mut self, moments: &[Exact], budget: &Budget) -> Result<MomentSteps, Error> {
        for moment in moments {
            self.record(moment, budget)?;
        }
        let mut constants = vec![Exact::default(); self.constants.len()];
        self.constants.into_iter().for_each(|(value, index)| constants[index] = value);
        Ok(MomentSteps { constants, sums: self.sums, count: moments.len() })
    }
}

/// Applies a real linear map, whose results are steps, to the real and imaginary parts of `values`.
fn by_parts(
    values: &[Exact],
    mut map: impl FnMut(&[Exact]) -> Result<Vec<usize>, Error>,
) -> Result<Vec<Exact>, Error> {
    let mut results = vec![Exact::default(); values.len()];
    let takers: [fn(&Exact) -> Exact; 2] = [Exact::real_part, Exact::imaginary_part];
    for (take, unit) in takers.into_iter().zip([Exact::one(), Exact::i()]) {
        let parts: Vec<Exact> = values.iter().map(take).collect();
        if parts.iter().any(|part| !part.is_zero()) {
            for (result, step) in results.iter_mut().zip(map(&parts)?) {
                *result = &*result + &(&Exact::unknown(step) * &unit);
            }
        }
    }
    Ok(results)
}
