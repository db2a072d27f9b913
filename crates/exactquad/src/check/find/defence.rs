//! The defence: nodes and weights that integrate polynomials to the interpolatory degree are some
//! valid rule, whether or not we can name it.

use super::matched::Matched;
use crate::check::catalogue::{APPROXIMATION_ERROR, Column, Content, interpolatory_weights};
use crate::check::literal::Signed;
use crate::check::source::Document;

/// Whether the two columns as they stand, first with first, are a rule for the weight function of
/// `measure`, on its interval. Any common factor of the weights is allowed.
pub(super) fn is_valid_rule(
    nodes: &Matched,
    weights: &Matched,
    measure: &Matched,
    documents: &[Document],
) -> bool {
    let (rule, literals) = (&measure.column.rule, |m: &Matched| &documents[m.document].literals);
    let is_plain =
        matches!(weights.column.content, Content::Weights(scaling) if scaling.growth == 0);
    if nodes.members.len() != weights.members.len() || !is_plain {
        return false;
    }
    let values = |m: &Matched| -> Vec<f64> {
        m.positions().map(|at| literals(m)[at].approximate()).collect()
    };
    let (mut x, mut w) = (values(nodes), values(weights));
    let mapped = Column::new(rule, nodes.column.content, nodes.column.part);
    let exact: Vec<f64> = mapped.values.iter().map(|node| node.to_f64()).collect();
    if nodes.is_half {
        let twice_centre = exact[0] + exact[exact.len() - 1];
        for at in (0..x.len())
            .filter(|&at| (2.0 * x[at] - twice_centre).abs() > APPROXIMATION_ERROR)
            .collect::<Vec<_>>()
        {
            x.push(twice_centre - x[at]);
            w.push(w[at]);
        }
    }
    let masses: Vec<f64> = rule.weights.iter().copied().map(Signed::to_f64).collect();
    let due = interpolatory_weights(&x, &exact, &masses);
    let factor = w.iter().sum::<f64>() / due.iter().sum::<f64>();
    let grains =
        [nodes, weights].into_iter().flat_map(|m| m.positions().map(move |at| &literals(m)[at]));
    let grain =
        grains.filter(|l| l.is_precise).map(|l| l.grain()).fold(APPROXIMATION_ERROR, f64::max);
    // A node's error moves the weights by about n times as much.
    let tolerance = grain * x.len() as f64;
    w.iter()
        .zip(&due)
        .all(|(weight, due)| (weight - factor * due).abs() <= tolerance * weight.abs())
}
