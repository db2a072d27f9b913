use exactquad_eigen::newton::System;
use exactquad_eigen::{Ball, Magnitude};

use super::closed_form;
use super::element::{Element, exact, to_f64};
use super::equations::Equations;
use super::finish::Census;
use super::group::{self, Group};
use super::orbit::Orbits;
use super::solution::Solution;
use crate::number::evaluate;
use crate::{Accuracy, Region};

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

/// Fully symmetric orbits, each from the symmetric coordinates of a point and then its weight.
fn orbits(region: Region, lines: &[&str]) -> Orbits {
    let (element, group) = (Element::standard(region), Group::new(group::permutations(region)));
    let mut orbits = Orbits { element, group: group.unwrap(), total: 1.into(), orbits: Vec::new() };
    for line in lines {
        let mut values: Vec<_> = line.split(' ').map(|word| exact(word).unwrap()).collect();
        let share = values.pop().unwrap();
        let point = std::array::from_fn(|k| values.get(k).map_or(0.0, to_f64));
        let fixes = |g: &usize| orbits.group.elements[*g].image(&point) == point;
        let stabilizer: Vec<usize> = (0..orbits.group.order()).filter(fixes).collect();
        let mut rows = orbits.size()..;
        orbits.add(&values, share, &stabilizer, &[], |_| rows.next()).unwrap();
    }
    orbits
}

fn unknowns(orbits: &Orbits) -> Vec<Ball> {
    let value =
        |(o, place): (usize, usize)| evaluate::constant(&orbits.orbits[o].values[place], 200);
    orbits.places(false).into_iter().map(value).collect()
}

/// Newton's method converges with a Jacobian that is slightly wrong, but Krawczyk's test needs this.
#[test]
fn the_jacobian_over_a_box_holds_the_difference_quotients() {
    for mut orbits in [
        orbits(Region::Triangle, &["1/7 2/7 4/7 1/9", "1/5 1/5 3/5 1/9"]),
        orbits(Region::Pyramid, &["1/7 2/7 1/3 1/9", "0 0 3/5 1/9"]),
        orbits(Region::Sphere, &["2/7 3/7 6/7 1/99", "2/3 2/3 1/3 1/50"]),
    ] {
        orbits.orbits[0].held[1] = true;
        let (equations, x) = (Equations::new(&orbits, 6), unknowns(&orbits));
        for (moved, places) in (0..x.len()).flat_map(|k| [(k, -4), (k, -40)]) {
            let (mut end, mut around) = (x.clone(), x.clone());
            end[moved] += &Ball::one(200).mul_pow2(places);
            around[moved] = x[moved].clone().widened(Magnitude::pow2(places.into()));
            let (jacobian, here) = (equations.jacobian(&around), equations.values(&x));
            for (row, there) in equations.values(&end).into_iter().enumerate() {
                let quotient = (there - &here[row]).mul_pow2(-places);
                assert!(jacobian.row(row)[moved].overlaps(&quotient), "{}", orbits.region());
            }
        }
    }
}

#[test]
fn a_closed_form_must_be_the_enclosed_root_and_a_rule() {
    let is_found = |orbits: &Orbits, degree: usize, offset: u8| {
        let x = unknowns(orbits);
        let near = |x: &Ball| (x + &Ball::with_val(8, offset)).widened(Magnitude::pow2(-100));
        closed_form::find(orbits, degree, &x, &Vec::from_iter(x.iter().map(near))).is_some()
    };
    let triangle = orbits(Region::Triangle, &["1/6 1/6 2/3 1/3"]);
    assert!(is_found(&triangle, 2, 0) && !is_found(&triangle, 3, 0) && !is_found(&triangle, 2, 1));
    // An octahedron of any size meets the moment equations of degree 1.
    let [on, off] = ["1 0 0 1/6", "2 0 0 1/6"].map(|line| orbits(Region::Sphere, &[line]));
    assert!(is_found(&on, 1, 0) && !is_found(&off, 1, 0));
}

/// The spare equation fails by about 10^-200, which the first balls do not show.
#[test]
fn a_root_of_too_few_equations_is_not_proved_to_be_a_rule() {
    let accuracy = |line: &str| {
        let mut orbits = orbits(Region::Triangle, &[line]);
        orbits.orbits[0].held[1] = true;
        Solution::new(&orbits, 2, 0).ok().map(|solution| solution.accuracy)
    };
    assert_eq!(accuracy("1/6 1/6 2/3 0.3"), Some(Accuracy::Proved));
    assert_eq!(accuracy("1/6+10^-200 1/6+10^-200 2/3 0.3"), Some(Accuracy::Estimated));
    assert_eq!(accuracy("1/5 1/5 3/5 0.3"), None);
}

#[test]
fn a_weight_of_zero_is_not_positive_and_a_point_on_a_face_not_inside() {
    let mut weightless = orbits(Region::Triangle, &["1/6 1/6 2/3 0.33", "1/5 1/5 3/5 0.01"]);
    weightless.orbits.iter_mut().for_each(|orbit| orbit.held[1] = true);
    let midpoints = orbits(Region::Triangle, &["0.49 0.49 0.02 0.3"]);
    let inner = orbits(Region::Triangle, &["0.17 0.17 0.66 0.3"]);
    for bits in (200..300).step_by(13) {
        let is_plain =
            |orbits| Solution::new(orbits, 2, bits).unwrap().census() == Census::default();
        assert!(is_plain(&inner) && !is_plain(&weightless) && !is_plain(&midpoints), "{bits} bits");
    }
}
