//! Finds the weights of a tensor product, which are products of the rule's weights.

use std::sync::Arc;

use super::strand::{Strand, WIDEST_ROW, agrees};
use crate::check::catalogue::Column;
use crate::check::literal::Literal;

/// Products of larger rules are computed, not written out.
const LARGEST_RULE: usize = 32;

#[derive(Clone)]
pub(in crate::check) struct Products {
    pub column: Arc<Column>,
    /// The position of each literal, and the rows of its factors; in the order of the file.
    pub members: Vec<(usize, Vec<usize>)>,
}

/// One value that the weights take.
struct Product {
    size: f64,
    rows: Vec<usize>,
    /// How many more literals should have it.
    wanted: usize,
}

/// The product weights in or beside a table of repeated nodes, in two or three dimensions.
pub(super) fn weights(nodes: &Strand, literals: &[Literal], claimed: &[bool]) -> Option<Products> {
    let rule = &nodes.column.rule;
    let is_product = nodes.is_repeated && nodes.column.holds_nodes() && rule.n() <= LARGEST_RULE;
    if !is_product || rule.family.is_trigonometric() {
        return None;
    }
    let margin = nodes.members.len() + WIDEST_ROW;
    let extent = nodes.first().saturating_sub(margin)..literals.len().min(nodes.last() + margin);
    let free: Vec<usize> = extent.filter(|&at| !claimed[at] && literals[at].is_precise).collect();
    let columns = Column::all(rule).into_iter().filter(|c| !c.holds_nodes() && !c.is_new_only);
    let readings = columns.flat_map(|column| [(column.clone(), 2), (column, 3)]);
    let read = |(column, dimensions): (Arc<Column>, u32)| {
        let points = rule.n().pow(dimensions);
        if 2 * free.len() <= points || 2 * nodes.members.len() <= points {
            return None;
        }
        let members = matches(products(&column, dimensions), literals, &free);
        let is_varied = members.iter().any(|(_, rows)| *rows != members[0].1);
        (2 * members.len() > points && is_varied).then_some(Products { column, members })
    };
    readings.filter_map(read).max_by_key(|products| products.members.len())
}

/// By ascending size.
fn products(column: &Column, dimensions: u32) -> Vec<Product> {
    let n = column.rule.n();
    let rows_of = |point: usize| {
        let row = |axis: u32| column.rule.orbit(point / n.pow(axis) % n);
        let mut rows: Vec<usize> = (0..dimensions).map(row).collect();
        rows.sort_unstable();
        rows
    };
    let mut points: Vec<Vec<usize>> = (0..n.pow(dimensions)).map(rows_of).collect();
    points.sort_unstable();
    let product = |same: &[Vec<usize>]| Product {
        size: same[0].iter().map(|&row| column.values[row].size).sum(),
        rows: same[0].clone(),
        wanted: same.len(),
    };
    let mut products: Vec<Product> = points.chunk_by(|a, b| a == b).map(product).collect();
    products.sort_by(|a, b| a.size.total_cmp(&b.size));
    products
}

/// The `free` literals that are products, and those in step with them that should have been.
fn matches(
    mut products: Vec<Product>,
    literals: &[Literal],
    free: &[usize],
) -> Vec<(usize, Vec<usize>)> {
    let nearer = |at: usize| {
        let distance = move |product: &Product| (product.size - literals[at].size).abs();
        move |a: &&mut Product, b: &&mut Product| distance(a).total_cmp(&distance(b))
    };
    let (mut members, mut others) = (Vec::new(), Vec::new());
    for &at in free {
        let above = products.partition_point(|product| product.size < literals[at].size);
        let nearest = products.iter_mut().skip(above.saturating_sub(1)).take(2).min_by(nearer(at));
        match nearest.filter(|product| agrees(&literals[at], product.size)) {
            Some(product) => {
                product.wanted = product.wanted.saturating_sub(1);
                members.push((at, product.rows.clone()));
            }
            None => others.push(at),
        }
    }
    let matched: Vec<usize> = members.iter().map(|(at, _)| *at).collect();
    let Some(stride) = matched.windows(2).map(|pair| pair[1] - pair[0]).min() else {
        return members;
    };
    let is_in_step = |&at: &usize| {
        let is_fellow = |other: usize| {
            matched.binary_search(&other).is_ok() && literals[other].run == literals[at].run
        };
        is_fellow(at.wrapping_sub(stride)) || is_fellow(at + stride)
    };
    for at in others.into_iter().filter(is_in_step) {
        if let Some(product) = products.iter_mut().filter(|p| p.wanted > 0).min_by(nearer(at)) {
            product.wanted -= 1;
            members.push((at, product.rows.clone()));
        }
    }
    members.sort_unstable();
    members
}
