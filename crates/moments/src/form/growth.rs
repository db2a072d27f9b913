//! Which moments exist, from the size of each term near the ends of its piece.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Atom, Attempt, Distance, Piece, Span, Special, Stop, Term, known, require};
use crate::error::brief;
use crate::exact::Key;
use crate::limits::Budget;
use crate::{Domain, Endpoint, Error, Exact, Function, Signs, rational};

/// The size of a term near an end.
enum Growth {
    /// Smaller than every power.
    Vanishes,
    /// Like a power of the distance, up to logarithms. The margin is how far that power lies on the
    /// integrable side of -1. At an infinite end each factor x takes 1 from it.
    Margin(Exact),
    /// Larger than every power.
    Explodes,
}

/// Succeeds if the first `count` moments of every single term converge absolutely. It refuses the
/// weight only if one term alone is the largest at an end, since otherwise they might cancel.
pub(crate) fn check_convergence(
    pieces: &[Piece],
    count: usize,
    domain: &Domain,
    budget: &Budget,
    signs: &dyn Signs,
) -> Attempt<()> {
    let mut faults = Vec::new();
    for piece in pieces {
        let span = piece.span(budget, signs);
        for (end, outward) in span.ends() {
            if let Some((order, is_proved)) = fault(&piece.terms, end, outward, count, span)? {
                faults.push((order, is_proved, end));
            }
        }
    }
    let first = faults.into_iter().min_by_key(|&(order, is_proved, _)| (order, !is_proved));
    let Some((order, is_proved, end)) = first else { return Ok(()) };
    require(is_proved)?;
    Err(Stop::Refused(match domain {
        Domain::Interval(lower, upper) if end == lower || end == upper => {
            Error::Divergent { order, at: brief(end) }
        }
        _ => Error::Pole { place: format!("at {} = {}", domain.variable(), brief(end)) },
    }))
}

/// The first order below `count` at which a term diverges at `end`, and whether the sum must too.
fn fault(
    terms: &[Term],
    end: &Endpoint,
    outward: i64,
    count: usize,
    span: Span,
) -> Attempt<Option<(usize, bool)>> {
    let orders = if end.finite().is_some() { count.min(1) } else { count };
    let mut divergent = Vec::new();
    for term in terms {
        let (growth, coefficient) = match end.finite() {
            Some(end) => near_point(term, &Distance::new(end, -outward), span)?,
            None => near_infinity(term, outward, span)?,
        };
        if let Some(order) = first_divergent(&growth, orders, span)? {
            // Dividing by a logarithm can make a borderline power integrable.
            let is_damped = term.shape.powers().any(|(atom, power)| {
                matches!(atom, Atom::Log { .. }) && !span.sign(power).is_ok_and(Ordering::is_gt)
            });
            divergent.push((order, growth, !is_damped && span.is_nonzero(&coefficient)));
        }
    }
    let Some(order) = divergent.iter().map(|term| term.0).min() else { return Ok(None) };
    divergent.retain(|term| term.0 == order);
    let outgrows = |a: &Growth, b: &Growth| match (a, b) {
        (Growth::Margin(a), Growth::Margin(b)) => span.compare(a, b).is_ok_and(Ordering::is_lt),
        (_, b) => matches!(b, Growth::Margin(_)),
    };
    let is_proved = divergent.iter().any(|(_, growth, is_sure)| {
        let mut others = divergent.iter().filter(|other| !std::ptr::eq(&other.1, growth));
        *is_sure && others.all(|other| outgrows(growth, &other.1))
    });
    Ok(Some((order, is_proved)))
}

fn first_divergent(growth: &Growth, orders: usize, span: Span) -> Attempt<Option<usize>> {
    let (mut low, mut high) = (0, orders);
    while low < high {
        let middle = low + (high - low) / 2;
        let converges = match growth {
            Growth::Vanishes => true,
            Growth::Margin(margin) => {
                span.compare(margin, &rational::whole(middle).into())?.is_gt()
            }
            Growth::Explodes => false,
        };
        (low, high) = if converges { (middle + 1, high) } else { (low, middle) };
    }
    Ok((low < orders).then_some(low))
}

/// The growth, and a constant on whose not being zero it depends.
fn near_point(term: &Term, from_end: &Distance, span: Span) -> Attempt<(Growth, Exact)> {
    let (end, budget) = (from_end.origin(), span.budget);
    let mut margin = Exact::one();
    let mut exponent = Exponent::default();
    for (atom, power) in term.shape.powers() {
        let order = match atom {
            Atom::Distance(distance) => i64::from(distance == from_end),
            Atom::Log { distance, .. } => i64::from(distance.at(end).is_one()),
            Atom::Exponentials(sum) => order_of_zero(sum, end, span)?,
            Atom::Stretched { distance, power: Key(stretch) } if distance == from_end => {
                exponent.powers.push((-stretch, power.clone()));
                0
            }
            Atom::LogNormal(distance) if distance == from_end => {
                exponent.log_square = power.clone();
                0
            }
            Atom::Special(special) if special.argument.distance == *from_end => {
                margin = &margin - &exponent.include(special, power, -1, span)?;
                0
            }
            _ => 0,
        };
        margin = &margin + &power.times(order);
    }
    let (rest, order) = term.numerator.without_factor(&from_end.polynomial(), budget)?;
    let growth = exponent.growth(margin.plus(order as i64), span)?;
    Ok((growth, rest.deflated(end, budget)?.1))
}

