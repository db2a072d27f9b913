//! Encloses the roots of a polynomial of high degree, and the residues at them, in O(n^2).
//!
//! Let `z_i` be distinct points, and `W_i = p(z_i) / prod (z_i - z_j)` for a monic p of degree n. The
//! step `z_i - W_i` converges quadratically (Weierstrass 1891). The discs about the `z_i` with the
//! radii `n |W_i|` hold all roots, and one each if they are disjoint (Smith 1970). Polynomials are
//! evaluated only at these short exact points, so the bits that cancel in them cost little.

use rayon::prelude::*;
use rug::{Assign, Complex, Float};

use super::gaps::{Gaps, double_above, magnitude_above};
use super::horner::{Horner, Running, modulus};
use super::{Field, conjugates, secular};
use crate::{Ball, ComplexBall, Magnitude};

/// The starting ellipse takes three coefficients, and fewer roots than this are found as quickly one
/// by one.
pub const LEAST_DEGREE: usize = 8;
/// Covers the 8 n roundings of a value, and the factor n of a radius.
const GUARD_BITS: u32 = 32;

/// Approximations of all roots of a monic polynomial, which can be proved to any accuracy.
pub struct Roots<'a> {
    p: &'a [ComplexBall],
    /// For an even or odd polynomial: the one in x^2, whose roots `points` then are.
    in_squares: Option<Vec<ComplexBall>>,
    points: Vec<Complex>,
    /// About the bits that each of `points` has right.
    bits: Vec<u32>,
}

impl<'a> Roots<'a> {
    /// `None` if the degree is low, or the roots are too close or too unequal for this method.
    pub fn new(p: &'a [ComplexBall]) -> Option<Self> {
        let has_parity = p.iter().rev().skip(1).step_by(2).all(Field::is_zero);
        let in_squares =
            has_parity.then(|| Vec::from_iter(p[(p.len() - 1) % 2..].iter().step_by(2).cloned()));
        let solved = in_squares.as_deref().unwrap_or(p);
        let mut points = (solved.len() > LEAST_DEGREE).then(|| secular::propose(solved))??;
        if solved.iter().all(ComplexBall::is_real) {
            let gaps = points_apart(&points);
            conjugates::symmetrize(&mut points, &gaps);
        }
        Some(Self { p, in_squares, bits: vec![secular::PROPOSED_BITS; points.len()], points })
    }

    /// Disjoint balls with one simple root each, always in the same order, and each to about its `bits`
    /// if the coefficients allow. A real root of a real polynomial is proved real. `None` if the roots
    /// are not told apart.
    pub fn enclose(&mut self, bits: &[u32]) -> Option<Vec<ComplexBall>> {
        if self.in_squares.is_none() {
            self.refine(bits)?;
            return discs(self.p, self.points.clone(), bits);
        }
        self.refine(&Vec::from_iter(bits.chunks_exact(2).map(|pair| pair[0].max(pair[1]))))?;
        let roots = self.points.iter().map(|square| square.clone().sqrt());
        let zero = self.p.len().is_multiple_of(2).then(|| Complex::new(bits[0]));
        discs(self.p, roots.flat_map(|root| [-root.clone(), root]).chain(zero).collect(), bits)
    }

    /// A step multiplies a point's error by about the largest error of all.
    fn refine(&mut self, goals: &[u32]) -> Option<()> {
        let horner = Horner::new(self.in_squares.as_deref().unwrap_or(self.p));
        // The errors of n roots, at gaps down to 1/n^2, enter each step.
        let toll = (3 * self.points.len().ilog2()).min(secular::PROPOSED_BITS / 2);
        loop {
            let gain = self.bits.iter().min()? - toll;
            let pending = (0..goals.len()).filter(|&i| self.bits[i] < goals[i]);
            let aims: Vec<(usize, u32)> =
                pending.map(|i| (i, goals[i].min(self.bits[i] + gain))).collect();
            if aims.is_empty() {
                return Some(());
            }
            let gain = aims.iter().map(|&(i, bits)| bits - self.bits[i]).max()?;
            for (&(i, bits), mut step) in
                aims.iter().zip(corrections(&horner, &self.points, &aims, gain)?)
            {
                if horner.is_real && self.points[i].imag().is_zero() {
                    step.mut_imag().assign(0);
                }
                self.points[i] = Complex::with_val(bits + GUARD_BITS, &self.points[i] - &step);
                self.bits[i] = bits;
            }
        }
    }
}

