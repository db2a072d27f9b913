//! Steps, choices and functions of two arguments, which mostly stay as they are written.

use std::cmp::Ordering;

use super::product::{Base, Factor};
use super::{Exact, Key};
use crate::{Binary, Comparison, Function};

impl Exact {
    /// -1, 0 or 1, for a real value.
    pub(super) fn signum(&self) -> Exact {
        match self.evident_sign() {
            Some(sign) => Exact::from(sign as i64),
            None => Exact::opaque(Function::Sign, self.clone()),
        }
    }

    /// `function(self, x)`, or `None` where that is plainly undefined or an argument is not real.
    pub(crate) fn apply2(&self, function: Binary, x: &Exact) -> Option<Exact> {
        use Binary::*;
        use Ordering::{Equal, Greater, Less};
        if !self.is_real() || !x.is_real() {
            return None;
        }
        let opaque = |arguments: [&Exact; 2]| {
            let arguments = Box::new(arguments.map(|argument| Key(argument.clone())));
            Factor::alone(Base::Call2(function, arguments), Exact::one())
        };
        match (function, self.evident_sign(), x.evident_sign()) {
            (Min | Max, ..) => Some(match (self - x).evident_sign() {
                Some(sign) => (if sign.is_lt() == (function == Min) { self } else { x }).clone(),
                None if Key(self.clone()) < Key(x.clone()) => opaque([self, x]),
                None => opaque([x, self]),
            }),
            // Of whole order n, these have the parity of n.
            (BesselJ | BesselI, ..) if self.is_whole() && x.leads_negative() => {
                Some(opaque([self, &-x]).times(if self.over(2).is_whole() { 1 } else { -1 }))
            }
            (BesselJ | BesselI, Some(Equal), Some(Equal)) => Some(Exact::one()),
            (BesselJ | BesselI | GammaInc, Some(Greater), Some(Equal)) => Some(Exact::default()),
            (GammaIncC, Some(Greater), Some(Equal)) => Some(Exact::one()),
            (BesselY | BesselK, _, Some(Less | Equal))
            | (ExpInt | GammaInc | GammaIncC, _, Some(Less))
            | (GammaInc | GammaIncC, Some(Less | Equal), _) => None,
            _ => Some(opaque([self, x])),
        }
    }

    /// `where(self < 0, then, otherwise)` and its kin, or `None` if one of the three is not real.
    pub(super) fn choice(self, comparison: Comparison, branches: [Exact; 2]) -> Option<Exact> {
        let [then, otherwise] = branches;
        let arguments = Box::new([self, then, otherwise].map(Key));
        let is_real = arguments.iter().all(|argument| argument.0.is_real());
        is_real.then(|| Factor::alone(Base::Where(comparison, arguments), Exact::one()))
    }
}
