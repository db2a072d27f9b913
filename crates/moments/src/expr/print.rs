//! Expressions as plain text that parses back, and as LaTeX.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::functions::Notation;
use super::{Choice, Expr};

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    /// A product or factor with a leading minus sign.
    Signed,
    Product,
    Power,
    Atom,
}

#[derive(Clone, Copy)]
struct Printer {
    variable: char,
    latex: bool,
    /// Blanks around `+` and `-`.
    spaced: bool,
}

impl Expr {
    /// Compact text with the same value, which [`Expr::parse`] reads.
    pub fn to_text(&self, variable: char) -> String {
        Printer { variable, latex: false, spaced: false }.print(self).0
    }

    /// LaTeX for math mode. It needs the package `amsmath`.
    pub fn to_latex(&self, variable: char) -> String {
        Printer { variable, latex: true, spaced: true }.print(self).0
    }

    /// Like [`Expr::to_text`], with blanks between terms.
    pub(crate) fn to_spaced_text(&self, variable: char) -> String {
        Printer { variable, latex: false, spaced: true }.print(self).0
    }
}

impl Printer {
    fn print(self, expr: &Expr) -> (String, Binding) {
        let atom = |text: &str, latex: &str| {
            (String::from(if self.latex { latex } else { text }), Binding::Atom)
        };
        match expr {
            Expr::Number(value) if value.is_negative() => {
                self.print(&Expr::Number(-value).negated())
            }
            Expr::Number(value) => self.number(value),
            Expr::Variable => (self.variable.to_string(), Binding::Atom),
            Expr::Pi => atom("pi", r"\pi"),
            Expr::E => atom("e", "e"),
            Expr::I => atom("i", "i"),
            Expr::Neg(a) => (format!("-{}", self.operand(a, Binding::Product)), Binding::Signed),
            Expr::Add(a, b) => self.sum(a, '+', &self.print(b).0),
            Expr::Sub(a, b) => self.sum(a, '-', &self.operand(b, Binding::Product)),
            Expr::Div(a, b) if self.latex => {
                let (top, binding) = self.print(a);
                let bottom = self.print(b).0;
                match top.strip_prefix('-').filter(|_| binding == Binding::Signed) {
                    Some(top) => (format!(r"-\frac{{{top}}}{{{bottom}}}"), Binding::Signed),
                    None => (format!(r"\frac{{{top}}}{{{bottom}}}"), Binding::Product),
                }
            }
            Expr::Div(a, b) => self.product(a, "/", &self.operand(b, Binding::Power)),
            Expr::Mul(a, b) => {
                let right = self.operand(b, Binding::Product);
                let numeric =
                    right.starts_with(|c: char| c.is_ascii_digit()) || right.starts_with(r"\frac");
                let times = if numeric { r" \cdot " } else { " " };
                self.product(a, if self.latex { times } else { "*" }, &right)
            }
            Expr::Pow(a, b) => {
                let base = self.operand(a, Binding::Atom);
                let text = match self.latex {
                    true => format!("{base}^{{{}}}", self.print(b).0),
                    false => format!("{base}^{}", self.operand(b, Binding::Atom)),
                };
                (text, Binding::Power)
            }
            Expr::Call(function, _) => self.call(function.name(), function.notation(), expr),
            Expr::Call2(function, ..) => self.call(function.name(), function.notation(), expr),
            Expr::Where(choice) => self.choice(choice),
            Expr::Symbol(symbol) if symbol.arguments.is_empty() => atom(symbol.name, symbol.name),
            Expr::Symbol(symbol) => {
                let arguments = symbol.arguments.iter().map(|(keyword, value)| {
                    let keyword = keyword.as_ref().map_or(String::new(), |word| format!("{word}="));
                    keyword + &self.print(value).0
                });
                let all = arguments.collect::<Vec<_>>().join(",");
                (symbol.name.to_owned() + &self.bracket(&all), Binding::Atom)
            }
        }
    }

    /// `expr`, in brackets if it binds less tightly than `needed`.
    fn operand(self, expr: &Expr, needed: Binding) -> String {
        match self.print(expr) {
            (text, binding) if binding >= needed => text,
            (text, _) => self.bracket(&text),
        }
    }

    fn bracket(self, text: &str) -> String {
        if self.latex { format!(r"\left({text}\right)") } else { format!("({text})") }
    }

    fn sum(self, left: &Expr, sign: char, right: &str) -> (String, Binding) {
        let (sign, right) = right.strip_prefix('-').map_or((sign, right), |rest| ('-', rest));
        let gap = if self.spaced { " " } else { "" };
        (format!("{}{gap}{sign}{gap}{right}", self.print(left).0), Binding::Sum)
    }

    fn product(self, left: &Expr, operator: &str, right: &str) -> (String, Binding) {
        let left = self.operand(left, Binding::Signed);
        let binding = if left.starts_with('-') { Binding::Signed } else { Binding::Product };
        (format!("{left}{operator}{right}"), binding)
    }

    /// A non-negative number: as a decimal where that is shorter than the fraction.
    fn number(self, value: &BigRational) -> (String, Binding) {
        let (top, bottom) = (value.numer().to_string(), value.denom().to_string());
        if value.is_integer() {
            return (top, Binding::Atom);
        }
        // A terminating decimal has at most log2(denominator) places.
        let places = value.denom().bits() as usize;
        let scaled = value.numer() * num_traits::Pow::pow(BigInt::from(10), places);
        if (&scaled % value.denom()).is_zero() {
            let digits = (scaled / value.denom()).to_string();
            let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
            let (whole, fraction) = digits.split_at(digits.len() - places);
            let decimal = format!("{whole}.{}", fraction.trim_end_matches('0'));
            if decimal.len() <= top.len() + bottom.len() + 1 {
                return (decimal, Binding::Atom);
            }
        }
        let fraction = match self.latex {
            true => format!(r"\frac{{{top}}}{{{bottom}}}"),
            false => format!("{top}/{bottom}"),
        };
        (fraction, Binding::Product)
    }

    fn call(self, name: &str, notation: Notation, call: &Expr) -> (String, Binding) {
        let arguments: Vec<_> = call.children().map(|argument| self.print(argument).0).collect();
        let all = arguments.join(if self.spaced { ", " } else { "," });
        let text = match notation {
            _ if !self.latex => format!("{name}({all})"),
            Notation::Radical(sign) => return (format!("{sign}{{{all}}}"), Binding::Power),
            Notation::Bars => format!(r"\left|{all}\right|"),
            Notation::Operator => format!(r"\operatorname{{{name}}}{}", self.bracket(&all)),
            Notation::Symbol(symbol) => format!("{symbol}{}", self.bracket(&all)),
            Notation::Subscripted(letter) => {
                format!("{letter}_{{{}}}{}", arguments[0], self.bracket(&arguments[1]))
            }
        };
        (text, Binding::Atom)
    }

    fn choice(self, choice: &Choice) -> (String, Binding) {
        let parts = [&choice.left, &choice.right, &choice.then, &choice.otherwise];
        let [left, right, then, otherwise] = parts.map(|part| self.print(part).0);
        let (symbol, latex) = choice.comparison.symbols();
        if self.latex {
            let rows = format!(r"{then} & {left} {latex} {right} \\ {otherwise} & \text{{else}}");
            return (
                self.bracket(&format!(r"\begin{{cases}} {rows} \end{{cases}}")),
                Binding::Atom,
            );
        }
        let gap = if self.spaced { " " } else { "" };
        let condition = format!("{left}{gap}{symbol}{gap}{right}");
        (format!("where({condition},{gap}{then},{gap}{otherwise})"), Binding::Atom)
    }
}