fn points_apart(points: &[Complex]) -> Gaps {
    Gaps::new(points.iter().map(|z| (z, Magnitude::ZERO)))
}

/// The precision at which a value with these moduli fixes point i to `bits`. `None` if the point is
/// not told from another.
fn working_bits(z: &Complex, moduli: Magnitude, gaps: &Gaps, i: usize, bits: u32) -> Option<u32> {
    let scale = modulus(z).max(magnitude_above(gaps.nearest(i)));
    let loss = Some(moduli / (gaps.product(i) * scale)).filter(|loss| loss.is_finite())?;
    Some(bits + GUARD_BITS + loss.log2() as u32)
}

/// Encloses the product of `z_i - z_j` over the other points.
fn product_at(points: &[Complex], i: usize, bits: u32) -> ComplexBall {
    let (z, mut product) = (&points[i], Running::new(1, bits));
    let (mut re, mut im) = (Float::new(bits), Float::new(bits));
    let mut is_real = z.imag().is_zero();
    for other in points[..i].iter().chain(&points[i + 1..]) {
        is_real &= other.imag().is_zero();
        re.assign(z.real() - other.real());
        if is_real {
            product.re *= &re;
        } else {
            im.assign(z.imag() - other.imag());
            product.multiply(&re, &im);
        }
    }
    // As in Horner's rule, each factor adds a relative error of 4u. The callers' points are apart and
    // bounded, which keeps a product of up to a million factors within MPFR's range.
    let value = Complex::from((product.re, product.im));
    let error =
        modulus(&value) * Magnitude::from_u64(16 * points.len() as u64).mul_pow2(-i64::from(bits));
    let (re, im) = value.into_real_imag();
    ComplexBall::new(
        Ball::new(re, error),
        if is_real { Ball::zero(bits) } else { Ball::new(im, error) },
    )
}

/// The `W_i` to `gain` bits of their own, for each index i with the bits that its point is to have.
pub(super) fn corrections(
    horner: &Horner,
    points: &[Complex],
    aims: &[(usize, u32)],
    gain: u32,
) -> Option<Vec<Complex>> {
    let (gaps, short) = (points_apart(points), gain + GUARD_BITS);
    let correction = |aim: usize| {
        let (i, bits) = aims[aim];
        let (z, sums) = (&points[i], horner.sums(&points[i]));
        let value = horner.value(z, sums, working_bits(z, sums[0], &gaps, i, bits)?).mid();
        let step = Complex::with_val(short, value) / product_at(points, i, short).mid();
        Some(ComplexBall::exact(step))
    };
    let at: Vec<_> = aims.iter().map(|&(i, bits)| (&points[i], bits)).collect();
    // They are conjugate only if all points are symmetric, but a step only proposes.
    let steps = conjugates::values(&at, horner.is_real, correction)?;
    Some(steps.iter().map(ComplexBall::mid).collect())
}

