//! A rule as orbits of a group, with starting values: the unknowns of the moment equations.

use exactquad_moments::Exact;

use super::element::{Element, Form, Locus, dot};
use super::group::Group;
use super::region::Affine;
use crate::Region;

#[derive(Clone, Debug)]
pub(crate) struct Orbit {
    /// Where its first point may lie.
    pub locus: Locus,
    /// For each point: the symmetry that takes the first to it, and its row in the table.
    pub points: Vec<(usize, usize)>,
    /// A point's share of the total weight, and then the parameters of the locus.
    pub values: Vec<Exact>,
    /// Which of the values stay as they are.
    pub held: Vec<bool>,
}

/// Whatever the values, its points and weights are exactly invariant under the group.
#[derive(Clone, Debug)]
pub(crate) struct Orbits {
    pub element: Element,
    pub group: Group,
    /// The sum of the weights.
    pub total: Exact,
    pub orbits: Vec<Orbit>,
}

impl Orbits {
    /// Adds the orbit of a point that `stabilizer` fixes and that lies on `faces`. `row_of` places the
    /// image under a symmetry. `None` if there is no such orbit.
    pub fn add(
        &mut self,
        columns: &[Exact],
        share: Exact,
        stabilizer: &[usize],
        faces: &[&Affine],
        mut row_of: impl FnMut(usize) -> Option<usize>,
    ) -> Option<&mut Orbit> {
        let moved = |(i, row): (usize, &Vec<Exact>)| -> Form {
            let less_one =
                row.iter().enumerate().map(|(j, entry)| entry - &i64::from(i == j).into());
            [0.into()].into_iter().chain(less_one).collect()
        };
        let fixed = stabilizer
            .iter()
            .filter(|&&g| g != 0)
            .flat_map(|&g| self.group.elements[g].matrix.iter().enumerate().map(moved));
        let zeros: Vec<Form> =
            fixed.chain(faces.iter().map(|face| self.element.form(face))).collect();
        let locus = if zeros.is_empty() {
            self.element.generic.clone()
        } else {
            self.element.locus(zeros)?
        };
        let points = self
            .group
            .cosets(stabilizer)?
            .into_iter()
            .map(|g| Some((g, row_of(g)?)))
            .collect::<Option<_>>()?;
        let values: Vec<Exact> = [share]
            .into_iter()
            .chain(locus.columns.iter().map(|&column| columns[column].clone()))
            .collect();
        self.orbits.push(Orbit { locus, points, held: vec![false; values.len()], values });
        self.orbits.last_mut()
    }

    pub fn region(&self) -> Region {
        self.element.region
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.orbits.iter().map(|orbit| orbit.points.len()).sum()
    }

    /// The orbit and the place among its values of each that is held, or of each that is not.
    pub fn places(&self, held: bool) -> Vec<(usize, usize)> {
        let all = self
            .orbits
            .iter()
            .enumerate()
            .flat_map(|(o, orbit)| (0..orbit.held.len()).map(move |place| (o, place)));
        all.filter(|&(o, place)| self.orbits[o].held[place] == held).collect()
    }

    /// The equations besides those of the moments: on the sphere, one an orbit says that it lies there.
    pub fn constraints(&self) -> usize {
        if self.region() == Region::Sphere { self.orbits.len() } else { 0 }
    }

    /// The moment equations up to a degree that the symmetry leaves.
    pub fn equations(&self, degree: usize) -> usize {
        self.group.invariants(self.region(), degree).unwrap_or(0)
    }

    /// Whether it has far more unknowns than a rule of this degree needs.
    pub fn is_wasteful(&self, degree: usize) -> bool {
        let equations = self.equations(degree);
        self.places(false).len() - self.constraints() >= (equations + 2).max(equations * 3 / 2)
    }

    /// The column of the table that a value stands in; the weights' is the last.
    pub fn column_of(&self, (o, place): (usize, usize)) -> usize {
        place
            .checked_sub(1)
            .map_or(self.element.width(), |parameter| self.orbits[o].locus.columns[parameter])
    }

    /// The symmetric coordinates of the image under `g` of an orbit's first point, in its parameters.
    pub fn image(&self, orbit: &Orbit, g: usize) -> Vec<Form> {
        let form = |row: &Vec<Exact>| {
            (0..orbit.values.len())
                .map(|k| dot(row, orbit.locus.map.iter().map(|form| &form[k])))
                .collect()
        };
        self.group.elements[g].matrix.iter().map(form).collect()
    }
}
