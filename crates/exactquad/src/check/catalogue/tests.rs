use super::*;

/// The proved routes share no code with the sketches.
#[test]
fn every_family_is_sketched_to_nine_digits() {
    for family in FAMILIES.iter().filter(|family| !family.is_chain()) {
        let sizes = match family.method {
            Method::Legendre => vec![2, 7, 256, 257, 258, 1024],
            Method::Kronrod => vec![5, 7, 21, 61],
            Method::Jacobi(..) if family.standing == Standing::Rare => vec![9],
            Method::ProvedRecurrence => vec![2, 20],
            _ => vec![3, family.sizes[family.sizes.len() - 1]],
        };
        for n in sizes {
            let recurrence = Shelf::new(vec![(family.clone(), n)]).proved_recurrence();
            let sketch = Candidate::sketch(family, n, recurrence.as_ref()).unwrap();
            let proved = Candidate::prove(family, n).unwrap().remove(0);
            let name = sketch.name();
            assert_eq!(
                (sketch.is_symmetric, &sketch.is_new),
                (proved.is_symmetric, &proved.is_new)
            );
            for row in 0..n {
                let (x, w) = (proved.nodes[row], proved.weights[row].size);
                assert!((sketch.nodes[row] - x).abs() <= SKETCH_ERROR * x.abs(), "{name}: x{row}");
                assert!((sketch.weights[row].size - w).abs() <= SKETCH_ERROR, "{name}: w{row}");
            }
        }
    }
}