/// Smith's discs about these centres, one for each root, if they are disjoint.
fn discs(p: &[ComplexBall], centres: Vec<Complex>, bits: &[u32]) -> Option<Vec<ComplexBall>> {
    let (horner, gaps) = (Horner::new(p), points_apart(&centres));
    let degree = Magnitude::from_u64(centres.len() as u64);
    let at: Vec<_> = centres.iter().zip(bits.iter().copied()).collect();
    let values = conjugates::values(&at, horner.is_real, |i| {
        let (z, sums) = (&centres[i], horner.sums(&centres[i]));
        if z.is_zero() && p[0].is_zero() {
            return Some(ComplexBall::zero(bits[i]));
        }
        Some(horner.value(z, sums, working_bits(z, sums[0], &gaps, i, bits[i])?))
    })?;
    let radius = |(i, value): (usize, &ComplexBall)| match value.is_zero() {
        true => Magnitude::ZERO,
        false => degree * value.abs_upper() / gaps.product(i),
    };
    let radii: Vec<Magnitude> = values.par_iter().enumerate().map(radius).collect();
    // The squares about the discs are apart too, as the radii count double.
    let gaps = Gaps::new(centres.iter().zip(radii.iter().copied()));
    let disc = |(centre, radius): (Complex, Magnitude)| {
        // A disc about a real centre holds the conjugate of its only root too.
        let is_real = horner.is_real && centre.imag().is_zero();
        let disc = ComplexBall::exact(centre).widened(radius);
        if is_real { disc.re.into() } else { disc }
    };
    let are_apart = (0..centres.len()).into_par_iter().all(|i| gaps.nearest(i) > 0.0);
    are_apart.then(|| centres.into_iter().zip(radii).map(disc).collect())
}

