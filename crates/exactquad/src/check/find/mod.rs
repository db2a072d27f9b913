//! Finds tables by their values: which entry of a list stands for which entry of which rule.
//!
//! 1. `search` looks the entries up in the catalogue. `matched` and `slots` make *matched columns*
//!    of the hits, each one reading of some entries as a rule's nodes or weights.
//! 2. `partner` offers each column a *partner column*, and `tensor` its product weights.
//! 3. The tables that fit best, and that `evidence` identifies, take their entries. One of common
//!    values must be `whole` as well.
//! 4. A table for which the `defence` holds is another rule. In the rest, `accuse` marks which
//!    entries may be called wrong.
//!
//! All this decides only what an entry is compared with. The verdict comes from an enclosure.

mod accuse;
mod defence;
mod evidence;
mod matched;
mod partner;
mod search;
mod slots;
mod tensor;
mod whole;

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use self::evidence::Prior;
pub(super) use self::evidence::is_attempt;
use self::matched::Grade;
pub(super) use self::matched::{Matched, Member};
pub(super) use self::search::search;
use self::slots::Slots;
use super::asked::Asked;
use super::catalogue::{Candidate, Column, Content, Part};
use super::judge::Mark;
use super::source::Document;

/// Fewer cosines than this are not even named: they may be the constants of a Fourier transform.
const LEAST_COSINES: usize = 4;

/// The nodes of a rule, or its weights, or both.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub nodes: Option<Matched>,
    pub weights: Option<Matched>,
    /// The weights at the old nodes of a nested rule, where they have a list of their own.
    pub inherited: Option<Matched>,
    /// In place of the weights, where the nodes are those of a tensor product.
    pub products: Option<tensor::Products>,
}

impl Found {
    fn of(columns: impl IntoIterator<Item = Matched>) -> Self {
        let mut found = Self::default();
        for matched in columns {
            let side =
                if matched.column.holds_nodes() { &mut found.nodes } else { &mut found.weights };
            *side = Some(matched);
        }
        found
    }

    pub fn columns(&self) -> impl Iterator<Item = &Matched> {
        self.nodes.iter().chain(&self.weights).chain(&self.inherited)
    }

    fn columns_mut(&mut self) -> impl Iterator<Item = &mut Matched> {
        self.nodes.iter_mut().chain(&mut self.weights).chain(&mut self.inherited)
    }

    fn members(&self) -> impl Iterator<Item = (&Matched, &Member)> {
        self.columns().flat_map(|matched| matched.members.iter().map(move |m| (matched, m)))
    }

    /// The column that comes first.
    pub fn head(&self) -> &Matched {
        let head = self.columns().min_by_key(|matched| (matched.document, matched.first()));
        head.expect("a table has nodes or weights")
    }

    pub fn rule(&self) -> &Arc<Candidate> {
        &self.head().column.rule
    }

