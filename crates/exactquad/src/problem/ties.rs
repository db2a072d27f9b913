//! Proves that a node or weight equals a rational, which no enclosure can.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use exactquad_eigen::algebra::Field;
use exactquad_eigen::algebra::polynomial::{
    combination, derivative, divide, gcd, product, second_kind, value,
};
use exactquad_eigen::{Ball, ComplexBall, Magnitude};
use exactquad_moments::{Exact, Expr};
use rug::{Integer, Rational};

use super::{Factors, MomentField, Problem, Role, Variable, rational_moments};
use crate::number::evaluate;
use crate::number::field::{ComplexRational, Lift};
use crate::number::residue::Residue;
use crate::number::round::Part;
use crate::number::value::Value;

/// Beyond this size even the run modulo a prime takes seconds.
const MOST_NODES: usize = 10_000;
/// The highest power in a weight function that is multiplied out.
const MOST_POWER: u32 = 200;
/// Likewise for the coefficients of its base.
const MOST_BASE_TERMS: usize = 20;

/// An entry as `numerator / denominator` at a root of `roots`, all polynomials in the variable's `t`.
struct Quotient<F> {
    roots: Vec<F>,
    numerator: Vec<F>,
    denominator: Vec<F>,
}

/// The polynomial of the nodes at which the entry is *not* the candidate.
type Others = Option<Arc<Vec<ComplexRational>>>;

/// An entry, its candidate, and the formula that it is divided by, if any.
type Question = (Role, Rational, Option<Expr>);

pub(crate) struct Ties<'a> {
    problem: Problem<'a>,
    variable: OnceLock<Variable<'a>>,
    modular: OnceLock<Option<Factors<Residue>>>,
    exact: OnceLock<Option<Factors<ComplexRational>>>,
    /// Many rows may ask the same question.
    answers: Mutex<HashMap<Question, Others>>,
}

impl<'a> Ties<'a> {
    pub fn new(problem: Problem<'a>) -> Self {
        let (variable, modular, exact) = Default::default();
        Self { problem, variable, modular, exact, answers: Mutex::default() }
    }

    /// Whether this part of `entry`, in the row of `node`, is proved to equal `candidate`.
    pub fn is_equal(
        &self,
        role: Role,
        part: Part,
        candidate: &Rational,
        node: &Value,
        entry: &Value,
    ) -> bool {
        let may_be_real = entry.im.as_ref().is_none_or(Ball::may_be_zero);
        let as_a_whole = may_be_real
            && (part == Part::Real || (candidate.is_zero() && entry.re.may_be_zero()))
            && self.is_whole_value(role, candidate, node).is_some();
        as_a_whole || self.is_part(role, part, candidate, entry).is_some()
    }

