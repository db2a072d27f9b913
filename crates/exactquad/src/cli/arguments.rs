//! The arguments that several subcommands share, and the syntax of their values.

use std::io;
use std::iter::StepBy;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::{Data, Format, Kind, Limits, Request};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup};
use exactquad_moments::Expr;

use super::messages::{Failure, Result};
use super::output::is_standard;

/// The formats of results that are not rules.
pub const DATA_FORMATS: &[Format] = &[Format::Text, Format::Csv, Format::Json, Format::Latex];

/// What to integrate against.
#[derive(clap::Args)]
#[command(next_help_heading = "Weight", group(ArgGroup::new("source")))]
pub struct Measure {
    /// A family such as legendre or 'jacobi(1/2,0)', or an expression in x such as '-ln(x)'
    #[arg(group = "source")]
    weight: Option<String>,
    /// The interval, such as 0,1 or -inf,inf or 0,pi/2; a family has a default
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = interval)]
    on: Option<(String, String)>,
    /// Give a name in the weight, the interval or the fixed nodes a value; may be repeated
    #[arg(long = "let", value_name = "NAME=VALUE", value_parser = parameter)]
    parameters: Vec<(String, String)>,
    /// The weight is an expression in the angle t on the unit circle, with dt/(2 pi)
    #[arg(long)]
    circle: bool,
    /// In place of a weight: a file of moments, or - for standard input
    #[arg(long, value_name = "FILE", group = "source")]
    moments: Option<PathBuf>,
    /// In place of a weight: a file of recurrence coefficients alpha and beta
    #[arg(long, value_name = "FILE", group = "source")]
    recurrence: Option<PathBuf>,
    /// In place of a weight: a file of points, with or without masses
    #[arg(long, value_name = "FILE", group = "source")]
    points: Option<PathBuf>,
    /// In place of a weight: a file of samples x, w(x); the weight is the broken line through them
    #[arg(long, value_name = "FILE", group = "source")]
    density: Option<PathBuf>,
    /// With --points or --density: two columns of a wider file, by name or by number from 1
    #[arg(long, value_name = "A,B", value_parser = columns)]
    columns: Option<(String, String)>,
    /// In place of a weight: files of the matrices A and B, or twice one file that holds both
    #[arg(long, num_args = 2, value_names = ["A_FILE", "B_FILE"], action = ArgAction::Set)]
    #[arg(group = "source", requires = "known")]
    pencil: Option<Vec<PathBuf>>,
    /// With --pencil: the J-th element of the basis, counted from 1
    #[arg(long, value_name = "J:POLYNOMIAL", value_parser = known)]
    #[arg(requires = "pencil", conflicts_with_all = ["weight", "moments", "recurrence", "points", "density"])]
    known: Option<(usize, String)>,
    /// The file's decimals are right to D significant digits only [default: they are exact]
    #[arg(long, value_name = "D", value_parser = count, conflicts_with = "weight")]
    input_digits: Option<usize>,
    /// Fail with exit status 3 if the digits would be estimated rather than proved
    #[arg(long)]
    proved: bool,
}

impl Measure {
    pub fn request(&self) -> Result<Request> {
        Ok(with_parameters(self.source()?, &self.parameters)
            .circle(self.circle)
            .proved(self.proved)
            .with(self.on.as_ref(), |request, (lower, upper)| request.on(lower, upper))
            .with(self.columns.as_ref(), |request, (points, values)| {
                request.columns(points, values)
            })
            .with(self.input_digits, Request::input_digits))
    }

    pub fn is_moments(&self) -> bool {
        self.moments.is_some()
    }

    fn source(&self) -> Result<Request> {
        Ok(match self {
            Self { weight: Some(weight), .. } => Request::new(weight),
            Self { moments: Some(path), .. } => Request::from_moments(read(path)?),
            Self { recurrence: Some(path), .. } => Request::from_recurrence(read(path)?),
            Self { points: Some(path), .. } => Request::from_points(read(path)?),
            Self { density: Some(path), .. } => Request::from_density(read(path)?),
            Self { pencil: Some(paths), known: Some((index, polynomial)), .. } => {
                let a = read(&paths[0])?;
                // Standard input and pipes can be read only once.
                let b = if paths[0] == paths[1] { a.clone() } else { read(&paths[1])? };
                Request::from_pencil(a, b, *index, polynomial)
            }
            _ => {
                return Err(Failure::new(
                    "the weight is missing; give a family such as legendre (`exactquad families` \
                     lists them), an expression such as '1/(1+x)' --on 0,1, or a file with \
                     --moments, --recurrence, --points, --density or --pencil",
                ));
            }
        })
    }
}

pub fn with_parameters(request: Request, parameters: &[(String, String)]) -> Request {
    parameters.iter().fold(request, |request, (name, value)| request.parameter(name, value))
}

