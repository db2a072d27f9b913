//! A power of the distance y from one point, times a kernel whose Mellin transform is known.
//!
//! | Kernel | Range of y | ∫ y^(s-1) times the kernel |
//! |---|---|---|
//! | ln(y)^j, j whole from 0 | any | elementary |
//! | abs(ln(y))^j | 0 to 1, 1 to ∞ | Γ(j+1) / abs(s)^(j+1) |
//! | (h - y^r)^b, r = 1 or 2 | 0 to its zero | a beta function |
//! | (h + y^r)^b, r = 1 or 2 | 0 to ∞ | a beta function |
//! | exp(-c ln(y)²) ln(y)^j, j whole from 0 | any | a Gaussian moment in ln(y) |
//! | those of [`decay`](super::decay), such as exp(-c y^r) | 0 to ∞ | gamma functions |
//! | exp(-c y), 2s whole | any | a Gaussian moment in √y |
//! | those of [`thermal`] | 0 to ∞ | zeta functions |

use super::decay::Decay;
use super::{accumulate, affine_moments, exponential, first_applicable, thermal, with_numerator};
use crate::exact::Key;
use crate::form::{Atom, Attempt, Distance, Shape, Span, Stop, Term, known, require};
use crate::limits::product_cost;
use crate::{Endpoint, Exact, Function, Polynomial};

/// No kernel has more polynomial atoms than this, the power of y included.
const MOST_DISTANCES: usize = 3;
/// The price of a gamma or beta function, besides the arithmetic on its value.
const GAMMA_COST: u64 = 200_000;

pub(super) fn moments(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    first_applicable(origins(&term.shape, span)?.iter().map(|origin| {
        let middle = Endpoint::Finite(origin.clone());
        let sides = match span.distance(origin) {
            Err(Stop::Split(_)) => {
                vec![(-1, Span { upper: &middle, ..span }), (1, Span { lower: &middle, ..span })]
            }
            distance => vec![(distance?.direction, span)],
        };
        let mut sums = Vec::new();
        for (direction, span) in sides {
            let side = on_one_side(term, &Distance::new(origin, direction), count, span)?;
            accumulate(&mut sums, side, span.budget)?;
        }
        Ok(sums)
    }))
}

/// The points about which the shape might be a power times a kernel.
fn origins(shape: &Shape, span: Span) -> Attempt<Vec<Exact>> {
    let mut points = Vec::new();
    for (atom, _) in shape.powers() {
        match atom {
            Atom::Distance(distance) => points.push(distance.origin().clone()),
            Atom::Log { distance, .. }
            | Atom::Stretched { distance, .. }
            | Atom::LogNormal(distance) => return Ok(vec![distance.origin().clone()]),
            Atom::Special(special) => return Ok(vec![special.argument.distance.origin().clone()]),
            Atom::Quadratic { centre, .. } => return Ok(vec![centre.0.clone()]),
            Atom::Exponentials(sum) => return Ok(vec![thermal::origin(sum, span)?]),
            Atom::Exp { .. } => {}
        }
    }
    let exponent = take_exponent(&mut shape.clone());
    if let Some(degree @ 2..) = exponent.degree() {
        let leading = exponent.coefficient(degree).times(-(degree as i64));
        return Ok(vec![span.quotient(&exponent.coefficient(degree - 1), &leading)?]);
    }
    require(points.len() <= MOST_DISTANCES)?;
    if let [a, b] = &points[..] {
        points.push((a + b).over(2));
    }
    Ok(points)
}

/// Removes the exponential of a polynomial, and returns that polynomial.
fn take_exponent(shape: &mut Shape) -> Polynomial {
    let degrees = shape.powers().map(|(atom, _)| match atom {
        Atom::Exp { degree } => *degree,
        _ => 0,
    });
    let highest = degrees.max().unwrap_or(0);
    Polynomial::new((0..=highest).map(|degree| shape.take(&Atom::Exp { degree })).collect())
}

