//! A request as the command line that makes its table, and back.

use std::path::Path;
use std::str::FromStr;

use exactquad_moments::Expr;

use super::Request;
use crate::base::options::Rounding;
use crate::measure::Source;
use crate::solve::Settings;
use crate::{Data, Error, Kind, Result};

impl Request {
    /// The command that prints this request's table, unless the measure is a closure. It leaves out
    /// what does not change the table: the route, the threads and the choice of rows.
    pub(crate) fn command(&self) -> Option<String> {
        let Settings { ref measure, ref design, divisors, nodes, rounding, complex, .. } =
            self.settings;
        let mut words: Vec<String> = match &measure.source {
            Source::Text(text) => vec![text.clone()],
            Source::Moments(data) => {
                let basis = measure.basis.iter().flat_map(|basis| ["--basis", basis]);
                ["--moments", data.name()].into_iter().chain(basis).map(Into::into).collect()
            }
            Source::Recurrence(data) => vec!["--recurrence".into(), data.name().into()],
            Source::Points(data) => vec!["--points".into(), data.name().into()],
            Source::Density(data) => vec!["--density".into(), data.name().into()],
            Source::Pencil(files) => {
                let known = format!("{}:{}", files.index, files.polynomial);
                ["--pencil", files.a.name(), files.b.name(), "--known", &known]
                    .map(Into::into)
                    .into()
            }
            Source::Enclosures(_) | Source::Function(_) => return None,
        };
        let mut option = |name: &str, value: Option<String>| {
            words.extend(value.into_iter().flat_map(|value| [name.to_owned(), value]));
        };
        option("--columns", measure.columns.as_ref().map(|both| both.join(",")));
        for (name, value) in &measure.parameters {
            option("--let", Some(format!("{name}={value}")));
        }
        option("--on", measure.interval.as_ref().map(|ends| ends.join(",")));
        option("--kind", (design.kind != Kind::Gauss).then(|| design.kind.to_string()));
        option("--fixed", comma_list(&design.fixed));
        option("--extend", comma_list(&design.extend));
        option("-n", nodes.map(|nodes| nodes.to_string()));
        option("--input-digits", measure.input_digits.map(|digits| digits.to_string()));
        match rounding.unwrap_or(Rounding::DEFAULT) {
            Rounding::Digits(digits) => option("--digits", Some(digits.to_string())),
            Rounding::Type(float_type) => option("--type", Some(float_type.to_string())),
        }
        let flags = [
            ("--circle", measure.circle),
            ("--complex", complex),
            ("--normalize", divisors.normalize),
            ("--scaled", divisors.scaled),
            ("--barycentric", self.settings.extras.barycentric),
        ];
        words.extend(flags.iter().filter(|(_, set)| *set).map(|(flag, _)| (*flag).to_owned()));
        let verb = if self.settings.extras.collocation { "collocation" } else { "rule" };
        Some(
            words.iter().fold(format!("exactquad {verb}"), |line, word| line + " " + &quoted(word)),
        )
    }

    /// Reads the command in a table's header. Data files are looked for in `directory`.
    pub(crate) fn from_command(command: &str, directory: &Path) -> Result<Self> {
        let unreadable = || Error::invalid(format!("cannot read the request `{command}`"));
        let words = shlex::split(command).ok_or_else(unreadable)?;
        let mut words = words.iter().map(String::as_str);
        let is_collocation = match (words.next(), words.next()) {
            (Some("exactquad"), Some("rule")) => false,
            (Some("exactquad"), Some("collocation")) => true,
            _ => return Err(unreadable()),
        };
        let first = words.next().ok_or_else(unreadable)?;
        let mut data = || data_beside(words.next().ok_or_else(unreadable)?, directory);
        let mut request = match first {
            "--moments" => Self::from_moments(data()?),
            "--recurrence" => Self::from_recurrence(data()?),
            "--points" => Self::from_points(data()?),
            "--density" => Self::from_density(data()?),
            "--pencil" => {
                let (a, b) = (data()?, data()?);
                let known = words.next().filter(|&word| word == "--known").and(words.next());
                let (index, polynomial) =
                    known.and_then(|known| known.split_once(':')).ok_or_else(unreadable)?;
                Self::from_pencil(a, b, count(index)?, polynomial)
            }
            weight => Self::new(weight),
        };
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(unreadable);
            request = match word {
                "--on" => {
                    let [lower, upper] = Expr::split_list(value()?)[..] else {
                        return Err(unreadable());
                    };
                    request.on(lower, upper)
                }
                "--columns" => {
                    let (points, values) = value()?.split_once(',').ok_or_else(unreadable)?;
                    request.columns(points, values)
                }
                "--let" => {
                    let (name, value) = value()?.split_once('=').ok_or_else(unreadable)?;
                    request.parameter(name, value)
                }
                "--kind" => request.kind(value()?.parse()?),
                "--fixed" => request.fixed(Expr::split_list(value()?)),
                "--extend" => {
                    request.extend(value()?.split(',').map(count).collect::<Result<Vec<_>>>()?)
                }
                "-n" => request.nodes(count(value()?)?),
                "--input-digits" => request.input_digits(count(value()?)?),
                "--digits" => request.digits(count(value()?)?),
                "--type" => request.float_type(value()?.parse()?),
                "--basis" => request.basis(value()?),
                "--circle" => request.circle(true),
                "--complex" => request.complex(true),
                "--normalize" => request.normalize(true),
                "--barycentric" => request.barycentric(true),
                "--scaled" => request.scaled(true),
                _ => return Err(unreadable()),
            };
        }
        Ok(request.collocation(is_collocation))
    }
}

/// A table names its data by base name only, so its header cannot lead out of `directory`.
pub(super) fn data_beside(name: &str, directory: &Path) -> Result<Data> {
    let path = directory.join(name);
    if name == "-" || Path::new(name).file_name() != Some(name.as_ref()) || !path.is_file() {
        return Err(Error::invalid(format!(
            "the table was made from the data `{name}`, which is no file beside it"
        )));
    }
    Data::read(path)
}

pub(super) fn count(text: &str) -> Result<usize> {
    usize::from_str(text).map_err(|_| Error::invalid(format!("`{text}` is not a whole number")))
}

fn comma_list(items: &[impl ToString]) -> Option<String> {
    (!items.is_empty()).then(|| items.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
}

/// One word for a POSIX shell, on one line. The quoting is our own because it is part of stored
/// tables, which must not change with the version of a dependency.
pub(super) fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-+_.,/:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace(char::is_control, " ").replace('\'', r"'\''"))
}
