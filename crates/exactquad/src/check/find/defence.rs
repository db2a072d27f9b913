//! The defence: entries that are off may have another explanation than typos. Nodes and weights
//! that integrate polynomials to the interpolatory degree are some valid rule, whether or not we can
//! name it; and a column may have been scaled as a whole.

use super::Found;
use super::matched::{Grade, Matched, Member};
use crate::check::catalogue::{APPROXIMATION_ERROR, Column, Content, interpolatory_weights};
use crate::check::literal::{Literal, Signed};
use crate::check::source::Document;

/// An explanation must leave no more than this share of an error. Of a typo's, about all is left.
pub(super) const UNEXPLAINED: f64 = 0.01;

/// Whether a table is off from our rule, and is right in its own way.
pub(super) fn holds(table: &Found, documents: &[Document]) -> bool {
    table.columns().any(|matched| {
        let (column, literals) = (&matched.column, &documents[matched.document].literals);
        let error = |m: &Member| literals[m.position].size - column.values[m.row].size;
        let mut off = matched.members.iter().filter(|member| member.grade > Grade::Agrees);
        let Some(worst) = off.clone().max_by(|a, b| error(a).abs().total_cmp(&error(b).abs()))
        else {
            return false;
        };
        let tolerance = UNEXPLAINED * error(worst).abs().min(1.0);
        let mut sized = matched.members.iter().filter(|m| !column.values[m.row].is_zero());
        let is_solved =
            |(nodes, weights)| is_valid_rule(nodes, weights, nodes, tolerance, documents);
        // One value, however often it is copied, is a typo.
        off.any(|member| column.rule.orbit(member.row) != column.rule.orbit(worst.row))
            && (sized.all(|member| (error(member) - error(worst)).abs() <= tolerance)
                || !column.holds_nodes() && table.pair().is_some_and(is_solved))
    })
}

/// Whether the two columns as they stand, first with first, are a rule for the weight function of
/// `measure`, on its interval. Any common factor of the weights is allowed.
pub(super) fn is_valid_rule(
    nodes: &Matched,
    weights: &Matched,
    measure: &Matched,
    tolerance: f64,
    documents: &[Document],
) -> bool {
    let rule = &measure.column.rule;
    let is_plain = matches!(weights.column.content, Content::Weights(s) if s.growth == 0);
    if nodes.members.len() != weights.members.len() || !is_plain {
        return false;
    }
    let [mut x, mut w] = [nodes, weights]
        .map(|m| m.literals(documents).map(Literal::approximate).collect::<Vec<_>>());
    let mapped = Column::new(rule, nodes.column.content, nodes.column.part);
    let exact: Vec<f64> = mapped.values.iter().map(|node| node.to_f64()).collect();
    for at in (0..x.len()).filter(|_| nodes.is_half) {
        let mirrored = exact[0] + exact[exact.len() - 1] - x[at];
        if (mirrored - x[at]).abs() > APPROXIMATION_ERROR {
            x.push(mirrored);
            w.push(w[at]);
        }
    }
    let masses: Vec<f64> = rule.weights.iter().copied().map(Signed::to_f64).collect();
    let due = interpolatory_weights(&x, &exact, &masses);
    let factor = w.iter().sum::<f64>() / due.iter().sum::<f64>();
    w.iter().zip(&due).all(|(w, due)| (w - factor * due).abs() <= tolerance * w.abs())
}