fn on_one_side(term: &Term, y: &Distance, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    require(y.origin().is_real())?;
    let budget = span.budget;
    let mut term = term.clone();
    let own = Atom::Distance(y.clone());
    term.extract(&own, budget)?;
    let first = term.shape.take(&own).plus(1);
    equalise_distances(&mut term, span)?;

    let in_y = |end: &Endpoint| match end.finite() {
        Some(x) => Endpoint::Finite(y.at(x)),
        None => Endpoint::PositiveInfinity,
    };
    let mut ends = [in_y(span.lower), in_y(span.upper)];
    if y.direction < 0 {
        ends.reverse();
    }
    let range = Span { lower: &ends[0], upper: &ends[1], ..span };
    let local = Term::from(y.localise(&term.numerator, budget)?);
    let moments = with_numerator(&local, count, span, |count| {
        Transform { y, first, count, range }.of_kernel(term.shape)
    })?;
    Ok(affine_moments(&moments, y.origin(), &y.direction.into(), budget)?)
}

/// Gives two distances one power if theirs differ by a whole number, so that they may pair up.
fn equalise_distances(term: &mut Term, span: Span) -> Attempt<()> {
    let shape = term.shape.clone();
    if let [(a @ Atom::Distance(_), p), (b @ Atom::Distance(_), q)] =
        shape.powers().collect::<Vec<_>>()[..]
    {
        for (atom, excess) in [(a, p - q), (b, q - p)] {
            if excess.as_count().is_some() {
                term.multiply_out(atom, &excess, span.budget)?;
            }
        }
    }
    Ok(())
}

/// The integrals of y^(s-1) times a kernel over `range`, for `count` values of s from `first`.
pub(super) struct Transform<'a> {
    pub y: &'a Distance,
    pub first: Exact,
    pub count: usize,
    pub range: Span<'a>,
}