/// `q / p'` at each root of the monic p, each to about its `bits` of the largest. `roots` enclose them
/// all, and q has a lower degree. `None` if the roots are not told apart.
///
/// Let the midpoints be `z_j`, the roots `r_j = z_j + e_j`, and `w_j = q(z_j) / prod (z_j - z_k)`. By
/// Lagrange's formula, the residue at `r_i` is `w_i + e_i sum w_j / (r_i - z_j)` times the product of
/// `1 + e_j / (r_i - r_j)`, both over j other than i. If the sum s of the `|e_j / (r_i - r_j)|` is at
/// most 1/2, that product is within 2s of 1.
pub fn residues(
    q: &[ComplexBall],
    p: &[ComplexBall],
    roots: &[ComplexBall],
    bits: &[u32],
) -> Option<Vec<ComplexBall>> {
    let centres: Vec<Complex> = roots.iter().map(ComplexBall::mid).collect();
    let gaps = Gaps::new(centres.iter().zip(roots.iter().map(ComplexBall::radius)));
    let short = bits.iter().min()? + GUARD_BITS;
    let (above, below) = (Horner::new(q), Horner::new(p));
    let at: Vec<_> = centres.iter().zip(bits.iter().copied()).collect();
    let numerators = conjugates::values(&at, above.is_real, |i| {
        // About as many bits cancel in q as in p.
        let z = &centres[i];
        let working = working_bits(z, below.sums(z)[0], &gaps, i, bits[i])?;
        Some(above.value(z, above.sums(z), working).rounded_to(short))
    })?;
    let at_centre = |(i, value): (usize, &ComplexBall)| value / &product_at(&centres, i, short);
    let values: Vec<ComplexBall> = numerators.par_iter().enumerate().map(at_centre).collect();
    if !values.iter().all(ComplexBall::is_finite) {
        return None;
    }
    // At least the sum of size_j / gap_ij. The factor 2 covers its roundings.
    let over_gaps = |sizes: Vec<Magnitude>| {
        let unit = sizes.iter().copied().max().unwrap_or(Magnitude::ZERO);
        let shares: Vec<f64> = sizes
            .iter()
            .map(|&size| if size.is_zero() { 0.0 } else { double_above(size / unit) })
            .collect();
        let gaps = &gaps;
        move |i: usize| {
            unit * magnitude_above(
                2.0 * gaps.around(i).map(|(j, gap)| shares[j] / gap).sum::<f64>(),
            )
        }
    };
    let of_radii = over_gaps(roots.iter().map(ComplexBall::radius).collect());
    let of_values = over_gaps(values.iter().map(ComplexBall::abs_upper).collect());
    let residue = |(i, value): (usize, &ComplexBall)| {
        let s = of_radii(i);
        let error = match s <= Magnitude::pow2(-1) {
            true => (value.abs_upper() * s + roots[i].radius() * of_values(i)).mul_pow2(1),
            false => Magnitude::INFINITY,
        };
        let residue = value.clone().widened(error);
        if above.is_real && below.is_real && roots[i].is_real() {
            residue.re.into()
        } else {
            residue
        }
    };
    Some(values.par_iter().enumerate().map(residue).collect())
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::algebra::polynomial::{combination, from_roots};

    /// Distinct points of a lattice in a box; with `is_real`, closed under conjugation.
    fn lattice(random: &mut fastrand::Rng, count: usize, is_real: bool) -> Vec<[i32; 2]> {
        let mut points = std::collections::BTreeSet::new();
        while points.len() < count {
            let point = [random.i32(-300..300), random.i32(-40..40) * random.i32(0..2)];
            points.extend([point, [point[0], if is_real { -point[1] } else { point[1] }]]);
        }
        points.into_iter().collect()
    }

    fn ball([re, im]: [i32; 2], bits: u32) -> ComplexBall {
        let part = |value: i32| Ball::with_val(bits, Rational::from((value, 97)));
        ComplexBall::new(part(re), part(im))
    }

    /// The polynomials are built from known roots and residues. Their coefficients are then cut short,
    /// and the proof is asked for almost no bits.
    #[test]
    fn discs_and_residues_hold_the_truth_however_coarse() {
        let mut random = fastrand::Rng::with_seed(1891);
        let (mut coarse, mut tight) = (0, 0);
        for case in 0..crate::test_scale::rounds(12) {
            let (count, is_real) = (random.usize(9..30), case % 2 == 0);
            let truth: Vec<_> =
                lattice(&mut random, count, is_real).into_iter().map(|z| ball(z, 900)).collect();
            let residue = |i: usize| &(&truth[i] * &truth[i]) + &ComplexBall::one(900);
            let others = |i: usize| from_roots(&truth[0], &[&truth[..i], &truth[i + 1..]].concat());
            let q =
                (0..truth.len()).fold(Vec::new(), |q, i| combination(&q, &residue(i), &others(i)));
            for (length, bits) in [(900, 300), (900, 2), (90, 300), (60, 2), (45, 100), (30, 100)] {
                let bits: Vec<u32> = truth.iter().map(|_| bits * random.u32(1..4)).collect();
                let cut = |c: &ComplexBall| {
                    if is_real { c.re.rounded_to(length).into() } else { c.rounded_to(length) }
                };
                let [p, q]: [Vec<_>; 2] =
                    [&from_roots(&truth[0], &truth), &q].map(|p| p.iter().map(cut).collect());
                let Some(discs) = Roots::new(&p).and_then(|mut roots| roots.enclose(&bits)) else {
                    assert!(length < 900, "case {case}");
                    continue;
                };
                let weights = residues(&q, &p, &discs, &bits).unwrap();
                for (i, root) in truth.iter().enumerate() {
                    let place = discs
                        .iter()
                        .position(|disc| disc.overlaps(root))
                        .expect("a root is in no disc");
                    assert!(weights[place].overlaps(&residue(i)), "case {case} at {length} bits");
                    assert_eq!(discs[place].is_real(), is_real && root.is_real(), "case {case}");
                    coarse += usize::from(weights[place].radius().log2() > -20.0);
                    tight += usize::from(weights[place].radius().log2() < -270.0);
                }
            }
        }
        assert!(coarse > 20 && tight > 100, "{coarse} coarse and {tight} tight");
    }

    /// A residue must also cover the whole of a wide ball about an exact polynomial's root.
    #[test]
    fn residues_cover_midpoints_that_miss_their_roots() {
        let truth: Vec<_> = (-5..5).map(|k| ball([40 * k + 3, k % 2], 300)).collect();
        let p = from_roots(&truth[0], &truth);
        // q = p' has all residues 1.
        let q = crate::algebra::polynomial::derivative(&p);
        for (missed, size) in (0..truth.len()).flat_map(|i| [(i, -9), (i, -30)]) {
            let mut roots = truth.clone();
            roots[missed].re = (Ball::one(300).mul_pow2(size) + &truth[missed].re)
                .widened(Magnitude::pow2(size.into()));
            let weights = residues(&q, &p, &roots, &[100; 10]).unwrap();
            assert!(
                weights
                    .iter()
                    .all(|weight| weight.is_finite() && weight.overlaps(&ComplexBall::one(9)))
            );
        }
    }

    /// Each bound by itself, where no other one's slack can hide it.
    #[test]
    fn values_products_and_gaps_hold_the_exact_ones() {
        let mut random = fastrand::Rng::with_seed(1970);
        for case in 0..crate::test_scale::rounds(40) {
            let mut point = || {
                Complex::with_val(200, (random.f64() - 0.5, (case % 2) as f64 * random.f64())) / 3u8
            };
            let points: Vec<Complex> = (0..12).map(|_| point()).collect();
            let exact: Vec<_> =
                points.iter().map(|z| ComplexBall::exact(z.clone()).rounded_to(4000)).collect();
            let p = from_roots(&exact[0], &exact[1..]);
            let (truth, horner) =
                (crate::algebra::polynomial::value(&p, &exact[0]), Horner::new(&p));
            for found in
                [horner.value(&points[0], horner.sums(&points[0]), 64), product_at(&points, 0, 34)]
            {
                assert!(found.re.contains(&truth.re) && found.overlaps(&truth), "case {case}");
            }
            let (lower, size) = (points_apart(&points).product(0), truth.abs_lower());
            assert!(lower <= size && size <= lower.mul_pow2(2), "case {case}");
        }
    }

    /// If all centres miss their roots alike, each W_i is smaller than the distance.
    #[test]
    fn discs_about_displaced_centres_hold_their_roots() {
        let truth: Vec<_> = (0..4).map(|k| ball([97 * k, 0], 200)).collect();
        let p = from_roots(&truth[0], &truth);
        let centres = truth.iter().map(|z| z.mid() * 1.002 + 0.003).collect();
        let found = discs(&p, centres, &[64; 4]).unwrap();
        assert!(found.iter().zip(&truth).all(|(disc, root)| disc.re.contains(&root.re)));
        // Smith's theorem needs 4 |W_0|, which is 3.95 times this distance of 0.003.
        assert!(found[0].radius().to_float() > 0.0118);
    }

    #[test]
    fn roots_too_close_for_doubles_are_left_to_another_method() {
        let mut truth: Vec<_> = (0..12).map(|k| ball([k, 0], 900)).collect();
        truth[0] = (Ball::one(900).mul_pow2(-200) + &truth[1].re).into();
        assert!(Roots::new(&from_roots(&truth[0], &truth)).is_none());
    }

    /// Two centres at one root leave another root in a disc that meets theirs.
    #[test]
    fn discs_that_meet_prove_nothing() {
        let truth = [0, 97, 300].map(|k| ball([k, 0], 200));
        let centres = [0.0, 0.001, 3.0].map(|x| Complex::with_val(64, x)).to_vec();
        assert!(discs(&from_roots(&truth[0], &truth), centres, &[64; 3]).is_none());
    }

    #[test]
    fn a_real_centre_proves_a_real_root_only_of_a_real_polynomial() {
        let truth = [[0, 1], [9700, 0]].map(|z| ball(z, 200));
        let centres = [0, 100].map(|x| Complex::with_val(64, x)).to_vec();
        let found = discs(&from_roots(&truth[0], &truth), centres, &[64; 2]).unwrap();
        assert!(found[0].contains(&truth[0]));
    }

    /// As doubles, these two centres are a whole last place apart.
    #[test]
    fn gaps_allow_for_the_rounding_of_the_centres() {
        let near = |share: f64| Complex::with_val(200, f64::EPSILON * share) + 1u8;
        assert!(points_apart(&[near(0.49), near(0.51)]).nearest(0) <= 0.02 * f64::EPSILON);
    }
}
