//! A recursive-descent parser.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom ["^" signed]
//! choice  = "where" "(" sum ("<" | "<=" | ">" | ">=") sum "," sum "," sum ")"
//! ```

mod weight;

pub(crate) use weight::{has_capital_e, parse_weight};

use super::callees::{Callee, callee, near_function};
use super::lexer::{Lexer, Token};
use super::{Binary, Choice, Comparison, Expr, Function, Symbol, pasted};
use crate::error::brief;
use crate::weight::{family_name, near_family};
use crate::{Error, Limits};

pub(super) const UNCLEAR_EXPONENT: &str =
    "it is unclear where the exponent ends; write e^(a*b) or e^a*b";

pub(super) fn parse(text: &str, variable: Option<char>, limits: &Limits) -> Result<Expr, Error> {
    Parser::new(text, 0, variable, limits)?.whole()
}

struct Parser<'a> {
    text: &'a str,
    variable: Option<char>,
    /// The exact spelling that stands for the variable, in place of its letter.
    renamed: Option<&'a str>,
    /// Whether families and point masses may occur.
    is_weight: bool,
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
        let (renamed, is_weight, depth, in_bars) = (None, false, 0, false);
        Ok(Self {
            text,
            variable,
            renamed,
            is_weight,
            limits,
            lexer,
            token,
            offset,
            depth,
            in_bars,
        })
    }

    fn whole(mut self) -> Result<Expr, Error> {
        let expr = self.sum()?;
        self.finish()?;
        self.shallow(expr)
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
            return Err(self.fault(UNCLEAR_EXPONENT));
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
        let is_variable = match (self.renamed, self.variable) {
            (Some(spelling), _) => self.lexer.spelling() == spelling,
            (None, Some('t')) if name == "theta" => true,
            (None, letter) => letter.is_some_and(|letter| name.chars().eq([letter])),
        };
        match name {
            _ if is_variable => Some(Expr::Variable),
            "pi" => Some(Expr::Pi),
            "e" | "exponentiale" => Some(Expr::E),
            // C's constants. Otherwise these are names of masses, such as head a column of data.
            "m_pi" if self.lexer.spelling() == "M_PI" => Some(Expr::Pi),
            "m_e" if self.lexer.spelling() == "M_E" && self.is_weight => Some(Expr::E),
            "i" | "imaginaryi" => Some(Expr::I),
            _ => None,
        }
    }

    fn named(&mut self, name: &str) -> Result<Expr, Error> {
        if let Some(leaf) = self.leaf(name) {
            self.advance()?;
            return Ok(leaf);
        }
        if let Some(family) = self.family_in_hand(name) {
            return self.family(family);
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
        let spelling =
            Some(self.lexer.spelling()).filter(|text| text.eq_ignore_ascii_case(name))?;
        let follows = |rest: &str| rest == "e" || callee(rest).is_some();
        if let Some(letter) = self.renamed {
            let rest = spelling.strip_prefix(letter).filter(|_| letter.len() == 1);
            return rest.is_some_and(follows).then_some((Expr::Variable, 1));
        }
        let variable = self.variable.filter(char::is_ascii)?;
        match (name.strip_prefix(variable), name.strip_suffix(variable)) {
            (Some(rest), _) if follows(rest) => Some((Expr::Variable, 1)),
            (_, Some("pi")) => Some((Expr::Pi, 2)),
            (_, Some("i")) => Some((Expr::I, 1)),
            _ => None,
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let family = near_family(name).filter(|_| self.is_weight);
        let variable = self.renamed.map(String::from).or(self.variable.map(String::from));
        let is_letter = pasted::is_letter(name) && !self.lexer.rest().starts_with(['(', '[']);
        let hint = if matches!(name, "inf" | "infinity" | "nan") {
            "a finite value is needed".into()
        } else if name == "lambda" && self.text.contains(':') {
            "write `lambda x:` with one variable, and give the others values with --let".into()
        } else if let Some(replacement) = pasted::replacement(name) {
            replacement.into()
        } else if family_name(name).is_some() && !is_letter {
            "it is a family, which can stand only in a weight, and with no prefix".into()
        } else if let Some(function) = near_function(name).filter(|_| !is_letter) {
            format!("the nearest function is `{function}`")
        } else if let Some(family) = family.filter(|_| !is_letter) {
            format!("the nearest family is `{family}`")
        } else {
            let spelling = brief(self.lexer.spelling());
            match variable {
                Some(variable) if self.is_weight => format!(
                    "the variable is `{variable}`, and a parameter needs --let {spelling}=VALUE"
                ),
                Some(variable) => format!("the variable is `{variable}`"),
                None => "a constant is needed here".into(),
            }
        };
        self.fault(format!("unknown name `{}`; {hint}", brief(self.lexer.spelling())))
    }

    /// A call, perhaps with a power before its argument as in `sin^2(t)`.
    fn call(&mut self, name: &str, callee: Callee) -> Result<Expr, Error> {
        if matches!(callee, Callee::Delta) && !self.is_weight {
            return Err(self.fault("a point mass can stand only in a weight"));
        }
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
            let mut message = format!("put the argument in brackets: {name}(...)");
            if self.is_weight && pasted::is_letter(name) {
                message += &format!(", or give the parameter a value with --let {name}=VALUE");
            }
            return Err(self.fault(message));
        }
        let ln = |argument| Expr::call(Function::Ln, argument);
        let value = match callee {
            Callee::Unary(function) if self.token == Token::Symbol('|') => {
                Expr::call(function, self.bracketed()?)
            }
            Callee::Unary(function) => self.enclosed(|parser| parser.unary(function))?,
            Callee::OfOrder(function, order) => {
                Expr::call2(function, Expr::integer(order), self.bracketed()?)
            }
            Callee::Square => self.bracketed()?.pow(Expr::integer(2)),
            Callee::Exp2 => Expr::integer(2).pow(self.bracketed()?),
            Callee::Delta => Symbol::call("delta", vec![(None, self.bracketed()?)]),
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

    /// Other languages give some of our functions a second argument.
    fn unary(&mut self, function: Function) -> Result<Expr, Error> {
        let argument = self.sum()?;
        if self.token != Token::Symbol(',') {
            return Ok(Expr::call(function, argument));
        }
        let cure = match function {
            Function::Heaviside => return self.step(argument),
            Function::Ln => "for the logarithm to a base b, ln(x)/ln(b)",
            Function::Gamma => "for the incomplete gamma function, gamma(a)*gammaincc(a,x)",
            _ => return Err(self.unexpected("a bracket")),
        };
        Err(self.fault(format!("unexpected comma; write decimals with a point, or {cure}")))
    }

    /// The rest of NumPy's `heaviside(argument, value at 0)`.
    fn step(&mut self, argument: Expr) -> Result<Expr, Error> {
        let at_zero = self.next_argument("heaviside(x, 0.5)")?;
        // The argument is copied, so nesting would double the size each time.
        if argument.any(&|node| matches!(node, Expr::Where(_) | Expr::Symbol(_))) {
            return Err(self.fault("leave the second argument of this heaviside out"));
        }
        let choose = |comparison, then: i64, otherwise| {
            let branches = [Expr::integer(then), otherwise];
            Expr::choose(argument.clone(), comparison, Expr::integer(0), branches)
        };
        Ok(choose(Comparison::Less, 0, choose(Comparison::Greater, 1, at_zero)))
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
