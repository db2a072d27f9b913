//! The roots of a real polynomial come in conjugate pairs, and one evaluation serves both.

use std::collections::HashMap;

use rayon::prelude::*;
use rug::{Assign, Complex};

use super::gaps::{Gaps, to_double};
use crate::ComplexBall;

/// A distance below this share of that to the nearest root is taken for noise.
const NOISE: f64 = 1e-12;

/// Makes each nearly real point real, and each nearly conjugate pair conjugate. It only proposes.
pub(super) fn symmetrize(points: &mut [Complex], gaps: &Gaps) {
    let rough: Vec<_> = points.iter().map(to_double).collect();
    for (i, z) in rough.iter().enumerate() {
        let noise = NOISE * gaps.nearest(i);
        if z.im.abs() < noise {
            points[i].mut_imag().assign(0);
        } else if z.im < 0.0
            && let Some(j) = rough.iter().position(|other| (other - z.conj()).l1_norm() < noise)
        {
            points[i] = points[j].clone().conj();
        }
    }
}

/// `value(i)` for each point with its bits. If `is_real`, the function takes conjugate values at
/// conjugate points, and is called for only one of two that have the same bits.
pub(super) fn values(
    points: &[(&Complex, u32)],
    is_real: bool,
    value: impl Fn(usize) -> Option<ComplexBall> + Sync,
) -> Option<Vec<ComplexBall>> {
    let key = |z: &Complex| [z.real().to_f64(), z.imag().to_f64().abs()].map(f64::to_bits);
    let above = (0..points.len()).filter(|&j| is_real && *points[j].0.imag() > 0);
    let above: HashMap<_, _> = above.map(|j| (key(points[j].0), j)).collect();
    let mirror = |&(z, bits): &(&Complex, u32)| {
        let j = *above.get(&key(z))?;
        (points[j].1 == bits && *points[j].0.as_conj() == *z).then_some(j)
    };
    let mirrors: Vec<_> = points.iter().map(mirror).collect();
    // Apart from the others, so that the threads get equal shares.
    let own: Vec<usize> = (0..points.len()).filter(|&i| mirrors[i].is_none()).collect();
    let found: HashMap<_, _> =
        own.par_iter().map(|&i| Some((i, value(i)?))).collect::<Option<_>>()?;
    let each = |(i, mirror): (usize, Option<usize>)| match mirror {
        Some(j) => found[&j].conj(),
        None => found[&i].clone(),
    };
    Some(mirrors.into_iter().enumerate().map(each).collect())
}

#[test]
fn only_exact_conjugates_of_a_real_function_share_a_value() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    let z = Complex::with_val(200, (1, 2)) / 3u8;
    let near = z.clone().conj() + (rug::Float::with_val(200, 1) >> 150u32);
    let points = [z.clone().conj(), near, z.clone(), -z, Complex::with_val(9, 5)];
    let jobs: Vec<_> = points.iter().map(|z| (z, 64)).collect();
    for (is_real, expected) in [(true, 4), (false, 5)] {
        let calls = AtomicUsize::new(0);
        let identity = |i: usize| {
            calls.fetch_add(1, Relaxed);
            Some(ComplexBall::exact(points[i].clone()))
        };
        let found = values(&jobs, is_real, identity).unwrap();
        assert!(found.iter().map(ComplexBall::mid).eq(points.iter().cloned()));
        assert_eq!(calls.into_inner(), expected);
    }
}
