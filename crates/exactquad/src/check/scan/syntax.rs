//! What the scanner must know of a language: mostly, its comments.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check) enum Language {
    /// C, C++, Rust, Java, Go and their kin.
    C,
    JavaScript,
    Php,
    /// Also R and most configuration files.
    Python,
    Julia,
    Matlab,
    Mathematica,
    FixedFortran,
    FreeFortran,
    Latex,
    Html,
    Json,
    /// Columns, CSV, prose, and whatever is not known.
    Plain,
}

/// How much of a text is searched for signs of its language.
const SAMPLE_BYTES: usize = 1 << 16;

/// The comments within one statement take no more bytes.
const LONGEST_PAUSE: usize = 1 << 10;

impl Language {
    pub fn of(path: &Path, text: &str) -> Self {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "c" | "h" | "cc" | "cpp" | "cxx" | "c++" | "hh" | "hpp" | "hxx" | "ipp" | "tcc"
            | "inl" | "cu" | "cuh" | "cl" | "rs" | "java" | "cs" | "go" | "swift" | "kt"
            | "scala" | "d" | "zig" | "glsl" => Self::C,
            "js" | "mjs" | "cjs" | "ts" | "jsx" | "tsx" => Self::JavaScript,
            "php" => Self::Php,
            "py" | "pyx" | "pyi" | "r" | "rb" | "sh" | "toml" | "yaml" | "yml" => Self::Python,
            "jl" => Self::Julia,
            "m" => Self::Matlab,
            "wl" | "wls" | "nb" => Self::Mathematica,
            "f" | "for" | "f77" | "ftn" => Self::FixedFortran,
            "f90" | "f95" | "f03" | "f08" | "f18" | "fypp" => Self::FreeFortran,
            "tex" | "ltx" => Self::Latex,
            "html" | "htm" | "xhtml" | "xml" => Self::Html,
            "json" | "ipynb" => Self::Json,
            _ => Self::guess(text),
        }
    }

    fn guess(text: &str) -> Self {
        let sample = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
        let sample = String::from_utf8_lossy(sample).to_ascii_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| sample.contains(word));
        if has(&["<html", "<table", "<td", "<!doctype"]) {
            Self::Html
        } else if has(&["\\begin{"]) {
            Self::Latex
        } else if has(&["\n      data ", "\n      double precision", "\n      subroutine "]) {
            Self::FixedFortran
        } else if has(&["end subroutine", "end module", "implicit none", ", parameter ::"]) {
            Self::FreeFortran
        } else {
            Self::Plain
        }
    }

    pub fn line_comments(self) -> &'static [&'static str] {
        match self {
            Self::C | Self::JavaScript => &["//"],
            Self::Php => &["//", "#"],
            Self::Python | Self::Julia => &["#"],
            Self::Matlab => &["%", "#"],
            Self::Latex => &["%"],
            Self::FixedFortran | Self::FreeFortran => &["!"],
            Self::Html | Self::Json | Self::Mathematica => &[],
            Self::Plain => &["#", "//", "%", "!"],
        }
    }

    pub fn block_comments(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::C | Self::JavaScript | Self::Php => &[("/*", "*/")],
            Self::Julia => &[("#=", "=#")],
            // Mathematica's packages share MATLAB's extension.
            Self::Matlab => &[("%{", "%}"), ("(*", "*)")],
            Self::Mathematica => &[("(*", "*)")],
            Self::Latex => &[("\\begin{comment}", "\\end{comment}"), ("\\iffalse", "\\fi")],
            Self::Html => {
                &[("<!--", "-->"), ("<style", "</style>"), ("<annotation", "</annotation")]
            }
            Self::Plain => &[("/*", "*/"), ("(* ", "*)"), ("<!--", "-->")],
            _ => &[],
        }
    }

    /// The quotation marks within which no comment starts.
    pub fn quotes(self) -> &'static [u8] {
        match self {
            Self::JavaScript | Self::Php | Self::Python => b"\"'",
            Self::FixedFortran | Self::FreeFortran => b"\"'",
            Self::Latex | Self::Html => b"",
            _ => b"\"",
        }
    }

    /// Whether `5/9` is 0 in this file. Swift takes it for floats, Rust refuses it outside macros,
    /// and OpenCL shares its extension with Lisp.
    pub fn divides_integers(self, path: &Path) -> bool {
        let is_exempt = path.extension().is_some_and(|e| e == "swift" || e == "rs" || e == "cl");
        self.is_fortran() || self == Self::C && !is_exempt
    }

    pub fn is_fortran(self) -> bool {
        matches!(self, Self::FixedFortran | Self::FreeFortran)
    }

    /// Whether Fortran's statement goes on after the end of a line. The view marks each
    /// continuation line of the fixed form with an ampersand.
    pub fn is_continued(self, view: &[u8], line_end: usize) -> bool {
        let is_mark = |byte: Option<&u8>| byte == Some(&b'&');
        // Empty lines and comments may stand between the two.
        let is_filled = |byte: &&u8| !byte.is_ascii_whitespace();
        self.is_fortran()
            && (is_mark(view[..line_end].iter().rev().take(LONGEST_PAUSE).find(is_filled))
                || is_mark(view[line_end..].iter().take(LONGEST_PAUSE).find(is_filled)))
    }

    /// Whether the text is written for people, who use decimal commas and dashes.
    pub fn is_prose(self) -> bool {
        matches!(self, Self::Latex | Self::Html | Self::Plain)
    }
}
