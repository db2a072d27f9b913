//! An orthonormal basis of the invariant polynomials, by Arnoldi's process on the power sums of the
//! barycentric coordinates (as in Brubeck, Nakatsukasa and Trefethen 2021).

use std::f64::consts::PI;

use crate::orbit::{Orbit, Region};

/// Polynomial k is power sum `sum` times polynomial `parent`, less `overlaps` of the earlier ones, over `norm`.
struct Step {
    sum: usize,
    parent: usize,
    overlaps: Vec<f64>,
    norm: f64,
}

pub struct Basis {
    steps: Vec<Step>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// Gauss-Legendre on [0, 1].
fn legendre(n: usize) -> Vec<(f64, f64)> {
    let node = |i: usize| {
        let (mut x, mut slope) = ((PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos(), 0.0);
        for _ in 0..8 {
            let next =
                |(p, q): (f64, f64), k: f64| (((2.0 * k + 1.0) * x * p - k * q) / (k + 1.0), p);
            let (p, q) = (0..n).map(|k| k as f64).fold((1.0, 0.0), next);
            slope = n as f64 * (q - x * p) / (1.0 - x * x);
            x -= p / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..n).map(node).collect()
}

/// A product rule of total weight 1 that integrates the product of two invariants of this degree.
fn product_rule(region: Region, degree: usize) -> Vec<([f64; 4], f64)> {
    let line = legendre(degree + 2);
    let mut rule = Vec::new();
    for &(u, a) in &line {
        for (j, &(v, b)) in line.iter().enumerate() {
            let rest = (1.0 - u) * (1.0 - v);
            match region {
                Region::Triangle => {
                    rule.push(([u, (1.0 - u) * v, rest, 0.0], 2.0 * a * b * (1.0 - u)))
                }
                Region::Tetrahedron => rule.extend(line.iter().map(|&(t, c)| {
                    (
                        [u, (1.0 - u) * v, rest * t, rest * (1.0 - t)],
                        6.0 * a * b * c * (1.0 - u) * rest,
                    )
                })),
                Region::Sphere => {
                    let (ring, share) =
                        (1.0 - u * u, (PI * j as f64 / line.len() as f64).cos().powi(2));
                    rule.push((
                        [u * u, ring * share, ring * (1.0 - share), 0.0],
                        a / line.len() as f64,
                    ));
                }
            }
        }
    }
    rule
}

fn centred(region: Region, point: &[f64; 4]) -> impl Iterator<Item = f64> {
    let count = region.coordinates();
    point[..count].iter().map(move |x| x - 1.0 / count as f64)
}

impl Basis {
    pub fn new(region: Region, degree: usize) -> Basis {
        let rule = product_rule(region, degree);
        let top = if region == Region::Sphere { degree / 2 } else { degree };
        let fourth = if region == Region::Tetrahedron { top } else { 0 };
        let weighted = |e: &[usize; 3]| 2 * e[0] + 3 * e[1] + 4 * e[2];
        let all = (0..=fourth)
            .flat_map(|k| (0..=top).flat_map(move |j| (0..=top).map(move |i| [i, j, k])));
        let mut exponents: Vec<[usize; 3]> = all.filter(|e| weighted(e) <= top).collect();
        exponents.sort_by_key(weighted);
        let mut columns: Vec<Vec<f64>> =
            vec![rule.iter().map(|(_, weight)| weight.sqrt()).collect()];
        let mut steps = Vec::new();
        for exponent in &exponents[1..] {
            let sum = exponent.iter().position(|&e| e > 0).expect("only the first is constant");
            let mut lower = *exponent;
            lower[sum] -= 1;
            let parent =
                exponents.iter().position(|e| *e == lower).expect("a lower degree is listed");
            let power_sum =
                |point| centred(region, point).map(|x| x.powi(sum as i32 + 2)).sum::<f64>();
            let mut column: Vec<f64> = rule
                .iter()
                .zip(&columns[parent])
                .map(|((point, _), q)| q * power_sum(point))
                .collect();
            let mut overlaps = vec![0.0; columns.len()];
            // Twice is enough for Gram-Schmidt.
            for _ in 0..2 {
                for (earlier, total) in columns.iter().zip(&mut overlaps) {
                    let overlap = dot(&column, earlier);
                    add_multiple(&mut column, -overlap, earlier);
                    *total += overlap;
                }
            }
            let norm = dot(&column, &column).sqrt();
            columns.push(column.iter().map(|x| x / norm).collect());
            steps.push(Step { sum, parent, overlaps, norm });
        }
        Basis { steps }
    }

    pub fn len(&self) -> usize {
        self.steps.len() + 1
    }

    /// A row for each polynomial: for each orbit its value, then its derivatives by the angles.
    pub fn evaluate(&self, rule: &[Orbit]) -> Vec<f64> {
        // For each column: the column of its orbit's value, and the power sums or their derivatives.
        let mut columns: Vec<(usize, [f64; 3])> = Vec::new();
        for orbit in rule {
            let (jet, first) = (orbit.jet(), columns.len());
            for part in 0..orbit.shape.repeats.len() {
                let term = |power: i32, x: f64, slope: f64| {
                    x.powi(power - 1) * if part == 0 { x } else { f64::from(power) * slope }
                };
                let sum = |power| {
                    centred(orbit.region, &jet[0])
                        .zip(jet[part])
                        .map(|(x, slope)| term(power, x, slope))
                        .sum()
                };
                columns.push((first, [sum(2), sum(3), sum(4)]));
            }
        }
        let width = columns.len();
        let mut rows = vec![0.0; self.len() * width];
        columns.iter().for_each(|&(first, _)| rows[first] = 1.0);
        for (k, step) in self.steps.iter().enumerate() {
            let (done, rest) = rows.split_at_mut((k + 1) * width);
            let (row, parent) = (&mut rest[..width], &done[step.parent * width..]);
            for (c, &(first, sums)) in columns.iter().enumerate() {
                row[c] = sums[step.sum] * parent[first]
                    + if c == first { 0.0 } else { columns[first].1[step.sum] * parent[c] };
            }
            // Most overlaps vanish, as in a three-term recurrence.
            for (earlier, overlap) in
                done.chunks(width).zip(&step.overlaps).filter(|(_, overlap)| overlap.abs() > 1e-15)
            {
                add_multiple(row, -overlap, earlier);
            }
            row.iter_mut().for_each(|x| *x /= step.norm);
        }
        rows
    }
}
