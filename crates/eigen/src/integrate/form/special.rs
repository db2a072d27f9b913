//! Special functions of forms.

use super::{Context, Form, Outcome};
use crate::special::Special;

impl Form {
    /// A special function of this form. So far its argument must be bounded, and keep away from the
    /// function's singularities.
    pub fn special(&self, function: &Special, cx: &Context) -> Outcome {
        let argument = self.range(cx);
        match argument.is_real() {
            true => Self::within(function.real(&argument.re)),
            false => Self::within(function.complex(&argument)),
        }
    }
}
