//! Bases of the polynomials below a given degree, and a weight's matrices in them.

mod family;
mod gram;
mod independence;
mod pencil;

use std::fmt;

use family::BasisFamily;
pub use pencil::{Pencil, pencil};

use crate::error::{brief, nearest};
use crate::exact::Evaluator;
use crate::limits::Budget;
use crate::moments::WORK;
use crate::{Domain, Error, Exact, Limits, Polynomial, Signs};

/// A choice of basis polynomials, for any size and domain.
///
/// | Text | Polynomials |
/// |---|---|
/// | `monomial` | 1, x, x², ... |
/// | `legendre`, `chebyshev` | P_k and T_k, moved to the interval if it is finite |
/// | `bernstein` | those of the highest degree, on the interval if it is finite, else on 0 to 1 |
/// | `random(SEED)` | coefficients from -9 to 9, the same in every version and on every machine |
/// | `FACTOR*FAMILY` | the factor times a family, then the lowest powers of x |
/// | `1;x;x^2-1/3` | this list |
///
/// The variable may be written `x` or `z`.
///
/// ```
/// use exactquad_moments::{Basis, Domain, Limits};
///
/// let basis = Basis::parse("(1+x)*monomial", &Limits::default())?;
/// let elements = basis.polynomials(3, &Domain::Circle)?;
/// let printed: Vec<_> = elements.iter().map(|q| q.to_string()).collect();
/// assert_eq!(printed, ["1 + x", "x + x^2", "1"]);
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis {
    elements: Elements,
    variable: char,
    limits: Limits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Elements {
    /// The factor is not zero.
    Multiples(Polynomial, BasisFamily),
    List(Vec<Polynomial>),
}

impl Basis {
    /// Reads a basis. Whether a list is one is known only once the size is.
    pub fn parse(text: &str, limits: &Limits) -> Result<Basis, Error> {
        Basis::read(text, Evaluator::new(&Budget::new(limits)))
    }

    /// Likewise, but it is an error unless every constant in it is proved to have a value.
    #[doc(hidden)]
    pub fn parse_defined(text: &str, limits: &Limits, signs: &dyn Signs) -> Result<Basis, Error> {
        Basis::read(text, Evaluator::checking(&Budget::new(limits), signs))
    }

    fn read(text: &str, evaluator: Evaluator) -> Result<Basis, Error> {
        let limits = evaluator.budget.limits;
        if text.len() > limits.expression_length {
            return Err(limits.too_long());
        }
        let text = text.trim();
        let is_z = |word: &str| word.trim_start_matches(char::is_numeric).eq_ignore_ascii_case("z");
        let variable = if text.split(|c: char| !c.is_alphanumeric()).any(is_z) { 'z' } else { 'x' };
        let polynomial = |text: &str| Polynomial::read(text, variable, evaluator);
        let (factor, last) = text.rsplit_once('*').unwrap_or(("1", text));
        let elements = if let Some(family) = BasisFamily::parse(last.trim())? {
            let product = polynomial(factor)?;
            if product.is_zero() {
                return Err(Error::Basis("the factor of a basis must not be zero".into()));
            }
            if crate::Expr::parse(&format!("{factor}*1"), Some(variable), limits)?.is_sum() {
                return Err(Error::Basis(format!(
                    "put the factor in brackets: ({})*{family}",
                    brief(factor)
                )));
            }
            Elements::Multiples(product, family)
        } else {
            let items = text.strip_suffix(';').unwrap_or(text).split(';').map(polynomial);
            let list = items.collect::<Result<_, _>>();
            Elements::List(list.map_err(|error| match error {
                Error::Undefined(_) | Error::Undecided(_) => error,
                _ => misspelt(last.trim()).unwrap_or(error),
            })?)
        };
        Ok(Basis { elements, variable, limits: limits.clone() })
    }

    /// The `size` elements, which span the polynomials of degree below `size`.
    ///
    /// A list is refused if its length is wrong, a degree is too high, or its elements are
    /// dependent. With irrational coefficients, only a dependence that their forms show is found.
    pub fn polynomials(&self, size: usize, domain: &Domain) -> Result<Vec<Polynomial>, Error> {
        let budget = self.budget(size)?;
        match &self.elements {
            Elements::List(list) => independence::check(list, size, &budget).map(|()| list.clone()),
            Elements::Multiples(factor, family) => {
                let powers = size.min(factor.degree().unwrap_or(0));
                let members = family.polynomials(size - powers, domain, &budget)?;
                let multiples = members.iter().map(|member| member.mul(factor, &budget));
                multiples.chain((0..powers).map(|k| Ok(Polynomial::monomial(k)))).collect()
            }
        }
    }

    /// For `monomial`, `legendre` and `chebyshev`: the first `count` triples `[a, b, c]` in
    /// x q_k = a q_(k+1) + b q_k + c q_(k-1), where q_0 = 1.
    pub fn recurrence(&self, count: usize, domain: &Domain) -> Option<Vec<[Exact; 3]>> {
        match &self.elements {
            Elements::Multiples(factor, family) if factor.is_one() => {
                family.recurrence(count, domain)
            }
            _ => None,
        }
    }

    /// The integrals of the elements, from as many ordinary moments.
    pub fn moments(&self, ordinary: &[Exact], domain: &Domain) -> Result<Vec<Exact>, Error> {
        let elements = self.polynomials(ordinary.len(), domain)?;
        let rows: Vec<_> = elements.iter().map(Polynomial::coefficients).collect();
        let budget = self.budget(ordinary.len())?;
        Ok(gram::bilinear(&rows, Some(&[&[Exact::one()]]), ordinary, &budget)?.concat())
    }

    /// The number of elements, if this is a list.
    pub fn fixed_size(&self) -> Option<usize> {
        match &self.elements {
            Elements::List(list) => Some(list.len()),
            Elements::Multiples(..) => None,
        }
    }

    fn budget(&self, size: usize) -> Result<Budget<'_>, Error> {
        if size > self.limits.degree {
            return Err(self.limits.degree_too_high());
        }
        Ok(Budget::with(&self.limits, WORK))
    }
}

/// The monomials.
impl Default for Basis {
    fn default() -> Self {
        let elements = Elements::Multiples(Polynomial::monomial(0), BasisFamily::Monomial);
        Basis { elements, variable: 'x', limits: Limits::default() }
    }
}

fn misspelt(text: &str) -> Option<Error> {
    let word = text.split('(').next()?.to_ascii_lowercase();
    let is_word = word.len() > 4 && word.chars().all(|c| c.is_ascii_alphanumeric());
    is_word.then(|| {
        let closest = nearest(&word, BasisFamily::NAMES.into_iter()).0;
        Error::Basis(format!(
            "there is no basis `{}`; the nearest name is `{closest}`. A basis is monomial, \
             legendre, chebyshev, bernstein, random(SEED), FACTOR*FAMILY or a list such as 1;x;x^2",
            brief(word)
        ))
    })
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |polynomial: &Polynomial| polynomial.to_expr().to_text(self.variable);
        f.pad(&match &self.elements {
            Elements::List(list) => list.iter().map(text).collect::<Vec<_>>().join(";"),
            Elements::Multiples(factor, family) if factor.is_one() => family.to_string(),
            Elements::Multiples(factor, family) if factor.to_expr().is_sum() => {
                format!("({})*{family}", text(factor))
            }
            Elements::Multiples(factor, family) => format!("{}*{family}", text(factor)),
        })
    }
}
