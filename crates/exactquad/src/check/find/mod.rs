//! Finds tables by their values: which literal stands for which entry of which rule.
//!
//! The search yields *strands*, each one copy of a rule's nodes or weights. Strands are paired
//! into tables, and tables with too little evidence are dropped. Then each entry that was not
//! matched is looked for in the place where it should be. All of this is heuristic, and decides
//! only what a literal is compared with.

mod complete;
mod couple;
mod order;
mod product;
mod search;
mod shadow;
mod spacing;
mod strand;
mod tensor;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub(super) use self::search::{Readings, search};
pub(super) use self::strand::{Mark, Member, Strand};
use super::asked::Asked;
use super::catalogue::{Candidate, Column, Content, RuleFamily, Standing};
use super::source::Document;

/// The evidence in a table's shape: both signs of each node, and a weight for each.
const SHAPE_EVIDENCE: f64 = 4.0;
/// The evidence of standing in a file that holds other tables of the same family.
const KIN_EVIDENCE: f64 = 6.0;
/// The evidence of a tensor product's weights, which take two values at least.
const PRODUCT_EVIDENCE: f64 = 8.0;
/// The two nodes or weights of a rare rule are surds, which rules for triangles hold too.
const LEAST_RARE: usize = 3;
/// Fewer cosines than this may be the constants of a Fourier transform.
const LEAST_COSINES: usize = 4;

/// The nodes of a rule, or its weights, or both.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub nodes: Option<Strand>,
    pub weights: Option<Strand>,
    /// In place of the weights, where the nodes are those of a tensor product.
    pub products: Option<tensor::Products>,
}

impl Found {
    fn of(strands: impl IntoIterator<Item = Strand>) -> Self {
        let mut found = Self::default();
        for strand in strands {
            let side =
                if strand.column.holds_nodes() { &mut found.nodes } else { &mut found.weights };
            *side = Some(strand);
        }
        found
    }

    pub fn strands(&self) -> impl Iterator<Item = &Strand> {
        self.nodes.iter().chain(&self.weights)
    }

    /// The strand that comes first.
    pub fn head(&self) -> &Strand {
        let head = self.strands().min_by_key(|strand| (strand.document, strand.first()));
        head.expect("a table has nodes or weights")
    }

    pub fn rule(&self) -> &Arc<Candidate> {
        &self.head().column.rule
    }

    /// The document and the position of each literal.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let products = self.products.iter().flat_map(|products| &products.members);
        let strands = self.strands().flat_map(|s| s.positions().map(|at| (s.document, at)));
        strands.chain(products.map(|(at, _)| (self.head().document, *at)))
    }

    fn lone(&self) -> Option<&Strand> {
        self.nodes.as_ref().xor(self.weights.as_ref())
    }

    /// The same literals as entries of another rule, of the same size. Those in `self` are marked
    /// with the rule that they belong to.
    pub fn recast(&self, rule: &Arc<Candidate>) -> Self {
        Self::of(self.strands().map(|strand| recast(strand, rule)))
    }
}

fn recast(strand: &Strand, rule: &Arc<Candidate>) -> Strand {
    let (family, own) = (&rule.family, &strand.column.rule);
    let content = match strand.column.content {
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
        Member { position: member.position, row, mark: Mark::OfRule(name.clone()) }
    };
    Strand {
        column: Arc::new(Column::new(rule, content, false)),
        members: strand.members.iter().map(member).collect(),
        missing: Vec::new(),
        ..strand.clone()
    }
}

