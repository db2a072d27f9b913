//! What a supplied pencil shows in exact arithmetic: its symmetry, and rational moments.
//!
//! M = B⁻¹ A multiplies the coordinates of a polynomial by x. The known element q has the
//! coordinates e_j, so the polynomial 1 has u = q(M)⁻¹ e_j, and moment k is u* B M^k u.

use exactquad_eigen::algebra::{Allowance, Field};
use exactquad_moments::Exact;

use super::SuppliedPencil;
use crate::input::data::Number;
use crate::measure::Measure;
use crate::number::field::{ComplexRational, rational_multiples};
use crate::number::linear::{self, Rows, TooMuchWork};
use crate::{Error, Result};

/// Why the exact moments were not found.
enum Stop {
    /// The numbers are irrational, or too long.
    Undecided,
    Refused(Error),
}

impl From<TooMuchWork> for Stop {
    fn from(_: TooMuchWork) -> Self {
        Self::Undecided
    }
}

impl SuppliedPencil {
    /// The measure is even about c if q is even or odd about c, and the rows fall into two classes
    /// such that B joins only rows of one class and A - c B only rows of different ones.
    pub(super) fn find_centre(&self) -> Result<Option<Exact>> {
        let size = self.size();
        // An uncertain entry is never zero, and shows no other relation.
        let centre = match (0..size).find(|&i| !self.b[i][i].value.is_zero()) {
            Some(i) if !self.is_uncertain() => {
                self.a[i][i].exact().rational_ratio(&self.b[i][i].exact())
            }
            _ => None,
        };
        let rational = centre.unwrap_or_default();
        let centre = Exact::from(rational.clone());
        let is_multiple = |a: &Number, b: &Number| match b.value.is_zero() || centre.is_zero() {
            true => a.value.is_zero(),
            false => a.exact() == b.exact().scaled(&rational),
        };
        let mut classes: Vec<Option<bool>> = vec![None; size];
        while let Some(first) = classes.iter().position(Option::is_none) {
            classes[first] = Some(false);
            let mut pending = vec![(first, false)];
            while let Some((i, class)) = pending.pop() {
                for (j, (a, b)) in self.a[i].iter().zip(&self.b[i]).enumerate() {
                    let wanted = match (b.value.is_zero(), is_multiple(a, b)) {
                        (true, true) => continue,
                        (false, true) => class,
                        (true, false) => !class,
                        (false, false) => return Ok(None),
                    };
                    match classes[j].replace(wanted) {
                        None => pending.push((j, wanted)),
                        Some(found) if found != wanted => return Ok(None),
                        Some(_) => {}
                    }
                }
            }
        }
        // The nodes are symmetric, so with an odd number of them the centre is one.
        let q = self.element.about(&centre)?;
        if size % 2 == 1 && q[0].is_zero() {
            return Err(self.vanishes_at_a_node());
        }
        Ok(q.iter().rev().skip(1).step_by(2).all(Exact::is_zero).then_some(centre))
    }

    /// All moments, if the entries are rational multiples of one constant, and so are the
    /// coefficients of the element.
    pub(super) fn derive_moments(&self) -> Result<Option<Vec<Exact>>> {
        match self.try_moments(&mut Allowance::default()) {
            Ok(moments) => Ok(Some(moments)),
            Err(Stop::Undecided) => Ok(None),
            Err(Stop::Refused(error)) => Err(error),
        }
    }

    fn try_moments(&self, allowance: &mut Allowance) -> Result<Vec<Exact>, Stop> {
        if self.is_uncertain() {
            return Err(Stop::Undecided);
        }
        let size = self.size();
        let entries: Vec<Exact> =
            self.b.iter().chain(&self.a).flatten().map(Number::exact).collect();
        let (unit, entries) = rational_multiples(&entries).ok_or(Stop::Undecided)?;
        let (scale, q) = rational_multiples(self.element.coefficients()).ok_or(Stop::Undecided)?;
        let unit = unit.checked_div(&(&scale * &scale)).ok_or(Stop::Undecided)?;
        let mut b: Rows<_> = entries.chunks(size).map(<[_]>::to_vec).collect();
        let a = b.split_off(size);

        let m = linear::solve(allowance, b.clone(), a)?.ok_or_else(|| {
            Stop::Refused(Error::does_not_exist(format!(
                "no rule with {size} nodes exists: the matrix B in {} is singular",
                self.files.b.title()
            )))
        })?;
        let mut q_of_m = vec![vec![ComplexRational::default(); size]; size];
        for coefficient in q.iter().rev() {
            q_of_m = linear::product(allowance, &m, &q_of_m)?;
            (0..size).for_each(|i| q_of_m[i][i] = q_of_m[i][i].plus(coefficient));
        }
        let e_j = (0..size).map(|i| vec![q[0].integer((i == self.place).into())]).collect();
        let u = linear::solve(allowance, q_of_m, e_j)?;
        let mut power = u.ok_or_else(|| Stop::Refused(self.vanishes_at_a_node()))?;

        // Column k holds the coordinates of x^k, for k up to n.
        let mut powers = power.clone();
        for _ in 0..size {
            power = linear::product(allowance, &m, &power)?;
            powers.iter_mut().zip(&power).for_each(|(row, next)| row.extend_from_slice(next));
        }
        // In any basis, the powers below x^n have independent coordinates.
        let lower_powers = powers.iter().map(|row| row[..size].to_vec()).collect();
        if linear::solve(allowance, lower_powers, vec![Vec::new(); size])?.is_none() {
            return Err(Stop::Refused(self.of_no_weight()));
        }
        let adjoint = (0..size).map(|k| powers.iter().map(|row| row[k].conjugate()).collect());
        let images = linear::product(allowance, &b, &powers)?;
        // The integrals of conj(x^k) x^l.
        let gram = linear::product(allowance, &adjoint.collect(), &images)?;
        if self.is_on_circle() && gram.windows(2).any(|rows| rows[0][..size] != rows[1][1..]) {
            return Err(Stop::Refused(self.of_no_weight()));
        }
        let moments = gram[0].iter().chain(gram[1..].iter().map(|row| &row[size]));
        let exact =
            |moment: &ComplexRational| Ok(&unit * &moment.to_exact().map_err(Stop::Refused)?);
        moments.take(self.moment_count()).map(exact).collect()
    }
}
