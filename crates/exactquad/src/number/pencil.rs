//! From a pencil of balls to enclosures of its Gauss rule, after Degani and Schiff (2005).

use std::ops::RangeInclusive;

use exactquad_eigen::algebra::polynomial::value;
use exactquad_eigen::dense::{self, Eigensystem, Matrix};
use exactquad_eigen::{ComplexBall, Magnitude};
use exactquad_moments::{Domain, Endpoint};
use rayon::prelude::*;

use super::evaluate;
use crate::base::precision::{self, Attempt, Cost, Shortfall};
use crate::{Error, Result, Solver};

/// What the gaps between a few hundred nodes and the sums in the bounds cost in a good basis.
pub(crate) const LEAST_LOSS: u32 = 48;
/// The Hilbert matrix loses 5.1 bits a row, and the weight formula a little more.
const LOSS_PER_ROW: u32 = 6;
/// A solve holds about this many matrices at once, and makes about as many products of two.
const MATRICES: u64 = 16;
/// Added to a measured shortfall, which varies a little with the precision.
const SPARE_BITS: u32 = 16;

/// Nodes with their weights.
pub(crate) type Gauss = Vec<(ComplexBall, ComplexBall)>;

/// A and B, with what is known of their basis.
pub(crate) struct Pencil {
    pub a: Matrix<ComplexBall>,
    pub b: Matrix<ComplexBall>,
    /// At least one element of the basis: its place, and its coefficients from the lowest up.
    pub elements: Vec<(usize, Vec<ComplexBall>)>,
    /// If not, all entries are exactly real and the true matrices are symmetric.
    pub on_circle: bool,
}

/// One pencil, at any precision.
pub(crate) trait Pencils: Sync {
    /// With about `bits` right bits beside the largest entries, or `None` if that is too few.
    fn enclose(&self, bits: u32, attempt: Attempt) -> Result<Option<Pencil>>;

    /// Fails if this solution from QZ shows that the matrices are those of no measure.
    fn vouch_for(&self, _system: &Eigensystem<ComplexBall>, _bits: u32) -> Result<()> {
        Ok(())
    }
}

impl<P: Pencils> Pencils for &P {
    fn enclose(&self, bits: u32, attempt: Attempt) -> Result<Option<Pencil>> {
        P::enclose(self, bits, attempt)
    }

    fn vouch_for(&self, system: &Eigensystem<ComplexBall>, bits: u32) -> Result<()> {
        P::vouch_for(self, system, bits)
    }
}

pub(crate) struct Proof {
    pub rule: Gauss,
    /// The working precision that it took.
    pub bits: u32,
    pub solver: Solver,
}

impl Proof {
    /// The right bits of the worst entry. A node that may be zero does not count: if it is, no
    /// precision gives it any.
    pub fn accuracy(&self) -> u32 {
        let nodes = self.rule.iter().map(|(node, _)| node).filter(|node| !node.may_be_zero());
        nodes.chain(self.rule.iter().map(|(_, weight)| weight)).map(accuracy).min().unwrap_or(0)
    }
}

/// The demands of a pencil of `size` rows that is as ill conditioned as the monomials are.
pub(crate) fn cost(size: usize, domain: Option<&Domain>) -> Cost {
    let per_row = LOSS_PER_ROW.saturating_add(domain.map_or(0, remoteness).saturating_mul(2));
    let entries = (size as u64).pow(2);
    Cost {
        loss: per_row.saturating_mul(size as u32).saturating_add(2 * LEAST_LOSS),
        // A term of a matrix product costs a fraction of a multiplication of balls.
        products: MATRICES * entries * (size as u64 / 4 + 4),
        stored: MATRICES * entries,
    }
}

/// The bits that each power of x loses because the interval is far from 0, or from length 1.
fn remoteness(domain: &Domain) -> u32 {
    let Domain::Interval(Endpoint::Finite(lower), Endpoint::Finite(upper)) = domain else {
        return 0;
    };
    let size = |value| evaluate::constant(value, 32).abs_upper();
    let reach = size(lower).max(size(upper)).max(Magnitude::ONE);
    (reach / size(&(upper - lower)).min(Magnitude::ONE)).log2() as u32
}

