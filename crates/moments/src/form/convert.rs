//! From an expression to its pieces in normal form.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use super::factor::factor;
use super::special::Monomial;
use super::{Atom, Attempt, Decaying, Form, Piece, Span, Stop, Term, known, require};
use crate::error::brief;
use crate::exact::{Evaluator, Key};
use crate::limits::Budget;
use crate::{Binary, Domain, Endpoint, Error, Exact, Expr, Function, Polynomial, Signs, Threshold};

/// What visiting a node of the expression costs besides its arithmetic.
const NODE_COST: u64 = 1000;

/// The values of the largest constant parts of an expression, by their address.
type Constants = HashMap<*const Expr, Exact>;

/// The weight in normal form, from left to right. The circle is taken from -π to π.
pub(crate) fn pieces(
    expr: &Expr,
    domain: &Domain,
    budget: &Budget,
    signs: &dyn Signs,
) -> Attempt<Vec<Piece>> {
    let mut constants = Constants::new();
    let evaluator = Evaluator::checking(budget, signs);
    let mut parts = Vec::new();
    if !collect_constants(expr, &mut parts) {
        parts.push(expr);
    }
    let has_branches = expr.any(&|part: &Expr| matches!(part, Expr::Where(_)));
    let (mut is_undecided, mut undefined) = (false, None);
    for &part in &parts {
        match evaluator.value(part) {
            // A later one may yet be proved undefined.
            Err(Error::Undecided(_)) => is_undecided = true,
            Err(Error::Undefined(why)) if has_branches => undefined = undefined.or(Some(why)),
            value => {
                constants.insert(part, value?);
            }
        }
    }
    // A constant that was left out has no form, so there are pieces only if none of them uses it.
    let found =
        require(!is_undecided).and_then(|()| split(expr, domain, &constants, budget, signs));
    match (found, undefined) {
        (Err(_), Some(why)) => Err(Stop::Refused(Error::Undefined(format!(
            "{why}, and the weight could not be shown to do without it; remove that part"
        )))),
        (found, _) => found,
    }
}

fn split(
    expr: &Expr,
    domain: &Domain,
    constants: &Constants,
    budget: &Budget,
    signs: &dyn Signs,
) -> Attempt<Vec<Piece>> {
    let (mut lower, upper) = match domain {
        Domain::Interval(lower, upper) => (lower.clone(), upper.clone()),
        Domain::Circle => (Endpoint::Finite(-&Exact::pi()), Endpoint::Finite(Exact::pi())),
    };
    let mut cuts = vec![upper];
    let mut pieces: Vec<Piece> = Vec::new();
    while let Some(upper) = cuts.pop() {
        let span = Span { lower: &lower, upper: &upper, budget, signs };
        let converter = Converter { span, constants, variable: domain.variable() };
        match converter.real_terms(expr) {
            Err(Stop::Split(point)) => cuts.extend([upper, Endpoint::Finite(point)]),
            Err(stop) => return Err(stop),
            Ok(terms) => {
                append(&mut pieces, Piece { lower, upper: upper.clone(), terms });
                lower = upper;
            }
        }
    }
    Ok(pieces)
}

/// Joins `next` to the last piece if the weight has one formula on both.
fn append(pieces: &mut Vec<Piece>, next: Piece) {
    let across_zeros = |piece: &Piece| {
        let mut terms: Vec<Term> = piece.terms.iter().map(Term::across_zeros).collect();
        terms.sort_by(|a, b| a.shape.cmp(&b.shape));
        terms
    };
    match pieces.last_mut() {
        Some(last) if last.terms == next.terms => last.upper = next.upper,
        Some(last) if across_zeros(last) == across_zeros(&next) => {
            (last.terms, last.upper) = (across_zeros(last), next.upper);
        }
        _ => pieces.push(next),
    }
}

/// Whether `expr` varies. If so, its largest constant parts are appended to `parts`.
fn collect_constants<'a>(expr: &'a Expr, parts: &mut Vec<&'a Expr>) -> bool {
    let constant: Vec<_> = expr.children().filter(|c| !collect_constants(c, parts)).collect();
    let varies = *expr == Expr::Variable || constant.len() < expr.children().count();
    if varies {
        parts.extend(constant);
    }
    varies
}

/// Whether a sum of exponentials is proved to have only isolated zeros. Rates that differ in form
/// may be equal, and their terms cancel, so one term must stand apart from all the others.
fn is_not_all_zero(sum: &BTreeMap<Key, Key>, span: Span) -> bool {
    sum.iter().any(|(own, Key(coefficient))| {
        span.is_nonzero(coefficient)
            && sum.keys().all(|rate| rate == own || span.is_nonzero(&(&rate.0 - &own.0)))
    })
}

