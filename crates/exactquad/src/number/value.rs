//! An enclosed number that is either proved real or complex.

use exactquad_eigen::{Ball, ComplexBall};

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub re: Ball,
    /// `None` if the value is proved real.
    pub im: Option<Ball>,
}

impl From<Ball> for Value {
    fn from(re: Ball) -> Self {
        Self { re, im: None }
    }
}

impl From<ComplexBall> for Value {
    fn from(ball: ComplexBall) -> Self {
        Self { re: ball.re, im: Some(ball.im).filter(|im| !im.is_zero()) }
    }
}

impl Value {
    pub fn to_complex(&self) -> ComplexBall {
        match &self.im {
            Some(im) => ComplexBall::new(self.re.clone(), im.clone()),
            None => self.re.clone().into(),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.as_ref().is_none_or(Ball::is_finite)
    }

    pub fn divide(&mut self, divisor: &Ball) {
        self.re /= divisor;
        if let Some(im) = &mut self.im {
            *im /= divisor;
        }
    }
}
