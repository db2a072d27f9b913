//! Finite groups of symmetries of a region, and how many polynomials each leaves unchanged.

use std::collections::HashMap;
use std::sync::OnceLock;

use exactquad_eigen::Ball;
use exactquad_eigen::multivariate::monomials::Exponents;
use exactquad_moments::Exact;

use super::element::{dot, exact, to_f64};
use crate::Region;
use crate::number::evaluate;

type Near = [[f64; 4]; 4];

/// A linear map of the symmetric coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Symmetry {
    pub matrix: Vec<Vec<Exact>>,
    near: Near,
}

impl Symmetry {
    fn new(matrix: Vec<Vec<Exact>>) -> Self {
        let entry = |i: usize, j: usize| {
            matrix
                .get(i)
                .and_then(|row| row.get(j))
                .filter(|entry| !entry.is_zero())
                .map_or(0.0, to_f64)
        };
        Self { near: std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j))), matrix }
    }

    pub fn after(&self, first: &Self) -> Self {
        let row = |row: &Vec<Exact>| {
            (0..row.len()).map(|j| dot(row, first.matrix.iter().map(|row| &row[j]))).collect()
        };
        Self::new(self.matrix.iter().map(row).collect())
    }

    pub fn image(&self, x: &[f64; 4]) -> [f64; 4] {
        self.near.map(|row| row[0] * x[0] + row[1] * x[1] + row[2] * x[2] + row[3] * x[3])
    }

    /// The image of a monomial and whether its sign changes, if this only permutes and reflects.
    fn of_monomial(&self, exponents: &Exponents) -> Option<(Exponents, bool)> {
        let (mut image, mut flips) = ([0; 4], false);
        for (row, &exponent) in self.near.iter().zip(exponents).take(self.matrix.len()) {
            let axis = row.iter().position(|entry| entry.abs() == 1.0)?;
            image[axis] = exponent;
            flips ^= row[axis] < 0.0 && exponent % 2 == 1;
        }
        Some((image, flips))
    }

    /// Tells apart the elements of any one group here, whatever the rounding: eight times an entry is
    /// whole, ±2.47 or ±6.47, and a product of two matrices errs by far less than 0.03.
    fn key(image: impl Fn(&[f64; 4]) -> [f64; 4]) -> [[i8; 4]; 4] {
        std::array::from_fn(|j| {
            image(&std::array::from_fn(|i| f64::from(i == j)))
                .map(|entry| (8.0 * entry).round() as i8)
        })
    }
}

/// All symmetries of the region; for the sphere, those of the octahedron. The order is that of our
/// rules' points, so it never changes. The identity is first.
pub(super) fn permutations(region: Region) -> Vec<Symmetry> {
    // How many coordinates are permuted, and a bit for each that may change its sign.
    let (permuted, reflected): (usize, usize) = match region {
        Region::Triangle => (3, 0),
        Region::Tetrahedron => (4, 0),
        Region::Square | Region::Pyramid => (2, 0b11),
        Region::Cube | Region::Sphere => (3, 0b111),
        Region::Prism => (3, 0b1000),
    };
    let count = region.coordinates();
    let mut orders: Vec<Vec<usize>> = vec![Vec::new()];
    for _ in 0..permuted {
        let longer = |order: &Vec<usize>| {
            (0..permuted)
                .filter(|k| !order.contains(k))
                .map(|k| [&order[..], &[k]].concat())
                .collect::<Vec<_>>()
        };
        orders = orders.iter().flat_map(longer).collect();
    }
    let symmetry = |order: &[usize], signs: usize| {
        let entry = |i: usize, j: usize| {
            i64::from(j == *order.get(i).unwrap_or(&i)) * if signs >> i & 1 == 1 { -1 } else { 1 }
        };
        Symmetry::new(
            (0..count).map(|i| (0..count).map(|j| entry(i, j).into()).collect()).collect(),
        )
    };
    let signs = || (0..=reflected).filter(|signs| signs & !reflected == 0);
    orders.iter().flat_map(|order| signs().map(|signs| symmetry(order, signs))).collect()
}

/// The symmetries of the two icosahedra whose vertices are the cyclic permutations of (0, ±1, ±φ) and
/// of (0, ±φ, ±1).
pub(super) fn icosahedral() -> &'static [Vec<Symmetry>; 2] {
    static BOTH: OnceLock<[Vec<Symmetry>; 2]> = OnceLock::new();
    BOTH.get_or_init(generate_icosahedral)
}

fn generate_icosahedral() -> [Vec<Symmetry>; 2] {
    let [a, b, c] =
        ["1/2", "(sqrt(5)+1)/4", "(sqrt(5)-1)/4"].map(|text| exact(text).expect("a constant"));
    let fifth = Symmetry::new(vec![
        vec![a.clone(), -&b, c.clone()],
        vec![b.clone(), c.clone(), -&a],
        vec![c, a, b],
    ]);
    // Those of the octahedron that permute the axes cyclically, and the five cosets of that subgroup.
    let is_cyclic = |g: &Symmetry| {
        matches!(
            g.of_monomial(&[0, 1, 2, 0]),
            Some(([0, 1, 2, _] | [1, 2, 0, _] | [2, 0, 1, _], _))
        )
    };
    let (mut all, others): (Vec<_>, Vec<_>) =
        permutations(Region::Sphere).into_iter().partition(is_cyclic);
    for k in 0..4 * all.len() {
        all.push(fifth.after(&all[k]));
    }
    // The first of the others swaps two axes, so it is its own inverse.
    let mirrored = all.iter().map(|g| others[0].after(g).after(&others[0])).collect();
    [all, mirrored]
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// The identity is first.
    pub elements: Vec<Symmetry>,
    /// The place of g h in row g.
    products: Vec<Vec<usize>>,
}

