//! Identities of the method, on random weights and bases.

use exactquad::rug::{Float, Rational};
use exactquad::{Ball, ComplexBall, Entry, Request, Solver};
use exactquad_eigen::dense::{Matrix, enclose_definite};
use fastrand::Rng;

use crate::support::{request, rounds};

const BITS: u32 = 300;

fn positive_weight(rng: &mut Rng) -> String {
    let (a, b) = (rng.i32(-2..9), rng.i32(1..9));
    match rng.u8(0..4) {
        0 => format!("jacobi({a}/3,{b}/2) --on {a},{}", a + b),
        1 => format!("laguerre({a}/3)"),
        2 => format!("1/({b}+x) --on 0,1"),
        _ => format!("normal({a},{b})"),
    }
}

/// The rows of L U with unit triangles, scaled: a random invertible matrix.
fn random_basis(rng: &mut Rng, size: usize) -> Vec<Vec<Rational>> {
    let mut triangle = || -> Vec<Vec<i32>> {
        let mut entry = |i, j| if j < i { rng.i32(-4..5) } else { i32::from(i == j) };
        (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
    };
    let (l, u) = (triangle(), triangle());
    let row = |left: &Vec<i32>| {
        let scale = Rational::from((rng.i32(1..99), rng.i32(1..99)));
        let dot = |right: &Vec<i32>| left.iter().zip(right).map(|(a, b)| a * b).sum::<i32>();
        u.iter().map(|right| scale.clone() * dot(right)).collect()
    };
    l.iter().map(row).collect()
}

fn as_list(basis: &[Vec<Rational>]) -> String {
    let term = |(k, c): (usize, &Rational)| format!("({c})*x^{k}");
    let element = |q: &Vec<Rational>| q.iter().enumerate().map(term).collect::<Vec<_>>().join("+");
    basis.iter().map(element).collect::<Vec<_>>().join(";")
}

fn value(q: &[Rational], x: &ComplexBall) -> ComplexBall {
    q.iter()
        .rev()
        .fold(ComplexBall::zero(BITS), |sum, c| &(&sum * x) + &Ball::with_val(BITS, c).into())
}

fn assert_agree(found: &ComplexBall, expected: &ComplexBall, case: &Request) {
    assert!(found.overlaps(expected), "{case:?}: {found:?} and {expected:?}");
    assert!(found.radius().to_float() < Float::with_val(53, 1e-30), "{case:?}: {found:?}");
}

#[test]
fn a_change_of_basis_or_solver_leaves_the_rule_unchanged() {
    for seed in 0..rounds(40) {
        let rng = &mut Rng::with_seed(seed as u64);
        let (size, digits) = (rng.usize(1..9), rng.usize(1..60));
        let plain = request(&positive_weight(rng)).nodes(size).digits(digits);
        let basis = as_list(&random_basis(rng, size));
        let expected = plain.table().unwrap();
        for solver in [Solver::Jacobi, Solver::Qz] {
            let found = plain.clone().basis(&basis).solver(solver).table();
            assert_eq!(found.as_ref(), Ok(&expected), "seed {seed}: {basis} by {solver}");
        }
    }
}

#[test]
fn random_fixed_nodes_give_the_rule_or_the_refusal_of_the_default_route() {
    for seed in 0..rounds(40) {
        let rng = &mut Rng::with_seed(seed as u64);
        let (free, count) = (rng.usize(1..6), rng.i32(1..4));
        let fixed: Vec<_> = (0..count).map(|k| format!("{}/4", 5 * k + rng.i32(-5..0))).collect();
        let plain =
            request(&positive_weight(rng)).nodes(free + fixed.len()).fixed(fixed).complex(true);
        let basis = as_list(&random_basis(rng, free));
        assert_eq!(plain.clone().basis(&basis).table(), plain.table(), "seed {seed}: {basis}");
    }
}

/// B = Q W Qᵀ and A = Q W X Qᵀ, with the rule of the default route.
#[test]
fn the_matrices_factor_through_the_rule() {
    for seed in 0..rounds(20) {
        let rng = &mut Rng::with_seed(seed as u64);
        let size = rng.usize(1..6);
        let (case, basis) =
            (request(&positive_weight(rng)).nodes(size).digits(80), random_basis(rng, size));
        let rule = case.complex_rule().unwrap();
        let matrices = case.clone().basis(as_list(&basis)).matrices().unwrap();
        for (power, rows) in [(0, matrices.b()), (1, matrices.a())] {
            for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
                let mut sum = ComplexBall::zero(BITS);
                for (x, w) in rule.node_enclosures().iter().zip(rule.weight_enclosures()) {
                    sum.add_mul(
                        &(w * &x.powi(power)),
                        &(&value(&basis[i], x) * &value(&basis[j], x)),
                    );
                }
                assert_agree(&sum, &rows[i][j].complex_enclosure(), &case);
            }
        }
    }
}

/// The delta lemma: <p, u_i> = <1, u_i> p(x_i) for each eigenvector u_i and each p up to degree n.
#[test]
fn projecting_on_an_eigenvector_is_evaluating_at_its_node() {
    for seed in 0..rounds(20) {
        let rng = &mut Rng::with_seed(seed as u64);
        let size = rng.usize(1..6);
        let (case, basis) = (request(&positive_weight(rng)).digits(80), random_basis(rng, size));
        let matrices = case.clone().nodes(size).basis(as_list(&basis)).matrices().unwrap();
        let balls = |rows: &[Vec<Entry>]| {
            Matrix::from_fn(size, size, |i, j| rows[i][j].enclosure().clone())
        };
        let system = enclose_definite(&balls(matrices.a()), &balls(matrices.b()), BITS).unwrap();
        // A larger Gauss rule by the default route gives the inner products.
        let rule = case.clone().nodes(size + 1).complex_rule().unwrap();
        let p: Vec<Rational> = (0..=size).map(|_| rng.i32(-9..10).into()).collect();
        for (i, node) in system.values().iter().enumerate() {
            let projection = |p: &[Rational]| {
                let mut sum = ComplexBall::zero(BITS);
                for (x, w) in rule.node_enclosures().iter().zip(rule.weight_enclosures()) {
                    for (q, v) in basis.iter().zip(system.vectors().column(i)) {
                        sum.add_mul(&(w * &value(p, x)), &value(q, x).scaled(v));
                    }
                }
                sum
            };
            let evaluated = &projection(&[1.into()]) * &value(&p, &node.clone().into());
            assert_agree(&projection(&p), &evaluated, &case);
        }
    }
}
