//! Recognises the row of units that instruments and spreadsheets put under a header.

use exactquad_moments::Expr;

use crate::Limits;

/// These may follow a prefix.
const SYMBOLS: [&str; 24] = [
    "m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "Ω", "T", "eV", "L",
    "l", "sr", "rad", "bar", "Jy", "Gy",
];
const PREFIXES: [&str; 14] = ["", "f", "p", "n", "u", "µ", "μ", "m", "c", "d", "k", "M", "G", "T"];
const WORDS: [&str; 22] = [
    "h", "min", "sec", "day", "yr", "deg", "Å", "angstrom", "micron", "erg", "ppm", "db", "counts",
    "cps", "photons", "a", "u", "au", "arb", "unit", "units", "unitless",
];

fn is_symbol(word: &str) -> bool {
    let has_prefix =
        |symbol: &&str| word.strip_suffix(*symbol).is_some_and(|prefix| PREFIXES.contains(&prefix));
    SYMBOLS.iter().any(has_prefix)
        || WORDS.iter().any(|known| known.to_lowercase() == word.to_lowercase())
}

/// The cells of a header or of a row of units, before the separator of the data is known.
pub(super) fn cells(line: &str) -> Vec<&str> {
    let mut depth = 0usize;
    let has_mark = line.contains([',', ';', '\t', '|']);
    let separates = |c: char| {
        depth =
            (depth + usize::from("([".contains(c))).saturating_sub(usize::from(")]".contains(c)));
        depth == 0 && if has_mark { ",;\t|".contains(c) } else { c.is_whitespace() }
    };
    let cells = line
        .split(separates)
        .map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '"'));
    cells.filter(|cell| !cell.is_empty()).collect()
}

/// How many cells are units such as `nm`, `W*m-2`, `1/cm`, `(a.u.)` or `-`. Figures alone are none.
pub(super) fn count(cells: &[&str], limits: &Limits) -> usize {
    let is_unit = |cell: &&str| {
        let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        let bare = if is_bracketed { &cell[1..cell.len() - 1] } else { cell };
        let mut words =
            bare.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).peekable();
        // Whatever may be a number, even a mistyped one, is left to be read as data.
        let is_figure = bare
            .strip_prefix("1/")
            .unwrap_or(bare)
            .starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        matches!(bare, "-" | "1" | "%")
            || words.peek().is_some()
                && !is_figure
                && Expr::parse(bare, None, &limits.expressions()).is_err()
                && (is_bracketed || words.all(is_symbol))
    };
    let are_dashes = cells.len() > 1 && cells.iter().all(|&cell| cell == "-");
    let has_word = cells.iter().any(|cell| cell.contains(char::is_alphabetic));
    cells.iter().filter(|cell| (has_word || are_dashes) && is_unit(cell)).count()
}
