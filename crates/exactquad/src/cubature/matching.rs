//! The symmetry and the orbits of a table, by matching each point's images with other rows.

use super::group::{self, Group, Symmetry};
use super::orbit::Orbits;
use super::reading::{Reading, Tolerance};
use super::region::at;
use crate::Region;

/// Images match within so many times a row's uncertainty, which both rows and the map add to.
const MATCH: f64 = 16.0;
/// A rule that was solved in `f64` without regard to its symmetry has kept it to about this.
const DRIFT: f64 = 1e-10;
/// Points are sorted along this direction, on which no symmetry puts many of them level.
const DIRECTION: [f64; 4] = [0.4713, 0.2917, 0.1559, 0.0811];

fn level(point: &[f64; 4]) -> f64 {
    point.iter().zip(DIRECTION).map(|(x, factor)| x * factor).sum()
}

struct Matcher<'a> {
    reading: &'a Reading<'a>,
    tolerance: Tolerance,
    /// Each row's level, ascending.
    sorted: Vec<(f64, usize)>,
    reach: f64,
}

impl Matcher<'_> {
    /// The nearest of the wanted rows that has the image of `row`, and its weight.
    fn image(&self, g: &Symmetry, row: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let (image, weight) = (g.image(&self.reading.point(row)), |row: usize| {
            &self.reading.rows[row][self.reading.element.width()]
        });
        let centre = level(&image);
        let first = self.sorted.partition_point(|(level, _)| *level < centre - self.reach);
        let near = self.sorted[first..]
            .iter()
            .take_while(|(level, _)| *level <= centre + self.reach)
            .map(|&(_, other)| other);
        let alike = near.filter(|&other| {
            wanted(other)
                && (weight(other).value - weight(row).value).abs()
                    <= (MATCH * self.tolerance.of_weight(weight(row)))
                        .max(DRIFT * weight(row).value.abs())
        });
        let distance = |other: usize| {
            self.reading
                .point(other)
                .iter()
                .zip(image)
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max)
        };
        let nearest = alike
            .map(|other| (distance(other), other))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        nearest.filter(|(distance, _)| *distance <= self.reach).map(|(_, other)| other)
    }

    fn orbits(&self, group: Group, on_faces: bool) -> Option<Orbits> {
        let Reading { rows, element, total, .. } = self.reading;
        let symmetries = group.elements.clone();
        let mut orbits =
            Orbits { element: element.clone(), group, total: total.clone(), orbits: Vec::new() };
        let mut is_taken = vec![false; rows.len()];
        while let Some(row) = is_taken.iter().position(|taken| !taken) {
            let images: Vec<_> = symmetries.iter().map(|g| self.image(g, row, |_| true)).collect();
            let stabilizer: Vec<usize> =
                (0..images.len()).filter(|&g| images[g] == images[0]).collect();
            let (point, slack) =
                (self.reading.point(row), self.reading.slack(row, Tolerance::Printed));
            let faces: Vec<_> = element
                .region
                .faces()
                .iter()
                .filter(|face| on_faces && at(face, &point).abs() <= slack)
                .collect();
            let columns: Vec<_> = rows[row].iter().map(|entry| entry.exact.clone()).collect();
            orbits.add(
                &columns,
                columns[element.width()].checked_div(total)?,
                &stabilizer,
                &faces,
                |g| {
                    let image = if g == 0 {
                        row
                    } else {
                        self.image(&symmetries[g], row, |other| !is_taken[other])?
                    };
                    is_taken[image] = true;
                    Some(image)
                },
            )?;
        }
        Some(orbits)
    }
}

/// The table as orbits of the largest group that it seems to have. With `on_faces`, a point that seems
/// to lie on a face stays there.
pub(crate) fn orbits(reading: &Reading, tolerance: Tolerance, on_faces: bool) -> Option<Orbits> {
    let (region, rows) = (reading.element.region, 0..reading.rows.len());
    let mut sorted: Vec<(f64, usize)> =
        rows.clone().map(|row| (level(&reading.point(row)), row)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let reach = rows.clone().map(|row| MATCH * reading.slack(row, tolerance)).fold(DRIFT, f64::max);
    let matcher = Matcher { reading, tolerance, sorted, reach };
    let permutations = group::permutations(region);
    let trivial = permutations[..1].to_vec();
    let lists = [&permutations]
        .into_iter()
        .chain((region == Region::Sphere).then(group::icosahedral).into_iter().flatten());
    let holds = |g: &&Symmetry| rows.clone().all(|row| matcher.image(g, row, |_| true).is_some());
    let mut groups: Vec<Vec<Symmetry>> =
        lists.map(|list| list.iter().filter(holds).cloned().collect()).chain([trivial]).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups.into_iter().find_map(|group| matcher.orbits(Group::new(group)?, on_faces))
}
