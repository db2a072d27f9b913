//! Recognises the row of units that instruments and spreadsheets put under a header.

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

/// Made of known symbols, as `nm`, `W*m-2`, `1/cm` and `[a.u.]` are; or the dash of a pure number.
fn is_unit(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['(', '[']);
    let mut words =
        bare.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).peekable();
    let is_figure = bare
        .strip_prefix("1/")
        .unwrap_or(bare)
        .starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    matches!(bare.trim_end_matches([')', ']']), "-" | "%")
        || words.peek().is_some() && !is_figure && words.all(is_symbol)
}

/// For a line that might be data. No cell of it can be a number, and one mistyped entry is not enough.
pub(super) fn are_surely_units(cells: &[&str]) -> bool {
    cells.len() > 1 && cells.iter().all(|cell| is_unit(cell))
}

/// For a line of words, which is no data in any case. So a few unknown units do no harm.
pub(super) fn are_likely_units(cells: &[&str]) -> bool {
    let is_bracketed = |cell: &str| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    2 * cells.iter().filter(|&&cell| is_unit(cell) || is_bracketed(cell) || cell == "1").count()
        > cells.len()
}
