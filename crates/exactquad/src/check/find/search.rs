//! Searches one document for columns, shelf by shelf, until its precise literals are explained.

use std::collections::{HashMap, HashSet};

use super::strand::{self, Strand, WIDEST_ROW};
use crate::check::asked::Asked;
use crate::check::catalogue::{CATALOGUE, LEAST_SHARE, Shelf, Standing};
use crate::check::literal::Literal;

/// A table needs so much evidence, beyond that for the number of places where it could be.
const LEAST_EVIDENCE: f64 = 6.0;

/// The ways to read one set of literals, the likeliest first. Lobatto's inner nodes, say, are also
/// those of jacobi(1,1).
pub(in crate::check) type Readings = Vec<Strand>;

/// The evidence that tells a table from chance, in a document of so many literals.
pub(super) fn evidence_needed(standing: Standing, literals: usize) -> f64 {
    let rivals = match standing {
        Standing::Asked => -4.0,
        Standing::Legendre => 0.0,
        Standing::Common => 1.5,
        Standing::Rare => 3.0,
    };
    LEAST_EVIDENCE + rivals + (literals as f64).log10()
}

/// Literals that are `claimed` are passed over.
pub(in crate::check) fn search(
    document: usize,
    literals: &[Literal],
    claimed: &[bool],
    asked: Option<&Asked>,
) -> Vec<Readings> {
    let mut search = Search::new(document, literals, claimed);
    let (small, large) = asked.map_or((&[][..], &[][..]), Asked::shelves);
    small.iter().for_each(|shelf| search.consult(shelf));
    if asked.is_none_or(Asked::is_in_catalogue) {
        CATALOGUE.iter().for_each(|shelf| search.consult(shelf));
    }
    if let Some(asked) = asked {
        asked.guesses(search.longest_unexplained).for_each(|shelf| search.consult(&shelf));
        large.iter().for_each(|shelf| search.consult(shelf));
        if !asked.is_in_catalogue() {
            CATALOGUE.iter().for_each(|shelf| search.consult(shelf));
        }
    }
    let mut readings = resolve(search.strands, literals.len());
    if asked.is_none_or(Asked::is_in_catalogue) && !readings.is_empty() {
        readings.extend(leftovers(document, literals, claimed, &readings));
        readings.sort_by_key(|readings| readings[0].first());
    }
    readings
}

/// A small rule's values come again in larger rules, as 3 nodes do in 7 and 15. Its own copy stands
/// out only when those are taken away.
fn leftovers(
    document: usize,
    literals: &[Literal],
    claimed: &[bool],
    readings: &[Readings],
) -> Vec<Readings> {
    let mut claimed = claimed.to_vec();
    readings.iter().flat_map(|readings| readings[0].positions()).for_each(|at| claimed[at] = true);
    let mut search = Search::new(document, literals, &claimed);
    search.consult(&CATALOGUE[0]);
    search.strands.retain(|strand| strand.is_whole() && strand.is_tight && !strand.is_repeated);
    resolve(search.strands, literals.len())
}

struct Search<'a> {
    document: usize,
    literals: &'a [Literal],
    claimed: &'a [bool],
    explained: Vec<bool>,
    strands: Vec<Strand>,
    /// The most precise literals that lie close together and are not explained.
    longest_unexplained: usize,
}

impl<'a> Search<'a> {
    fn new(document: usize, literals: &'a [Literal], claimed: &'a [bool]) -> Self {
        let (explained, strands) = (claimed.to_vec(), Vec::new());
        let mut search =
            Self { document, literals, claimed, explained, strands, longest_unexplained: 0 };
        search.measure();
        search
    }

    fn measure(&mut self) {
        let is_open = |&at: &usize| self.literals[at].is_precise && !self.explained[at];
        let open: Vec<usize> = (0..self.literals.len()).filter(is_open).collect();
        let stretches = open.chunk_by(|a, b| b - a <= WIDEST_ROW);
        self.longest_unexplained = stretches.map(<[usize]>::len).max().unwrap_or(0);
    }

