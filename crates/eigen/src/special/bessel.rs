//! Bessel functions of real order: the series at 0 (DLMF 10.2, 10.8, 10.25, 10.27, 10.31), and
//! Hankel's series wherever it reaches the precision.

use std::f64::consts::LOG2_E;

use super::asymptotic::Sector;
use super::gamma::{cos_pi, gamma, recip_gamma_of_constant, sin_pi};
use super::precision::LOW_BITS;
use super::series::{Expansion, Factor, Multiplier, Part, Series};
use super::strip::{Strip, at_least, exp, expm1};
use super::{Parameter, Special};
use crate::{Ball, Magnitude};

/// The slope of a whole order is bounded without a second function value, as long as that bound is
/// within 2^this of what the differential equation would give.
const SLACK_BITS: i64 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    J,
    Y,
    I,
    K,
}

#[derive(Clone, Copy)]
pub(super) struct Bessel<'a> {
    pub kind: Kind,
    pub order: &'a Parameter,
}

impl Bessel<'_> {
    /// The order, if the function is entire.
    pub fn entire_order(self) -> Option<i64> {
        self.order.whole().filter(|_| matches!(self.kind, Kind::J | Kind::I))
    }

    /// `scale` times J or I of order `v`, over `x^v`.
    fn regular(self, sign: i64, scale: Ball) -> Series {
        let bits = scale.precision();
        let v = self.order.ball(bits).mul_i64(sign);
        let above = &v + &Ball::one(2);
        let exact = self.order.as_rational().map(|v| v.clone() * sign + 1u8);
        let halving = match self.order.whole() {
            Some(n) => Ball::one(bits).mul_pow2(-(n * sign) as i32),
            None => Ball::with_val(bits, 2).pow(&-v),
        };
        let first = scale * &halving * &recip_gamma_of_constant(&above, exact);
        Series::new(first, self.step(), vec![Ball::one(2), above])
    }

    fn step(self) -> Ball {
        Ball::with_val(2, if matches!(self.kind, Kind::J | Kind::Y) { -0.25 } else { 0.25 })
    }

    pub fn expansion(self, bits: u32) -> Expansion {
        let order = self.order.ball(bits);
        let parts = match self.order.whole() {
            Some(n) => self.parts_of_whole_order(n, bits),
            None => {
                let part = |sign, scale| Part::new(0, self.regular(sign, scale)).with_orders(sign);
                let cosecant = sin_pi(&order).recip();
                match self.kind {
                    Kind::J | Kind::I => vec![part(1, Ball::one(bits))],
                    Kind::Y => vec![part(1, cos_pi(&order) * &cosecant), part(-1, -cosecant)],
                    Kind::K => {
                        let scale = (cosecant * &Ball::pi(bits)).mul_pow2(-1);
                        vec![part(1, -&scale), part(-1, scale)]
                    }
                }
            }
        };
        Expansion { degree: 2, order, parts }
    }

    fn parts_of_whole_order(self, order: i64, bits: u32) -> Vec<Part> {
        let (n, sign) = (order.abs(), order.signum());
        let parity = Ball::with_val(bits, if n % 2 == 0 { 1 } else { -1 });
        // J and Y of order -n are (-1)^n times those of order n, and I and K are the same.
        let mirror = if order < 0 { parity.clone() } else { Ball::one(bits) };
        // Y and K are pole * (finite sum) + scale * (2 ln x J_n - series with digammas).
        let (pole, scale) = match self.kind {
            Kind::J => return vec![Part::new(n, self.regular(sign, mirror))],
            Kind::I => return vec![Part::new(n, self.regular(sign, Ball::one(bits)))],
            Kind::Y => {
                let scale = mirror / &Ball::pi(bits);
                (-&scale, scale)
            }
            Kind::K => (Ball::one(bits).mul_pow2(-1), -parity.mul_pow2(-1)),
        };
        let mut parts = vec![
            Part::new(n, self.regular(sign, scale.mul_pow2(1))).times(Factor::Logarithm),
            Part::new(n, self.regular(sign, -scale).times(Multiplier::Digammas(n as u64))),
        ];
        if n > 0 {
            let first = pole.mul_pow2(n as i32) * &gamma(&Ball::with_val(bits, n), bits);
            let lower = vec![Ball::one(2), Ball::with_val(bits, 1 - n)];
            parts.push(Part::new(-n, Series::new(first, self.step(), lower).cut_to(n as usize)));
        }
        parts
    }

    /// About the bits by which the series at 0 cancels: its terms grow as `e^x`.
    pub fn series_loss(self, x: f64) -> f64 {
        match self.kind {
            Kind::I => 0.0,
            Kind::J | Kind::Y => LOG2_E * x,
            Kind::K => 2.0 * LOG2_E * x,
        }
    }

    /// The value at a positive `x`, if Hankel's series reaches `bits`.
    pub fn far(self, x: &Ball, bits: u32) -> Option<Ball> {
        // Below the order the terms cancel badly, unless they are those of K.
        let is_beyond_order = x.abs_lower() > self.order.rough().abs_upper();
        let hankel = self.order.hankel(bits);
        match self.kind {
            Kind::K => Some(hankel.series.reaching(x, Sector::RightHalf, bits)?.k(x)),
            _ if !is_beyond_order => None,
            // The falling exponential is only bounded, so it must be negligible.
            Kind::I if 2.0 * LOG2_E * x.mid().to_f64() < f64::from(bits) => None,
            Kind::I => Some(hankel.series.reaching(x, Sector::Anywhere, bits)?.i(x)),
            Kind::J | Kind::Y => {
                let [j, y] =
                    hankel.j_and_y(&hankel.series.reaching(x, Sector::RightHalf, bits)?, x);
                Some(if self.kind == Kind::J { j } else { y })
            }
        }
    }

    /// At least `|J_n|` or `|I_n|`: `min(1, |z/2|^n / n!) e^|Im z|`, or with `e^|Re z|`.
    fn entire_modulus(self, n: u64, strip: &Strip) -> Magnitude {
        let half = strip.farthest().mul_pow2(-1);
        let power = (1..=n).fold(Magnitude::ONE, |power, k| power * half / Magnitude::from_u64(k));
        let exponent = if self.kind == Kind::J { strip.height } else { strip.re.abs_upper() };
        power.min(Magnitude::ONE) * (Magnitude::ONE + expm1(exponent))
    }

    /// At least `|f(z) - f(centre)|`, given the value at the centre, which is not negative.
    pub fn change(self, strip: &Strip, value: &Ball) -> Magnitude {
        let size = self.order.rough().abs_upper();
        if self.kind == Kind::K {
            let left = strip.disc_left();
            if !left.is_positive() {
                return Magnitude::INFINITY;
            }
            // -K' / K <= 1 + max(|v|, 1/2) / x
            let rate = Magnitude::ONE + size.max(Magnitude::pow2(-1)) / left.abs_lower();
            return strip.monotone_change(value, rate);
        }
        // 2 |f_n'| <= |f_(n-1)| + |f_(n+1)|
        let direct = self.entire_order().map_or(Magnitude::INFINITY, |n| {
            let [below, above] =
                [n - 1, n + 1].map(|n| self.entire_modulus(n.unsigned_abs(), strip));
            (below + above).mul_pow2(-1) * strip.reach()
        });
        // By Bessel's equation, max(|f|, |f'| / rate) grows at no more than this rate.
        let rate = Magnitude::ONE + (Magnitude::ONE + size) / strip.nearest();
        let growth = expm1(rate * strip.reach());
        let is_good = direct <= (value.abs_lower() * growth).mul_pow2(SLACK_BITS);
        if !growth.is_finite() || (is_good && direct <= value.abs_lower()) {
            return direct;
        }
        // |f_v'| <= |v / x| |f_v| + |f_(v+1)|
        let next = self.with_order(self.order.successor()).at(strip.centre(), LOW_BITS / 2);
        let slope = size / Magnitude::from_float_down(strip.centre()) * value.abs_upper()
            + next.abs_upper();
        direct.min(value.abs_upper().max(slope / rate) * growth)
    }

    fn with_order(self, order: &Parameter) -> Special {
        let function = match self.kind {
            Kind::J => Special::BesselJ,
            Kind::Y => Special::BesselY,
            Kind::I => Special::BesselI,
            Kind::K => Special::BesselK,
        };
        function(order.clone())
    }

    /// At least `|f(z)|`.
    pub fn modulus(self, strip: &Strip) -> Magnitude {
        let entire = self.entire_order().map(|n| self.entire_modulus(n.unsigned_abs(), strip));
        let entire = entire.unwrap_or(Magnitude::INFINITY);
        if !strip.re.is_positive() {
            return entire;
        }
        let inverse = Magnitude::ONE / strip.nearest();
        let exponent = match self.kind {
            Kind::K => return self.with_order(self.order).at_left(strip),
            Kind::J | Kind::Y => strip.height,
            Kind::I => strip.re.abs_upper(),
        };
        // Each is two of Hankel's series, with factors below sqrt(1 / (2 pi |z|)) e^exponent.
        let series = self.order.hankel(LOW_BITS).series.modulus(inverse, Sector::Anywhere);
        entire.min(inverse.sqrt() * exp(&at_least(exponent)) * series)
    }
}
