//! Orthonormal polynomials with their gradients, as products of Jacobi polynomials in collapsed
//! coordinates (Proriol 1957; Dubiner 1991), and real spherical harmonics.
//!
//! Each factor is kept homogeneous, sⁿ Pₙ(u/s), so nothing is divided at a vertex (Kirby 2010).

use std::ops::{Add, Mul, Range, Sub};

use crate::interrupt::checkpoint;

/// A value, and its derivatives by up to three parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet(pub [f64; 4]);

const ONE: Jet = Jet([1.0, 0.0, 0.0, 0.0]);

impl Add for Jet {
    type Output = Jet;
    #[inline]
    fn add(self, Jet(b): Jet) -> Jet {
        let Jet(a) = self;
        Jet([a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]])
    }
}

impl Sub for Jet {
    type Output = Jet;
    #[inline]
    fn sub(self, Jet(b): Jet) -> Jet {
        let Jet(a) = self;
        Jet([a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]])
    }
}

impl Mul<f64> for Jet {
    type Output = Jet;
    #[inline]
    fn mul(self, factor: f64) -> Jet {
        let Jet(a) = self;
        Jet([a[0] * factor, a[1] * factor, a[2] * factor, a[3] * factor])
    }
}

impl Mul for Jet {
    type Output = Jet;
    #[inline]
    fn mul(self, Jet(b): Jet) -> Jet {
        self * b[0] + Jet([0.0, b[1], b[2], b[3]]) * self.0[0]
    }
}

/// A region, with the coordinates that its points are given in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Three barycentric coordinates.
    Triangle,
    /// Four barycentric coordinates.
    Tetrahedron,
    /// [-1, 1]².
    Square,
    /// [-1, 1]³.
    Cube,
    /// Three barycentric coordinates, and a height in [-1, 1].
    Prism,
    /// The base [-1, 1]² at z = 0, and the apex (0, 0, 1).
    Pyramid,
    /// A vector of any length, which stands for its direction.
    Sphere,
}

/// The orthonormal polynomials of (1 - x)^a (1 + x)^b, scaled to mass 1.
struct Jacobi {
    /// α_n, √β_n and 1/√β_(n+1).
    steps: Vec<[f64; 3]>,
}

impl Jacobi {
    fn new(a: usize, b: usize, degree: usize) -> Self {
        let (a, b) = (a as f64, b as f64);
        let root_beta = |n: f64| {
            let s = 2.0 * n + a + b;
            if n == 0.0 {
                0.0
            } else {
                (4.0 * n * (n + a) * (n + b) * (n + a + b) / (s * s * (s * s - 1.0))).sqrt()
            }
        };
        let alpha = |s: f64| if a == b { 0.0 } else { (b * b - a * a) / (s * (s + 2.0)) };
        let step = |n: f64| [alpha(2.0 * n + a + b), root_beta(n), root_beta(n + 1.0).recip()];
        Self { steps: (0..=degree).map(|n| step(n as f64)).collect() }
    }

    /// Calls `visit(n, first · sⁿ Pₙ(u/s))` for n up to `degree`.
    #[inline]
    fn each(&self, [u, s]: [Jet; 2], first: Jet, degree: usize, mut visit: impl FnMut(usize, Jet)) {
        let (square, mut before, mut here) = (s * s, Jet::default(), first);
        for (n, &[alpha, root_beta, scale]) in self.steps[..=degree].iter().enumerate() {
            visit(n, here);
            (before, here) = (here, ((u - s * alpha) * here - square * before * root_beta) * scale);
        }
    }
}

/// The polynomials up to a degree, in order of degree, orthonormal in the mean over the region.
pub struct Orthonormal {
    shape: Shape,
    degree: usize,
    /// By the exponent a; b is a on the sphere, else 0.
    jacobi: Vec<Jacobi>,
    /// Where each degree begins, and where the last ends.
    starts: Vec<usize>,
}

impl Orthonormal {
    pub fn new(shape: Shape, degree: usize) -> Self {
        let jacobi = (0..=2 * degree + 2)
            .map(|a| Jacobi::new(a, if shape == Shape::Sphere { a } else { 0 }, degree));
        let below = |d: usize| match shape {
            Shape::Triangle | Shape::Square => d * (d + 1) / 2,
            Shape::Sphere => d * d,
            _ => d * (d + 1) * (d + 2) / 6,
        };
        Self {
            shape,
            degree,
            jacobi: jacobi.collect(),
            starts: (0..=degree + 1).map(below).collect(),
        }
    }

    /// The number of polynomials.
    pub fn size(&self) -> usize {
        self.starts[self.degree + 1]
    }

