//! Rules whose values are rational or quadratic: guessed from their digits, and verified exactly.
//!
//! That decides zeros and ties that no symmetry explains, such as the weight 9/80 of Radon's rule, and
//! proves small rules that meet more equations than they have unknowns.

use exactquad_eigen::Ball;
use exactquad_moments::Exact;
use rug::Integer;

use super::element::{dot, exact};
use super::orbit::Orbits;
use crate::number::evaluate;

/// A relation counts if it is this many bits shorter than one that any number has.
const SIGNIFICANCE_BITS: u32 = 40;
/// More digits would only slow the reduction.
const MOST_BITS: i64 = 2048;
/// Simplifying the root of a longer discriminant may take long.
const DISCRIMINANT_BITS: u32 = 60;
/// Points times monomials beyond which exact arithmetic takes more than seconds.
const MOST_TERMS: usize = 200_000;

/// Short whole coefficients, from the constant on, of a polynomial of this degree that nearly vanishes
/// at `x`. Lagrange's reduction, pair by pair, is enough in two and three dimensions.
fn relation(x: &Ball, degree: usize) -> Option<Vec<Integer>> {
    let bits = x
        .radius()
        .exponent()
        .map_or(MOST_BITS, |exponent| -exponent)
        .clamp(0, MOST_BITS.min(x.precision().into())) as u32;
    let row = |k: usize| {
        let scaled = x.powi(k as i64).mul_pow2(bits as i32).mid().to_integer()?;
        Some((0..=degree).map(|j| Integer::from(j == k)).chain([scaled]).collect())
    };
    let mut rows: Vec<Vec<Integer>> = (0..=degree).map(row).collect::<Option<_>>()?;
    let inner = |a: &[Integer], b: &[Integer]| a.iter().zip(b).map(|(a, b)| a * b).sum::<Integer>();
    // Each round takes a bit or more off some row, unless the rows are all but reduced.
    for _ in 0..2 * bits {
        let mut is_reduced = true;
        for (i, j) in
            (0..=degree).flat_map(|i| (0..=degree).map(move |j| (i, j))).filter(|(i, j)| i != j)
        {
            let (overlap, square) = (inner(&rows[i], &rows[j]), inner(&rows[j], &rows[j]));
            if overlap.clone().abs() * 2 > square {
                let factor = overlap.div_rem_round(square).0;
                rows[i] = rows[i]
                    .iter()
                    .zip(&rows[j])
                    .map(|(a, b)| Integer::from(a - &factor * b))
                    .collect();
                is_reduced = false;
            }
        }
        if is_reduced {
            break;
        }
    }
    let mut shortest = rows.into_iter().min_by_key(|row| inner(row, row))?;
    let length = shortest.iter().map(Integer::significant_bits).max()?;
    shortest.pop();
    (length * (degree as u32 + 1) + SIGNIFICANCE_BITS <= bits).then_some(shortest)
}

fn guess(x: &Ball) -> Option<Exact> {
    if let Some([c, b]) = relation(x, 1).as_deref() {
        return exact(&format!("-({c})/({b})"));
    }
    let [c, b, a] = &relation(x, 2)?[..] else { return None };
    let discriminant = Integer::from(b * b) - Integer::from(a * c) * 4u8;
    if !discriminant.is_positive() || discriminant.significant_bits() > DISCRIMINANT_BITS {
        return None;
    }
    let roots =
        ['+', '-'].map(|sign| exact(&format!("(-({b}) {sign} sqrt({discriminant}))/(2*({a}))")));
    roots.into_iter().flatten().find(|root| evaluate::constant(root, x.precision()).overlaps(x))
}

/// The values of each orbit in a rule that is exact to `degree`, if `x` suggests one within `region`.
pub(super) fn find(
    orbits: &Orbits,
    degree: usize,
    x: &[Ball],
    region: &[Ball],
) -> Option<Vec<Vec<Exact>>> {
    let mut values: Vec<Vec<Exact>> =
        orbits.orbits.iter().map(|orbit| orbit.values.clone()).collect();
    for (((o, place), x), region) in orbits.places(false).into_iter().zip(x).zip(region) {
        values[o][place] = guess(x)
            .filter(|value| region.contains(&evaluate::constant(value, 2 * x.precision())))?;
    }
    let monomials = orbits.group.monomials(orbits.region(), degree);
    if monomials.len() * orbits.size() > MOST_TERMS {
        return None;
    }
    let mut errors: Vec<Exact> =
        monomials.iter().map(|monomial| (-orbits.region().mean(monomial)).into()).collect();
    let one = Exact::from(1);
    for (orbit, values) in orbits.orbits.iter().zip(&values) {
        for &(g, _) in &orbit.points {
            let point: Vec<Exact> = orbits
                .image(orbit, g)
                .iter()
                .map(|form| dot(form, [&one].into_iter().chain(&values[1..])))
                .collect();
            if orbits.constraints() > 0 && dot(&point, &point) != one {
                return None;
            }
            let powers = |x| {
                std::iter::successors(Some(one.clone()), |power| Some(power * x))
                    .take(degree + 1)
                    .collect()
            };
            let powers: Vec<Vec<Exact>> = point.iter().map(powers).collect();
            for (error, monomial) in errors.iter_mut().zip(&monomials) {
                *error = &*error
                    + &powers
                        .iter()
                        .zip(monomial)
                        .fold(values[0].clone(), |term, (powers, &e)| &term * &powers[e]);
            }
        }
    }
    errors.iter().all(Exact::is_zero).then_some(values)
}
