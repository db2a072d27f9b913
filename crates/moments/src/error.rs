//! Why an input was refused.

/// Why an input was refused. `Display` gives the finished message for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not an expression.
    #[error("{message}\n  {excerpt}\n  {}^", " ".repeat(*.column))]
    #[non_exhaustive]
    Syntax {
        /// What is wrong.
        message: String,
        /// The text around the fault, on one line.
        excerpt: String,
        /// The number of characters of `excerpt` before the fault.
        column: usize,
    },
    /// The weight looks like the name of a family, but there is none of that name.
    #[error("there is no family `{name}`; {}", instead(.name, .nearest))]
    #[non_exhaustive]
    UnknownFamily {
        /// The name as typed.
        name: String,
        /// The known name closest to it; empty if none is near.
        nearest: &'static str,
    },
    /// The input is past one of the [`Limits`](crate::Limits).
    #[error("past the limit on the {what}, which is {limit}; simplify the input")]
    #[non_exhaustive]
    Limit {
        /// The quantity that is limited.
        what: &'static str,
        /// Its largest value.
        limit: u64,
    },
    /// A constant has no value, or a weight has none on part of its domain.
    #[error("{0}")]
    Undefined(String),
    /// A constant could not be shown to have a value, nor to have none.
    #[error("{0}")]
    Undecided(String),
    /// A family's parameters are out of range, or too few or too many.
    #[error("{0}")]
    Parameter(String),
    /// The domain is missing or empty, or does not suit the weight.
    #[error("{0}")]
    Domain(String),
    /// The weight cannot be integrated across a point inside its domain.
    #[error("the weight has a pole {place}, so moment 0 diverges; choose a domain that avoids it")]
    #[non_exhaustive]
    Pole {
        /// Where the pole is, in words.
        place: String,
    },
    /// A moment that was asked for does not exist.
    #[error(
        "moment {order}, the integral of {}, diverges at x = {at}{}",
        integrand(*.order),
        cure(*.order)
    )]
    #[non_exhaustive]
    Divergent {
        /// The lowest power of x whose integral diverges.
        order: usize,
        /// The end of the interval at which it does.
        at: String,
    },
    /// An expression is not a polynomial, or a list of polynomials is not a basis.
    #[error("{0}")]
    Basis(String),
    /// The matrices need more moments than were given.
    #[error("{needed} moments are needed, but there are only {given}")]
    #[non_exhaustive]
    TooFewMoments {
        /// How many are needed.
        needed: usize,
        /// How many were given.
        given: usize,
    },
}

fn instead(name: &str, nearest: &str) -> String {
    const REGIONS: [&str; 7] =
        ["triangle", "tetrahedron", "square", "cube", "prism", "pyramid", "sphere"];
    let mut hint = match nearest {
        "" => "`exactquad families` lists them".to_owned(),
        _ => format!("the nearest name is `{nearest}`"),
    };
    if let Some(region) = REGIONS.iter().find(|region| region.eq_ignore_ascii_case(name)) {
        hint += &format!("; for a rule on that region, use `exactquad cubature {region}`");
    }
    hint
}

fn integrand(order: usize) -> String {
    match order {
        0 => "the weight".into(),
        1 => "x times the weight".into(),
        _ => format!("x^{order} times the weight"),
    }
}

fn cure(order: usize) -> String {
    match order {
        0 => "; choose an interval that avoids that end".into(),
        1 => "; that allows no Gauss rule, so choose an interval that avoids that end".into(),
        _ => format!("; the moments below it allow a Gauss rule up to n = {}", order / 2),
    }
}

impl Error {
    /// A syntax error at byte `offset` of `text`.
    pub(crate) fn syntax(message: impl Into<String>, text: &str, offset: usize) -> Self {
        const CONTEXT: usize = 36;
        let visible = |c: char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
        let (before, after) = text.split_at(offset);
        let skipped = before.chars().count().saturating_sub(CONTEXT);
        let mut excerpt = String::from(if skipped > 0 { "..." } else { "" });
        excerpt.extend(before.chars().skip(skipped).map(visible));
        let column = excerpt.chars().count();
        excerpt.extend(after.chars().take(CONTEXT).map(visible));
        if after.chars().nth(CONTEXT).is_some() {
            excerpt.push_str("...");
        }
        Self::Syntax { message: message.into(), excerpt, column }
    }
}

/// `value` as text short enough to quote in a message.
#[doc(hidden)]
pub fn brief(value: impl ToString) -> String {
    const LONGEST: usize = 60;
    let text = value.to_string();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// The known name closest to `name`, and the number of edits between them.
pub(crate) fn nearest(
    name: &str,
    known: impl Iterator<Item = &'static str>,
) -> (&'static str, usize) {
    let name = brief(name);
    known
        .map(|candidate| (candidate, strsim::damerau_levenshtein(&name, candidate)))
        .min_by_key(|&(candidate, edits)| (!candidate.starts_with(&name) || name.len() < 3, edits))
        .unwrap_or(("", usize::MAX))
}

/// The known name that `name` is likely a slip for: a few edits away, or with the same beginning.
pub(crate) fn near(name: &str, known: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    /// So many first letters are rarely shared by chance.
    const STEM: usize = 5;
    let is_near = |candidate: &&str| {
        let shared = name.bytes().zip(candidate.bytes()).take_while(|(a, b)| a == b).count();
        let edits = || strsim::damerau_levenshtein(&brief(name), candidate);
        name.len() >= 3 && (shared >= name.len().min(STEM) || edits() <= (name.len() / 4).max(1))
    };
    Some(nearest(name, known.filter(is_near)).0).filter(|found| !found.is_empty())
}