    /// The places of the polynomials of one degree.
    pub fn of_degree(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    /// On the sphere: the places of the harmonics that no sign and no swap of x and y changes. Any
    /// other sums to zero over those sixteen images of a point.
    pub fn tetragonal(&self) -> impl Iterator<Item = usize> {
        let cosines = |l: usize| (0..=l).step_by(4).map(move |m| l * l + (2 * m).saturating_sub(1));
        (0..=self.degree).step_by(2).flat_map(cosines)
    }

    /// The sum of each polynomial over the points.
    pub fn sums(&self, points: &[[Jet; 4]]) -> Vec<Jet> {
        let mut sums = vec![Jet::default(); self.size()];
        for &point in points {
            checkpoint();
            let mut next = self.starts.clone();
            self.each(point, |degree, value| {
                sums[next[degree]] = sums[next[degree]] + value;
                next[degree] += 1;
            });
        }
        sums
    }

    /// Adds `weight` times the sums to `errors`. To each degree's entry of `variances` it adds the
    /// squares by which they change if the weight, and each parameter, changes by its `units`.
    pub fn accumulate(
        &self,
        points: &[[Jet; 4]],
        weight: f64,
        units: [f64; 4],
        errors: &mut [f64],
        variances: &mut [f64],
    ) {
        let sums = self.sums(points);
        errors.iter_mut().zip(&sums).for_each(|(error, sum)| *error += weight * sum.0[0]);
        let scales = [units[0], weight * units[1], weight * units[2], weight * units[3]];
        for (degree, variance) in variances.iter_mut().enumerate() {
            for Jet(sum) in &sums[self.of_degree(degree)] {
                *variance +=
                    (0..4).map(|k| sum[k] * scales[k]).map(|change| change * change).sum::<f64>();
            }
        }
    }

    fn each(&self, [a, b, c, d]: [Jet; 4], mut visit: impl FnMut(usize, Jet)) {
        let (line, edge, fan) = (|x| [x, ONE], [b - a, a + b], [c - a - b, a + b + c]);
        let top = line(c + c - ONE);
        // The later factors: their arguments, and the power of 1 - x in the volume if they are collapsed.
        let (first, second, third) = match self.shape {
            Shape::Triangle => (edge, (fan, Some(1)), None),
            Shape::Tetrahedron => (edge, (fan, Some(1)), Some((line(d + d - ONE), Some(2)))),
            Shape::Square => (line(a), (line(b), None), None),
            Shape::Cube => (line(a), (line(b), None), Some((line(c), None))),
            Shape::Prism => (edge, (fan, Some(1)), Some((line(d), None))),
            Shape::Pyramid => ([a, ONE - c], ([b, ONE - c], None), Some((top, Some(2)))),
            Shape::Sphere => return self.each_harmonic([a, b, c], visit),
        };
        // Factors of degree n before it bring ((1 - x)/2)^2n, whose mean is (power + 1)/(power + 2n + 1).
        let after = |n: usize, power: Option<usize>| {
            power.map_or((&self.jacobi[0], 1.0), |power| {
                (
                    &self.jacobi[power + 2 * n],
                    ((power + 2 * n + 1) as f64 / (power + 1) as f64).sqrt(),
                )
            })
        };
        self.jacobi[0].each(first, ONE, self.degree, |i, value| {
            let (jacobi, scale) = after(i, second.1);
            jacobi.each(second.0, value * scale, self.degree - i, |j, value| {
                let Some((arguments, power)) = third else { return visit(i + j, value) };
                let (jacobi, scale) = after(i + j, power);
                jacobi.each(arguments, value * scale, self.degree - i - j, |k, value| {
                    visit(i + j + k, value)
                });
            });
        });
    }

    /// The real and imaginary parts of (x + iy)^m, times Gegenbauer polynomials in z.
    fn each_harmonic(&self, point: [Jet; 3], mut visit: impl FnMut(usize, Jet)) {
        let square = point.iter().fold(Jet::default(), |sum, &x| sum + x * x);
        let mut shrink = square * (-0.5 / (square.0[0] * square.0[0].sqrt()));
        shrink.0[0] = square.0[0].sqrt().recip();
        let [x, y, z] = point.map(|x| x * shrink);
        let (mut re, mut im) = (ONE, Jet::default());
        for m in 0..=self.degree {
            for &part in &[re, im][..if m == 0 { 1 } else { 2 }] {
                self.jacobi[m]
                    .each([z, ONE], part, self.degree - m, |k, value| visit(m + k, value));
            }
            // The mean of (1 - z²)^m falls by (2m + 2)/(2m + 3), and that of cos² is 1/2.
            let scale =
                ((2 * m + 3) as f64 / (2 * m + 2) as f64 * if m == 0 { 2.0 } else { 1.0 }).sqrt();
            (re, im) = ((re * x - im * y) * scale, (re * y + im * x) * scale);
        }
    }
}
