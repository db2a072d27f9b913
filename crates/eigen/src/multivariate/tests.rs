use super::*;
use crate::{Ball, JacobiMatrix};

const SHAPES: [Shape; 7] = [
    Shape::Triangle,
    Shape::Tetrahedron,
    Shape::Square,
    Shape::Cube,
    Shape::Prism,
    Shape::Pyramid,
    Shape::Sphere,
];

/// The image of a point of the unit cube, and the density there.
fn collapse(shape: Shape, [u, v, t]: [f64; 3]) -> ([f64; 4], f64) {
    let ([x, y, z], rest) = ([u, v, t].map(|u| 2.0 * u - 1.0), (1.0 - u) * (1.0 - v));
    match shape {
        Shape::Triangle | Shape::Prism => ([u, (1.0 - u) * v, rest, z], 2.0 * (1.0 - u)),
        Shape::Tetrahedron => {
            ([u, (1.0 - u) * v, rest * t, rest * (1.0 - t)], 6.0 * (1.0 - u) * rest)
        }
        Shape::Square | Shape::Cube => ([x, y, z, 0.0], 1.0),
        Shape::Pyramid => ([x * (1.0 - t), y * (1.0 - t), t, 0.0], 3.0 * (1.0 - t) * (1.0 - t)),
        Shape::Sphere => {
            let (ring, (sin, cos)) = ((1.0 - x * x).sqrt(), (std::f64::consts::PI * y).sin_cos());
            ([ring * cos, ring * sin, x, 0.0], 1.0)
        }
    }
}

#[test]
fn only_the_tetragonal_harmonics_survive_signs_and_a_swap() {
    let basis = Orthonormal::new(Shape::Sphere, 13);
    let image = |code: usize| {
        let [x, y, z] = if code < 8 { [0.3, 0.7, 0.4] } else { [0.7, 0.3, 0.4] };
        let sign = |bit: usize| if code >> bit & 1 == 1 { -1.0 } else { 1.0 };
        [x * sign(0), y * sign(1), z * sign(2), 0.0].map(|x| Jet([x, 0.0, 0.0, 0.0]))
    };
    let sums = basis.sums(&(0..16).map(image).collect::<Vec<_>>());
    assert!((0..basis.size()).filter(|&k| sums[k].0[0].abs() > 1e-9).eq(basis.tetragonal()));
}

#[test]
fn the_polynomials_are_orthonormal() {
    // Enough nodes for the sphere's sines and cosines too.
    const NODES: usize = 24;
    let beta = (0..NODES as i64).map(|k| {
        if k == 0 { Ball::one(80) } else { Ball::with_val(80, k * k).div_i64(16 * k * k - 4) }
    });
    let line = JacobiMatrix::symmetric(Ball::with_val(80, 0.5), beta.collect())
        .unwrap()
        .gauss(0..NODES, 60);
    for shape in SHAPES {
        let basis = Orthonormal::new(shape, 3);
        let size = basis.size();
        let mut gram = vec![0.0; size * size];
        for index in 0..NODES.pow(3) {
            let rows =
                [index % NODES, index / NODES % NODES, index / NODES / NODES].map(|row| &line[row]);
            let (point, density) = collapse(shape, rows.map(|row| row.node.mid().to_f64()));
            let weight =
                density * rows.iter().map(|row| row.weight.mid().to_f64()).product::<f64>();
            let values = basis.sums(&[point.map(|x| Jet([x, 0.0, 0.0, 0.0]))]);
            gram.iter_mut().enumerate().for_each(|(k, sum)| {
                *sum += weight * values[k / size].0[0] * values[k % size].0[0]
            });
        }
        for (k, entry) in gram.iter().enumerate() {
            assert!(
                (entry - f64::from(k / size == k % size)).abs() < 1e-10,
                "{shape:?}, entry {k}: {entry}"
            );
        }
    }
}

#[test]
fn gradients_match_differences() {
    const STEP: f64 = 1e-6;
    for shape in SHAPES {
        let at = |t: f64| {
            let point = [(0.2, 1.0), (0.3, -2.0), (0.4, 0.5), (0.1, 0.5)]
                .map(|(x, speed)| Jet([x + t * speed, 0.0, speed, 0.0]));
            Orthonormal::new(shape, 4).sums(&[point])
        };
        for ((here, ahead), behind) in at(0.0).iter().zip(at(STEP)).zip(at(-STEP)) {
            assert!(
                ((ahead.0[0] - behind.0[0]) / (2.0 * STEP) - here.0[2]).abs() < 1e-6,
                "{shape:?}"
            );
        }
    }
}

#[test]
fn monomials_and_their_slopes() {
    let balls = |rows: [[i32; 3]; 2]| rows.map(|row| row.map(|x| Ball::with_val(64, x)).to_vec());
    let (points, velocities) = (balls([[2, 3, 5], [1, 0, -1]]), balls([[1, 0, 2], [0, 1, 0]]));
    let exponents = [[2, 1, 1, 0], [0, 0, 3, 0]];
    let values =
        |balls: Vec<Ball>| balls.iter().map(|ball| ball.mid().to_f64()).collect::<Vec<_>>();
    assert_eq!(values(monomials::sums(&points, &exponents, 64)), [60.0, 124.0]);
    assert_eq!(
        values(monomials::slopes(&points, &velocities, &exponents, 64)),
        [60.0 + 24.0 - 1.0, 150.0]
    );
}

#[test]
fn pivoting_takes_the_farthest_column() {
    let columns = vec![vec![3.0, 0.5], vec![4.0, 0.0], vec![0.0, 1.0], vec![2.0, 0.0]];
    assert_eq!(independent_columns(columns, 4), [(1, 4.0), (2, 1.0)]);
}
