//! The steps of a tape in the arithmetic of forms.

use exactquad_eigen::integrate::Obstacle;
use exactquad_eigen::integrate::form::{Context, Fault, Form, Outcome};
use exactquad_eigen::special::Special;
use exactquad_moments::Unary;

use super::tape::{Part, Step, Tape};

/// One evaluation, with the forms that it has found so far.
pub(super) struct Walk<'a> {
    tape: &'a Tape,
    x: &'a Form,
    /// Parts that tend to 0 at the end.
    zeros: &'a [usize],
    cx: &'a Context,
    known: Vec<Option<Result<Form, Obstacle>>>,
}

impl<'a> Walk<'a> {
    pub fn new(tape: &'a Tape, x: &'a Form, zeros: &'a [usize], cx: &'a Context) -> Self {
        Self { tape, x, zeros, cx, known: vec![None; tape.parts.len()] }
    }

    pub fn form(&mut self, part: usize) -> Result<Form, Obstacle> {
        if let Some(known) = &self.known[part] {
            return known.clone();
        }
        let mut found = self.computed(part);
        let has_sign = |form: &Form| form.sign(self.cx).is_some();
        if self.zeros.contains(&part) && !found.as_ref().is_ok_and(has_sign) {
            found = self.vanishing(part).map_or(found, Ok);
        }
        self.known[part].insert(found).clone()
    }

    /// The form of a part whose constant term is zero, although its ball does not show it.
    fn vanishing(&self, part: usize) -> Option<Form> {
        let cx = self.cx.up_to_the_end()?;
        Walk::new(self.tape, self.x, self.zeros, &cx).computed(part).ok()?.vanishing_at_the_end(&cx)
    }

    /// The argument of a call. If it is known to tend to 1 or -1, it is taken from its margin.
    fn argument(&mut self, call: usize, argument: usize) -> Result<Form, Obstacle> {
        let margins = self.tape.parts[call].margins.into_iter().flatten();
        let vanishes = |&(margin, _): &(usize, i64)| match self.tape.parts[margin].step {
            Step::Neg(opposite) => self.zeros.contains(&opposite),
            _ => self.zeros.contains(&margin),
        };
        match margins.zip([1, -1]).find(vanishes) {
            Some((margin, limit)) => Ok(self.form(margin)?.plus_whole(limit, self.cx)),
            None => self.form(argument),
        }
    }

    /// On a real cell, `0 < 1 / (a + b) <= 1 / a` if `a > 0` and `b >= 0`.
    fn reciprocal_bound(&mut self, sum: usize) -> Option<Form> {
        let Step::Sum(a, b) = self.tape.parts[sum].step else { return None };
        if !self.tape.parts[a].is_never_negative || !self.tape.parts[b].is_never_negative {
            return None;
        }
        let cx = self.cx;
        let top = [a, b].into_iter().find_map(|term| self.form(term).ok()?.reciprocal(cx).ok())?;
        Form::default().or_up_to(&top, cx).ok()
    }

    /// `w + c = v^2 / (c - w)`, since `v^2 + w^2 = c^2`. It shows the double zero where `v` vanishes.
    fn at_a_crest(&mut self, sum: usize) -> Option<Form> {
        let parts = self.tape.parts[sum].crest.filter(|[.., other]| self.zeros.contains(other))?;
        let [wave, lift, other] = parts.map(|part| self.form(part).ok());
        let (other, cx) = (other?, self.cx);
        other.times(&other, cx).over(&lift?.minus(&wave?, cx), cx).ok()
    }

    /// Gamma or psi by the reflection formula, at a zero of its sine. With `argument` below 1/2,
    /// the mirrored call is not reflected back.
    fn reflected(&mut self, call: usize, argument: &Form) -> Option<Form> {
        let [sine, reflected] = self.tape.parts[call].reflection?;
        let is_at_a_pole = self.zeros.contains(&sine) && argument.range(self.cx).re.upper() < 0.5;
        is_at_a_pole.then(|| self.form(reflected).ok())?
    }

    /// The cosine or sine by which a call such as `tan` divides. It is the call's guard, and so may
    /// be known to vanish.
    fn divisor(&mut self, call: usize) -> Outcome {
        self.form(self.tape.parts[call].guards[0]).map_err(|obstacle| obstacle.fault)
    }

