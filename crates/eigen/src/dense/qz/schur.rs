//! The generalized Schur form S = Qᴴ A Z, T = Qᴴ B Z, with Q and Z unitary and S and T upper
//! triangular, by the single-shift QZ algorithm of Moler and Stewart (1973). Q is not kept.

use crate::dense::number::{Pair, Real, largest};
use crate::dense::{Error, Matrix};
use crate::interrupt::checkpoint;

/// Far more steps than a simple eigenvalue takes. The limit only bounds the time.
const SPARE_STEPS: usize = 100;
/// Steps between exceptional shifts. Symmetric spectra, such as a cyclic shift's, hold the plain
/// shift in a cycle.
const EXCEPTIONAL_PERIOD: usize = 10;
/// An arbitrary direction off the axes and the diagonals, to break that symmetry.
const EXCEPTIONAL_OFFSET: (f64, f64) = (0.6, 0.4);

pub(in crate::dense) struct Schur<R> {
    pub s: Matrix<Pair<R>>,
    pub t: Matrix<Pair<R>>,
    pub z: Matrix<Pair<R>>,
    /// What the rounding errors of the whole algorithm can make of a zero of S.
    pub s_noise: R,
    /// The same for T.
    pub t_noise: R,
}

/// The unitary map (x, y) → (c x + s y, c y - s̄ x), with c real.
struct Rotation<R> {
    c: R,
    s: Pair<R>,
}

impl<R: Real> Rotation<R> {
    /// The rotation that takes `y` to zero, or `None` if it is zero already.
    fn annihilating(x: &Pair<R>, y: &Pair<R>) -> Option<Self> {
        if y.is_zero() {
            return None;
        }
        let modulus = x.modulus();
        let length = modulus.hypotenuse(&y.modulus());
        let phase = if x.is_zero() { x.constant(1.0) } else { x.clone().over_real(&modulus) };
        Some(Self { s: phase.times(&y.conjugate().over_real(&length)), c: modulus / &length })
    }

    fn apply<'a>(&self, pairs: impl Iterator<Item = (&'a mut Pair<R>, &'a mut Pair<R>)>)
    where
        R: 'a,
    {
        let Self { c, s } = self;
        let (mut from_x, mut scratch) = (s.clone(), c.clone());
        let minus_s = s.clone().negated();
        for (x, y) in pairs {
            from_x.re.set_product(&s.re, &x.re);
            from_x.re.add_product(&s.im, &x.im, &mut scratch);
            from_x.im.set_product(&s.re, &x.im);
            from_x.im.sub_product(&s.im, &x.re, &mut scratch);
            x.re *= c;
            x.im *= c;
            x.sub_product(&minus_s, y, &mut scratch);
            y.re *= c;
            y.im *= c;
            y.re -= &from_x.re;
            y.im -= &from_x.im;
        }
    }
}

/// One of the two matrices of the pencil.
#[derive(Clone, Copy)]
enum Side {
    S,
    T,
}

impl<R: Real> Schur<R> {
    pub fn of(a: Matrix<Pair<R>>, b: Matrix<Pair<R>>) -> Result<Self, Error> {
        let size = a.rows();
        let like = a[(0, 0)].clone();
        let unit = like.re.epsilon() * &like.re.constant(2.0 * size as f64);
        let mut schur = Self {
            z: Matrix::from_fn(size, size, |i, j| like.constant(f64::from(i == j))),
            s_noise: largest(a.iter()) * &unit,
            t_noise: largest(b.iter()) * &unit,
            s: a,
            t: b,
        };
        schur.reduce_to_hessenberg_triangular();
        schur.iterate()?;
        Ok(schur)
    }

    fn side(&mut self, side: Side) -> &mut Matrix<Pair<R>> {
        match side {
            Side::S => &mut self.s,
            Side::T => &mut self.t,
        }
    }

    fn clear(&mut self, side: Side, place: (usize, usize)) {
        let entry = &mut self.side(side)[place];
        *entry = entry.constant(0.0);
    }

    /// Rotates rows `upper` and `upper + 1` of both matrices, which are zero before column `start`.
    fn rotate_rows(&mut self, rotation: &Rotation<R>, upper: usize, start: usize) {
        for m in [&mut self.s, &mut self.t] {
            let (x, y) = m.adjacent_rows_mut(upper);
            rotation.apply(x[start..].iter_mut().zip(&mut y[start..]));
        }
    }

    /// Annihilates an entry against the one above it. Both rows are zero before column `start`.
    fn annihilate_by_rows(&mut self, side: Side, (i, j): (usize, usize), start: usize) {
        let m = self.side(side);
        if let Some(rotation) = Rotation::annihilating(&m[(i - 1, j)], &m[(i, j)]) {
            self.rotate_rows(&rotation, i - 1, start);
            self.clear(side, (i, j));
        }
    }

