//! Reads a pencil, and refuses what is none.

use exactquad_moments::Polynomial;

use super::SuppliedPencil;
use crate::base::limits;
use crate::base::options::Rounding;
use crate::input::data::{Data, Matrix, Number, Uncertainty};
use crate::measure::Description;
use crate::measure::supplied::{check_real, checked_domain};
use crate::number::evaluate::{self, BallSigns};
use crate::{Error, Limits, Result};

/// The arguments of `--pencil` and `--known`.
#[derive(Clone)]
pub(crate) struct PencilFiles {
    pub a: Data,
    pub b: Data,
    /// Counted from 1.
    pub index: usize,
    pub polynomial: String,
}

impl PencilFiles {
    pub(super) fn title(&self) -> String {
        let (a, b) = (self.a.title(), self.b.title());
        if a == b { a.to_owned() } else { format!("{a} and {b}") }
    }

    fn element(&self, size: usize, given: &Description, limits: &Limits) -> Result<Polynomial> {
        if !(1..=size).contains(&self.index) {
            return Err(Error::invalid(format!(
                "--known names element {}, but the elements of this basis are counted from 1 to {size}",
                self.index
            )));
        }
        let parse = |name| {
            Polynomial::parse_defined(&self.polynomial, name, &limits.expressions(), &BallSigns)
        };
        let element = match given.circle {
            true => parse('z').or_else(|error| parse('x').map_err(|_| error)),
            false => parse('x'),
        }?;
        let values = evaluate::complex_constants(element.coefficients(), 32);
        let fault = match element.degree() {
            None => "is zero".to_owned(),
            Some(degree) if degree >= size => {
                format!(
                    "has degree {degree}, and matrices of {size} rows allow at most {}",
                    size - 1
                )
            }
            _ if !values.iter().all(|c| c.is_finite()) => "has a coefficient with no value".into(),
            _ if !given.circle && !values.iter().all(|c| c.is_real()) => "is not real".into(),
            _ => return Ok(element),
        };
        Err(Error::invalid(format!("the polynomial of --known is no basis element: it {fault}")))
    }
}

impl SuppliedPencil {
    pub fn new(files: &PencilFiles, given: &Description, limits: &Limits) -> Result<Self> {
        let domain = checked_domain(given, limits)?;
        let a = files.a.matrix(Matrix::A, limits)?;
        let b = files.b.matrix(Matrix::B, limits)?;
        let size = a.len();
        if b.len() != size {
            return Err(Error::invalid(format!(
                "A and B must be of one size, but A in {} has {size} rows and B in {} has {}",
                files.a.title(),
                files.b.title(),
                b.len()
            )));
        }
        limits::check(size, limits.pencil_nodes, "rows in a pencil", "give a smaller one")?;
        let uncertainty = Uncertainty::new(a.iter().chain(&b).flatten(), given.input_digits)?;
        // Enough that roundings are small beside the uncertainty.
        let bits = Rounding::Digits(given.input_digits.unwrap_or(0).min(limits.digits)).bits() + 32;
        if !given.circle {
            let cure = "only with --circle may the matrices be complex";
            check_real(&files.a, a.iter().flatten(), cure)?;
            check_real(&files.b, b.iter().flatten(), cure)?;
            check_mirrored(&files.a, "A is not symmetric", &a, (uncertainty, bits))?;
        }
        let fault = if given.circle { "B is not Hermitian" } else { "B is not symmetric" };
        check_mirrored(&files.b, fault, &b, (uncertainty, bits))?;
        let mut pencil = Self {
            element: files.element(size, given, limits)?,
            place: files.index - 1,
            files: files.clone(),
            a,
            b,
            domain,
            uncertainty,
            centre: None,
            exact_moments: Default::default(),
        };
        if !given.circle {
            pencil.centre = pencil.find_centre()?;
        }
        Ok(pencil)
    }
}

/// Each entry must be the conjugate of its mirror image or, if either is uncertain, may be.
fn check_mirrored(
    data: &Data,
    fault: &str,
    rows: &[Vec<Number>],
    (uncertainty, bits): (Uncertainty, u32),
) -> Result<()> {
    let agree = |x: &Number, y: &Number| {
        if !(uncertainty.is_exact(x) && uncertainty.is_exact(y)) {
            let [x, y] = [x, y].map(|z| uncertainty.enclose_complex(z, bits));
            return x.conj().overlaps(&y);
        }
        if x.is_real() {
            return x.value == y.value;
        }
        let (x, y) = (x.exact(), y.exact());
        x.real_part() == y.real_part() && (&x + &y).imaginary_part().is_zero()
    };
    let mut places = (0..rows.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let Some((i, j)) = places.find(|&(i, j)| !agree(&rows[i][j], &rows[j][i])) else {
        return Ok(());
    };
    let (row, column) = (i + 1, j + 1);
    Err(data.fault_at(
        rows[i][j].line,
        format!(
            "{fault}: the entries ({row}, {column}) and ({column}, {row}) do not match; mend them, add \
             --input-digits if they differ by rounding, or check the order of the files and --circle"
        ),
    ))
}
