//! Reduces every kind of rule to the Gauss rule of a functional, with some nodes already known.

use exactquad_eigen::algebra::Breakdown;
use exactquad_eigen::algebra::polynomial::{from_roots, integral, product};

use super::{MomentField, Plan, Shape, Variable};
use crate::Result;
use crate::measure::Measure;

/// A breakdown, and the size of the rule at which it came.
pub(crate) type Failure = (Breakdown, usize);

/// The last step of a rule's construction.
pub(crate) struct Stage<F> {
    /// The moments that the weights follow from. On the circle they start at `z^-(n-1)`, which
    /// turns the rule into one on the line whose weights are those over `z^(n-1)`.
    pub moments: Vec<F>,
    /// Prescribed nodes.
    pub fixed: Vec<F>,
    /// The node polynomial of what each earlier rule added.
    pub earlier: Vec<Vec<F>>,
    /// The monic polynomial of all those nodes.
    pub known: Vec<F>,
    /// The 2m moments whose Gauss rule has the m remaining nodes.
    pub functional: Vec<F>,
}

/// A finished construction.
pub(crate) struct Factors<F> {
    pub stage: Stage<F>,
    /// The monic polynomial of the last stage's nodes.
    pub free: Vec<F>,
    /// The monic polynomial of all nodes.
    pub all: Vec<F>,
}

const UNDECIDED: Failure = (Breakdown::Undecided, 0);

impl<F: MomentField> Stage<F> {
    /// Takes `count` moments, at least as many as the plan needs. The construction is undecided if
    /// the field cannot hold the data.
    pub fn new(
        pattern: &F,
        variable: &Variable,
        plan: &Plan,
        count: usize,
    ) -> Result<Result<Self, Failure>> {
        let Some(mut moments) = variable.moments(pattern, count)? else {
            return Ok(Err(UNDECIDED));
        };
        if plan.on_circle {
            let negative: Vec<F> = moments[1..plan.n].iter().rev().map(F::conjugate).collect();
            moments.splice(0..0, negative);
        }
        if let Some(grid) = plan.grid() {
            let Some(known) = grid.polynomial(pattern, variable) else { return Ok(Err(UNDECIDED)) };
            let (fixed, earlier, functional) = (Vec::new(), vec![known.clone()], Vec::new());
            return Ok(Ok(Self { moments, fixed, earlier, known, functional }));
        }
        let fixed: Option<Vec<F>> = match plan.shape {
            Shape::Szego => Some(vec![pattern.integer(1)]),
            _ => plan.fixed().iter().map(|node| variable.locate(pattern, node)).collect(),
        };
        Ok(fixed
            .ok_or(UNDECIDED)
            .and_then(|fixed| Self::reduce(pattern, variable.measure, plan, moments, fixed)))
    }

    fn reduce(
        pattern: &F,
        measure: &dyn Measure,
        plan: &Plan,
        moments: Vec<F>,
        fixed: Vec<F>,
    ) -> Result<Self, Failure> {
        let mut known = from_roots(pattern, &fixed);
        if plan.centre.is_some() {
            // Symmetric nodes give an even or an odd polynomial; balls would only come near that.
            known.iter_mut().rev().skip(1).step_by(2).for_each(|odd| *odd = pattern.integer(0));
        }
        let mut stage = Self { moments, fixed, earlier: Vec::new(), known, functional: Vec::new() };
        match &plan.shape {
            Shape::AntiGauss | Shape::Averaged => {
                let m = plan.free_nodes() - 1;
                let gauss = pattern
                    .solve_hankel(measure, &stage.moments[..2 * m])
                    .map_err(|why| (why, m))?;
                stage.functional = anti_gauss(&gauss, &stage.moments);
                if plan.shape == Shape::Averaged {
                    stage.inherit(gauss);
                }
                return Ok(stage);
            }
            Shape::Nested(sizes) => {
                for &size in sizes {
                    let added = pattern
                        .solve_hankel(measure, &stage.times_known(size))
                        .map_err(|why| (why, size))?;
                    stage.inherit(added);
                }
            }
            _ => {}
        }
        stage.functional = stage.times_known(plan.n);
        Ok(stage)
    }

    fn inherit(&mut self, added: Vec<F>) {
        self.known = product(&self.known, &added);
        self.earlier.push(added);
    }

    /// The moments of the weight times the known polynomial, for a rule of `size` nodes.
    fn times_known(&self, size: usize) -> Vec<F> {
        // The last extension was made orthogonal to the powers below its own degree.
        let vanishing = self.earlier.last().map_or(0, |added| added.len() - 1);
        let moment = |k| match k < vanishing {
            true => self.known[0].integer(0),
            false => integral(&self.known, &self.moments[k..]),
        };
        (0..2 * (size + 1 - self.known.len())).map(moment).collect()
    }
}

/// The moments of twice the integral less the Gauss rule with the node polynomial `gauss`.
fn anti_gauss<F: MomentField>(gauss: &[F], moments: &[F]) -> Vec<F> {
    let m = gauss.len() - 1;
    let mut by_gauss = moments[..2 * m].to_vec();
    let mut result = by_gauss.clone();
    for k in 2 * m..2 * m + 2 {
        // The Gauss rule gives zero for each multiple of its node polynomial.
        let opposite = integral(&gauss[..m], &by_gauss[k - m..]);
        result.push(moments[k].plus(&moments[k]).plus(&opposite));
        by_gauss.push(opposite.negated());
    }
    result
}

impl<F: MomentField> Factors<F> {
    pub fn new(
        pattern: &F,
        variable: &Variable,
        plan: &Plan,
        count: usize,
    ) -> Result<Result<Self, Failure>> {
        Ok(Stage::new(pattern, variable, plan, count)?.and_then(|stage| {
            let free = pattern
                .solve_hankel(variable.measure, &stage.functional)
                .map_err(|why| (why, plan.n))?;
            Ok(Self::of(stage, free))
        }))
    }

    pub fn of(stage: Stage<F>, free: Vec<F>) -> Self {
        Self { all: product(&stage.known, &free), free, stage }
    }
}
