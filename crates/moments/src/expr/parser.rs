//! A recursive-descent parser.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom ["^" signed]
//! choice  = "where" "(" sum ("<" | "<=" | ">" | ">=") sum "," sum "," sum ")"
//! ```

use super::lexer::{Lexer, Token};
use super::{Binary, Choice, Expr, Function};
use crate::error::{brief, nearest};
use crate::{Error, Limits};

pub(super) fn parse(text: &str, variable: Option<char>, limits: &Limits) -> Result<Expr, Error> {
    let mut parser = Parser::new(text, 0, variable, limits)?;
    let expr = parser.sum()?;
    parser.finish()?;
    parser.shallow(expr)
}

/// Reads the rest of `text` from byte `start`: nothing, or constants such as `(1/2, pi)`.
pub(crate) fn parse_arguments(
    text: &str,
    start: usize,
    limits: &Limits,
) -> Result<Vec<Expr>, Error> {
    let mut parser = Parser::new(text, start, None, limits)?;
    let mut arguments = Vec::new();
    if parser.eat('(')? && !parser.eat(')')? {
        loop {
            let argument = parser.sum()?;
            arguments.push(parser.shallow(argument)?);
            if !parser.eat(',')? {
                break;
            }
        }
        parser.close(')')?;
    }
    if parser.token != Token::End {
        return Err(parser.fault("a family stands alone; to combine it, write out its formula"));
    }
    Ok(arguments)
}

const ALIASES: &[(&str, Function)] = &[
    ("log", Function::Ln),
    ("fabs", Function::Abs),
    ("cosec", Function::Csc),
    ("cosech", Function::Csch),
    ("arcsin", Function::Asin),
    ("arccos", Function::Acos),
    ("arctan", Function::Atan),
    ("arcsinh", Function::Asinh),
    ("arccosh", Function::Acosh),
    ("arctanh", Function::Atanh),
    ("arsinh", Function::Asinh),
    ("arcosh", Function::Acosh),
    ("artanh", Function::Atanh),
    ("lgamma", Function::LnGamma),
    ("loggamma", Function::LnGamma),
];

/// What a name can call.
#[derive(Clone, Copy)]
enum Callee {
    Unary(Function),
    Binary(Binary),
    /// The logarithm to this base.
    Logarithm(i64),
    Pow,
    Where,
}

/// The names that a slip is compared with.
fn callees() -> impl Iterator<Item = (&'static str, Callee)> {
    let unary = Function::ALL.iter().map(|&function| (function.name(), Callee::Unary(function)));
    let binary = Binary::ALL.iter().map(|&function| (function.name(), Callee::Binary(function)));
    unary.chain(binary).chain([("pow", Callee::Pow), ("where", Callee::Where)])
}

fn callee(name: &str) -> Option<Callee> {
    let aliases = ALIASES.iter().map(|&(alias, function)| (alias, Callee::Unary(function)));
    let logarithms = [("log2", Callee::Logarithm(2)), ("log10", Callee::Logarithm(10))];
    callees().chain(aliases).chain(logarithms).find(|entry| entry.0 == name).map(|entry| entry.1)
}

struct Parser<'a> {
    text: &'a str,
    variable: Option<char>,
    limits: &'a Limits,
    lexer: Lexer<'a>,
    token: Token,
    /// The byte at which `token` starts.
    offset: usize,
    depth: usize,
    /// Whether the innermost open bracket is `|`, so that the next bar after an operand closes it.
    in_bars: bool,
}

impl<'a> Parser<'a> {
    fn new(
        text: &'a str,
        start: usize,
        variable: Option<char>,
        limits: &'a Limits,
    ) -> Result<Self, Error> {
        if text.len() > limits.expression_length {
            return Err(limits.too_long());
        }
        let mut lexer = Lexer::new(text, start, limits);
        let (token, offset) = lexer.next()?;
        let variable = variable.map(|letter| letter.to_ascii_lowercase());
        Ok(Self { text, variable, limits, lexer, token, offset, depth: 0, in_bars: false })
    }

