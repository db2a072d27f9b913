//! Products of Gauss rules: tensor products, Stroud's conical products (1971, chapter 2), and on the
//! sphere Gauss-Legendre in z with equal steps in longitude.

use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::{Ball, GaussPoint, JacobiMatrix};
use exactquad_moments::{Exact, Weight};
use rayon::prelude::*;
use rug::Rational;

use super::Settings;
use super::element::{Element, dot};
use super::finish::{self, Census};
use crate::base::limits;
use crate::base::precision::Failure;
use crate::measure::recurrence::classical;
use crate::number::evaluate::{self, BallSigns};
use crate::{CubatureKind, CubatureTable, Region, Result};

/// Each factor's nodes, from the one that changes fastest.
fn sizes(region: Region, degree: usize) -> Vec<usize> {
    let nodes = degree / 2 + 1;
    if region == Region::Sphere { vec![degree + 1, nodes] } else { vec![nodes; region.dimension()] }
}

pub(super) fn size(region: Region, degree: usize) -> usize {
    sizes(region, degree).into_iter().fold(1, usize::saturating_mul)
}

/// The Gauss rule of (1 - x)^power on [-1, 1], with weights that sum to 1.
fn gauss(power: usize, n: usize, bits: u32) -> Option<Vec<GaussPoint>> {
    // A weight near an end is n² times as sensitive as the coefficients.
    let working = bits + 4 * n.ilog2() + 16;
    let weight =
        Weight::parse(&format!("jacobi({power},0)"), None, &Default::default(), &BallSigns).ok()?;
    let Coefficients { alpha, mut beta } = classical(weight.classical()?, n, &Ball::one(working))?;
    beta[0] = Ball::one(working);
    let matrix = if power == 0 {
        JacobiMatrix::symmetric(Ball::zero(working), beta)
    } else {
        JacobiMatrix::new(alpha, beta)
    };
    let mut rule = matrix.ok()?.gauss(0..n, bits);
    if power == 0 && n <= 2 {
        // Equal by symmetry, and so exact.
        rule.iter_mut().for_each(|point| point.weight = Ball::one(bits).div_i64(n as i64));
    }
    Some(rule)
}

/// cos(2π turns), which is exact where it is rational (Niven's theorem).
fn cosine(turns: Rational, bits: u32) -> Ball {
    const TWELFTHS: [Option<f64>; 7] =
        [Some(1.0), None, Some(0.5), Some(0.0), Some(-0.5), None, Some(-1.0)];
    let twelfths = Rational::from(&turns * 12u8).abs();
    let whole = twelfths.numer().to_usize().filter(|_| twelfths.is_integer());
    match whole.and_then(|k| TWELFTHS[k.min(12 - k)]) {
        Some(value) => Ball::with_val(bits, value),
        None => (Ball::pi(bits).mul_pow2(1) * &Ball::with_val(bits, turns)).cos(),
    }
}

/// For each factor and node: the node and its weight, or the cosine and the sine of a longitude.
fn factors(region: Region, degree: usize, bits: u32) -> Option<Vec<Vec<[Ball; 2]>>> {
    let powers: &[usize] = match region {
        Region::Triangle => &[0, 1],
        Region::Tetrahedron => &[0, 1, 2],
        Region::Square => &[0, 0],
        Region::Cube => &[0, 0, 0],
        Region::Prism => &[0, 1, 0],
        Region::Pyramid => &[0, 0, 2],
        Region::Sphere => &[0],
    };
    let longitude = |k: usize| {
        [0, 1].map(|quarters| {
            cosine(Rational::from((k, degree + 1)) - Rational::from((quarters, 4)), bits)
        })
    };
    let circle = (region == Region::Sphere).then(|| Some((0..=degree).map(longitude).collect()));
    let line = |&power: &usize| {
        Some(
            gauss(power, degree / 2 + 1, bits)?
                .into_iter()
                .map(|point| [point.node, point.weight])
                .collect(),
        )
    };
    circle.into_iter().chain(powers.iter().map(line)).collect()
}

/// The point of one node of each factor.
fn point(region: Region, nodes: &[&[Ball; 2]], one: &Ball) -> Vec<Ball> {
    let node = |k: usize| &nodes[k][0];
    // The node on [0, 1], and what it leaves of 1.
    let (up, down) = (|k| (one + node(k)).mul_pow2(-1), |k| (one - node(k)).mul_pow2(-1));
    match region {
        Region::Triangle => vec![up(0) * &down(1), up(1)],
        Region::Tetrahedron => vec![up(0) * &down(1) * &down(2), up(1) * &down(2), up(2)],
        Region::Square | Region::Cube => nodes.iter().map(|[node, _]| node.clone()).collect(),
        Region::Prism => vec![up(0) * &down(1), up(1), up(2)],
        Region::Pyramid => vec![down(2) * node(0), down(2) * node(1), up(2)],
        Region::Sphere => {
            let ring = (one - &node(1).square()).sqrt();
            vec![&ring * node(0), &ring * &nodes[0][1], node(1).clone()]
        }
    }
}

/// Gauss rules have positive weights and no node at an end, so the product is positive and interior.
pub(super) fn table(settings: &Settings, region: Region, degree: usize) -> Result<CubatureTable> {
    let (element, size) = (Element::standard(region), size(region, degree));
    limits::check(
        size,
        settings.limits.cubature_points,
        "points in a cubature rule",
        "ask for a lower degree",
    )?;
    let is_sphere = region == Region::Sphere;
    // A rule of one point has it at the centroid.
    let one = Exact::from(1);
    let mean = |axis: usize| region.mean(&std::array::from_fn(|k| usize::from(k == axis))).into();
    let centroid: Vec<Exact> =
        [one].into_iter().chain((0..region.coordinates()).map(mean)).collect();
    let only = |column: usize| {
        if column < element.width() {
            dot(&element.column(column), &centroid)
        } else {
            element.volume.clone()
        }
    };
    let referee = |_, column: usize, candidate: &Rational| {
        finish::compare((size == 1).then(|| only(column)), candidate)
    };
    settings.settle(size, [degree, 8 * size + degree * degree], |_, bits| {
        let factors = factors(region, degree, bits).ok_or(Failure::Coarse)?;
        let (one, volume) = (Ball::one(bits), evaluate::constant(&element.volume, bits));
        let scale = if is_sphere { volume.div_i64(degree as i64 + 1) } else { volume };
        let row = |mut index: usize| {
            let mut nodes = Vec::new();
            for factor in &factors {
                nodes.push(&factor[index % factor.len()]);
                index /= factor.len();
            }
            let mut row = point(region, &nodes, &one);
            row.push(
                nodes[usize::from(is_sphere)..]
                    .iter()
                    .fold(scale.clone(), |all, [_, weight]| all * weight),
            );
            row
        };
        let reached = if is_sphere { degree } else { degree | 1 };
        let table = finish::table(
            &element,
            reached,
            (0..size).into_par_iter().map(row),
            &referee,
            settings.rounding,
            Census::default(),
        )?;
        Ok(CubatureTable { kind: Some(CubatureKind::Product), ..table })
    })
}
