//! The builder that describes a cubature rule.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::command::{count, data_beside, quoted};
use super::threads::Threads;
use crate::base::options::Rounding;
use crate::cubature::Settings;
use crate::{CubatureKind, CubatureTable, Data, Error, FloatType, Limits, Region, Result};

/// A description of a rule in two or three dimensions, with the same choices as the commands
/// `cubature` and `refine`. Nothing is checked until the table is asked for.
///
/// ```
/// use exactquad::{Cubature, FloatType, Region};
/// let table = Cubature::new(Region::Tetrahedron, 5).float_type(FloatType::F64).table()?;
/// let (points, weights) = table.to_f64();
/// let integral: f64 = points.iter().zip(weights).map(|(p, w)| w * p[0] * p[1] * p[2]).sum();
/// assert!(table.size() == 14 && (integral - 1.0 / 720.0).abs() < 1e-17);
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Cubature {
    pub(crate) settings: Settings,
    threads: Threads,
}

impl Cubature {
    /// A rule that is exact for all polynomials up to this total degree.
    pub fn new(region: Region, degree: usize) -> Self {
        Self::of(None).region(region).degree(degree)
    }

    /// The exact rule beside an approximate one, each of whose rows has a point and its weight. Six
    /// digits are enough, unless the rule is ill-conditioned.
    ///
    /// ```
    /// use exactquad::{Cubature, Data, Region};
    /// let (a, b) = (0.166667, 0.666667);
    /// let rows = Data::from_rows([[a, a, a], [b, a, a], [a, b, a]]);
    /// let table = Cubature::refine(rows).digits(10).table()?;
    /// assert_eq!((table.region(), table.degree()), (Region::Triangle, 2));
    /// assert_eq!(table.points().get(1), Some("6.666666667e-1 1.666666667e-1"));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn refine(rule: Data) -> Self {
        Self::of(Some(rule))
    }

    fn of(data: Option<Data>) -> Self {
        let settings = Settings {
            data,
            region: None,
            degree: None,
            kind: None,
            rounding: Rounding::DEFAULT,
            limits: Limits::default(),
        };
        Self { settings, threads: Threads::default() }
    }

    /// The region. That of a rule to refine is otherwise found.
    pub fn region(mut self, region: Region) -> Self {
        self.settings.region = Some(region);
        self
    }

    /// The least degree. It is an error if a rule to refine does not reach it.
    pub fn degree(mut self, degree: usize) -> Self {
        self.settings.degree = Some(degree);
        self
    }

    /// The construction. The default is the one with fewer points.
    pub fn kind(mut self, kind: CubatureKind) -> Self {
        self.settings.kind = Some(kind);
        self
    }

    /// Rounds to this many significant digits. The default is 30.
    pub fn digits(mut self, digits: usize) -> Self {
        self.settings.rounding = Rounding::Digits(digits);
        self
    }

    /// Rounds to a binary type, in place of [`digits`](Self::digits).
    pub fn float_type(mut self, float_type: FloatType) -> Self {
        self.settings.rounding = Rounding::Type(float_type);
        self
    }

    /// The number of threads. The default is rayon's current pool. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads.count = Some(threads);
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// As [`Request::cancel_on`](crate::Request::cancel_on).
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.threads.cancel = Some(flag);
        self
    }

    /// The correctly rounded rule.
    pub fn table(&self) -> Result<CubatureTable> {
        let table = self.threads.run(&self.settings.limits, || self.settings.table())?;
        // Requests for the same rule give the same text.
        let degree = table.kind.map_or(self.settings.degree, |_| Some(table.degree));
        Ok(CubatureTable {
            request: command(&Settings { degree, kind: table.kind, ..self.settings.clone() }),
            ..table
        })
    }

    /// Reads the request in a table's header. A file to refine is looked for in `directory`.
    pub fn from_command(command: &str, directory: impl AsRef<Path>) -> Result<Self> {
        let unreadable = || Error::invalid(format!("cannot read the request `{command}`"));
        let words = shlex::split(command).ok_or_else(unreadable)?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (request, options) = match &words[..] {
            ["exactquad", "cubature", region, options @ ..] => {
                (Self::of(None).region(region.parse()?), options)
            }
            ["exactquad", "refine", file, options @ ..] => (
                Self::refine(data_beside(
                    file.strip_prefix("./").unwrap_or(file),
                    directory.as_ref(),
                )?),
                options,
            ),
            _ => return Err(unreadable()),
        };
        options.chunks(2).try_fold(request, |request, option| match option {
            ["--region", region] => Ok(request.region(region.parse()?)),
            ["--degree", degree] => Ok(request.degree(count(degree)?)),
            ["--kind", kind] => Ok(request.kind(kind.parse()?)),
            ["--digits", digits] => Ok(request.digits(count(digits)?)),
            ["--type", float_type] => Ok(request.float_type(float_type.parse()?)),
            _ => Err(unreadable()),
        })
    }
}

fn command(settings: &Settings) -> String {
    let option = |name: &str, value: Option<String>| {
        value.map_or(String::new(), |value| format!(" {name} {value}"))
    };
    let region = settings.region.map(|region| region.to_string());
    let start = match settings.data.as_ref().map(Data::name) {
        // Such a name would be read as an option.
        Some(name) if name.starts_with('-') && name != "-" => {
            format!("refine {}{}", quoted(&format!("./{name}")), option("--region", region))
        }
        Some(name) => format!("refine {}{}", quoted(name), option("--region", region)),
        None => format!("cubature {}", region.unwrap_or_default()),
    };
    let rounding = match settings.rounding {
        Rounding::Digits(digits) => format!("--digits {digits}"),
        Rounding::Type(float_type) => format!("--type {float_type}"),
    };
    let degree = option("--degree", settings.degree.map(|degree| degree.to_string()));
    format!(
        "exactquad {start}{degree}{} {rounding}",
        option("--kind", settings.kind.map(|kind| kind.to_string()))
    )
}

impl fmt::Debug for Cubature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cubature").field(&command(&self.settings)).finish()
    }
}
