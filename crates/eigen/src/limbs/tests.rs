//! The limb loops against the same arithmetic on GMP's integers.

use fastrand::Rng;
use rug::integer::Order;
use rug::{Float, Integer};

use super::{FixedPolynomial, Recurrence, bit_length, lower, quotient, upper};
use crate::test_scale::rounds;

/// Often with long runs of zeros or ones, which make carries travel.
fn random_integer(rng: &mut Rng, bits: u32) -> Integer {
    let limbs: Vec<u64> = (0..bits.div_ceil(64))
        .map(|_| [0, u64::MAX, rng.u64(..), rng.u64(..)][rng.usize(..4)])
        .collect();
    Integer::from_digits(&limbs, Order::Lsf).keep_bits(bits) * if rng.bool() { 1 } else { -1 }
}

fn jet(series: &mut FixedPolynomial, t: Option<u64>) -> (Integer, Integer) {
    let (mut value, mut slope) = Default::default();
    match t {
        Some(t) => series.evaluate(t, &mut value, &mut slope),
        None => series.evaluate_at_one(&mut value, &mut slope),
    }
    (value, slope)
}

/// The value and the slope at `t / 2^64`, exactly, times `2^(64 K)`.
fn exact_jet(terms: &[Integer], t: &Integer) -> [Integer; 2] {
    let step = |[value, slope]: [Integer; 2], term: &Integer| {
        let term = Integer::from(term << (64 * terms.len()));
        [((value.clone() * t) >> 64u32) + term, ((slope * t) >> 64u32) + value]
    };
    terms.iter().rev().fold(Default::default(), step)
}

/// Exact at 1, and elsewhere within `K^2`.
fn assert_evaluates(series: &mut FixedPolynomial, terms: &[Integer], t: Option<u64>) {
    let (count, (value, slope)) = (terms.len(), jet(series, t));
    let allowed = Integer::from(t.map_or(0, |_| count * count)) << (64 * count);
    let exact = exact_jet(terms, &t.map_or(Integer::from(1) << 64u32, Integer::from));
    for (computed, exact) in [value, slope].into_iter().zip(exact) {
        assert!(((computed << (64 * count)) - exact).abs() <= allowed, "{terms:?} at {t:?}");
    }
}

#[test]
fn horner_keeps_to_its_bound_at_every_width() {
    let mut rng = Rng::with_seed(1);
    let mut series = FixedPolynomial::default();
    for _ in 0..2000 {
        let (count, bits) = (rng.u32(1..40), rng.u32(1..1000));
        let fall = rng.u32(..=bits / count);
        let terms: Vec<_> = (0..count).map(|k| random_integer(&mut rng, bits - k * fall)).collect();
        series.assign(&terms);
        assert_evaluates(&mut series, &terms, None);
        // Just below a power of two, the limbs that are dropped count the most.
        let places = rng.u32(..64);
        for t in [0, u64::MAX, rng.u64(..), u64::MAX >> places, rng.u64(..) >> (places / 4)] {
            assert_evaluates(&mut series, &terms, Some(t));
        }
    }
}

#[test]
fn the_decay_is_a_close_lower_bound() {
    use super::polynomial::{DECAY_SCALE, decay};
    for (top, zeros) in (128..256u64).flat_map(|top| [0, 1, 40].map(|zeros| (top, zeros))) {
        let t = (top << 56 | u64::MAX >> 8) >> zeros;
        let (bound, bits) = (decay(t) as f64 / DECAY_SCALE as f64, 64.0 - (t as f64).log2());
        assert!(bits - 0.12 < bound && bound <= bits, "{t:x}");
    }
}

#[test]
fn a_recurrence_in_words_gives_the_plain_terms_or_declines() {
    let mut rng = Rng::with_seed(2);
    let (mut plain, mut tuned) = (FixedPolynomial::default(), FixedPolynomial::default());
    let mut solved = 0;
    for _ in 0..2000 {
        let (size, bits) = (rng.u32(5..56), rng.u32(1..900));
        let divisor = random_integer(&mut rng, size).abs() + (Integer::from(1) << size);
        let [a, da, b, db, ddb] = [size + 3, size - 2, size + 8, size, size - 2]
            .map(|bits| random_integer(&mut rng, bits));
        let recurrence = Recurrence { first: [a, da], second: [b, db, ddb], divisor };
        let mut terms = vec![random_integer(&mut rng, bits), random_integer(&mut rng, bits)];
        let (hints, may_end) = ((rng.i64(0..64), rng.usize(1..3000)), |k| k > 40);
        if recurrence.solve_in_words(&terms, hints, &may_end, &mut tuned).is_none() {
            continue;
        }
        solved += 1;
        let case = format!("{recurrence:?} from {terms:?}");
        recurrence.solve_plainly(&mut terms, &may_end, &mut plain);
        assert_eq!(tuned.count(), plain.count(), "{case}");
        for t in [None, Some(rng.u64(..))] {
            assert_evaluates(&mut tuned, &terms[..plain.count()], t);
        }
    }
    assert!((500..1900).contains(&solved), "{solved} were solved in words");
}

