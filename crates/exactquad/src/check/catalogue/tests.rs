use super::family::Method;
use super::*;

/// The proved rules come by other algorithms: the march, or Newton's method in balls.
#[test]
fn every_family_is_approximated_to_nine_digits() {
    for family in FAMILIES.iter().filter(|family| !family.is_chain()) {
        let sizes = match family.method {
            Method::Legendre => vec![2, 7, 256, 257, 258, 1024],
            Method::Kronrod => vec![5, 7, 21, 61],
            Method::Jacobi(..) if family.standing == Standing::Rare => vec![9],
            Method::ProvedRecurrence => vec![2, 20],
            _ => vec![3, family.sizes[family.sizes.len() - 1]],
        };
        for n in sizes {
            let rough = Candidate::approximate(family, n, 0).unwrap();
            let proved = Candidate::prove(family, n).unwrap().remove(0);
            let name = rough.name();
            assert_eq!((rough.is_symmetric, &rough.is_new), (proved.is_symmetric, &proved.is_new));
            for row in 0..n {
                let (x, w) = (proved.nodes[row], proved.weights[row].size);
                assert!(
                    (rough.nodes[row] - x).abs() <= APPROXIMATION_ERROR * x.abs(),
                    "{name}: x{row}"
                );
                assert!(
                    (rough.weights[row].size - w).abs() <= APPROXIMATION_ERROR,
                    "{name}: w{row}"
                );
            }
        }
    }
}