/// The tables among the strands of all documents. It marks their literals as `claimed`.
pub(super) fn tables(
    documents: &[Document],
    readings: Vec<Readings>,
    claimed: &mut [Vec<bool>],
    asked: Option<&Asked>,
) -> Vec<Found> {
    let is_asked = |rule: &Candidate| asked.is_some_and(|asked| asked.covers(rule));
    let (mut found, lone) = couple::couple(documents, readings);
    let claim = |table: &Found, claimed: &mut [Vec<bool>]| {
        table.places().for_each(|(document, position)| claimed[document][position] = true);
    };
    let is_sure = |table: &Found| has_evidence(table, documents, 0.0, is_asked(table.rule()));
    let alone = |readings: &Readings| Found::of([readings[0].clone()]);
    let sure = found.iter().cloned().chain(lone.iter().map(alone)).filter(is_sure);
    sure.for_each(|table| claim(&table, claimed));
    for readings in &lone {
        let document = readings[0].document;
        let mut table =
            shadow::with_partner(readings, &documents[document], &claimed[document], &is_asked);
        let literals = &documents[document].literals;
        table.products =
            table.lone().and_then(|s| tensor::weights(s, literals, &claimed[document]));
        found.push(table);
    }

    let (mut tables, doubtful): (Vec<Found>, Vec<Found>) = found.into_iter().partition(is_sure);
    let mut taken: HashSet<(usize, usize)> = HashSet::new();
    let mut take = |table: &Found| {
        let is_free = table.places().all(|place| !taken.contains(&place));
        taken.extend(table.places().filter(|_| is_free));
        is_free
    };
    tables.sort_by(|a, b| evidence(b).total_cmp(&evidence(a)));
    tables.retain(&mut take);
    tables.iter().for_each(|table| claim(table, claimed));

    // A small table is believed among its kin, unless it lies within another and may be its typo.
    let families: HashSet<_> = tables.iter().map(kin).collect();
    let is_believed = |table: &Found| {
        families.contains(&kin(table))
            && table.strands().all(|strand| strand.is_tight && !is_enclosed(strand, claimed))
            && has_evidence(table, documents, KIN_EVIDENCE, false)
    };
    let small: Vec<Found> = doubtful.into_iter().filter(is_believed).filter(take).collect();
    small.iter().for_each(|table| claim(table, claimed));
    tables.extend(small);

    complete::complete(&mut tables, documents, claimed, &is_asked);
    for table in tables.extract_if(.., |table| is_other_cosines(table) && !is_asked(table.rule())) {
        table.places().for_each(|(document, position)| claimed[document][position] = false);
    }
    tables.sort_by_key(|table| (table.head().document, table.head().first()));
    weigh_pairs(&mut tables, documents, claimed);
    couple::join_strangers(&mut tables, documents.len(), &is_asked);
    tables.iter_mut().for_each(|table| order::check(table, documents));
    miss_centres(&mut tables);
    tables
}

/// Gives each table of two nodes alone its weights, if those of the next table show where they are.
fn weigh_pairs(tables: &mut [Found], documents: &[Document], claimed: &mut [Vec<bool>]) {
    for at in 1..tables.len() {
        let (table, next) = (&tables[at - 1], &tables[at]);
        let is_pair = |nodes: &&Strand| {
            let rule = &nodes.column.rule;
            nodes.column.holds_nodes()
                && rule.is_symmetric
                && [rule.n(), nodes.members.len()] == [2, 2]
        };
        if let (Some(nodes), Some(weights)) = (table.lone().filter(is_pair), &next.weights)
            && kin(table) == kin(next)
            && let claimed = &mut claimed[weights.document]
            && let Some(weights) =
                shadow::two_weights(nodes, weights, &documents[weights.document], claimed)
        {
            weights.positions().for_each(|position| claimed[position] = true);
            tables[at - 1].weights = Some(weights);
        }
    }
}