pub fn read(path: &Path) -> crate::Result<Data> {
    match is_standard(path) {
        true => Data::from_reader("-", io::stdin().lock(), &Limits::default()),
        false => Data::read(path),
    }
}

/// Which rule of a weight is meant.
#[derive(clap::Args)]
#[command(next_help_heading = "Kind of rule")]
pub struct Shape {
    /// The kind of rule; on the circle gauss or szego
    #[arg(long, value_name = "K", default_value = "gauss", ignore_case = true)]
    #[arg(value_parser = one_of(Kind::ALL, Kind::name))]
    kind: Kind,
    /// Nodes that the rule must contain
    #[arg(long, value_name = "Y1,Y2,..", allow_hyphen_values = true)]
    fixed: Vec<String>,
    /// Start at the Gauss rule of N1 nodes, and extend it optimally through each size to -n
    #[arg(long, value_name = "N1,N2,..", value_delimiter = ',', value_parser = count)]
    extend: Vec<usize>,
    /// Accept a rule on an interval whose nodes are not real
    #[arg(long)]
    complex: bool,
}

impl Shape {
    pub fn apply(&self, request: Request) -> Request {
        let request = request
            .kind(self.kind)
            .fixed(self.fixed.iter().flat_map(|list| Expr::split_list(list)))
            .complex(self.complex);
        request.extend(self.extend.iter().copied())
    }
}

/// Lets an optional argument take its place in a chain of builder calls.
pub trait With: Sized {
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl With for Request {}

/// Parses one of the library's named choices, and lists them in the help and the completions.
pub fn one_of<T>(
    choices: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err = crate::Error> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().copied().map(name)).try_map(|text| text.parse())
}

type Parsed<T> = std::result::Result<T, String>;

/// Two ends, bare or in brackets of any kind. An end always belongs to the interval.
pub fn interval(text: &str) -> Parsed<(String, String)> {
    let ends = |text: &str| match Expr::split_list(text)
        .into_iter()
        .map(str::trim)
        .collect::<Vec<_>>()[..]
    {
        [lower, upper] if !lower.is_empty() && !upper.is_empty() && !lower.starts_with(']') => {
            Some((lower.into(), upper.into()))
        }
        _ => None,
    };
    let inside =
        || text.trim().strip_prefix(['[', '(', '{', ']'])?.strip_suffix([']', ')', '}', '[']);
    ends(text)
        .or_else(|| ends(inside()?))
        .ok_or_else(|| "expected two ends with a comma between, such as 0,1 or -inf,inf".into())
}

pub fn parameter(text: &str) -> Parsed<(String, String)> {
    match text.split_once('=') {
        Some((name, value)) if Expr::split_list(value).len() == 1 => {
            Ok((name.trim().into(), value.trim().into()))
        }
        _ => Err("expected one name and its value, such as --let a=1/2 --let b=pi".into()),
    }
}

fn columns(text: &str) -> Parsed<(String, String)> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [points, values] if !points.is_empty() && !values.is_empty() => {
            Ok((points.into(), values.into()))
        }
        _ => Err("expected two names or numbers with a comma between, such as 1,3".into()),
    }
}

fn known(text: &str) -> Parsed<(usize, String)> {
    let (index, polynomial) = text
        .split_once(':')
        .ok_or("expected a position, a colon and a polynomial, such as 1:1+x")?;
    Ok((count(index)?, polynomial.to_owned()))
}

pub fn count(text: &str) -> Parsed<usize> {
    text.trim().parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "the number is past every limit".into(),
        _ => "expected a positive whole number, such as 20".into(),
    })
}

/// `I..J` with both ends, or one number.
pub fn range(text: &str) -> Parsed<RangeInclusive<usize>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last) = (count(first)?, count(last.strip_prefix('=').unwrap_or(last))?);
    if first > last {
        return Err(format!("the range is empty; write {last}..{first}"));
    }
    Ok(first..=last)
}

pub type Sizes = StepBy<RangeInclusive<usize>>;

/// A [`range`], perhaps with a step as in `8..64:8`.
pub fn sizes(text: &str) -> Parsed<Sizes> {
    let (ends, step) = text.split_once(':').unwrap_or((text, "1"));
    if text.contains(':') && !ends.contains("..") {
        return Err("write a range as FIRST..LAST, or FIRST..LAST:STEP such as 8..64:8".into());
    }
    match count(step)? {
        0 => Err("the step must be 1 or more".into()),
        step => Ok(range(ends)?.step_by(step)),
    }
}

/// A path that does not promise another kind of picture.
pub fn svg_path(text: &str) -> Parsed<PathBuf> {
    let path = PathBuf::from(text);
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        return Err("plots are SVG; give a name that ends in .svg".into());
    }
    Ok(path)
}
