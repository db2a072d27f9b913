//! Rules in two and three dimensions: products of Gauss rules, and roots of the moment equations.
//!
//! | Step | Module |
//! |---|---|
//! | A table's region, convention and degree, in `f64` | [`reading`], on [`residual`] |
//! | Its symmetry and orbits | [`matching`] |
//! | The entry that keeps it from a higher degree | [`suspect`] |
//! | Whether it is a rule, from the three above | [`survey`] |
//! | Orbits with starting values, from a table or from [`symmetric`] | [`orbit`] |
//! | The exact rule nearby, in balls | [`solution`], on [`equations`] |
//!
//! For tables in source files, `check` adds these.
//!
//! | Step | Module |
//! |---|---|
//! | Whether some numbers are worth a survey, as points or as orbits | [`screen`], [`pattern`] |
//! | The rule that they stand for, a slip aside | [`identify`] |
//! | The exact rule that is nearest, and the entries that stand out | [`nearest`], on [`fit`] |
//! | A proof that no rule lies within their digits | [`defence`] |

mod closed_form;
pub(crate) mod defence;
pub(crate) mod element;
mod equations;
mod finish;
mod fit;
mod group;
mod hold;
pub(crate) mod identify;
mod matching;
pub(crate) mod nearest;
mod orbit;
pub(crate) mod pattern;
mod product;
mod reading;
mod refine;
mod region;
mod residual;
pub(crate) mod screen;
mod solution;
mod survey;
mod suspect;
mod symmetric;
#[cfg(test)]
mod tests;

use crate::base::limits;
use crate::base::options::Rounding;
use crate::base::precision::{self, Attempt, Cost, Failure};
use crate::solve::ROW_OVERHEAD;
use crate::{CubatureKind, CubatureTable, Data, Error, Limits, Region, Result};

/// The bits by which a small weight or coordinate may be below 1, at a first guess.
const SMALLNESS: u32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The table to refine, if any.
    pub data: Option<Data>,
    pub region: Option<Region>,
    pub degree: Option<usize>,
    pub kind: Option<CubatureKind>,
    pub rounding: Rounding,
    pub limits: Limits,
}

impl Settings {
    /// A bound on the points of a rule that is constructed; 1 for one that is refined.
    pub fn size(&self) -> usize {
        let region = self.region.filter(|_| self.data.is_none());
        let degree = self.degree.unwrap_or(0).min(self.limits.cubature_degree);
        region.map_or(1, |region| product::size(region, degree))
    }

    /// The table, without its request.
    pub fn table(&self) -> Result<CubatureTable> {
        if self.rounding.digits() == 0 {
            return Err(Error::invalid("--digits must be 1 or more"));
        }
        limits::check(self.rounding.digits(), self.limits.digits, "digits", "ask for fewer")?;
        let degree = self.degree.unwrap_or(0).max(1);
        limits::check(
            degree,
            self.limits.cubature_degree,
            "for the degree of cubature",
            "ask for a lower one",
        )?;
        let region = match (&self.data, self.region) {
            (Some(_), _) if self.kind.is_some() => {
                return Err(Error::invalid(
                    "a refined rule has the kind of its file; drop the kind",
                ));
            }
            (Some(data), _) => return refine::table(self, data),
            (None, region) => region.ok_or_else(|| Error::invalid("name a region"))?,
        };
        match (self.kind, symmetric::Start::at_least(region, degree)) {
            (Some(CubatureKind::Symmetric), None) => Err(symmetric::missing(region)),
            (Some(CubatureKind::Symmetric), Some(start)) => start.table(self),
            (None, Some(start)) if start.size() <= product::size(region, degree) => {
                start.table(self)
            }
            _ => product::table(self, region, degree),
        }
    }

    /// Repeats `run` with more bits until a table of `points` rows is rounded. `stored` counts the
    /// numbers that it holds at full precision besides the table's, and `products` its multiplications.
    fn settle(
        &self,
        points: usize,
        [stored, products]: [usize; 2],
        mut run: impl FnMut(Attempt, u32) -> Result<CubatureTable, Failure>,
    ) -> Result<CubatureTable> {
        const COLUMNS: usize = 4;
        let size = points
            .saturating_mul(self.rounding.digits().saturating_add(ROW_OVERHEAD))
            .saturating_mul(2);
        limits::check(
            size,
            self.limits.table_size,
            "for twice the points times (digits + 30)",
            "ask for a lower degree or fewer digits",
        )?;
        let cost = Cost {
            loss: SMALLNESS,
            products: products as u64,
            stored: (COLUMNS * points + stored) as u64,
        };
        let attempts = precision::attempts(self.rounding.bits(), cost, &self.limits)?;
        let table = precision::settle(attempts, |attempt| run(attempt, attempt.working(SMALLNESS)));
        table.map_err(|failure| failure.into_error(|| "the rule could not be enclosed".to_owned()))
    }
}
