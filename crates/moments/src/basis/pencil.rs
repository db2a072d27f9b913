//! The matrices A and B of a weight in a basis (Degani and Schiff, 2005).

use super::family::BasisFamily;
use super::gram::{Matrix, bilinear, family_gram};
use super::{Basis, Elements};
use crate::limits::Budget;
use crate::moments::{affine_moments, multiplied_moments};
use crate::{Domain, Error, Exact, Polynomial};

/// Two square matrices, by rows. The eigenvalues of A V = B V D are the Gauss nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pencil {
    /// The integrals of w q_r x q_s; on the circle, of w conj(q_r) z q_s.
    pub a: Vec<Vec<Exact>>,
    /// The integrals of w q_r q_s; on the circle, of w conj(q_r) q_s.
    pub b: Vec<Vec<Exact>>,
}

/// The exact matrices of order `size`, from the first `2 * size` moments of a weight, or on the
/// circle from the first `size + 1` moments of a real weight.
///
/// ```
/// use exactquad_moments::{Basis, Domain, Endpoint, Exact, Limits, pencil};
///
/// let limits = Limits::default();
/// let moments = ["1", "1/2", "1/3", "1/4"].map(|m| Exact::parse(m, &limits).unwrap());
/// let unit = Domain::Interval(Endpoint::Finite(0.into()), Endpoint::Finite(1.into()));
/// let matrices = pencil(&moments, &Basis::parse("legendre", &limits)?, 2, &unit)?;
/// assert!(matrices.b[0][1].is_zero());
/// assert_eq!(matrices.b[1][1].to_string(), "1/3");
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
pub fn pencil(
    moments: &[Exact],
    basis: &Basis,
    size: usize,
    domain: &Domain,
) -> Result<Pencil, Error> {
    let budget = basis.budget(size)?;
    let needed = if *domain == Domain::Circle { size + 1 } else { 2 * size };
    let too_few = Error::TooFewMoments { needed, given: moments.len() };
    let moments = moments.get(..needed).ok_or(too_few)?;
    if size == 0 {
        return Ok(Pencil { a: Vec::new(), b: Vec::new() });
    }
    if *domain == Domain::Circle {
        return on_circle(moments, &basis.polynomials(size, domain)?, &budget);
    }
    // A is the B of the weight times x.
    let (of_a, of_b) = (&moments[1..], &moments[..needed - 1]);
    match &basis.elements {
        Elements::Multiples(factor, family) if !matches!(family, BasisFamily::Random(_)) => {
            let multiples = Multiples::new(factor, *family, size, domain, &budget)?;
            Ok(Pencil { a: multiples.gram(of_a)?, b: multiples.gram(of_b)? })
        }
        _ => {
            let elements = basis.polynomials(size, domain)?;
            let rows: Vec<_> = elements.iter().map(Polynomial::coefficients).collect();
            let gram = |moments| bilinear(&rows, None, moments, &budget);
            Ok(Pencil { a: gram(of_a)?, b: gram(of_b)? })
        }
    }
}

/// On the circle conj(z^j) is z^-j, so reversing the left rows turns sums over k - j into sums
/// over k + j.
fn on_circle(moments: &[Exact], elements: &[Polynomial], budget: &Budget) -> Result<Pencil, Error> {
    let size = elements.len();
    let negative = moments[1..size].iter().rev().map(Exact::conjugate);
    let two_sided: Vec<_> = negative.chain(moments.iter().cloned()).collect();
    let reversed = |q: &Polynomial| (0..size).rev().map(|k| q.coefficient(k).conjugate()).collect();
    let left: Vec<Vec<_>> = elements.iter().map(reversed).collect();
    let left: Vec<_> = left.iter().map(Vec::as_slice).collect();
    let right: Vec<_> = elements.iter().map(Polynomial::coefficients).collect();
    let gram = |moments| bilinear(&left, Some(&right), moments, budget);
    Ok(Pencil { a: gram(&two_sided[1..])?, b: gram(&two_sided)? })
}

/// A factor times the first `members` of a family, followed by the first `powers` powers of x.
struct Multiples<'a> {
    factor: &'a Polynomial,
    family: BasisFamily,
    members: usize,
    powers: usize,
    own_variable: [Exact; 2],
    /// The members in their own variable. They are needed only against the powers.
    in_own_variable: Vec<Polynomial>,
    budget: &'a Budget<'a>,
}

impl<'a> Multiples<'a> {
    fn new(
        factor: &'a Polynomial,
        family: BasisFamily,
        size: usize,
        domain: &Domain,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Error> {
        let powers = size.min(factor.degree().unwrap_or(0));
        let members = size - powers;
        let needed = if powers > 0 { members } else { 0 };
        let in_own_variable = family.polynomials(needed, &Domain::Circle, budget)?;
        let own_variable = family.own_variable(domain)?;
        Ok(Self { factor, family, members, powers, own_variable, in_own_variable, budget })
    }

    fn gram(&self, moments: &[Exact]) -> Result<Matrix, Error> {
        let Self { factor, family, members, powers, budget, .. } = *self;
        let [offset, slope] = &self.own_variable;
        let once = multiplied_moments(moments, factor, budget)?;
        let twice = multiplied_moments(&once, factor, budget)?;
        let mut rows = match family {
            _ if members == 0 => Vec::new(),
            BasisFamily::Monomial => (0..members).map(|i| twice[i..i + members].to_vec()).collect(),
            _ => family_gram(
                family,
                members,
                &affine_moments(&twice, offset, slope, budget)?,
                budget,
            )?,
        };
        let left: Vec<_> = self.in_own_variable.iter().map(Polynomial::coefficients).collect();
        for j in 0..powers {
            let window = once.get(j..j + members).unwrap_or_default();
            let local = affine_moments(window, offset, slope, budget)?;
            let mut row = bilinear(&left, Some(&[&[Exact::one()]]), &local, budget)?.concat();
            rows.iter_mut().zip(&row).for_each(|(above, entry)| above.push(entry.clone()));
            row.extend_from_slice(&moments[j..j + powers]);
            rows.push(row);
        }
        Ok(rows)
    }
}