    fn is_worthwhile(&self, shelf: &Shelf) -> bool {
        let holds_parent = |n: usize| {
            let mut rules = self.strands.iter().map(|strand| &strand.column.rule);
            // QUADPACK's chain starts at a Kronrod rule.
            rules.any(|rule| {
                rule.n() == n && (rule.family.is_chain() || n == 21 && rule.is_nested())
            })
        };
        // Up to 31 nodes a nested rule is cheap, and may well stand alone in a file.
        let parent = shelf.parent.filter(|&n| n > 15);
        let lacks_parent = parent.is_some_and(|n| !holds_parent(n));
        self.longest_unexplained >= shelf.least_numbers.max(1) && !lacks_parent
    }

    fn consult(&mut self, shelf: &Shelf) {
        if !self.is_worthwhile(shelf) {
            return;
        }
        let index = shelf.index();
        let mut pending: Vec<Vec<usize>> = vec![Vec::new(); index.columns.len()];
        let mut found = Vec::new();
        let mut flush = |id: usize, positions: &mut Vec<usize>| {
            let column = &index.columns[id];
            // Half of a half table of new nodes, less the round ones.
            if 2 * LEAST_SHARE * (positions.len() + 1) >= column.rule.n()
                && 2 * positions.len() >= column.telling_orbits()
            {
                found.extend(strand::strands(self.document, column, self.literals, positions));
            }
            positions.clear();
        };
        for (position, literal) in
            self.literals.iter().enumerate().filter(|(at, _)| !self.claimed[*at])
        {
            for id in index.columns_near(literal) {
                let positions = &mut pending[id];
                match positions.last() {
                    Some(&last) if last == position => continue,
                    Some(&last) if position - last > strand::reach(&index.columns[id]) => {
                        flush(id, positions);
                    }
                    _ => {}
                }
                positions.push(position);
            }
        }
        for (id, positions) in pending.iter_mut().enumerate().filter(|(_, list)| !list.is_empty()) {
            flush(id, positions);
        }
        // The cosines of a small Chebyshev rule may be part of a larger one.
        for strand in found.iter().filter(|strand| !strand.column.rule.family.is_trigonometric()) {
            let needed = evidence_needed(Standing::Common, self.literals.len());
            if strand.evidence >= needed && strand.is_whole() || strand.evidence >= 2.0 * needed {
                strand.positions().for_each(|position| self.explained[position] = true);
            }
        }
        self.strands.append(&mut found);
        self.measure();
    }
}

/// Gives each literal to the strand that fits best. Strands of the same literals that fit as well
/// stay as other readings.
fn resolve(mut strands: Vec<Strand>, literals: usize) -> Vec<Readings> {
    let standing = |strand: &Strand| strand.column.rule.family.standing;
    strands.sort_by(|a, b| b.fit.total_cmp(&a.fit).then(standing(a).cmp(&standing(b))));
    let mut owners: HashMap<usize, usize> = HashMap::with_capacity(literals.min(strands.len()));
    let mut chosen: Vec<Readings> = Vec::new();
    for mut strand in strands {
        let taken: HashSet<usize> =
            strand.positions().filter(|at| owners.contains_key(at)).collect();
        if let Some(&owner) = owners.get(&strand.first()) {
            let best = &chosen[owner][0];
            if best.positions().eq(strand.positions()) && (strand.is_tight || !best.is_tight) {
                chosen[owner].push(strand);
                continue;
            }
        }
        if 4 * taken.len() <= strand.members.len() {
            strand.members.retain(|member| !taken.contains(&member.position));
            owners.extend(strand.positions().map(|position| (position, chosen.len())));
            chosen.push(vec![strand]);
        }
    }
    chosen.sort_by_key(|readings| readings[0].first());
    chosen
}
