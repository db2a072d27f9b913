//! What is known in closed form: the constant of the weight formula, and the jet beside an end.

use super::*;
use crate::march::constant::Constant;
use crate::march::left_end;

/// At 2,000 bits these are too few factors for the gamma functions.
#[test]
fn gamma_functions_enclose_the_product_of_the_factors() {
    let mut rng = Rng::with_seed(25);
    for _ in 0..rounds(40) {
        let (family, n, bits) = (random_family(&mut rng), rng.usize(2000..3000), rng.i64(2..70));
        let equation = Equation::new(&family, n).unwrap();
        let both: [fn(&Equation, i64) -> Constant; 2] = [Constant::new, Constant::at_centre];
        for make in &both[..=usize::from(equation.is_even())] {
            let (rough, fine) = (make(&equation, bits), make(&equation, 2000));
            let fine = fine.mantissa.mul_pow2((fine.exponent - rough.exponent).try_into().unwrap());
            assert!(rough.mantissa.contains(&fine), "{family:?}, n = {n}, {bits} bits");
            assert!(rough.mantissa.accuracy() >= bits, "{family:?}, n = {n}, {bits} bits");
        }
    }
}

#[test]
fn the_series_at_the_left_end_holds_the_jet_of_direct_evaluation() {
    let (mut rng, mut started) = (Rng::with_seed(26), 0);
    for _ in 0..rounds(200) {
        let (family, n, bits) = (random_family(&mut rng), rng.usize(2..300), rng.i64(2..100));
        let equation = Equation::new(&family, n).unwrap();
        let Some((local, jet)) = left_end::start(&equation, bits) else { continue };
        let fine = start::counted_jet(&equation, &local, 0, 600).unwrap();
        let places = i32::try_from(fine.exponent - jet.exponent).unwrap();
        for (rough, exact) in [(&jet.value, &fine.value), (&jet.slope, &fine.slope)] {
            let exact = Ball::with_val(700, exact).widened(fine.error).mul_pow2(places);
            let rough = Ball::with_val(700, rough).widened(jet.error);
            assert!(rough.contains(&exact), "{family:?}, n = {n}, {bits} bits");
        }
        assert!(
            jet.error.mul_pow2(bits - 8) < jet.size_lower(),
            "{family:?}, n = {n}, {bits} bits"
        );
        started += 1;
    }
    assert!(started > rounds(30), "only {started} starts");
}