struct Converter<'a> {
    span: Span<'a>,
    constants: &'a Constants,
    variable: char,
}

impl Converter<'_> {
    fn real_terms(&self, expr: &Expr) -> Attempt<Vec<Term>> {
        let budget = self.span.budget;
        let form = self.form(expr)?;
        if expr.contains(&Expr::I) {
            require(form.conjugate().sub(&form, budget)?.0.is_empty())?;
        }
        Ok(form.reduced_terms(budget)?)
    }

    fn constant(&self, expr: &Expr) -> Option<&Exact> {
        self.constants.get(&std::ptr::from_ref(expr))
    }

    fn form(&self, expr: &Expr) -> Attempt<Form> {
        let budget = self.span.budget;
        budget.spend(NODE_COST)?;
        if let Some(value) = self.constant(expr) {
            return Ok(Term::constant(budget.admit(value.clone())?).into());
        }
        Ok(match expr {
            Expr::Neg(a) => Form::default().sub(&self.form(a)?, budget)?,
            Expr::Add(a, b) => self.form(a)?.add(self.form(b)?, budget)?,
            Expr::Sub(a, b) => self.form(a)?.sub(&self.form(b)?, budget)?,
            Expr::Mul(a, b) => self.form(a)?.mul(&self.form(b)?, budget)?,
            Expr::Div(a, b) => self.divided(&self.form(a)?, &self.factored(b)?, expr)?,
            Expr::Pow(a, b) => self.power(a, b, expr)?,
            Expr::Call(function, a) => self.call(*function, a, expr)?,
            Expr::Call2(function @ (Binary::Min | Binary::Max), a, b) => {
                let is_first = self.order(a, b)?.is_lt() == (*function == Binary::Min);
                self.form(if is_first { a } else { b })?
            }
            Expr::Where(choice) => {
                self.form(choice.branch(self.order(&choice.left, &choice.right)?))?
            }
            Expr::Call2(Binary::BesselK, v, a) => self.special(Decaying::BesselK, v, a)?,
            Expr::Call2(Binary::ExpInt, n, a) => self.special(Decaying::ExpInt, n, a)?,
            Expr::Call2(Binary::GammaIncC, s, a) => self.special(Decaying::GammaQ, s, a)?,
            Expr::Call2(..) | Expr::Symbol(_) | Expr::Number(_) | Expr::Pi | Expr::E | Expr::I => {
                return Err(Stop::NoForm);
            }
            Expr::Variable => Term::from(Polynomial::monomial(1)).into(),
        })
    }

    /// `expr` as a constant times powers of atoms. Factors that were typed stay apart.
    fn factored(&self, expr: &Expr) -> Attempt<Term> {
        let budget = self.span.budget;
        match expr {
            _ if self.constant(expr).is_some() => {}
            Expr::Neg(a) => {
                return Ok(self.factored(a)?.mul(&Term::constant((-1).into()), budget)?);
            }
            Expr::Mul(a, b) => return Ok(self.factored(a)?.mul(&self.factored(b)?, budget)?),
            Expr::Div(a, b) => {
                let inverse = self.raised(&self.factored(b)?, &(-1).into(), expr)?;
                return Ok(self.factored(a)?.mul(&inverse, budget)?);
            }
            Expr::Pow(a, b) if !matches!(**a, Expr::Call(Function::Abs, _)) => {
                if let Some(exponent) = self.constant(b).filter(|b| b.is_whole()) {
                    return self.raised(&self.factored(a)?, exponent, expr);
                }
            }
            _ => {}
        }
        factor(&self.form(expr)?, self.span)
    }

    fn undefined(&self, expr: &Expr, why: &str) -> Stop {
        let (x, part) = (self.variable, brief(expr.to_text(self.variable)));
        let (lower, upper) = (brief(self.span.lower), brief(self.span.upper));
        Stop::Refused(Error::Undefined(format!(
            "the weight is undefined for {x} between {lower} and {upper}, where `{part}` {why}; \
             choose a domain on which it is defined"
        )))
    }

    /// The sign of a factored term, which is that of its constant.
    fn sign(&self, term: &Term) -> Attempt<Ordering> {
        let positive = |(atom, power): (&Atom, &Exact)| {
            power.is_real() && !matches!(atom, Atom::Exponentials(_))
        };
        require(term.shape.powers().all(positive))?;
        self.span.sign(&term.numerator.coefficient(0))
    }

    /// The sign of `a - b` inside the span, which is split where that changes.
    fn order(&self, a: &Expr, b: &Expr) -> Attempt<Ordering> {
        require(!a.contains(&Expr::I) && !b.contains(&Expr::I))?;
        self.sign(&factor(&self.form(a)?.sub(&self.form(b)?, self.span.budget)?, self.span)?)
    }

    /// A power of a factored term.
    fn raised(&self, term: &Term, exponent: &Exact, whole: &Expr) -> Attempt<Term> {
        let constant = term.numerator.coefficient(0);
        if constant.is_zero() {
            return match self.span.sign(exponent)? {
                Ordering::Less => Err(self.undefined(whole, "divides by zero")),
                _ => Ok(Term::constant(self.span.power(&constant, exponent)?)),
            };
        }
        require(exponent.is_real() && self.span.is_nonzero(&constant))?;
        if !exponent.is_whole() && self.sign(term)?.is_lt() {
            known(exponent.as_rational())?;
            return Err(self.undefined(whole, "takes a root of a negative number"));
        }
        let mut power = Term::constant(self.span.power(&constant, exponent)?);
        for (atom, own) in term.shape.powers() {
            if let (Atom::Exponentials(sum), None) = (atom, exponent.as_count()) {
                require(is_not_all_zero(sum, self.span))?;
            }
            power.shape.include(atom.clone(), &self.span.budget.mul(own, exponent)?);
        }
        Ok(power)
    }

    fn unfactored(&self, term: Term) -> Attempt<Form> {
        Ok(Form::multiplied_out(term, self.span.budget)?)
    }

    fn divided(&self, dividend: &Form, divisor: &Term, whole: &Expr) -> Attempt<Form> {
        let inverse = self.unfactored(self.raised(divisor, &(-1).into(), whole)?)?;
        Ok(dividend.mul(&inverse, self.span.budget)?)
    }

    fn power(&self, base: &Expr, exponent: &Expr, whole: &Expr) -> Attempt<Form> {
        let budget = self.span.budget;
        let Some(exponent) = self.constant(exponent) else {
            let base = self.factored(base)?;
            require(self.sign(&base)?.is_gt())?;
            let product = self.logarithm(&base, whole)?.mul(&self.form(exponent)?, budget)?;
            return self.exponential(&product);
        };
        if let Expr::Call(Function::Abs, inner) = base
            && exponent.over(2).is_whole()
            && inner.contains(&Expr::Variable)
        {
            // An even power of a modulus needs neither a sign nor a real argument.
            let inner = self.form(inner)?;
            let norm = inner.mul(&inner.conjugate(), budget)?;
            return self.whole_power(&norm, &exponent.over(2), whole);
        }
        if exponent.as_count().is_some() {
            return self.whole_power(&self.form(base)?, exponent, whole);
        }
        self.unfactored(self.raised(&self.factored(base)?, exponent, whole)?)
    }

    fn whole_power(&self, base: &Form, exponent: &Exact, whole: &Expr) -> Attempt<Form> {
        let in_factors =
            || self.unfactored(self.raised(&factor(base, self.span)?, exponent, whole)?);
        let Some(n) = exponent.as_count() else { return in_factors() };
        if base.single_term().is_some() && !Threshold::ExpandedDegree.admits(n) {
            match in_factors() {
                Err(Stop::NoForm) => {}
                // One piece is better than two, as long as the power can be multiplied out.
                Err(Stop::Split(_)) if n <= self.span.budget.limits.degree / 2 => {}
                outcome => return outcome,
            }
        }
        Ok(base.pow(n, self.span.budget)?)
    }

    fn call(&self, function: Function, argument: &Expr, whole: &Expr) -> Attempt<Form> {
        match function {
            Function::Exp => self.exponential(&self.form(argument)?),
            Function::Ln => self.logarithm(&self.factored(argument)?, whole),
            Function::Sqrt => {
                Ok(self.raised(&self.factored(argument)?, &Exact::fraction(1, 2), whole)?.into())
            }
            Function::Abs => {
                let term = self.factored(argument)?;
                let sign = Exact::from(self.sign(&term)? as i64);
                Ok(Form::from(term).scaled(sign, self.span.budget)?)
            }
            Function::Sign | Function::Heaviside => {
                let sign = Exact::from(self.sign(&self.factored(argument)?)? as i64);
                Ok(Term::constant(self.span.apply(function, &sign)?).into())
            }
            Function::Expm1 => {
                let one = Term::constant(Exact::one()).into();
                Ok(self.exponential(&self.form(argument)?)?.sub(&one, self.span.budget)?)
            }
            Function::Erfc => Ok(self.monomial(argument)?.erfc(self.span)?.into()),
            Function::AiryAi => Ok(self.monomial(argument)?.airy(self.span)?.into()),
            _ => self.wave(function, argument, whole),
        }
    }

    fn monomial(&self, expr: &Expr) -> Attempt<Monomial> {
        Monomial::of(&self.factored(expr)?, self.span)
    }

    fn special(&self, function: Decaying, order: &Expr, argument: &Expr) -> Attempt<Form> {
        let order = known(self.constant(order))?;
        Ok(self.monomial(argument)?.apply(function, order, self.span)?.into())
    }

    /// A circular or hyperbolic function, as a quotient of sums of exponentials.
    fn wave(&self, function: Function, argument: &Expr, whole: &Expr) -> Attempt<Form> {
        use Function::*;
        let budget = self.span.budget;
        let unit = match function {
            Sin | Cos | Tan | Cot | Sec | Csc => Exact::i(),
            Sinh | Cosh | Tanh | Coth | Sech | Csch => Exact::one(),
            _ => return Err(Stop::NoForm),
        };
        let argument = self.form(argument)?;
        let rising = self.exponential(&argument.scaled(unit.clone(), budget)?)?;
        let falling = self.exponential(&argument.scaled(-&unit, budget)?)?;
        let sine =
            rising.clone().sub(&falling, budget)?.scaled(unit.conjugate().over(2), budget)?;
        let cosine = rising.add(falling, budget)?.scaled(Exact::fraction(1, 2), budget)?;
        let one = Form::from(Term::constant(Exact::one()));
        let (above, below) = match function {
            Sin | Sinh => return Ok(sine),
            Cos | Cosh => return Ok(cosine),
            Tan | Tanh => (sine, cosine),
            Cot | Coth => (cosine, sine),
            Sec | Sech => (one, cosine),
            _ => (one, sine),
        };
        self.divided(&above, &factor(&below, self.span)?, whole)
    }

    fn exponential(&self, exponent: &Form) -> Attempt<Form> {
        let budget = self.span.budget;
        let mut result = Term::constant(Exact::one());
        for term in exponent.terms() {
            let Term { numerator, shape } = term.reduced(budget)?.expanded(budget)?;
            let constant = numerator.coefficient(0);
            if shape.is_empty() {
                result.numerator = Polynomial::constant(self.span.apply(Function::Exp, &constant)?);
                for (degree, c) in numerator.terms().filter(|(degree, _)| *degree > 0) {
                    result.shape.include(Atom::Exp { degree }, c);
                }
                continue;
            }
            require(numerator.degree() == Some(0) && constant.is_real())?;
            result = match shape.powers().collect::<Vec<_>>()[..] {
                [(Atom::Distance(distance), power)] => {
                    let (distance, power) = (distance.clone(), Key(power.clone()));
                    result.with(Atom::Stretched { distance, power }, &constant)
                }
                [(Atom::Log { distance, sign }, power)] if power.is_one() => {
                    result.with(Atom::Distance(distance.clone()), &constant.times(*sign))
                }
                [(Atom::Log { distance, .. }, power)] if power.as_count() == Some(2) => {
                    result.with(Atom::LogNormal(distance.clone()), &constant)
                }
                _ => return Err(Stop::NoForm),
            };
        }
        Ok(result.into())
    }

    /// The logarithm of a factored term.
    fn logarithm(&self, term: &Term, whole: &Expr) -> Attempt<Form> {
        if self.sign(term)?.is_le() {
            return Err(
                self.undefined(whole, "takes the logarithm of a number that is not positive")
            );
        }
        let constant = self.span.apply(Function::Ln, &term.numerator.coefficient(0))?;
        let mut sum = Form::from(Term::constant(constant));
        for (atom, power) in term.shape.powers() {
            let logarithm = match atom {
                Atom::Distance(distance) => {
                    let from_one =
                        self.span.distance(&distance.origin().plus(distance.direction))?;
                    let sign = from_one.direction * distance.direction;
                    let atom = Atom::Log { distance: distance.clone(), sign };
                    Term::constant(sign.into()).with(atom, &Exact::one())
                }
                Atom::Exp { degree } => Polynomial::monomial(*degree).into(),
                _ => return Err(Stop::NoForm),
            };
            let budget = self.span.budget;
            sum.include(logarithm.mul(&Term::constant(power.clone()), budget)?, budget)?;
        }
        Ok(sum)
    }
}
