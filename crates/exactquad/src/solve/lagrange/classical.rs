//! Barycentric weights of classical Gauss, Radau and Lobatto nodes from their quadrature weights, in
//! O(n) (Wang, Huybrechs and Vandewalle 2014).
//!
//! Up to a common factor, the square of one is the quadrature weight times the distance to each
//! finite end that is no node. At an end that is a node, it has a further factor: one more than the
//! weight function's exponent there.

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Classical, Exact, Family};
use rayon::prelude::*;

use crate::measure::Measure;
use crate::number::evaluate;
use crate::problem::{Plan, Row, Shape};

struct End {
    at: Exact,
    exponent: Exact,
    /// Its row, if it is a node.
    row: Option<usize>,
}

pub(super) struct ClassicalRule {
    ends: Vec<End>,
}

impl ClassicalRule {
    /// `None` unless the weight is classical, and only its ends are fixed.
    pub fn of(measure: &dyn Measure, plan: &Plan) -> Option<Self> {
        let Classical { family, shift, scale, .. } =
            measure.classical().filter(|_| matches!(plan.shape, Shape::Gauss | Shape::Fixed(_)))?;
        let end = |at: Exact, exponent: &Exact, is_lower: bool| {
            let row = plan.fixed().contains(&at).then_some(if is_lower { 0 } else { plan.n - 1 });
            End { at, exponent: exponent.clone(), row }
        };
        let ends = match family {
            Family::Jacobi { a, b } => {
                vec![end(shift - scale, b, true), end(shift + scale, a, false)]
            }
            Family::Laguerre { a } => vec![end(shift.clone(), a, evaluate::sign(scale)?.is_gt())],
            Family::Hermite => Vec::new(),
            _ => return None,
        };
        (ends.iter().filter(|end| end.row.is_some()).count() == plan.fixed().len())
            .then_some(Self { ends })
    }

    /// Whether both ends are nodes, and the weight has this exponent at both.
    pub fn is_lobatto(&self, exponent: &Exact) -> bool {
        self.ends.len() == 2
            && self.ends.iter().all(|end| end.row.is_some() && end.exponent == *exponent)
    }

    /// In some scale. The rows ascend.
    pub fn barycentric_weights(&self, rows: &[Row], bits: u32) -> Vec<ComplexBall> {
        let enclose = |end: &End| {
            [&end.at, &(&end.exponent + &1.into())].map(|c| evaluate::constant(c, bits))
        };
        let constants: Vec<[Ball; 2]> = self.ends.iter().map(enclose).collect();
        let weight = |(index, row): (usize, &Row)| {
            let mut square = row.weight.re.rounded_to(bits);
            for (end, [at, order]) in self.ends.iter().zip(&constants) {
                match end.row {
                    None => square *= &(&row.node.re - at),
                    Some(own) if own == index => square *= order,
                    Some(_) => {}
                }
            }
            let modulus = square.abs().sqrt();
            if index % 2 == 0 { modulus } else { -modulus }.into()
        };
        rows.par_iter().enumerate().map(weight).collect()
    }
}
