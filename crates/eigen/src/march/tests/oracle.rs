//! The plain algorithm: the three-term recurrence, Newton's method, a Sturm count for the row,
//! and the Christoffel sum. It shares nothing with the march.

use rug::{Float, Rational};

use crate::march::Family;

/// The monic recurrence `p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)`, with `beta_0 = 1`.
pub struct Oracle {
    coefficients: Vec<(Float, Float)>,
    precision: u32,
}

fn coefficients(family: &Family, k: usize) -> (Rational, Rational) {
    let one = Rational::from(1);
    let (alpha, beta) = match family {
        Family::Hermite => (Rational::new(), Rational::from((k, 2))),
        Family::Laguerre { a } => (a.clone() + (2 * k + 1), (a.clone() + k) * k),
        Family::Jacobi { a, b } => {
            let (sum, difference) = (a.clone() + b, b.clone() - a);
            let s = sum.clone() + 2 * k;
            if k == 0 {
                return (difference / (s + 2), one);
            }
            let alpha = difference * &sum / &s / (s.clone() + 2);
            let last = if k == 1 { one.clone() } else { (sum + k) / (s.clone() - 1) };
            (
                alpha,
                (a.clone() + k) * (b.clone() + k) * (4 * k) * last / (s.clone() + 1) / s.square(),
            )
        }
    };
    (alpha, if k == 0 { one } else { beta })
}

impl Oracle {
    pub fn new(family: &Family, n: usize, precision: u32) -> Self {
        let round = |x| Float::with_val(precision, x);
        let pair = |k| {
            let (alpha, beta) = coefficients(family, k);
            (round(alpha), round(beta))
        };
        Self { coefficients: (0..n).map(pair).collect(), precision }
    }

    /// The number of nodes below `x`.
    pub fn count(&self, x: &Float) -> usize {
        let mut pivot = Float::with_val(self.precision, f64::INFINITY);
        let positive = |(alpha, beta): &&(Float, Float)| {
            pivot = Float::with_val(self.precision, x - alpha) - beta.clone() / &pivot;
            pivot.is_sign_positive()
        };
        self.coefficients.iter().filter(positive).count()
    }

    /// The monic polynomial and its slope.
    pub fn monic_jet(&self, x: &Float) -> [Float; 2] {
        self.sweep(x).0
    }

    /// The monic jet, and the Christoffel sum.
    fn sweep(&self, x: &Float) -> ([Float; 2], Float) {
        let number = |x: i32| Float::with_val(self.precision, x);
        let (mut p, mut slope) = ([number(0), number(1)], [number(0), number(0)]);
        let (mut norm, mut christoffel) = (number(1), number(0));
        for (alpha, beta) in &self.coefficients {
            norm *= beta;
            christoffel += p[1].clone().square() / &norm;
            let shifted = x.clone() - alpha;
            slope[0] = shifted.clone() * &slope[1] - beta.clone() * &slope[0] + &p[1];
            p[0] = shifted * &p[1] - beta.clone() * &p[0];
            p.swap(0, 1);
            slope.swap(0, 1);
        }
        ([p, slope].map(|[_, last]| last), christoffel)
    }

    /// The node that Newton's method reaches from `x`, its weight, and its row.
    pub fn polish(&self, x: &Float) -> (Float, Float, usize) {
        let number = |x: i32| Float::with_val(self.precision, x);
        let mut x = Float::with_val(self.precision, x);
        let mut last_step = Float::with_val(8, f64::INFINITY);
        loop {
            let ([value, slope], christoffel) = self.sweep(&x);
            let step = value / slope;
            // Once rounding takes over, the steps stop shrinking. Near 0 it never does.
            let size = step.clone().abs();
            if size >= last_step || size < number(1) >> (2 * self.precision) {
                let margin = (x.clone().abs() >> 32u32).max(&number(1)) >> (3 * self.precision / 4);
                let row = self.count(&(x.clone() - margin));
                return (x, christoffel.recip(), row);
            }
            x -= step;
            last_step = size / 2;
        }
    }
}
