//! Splits text into numbers, names and symbols.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Comparison, pasted};
use crate::error::brief;
use crate::{Error, Limits, rational};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(BigRational),
    /// In lower case, and without a prefix such as `np.`.
    Name(String),
    /// An operator or bracket, in its ASCII spelling.
    Symbol(char),
    Comparison(Comparison),
    /// An exponent in raised digits.
    Superscript(i64),
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    limits: &'a Limits,
    /// The byte at which the last token starts.
    start: usize,
    position: usize,
    /// Exponents let short text stand for long numbers, so their digits are counted in total.
    implied_digits: u64,
    tokens: usize,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2013}' | '\u{2010}' | '\u{2011}')
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, position: usize, limits: &'a Limits) -> Self {
        Self { text, limits, start: position, position, implied_digits: 0, tokens: 0 }
    }

    /// Goes on from byte `position`.
    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// The last token as it was typed.
    pub fn spelling(&self) -> &'a str {
        &self.text[self.start..self.position]
    }

    /// What follows the last token, from its first visible character.
    pub fn rest(&self) -> &'a str {
        self.text[self.position..].trim_start()
    }

    /// Passes over the `=` that makes the last name a keyword, if there is one.
    pub fn take_equals_sign(&mut self) -> bool {
        let after = self.rest().strip_prefix('=');
        self.position = after.map_or(self.position, |after| self.text.len() - after.len());
        after.is_some()
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn take_if(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let next = self.text[self.position..].chars().next().filter(|&c| wanted(c));
        self.position += next.map_or(0, char::len_utf8);
        next.is_some()
    }

    /// The next token, and the byte at which it starts.
    pub fn next(&mut self) -> Result<(Token, usize), Error> {
        self.take_while(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // MATLAB and Julia put a dot before what acts on each element.
        if let Some(rest) = self.text[self.position..].strip_prefix('.')
            && rest.starts_with(['*', '/', '^', '+', '-', '<', '>', '('])
            && self.follows_operand()
        {
            self.position += 1;
        }
        let start = self.position;
        self.start = start;
        let Some(first) = self.text[start..].chars().next() else {
            return Ok((Token::End, start));
        };
        self.tokens += 1;
        if self.tokens > self.limits.tokens() {
            return Err(self.limits.too_many_tokens());
        }
        let token = if first.is_ascii_digit() || first == '.' {
            Token::Number(self.number()?)
        } else if first.is_ascii_alphabetic() {
            Token::Name(self.name()?.to_lowercase())
        } else if let Some(name) = self.bracketed_name() {
            Token::Name(name.to_lowercase())
        } else if first == '⁻' || SUPERSCRIPTS.contains(first) {
            self.superscript()?
        } else {
            self.position += first.len_utf8();
            match first {
                '*' if self.take_if(|c| c == '*') => Token::Symbol('^'),
                '×' | '·' | '⋅' => Token::Symbol('*'),
                '<' if self.take_if(|c| c == '=') => Token::Comparison(Comparison::LessOrEqual),
                '>' if self.take_if(|c| c == '=') => Token::Comparison(Comparison::GreaterOrEqual),
                '<' => Token::Comparison(Comparison::Less),
                '>' => Token::Comparison(Comparison::Greater),
                '≤' => Token::Comparison(Comparison::LessOrEqual),
                '≥' => Token::Comparison(Comparison::GreaterOrEqual),
                '√' => Token::Name("sqrt".into()),
                _ if is_minus(first) => Token::Symbol('-'),
                _ if "+*/^()[]{}|,".contains(first) => Token::Symbol(first),
                _ => {
                    let name = pasted::greek_name(first).ok_or_else(|| {
                        let (sign, cure) = (first.escape_debug(), pasted::cure(first));
                        Error::syntax(
                            format!("`{sign}` has no meaning here{cure}"),
                            self.text,
                            start,
                        )
                    });
                    Token::Name(name?.into())
                }
            }
        };
        Ok((token, start))
    }

    fn follows_operand(&self) -> bool {
        let before = self.text[..self.position].trim_end();
        before.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c))
    }

    /// A name, after any prefixes.
    fn name(&mut self) -> Result<&'a str, Error> {
        let mut module = "";
        loop {
            let start = self.position;
            let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
            let rest = &self.text[self.position..];
            let inner = rest.strip_prefix('.').or(rest.strip_prefix("::"));
            let Some(inner) = inner.filter(|r| r.starts_with(|c: char| c.is_ascii_alphabetic()))
            else {
                return match pasted::false_friend(module, name) {
                    Some(cure) => Err(Error::syntax(cure, self.text, self.start)),
                    None => Ok(name),
                };
            };
            if !pasted::is_module(name) {
                let message = format!(
                    "`{}` is no known prefix; write a function as exp(x), and a distribution as \
                     normal(0,1) or another of `exactquad families`",
                    brief(name)
                );
                return Err(Error::syntax(message, self.text, start));
            }
            module = name;
            self.position = self.text.len() - inner.len();
        }
    }

    /// The name in Mathematica's `\[Pi]`.
    fn bracketed_name(&mut self) -> Option<&'a str> {
        let (name, rest) = self.text[self.position..].strip_prefix(r"\[")?.split_once(']')?;
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphabetic());
        is_name.then(|| {
            self.position = self.text.len() - rest.len();
            name
        })
    }

    fn superscript(&mut self) -> Result<Token, Error> {
        let start = self.position;
        let sign = if self.take_if(|c| c == '⁻') { -1 } else { 1 };
        let raised = self.take_while(|c| SUPERSCRIPTS.contains(c)).chars();
        let digits = raised.filter_map(|c| SUPERSCRIPTS.chars().position(|digit| digit == c));
        match digits.map(|digit| char::from(b'0' + digit as u8)).collect::<String>().parse::<i64>()
        {
            Ok(value) => Ok(Token::Superscript(sign * value)),
            Err(_) => Err(Error::syntax("write this exponent with `^`", self.text, start)),
        }
    }

    fn number(&mut self) -> Result<BigRational, Error> {
        let start = self.position;
        let whole = self.take_while(|c| c.is_ascii_digit());
        let has_point = self.take_if(|c| c == '.');
        let fraction = if has_point { self.take_while(|c| c.is_ascii_digit()) } else { "" };
        if whole.is_empty() && fraction.is_empty() {
            return Err(Error::syntax("a decimal point needs a digit beside it", self.text, start));
        }
        let digits = [whole, fraction].concat();
        let significant = digits.trim_end_matches('0');
        let shift = (digits.len() - significant.len()) as i64 - fraction.len() as i64;
        let exponent = self.exponent().saturating_add(shift);
        let significant = significant.trim_start_matches('0');
        if significant.is_empty() {
            return Ok(rational::whole(0));
        }

        let (length, zeros) = (significant.len() as u64, exponent.unsigned_abs());
        let longest = if exponent < 0 { length.max(zeros) } else { length.saturating_add(zeros) };
        // 3321/1000 < log2(10): this refuses only what is surely too large.
        let allowed = u128::from(self.limits.number_bits) * 1000 / 3321 + 1;
        let zeros = u32::try_from(zeros).ok().filter(|_| u128::from(longest) <= allowed);
        let zeros = zeros.ok_or_else(|| self.limits.too_many_bits())?;
        self.implied_digits += u64::from(zeros);
        if self.implied_digits > self.limits.expression_length as u64 {
            return Err(self.limits.too_long());
        }
        let mantissa = decimal_integer(significant);
        let scale = BigInt::from(10).pow(zeros);
        Ok(if exponent < 0 { rational::ratio(mantissa, scale) } else { (mantissa * scale).into() })
    }

    /// The exponent after a mantissa, or 0. In `2e-x` the letter is the constant e.
    fn exponent(&mut self) -> i64 {
        let start = self.position;
        if self.take_if(|c| matches!(c, 'e' | 'E' | 'd' | 'D')) {
            let negative = !self.take_if(|c| c == '+') && self.take_if(is_minus);
            let digits = self.take_while(|c| c.is_ascii_digit());
            if !digits.is_empty() {
                let size = digits.parse().unwrap_or(i64::MAX);
                return if negative { -size } else { size };
            }
        }
        self.position = start;
        0
    }
}

/// Halving makes long numbers subquadratic.
fn decimal_integer(digits: &str) -> BigInt {
    const SHORT: usize = 4000;
    if digits.len() <= SHORT {
        return digits.parse().unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    decimal_integer(high) * num_traits::Pow::pow(BigInt::from(10), low.len()) + decimal_integer(low)
}