impl Group {
    /// `None` unless the elements, which come from one of the lists above, are closed under products.
    pub fn new(elements: Vec<Symmetry>) -> Option<Self> {
        let places: HashMap<_, usize> =
            elements.iter().map(|g| Symmetry::key(|x| g.image(x))).zip(0..).collect();
        let row = |g: &Symmetry| {
            elements
                .iter()
                .map(|h| places.get(&Symmetry::key(|x| g.image(&h.image(x)))).copied())
                .collect()
        };
        let products = elements.iter().map(row).collect::<Option<_>>()?;
        (!elements.is_empty()).then_some(Self { elements, products })
    }

    pub fn order(&self) -> usize {
        self.elements.len()
    }

    /// The first element of each coset g H, or `None` unless H is a subgroup.
    pub fn cosets(&self, subgroup: &[usize]) -> Option<Vec<usize>> {
        let is_closed = subgroup
            .iter()
            .all(|&g| subgroup.iter().all(|&h| subgroup.contains(&self.products[g][h])));
        let is_first = |g: &usize| subgroup.iter().all(|&h| self.products[*g][h] >= *g);
        (is_closed && !subgroup.is_empty()).then(|| (0..self.order()).filter(is_first).collect())
    }

    /// The dimension of the invariant polynomials up to `degree` on the region, by Molien's formula:
    /// the mean over g of the coefficients of 1/det(I - t g).
    pub fn invariants(&self, region: Region, degree: usize) -> Option<usize> {
        // A step of the recurrence multiplies the radius by less than 16.
        let bits = 64 + 4 * degree as u32;
        let count = region.coordinates();
        let trace = |g: &Symmetry| {
            evaluate::constant(
                &(0..count).fold(0.into(), |sum: Exact, i| &sum + &g.matrix[i][i]),
                bits,
            )
        };
        let traces: Vec<Ball> = self.elements.iter().map(trace).collect();
        let convolution = |a: &[Ball], b: &[Ball]| {
            a.iter().zip(b.iter().rev()).fold(Ball::zero(bits), |sum, (a, b)| sum + &(a * b))
        };
        let mut sum = Ball::zero(bits);
        for g in 0..self.order() {
            let powers = std::iter::successors(Some(g), |&power| Some(self.products[g][power]));
            let power_sums: Vec<Ball> =
                powers.take(count).map(|power| traces[power].clone()).collect();
            // Newton's identities give the coefficients of det(I - t g).
            let (mut determinant, mut series) = (vec![Ball::one(bits)], vec![Ball::one(bits)]);
            for k in 1..=count as i64 {
                determinant.push(convolution(&power_sums, &determinant).div_i64(-k));
            }
            for _ in 0..degree {
                series.push(-convolution(&determinant[1..], &series));
            }
            series[region.monomial_degrees(degree)].iter().for_each(|term| sum += term);
        }
        let mean = sum.div_i64(self.order() as i64);
        let whole = mean.mid().to_integer()?;
        let is_only =
            (mean - &Ball::with_val(bits, &whole)).abs_upper() < exactquad_eigen::Magnitude::ONE;
        whole.to_usize().filter(|_| is_only)
    }

    /// Monomials whose means over the group span the invariants: one from each class under permutation,
    /// without those that a reflection cancels.
    pub fn monomials(&self, region: Region, degree: usize) -> Vec<Exponents> {
        let mut all = vec![[0; 4]];
        for axis in 0..region.coordinates() {
            let least = if axis + 1 == region.coordinates() {
                *region.monomial_degrees(degree).start()
            } else {
                0
            };
            let longer = |start: Exponents| {
                let used: usize = start.iter().sum();
                (least.saturating_sub(used)..=degree - used)
                    .map(move |e| std::array::from_fn(|k| if k == axis { e } else { start[k] }))
            };
            all = all.into_iter().flat_map(longer).collect();
        }
        all.retain(|own| {
            self.elements
                .iter()
                .filter_map(|g| g.of_monomial(own))
                .all(|(image, flips)| image < *own || image == *own && !flips)
        });
        all
    }

    pub fn describe(&self, region: Region) -> String {
        let order = self.order();
        match region {
            _ if order == 1 => "none".to_owned(),
            Region::Sphere if order.is_multiple_of(60) => format!("icosahedral, of order {order}"),
            Region::Sphere if order == 48 => format!("octahedral, of order {order}"),
            _ if order == permutations(region).len() => format!("full, of order {order}"),
            _ => format!("partial, of order {order}"),
        }
    }
}