    fn computed(&mut self, part: usize) -> Result<Form, Obstacle> {
        let (tape, cx) = (self.tape, self.cx);
        let outcome = match tape.parts[part].step {
            Step::Variable => Ok(self.x.clone()),
            Step::Constant(index) => Ok(tape.constants[index].scalar(cx.bits).into()),
            Step::Neg(a) => Ok(self.form(a)?.negated()),
            Step::Sum(a, b) => match self.at_a_crest(part) {
                Some(form) => Ok(form),
                None => Ok(self.form(a)?.plus(&self.form(b)?, cx)),
            },
            Step::Product(a, b) => Ok(self.form(a)?.times(&self.form(b)?, cx)),
            Step::Quotient(a, b) => {
                let (dividend, inverse) = (self.form(a)?, self.form(b)?.reciprocal(cx));
                let inverse = inverse.or_else(|fault| self.reciprocal_bound(b).ok_or(fault));
                inverse.map(|inverse| dividend.times(&inverse, cx))
            }
            Step::Power(a, b) => {
                self.form(a)?.raised_to(&self.form(b)?, tape.parts[a].is_never_negative, cx)
            }
            Step::Call(function, a) => {
                let x = self.argument(part, a)?;
                match self.reflected(part, &x) {
                    Some(form) => Ok(form),
                    None => call(function, &x, &tape.parts[a], || self.divisor(part), cx),
                }
            }
            Step::Special(index, a) => self.form(a)?.special(&tape.specials[index], cx),
            Step::Choice(test, results) => match self.form(test)?.sign(cx) {
                Some(sign) => Ok(self.form(results[(sign as i8 + 1) as usize])?),
                None if cx.is_analytic => Err(Fault::Unknown),
                // A result that may not be taken proves nothing by being undefined.
                None => match (self.form(results[0]), self.form(results[2])) {
                    (Ok(below), Ok(above)) => below.or_up_to(&above, cx),
                    _ => Err(Fault::Unknown),
                },
            },
        };
        outcome.and_then(Form::checked).map_err(|fault| Obstacle { part, fault })
    }
}

fn call(
    function: Unary,
    x: &Form,
    argument: &Part,
    divisor: impl FnOnce() -> Outcome,
    cx: &Context,
) -> Outcome {
    // No ball shows that sin(x) stays within the domain, but a real cell needs only a bound.
    let up_to_its_ends = |function: fn(&Form, &Context) -> Outcome| match function(x, cx) {
        Err(Fault::Unknown) if argument.is_within_one => {
            let [low, high] = [-1, 1].map(|end| function(&Form::fraction(end, 1, cx), cx));
            low?.or_up_to(&high?, cx)
        }
        decided => decided,
    };
    let sign = || match x.sign(cx) {
        Some(sign) => Ok(Form::fraction(sign as i64, 1, cx)),
        None => Form::fraction(-1, 1, cx).or_up_to(&Form::fraction(1, 1, cx), cx),
    };
    match function {
        Unary::Exp => x.exp(cx),
        Unary::Ln => x.ln(cx),
        Unary::Sqrt => x.raised_to(&Form::fraction(1, 2, cx), argument.is_never_negative, cx),
        Unary::Abs => x.abs(cx),
        Unary::Sin => x.sin(cx),
        Unary::Cos => x.cos(cx),
        Unary::Tan => x.sin(cx)?.over(&divisor()?, cx),
        Unary::Cot => x.cos(cx)?.over(&divisor()?, cx),
        Unary::Sec | Unary::Csc => divisor()?.reciprocal(cx),
        Unary::Sinh => x.sinh(cx),
        Unary::Cosh => x.cosh(cx),
        Unary::Tanh => x.tanh(cx),
        Unary::Coth => x.tanh(cx)?.reciprocal(cx),
        Unary::Sech => x.cosh(cx)?.reciprocal(cx),
        Unary::Csch => x.sinh(cx)?.reciprocal(cx),
        Unary::Asin => up_to_its_ends(Form::asin),
        Unary::Acos => up_to_its_ends(Form::acos),
        Unary::Atan => x.atan(cx),
        Unary::Asinh => x.asinh(cx),
        Unary::Acosh => x.acosh(cx),
        Unary::Atanh => x.atanh(cx),
        Unary::Sign => sign(),
        Unary::Heaviside => Ok(sign()?.plus_whole(1, cx).times_fraction(1, 2, cx)),
        Unary::Cbrt => x.cbrt(cx),
        Unary::Expm1 => Ok(x.exp(cx)?.plus_whole(-1, cx)),
        Unary::Log1p => x.plus_whole(1, cx).ln(cx),
        Unary::Gamma => x.special(&Special::Gamma, cx),
        Unary::LnGamma => x.special(&Special::LnGamma, cx),
        Unary::Digamma => x.special(&Special::Digamma, cx),
        Unary::Erf => x.special(&Special::Erf, cx),
        Unary::Erfc => x.special(&Special::Erfc, cx),
        Unary::Erfcx => x.special(&Special::Erfcx, cx),
        Unary::AiryAi => x.special(&Special::AiryAi, cx),
        // These take only constants.
        Unary::Zeta | Unary::DirichletBeta => Err(Fault::Unknown),
    }
}
