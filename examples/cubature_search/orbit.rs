//! Orbits in barycentric coordinates. The squares of a point's coordinates on the sphere sum to 1 too,
//! so an octahedral rule is a symmetric rule on a triangle, for another weight.

use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    Triangle,
    Tetrahedron,
    Sphere,
}

/// How often each distinct coordinate stands, the others being zero, and the points that this makes.
#[derive(PartialEq)]
pub struct Shape {
    pub repeats: &'static [usize],
    points: usize,
}

const fn shape(repeats: &'static [usize], points: usize) -> Shape {
    Shape { repeats, points }
}

impl Region {
    pub fn name(self) -> &'static str {
        match self {
            Region::Triangle => "triangle",
            Region::Tetrahedron => "tetrahedron",
            Region::Sphere => "sphere",
        }
    }

    pub fn coordinates(self) -> usize {
        if self == Region::Tetrahedron { 4 } else { 3 }
    }

    pub fn shapes(self) -> &'static [Shape] {
        const TRIANGLE: &[Shape] = &[shape(&[3], 1), shape(&[2, 1], 3), shape(&[1, 1, 1], 6)];
        const TETRAHEDRON: &[Shape] =
            &[shape(&[4], 1), shape(&[3, 1], 4), shape(&[2, 2], 6), shape(&[2, 1, 1], 12)];
        const SPHERE: &[Shape] = &[
            shape(&[1], 6),
            shape(&[2], 12),
            shape(&[3], 8),
            shape(&[2, 1], 24),
            shape(&[1, 1], 24),
            shape(&[1, 1, 1], 48),
        ];
        match self {
            Region::Triangle => TRIANGLE,
            Region::Tetrahedron => TETRAHEDRON,
            Region::Sphere => SPHERE,
        }
    }
}

/// SplitMix64 (Steele, Lea and Flood 2014), here so that no crate's update changes the search.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(seed)
    }

    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }
}

/// Each distinct coordinate but the last takes the share sin²(angle) of what is left of 1. So points
/// stay inside, and uniform angles crowd towards the boundary as the points of good rules do.
#[derive(Clone, Copy)]
pub struct Orbit {
    pub region: Region,
    pub shape: &'static Shape,
    /// The unknown of the weight, which is 0 until a fit sets it, and then the angles.
    pub unknowns: [f64; 3],
}

impl Orbit {
    pub fn random(region: Region, shape: &'static Shape, random: &mut Random) -> Orbit {
        let mut angle = || FRAC_PI_2 * (0.03 + 0.94 * random.uniform());
        Orbit { region, shape, unknowns: [0.0, angle(), angle()] }
    }

    /// The weight of the whole orbit and its derivative. It is a square, and so positive, except on
    /// the sphere, where some of the smallest rules have a negative weight.
    pub fn weight(&self) -> (f64, f64) {
        let s = self.unknowns[0];
        if self.region == Region::Sphere { (s, 1.0) } else { (s * s, 2.0 * s) }
    }

    pub fn set_weight(&mut self, weight: f64) {
        self.unknowns[0] = if self.region == Region::Sphere { weight } else { weight.sqrt() };
    }

    pub fn point_weight(&self) -> f64 {
        self.weight().0 / self.shape.points as f64
    }

    /// All barycentric coordinates, then their derivatives by each angle.
    pub fn jet(&self) -> [[f64; 4]; 3] {
        let mut jet = [[0.0; 4]; 3];
        let (mut left, mut place) = ([1.0, 0.0, 0.0], 0);
        for (k, &repeat) in self.shape.repeats.iter().enumerate() {
            let mut taken = left;
            if k + 1 < self.shape.repeats.len() {
                let (sin, cos) = self.unknowns[k + 1].sin_cos();
                taken = left.map(|part| part * sin * sin);
                taken[k + 1] = left[0] * 2.0 * sin * cos;
            }
            for part in 0..3 {
                jet[part][place..place + repeat].fill(taken[part] / repeat as f64);
                left[part] -= taken[part];
            }
            place += repeat;
        }
        jet
    }

    /// The distinct coordinates, those that stand equally often in ascending order.
    pub fn values(&self) -> Vec<f64> {
        let (point, mut place) = (self.jet()[0], 0);
        let mut values = Vec::new();
        for &repeat in self.shape.repeats {
            values.push((repeat, point[place]));
            place += repeat;
        }
        values.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
        values.into_iter().map(|(_, value)| value).collect()
    }

    /// How far the orbit is from one of another shape.
    pub fn gap(&self) -> f64 {
        let mut values = self.values();
        values.push(0.0);
        values.sort_by(f64::total_cmp);
        values.windows(2).map(|pair| pair[1] - pair[0]).fold(1.0, f64::min)
    }

    /// One point's coordinates, and its weight as a share of the whole. A star marks a held value.
    pub fn line(&self, hold: bool) -> String {
        let mut words = Vec::new();
        for (k, (value, &repeat)) in self.values().into_iter().zip(self.shape.repeats).enumerate() {
            let value = if self.region == Region::Sphere { value.sqrt() } else { value };
            words.extend(std::iter::repeat_n(
                format!("{value:.8}{}", if hold && k == 0 { "*" } else { "" }),
                repeat,
            ));
        }
        words.resize(self.region.coordinates(), "0".to_string());
        format!("{} {:.7e}", words.join(" "), self.point_weight())
    }
}
