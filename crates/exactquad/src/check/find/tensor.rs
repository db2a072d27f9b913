//! Tensor products, where each node comes equally often and each weight is a product.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::evidence::{self, agrees};
use super::matched::{Grade, Matched, Member, tally};
use crate::check::catalogue::Column;
use crate::check::judge::Mark;
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::{Form, Literal, Signed};
use crate::check::source::Document;

/// Products of larger rules are computed, not written out.
const LARGEST_RULE: usize = 32;

#[derive(Clone)]
pub(in crate::check) struct Products {
    pub column: Arc<Column>,
    /// The position of each literal, the rows of its factors, and its mark; in the order of the file.
    pub members: Vec<(usize, Vec<usize>, Mark)>,
}

/// One value that the weights take.
struct Product {
    value: Signed,
    rows: Vec<usize>,
    /// How many more literals should have it.
    wanted: usize,
}

/// The product weights of a column of repeated nodes, in two or three dimensions. They stand in or
/// beside its list, or else in the nearest run that has the weight of a corner.
pub(super) fn weights(nodes: &Matched, document: &Document, claimed: &[bool]) -> Option<Products> {
    let rule = &nodes.column.rule;
    if !nodes.is_repeated
        || !nodes.column.holds_nodes()
        || rule.n() > LARGEST_RULE
        || rule.family.has_cosine_nodes()
    {
        return None;
    }
    let columns = Column::all(rule).into_iter().filter(|c| !c.holds_nodes() && c.is_all());
    let read = |(column, dimensions): (Arc<Column>, u32)| {
        let points = rule.n().pow(dimensions);
        if 2 * nodes.members.len() <= points || nodes.members.len() > dimensions as usize * points {
            return None;
        }
        let margin = dimensions as usize * points + WIDEST_ROW;
        let around = |from: usize, to: usize| {
            from.saturating_sub(margin)..document.literals.len().min(to + margin)
        };
        let corner = f64::from(dimensions) * column.values[0].size;
        let read =
            |extent| read_run(products(&column, dimensions), points, document, extent, claimed);
        let members = read(around(nodes.first(), nodes.last())).or_else(|| {
            let corners = document.near(corner, 1e-6).filter(|&at| !claimed[at]);
            let at = corners.min_by_key(|at| at.abs_diff(nodes.first()))?;
            read(around(at, at))
        })?;
        Some(Products { column, members })
    };
    let readings = columns.flat_map(|column| [(column.clone(), 2), (column, 3)]);
    readings.filter_map(read).max_by_key(|products| products.members.len())
}

/// By ascending size.
fn products(column: &Column, dimensions: u32) -> Vec<Product> {
    let n = column.rule.n();
    let rows_of = |point: usize| {
        let row = |axis: u32| column.key(point / n.pow(axis) % n);
        let mut rows: Vec<usize> = (0..dimensions).map(row).collect();
        rows.sort_unstable();
        rows
    };
    let product = |(rows, wanted): (Vec<usize>, usize)| {
        let size = rows.iter().map(|&row| column.values[row].size).sum();
        Product { value: Signed { size, negative: false }, rows, wanted }
    };
    let points = tally((0..n.pow(dimensions)).map(rows_of));
    let mut products: Vec<Product> = points.into_iter().map(product).collect();
    products.sort_by(|a, b| a.value.size.total_cmp(&b.value.size));
    products
}

/// The free literals of one run that are products, if they fill most of `points` slots in step.
fn read_run(
    mut products: Vec<Product>,
    points: usize,
    document: &Document,
    extent: Range<usize>,
    claimed: &[bool],
) -> Option<Vec<(usize, Vec<usize>, Mark)>> {
    let literals = &document.literals;
    let product_at = |at: usize| {
        let above = products.partition_point(|product| product.value.size < literals[at].size);
        let mut around = above.saturating_sub(1)..products.len().min(above + 1);
        let index = around.find(|&index| agrees(&literals[at], products[index].value))?;
        (!claimed[at] && !literals[at].negative).then_some((at, index))
    };
    let mut hits: Vec<(usize, usize)> = extent.filter_map(product_at).collect();
    hits.sort_by_key(|(at, _)| literals[*at].run);
    let runs = hits.chunk_by(|a, b| literals[a.0].run == literals[b.0].run);
    let hits = runs
        .filter(|run| (points / 2 + 2..=points).contains(&run.len()))
        .max_by_key(|run| run.len())?;
    let entries = &document.lists[literals[hits[0].0].list as usize].entries;
    let slots: Vec<usize> = hits.iter().map(|(at, _)| literals[*at].slot as usize).collect();
    let stride = slots.windows(2).map(|pair| pair[1] - pair[0]).min()?;
    let (first, last) = (slots[0], slots[slots.len() - 1]);
    let spare = points.checked_sub((last - first) / stride + 1)?;
    let mut members = Vec::new();
    for &(at, index) in hits {
        products[index].wanted = products[index].wanted.checked_sub(1)?;
        members.push((at, products[index].rows.clone(), Mark::None));
    }
    // The other slots, those between the matches first.
    let beyond =
        (1..=spare).flat_map(|steps| [first.wrapping_sub(steps * stride), last + steps * stride]);
    let others = (first..last)
        .step_by(stride)
        .filter(|slot| slots.binary_search(slot).is_err())
        .chain(beyond);
    let is_open = |at: &usize| {
        !claimed[*at]
            && literals[*at].run == literals[hits[0].0].run
            && literals[*at].form == Form::Decimal
    };
    // A wild entry is told by its place only if it is the one, among weights that vary.
    let is_sure = hits.len() + 1 == points && hits.iter().any(|hit| hit.1 != hits[0].1);
    for at in others.filter_map(|slot| Some(*entries.get(slot)? as usize)).filter(is_open) {
        let grade = |product: &Product| evidence::grade(document, at, product.value, 1.0).0;
        let Some(product) = products.iter_mut().filter(|p| p.wanted > 0).min_by_key(|p| grade(p))
        else {
            break;
        };
        let mark = match grade(product) {
            Grade::Bad if is_sure => Mark::Placed,
            Grade::Bad => continue,
            _ => Mark::None,
        };
        product.wanted -= 1;
        members.push((at, product.rows.clone(), mark));
    }
    members.sort_by_key(|(at, ..)| *at);
    (members.len() == points).then_some(members)
}