    /// Annihilates an entry against the one on its right. Both columns are zero from row `end` on.
    fn annihilate_by_columns(&mut self, side: Side, (i, j): (usize, usize), end: usize) {
        let m = self.side(side);
        if let Some(rotation) = Rotation::annihilating(&m[(i, j + 1)], &m[(i, j)]) {
            let rows = self.s.rows_mut().take(end).chain(self.t.rows_mut().take(i + 1));
            rotation.apply(rows.chain(self.z.rows_mut()).map(|row| {
                let (head, tail) = row.split_at_mut(j + 1);
                (&mut tail[0], &mut head[j])
            }));
            self.clear(side, (i, j));
        }
    }

    fn reduce_to_hessenberg_triangular(&mut self) {
        let size = self.s.rows();
        for j in 0..size {
            checkpoint();
            for i in (j + 1..size).rev() {
                self.annihilate_by_rows(Side::T, (i, j), 0);
            }
        }
        for j in 0..size {
            checkpoint();
            for i in (j + 2..size).rev() {
                self.annihilate_by_rows(Side::S, (i, j), j);
                self.annihilate_by_columns(Side::T, (i, i - 1), size);
            }
        }
    }

    /// Splits eigenvalues off the bottom of the Hessenberg-triangular pencil until none is left.
    fn iterate(&mut self) -> Result<(), Error> {
        let size = self.s.rows();
        // Setting an entry of S to zero must cost no more than one rounding of the largest.
        let negligible = self.s_noise.clone() / &self.s_noise.constant(2.0 * size as f64);
        // Convergence to a defective eigenvalue is only linear, so the limit grows with the bits.
        let limit = SPARE_STEPS + 4 * negligible.bits() as usize;
        let (mut last, mut steps) = (size - 1, 0);
        while last > 0 {
            checkpoint();
            let splits = |i: &usize| self.s[(*i, i - 1)].size() <= negligible;
            let first = (1..=last).rev().find(splits).unwrap_or(0);
            if first > 0 {
                self.clear(Side::S, (first, first - 1));
            }
            if first == last {
                (last, steps) = (last - 1, 0);
            } else if let Some(k) = (first..=last).rfind(|&k| self.is_infinite(k)) {
                self.deflate_infinite(first, k, last);
            } else {
                steps += 1;
                let shift = self.shift(last, steps);
                if steps > limit || !shift.finite() {
                    return Err(Error::NoConvergence);
                }
                self.sweep(first, last, &shift);
            }
        }
        Ok(())
    }

    pub fn is_infinite(&self, k: usize) -> bool {
        self.t[(k, k)].size() <= self.t_noise
    }

    /// Chases a zero at T_kk to the bottom of the block, and splits it off there.
    fn deflate_infinite(&mut self, first: usize, k: usize, last: usize) {
        self.clear(Side::T, (k, k));
        for i in k..last {
            self.annihilate_by_rows(Side::T, (i + 1, i + 1), i.saturating_sub(1));
            if i > first {
                self.annihilate_by_columns(Side::S, (i + 1, i - 1), i + 2);
            }
        }
        self.annihilate_by_columns(Side::S, (last, last - 1), last + 1);
    }

    /// Wilkinson's shift: of the trailing 2×2 pencil's eigenvalues, the nearer to its last ratio.
    fn shift(&self, last: usize, steps: usize) -> Pair<R> {
        let (s, t, k) = (&self.s, &self.t, last - 1);
        // The 2×2 block of S T⁻¹ is [a b; c d].
        let (a, c) = (s[(k, k)].over(&t[(k, k)]), s[(last, k)].over(&t[(k, k)]));
        let right = |i, left: &Pair<R>| {
            s[(i, last)].clone().minus(&left.times(&t[(k, last)])).over(&t[(last, last)])
        };
        let (b, d) = (right(k, &a), right(last, &c));
        if steps.is_multiple_of(EXCEPTIONAL_PERIOD) {
            let (re, im) = EXCEPTIONAL_OFFSET;
            let offset = Pair { re: c.re.constant(re), im: c.re.constant(im) };
            return d.plus(&offset.times_real(&c.modulus()));
        }
        let half_gap = a.minus(&d).over_real(&b.re.constant(2.0));
        let coupling = b.times(&c);
        let root = half_gap.times(&half_gap).plus(&coupling).root();
        let (sum, difference) = (half_gap.clone().plus(&root), half_gap.minus(&root));
        let divisor = if sum.size() >= difference.size() { sum } else { difference };
        if divisor.is_zero() { d } else { d.minus(&coupling.over(&divisor)) }
    }

    /// One implicit QZ step on the block from `first` to `last`.
    fn sweep(&mut self, first: usize, last: usize, shift: &Pair<R>) {
        let top = self.s[(first, first)].clone().minus(&shift.times(&self.t[(first, first)]));
        if let Some(rotation) = Rotation::annihilating(&top, &self.s[(first + 1, first)]) {
            self.rotate_rows(&rotation, first, first);
        }
        for i in first + 1..=last {
            self.annihilate_by_columns(Side::T, (i, i - 1), (i + 1).min(last) + 1);
            if i < last {
                self.annihilate_by_rows(Side::S, (i + 1, i - 1), i - 1);
            }
        }
    }
}