/// The number of derivatives of a sum of exponentials that vanish at `point`.
fn order_of_zero(sum: &BTreeMap<Key, Key>, point: &Exact, span: Span) -> Attempt<i64> {
    let value = |(Key(rate), Key(c)): (&Key, &Key)| -> Attempt<Exact> {
        Ok(span.budget.mul(c, &span.apply(Function::Exp, &span.budget.mul(rate, point)?)?)?)
    };
    let mut parts: Vec<Exact> = sum.iter().map(value).collect::<Attempt<_>>()?;
    for order in 0..sum.len() as i64 {
        let derivative = Exact::sum(parts.clone());
        if !derivative.is_zero() {
            return require(span.is_nonzero(&derivative)).map(|()| order);
        }
        for (part, Key(rate)) in parts.iter_mut().zip(sum.keys()) {
            *part = span.budget.mul(part, rate)?;
        }
    }
    Err(Stop::NoForm)
}

/// Like [`near_point`], as x goes to `outward` times infinity.
fn near_infinity(term: &Term, outward: i64, span: Span) -> Attempt<(Growth, Exact)> {
    let degree = term.numerator.degree().unwrap_or(0);
    let mut margin = Exact::from(-1 - degree as i64);
    let mut rate = Exact::default();
    let mut exponent = Exponent::default();
    for (atom, power) in term.shape.powers() {
        match atom {
            Atom::Distance(_) => margin = &margin - power,
            Atom::Quadratic { .. } => margin = &margin - &power.times(2),
            Atom::Log { .. } => {}
            Atom::Exp { degree: 1 } => rate = &rate + &power.real_part(),
            Atom::Exp { degree } => {
                let sign = outward.pow(*degree as u32 % 2);
                exponent.powers.push(((*degree as i64).into(), power.real_part().times(sign)));
            }
            Atom::Stretched { power: Key(stretch), .. } => {
                exponent.powers.push((stretch.clone(), power.clone()));
            }
            // The squares of the logarithms of two distances differ by a term that tends to 0.
            Atom::LogNormal(_) => exponent.log_square = &exponent.log_square + power,
            Atom::Special(special) => {
                margin = &margin - &exponent.include(special, power, 1, span)?;
            }
            Atom::Exponentials(sum) => {
                rate = &rate + &(extreme_rate(sum, outward, span)?.0 * power)
            }
        }
    }
    exponent.powers.push((Exact::one(), rate.times(outward)));
    Ok((exponent.growth(margin, span)?, term.numerator.coefficient(degree)))
}

/// The rate and coefficient of the term that leads as x goes to `outward` times infinity.
pub(crate) fn extreme_rate<'a>(
    sum: &'a BTreeMap<Key, Key>,
    outward: i64,
    span: Span,
) -> Attempt<(&'a Exact, &'a Exact)> {
    let mut terms = sum.iter().map(|(rate, coefficient)| (&rate.0, &coefficient.0));
    let first = known(terms.next())?;
    let extreme = terms.try_fold(first, |best, next| {
        Ok::<_, Stop>(if span.compare(next.0, best.0)? as i64 == outward { next } else { best })
    })?;
    require(extreme.0.is_real() && span.is_nonzero(extreme.1))?;
    Ok(extreme)
}

/// The exponent of a term near an end, in a variable s that goes to infinity there.
#[derive(Default)]
struct Exponent {
    /// Each pair `(p, c)` stands for `c s^p`.
    powers: Vec<(Exact, Exact)>,
    /// The coefficient of ln(s)².
    log_square: Exact,
}

impl Exponent {
    /// Takes in a factor whose distance is like s^`sense`, and returns the power of s that it adds.
    fn include(
        &mut self,
        special: &Special,
        power: &Exact,
        sense: i64,
        span: Span,
    ) -> Attempt<Exact> {
        // A negative power of its logarithm could make a borderline term integrable.
        require(power.is_one())?;
        let stretch = special.argument.power.0.times(sense);
        if span.sign(&stretch)?.is_lt() {
            return Ok(span.budget.mul(&stretch, &special.power_at_zero(span)?)?);
        }
        // The exponent cannot vanish after this, so the power beside it does not matter.
        self.powers.push((stretch, -&special.argument.scale.0));
        Ok(Exact::default())
    }

    /// The growth of its exponential, times a power with this margin.
    fn growth(self, margin: Exact, span: Span) -> Attempt<Growth> {
        let (mut highest, mut leading) = (Exact::default(), self.log_square);
        for (power, coefficient) in self.powers.into_iter().filter(|(_, c)| !c.is_zero()) {
            match span.compare(&power, &highest)? {
                Ordering::Greater => (highest, leading) = (power, coefficient),
                Ordering::Equal => {
                    leading = &leading + &coefficient;
                    // What remains where the leading terms cancel is not known here.
                    require(!leading.is_zero() && !highest.is_zero())?;
                }
                Ordering::Less => {}
            }
        }
        Ok(match span.sign(&leading)? {
            Ordering::Less => Growth::Vanishes,
            Ordering::Equal => Growth::Margin(margin),
            Ordering::Greater => Growth::Explodes,
        })
    }
}
