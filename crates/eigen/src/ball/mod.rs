//! Midpoint-radius interval arithmetic, or ball arithmetic (van der Hoeven, 2009; Johansson, 2017).

mod analytic;
mod arithmetic;
mod complex;
mod elementary;
mod fixed;
mod magnitude;
mod real;
mod significand;
mod special;
#[cfg(test)]
mod tests;
mod wide;

pub use complex::ComplexBall;
pub(crate) use fixed::Fixed;
pub use magnitude::Magnitude;
pub use real::Ball;