/// Raises the working precision through `range` until the rule has `wanted` right bits. At the top
/// it returns whatever was enclosed.
pub(crate) fn climb(
    pencils: &dyn Pencils,
    solver: Option<Solver>,
    range: RangeInclusive<u32>,
    wanted: u32,
    attempt: Attempt,
) -> Result<Option<Proof>> {
    precision::refine(range, |bits| {
        let proof = match pencils.enclose(bits, attempt)? {
            Some(pencil) => pencil.prove(pencils, solver, bits)?,
            None => None,
        };
        let shortfall = match proof.as_ref().map_or(0, Proof::accuracy) {
            reached if reached >= wanted => Shortfall::None,
            0 => Shortfall::Unknown,
            reached => Shortfall::Bits(wanted - reached + SPARE_BITS),
        };
        Ok((proof, shortfall))
    })
}

/// About how many leading bits of the modulus are right.
pub(crate) fn accuracy(z: &ComplexBall) -> u32 {
    if z.may_be_zero() { 0 } else { (z.abs_lower().log2() - z.radius().log2()) as u32 }
}

impl Pencil {
    /// `None` if `bits` is too few, or there is no rule.
    fn prove(
        &self,
        source: &dyn Pencils,
        asked: Option<Solver>,
        bits: u32,
    ) -> Result<Option<Proof>> {
        let proof = |rule: Option<Gauss>, solver| rule.map(|rule| Proof { rule, bits, solver });
        let must_be_jacobi = asked == Some(Solver::Jacobi);
        if self.on_circle && must_be_jacobi {
            return Err(jacobi_refusal("on the circle A is not symmetric"));
        }
        if !self.on_circle && asked != Some(Solver::Qz) {
            let [a, b] = [&self.a, &self.b].map(|m| m.map(|entry| entry.re.clone()));
            match dense::enclose_definite(&a, &b, bits) {
                Ok(system) => {
                    let nodes = system.values().iter().map(|x| x.clone().into()).collect();
                    let share =
                        |i, j| (&system.inverse()[(i, j)] * &system.images()[(j, i)]).into();
                    return Ok(proof(self.rule(nodes, share), Solver::Jacobi));
                }
                Err(dense::Error::NotDefinite) if must_be_jacobi => {
                    return Err(jacobi_refusal("this B is neither positive nor negative definite"));
                }
                Err(dense::Error::NotDefinite) => {}
                Err(_) => return Ok(None),
            }
        }
        let Ok(system) = dense::enclose(&self.a, &self.b, bits) else { return Ok(None) };
        source.vouch_for(&system, bits)?;
        let share = |i, j| system.inverse()[(i, j)].times(&system.images()[(j, i)]);
        Ok(proof(self.rule(system.values().to_vec(), share), Solver::Qz))
    }

    /// The weights, from `share(i, j)` = (V⁻¹)_ij (B V)_ji, which is w_i q_j(x_i) q_j*(x_i).
    /// `None` unless all are defined and none may be zero, as in every true rule.
    pub fn rule(
        &self,
        nodes: Vec<ComplexBall>,
        share: impl Fn(usize, usize) -> ComplexBall + Sync,
    ) -> Option<Gauss> {
        // With one node there are no negative powers; with more, none may be 0.
        if self.on_circle && nodes.len() > 1 && nodes.iter().any(ComplexBall::may_be_zero) {
            return None;
        }
        let shortest = self.elements.iter().min_by_key(|(_, q)| q.len())?;
        let row = |(i, x): (usize, ComplexBall)| {
            // Every element gives a true enclosure. The one with the sharpest share is far from
            // vanishing at this node; the shortest cancels least when it is evaluated.
            let sharpest = self.elements.iter().max_by_key(|(j, _)| accuracy(&share(i, *j)))?;
            let weights = [sharpest, shortest].map(|(j, q)| &share(i, *j) / &self.square(q, &x));
            let weight =
                weights.into_iter().filter(|weight| !weight.may_be_zero()).max_by_key(accuracy)?;
            Some((x, weight))
        };
        nodes.into_par_iter().enumerate().map(row).collect()
    }

    /// q(x) q*(x), where q* is q on the line and conj(q(1 / conj z)) on the circle.
    fn square(&self, q: &[ComplexBall], x: &ComplexBall) -> ComplexBall {
        let direct = value(q, x);
        match q {
            _ if !self.on_circle => direct.times(&direct),
            [constant] => constant.norm().into(),
            _ => {
                let conjugates: Vec<_> = q.iter().map(ComplexBall::conj).collect();
                direct.times(&value(&conjugates, &x.recip()))
            }
        }
    }
}

fn jacobi_refusal(reason: &str) -> Error {
    Error::invalid(format!(
        "--solver jacobi needs symmetric matrices with B definite, and {reason}; use --solver qz, or \
         drop --solver"
    ))
}
