//! The constant of the weight formula, from gamma functions and from its factors.

use super::*;
use crate::march::constant::Constant;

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