    fn variable(&self) -> &Variable<'a> {
        self.variable.get_or_init(|| Variable::natural(self.problem.measure))
    }

    fn factors<'s, F: MomentField + Default>(
        &self,
        cell: &'s OnceLock<Option<Factors<F>>>,
    ) -> Option<&'s Factors<F>> {
        let build = || {
            Factors::new(
                &F::default(),
                self.variable(),
                self.problem.plan,
                self.problem.plan.moments_needed(),
            )
            .ok()?
            .ok()
        };
        cell.get_or_init(|| (self.problem.plan.n <= MOST_NODES).then(build).flatten()).as_ref()
    }

    /// What `--scaled` divides this entry by, if anything. `None` if that has no formula.
    fn divisor(&self, role: Role) -> Option<Option<&Expr>> {
        if role == Role::Node || !self.problem.divisors.scaled {
            return Some(None);
        }
        self.problem.measure.weight()?.density().map(Some)
    }

    /// Under `--scaled`, the entry must be the candidate for each piece that the node may lie on.
    fn is_whole_value(&self, role: Role, candidate: &Rational, node: &Value) -> Option<()> {
        let divisor = self.divisor(role)?;
        let Some(density) = divisor.filter(|_| node.im.is_none()) else {
            return self.answer(&(role, candidate.clone(), divisor.cloned()), node);
        };
        let at_node = |expr: &Expr| evaluate::expression(expr, Some(&node.re), node.re.precision());
        let compare = |a: &Expr, b: &Expr| (at_node(a) - &at_node(b)).sign();
        let pieces = density.branches(&compare)?;
        pieces
            .into_iter()
            .try_for_each(|piece| self.answer(&(role, candidate.clone(), Some(piece)), node))
    }

    /// The node polynomial splits into the nodes where the entry is the candidate and the others.
    /// If the polynomial of the others has no zero in the node's ball, the node is of the first sort.
    fn answer(&self, question: &Question, node: &Value) -> Option<()> {
        let others = {
            let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
            let solve = || {
                self.others(self.factors(&self.modular)?, question)?;
                self.others(self.factors(&self.exact)?, question).map(Arc::new)
            };
            answers.entry(question.clone()).or_insert_with(solve).clone()?
        };
        let bits = 2 * node.re.precision() + 4 * others.len() as u32;
        let lift = |constant| ComplexBall::from(evaluate::constant(constant, bits));
        let t =
            &(&node.to_complex() - &lift(&self.variable().shift)) / &lift(&self.variable().scale);
        let others: Vec<ComplexBall> = others.iter().map(|c| c.enclose(bits)).collect();
        (!value(&others, &t).may_be_zero()).then_some(())
    }

    /// `None` if the entry is the candidate at no node.
    fn others<F: MomentField>(
        &self,
        factors: &Factors<F>,
        (role, candidate, divisor): &Question,
    ) -> Option<Vec<F>> {
        let Quotient { roots, numerator, denominator } =
            self.quotient(factors, *role, divisor.as_ref())?;
        let (offset, unit) = self.calibration(*role)?;
        let wanted = (&evaluate::to_exact(candidate) - &offset).checked_div(&unit)?;
        let equation = combination(&numerator, &roots[0].lift(&wanted)?.negated(), &denominator);
        let common = gcd(&roots, &equation).filter(|common| common.len() > 1)?;
        Some(divide(&roots, &common).0)
    }

    /// An entry is `offset + unit * quotient`.
    fn calibration(&self, role: Role) -> Option<(Exact, Exact)> {
        let (variable, measure) = (self.variable(), self.problem.measure);
        if role == Role::Node {
            return Some((variable.shift.clone(), variable.scale.clone()));
        }
        let unit = match measure.classical() {
            // A mass that is not zero is the first moment that is not, and so the unit.
            _ if self.problem.divisors.normalize => 1.into(),
            Some(classical) => classical.mass.clone(),
            None => rational_moments(measure, self.problem.plan.moments_needed()).ok()??.0,
        };
        Some((0.into(), unit))
    }

    fn quotient<F: MomentField>(
        &self,
        factors: &Factors<F>,
        role: Role,
        divisor: Option<&Expr>,
    ) -> Option<Quotient<F>> {
        let (zero, one) = (factors.all[0].integer(0), factors.all[0].integer(1));
        let roots =
            if role == Role::Embedded { factors.stage.known.clone() } else { factors.all.clone() };
        if role == Role::Node {
            return Some(Quotient {
                roots,
                numerator: vec![zero, one.clone()],
                denominator: vec![one],
            });
        }
        let mut numerator = second_kind(&roots, &factors.stage.moments);
        let mut denominator = derivative(&roots);
        if self.problem.plan.on_circle {
            numerator.splice(0..0, vec![zero; self.problem.plan.n - 1]);
        }
        if let Some(divisor) = divisor {
            let x = [one.lift(&self.variable().shift)?, one.lift(&self.variable().scale)?];
            let [above, below] = self.rational_function(divisor, &x)?;
            (numerator, denominator) = (product(&numerator, &below), product(&denominator, &above));
        }
        Some(Quotient { roots, numerator, denominator })
    }

    /// The numerator and denominator of `expr`, given `x` as a polynomial. Wherever the expression
    /// is defined, the denominator is not zero.
    fn rational_function<F: MomentField>(&self, expr: &Expr, x: &[F]) -> Option<[Vec<F>; 2]> {
        let one = x[0].integer(1);
        let constant = |expr| Exact::from_expr(expr, &self.problem.limits.expressions()).ok();
        let both = |a, b| self.rational_function(a, x).zip(self.rational_function(b, x));
        let result = match expr {
            Expr::Variable => [x.to_vec(), vec![one]],
            Expr::Neg(a) => {
                self.rational_function(a, x).map(|[p, q]| [product(&p, &[one.negated()]), q])?
            }
            Expr::Mul(a, b) => {
                both(a, b).map(|([p, q], [r, s])| [product(&p, &r), product(&q, &s)])?
            }
            Expr::Div(a, b) => {
                both(a, b).map(|([p, q], [r, s])| [product(&p, &s), product(&q, &r)])?
            }
            Expr::Add(a, b) | Expr::Sub(a, b) => {
                let ([p, q], [r, s]) = both(a, b)?;
                let sign = if matches!(expr, Expr::Add(..)) { one } else { one.negated() };
                [combination(&product(&p, &s), &sign, &product(&r, &q)), product(&q, &s)]
            }
            Expr::Pow(base, exponent) => {
                let power =
                    evaluate::rational_value(&constant(exponent)?).filter(Rational::is_integer)?;
                let count = power.numer().as_abs().to_u32().filter(|&count| count <= MOST_POWER)?;
                let base = self
                    .rational_function(base, x)
                    .filter(|[p, q]| p.len() + q.len() < MOST_BASE_TERMS)?;
                let [p, q] =
                    base.map(|p| (0..count).fold(vec![one.clone()], |all, _| product(&all, &p)));
                if power < 0 { [q, p] } else { [p, q] }
            }
            Expr::Number(number) => [vec![one.lift(&number.clone().into())?], vec![one]],
            _ => return None,
        };
        Some(result)
    }

    /// One part of a complex entry: by Liouville's inequality, it is the candidate or at a distance
    /// from it that the heights of the polynomials bound from below.
    fn is_part(&self, role: Role, part: Part, candidate: &Rational, entry: &Value) -> Option<()> {
        let im = entry.im.as_ref()?;
        let ball = if part == Part::Real { &entry.re } else { im };
        let distance = (ball - &Ball::with_val(ball.precision(), candidate)).abs_upper();
        let n = self.problem.plan.n as i64;
        // The bound below is never above this, so nothing exact is computed in vain.
        if distance > Magnitude::pow2(-4 * n * n) {
            return None;
        }
        let Quotient { roots, numerator, denominator } =
            self.quotient(self.factors(&self.exact)?, role, self.divisor(role)?)?;
        let (offset, unit) = self.calibration(role)?;
        let lift = |constant| ComplexRational::default().lift(constant);
        let numerator =
            combination(&product(&numerator, &[lift(&unit)?]), &lift(&offset)?, &denominator);
        // In bits, for the entry v = F(t)/G(t) at a root t of degree k <= n over Q(i):
        //   h(v) <= log L(F, G) + d h(t),   k h(t) <= log L(roots),
        //   u = v +- conj(v) - 2c has degree <= 2k^2 and h(u) <= 2 h(v) + h(2c) + 2,
        //   u = 0 or |u| >= 2^(-degree h(u)),   and |u| = 2 |part - c|.
        let d = numerator.len().max(denominator.len()) as i64;
        let of_entry = log_length(&[numerator, denominator].concat());
        let of_candidate = ComplexRational::from(candidate.clone()).size() as i64 + 1;
        let bits = 2 * n * n * (2 * of_entry + of_candidate + 2) + 4 * n * d * log_length(&roots);
        (distance < Magnitude::pow2(-bits - 1)).then_some(())
    }
}

/// At least the binary logarithm of the sum of the coefficients' moduli, once their denominators
/// are cleared.
pub(super) fn log_length(coefficients: &[ComplexRational]) -> i64 {
    let parts = || coefficients.iter().flat_map(|c| [&c.re, &c.im]);
    let common = parts().fold(Integer::from(1), |common, part| common.lcm(part.denom()));
    let length: Rational = parts().map(|part| part.clone().abs() * &common).sum();
    length.numer().significant_bits().into()
}
