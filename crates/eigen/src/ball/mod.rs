//! Midpoint-radius interval arithmetic, or ball arithmetic (van der Hoeven, 2009; Johansson, 2017).

mod arithmetic;
mod complex;
mod elementary;
mod magnitude;
mod real;
mod significand;
mod special;
#[cfg(test)]
mod tests;

pub use complex::ComplexBall;
pub use magnitude::Magnitude;
pub use real::Ball;
