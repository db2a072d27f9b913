//! Common values count only as whole lists. A few of them in a Fourier transform, a mesh or another
//! rule may well line up as nodes and weights, but then their list goes on.

use std::collections::{HashMap, HashSet};

use super::matched::{Grade, Matched, Member};
use super::slots::Slots;
use super::{Found, evidence};
use crate::check::source::Document;

/// In a run of small rules, one precise number in so many may be unexplained: a one-node rule's.
const NUMBERS_A_STRAY: usize = 3;

/// What the tables explain, by document.
pub(super) struct Surroundings<'a> {
    documents: &'a [Document],
    claimed: &'a [Vec<bool>],
    /// The entries of tables with uncommon values.
    firm: HashSet<(usize, usize)>,
    /// For each run with a table of common values: its unexplained precise numbers, and all.
    runs: HashMap<(usize, u32), (usize, usize)>,
}

impl<'a> Surroundings<'a> {
    pub fn of(tables: &[Found], documents: &'a [Document], claimed: &'a [Vec<bool>]) -> Self {
        let (common, others): (Vec<&Found>, Vec<&Found>) =
            tables.iter().partition(|table| evidence::has_only_common_values(table));
        let run =
            |(index, at): (usize, usize)| ((index, documents[index].literals[at].run), (0, 0));
        let mut runs: HashMap<_, _> = common.into_iter().flat_map(Found::places).map(run).collect();
        let indices: HashSet<usize> = runs.keys().map(|(index, _)| *index).collect();
        for index in indices {
            let literals = documents[index].literals.iter().zip(&claimed[index]);
            for (literal, is_claimed) in literals.filter(|(literal, _)| literal.is_precise) {
                if let Some((unexplained, all)) = runs.get_mut(&(index, literal.run)) {
                    (*unexplained, *all) = (*unexplained + usize::from(!is_claimed), *all + 1);
                }
            }
        }
        Self {
            documents,
            claimed,
            firm: others.into_iter().flat_map(Found::places).collect(),
            runs,
        }
    }

    /// Whether a table has uncommon values, or else is whole.
    pub fn bear_out(&self, table: &Found) -> bool {
        if !evidence::has_only_common_values(table) || table.is_bare_cosines() {
            return true;
        }
        let documents = self.documents;
        let is_explained = |(index, at): (usize, usize)| {
            let (unexplained, all) = self.runs[&(index, documents[index].literals[at].run)];
            NUMBERS_A_STRAY * unexplained <= all
        };
        let has_dummy = |matched: &Matched| {
            let literals = &documents[matched.document].literals;
            let is_dummy = |m: &Member| m.grade == Grade::Bad && literals[m.position].is_zero();
            matched.members.iter().any(is_dummy)
        };
        // Round numbers fall in line too easily for one that does not to be a fault, unless the
        // file is one of rules.
        let is_flimsy = |matched: &Matched| {
            matched.faults() > 0
                && matched.column.telling_rows().is_empty()
                && !self.firm.iter().any(|(index, _)| *index == matched.document)
        };
        let faults: usize = table.columns().map(Matched::faults).sum();
        let may_have_fault = (table.is_paired(documents) || table.products.is_some())
            && !evidence::has_only_fractions(table)
            && !table.columns().any(|matched| has_dummy(matched) || is_flimsy(matched));
        faults <= usize::from(may_have_fault)
            && table.places().all(is_explained)
            && table.columns().all(|m| !m.is_negated && self.ends_there(m, table, faults > 0))
    }

    /// No unexplained precise number goes on with the column. For a bad slot to be accused, nothing
    /// does but zeros, the partner column, and firm tables.
    fn ends_there(&self, matched: &Matched, table: &Found, has_fault: bool) -> bool {
        let (index, document) = (matched.document, &self.documents[matched.document]);
        Slots::neighbours(matched, document).into_iter().all(|at| {
            let (literal, place) = (&document.literals[at], (index, at));
            if has_fault {
                literal.is_zero()
                    || self.firm.contains(&place)
                    || table.places().any(|p| p == place)
            } else {
                self.claimed[index][at] || !literal.is_precise
            }
        })
    }
}
