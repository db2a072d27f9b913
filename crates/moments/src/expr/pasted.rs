//! The spellings of other languages: prefixes, Greek letters, and the heads of functions.

/// Prefixes that are passed over. Not `stats` or `random`, whose parameters differ from ours.
#[rustfmt::skip]
const MODULES: &[&str] = &[
    "np", "numpy", "math", "cmath", "scipy", "special", "sp", "sc", "sps", "spec", "mp", "mpmath",
    "sympy", "sym", "jax", "jnp", "torch", "tf", "std", "numbers", "boost", "base",
    "specialfunctions", "f64", "f32", "consts",
];

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda",
    "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi",
    "psi", "omega",
];

pub(super) fn is_module(name: &str) -> bool {
    MODULES.iter().any(|module| module.eq_ignore_ascii_case(name))
}

/// What to write where `module` means another function by `name` than we do.
pub(super) fn false_friend(module: &str, name: &str) -> Option<&'static str> {
    Some(match (module.to_ascii_lowercase().as_str(), name.to_ascii_lowercase().as_str()) {
        ("mp" | "mpmath", "gammainc") => {
            "mpmath's gammainc(a,x) is the upper function, not regularised; write \
             gamma(a)*gammaincc(a,x)"
        }
        ("sp" | "sym" | "sympy", "jn") => {
            "SymPy's jn(n,x) is spherical; write sqrt(pi/(2*x))*besselj(n+1/2,x), or for SciPy's \
             besselj(n,x)"
        }
        ("sp" | "sym" | "sympy", "yn") => {
            "SymPy's yn(n,x) is spherical; write sqrt(pi/(2*x))*bessely(n+1/2,x), or for SciPy's \
             bessely(n,x)"
        }
        _ => return None,
    })
}

/// The name of a Greek letter. Of the capitals only Γ is read, since Π and Σ are operators.
pub(super) fn greek_name(letter: char) -> Option<&'static str> {
    match letter {
        'Γ' => Some("gamma"),
        'µ' => Some("mu"),
        _ => GREEK.get(u32::from(letter).checked_sub('α'.into())? as usize).copied(),
    }
}

/// Whether `name`, in lower case, is one Latin or Greek letter.
pub(super) fn is_letter(name: &str) -> bool {
    name.len() == 1 || GREEK.contains(&name)
}

/// Whether `text` is a word for infinity, with no sign.
pub(crate) fn is_infinity(text: &str) -> bool {
    const WORDS: [&str; 6] = ["inf", "infinity", "infty", "oo", "∞", r"\infty"];
    const CALLS: [&str; 3] = [r"\[infinity]", "float('inf')", "float(\"inf\")"];
    let text = text.trim().to_ascii_lowercase().replace("::", ".");
    let mut path = text.rsplit('.');
    let word = path.next().unwrap_or_default();
    (WORDS.contains(&word) || CALLS.contains(&word)) && path.all(is_module)
}

/// The variable that the head of a function names, if any, and the byte at which its body starts.
pub(super) fn head(text: &str) -> (Option<&str>, usize) {
    /// `F` is any name, `V` the variable, and a blank any white space or none.
    const HEADS: [&str; 9] = [
        "lambda V :",
        "V ->",
        "V =>",
        "V ↦",
        "( V ) ->",
        "( V ) =>",
        "@ ( V )",
        "F ( V ) =",
        "F [ V ] :=",
    ];
    if !text.contains([':', '>', '↦', '@', '=']) {
        return (None, 0);
    }
    let head = |text| HEADS.iter().find_map(|pattern| matched(pattern, text));
    let assigned = matched("F =", text).map_or(text, |(_, rest)| rest);
    match head(text).or_else(|| head(assigned)) {
        Some((variable, body)) => (Some(variable.trim_end_matches('_')), text.len() - body.len()),
        None => (None, text.len() - assigned.len()),
    }
}

/// The variable, and the rest of `text` after the pattern.
fn matched<'a>(pattern: &str, text: &'a str) -> Option<(&'a str, &'a str)> {
    pattern.split(' ').try_fold(("", text), |(variable, rest), part| {
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (word, after) = rest.split_at(length);
        match part {
            "F" | "V" if !word.starts_with(char::is_alphabetic) => None,
            "F" => Some((variable, after)),
            "V" => Some((word, after)),
            "lambda" => (word == part).then_some((variable, after)),
            _ => Some((variable, rest.strip_prefix(part)?)),
        }
    })
}

/// What to write in place of a sign that has no meaning in an expression.
pub(super) fn cure(sign: char) -> &'static str {
    match sign {
        '?' | ':' => "; a function starts as `lambda x:`, and a choice is where(a < b, c, d)",
        '&' => "; leave it out, or for a range nest where(a < x, where(x < b, c, 0), 0)",
        '=' => "; give a parameter its value with --let a=1/2",
        '!' => "; write n! as gamma(n+1)",
        '\\' => r"; leave LaTeX's commands out, and write \frac{a}{b} as (a)/(b)",
        '#' => "; write the variable as x",
        '_' => "; numbers are exact, so write 1.0_dp as 1.0",
        _ => "",
    }
}

/// What to write in place of a name, in lower case, that is known elsewhere.
pub(super) fn replacement(name: &str) -> Option<&'static str> {
    Some(match name {
        "if" | "else" | "piecewise" | "boole" | "and" => "write a choice as where(a < b, c, d)",
        "unitstep" => "write where(x < 0, 0, 1)",
        "factorial" => "write gamma(n+1)",
        "expit" | "sigmoid" => "write 1/(1+exp(-x))",
        "ndtr" | "normcdf" | "pnorm" => "write erfc(-x/sqrt(2))/2",
        "normpdf" | "dnorm" | "normaldistribution" => "write normal(mean,sd), with no x",
        "pdf" => "write the distribution by its name, with no x, such as normal(0,1)",
        "kve" | "k0e" | "k1e" => "write exp(x)*besselk(v,x)",
        "ive" | "i0e" | "i1e" => "write exp(-abs(x))*besseli(v,x)",
        "airy" => "write airyai(x)",
        "hypot" => "write sqrt(a^2+b^2)",
        "eulergamma" | "euler_gamma" => "write -digamma(1)",
        "j" | "im" => "the imaginary unit is `i`, and --let gives a parameter its value",
        _ => return None,
    })
}
