use super::element::Element;
use super::group::{self, Group};
use crate::Region;

#[test]
fn the_icosahedral_groups_are_closed_and_orthogonal_in_exact_arithmetic() {
    for elements in group::icosahedral() {
        assert_eq!(elements.len(), 120);
        for (k, g) in elements.iter().enumerate() {
            assert!(elements[..k].iter().all(|other| other.matrix != g.matrix));
            // These three generate the group: a reflection, a third of a turn, and a fifth.
            for product in [1, 8, 24].map(|h| elements[h].after(g)) {
                assert!(elements.iter().any(|other| other.matrix == product.matrix));
            }
            for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
                assert_eq!(
                    super::element::dot(&g.matrix[i], &g.matrix[j]),
                    i64::from(i == j).into()
                );
            }
        }
        // The invariants on the sphere are the polynomials in two, of degrees 6 and 10.
        let group = Group::new(elements.clone()).unwrap();
        for degree in 0..40 {
            let count = (0..=degree / 10).map(|j| (degree - 10 * j) / 6 + 1).sum();
            assert_eq!(group.invariants(Region::Sphere, degree), Some(count));
        }
    }
}

#[test]
fn moliens_count_is_that_of_the_classes_of_monomials() {
    for &region in Region::ALL {
        let all = group::permutations(region);
        let cyclic = |g: &group::Symmetry| {
            let powers = std::iter::successors(Some(g.clone()), |power| Some(power.after(g)));
            [all[0].clone()]
                .into_iter()
                .chain(powers.take_while(|power| power.matrix != all[0].matrix))
                .collect()
        };
        for group in
            all.iter().map(cyclic).chain([all.clone()]).map(|list| Group::new(list).unwrap())
        {
            for degree in [1, 6, 7] {
                assert_eq!(
                    group.invariants(region, degree),
                    Some(group.monomials(region, degree).len()),
                    "{region}"
                );
            }
        }
    }
}

#[test]
fn what_is_not_closed_is_no_group_and_has_no_cosets() {
    let all = group::permutations(Region::Triangle);
    assert!(Group::new(all[..3].to_vec()).is_none());
    let group = Group::new(all).unwrap();
    // Swapping the values 1 and 2 pairs the orders 012 and 021, 102 and 201, 120 and 210.
    assert_eq!((group.cosets(&[0, 1, 2]), group.cosets(&[0, 1])), (None, Some(vec![0, 2, 3])));
}

#[test]
fn elements_and_edges_are_all_there() {
    let counts: Vec<_> = Region::ALL
        .iter()
        .map(|&region| (Element::all(region).count(), region.edges().len()))
        .collect();
    assert_eq!(counts, [(3, 3), (3, 6), (2, 4), (2, 12), (5, 9), (3, 8), (1, 0)]);
}