/// Equal coefficients of one sign make the slope as large as their size allows.
#[test]
fn the_largest_sums_fit_their_headroom() {
    let mut series = FixedPolynomial::default();
    for (count, sign) in [(3usize, 1i32), (63, -1), (255, 1)] {
        for bits in 1..200u32 {
            let term: Integer = ((Integer::from(1) << bits) - 1u32) * sign;
            let sums = (term.clone() * count, term.clone() * (count * (count - 1) / 2));
            series.assign(&vec![term; count]);
            assert_eq!(jet(&mut series, None), sums, "{count} terms of {bits} bits");
        }
    }
}

#[test]
fn sizes_bracket_the_integer() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..2000 {
        let [x, y] = [rng.u32(1..300), rng.u32(1..300)].map(|bits| random_integer(&mut rng, bits));
        assert_eq!(bit_length(&x), i64::from(x.significant_bits()));
        assert!(lower(&x).to_float() <= *x.as_abs() && *x.as_abs() <= upper(&x).to_float(), "{x}");
        if y != 0 {
            let exact = (Float::with_val(400, &x) << 7u32) / &y;
            let miss = (exact.clone() - quotient(&x, 7, &y)).abs();
            assert!(miss <= exact.abs() >> 50u32, "{x} / {y}");
        }
    }
}

/// Often at the edge of its range, or with a long run of equal bits.
fn random_triple(rng: &mut Rng) -> super::Triple {
    let mut limb = || [0, u64::MAX, 1 << 63, rng.u64(..), rng.u64(..)][rng.usize(..5)];
    super::Triple { high: (u128::from(limb()) << 64 | u128::from(limb())) as i128, low: limb() }
}

#[test]
fn triples_match_integers() {
    let mut rng = Rng::with_seed(31);
    for _ in 0..rounds(3000) {
        let (a, b) = (random_triple(&mut rng), random_triple(&mut rng));
        let shortfall = a.to_integer() * b.to_integer() - (a.times(b).to_integer() << 192u32);
        assert!(shortfall >= 0 && shortfall < Integer::from(6) << 192u32, "{a:?} {b:?}");
        let (places, mut expected) = (rng.i64(-300..=a.spare_bits()), a.to_integer());
        super::shift(&mut expected, places);
        assert_eq!(a.shifted(places).to_integer(), expected, "{a:?} by {places}");
        let estimate = a.to_integer().to_f64();
        assert!((a.to_f64() - estimate).abs() <= estimate.abs() * f64::EPSILON, "{a:?}");
    }
}

#[test]
fn short_balls_contain_the_results_at_their_edges() {
    use super::ShortBall;
    use crate::Ball;
    let mut rng = Rng::with_seed(32);
    for _ in 0..rounds(3000) {
        let mut operand = || {
            let (count, places) = (random_triple(&mut rng), rng.i32(-150..150) >> rng.u8(..8));
            let error = [0, 0, 1i128 << rng.u8(..126)][rng.usize(..3)];
            let ball = ShortBall::from_triple(count);
            let ball = if error == 0 { ball } else { ball.widened(error as f64, 0) };
            let point = count.to_integer() + if rng.bool() { error } else { -error };
            (ball.mul_pow2(places.into()), Ball::with_val(2000, point).mul_pow2(places))
        };
        let ((a, x), (b, y)) = (operand(), operand());
        let mut results = vec![(a + b, &x + &y), (a - b, &x - &y), (a * b, &x * &y), (-a, -&x)];
        results.extend((!x.is_zero()).then(|| (a.recip(), x.recip())));
        let share = 0.5f64.powi(rng.i32(0..200));
        let stretched = Ball::with_val(2000, share) * &x + &x;
        results.push((a.widened_by_share(share), stretched));
        results.extend(ShortBall::new(&x).map(|ball| (ball, x.clone())));
        for (ball, exact) in results {
            assert!(ball.to_ball(200).unwrap().contains(&exact), "{a:?} {b:?}");
            let size = exact.mid().clone().abs();
            assert!(ball.lower() <= size && size <= ball.upper(), "{a:?} {b:?}");
            if let Some(interval) = ball.interval() {
                let size = size >> interval.exponent as i32;
                assert!(interval.least <= size && size <= interval.most, "{a:?} {b:?}");
                assert_eq!(interval.is_negative, exact.is_negative());
            }
        }
    }
}

#[test]
fn a_short_ball_about_zero_has_the_whole_line_as_its_reciprocal() {
    use super::ShortBall;
    let whole = ShortBall::exact(1, 0).widened(1.0, 0).recip();
    for ball in [whole, ShortBall::ZERO.recip(), whole * ShortBall::ZERO, whole - whole] {
        assert!(ball.interval().is_none() && !ball.is_zero(), "{ball:?}");
        assert_eq!((ball.lower(), ball.upper()), (0.0, f64::INFINITY), "{ball:?}");
        assert!(ball.to_ball(64).is_none_or(|ball| !ball.is_finite()), "{ball:?}");
    }
}
