//! Compares the rule that another library computed with a request, for that library's tests.

use exactquad_eigen::Ball;

use super::judge::{self, Claim, GUARD_DIGITS, Label, Mark, Standard, bits_for};
use super::literal::{Literal, Span};
use super::report::{Heading, Report};
use super::source::{Document, Source};
use crate::{Error, FloatType, Request, Result};

/// The types that [`compare`] takes: `f32`, `f64`, and decimal strings.
pub trait Number: sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        const FLOAT_TYPE: Option<crate::FloatType> = None;
        fn text(&self) -> String;
    }
}

macro_rules! numbers {
    ($($Number:ty: $float_type:expr, $format:literal;)*) => {$(
        impl Number for $Number {}

        impl sealed::Sealed for $Number {
            const FLOAT_TYPE: Option<FloatType> = $float_type;

            fn text(&self) -> String {
                format!($format, self)
            }
        }
    )*};
}

numbers! {
    f32: Some(FloatType::F32), "{:e}";
    f64: Some(FloatType::F64), "{:e}";
    &str: None, "{}";
    String: None, "{}";
}

/// Compares nodes and their weights, in any order, with the rule of a request. No convention is
/// applied. If the request has no number of nodes, it is that of the slices.
///
/// A float is `correct` if it is the nearest to the true value, and `float-noise` within 4 ulp; a
/// string is judged at its own length. In findings the file is `nodes` or `weights`, and the line
/// is the index plus 1.
///
/// ```
/// use exactquad::{Request, check};
/// let request = Request::new("legendre");
/// let report = check::compare(&request, &["-0.57735027", "0.57735072"], &["1", "1"])?;
/// let fault = report.faults().next().unwrap();
/// assert_eq!((fault.line, fault.expected.as_str()), (2, "0.57735027"));
/// # Ok::<(), exactquad::Error>(())
/// ```
pub fn compare<T: Number>(request: &Request, nodes: &[T], weights: &[T]) -> Result<Report> {
    let n = request.settings.nodes.unwrap_or(nodes.len());
    if (nodes.len(), weights.len()) != (n, n) {
        return Err(Error::invalid(format!(
            "a rule of {n} nodes cannot be compared with {} nodes and {} weights",
            nodes.len(),
            weights.len()
        )));
    }
    let documents = [document("nodes", nodes, request)?, document("weights", weights, request)?];
    let lengths =
        documents.iter().flat_map(|document| &document.literals).map(|l| l.digits as usize);
    let digits = lengths.fold(f64::DIGITS as usize, usize::max) + GUARD_DIGITS;
    let mut whole = request.clone();
    whole.settings.rows = None;
    let rule = whole.nodes(n).digits(digits).rule()?;
    let rows = rows(&documents[0].literals, rule.node_enclosures());
    let columns = [("node", rule.node_enclosures()), ("weight", rule.weight_enclosures())];
    let mut claims = Vec::new();
    for (document, (role, truths)) in columns.into_iter().enumerate() {
        claims.extend(rows.iter().enumerate().map(|(position, &row)| Claim {
            document,
            position,
            label: Label { role, row },
            truth: truths[row].rounded_to(bits_for(digits + GUARD_DIGITS)),
            mark: Mark::None,
        }));
    }
    let heading = Heading::of(rule.table(), "nodes".to_owned(), 1);
    let standard = T::FLOAT_TYPE.map_or(Standard::OwnLength, Standard::Binary);
    let mut table = judge::judge(&documents, heading, &claims, &[], standard);
    for finding in &mut table.findings {
        finding.is_fault = matches!(finding.class, super::Class::Wrong | super::Class::Doubtful);
        finding.edits.clear();
    }
    Ok(Report { tables: vec![table], unchecked: Vec::new(), sources: Default::default() })
}

