//! What only a weight may hold: families, point masses, and a variable by another name.

use std::collections::BTreeSet;

use super::Parser;
use crate::expr::callees::is_function;
use crate::expr::lexer::{Lexer, Token};
use crate::expr::{Expr, Function, Symbol, pasted};
use crate::weight::family_name;
use crate::{Error, Limits};

/// Reads a weight that is usually written in `variable`. The result may hold [`Expr::Symbol`]s.
pub(crate) fn parse_weight(text: &str, variable: char, limits: &Limits) -> Result<Expr, Error> {
    let text = text.trim_end().strip_suffix(';').unwrap_or(text);
    let (declared, start) = pasted::head(text);
    let read = |renamed: Option<&str>| {
        let renamed = renamed.filter(|name| !name.chars().eq([variable]));
        Parser { is_weight: true, renamed, ..Parser::new(text, start, Some(variable), limits)? }
            .whole()
    };
    // On the circle, x and z may as well mean cos(t) and exp(it).
    let is_on_line = variable == 'x';
    match declared {
        Some("z") if !is_on_line => Err(Error::syntax(
            "on the circle the variable is the angle; write exp(i*t) for z",
            text,
            0,
        )),
        Some(name) => read(Some(name)),
        None => read(None).or_else(|error| {
            let Some(letter) = only_letter(&text[start..], limits).filter(|_| is_on_line) else {
                return Err(error);
            };
            // A family brings its own variable, so beside it the letter is a parameter.
            let is_family =
                |node: &Expr| matches!(node, Expr::Symbol(s) if family_name(s.name).is_some());
            // In `sqrt(E)*exp(-E/T)` the variable is hardly T.
            let is_unclear = |expr: &Expr| {
                expr.any(&is_family) || has_capital_e(text, limits) && has_plain_e(expr)
            };
            Some(read(Some(letter))?).filter(|expr| !is_unclear(expr)).ok_or(error)
        }),
    }
}

/// Whether the name `E` stands in `text`, after any head.
pub(crate) fn has_capital_e(text: &str, limits: &Limits) -> bool {
    let mut lexer = Lexer::new(text, pasted::head(text).1, limits);
    while lexer.next().is_ok_and(|next| next.0 != Token::End) {
        if lexer.spelling() == "E" {
            return true;
        }
    }
    false
}

/// Whether Euler's number stands other than as the base of an exponential.
fn has_plain_e(expr: &Expr) -> bool {
    match expr {
        Expr::E => true,
        Expr::Pow(base, exponent) if **base == Expr::E && !exponent.is_constant() => {
            has_plain_e(exponent)
        }
        _ => expr.children().any(has_plain_e),
    }
}

/// The one letter in `text` that is no constant, unless `x` or the name of a family is there.
fn only_letter<'a>(text: &'a str, limits: &'a Limits) -> Option<&'a str> {
    let (mut lexer, mut letters) = (Lexer::new(text, 0, limits), BTreeSet::new());
    // A letter that is always called, as in `N(0,1)`, is no variable.
    let mut stands_alone = false;
    // The parser will report whatever stops the lexer.
    while let Some((token, _)) = lexer.next().ok().filter(|next| next.0 != Token::End) {
        let Token::Name(name) = token else { continue };
        if is_function(&name) && lexer.rest().starts_with(['(', '[', '{', '|', '^']) {
            continue;
        }
        if name == "x" || family_name(&name).is_some() {
            return None;
        }
        if pasted::is_letter(&name) && !matches!(&*name, "e" | "i" | "pi") {
            letters.insert(lexer.spelling());
            stands_alone |= !lexer.rest().starts_with(['(', '[']);
        }
    }
    letters.pop_first().filter(|_| letters.is_empty() && stands_alone)
}

impl Parser<'_> {
    /// The family that the name in hand calls. With a prefix it is some library's function.
    pub(super) fn family_in_hand(&self, name: &str) -> Option<&'static str> {
        let is_ours = self.is_weight && self.lexer.spelling().eq_ignore_ascii_case(name);
        let is_function = is_function(name) && !self.lexer.rest().starts_with('(');
        family_name(name).filter(|_| is_ours && !is_function)
    }

    pub(super) fn family(&mut self, name: &'static str) -> Result<Expr, Error> {
        self.advance()?;
        match self.token {
            Token::Symbol('(') => self.enclosed(|parser| parser.parameters(name)),
            Token::Symbol('[') if name == "beta" => {
                Err(self.fault("write the beta function as (gamma(a)*gamma(b)/gamma(a+b))"))
            }
            Token::Symbol('[' | '{') => {
                Err(self.fault(format!("put the parameters in round brackets: {name}(...)")))
            }
            _ => Ok(Symbol::call(name, Vec::new())),
        }
    }

    fn parameters(&mut self, name: &'static str) -> Result<Expr, Error> {
        let mut arguments: Vec<(Option<String>, Expr)> = Vec::new();
        let mut varying = None;
        let mut has_more = name == "gamma" || self.token != Token::Symbol(')');
        while has_more {
            let (start, keyword) = (self.offset, self.keyword()?);
            if keyword.is_none() && arguments.iter().any(|argument| argument.0.is_some()) {
                return Err(self.fault("after a named parameter, name this one too"));
            }
            let value = self.sum()?;
            varying = varying.or((!value.is_constant()).then_some(start));
            arguments.push((keyword, self.shallow(value)?));
            has_more = self.eat(',')?;
        }
        if name == "gamma" && matches!(arguments[..], [(None, _)]) {
            return Ok(Expr::call(Function::Gamma, arguments.swap_remove(0).1));
        }
        let Some(place) = varying else { return Ok(Symbol::call(name, arguments)) };
        let mut message = format!("{name} takes only constant parameters; leave the variable out");
        if name == "gamma" {
            message += ", or for the incomplete gamma function write gamma(a)*gammaincc(a,x)";
        }
        Err(Error::syntax(message, self.text, place))
    }

    /// A name and `=`, if they come next.
    fn keyword(&mut self) -> Result<Option<String>, Error> {
        let Token::Name(name) = self.token.clone() else { return Ok(None) };
        if !self.lexer.take_equals_sign() {
            return Ok(None);
        }
        self.advance()?;
        Ok(Some(name))
    }
}
