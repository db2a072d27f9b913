//! How far the entries of a file may lie from the numbers that they stand for.

use exactquad_eigen::{Ball, ComplexBall, Magnitude};

use super::Number;
use crate::{Error, Result};

/// More digits than any precision reaches; it keeps the powers of ten within range.
const MOST_DIGITS: usize = 1 << 26;

#[derive(Clone, Copy)]
pub(crate) struct Uncertainty {
    /// The digits to which rounded entries are right. `None` if all entries are exact.
    digits: Option<usize>,
    /// The significant digits of the longest decimal fraction.
    longest: Option<usize>,
}

impl Uncertainty {
    pub(crate) fn new<'a>(
        numbers: impl IntoIterator<Item = &'a Number>,
        input_digits: Option<usize>,
    ) -> Result<Self> {
        if input_digits == Some(0) {
            return Err(Error::invalid("--input-digits must be 1 or more"));
        }
        let (mut longest, mut any_rounded) = (None, false);
        for number in numbers {
            longest = longest.max(number.decimal_digits);
            any_rounded |= number.may_be_rounded;
        }
        Ok(Self { digits: input_digits.filter(|_| any_rounded), longest })
    }

    pub(crate) fn is_uncertain(self) -> bool {
        self.digits.is_some()
    }

    /// The bits beyond which rounded entries say nothing, if there are such entries.
    pub(crate) fn bits(self) -> Option<u32> {
        // A digit is less than 4 bits.
        Some(4 * self.digits?.min(MOST_DIGITS) as u32)
    }

    /// Whether `number` is taken as it stands.
    pub(crate) fn is_exact(self, number: &Number) -> bool {
        self.digits.is_none() || !number.may_be_rounded
    }

    /// From a ball that contains `number` to one that contains whatever it may stand for.
    pub(crate) fn widen(self, number: &Number, ball: Ball) -> Ball {
        let error = self.error(number, ball.abs_upper());
        ball.widened(error)
    }

    /// A ball that contains whatever the real `number` may stand for.
    pub(crate) fn enclose(self, number: &Number, bits: u32) -> Ball {
        self.widen(number, number.value.enclose(bits))
    }

    /// Both parts are known to the last place of the larger. A real entry stays real.
    pub(crate) fn enclose_complex(self, number: &Number, bits: u32) -> ComplexBall {
        if number.is_real() {
            return self.enclose(number, bits).into();
        }
        let z = crate::number::evaluate::complex_constants(&[number.exact()], bits).swap_remove(0);
        let error = self.error(number, z.re.abs_upper().max(z.im.abs_upper()));
        ComplexBall::new(z.re.widened(error), z.im.widened(error))
    }

    /// At least one unit in the last right place of `number`, which is at most `size`. A whole unit
    /// covers digits that were cut off as well as rounded.
    fn error(self, number: &Number, size: Magnitude) -> Magnitude {
        let Some(digits) = self.digits.filter(|_| number.may_be_rounded) else {
            return Magnitude::ZERO;
        };
        if size.is_zero() || !size.is_finite() {
            return size;
        }
        // The leading place is 10^floor(log10 size). The term 1e-6 outweighs the f64 roundings for
        // any exponent in MPFR's range, so the place is never underestimated.
        let leading = (size.log2() * std::f64::consts::LOG10_2 + 1e-6).floor() as i64;
        let last = leading + 1 - digits.min(MOST_DIGITS) as i64;
        Ball::with_val(64, 10).powi(last).abs_upper()
    }

    /// What to tell the user who gets `asked` digits from the file `name`.
    pub(crate) fn warning(self, name: &str, asked: usize) -> Option<String> {
        let longest = self.longest?;
        let has = match longest {
            1 => format!("the decimals in {name} have 1 digit"),
            _ => format!("the decimals in {name} have at most {longest} digits"),
        };
        match self.digits {
            None => (asked > longest).then(|| {
                format!(
                    "{has}, and are taken as exact; if they were rounded, --input-digits {longest} \
                     shows how many of the {asked} digits they support"
                )
            }),
            Some(digits) => (digits > longest)
                .then(|| format!("{has}; --input-digits {digits} takes them to go on with zeros")),
        }
    }
}