    fn advance(&mut self) -> Result<Token, Error> {
        let (next, offset) = self.lexer.next()?;
        self.offset = offset;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn eat(&mut self, symbol: char) -> Result<bool, Error> {
        let found = self.token == Token::Symbol(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn fault(&self, message: impl Into<String>) -> Error {
        Error::syntax(message, self.text, self.offset)
    }

    fn unexpected(&self, expected: &str) -> Error {
        self.fault(match self.token {
            Token::Symbol(',') => "unexpected comma; write decimals with a point".into(),
            Token::Comparison(_) => {
                "a comparison stands only at the start of where(a < b, c, d); nest two for a range"
                    .into()
            }
            _ => format!("expected {expected}"),
        })
    }

    fn close(&mut self, bracket: char) -> Result<(), Error> {
        if self.eat(bracket)? { Ok(()) } else { Err(self.unexpected(&format!("`{bracket}`"))) }
    }

    fn finish(&self) -> Result<(), Error> {
        match self.token {
            Token::End => Ok(()),
            Token::Symbol(')' | ']' | '}') => Err(self.fault("this bracket was never opened")),
            _ => Err(self.unexpected("an operator")),
        }
    }

    /// Chains make the tree deeper than the brackets that [`Self::signed`] counts.
    fn shallow(&self, expr: Expr) -> Result<Expr, Error> {
        if expr.depth() > self.limits.expression_depth {
            return Err(self.limits.too_deep());
        }
        Ok(expr)
    }

    fn sum(&mut self) -> Result<Expr, Error> {
        let mut terms = vec![(false, self.product()?)];
        while let Token::Symbol(sign @ ('+' | '-')) = self.token {
            self.advance()?;
            terms.push((sign == '-', self.product()?));
        }
        Ok(Expr::sum(terms))
    }

    fn product(&mut self) -> Result<Expr, Error> {
        let mut factors = vec![(false, self.signed()?)];
        loop {
            let divides = self.token == Token::Symbol('/');
            if !(self.eat('*')? || self.eat('/')?) {
                if !self.starts_factor() {
                    return Ok(Expr::product(factors));
                }
                if factors.last().is_some_and(|last| last.0) {
                    return Err(self.fault(
                        "it is unclear whether this multiplies or divides; write a/(b*c) or a/b*c",
                    ));
                }
            }
            factors.push((divides, self.signed()?));
        }
    }

    /// Whether a factor follows with no `*` before it. A number never does: `1 000` is a mistake.
    fn starts_factor(&self) -> bool {
        match self.token {
            Token::Name(_) | Token::Symbol('(' | '[' | '{') => true,
            Token::Symbol('|') => !self.in_bars,
            _ => false,
        }
    }

    /// All recursion passes through here.
    fn signed(&mut self) -> Result<Expr, Error> {
        self.depth += 1;
        if self.depth > self.limits.expression_depth {
            return Err(self.limits.too_deep());
        }
        let mut negative = false;
        while let Token::Symbol(sign @ ('+' | '-')) = self.token {
            negative ^= sign == '-';
            self.advance()?;
        }
        let base = self.atom()?;
        let power = self.raise(base)?;
        self.depth -= 1;
        Ok(if negative { power.negated() } else { power })
    }

    fn raise(&mut self, base: Expr) -> Result<Expr, Error> {
        if let Token::Superscript(exponent) = self.token {
            self.advance()?;
            return Ok(base.pow(Expr::integer(exponent)));
        }
        if !self.eat('^')? {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let bare = !self.text[..self.offset].trim_end().ends_with([')', ']', '}', '|']);
        let number = match &exponent {
            Expr::Neg(inner) => inner.is_constant(),
            other => other.is_constant(),
        };
        if base == Expr::E && bare && number && self.starts_factor() {
            return Err(self.fault("it is unclear where the exponent ends; write e^(a*b) or e^a*b"));
        }
        Ok(base.pow(exponent))
    }

    fn atom(&mut self) -> Result<Expr, Error> {
        match &self.token {
            Token::Number(value) => {
                let number = Expr::Number(value.clone());
                self.advance()?;
                Ok(number)
            }
            Token::Name(name) => self.named(&name.clone()),
            Token::Symbol('(' | '[' | '{' | '|') => self.bracketed(),
            _ => Err(self.unexpected("a number, a name or a bracket")),
        }
    }

    fn bracketed(&mut self) -> Result<Expr, Error> {
        self.enclosed(Self::sum)
    }

    /// An opening bracket, whatever `inside` reads, and the closing bracket.
    fn enclosed(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        let closing = match self.advance()? {
            Token::Symbol('[') => ']',
            Token::Symbol('{') => '}',
            Token::Symbol('|') => '|',
            _ => ')',
        };
        let outer = std::mem::replace(&mut self.in_bars, closing == '|');
        let inner = inside(self)?;
        self.in_bars = outer;
        self.close(closing)?;
        Ok(if closing == '|' { Expr::call(Function::Abs, inner) } else { inner })
    }

    fn leaf(&self, name: &str) -> Option<Expr> {
        match name {
            _ if self.variable.is_some_and(|letter| name.chars().eq([letter])) => {
                Some(Expr::Variable)
            }
            "theta" if self.variable == Some('t') => Some(Expr::Variable),
            "pi" => Some(Expr::Pi),
            "e" => Some(Expr::E),
            "i" => Some(Expr::I),
            _ => None,
        }
    }

    fn named(&mut self, name: &str) -> Result<Expr, Error> {
        if let Some(leaf) = self.leaf(name) {
            self.advance()?;
            return Ok(leaf);
        }
        if let Some(callee) = callee(name) {
            return self.call(name, callee);
        }
        if name == "sinc" {
            let x = self.variable.unwrap_or('x');
            return Err(self.fault(format!(
                "`sinc` has two conventions; write sin({x})/{x} or sin(pi*{x})/(pi*{x})"
            )));
        }
        self.run_together(name).ok_or_else(|| self.unknown(name)).and_then(|(leaf, length)| {
            self.lexer.seek(self.offset + length);
            self.advance()?;
            Ok(leaf)
        })
    }

    /// The first factor of `xe`, `xln`, `pix` or `it`, and its length. Splitting names more freely
    /// would turn a slip such as `ex(x)` into a product.
    fn run_together(&self, name: &str) -> Option<(Expr, usize)> {
        let variable = self.variable.filter(char::is_ascii)?;
        match (name.strip_prefix(variable), name.strip_suffix(variable)) {
            (Some(rest), _) if rest == "e" || callee(rest).is_some() => Some((Expr::Variable, 1)),
            (_, Some("pi")) => Some((Expr::Pi, 2)),
            (_, Some("i")) => Some((Expr::I, 1)),
            _ => None,
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let (closest, edits) = nearest(name, callees().map(|entry| entry.0));
        let hint = match self.variable {
            _ if matches!(name, "inf" | "infinity" | "nan") => "a finite value is needed".into(),
            _ if name.len() > 1 && edits <= name.len().min(4) / 2 => {
                format!("the nearest function is `{closest}`")
            }
            Some(letter) => format!("the variable is `{letter}`"),
            None => "a constant is needed here".into(),
        };
        self.fault(format!("unknown name `{}`; {hint}", brief(name)))
    }

    /// A call, perhaps with a power before its argument as in `sin^2(t)`.
    fn call(&mut self, name: &str, callee: Callee) -> Result<Expr, Error> {
        self.advance()?;
        let raised = self.eat('^')?;
        let power = match &self.token {
            Token::Number(n) if raised && n.is_integer() => Some(Expr::Number(n.clone())),
            &Token::Superscript(n) if !raised && n > 0 => Some(Expr::integer(n)),
            _ if raised => {
                return Err(self.fault(format!("put the power after the call: {name}(...)^p")));
            }
            _ => None,
        };
        if power.is_some() {
            self.advance()?;
        }
        let takes_bars = matches!(callee, Callee::Unary(_) | Callee::Logarithm(_));
        if !(matches!(self.token, Token::Symbol('(' | '[' | '{'))
            || takes_bars && self.token == Token::Symbol('|'))
        {
            return Err(self.fault(format!("put the argument in brackets: {name}(...)")));
        }
        let ln = |argument| Expr::call(Function::Ln, argument);
        let value = match callee {
            Callee::Unary(function) => Expr::call(function, self.bracketed()?),
            Callee::Logarithm(base) => ln(self.bracketed()?).over(ln(Expr::integer(base))),
            Callee::Binary(function) => self.enclosed(|parser| parser.binary(function))?,
            Callee::Pow => self.enclosed(|parser| {
                Ok(parser.sum()?.pow(parser.next_argument("pow(base, exponent)")?))
            })?,
            Callee::Where => self.enclosed(Self::choice)?,
        };
        Ok(match power {
            Some(power) => value.pow(power),
            None => value,
        })
    }

    /// A comma and an argument, of a call that is written as `usage`.
    fn next_argument(&mut self, usage: &str) -> Result<Expr, Error> {
        if !self.eat(',')? {
            return Err(self.fault(format!("expected a comma and another argument: {usage}")));
        }
        self.sum()
    }

    fn binary(&mut self, function: Binary) -> Result<Expr, Error> {
        let (name, start) = (function.name(), self.offset);
        let first = self.sum()?;
        if !function.has_order() {
            let mut all =
                Expr::call2(function, first, self.next_argument(&format!("{name}(a, b)"))?);
            while self.eat(',')? {
                let next = self.sum()?;
                all = self.shallow(Expr::call2(function, all, next))?;
            }
            return Ok(all);
        }
        let usage = format!("{name}(order, {})", self.variable.unwrap_or('x'));
        let second = self.next_argument(&usage)?;
        if !first.is_constant() {
            let message = format!("the order comes first, and must be a constant: {usage}");
            return Err(Error::syntax(message, self.text, start));
        }
        Ok(Expr::call2(function, first, second))
    }

    fn choice(&mut self) -> Result<Expr, Error> {
        const USAGE: &str = "where(a < b, c, d)";
        let left = self.sum()?;
        let Token::Comparison(comparison) = self.token else {
            return Err(self.fault(format!("expected `<`, `<=`, `>` or `>=`: {USAGE}")));
        };
        self.advance()?;
        let right = self.sum()?;
        if let Token::Comparison(_) = self.token {
            return Err(self.unexpected("a comma"));
        }
        let (then, otherwise) = (self.next_argument(USAGE)?, self.next_argument(USAGE)?);
        Ok(Expr::Where(Box::new(Choice { left, comparison, right, then, otherwise })))
    }
}