    /// The document and the position of each literal.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let products = self.products.iter().flat_map(|products| &products.members);
        let columns = self.columns().flat_map(|m| m.positions().map(|at| (m.document, at)));
        columns.chain(products.map(|(at, ..)| (self.head().document, *at)))
    }

    fn lone(&self) -> Option<&Matched> {
        self.nodes.as_ref().xor(self.weights.as_ref()).filter(|_| self.products.is_none())
    }

    fn pair(&self) -> Option<(&Matched, &Matched)> {
        self.nodes.as_ref().zip(self.weights.as_ref())
    }

    /// Whether it is plain which weight stands with which node.
    fn is_paired(&self, documents: &[Document]) -> bool {
        self.pair().is_some_and(|(nodes, weights)| partner::are_adjacent(nodes, weights, documents))
    }

    /// Whether it has whole lists of nodes and of weights, side by side and for the same rows.
    fn fits_together(&self) -> bool {
        let fit = |(nodes, weights): (&Matched, &Matched)| {
            nodes.faults() + weights.faults() <= 1
                && nodes.stride.is_some()
                && weights.stride.is_some()
                && nodes.is_half == weights.is_half
                && partner::are_close(nodes, weights)
        };
        self.products.is_some()
            || self.pair().is_some_and(fit) && self.columns().all(Matched::is_whole)
    }

    /// A faultless list of cosines is named after its rule, though it may be any table of cosines.
    fn is_bare_cosines(&self) -> bool {
        self.lone().is_some_and(|matched| {
            matched.column.rule.family.has_cosine_nodes()
                && matched.column.telling_rows().len() >= LEAST_COSINES
                && matched.is_faultless()
                && matched.disorder() == 0
                && matched.members.iter().all(|member| member.grade == Grade::Agrees)
                && evidence::has_only_common_values(self)
        })
    }

    /// The best table comes first. Of those that fit equally well, the likelier rule does.
    fn rank(&self, documents: &[Document]) -> impl Ord + use<> {
        let is_parallel = self.pair().is_some_and(|(nodes, weights)| nodes.is_parallel(weights));
        let fit = self.columns().map(Matched::fit).sum::<isize>() + 2 * isize::from(is_parallel);
        let oddness =
            self.pair().map(|(nodes, weights)| partner::oddness(nodes, weights, documents));
        (Reverse(fit), oddness, self.rule().family.standing, self.head().is_half)
    }

    /// The same literals as entries of another rule, of the same size. Those in `self` are marked
    /// with the rule that they belong to.
    pub fn recast(&self, rule: &Arc<Candidate>) -> Self {
        Self::of(self.nodes.iter().chain(&self.weights).map(|matched| recast(matched, rule)))
    }
}

fn recast(matched: &Matched, rule: &Arc<Candidate>) -> Matched {
    let (family, own) = (&rule.family, &matched.column.rule);
    let content = match matched.column.content {
        Content::Nodes(frame) if !family.frames.contains(&frame) => {
            Content::Nodes(family.frames[0])
        }
        Content::Weights(scaling) if !family.scalings.contains(&scaling) => {
            Content::Weights(family.scalings[0])
        }
        content => content,
    };
    let name: Arc<str> = own.name().into();
    let member = |member: &Member| {
        let orbit = own.orbit(member.row).min(rule.n() - 1);
        let row = if member.row == own.orbit(member.row) { orbit } else { rule.n() - 1 - orbit };
        Member { row, mark: Mark::OfRule(name.clone()), ..member.clone() }
    };
    Matched {
        column: Arc::new(Column::new(rule, content, Part::All)),
        members: matched.members.iter().map(member).collect(),
        missing: Vec::new(),
        ..matched.clone()
    }
}

/// The tables among the readings of all documents. It marks their literals as `claimed`.
pub(super) fn tables(
    documents: &[Document],
    mut readings: Vec<Matched>,
    claimed: &mut [Vec<bool>],
    asked: Option<&Asked>,
) -> Vec<Found> {
    let is_asked = |rule: &Candidate| asked.is_some_and(|asked| asked.covers(rule));
    readings.extend(partner::beside(&readings, documents));
    matched::prune(&mut readings);
    let mut rivals = partner::pairs(&readings, documents);
    rivals.extend(readings.into_iter().map(|matched| Found::of([matched])));
    rivals.sort_by_cached_key(|table| table.rank(documents));

    let count = |document: &Document| document.literals.iter().filter(|l| l.is_precise).count();
    let numbers: Vec<usize> = documents.iter().map(count).collect();
    // A pair is kin to the tables of its weight, and a lone column only to those of its kind too.
    let kin = |table: &Found, is_lone: bool| {
        let (index, family) = table.head().series();
        (index, table.rule().family.weight.clone(), is_lone.then_some(family))
    };
    let (mut tables, mut taken) = (Vec::<Found>::new(), claimed.to_vec());
    // First the tables that tell by themselves, and then those that need their kin.
    for _ in 0..2 {
        let is_whole = whole::test(&tables, documents, &taken);
        let named = tables.iter().filter(move |table| !table.is_bare_cosines() && is_whole(table));
        let known: HashSet<_> = named.flat_map(|t| [kin(t, false), kin(t, true)]).collect();
        for table in &rivals {
            let has_kin = known.contains(&kin(table, table.lone().is_some()));
            let (is_asked, numbers) = (is_asked(table.rule()), numbers[table.head().document]);
            tables.extend(claim(
                table,
                Prior { is_asked, has_kin, numbers },
                documents,
                &mut taken,
            ));
        }
    }
    complete(&mut tables, documents, &mut taken, &is_asked);

    let is_whole = whole::test(&tables, documents, &taken);
    tables.retain(|t| (is_asked(t.rule()) || is_whole(t)) && !defence::holds(t, documents));
    for table in &mut tables {
        accuse::accuse(table, documents, &taken);
        mark(table, claimed);
    }
    tables
        .retain(|table| !table.places().any(|(index, at)| documents[index].is_in_ignored_run(at)));
    accuse::join_strangers(&mut tables, documents, &is_asked);
    accuse::miss_centres(&mut tables);
    tables
}

