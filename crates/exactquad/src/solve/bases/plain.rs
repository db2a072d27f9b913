//! The pencil solved in plain floating point, and how far off that is.

use std::f64::consts::LOG10_2;

use exactquad_eigen::dense::{self, Matrix};
use exactquad_eigen::{Ball, ComplexBall, Magnitude};
use rug::{Complex, Float};

use crate::Solver;
use crate::number::pencil::{Gauss, Pencil};
use crate::number::value::Value;
use crate::problem::Row;

/// Rounds A and B to `bits` and solves at that precision. `None` is a breakdown.
pub(super) fn solve(pencil: &Pencil, solver: Solver, bits: u32) -> Option<Gauss> {
    let size = pencil.a.rows();
    let part = |ball: &Ball| match ball.may_be_zero() {
        true => Float::new(bits),
        false => Float::with_val(bits, ball.mid()),
    };
    let [a, b] = [&pencil.a, &pencil.b].map(|m| {
        Matrix::par_from_fn(size, size, |i, j| {
            // Mirror images must round alike.
            let entry = &m[if pencil.on_circle { (i, j) } else { (i.max(j), i.min(j)) }];
            Complex::with_val(bits, (part(&entry.re), part(&entry.im)))
        })
    });
    let complex = |x: &Float| Complex::with_val(bits, x);
    let (values, vectors) = if solver == Solver::Jacobi {
        let [a, b] = [&a, &b].map(|m| m.map(|entry| entry.real().clone()));
        let eigen = dense::jacobi(&a, &b, bits).ok()?;
        (eigen.values().iter().map(complex).collect(), eigen.vectors().map(complex))
    } else {
        let eigen = dense::qz(&a, &b, bits).ok()?;
        (eigen.values().iter().cloned().collect::<Option<Vec<_>>>()?, eigen.vectors().clone())
    };
    let inverse = dense::inverse(&vectors, bits).ok()?;
    let shares = Matrix::par_from_fn(size, size, |j, i| {
        let terms = b.row(j).iter().zip(vectors.column(i));
        let image = terms.fold(Complex::new(bits), |sum, (b, v)| sum + b * v);
        ComplexBall::exact(image * &inverse[(i, j)])
    });

    // The element is chosen as in a proof, by radii that are too small to matter otherwise. It is
    // known exactly, so its evaluation is not held to `bits`.
    let fine = pencil.elements[0].1[0].precision().max(2 * bits);
    let noise =
        |j| shares.row(j).iter().map(ComplexBall::abs_upper).max().unwrap_or(Magnitude::ZERO);
    let radii: Vec<_> = (0..size).map(|j| noise(j).mul_pow2(-i64::from(fine))).collect();
    let nodes = values.into_iter().map(|z| ComplexBall::exact(z).rounded_to(fine)).collect();
    pencil.rule(nodes, |i, j| shares[(j, i)].rounded_to(fine).widened(radii[j]))
}

/// The correct digits of the worst entry, to one decimal: at least 0, and at most what `bits` hold.
/// An entry that should be zero is measured against the largest of its column.
pub(super) fn correct_digits(rows: &[Row], truth: &[Row], bits: u32) -> Option<f64> {
    if !rows.iter().all(|row| row.node.is_finite() && row.weight.is_finite()) {
        return None;
    }
    let distance = |a: &Value, b: &Value| (&a.to_complex() - &b.to_complex()).abs_upper();
    let columns: [fn(&Row) -> &Value; 2] = [|row| &row.node, |row| &row.weight];
    let largest = |column: fn(&Row) -> &Value| {
        let sizes = truth.iter().map(|row| column(row).to_complex().abs_lower());
        sizes.filter(|size| !size.is_zero()).max().unwrap_or(Magnitude::ONE)
    };
    let largest = columns.map(largest);
    let mut worst = Magnitude::pow2(-i64::from(bits));
    for right in truth {
        let found = rows.iter().min_by_key(|row| distance(&row.node, &right.node))?;
        for (column, largest) in columns.into_iter().zip(largest) {
            let size = Some(column(right).to_complex().abs_lower()).filter(|size| !size.is_zero());
            worst = worst.max(distance(column(found), column(right)) / size.unwrap_or(largest));
        }
    }
    let digits = -worst.log2() * LOG10_2;
    Some(if digits > 0.0 { (digits * 10.0).round() / 10.0 } else { 0.0 })
}
