//! All that decides a result, as it was asked for.

use std::ops::RangeInclusive;

use super::Verify;
use super::lagrange::Extras;
use crate::base::limits;
use crate::base::options::{Divisors, Rounding};
use crate::base::progress::Listener;
use crate::measure::{Description, Source};
use crate::problem::Design;
use crate::{Limits, Result, Solver};

/// What a row costs in memory besides its digits, counted in digits.
pub(crate) const ROW_OVERHEAD: usize = 30;

#[derive(Clone)]
pub(crate) struct Settings {
    pub measure: Description,
    pub design: Design,
    pub nodes: Option<usize>,
    /// `None` means 30 digits in a rule, and closed forms in a listing.
    pub rounding: Option<Rounding>,
    /// Whether a listing may be rounded to a binary type. No format can say that it was.
    pub binary_listing: bool,
    pub divisors: Divisors,
    pub extras: Extras,
    pub complex: bool,
    /// Whether an estimated result is an error.
    pub proved: bool,
    pub solver: Option<Solver>,
    pub rows: Option<RangeInclusive<usize>>,
    pub verify: Verify,
    pub limits: Limits,
    pub listener: Option<Listener>,
}

impl Settings {
    pub fn new(source: Source) -> Self {
        Self {
            measure: Description::new(source),
            design: Design::GAUSS,
            nodes: None,
            rounding: None,
            binary_listing: false,
            divisors: Divisors::default(),
            extras: Extras::default(),
            complex: false,
            proved: false,
            solver: None,
            rows: None,
            verify: Verify::No,
            limits: Limits::default(),
            listener: None,
        }
    }

    /// Refuses tables of these sizes if they are too large together.
    pub fn check_table_size(&self, sizes: impl Iterator<Item = usize>) -> Result<()> {
        let chosen = |rows: &RangeInclusive<usize>| {
            rows.end().saturating_sub(*rows.start()).saturating_add(1)
        };
        let most_rows = self.rows.as_ref().map_or(usize::MAX, chosen);
        let rows = sizes.fold(0usize, |rows, n| rows.saturating_add(n.min(most_rows)));
        let digits = self.rounding.unwrap_or(Rounding::DEFAULT).digits();
        limits::check(digits, self.limits.digits, "digits", "ask for fewer")?;
        limits::check(
            rows.saturating_mul(digits.saturating_add(ROW_OVERHEAD)),
            self.limits.table_size,
            "for rows times (digits + 30)",
            "ask for fewer nodes or digits, or for the table in pieces with --rows",
        )
    }
}