/// Panics, with the entries at fault, unless each node and weight is within `ulps` of its true
/// value. The ulps are those of `f32` for `f32`, and else of `f64`; the correctly rounded value
/// always passes. A true zero is measured in ulps of the largest node.
///
/// ```
/// use exactquad::{Request, check::assert_within_ulps};
/// let x = 0.6_f64.sqrt();
/// let weights = [5.0 / 9.0, 8.0 / 9.0, 5.0 / 9.0];
/// assert_within_ulps(&Request::new("legendre"), &[-x, 0.0, x], &weights, 1.0);
/// ```
///
/// # Panics
///
/// Also if [`compare`] returns an error.
#[track_caller]
pub fn assert_within_ulps<T: Number>(request: &Request, nodes: &[T], weights: &[T], ulps: f64) {
    let mut report = match compare(request, nodes, weights) {
        Ok(report) => report,
        Err(error) => panic!("the rule cannot be checked: {error}"),
    };
    for finding in report.tables.iter_mut().flat_map(|table| &mut table.findings) {
        finding.is_fault = ulps.is_nan() || finding.ulps > ulps;
    }
    assert!(report.passes(), "entries are off by more than {ulps} ulp:\n{report}");
}

/// One value a line, and one literal for each.
fn document<T: Number>(name: &str, values: &[T], request: &Request) -> Result<Document> {
    let lines: Vec<String> = values.iter().map(|value| value.text().trim().to_owned()).collect();
    let mut document =
        Document::scan(Source::from_text(name, &lines.join("\n"))?, &request.settings.limits)?;
    let mut scanned = std::mem::take(&mut document.literals).into_iter().peekable();
    let mut start = 0;
    for (index, line) in lines.iter().enumerate() {
        let span = Span::new(start, start + line.len());
        let mut within =
            std::iter::from_fn(|| scanned.next_if(|literal| literal.span.start <= span.end));
        document.literals.push(match (within.next(), within.next()) {
            (Some(literal), None) if literal.span == span => literal,
            _ if T::FLOAT_TYPE.is_some() => Literal::opaque(span),
            _ => {
                return Err(Error::invalid(format!(
                    "{name}[{index}] is `{line}`, which is not a number"
                )));
            }
        });
        start += line.len() + 1;
    }
    Ok(document)
}

/// The row of each node: the nearest, where no other node is nearer to it. The nodes that are left
/// take the rows that are left, in ascending order.
fn rows(nodes: &[Literal], truths: &[Ball]) -> Vec<usize> {
    let truths: Vec<f64> = truths.iter().map(|truth| truth.mid().to_f64()).collect();
    let value =
        |index: usize| nodes[index].size.exp() * if nodes[index].negative { -1.0 } else { 1.0 };
    let mut ascending: Vec<usize> = (0..nodes.len()).collect();
    ascending.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
    let mut holders: Vec<Option<usize>> = vec![None; nodes.len()];
    for &index in ascending.iter().filter(|&&index| value(index).is_finite()) {
        let above = truths.partition_point(|&truth| truth < value(index));
        let distance = |row: usize, index: usize| (truths[row] - value(index)).abs();
        let around = above.saturating_sub(1)..truths.len().min(above + 1);
        let nearest = around.min_by(|&a, &b| distance(a, index).total_cmp(&distance(b, index)));
        // Of two equal nodes, as after a lost sign, the one whose place fits keeps the row.
        let claim = |row: usize, index: usize| {
            (
                distance(row, index),
                index.abs_diff(row).min(index.abs_diff(nodes.len() - 1 - row) + 1),
            )
        };
        if let Some(row) = nearest
            .filter(|&row| holders[row].is_none_or(|holder| claim(row, index) < claim(row, holder)))
        {
            holders[row] = Some(index);
        }
    }
    let mut rows = vec![None; nodes.len()];
    for (row, holder) in holders.iter().enumerate() {
        holder.iter().for_each(|&index| rows[index] = Some(row));
    }
    let mut free = (0..nodes.len()).filter(|&row| holders[row].is_none());
    for index in ascending {
        rows[index] = rows[index].or_else(|| free.next());
    }
    rows.into_iter().flatten().collect()
}
