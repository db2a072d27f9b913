//! Common values count only as whole lists. A few of them in a Fourier transform, a mesh or another
//! rule may well line up as nodes and weights, but then their list goes on.

use std::collections::{HashMap, HashSet};

use super::matched::{Grade, Matched};
use super::slots::Slots;
use super::{Found, evidence};
use crate::check::catalogue::Column;
use crate::check::source::Document;

/// In a run of small rules, one precise number in so many may be unexplained: a one-node rule's.
const NUMBERS_A_STRAY: isize = 3;

/// The test of whether one of `tables` has uncommon values, or else is whole.
pub(super) fn test<'a>(
    tables: &[Found],
    documents: &'a [Document],
    claimed: &'a [Vec<bool>],
) -> impl Fn(&Found) -> bool + use<'a> {
    let firm = tables.iter().filter(|table| !evidence::has_only_common_values(table));
    let firm: HashSet<(usize, usize)> = firm.flat_map(Found::places).collect();
    // For each run, how many more of its precise numbers are unexplained than may be.
    let mut excess: HashMap<(usize, u32), isize> = HashMap::new();
    for (index, document) in documents.iter().enumerate() {
        for (literal, is_claimed) in document.literals.iter().zip(&claimed[index]) {
            let share = NUMBERS_A_STRAY * isize::from(!is_claimed) - 1;
            *excess.entry((index, literal.run)).or_default() +=
                share * isize::from(literal.is_precise);
        }
    }
    move |table| {
        if !evidence::has_only_common_values(table) || table.is_bare_cosines() {
            return true;
        }
        let literal = |(index, at): (usize, usize)| &documents[index].literals[at];
        let has_dummy = table.members().any(|(matched, member)| {
            member.grade == Grade::Bad && literal((matched.document, member.position)).is_zero()
        });
        // Round numbers fall in line too easily for one that does not to be a fault, unless the
        // file is one of rules.
        let is_flimsy = |column: &Column| {
            column.telling_rows().is_empty() && !firm.iter().any(|at| at.0 == table.head().document)
        };
        let has_products = table.products.as_ref().is_some_and(|p| !is_flimsy(&p.column));
        let faults: usize = table.columns().map(Matched::faults).sum();
        let may_have_fault = (table.is_paired(documents) || has_products)
            && !evidence::has_only_fractions(table)
            && !has_dummy
            && !table.columns().any(|m| m.faults() > 0 && is_flimsy(&m.column));
        // No unexplained precise number may go on with a column. For a bad slot to be accused,
        // nothing may but zeros, the partner column, and firm tables.
        let may_follow = |place: (usize, usize)| match faults {
            0 => claimed[place.0][place.1] || !literal(place).is_precise,
            _ => {
                literal(place).is_zero()
                    || firm.contains(&place)
                    || table.places().any(|p| p == place)
            }
        };
        let ends_there = |m: &Matched| {
            Slots::neighbours(m, &documents[m.document])
                .into_iter()
                .all(|at| may_follow((m.document, at)))
        };
        faults <= usize::from(may_have_fault)
            && table.places().all(|place| excess[&(place.0, literal(place).run)] <= 0)
            && table.columns().all(|m| !m.is_negated && ends_there(m))
    }
}