impl Transform<'_> {
    fn of_kernel(&self, mut kernel: Shape) -> Attempt<Vec<Exact>> {
        if kernel.powers().any(|(atom, _)| matches!(atom, Atom::Exponentials(_))) {
            return thermal::transform(self, kernel);
        }
        let (y, budget) = (self.y, self.range.budget);
        if let Some((decay, constant)) = self.take_decay(&mut kernel)? {
            let moments = self.of_damped(&decay, &kernel)?;
            return moments.iter().map(|moment| Ok(budget.mul(moment, &constant)?)).collect();
        }
        match kernel.powers().collect::<Vec<_>>()[..] {
            [] => self.of_logarithm(&Exact::default(), 1),
            [(Atom::Log { distance, sign }, j)] if distance == y => self.of_logarithm(j, *sign),
            [(Atom::LogNormal(distance), c)] if distance == y => self.of_log_normal(c, 0, 1),
            [(Atom::Log { distance, sign }, j), (Atom::LogNormal(also), c)]
                if distance == y && also == y =>
            {
                self.of_log_normal(c, known(j.as_count())?, *sign)
            }
            [(Atom::Special(special), power)] if power.is_one() => self.of_special(special, None),
            [(Atom::Distance(other), b)] => {
                self.of_binomial(&other.at(y.origin()), other.direction * y.direction, 1, b)
            }
            [(Atom::Distance(one), b), (Atom::Distance(other), also)] if b == also => {
                let height = one.at(y.origin());
                require(one.direction != other.direction && height == other.at(y.origin()))?;
                self.of_binomial(&budget.mul(&height, &height)?, -1, 2, b)
            }
            [(Atom::Quadratic { centre: Key(centre), lift }, b)] if centre == y.origin() => {
                self.of_binomial(&lift.0, 1, 2, b)
            }
            _ => Err(Stop::NoForm),
        }
    }

    fn runs(&self, from: i64, to: Option<&Exact>) -> bool {
        self.range.lower.finite() == Some(&from.into()) && self.range.upper.finite() == to
    }

    pub fn is_half_line(&self) -> bool {
        self.runs(0, None)
    }

    /// Evaluates a closed form in gamma functions at each s.
    fn each(&self, value: impl Fn(Exact) -> Attempt<Exact>) -> Attempt<Vec<Exact>> {
        let budget = self.range.budget;
        let paid = |k: usize| {
            let value = budget.admit(value(self.first.plus(k as i64))?)?;
            budget.spend(GAMMA_COST + product_cost(&value, &value))?;
            Ok(value)
        };
        (0..self.count).map(paid).collect()
    }

    /// Likewise for a `value` of s and `base` in which the base enters as `base^(slope s + offset)`.
    pub fn each_with_power(
        &self,
        base: &Exact,
        (slope, offset): (&Exact, &Exact),
        value: impl Fn(Exact, &Exact) -> Attempt<Exact>,
    ) -> Attempt<Vec<Exact>> {
        let (range, budget) = (self.range, self.range.budget);
        let expands = base.term_count() > 1 || known(base.reciprocal())?.term_count() > 1;
        if !expands || budget.recorder.is_none() {
            return self.each(|s| value(s, base));
        }
        // Powers of a sum would be multiplied out one by one. In steps each takes one product.
        let ratio = range.power(base, slope)?;
        let mut power = range.power(base, &(&budget.mul(slope, &self.first)? + offset))?;
        let mut moments = self.each(|s| value(s, &Exact::one()))?;
        for moment in &mut moments {
            *moment = budget.mul(moment, &power)?;
            power = budget.next_power(&power, &ratio)?;
        }
        Ok(moments)
    }

    /// The kernel `(sign ln(y))^j`.
    fn of_logarithm(&self, j: &Exact, sign: i64) -> Attempt<Vec<Exact>> {
        let (range, budget) = (self.range, self.range.budget);
        if j.as_count().is_none() {
            require(self.runs(0, Some(&Exact::one())) || self.runs(1, None))?;
            let order = j.plus(1);
            require(range.sign(&order)?.is_gt())?;
            return self.each(|s| {
                known(Exact::gamma_product(&[(&order, 1)], &[(&s.times(-sign), &-&order)]))
            });
        }
        let j = known(j.as_integer())?;
        let mut moments = vec![Exact::default(); self.count];
        for (end, outward) in range.ends() {
            // At 0 and at infinity the antiderivative of a convergent integral vanishes.
            let Some(y) = end.finite().filter(|y| !y.is_zero()) else { continue };
            let logarithm = range.apply(Function::Ln, y)?.times(sign);
            let mut power = range.power(y, &self.first)?.times(outward);
            for (k, moment) in moments.iter_mut().enumerate() {
                let s = self.first.plus(k as i64);
                let factor = antiderivative_factor(&logarithm, j, &s.times(sign), range)?;
                *moment = budget.add(moment, &budget.mul(&power, &factor.times(sign))?)?;
                power = budget.next_power(&power, y)?;
            }
        }
        Ok(moments)
    }

    /// The kernel `(height + sign y^r)^b`.
    fn of_binomial(&self, height: &Exact, sign: i64, r: i64, b: &Exact) -> Attempt<Vec<Exact>> {
        require(self.range.sign(height)?.is_gt())?;
        let exponent = (&Exact::fraction(1, r), b);
        if sign > 0 {
            require(self.is_half_line())?;
            return self.each_with_power(height, exponent, |s, height| {
                let p = s.over(r);
                let beta = known(Exact::beta_integral(&p, &-&(b + &p), &Exact::one()))?;
                let scale = self.range.power(height, &(&p + b))?;
                Ok(self.range.budget.mul(&beta, &scale)?.over(r))
            });
        }
        require(self.range.sign(&b.plus(1))?.is_gt())?;
        let upper = known(self.range.upper.finite())?;
        require(self.runs(0, Some(upper)) && self.range.power(upper, &r.into())? == *height)?;
        self.each_with_power(height, exponent, |s, height| {
            Ok(known(Exact::beta_integral(&s.over(r), &b.plus(1), height))?.over(r))
        })
    }

    /// Removes the exponential from `kernel`, if it has one. That must be a constant times the
    /// exponential of a single power of y.
    fn take_decay(&self, kernel: &mut Shape) -> Attempt<Option<(Decay, Exact)>> {
        let exponent = self.y.localise(&take_exponent(kernel), self.range.budget)?;
        let varying = exponent.terms().filter(|(degree, _)| *degree > 0);
        let mut decays: Vec<Decay> =
            varying.map(|(degree, c)| Decay { scale: -c, power: (degree as i64).into() }).collect();
        for (atom, c) in kernel.clone().powers() {
            if let Atom::Stretched { distance, power } = atom {
                require(distance == self.y)?;
                kernel.take(atom);
                decays.push(Decay { scale: -c, power: power.0.clone() });
            }
        }
        let Some(decay) = decays.pop() else { return Ok(None) };
        require(decays.is_empty())?;
        Ok(Some((decay, self.range.apply(Function::Exp, &exponent.coefficient(0))?)))
    }

    /// The kernel `rest` times `decay`.
    fn of_damped(&self, decay: &Decay, rest: &Shape) -> Attempt<Vec<Exact>> {
        match rest.powers().collect::<Vec<_>>()[..] {
            [] if decay.power.is_one() && !self.is_half_line() => {
                self.of_gaussian_in_root(&-&decay.scale)
            }
            [] => self.of_decay(decay),
            [(Atom::Log { distance, sign }, j)] if distance == self.y && j.is_one() => {
                self.of_decay_with_logarithm(decay, *sign)
            }
            [(Atom::Special(special), power)] if power.is_one() => {
                self.of_special(special, Some(decay))
            }
            _ => Err(Stop::NoForm),
        }
    }

    /// The kernel `exp(c ln(y)²) (sign ln(y))^j`. With y = exp(u), the integrand is
    /// `(sign u)^j exp(s u + c u²)`.
    fn of_log_normal(&self, c: &Exact, j: usize, sign: i64) -> Attempt<Vec<Exact>> {
        let range = self.range;
        require(j <= range.budget.limits.degree)?;
        let logarithm = |end: &Endpoint| match end.finite() {
            Some(y) if y.is_zero() => Ok(Endpoint::NegativeInfinity),
            Some(y) => range.apply(Function::Ln, y).map(Endpoint::Finite),
            None => Ok(Endpoint::PositiveInfinity),
        };
        let (lower, upper) = (logarithm(range.lower)?, logarithm(range.upper)?);
        let in_u = Span { lower: &lower, upper: &upper, ..range };
        let moment = |k: usize| {
            let powers = exponential::of_exponent(&self.first.plus(k as i64), c, j + 1, in_u)?;
            Ok(powers[j].times(sign.pow(j as u32 % 2)))
        };
        (0..self.count).map(moment).collect()
    }

    /// The kernel `exp(c y)`. With y = u², the integrand is 2 u^(2s-1) exp(c u²).
    fn of_gaussian_in_root(&self, c: &Exact) -> Attempt<Vec<Exact>> {
        let range = self.range;
        let lowest = self.first.times(2).plus(-1).as_count();
        let lowest = known(lowest.filter(|&n| n % 2 == 0 && n <= range.budget.limits.degree))?;
        let root = |end: &Endpoint| match end.finite() {
            Some(y) => range.apply(Function::Sqrt, y).map(Endpoint::Finite),
            None => Ok(Endpoint::PositiveInfinity),
        };
        let in_u = Span { lower: &root(range.lower)?, upper: &root(range.upper)?, ..range };
        let all = exponential::of_exponent(&Exact::default(), c, lowest + 2 * self.count, in_u)?;
        Ok(all[lowest..].iter().step_by(2).map(|moment| moment.times(2)).collect())
    }
}

/// The F for which F exp(rate u) is an antiderivative of u^j exp(rate u), at `u`.
fn antiderivative_factor(u: &Exact, j: i64, rate: &Exact, span: Span) -> Attempt<Exact> {
    let budget = span.budget;
    if rate.is_zero() {
        return Ok(span.power(u, &(j + 1).into())?.over(j + 1));
    }
    let inverse = span.quotient(&Exact::one(), rate)?;
    // By parts, F_i = (u^i - i F_(i-1)) / rate.
    let (mut factor, mut power) = (inverse.clone(), Exact::one());
    for i in 1..=j {
        power = budget.mul(&power, u)?;
        factor = budget.mul(&budget.add(&power, &factor.times(-i))?, &inverse)?;
    }
    Ok(factor)
}