/// If one node comes once less than all others, finds the one slot that should have had it.
pub(super) fn place_fault(nodes: &mut Matched, document: &Document, claimed: &[bool]) {
    let counts = tally(nodes.members.iter().map(|member| member.row));
    let usual = nodes.members.len().div_ceil(counts.len());
    let with_count =
        |count: usize| counts.iter().find(|(_, other)| **other == count).map(|(row, _)| *row);
    let (Some(lacking), excess) = (with_count(usual - 1), with_count(usual + 1)) else { return };
    let unusual = counts.values().filter(|count| **count != usual).count();
    if unusual != 1 + usize::from(excess.is_some()) || !usual.is_multiple_of(nodes.column.rule.n())
    {
        return;
    }
    let position = match excess {
        Some(excess) => out_of_pattern(nodes, excess, lacking),
        None => free_slot(nodes, document, claimed),
    };
    if let Some(position) = position {
        let member = Member::new(document, position, &nodes.column, lacking);
        let mark = excess.map_or(Mark::Placed, Mark::OfRow);
        nodes.insert(Member { grade: Grade::Bad, mark, ..member });
    }
}

/// The one member of row `excess` that, as `lacking`, leaves the fewest kinds of neighbours in the
/// columns of the table.
fn out_of_pattern(nodes: &Matched, excess: usize, lacking: usize) -> Option<usize> {
    let rows: HashMap<usize, usize> = nodes.members.iter().map(|m| (m.position, m.row)).collect();
    let variety = |suspect: &Member| {
        let row = |at: usize| if at == suspect.position { Some(&lacking) } else { rows.get(&at) };
        let pairs = |lag: usize| nodes.positions().map(move |at| (lag, row(at), row(at + lag)));
        ((2..=4).flat_map(pairs).collect::<HashSet<_>>().len(), suspect.position)
    };
    let suspects = nodes.members.iter().filter(|member| member.row == excess);
    let mut suspects: Vec<_> = suspects.take(LARGEST_RULE * LARGEST_RULE).map(variety).collect();
    suspects.sort_unstable();
    (suspects.get(1).is_none_or(|second| second.0 > suspects[0].0)).then(|| suspects[0].1)
}

/// The one entry that is no node, though those a row's width before and after it are.
fn free_slot(nodes: &Matched, document: &Document, claimed: &[bool]) -> Option<usize> {
    let (literals, column) = (&document.literals, &nodes.column);
    let (first, last) = (&literals[nodes.first()], &literals[nodes.last()]);
    let is_listed = |l: &Literal| l.list == first.list && (first.run..=last.run).contains(&l.run);
    let entries: Vec<usize> =
        nodes.around(WIDEST_ROW, document).filter(|&at| is_listed(&literals[at])).collect();
    let is_node = |&at: &usize| {
        let is_it = |row: usize| column.is_round(row) && agrees(&literals[at], column.values[row]);
        nodes.has(at) || column.rows().any(is_it)
    };
    (1..=WIDEST_ROW).find_map(|width| {
        let is_hole = |&(slot, at): &(usize, &usize)| {
            let around = [slot.wrapping_sub(width), slot + width].map(|slot| entries.get(slot));
            !claimed[*at]
                && !is_node(at)
                && around != [None; 2]
                && around.into_iter().flatten().all(is_node)
        };
        let mut holes = entries.iter().enumerate().filter(is_hole).map(|(_, at)| *at);
        holes.next().filter(|at| holes.next().is_none() && literals[*at].form != Form::Opaque)
    })
}
