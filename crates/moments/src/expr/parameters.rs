//! Named constants, which are written into a text before it is parsed.

use super::lexer::{Lexer, Token};
use super::parser::UNCLEAR_EXPONENT;
use super::{Expr, pasted};
use crate::error::brief;
use crate::{Error, Limits};

/// Names with their values. Unlike other names they heed letter case, so that `T` and `t` differ.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Parameters(Vec<(String, String)>);

impl Parameters {
    /// Each value is a constant expression, and may use the names before it.
    pub fn new(
        definitions: &[(String, String)],
        variable: char,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut known = Parameters::default();
        for (name, value) in definitions {
            let name = name.trim();
            let fault = |why: &str| Error::Parameter(format!("--let {}: {why}", brief(name)));
            let mut lexer = Lexer::new(name, 0, limits);
            let word = match lexer.next() {
                Ok((Token::Name(word), _))
                    if lexer.spelling() == name && !name.contains(['.', ':']) =>
                {
                    word
                }
                _ => return Err(fault("a name is a letter and then letters, digits or `_`")),
            };
            let is_variable = name.chars().eq([variable]) || variable == 't' && word == "theta";
            if is_variable || word == "pi" || matches!(name, "e" | "i") || pasted::is_infinity(name)
            {
                return Err(fault("this is the variable or a constant; choose another name"));
            }
            if known.value(name).is_some() {
                return Err(fault("it is given twice; drop one"));
            }
            let value = known.substitute(value, limits)?;
            let value = Expr::parse(&value, None, limits).map_err(|error| match error {
                Error::Syntax { .. } => fault(&error.to_string()),
                _ => error,
            })?;
            known.0.push((name.to_owned(), value.to_text(variable)));
        }
        Ok(known)
    }

    /// From names and values that are known to be well formed.
    pub(crate) fn trusted<'a>(pairs: impl Iterator<Item = (&'a str, String)>) -> Self {
        Self(pairs.map(|(name, value)| (name.to_owned(), value)).collect())
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| &*entry.1)
    }

    /// Refuses a number such as `2d-1`, whose exponent starts with the name of a parameter.
    fn check_number(&self, number: &str, text: &str, start: usize) -> Result<(), Error> {
        let exponent = number.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
        let name = exponent.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        if self.value(name).is_none() {
            return Ok(());
        }
        let message = format!(
            "`{}` reads as one number; put `*` before the parameter, or write the number with `e`",
            brief(number)
        );
        Err(Error::syntax(message, text, start))
    }

    /// `text` with each name replaced by its value in brackets. A name stays where it calls a
    /// function or a family, labels an argument, or is the variable of `lambda`.
    pub fn substitute(&self, text: &str, limits: &Limits) -> Result<String, Error> {
        if self.0.is_empty() {
            return Ok(text.to_owned());
        }
        let (variable, body) = pasted::head(text);
        let mut lexer = Lexer::new(text, body, limits);
        let (mut written, mut copied) = (String::new(), 0);
        let (mut follows_e, mut starts_exponent, mut in_bars) = (false, false, false);
        // The parser will report whatever stops the lexer.
        while let Some((token, start)) = lexer.next().ok().filter(|next| next.0 != Token::End) {
            let (name, after) = (lexer.spelling(), lexer.rest());
            let is_exponent = starts_exponent;
            starts_exponent = match token {
                Token::Symbol('^') => follows_e,
                Token::Symbol('+' | '-') => is_exponent,
                _ => false,
            };
            // The e may be run together with the variable, as in `xe^-a`.
            follows_e = matches!(&token, Token::Name(word) if word.len() <= 2 && word.ends_with('e'))
                && self.value(name).is_none()
                && Some(name) != variable;
            in_bars ^= token == Token::Symbol('|');
            if matches!(token, Token::Number(_)) {
                self.check_number(name, text, start)?;
            }
            if lexer.take_equals_sign() {
                continue;
            }
            let (Token::Name(word), Some(value)) = (token, self.value(name)) else { continue };
            let is_callable =
                super::is_function(&word) || crate::weight::family_name(&word).is_some();
            if Some(name) == variable || is_callable && after.starts_with(['(', '[']) {
                continue;
            }
            // The brackets around the value would hide this from the parser.
            let factor_follows = after.starts_with(|c: char| {
                c.is_alphabetic() || "([{√".contains(c) || c == '|' && !in_bars
            });
            if is_exponent && factor_follows {
                return Err(Error::syntax(UNCLEAR_EXPONENT, text, text.len() - after.len()));
            }
            written += &format!("{}({value})", &text[copied..start]);
            copied = start + name.len();
            if written.len() > limits.expression_length {
                return Err(limits.too_long());
            }
        }
        Ok(written + &text[copied..])
    }
}