fn mark(table: &Found, claimed: &mut [Vec<bool>]) {
    table.places().for_each(|(document, position)| claimed[document][position] = true);
}

/// Takes a table's entries, if they are free and identify it. A round value that another table has
/// taken was that one's centre or end.
fn claim(
    table: &Found,
    prior: Prior,
    documents: &[Document],
    claimed: &mut [Vec<bool>],
) -> Option<Found> {
    let is_free = |m: &Matched| {
        let mut lost = m.members.iter().filter(|member| claimed[m.document][member.position]);
        lost.clone().count() < m.members.len() && lost.all(|member| m.column.is_spare(member.row))
    };
    let mut table = table.columns().all(is_free).then(|| table.clone())?;
    table.columns_mut().for_each(|m| m.members.retain(|e| !claimed[m.document][e.position]));
    let index = table.head().document;
    let nodes = table.lone().filter(|_| !evidence::has_only_fractions(&table));
    table.products =
        nodes.and_then(|nodes| tensor::weights(nodes, &documents[index], &claimed[index]));
    evidence::is_identified(&table, prior).then_some(table).inspect(|table| mark(table, claimed))
}

/// Puts the tables in the order of the files, and gives them the entries that only places tell.
fn complete(
    tables: &mut Vec<Found>,
    documents: &[Document],
    claimed: &mut [Vec<bool>],
    is_asked: &dyn Fn(&Candidate) -> bool,
) {
    let place = |table: &Found| (table.head().document, table.head().first());
    tables.sort_by_key(place);
    let is_old = |table: &mut Found| table.lone().is_some_and(|m| m.column.part == Part::Old);
    for old in tables.extract_if(.., is_old).collect::<Vec<_>>() {
        let hosts = tables.iter_mut().filter(|table| {
            (table.rule().id(), table.head().document) == (old.rule().id(), old.head().document)
                && table.inherited.is_none()
                && table.weights.as_ref().is_none_or(|w| w.column.part == Part::New)
        });
        match hosts.min_by_key(|table| table.head().distance(old.head())) {
            Some(host) => host.inherited = old.weights,
            None => tables.push(old),
        }
    }
    tables.sort_by_key(place);
    for at in 0..tables.len() {
        let index = tables[at].head().document;
        let next = tables.get(at + 1).and_then(|next| next.weights.as_ref());
        let (document, is_asked) = (&documents[index], is_asked(tables[at].rule()));
        if let Some(anchor) = tables[at].lone()
            && let Some(other) =
                partner::by_place(anchor, next, is_asked, document, &claimed[index])
        {
            tables[at] = Found::of([anchor.clone(), other]);
            mark(&tables[at], claimed);
        }
        let table = &mut tables[at];
        let pair = table.pair().filter(|(nodes, weights)| partner::are_close(nodes, weights));
        let pair = pair.map(|(nodes, weights)| [nodes.clone(), weights.clone()]);
        let is_product = table.products.is_some() || !evidence::has_only_common_values(table);
        for matched in table.columns_mut() {
            let (index, holds_nodes) = (matched.document, matched.column.holds_nodes());
            let partner = pair.as_ref().map(|pair| &pair[usize::from(holds_nodes)]);
            Slots::extend(matched, &documents[index], partner, &claimed[index]);
            if matched.is_repeated && holds_nodes && is_product {
                tensor::place_fault(matched, &documents[index], &claimed[index]);
            }
            matched.positions().for_each(|position| claimed[index][position] = true);
        }
    }
}
