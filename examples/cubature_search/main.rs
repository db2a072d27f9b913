//! Finds the starting values of the symmetric cubature rules, and prints them as the lines of
//! `crates/exactquad/src/cubature/starts.txt`.
//!
//! ```text
//! cargo run --release --example cubature_search -- [REGION [DEGREE]]
//! ```
//!
//! Orbits start at random and Levenberg-Marquardt fits them to the moments (Witherden and Vincent
//! 2015). At a local minimum a few orbits are thrown elsewhere, which is basin hopping (Wales and Doye
//! 1997). Nothing here is proved: the library refines and proves what it is given.

mod basis;
mod fit;
mod orbit;

use basis::Basis;
use fit::{Fit, SOLVED};
use orbit::{Orbit, Random, Region};

/// How many orbits of each of the region's shapes the smallest published rule of a degree has. A
/// degree that is missing takes no fewer points than the next.
fn structures(region: Region) -> &'static [(usize, &'static [usize])] {
    match region {
        Region::Triangle => &[
            (1, &[1, 0, 0]),
            (2, &[0, 1, 0]),
            (4, &[0, 2, 0]),
            (5, &[1, 2, 0]),
            (6, &[0, 2, 1]),
            (7, &[0, 1, 2]),
            (8, &[1, 3, 1]),
            (9, &[1, 4, 1]),
            (10, &[1, 2, 3]),
            (11, &[1, 5, 2]),
            (12, &[0, 5, 3]),
            (13, &[1, 4, 4]),
            (14, &[0, 6, 4]),
            (15, &[1, 4, 6]),
            (16, &[1, 4, 7]),
            (17, &[0, 6, 7]),
            (18, &[1, 6, 8]),
            (19, &[1, 6, 9]),
            (20, &[1, 8, 9]),
        ],
        Region::Tetrahedron => &[
            (1, &[1, 0, 0, 0]),
            (2, &[0, 1, 0, 0]),
            (3, &[0, 2, 0, 0]),
            (5, &[0, 2, 1, 0]),
            (6, &[0, 3, 0, 1]),
            (7, &[1, 1, 1, 2]),
            (8, &[0, 4, 1, 2]),
            (9, &[1, 4, 1, 3]),
            (10, &[1, 2, 0, 6]),
        ],
        Region::Sphere => &[
            (3, &[1, 0, 0, 0, 0, 0]),
            (5, &[1, 0, 1, 0, 0, 0]),
            (7, &[1, 1, 1, 0, 0, 0]),
            (9, &[1, 0, 1, 0, 1, 0]),
            (11, &[1, 1, 1, 1, 0, 0]),
            (13, &[1, 1, 1, 1, 1, 0]),
            (15, &[1, 0, 1, 2, 1, 0]),
            (17, &[1, 0, 1, 3, 1, 0]),
            (19, &[1, 1, 1, 3, 0, 1]),
            (21, &[1, 1, 1, 3, 1, 1]),
            (23, &[1, 1, 1, 4, 1, 1]),
            (25, &[1, 0, 1, 5, 2, 1]),
            (27, &[1, 1, 1, 5, 1, 2]),
            (29, &[1, 0, 1, 6, 2, 2]),
        ],
    }
}

/// Fits tried for one rule before giving up: about two minutes at the highest degree.
const MOST_FITS: usize = 100_000;
/// Fits that go on after the first success, in the hope of a better rule.
const FURTHER_FITS: usize = 1_000;
/// A walk that has not improved for so many hops is in the wrong funnel, and starts afresh.
const PATIENCE: usize = 150;
/// A hop is taken if it multiplies the squared residual by less than this, so the walk can climb.
const CLIMB: f64 = 1.3;
/// A rule with a smaller coordinate or gap between coordinates has an orbit of another shape in disguise.
const LEAST_GAP: f64 = 1e-5;

/// Larger is better: positive weights first, then the smallest weight times the smallest coordinate.
fn quality(rule: &[Orbit]) -> f64 {
    let least = |of: fn(&Orbit) -> f64| rule.iter().map(of).fold(f64::INFINITY, f64::min);
    let weight = least(Orbit::point_weight);
    if weight < 0.0 {
        weight
    } else {
        weight * least(|orbit| orbit.values().into_iter().fold(1.0, f64::min))
    }
}

fn search(region: Region, degree: usize, counts: &[usize], basis: &Basis) -> Option<Vec<Orbit>> {
    let mut random = Random::new(degree as u64);
    let shapes = region
        .shapes()
        .iter()
        .zip(counts)
        .flat_map(|(shape, &count)| std::iter::repeat_n(shape, count));
    let mut best: Option<Vec<Orbit>> = None;
    let (mut walk, mut level, mut record, mut idle) = (Vec::new(), 0.0, 0.0, PATIENCE);
    let (mut fits, mut limit) = (0, MOST_FITS);
    while fits < limit {
        fits += 1;
        let mut rule: Vec<Orbit> = walk.clone();
        if idle >= PATIENCE {
            rule = shapes.clone().map(|shape| Orbit::random(region, shape, &mut random)).collect();
            (level, record, idle) = (f64::INFINITY, f64::INFINITY, 0);
        } else {
            for _ in 0..=random.below(3) {
                // Of two orbits the lighter goes, for it is more likely the one that is out of place.
                let (a, b) = (random.below(rule.len()), random.below(rule.len()));
                let moved = if rule[a].point_weight() < rule[b].point_weight() { a } else { b };
                rule[moved] = Orbit::random(region, rule[moved].shape, &mut random);
            }
        }
        let residual = Fit::new(basis, &mut rule).run();
        idle += 1;
        if residual < SOLVED {
            idle = PATIENCE;
            if rule
                .iter()
                .all(|orbit| orbit.gap() > LEAST_GAP && orbit.point_weight().abs() > LEAST_GAP)
            {
                if best.is_none() {
                    eprintln!("{} {degree}: found by fit {fits}", region.name());
                    limit = fits + FURTHER_FITS;
                }
                best = best.filter(|best| quality(best) >= quality(&rule)).or(Some(rule));
            }
        } else if residual < level * CLIMB {
            (walk, level) = (rule, residual);
            if residual < 0.99 * record {
                (record, idle) = (residual, 0);
            }
        }
    }
    best
}

fn print(region: Region, degree: usize, mut rule: Vec<Orbit>, equations: usize) {
    let place = |orbit: &Orbit| {
        (region.shapes().iter().position(|shape| shape == orbit.shape), orbit.values())
    };
    rule.sort_by(|a, b| place(a).partial_cmp(&place(b)).expect("a solved rule has no NaN"));
    let spare = rule.iter().map(|orbit| orbit.shape.repeats.len()).sum::<usize>() - equations;
    println!("{} {degree}", region.name());
    for (index, orbit) in rule.iter().enumerate() {
        // Unknowns beyond the number of equations are held: one in each of the last orbits.
        println!("  {}", orbit.line(index + spare >= rule.len()));
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let wanted =
        |place: usize, value: &str| arguments.get(place).is_none_or(|argument| argument == value);
    for region in [Region::Triangle, Region::Tetrahedron, Region::Sphere] {
        for &(degree, counts) in structures(region) {
            if wanted(0, region.name()) && wanted(1, &degree.to_string()) {
                let basis = Basis::new(region, degree);
                match search(region, degree, counts, &basis) {
                    Some(rule) => print(region, degree, rule, basis.len()),
                    None => eprintln!("{} {degree}: none in {MOST_FITS} fits", region.name()),
                }
            }
        }
    }
}