/// A half table may leave out its centre, but not in a series whose other tables list theirs.
fn miss_centres(tables: &mut [Found]) {
    let lists_centre = |table: &Found| {
        let rule = table.rule();
        let is_plain_half = |s: &Strand| s.is_half && !s.is_repeated && !s.is_excerpt;
        let lists = |strand: &Strand| strand.members.iter().any(|m| rule.is_centre(m.row));
        let (nodes, weights) = table.nodes.as_ref().zip(table.weights.as_ref())?;
        let has_say = rule.is_centre(rule.n() / 2)
            && !rule.is_nested()
            && table.strands().all(|strand| is_plain_half(strand) && strand.missing.is_empty());
        (has_say && lists(nodes) == lists(weights)).then(|| lists(weights))
    };
    let mut majorities: HashMap<_, isize> = HashMap::new();
    for table in tables.iter() {
        let vote = lists_centre(table).map_or(0, |lists| if lists { 1 } else { -1 });
        *majorities.entry(kin(table)).or_default() += vote;
    }
    for table in tables.iter_mut().filter(|table| lists_centre(table) == Some(false)) {
        let (is_outvoted, centre) = (majorities[&kin(table)] > 0, table.rule().n() / 2);
        if let Some(weights) = table.weights.as_mut().filter(|_| is_outvoted) {
            weights.missing.push(centre);
        }
    }
}

/// The same for the tables of one family in one file.
fn kin(table: &Found) -> (usize, *const RuleFamily) {
    (table.head().document, Arc::as_ptr(&table.rule().family))
}

fn evidence(table: &Found) -> f64 {
    let products = if table.products.is_some() { PRODUCT_EVIDENCE } else { 0.0 };
    table.strands().map(|strand| strand.evidence).sum::<f64>() + products
}

fn has_evidence(table: &Found, documents: &[Document], extra: f64, is_asked: bool) -> bool {
    let rule = table.rule();
    let has_both_sides = table.nodes.as_ref().is_some_and(|nodes| {
        let rows: HashSet<usize> = nodes.members.iter().map(|member| member.row).collect();
        rows.len() > 1 && rows.iter().all(|&row| rows.contains(&rule.mirror(row)))
    });
    let is_shaped = has_both_sides
        && match (&table.nodes, &table.weights) {
            (Some(nodes), Some(weights)) => nodes.members.len() <= weights.members.len(),
            _ => table.head().is_repeated,
        };
    let magnitudes: usize = table.strands().map(|strand| strand.magnitudes).sum();
    let is_lone_cosines = rule.family.is_trigonometric() && table.lone().is_some();
    let is_lone_rare = rule.family.standing == Standing::Rare
        && table.lone().is_some()
        && table.products.is_none();
    let least_magnitudes = match () {
        () if is_asked => 1,
        () if is_lone_cosines => LEAST_COSINES,
        () if is_lone_rare && extra == 0.0 => LEAST_RARE,
        () if is_shaped || extra > 0.0 => 1,
        () => 2,
    };
    let standing = if is_asked { Standing::Asked } else { rule.family.standing };
    let needed = search::evidence_needed(standing, documents[table.head().document].literals.len());
    let shape = if is_shaped { SHAPE_EVIDENCE } else { 0.0 };
    magnitudes >= least_magnitudes && evidence(table) + shape + extra >= needed
}

/// Whether a single literal has those of other tables on both sides, and no partner of its own.
fn is_enclosed(strand: &Strand, claimed: &[Vec<bool>]) -> bool {
    let is_claimed =
        |at: Option<usize>| at.and_then(|at| claimed[strand.document].get(at)) == Some(&true);
    strand.members.len() == 1
        && is_claimed(strand.first().checked_sub(1))
        && is_claimed(Some(strand.first() + 1))
}

/// Tables of sines and cosines hold parts of Chebyshev rules. Without weights, only a table that
/// is whole and all but faultless is taken for one.
fn is_other_cosines(table: &Found) -> bool {
    table.lone().is_some_and(|strand| {
        let faults = strand.members.iter().filter(|member| member.mark != Mark::None).count();
        let is_irregular = strand.is_repeated || strand.is_excerpt || !strand.missing.is_empty();
        table.rule().family.is_trigonometric()
            && (is_irregular || faults > 1 || !order::is_orderly(strand))
    })
}
