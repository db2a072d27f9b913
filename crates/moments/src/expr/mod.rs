//! Expression trees in at most one variable.

mod branches;
mod callees;
mod functions;
mod lexer;
mod parameters;
mod parser;
mod pasted;
mod print;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_rational::BigRational;

pub(crate) use callees::{is_function, near_function};
pub use functions::{Binary, Comparison, Function, Unary};
pub use parameters::Parameters;
pub(crate) use parser::{has_capital_e, parse_weight};
pub(crate) use pasted::is_infinity;

use crate::{Error, Limits, rational};

/// An expression in at most one variable, as it was written.
///
/// ```
/// use exactquad_moments::{Expr, Limits};
///
/// let weight = Expr::parse("2x / (1 + X**2)", Some('x'), &Limits::default())?;
/// assert_eq!(weight.to_text('x'), "2*x/(1+x^2)");
/// assert_eq!(weight.to_latex('x'), r"\frac{2 x}{1 + x^{2}}");
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expr {
    /// An exact number, in lowest terms.
    Number(BigRational),
    /// The variable.
    Variable,
    /// π.
    Pi,
    /// The base of the natural logarithm.
    E,
    /// The imaginary unit.
    I,
    /// A negation.
    Neg(Box<Expr>),
    /// A sum.
    Add(Box<Expr>, Box<Expr>),
    /// A difference.
    Sub(Box<Expr>, Box<Expr>),
    /// A product.
    Mul(Box<Expr>, Box<Expr>),
    /// A quotient.
    Div(Box<Expr>, Box<Expr>),
    /// A base and its exponent. A negative base takes only whole exponents.
    Pow(Box<Expr>, Box<Expr>),
    /// A function and its argument.
    Call(Function, Box<Expr>),
    /// A function and its two arguments.
    #[doc(hidden)]
    Call2(Binary, Box<Expr>, Box<Expr>),
    /// One of two values, chosen by a comparison.
    #[doc(hidden)]
    Where(Box<Choice>),
    /// A family or a point mass. It has no value, and is gone once a weight has been read.
    #[doc(hidden)]
    Symbol(Box<Symbol>),
}

/// A name with its arguments, some of which may have a keyword.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub(crate) name: &'static str,
    pub(crate) arguments: Vec<(Option<String>, Expr)>,
}

impl Symbol {
    fn call(name: &'static str, arguments: Vec<(Option<String>, Expr)>) -> Expr {
        Expr::Symbol(Box::new(Symbol { name, arguments }))
    }
}

/// The top of an [`Expr`], as an enum that another crate can match without a wildcard arm.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Number(&'a BigRational),
    Variable,
    Pi,
    E,
    I,
    Neg(&'a Expr),
    Add(&'a Expr, &'a Expr),
    Sub(&'a Expr, &'a Expr),
    Mul(&'a Expr, &'a Expr),
    Div(&'a Expr, &'a Expr),
    Pow(&'a Expr, &'a Expr),
    Call(Unary, &'a Expr),
    Call2(Binary, &'a Expr, &'a Expr),
    Where(&'a Choice),
}

/// `where(left < right, then, otherwise)`. Only the branch that is taken must be defined.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub left: Expr,
    pub comparison: Comparison,
    pub right: Expr,
    pub then: Expr,
    pub otherwise: Expr,
}

impl Choice {
    /// The branch that is taken where `left - right` has this sign.
    pub fn branch(&self, sign: Ordering) -> &Expr {
        if self.comparison.holds(sign) { &self.then } else { &self.otherwise }
    }
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Expr::Number(value) => rational::hash(value, state),
            Expr::Call(function, _) => function.hash(state),
            Expr::Call2(function, ..) => function.hash(state),
            Expr::Where(choice) => choice.comparison.hash(state),
            Expr::Symbol(symbol) => symbol.hash(state),
            _ => {}
        }
        self.children().for_each(|child| child.hash(state));
    }
}

/// The longest chain of sums or products that is built from left to right. Longer ones are
/// balanced, so that a long expression is not a deep one.
const CHAIN: usize = 8;

impl Expr {
    /// Reads `text`, in which `variable` is the one letter allowed to vary.
    pub fn parse(text: &str, variable: Option<char>, limits: &Limits) -> Result<Expr, Error> {
        parser::parse(text, variable, limits)
    }

    /// The items of a list of expressions. A comma inside brackets belongs to its item.
    #[doc(hidden)]
    pub fn split_list(text: &str) -> Vec<&str> {
        let mut depth = 0_usize;
        let separates = |c| {
            match c {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            c == ',' && depth == 0
        };
        text.split(separates).collect()
    }

    /// The top of the tree.
    #[doc(hidden)]
    pub fn node(&self) -> Node<'_> {
        match self {
            Expr::Number(value) => Node::Number(value),
            Expr::Variable => Node::Variable,
            Expr::Pi => Node::Pi,
            Expr::E => Node::E,
            // Neither has a real value.
            Expr::I | Expr::Symbol(_) => Node::I,
            Expr::Neg(a) => Node::Neg(a),
            Expr::Add(a, b) => Node::Add(a, b),
            Expr::Sub(a, b) => Node::Sub(a, b),
            Expr::Mul(a, b) => Node::Mul(a, b),
            Expr::Div(a, b) => Node::Div(a, b),
            Expr::Pow(a, b) => Node::Pow(a, b),
            Expr::Call(function, a) => Node::Call(function.unary(), a),
            Expr::Call2(function, a, b) => Node::Call2(*function, a, b),
            Expr::Where(choice) => Node::Where(choice),
        }
    }

    pub(crate) fn integer(n: impl Into<BigInt>) -> Expr {
        Expr::Number(rational::whole(n))
    }

    pub(crate) fn call(function: Function, argument: Expr) -> Expr {
        Expr::Call(function, Box::new(argument))
    }

    pub(crate) fn call2(function: Binary, first: Expr, second: Expr) -> Expr {
        Expr::Call2(function, Box::new(first), Box::new(second))
    }

    pub(crate) fn choose(
        left: Expr,
        comparison: Comparison,
        right: Expr,
        branches: [Expr; 2],
    ) -> Expr {
        let [then, otherwise] = branches;
        Expr::Where(Box::new(Choice { left, comparison, right, then, otherwise }))
    }

    pub(crate) fn pow(self, exponent: Expr) -> Expr {
        Expr::Pow(Box::new(self), Box::new(exponent))
    }

    pub(crate) fn over(self, divisor: Expr) -> Expr {
        Expr::Div(Box::new(self), Box::new(divisor))
    }

    pub(crate) fn negated(self) -> Expr {
        Expr::Neg(Box::new(self))
    }

    /// The sum of `terms`; those marked `true` are subtracted.
    pub(crate) fn sum(terms: Vec<(bool, Expr)>) -> Expr {
        chain(terms, Expr::Add, Expr::Sub, Expr::negated).unwrap_or_else(|| Expr::integer(0))
    }

    /// The product of `factors`; those marked `true` divide.
    pub(crate) fn product(factors: Vec<(bool, Expr)>) -> Expr {
        chain(factors, Expr::Mul, Expr::Div, |factor| Expr::integer(1).over(factor))
            .unwrap_or_else(|| Expr::integer(1))
    }

    /// The operands, as they are written.
    #[doc(hidden)]
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let operands = match self {
            Expr::Number(_) | Expr::Variable | Expr::Pi | Expr::E | Expr::I | Expr::Symbol(_) => {
                [None; 4]
            }
            Expr::Neg(a) | Expr::Call(_, a) => [Some(&**a), None, None, None],
            Expr::Add(a, b)
            | Expr::Sub(a, b)
            | Expr::Mul(a, b)
            | Expr::Div(a, b)
            | Expr::Pow(a, b)
            | Expr::Call2(_, a, b) => [Some(&**a), Some(&**b), None, None],
            Expr::Where(c) => [&c.left, &c.right, &c.then, &c.otherwise].map(Some),
        };
        operands.into_iter().flatten()
    }

    /// The same node, with each operand replaced.
    pub(crate) fn map_children<E>(
        &self,
        mut replace: impl FnMut(&Expr) -> Result<Expr, E>,
    ) -> Result<Expr, E> {
        let mut new = |operand: &Expr| replace(operand).map(Box::new);
        Ok(match self {
            Expr::Number(_) | Expr::Variable | Expr::Pi | Expr::E | Expr::I | Expr::Symbol(_) => {
                self.clone()
            }
            Expr::Neg(a) => Expr::Neg(new(a)?),
            Expr::Add(a, b) => Expr::Add(new(a)?, new(b)?),
            Expr::Sub(a, b) => Expr::Sub(new(a)?, new(b)?),
            Expr::Mul(a, b) => Expr::Mul(new(a)?, new(b)?),
            Expr::Div(a, b) => Expr::Div(new(a)?, new(b)?),
            Expr::Pow(a, b) => Expr::Pow(new(a)?, new(b)?),
            Expr::Call(function, a) => Expr::Call(*function, new(a)?),
            Expr::Call2(function, a, b) => Expr::Call2(*function, new(a)?, new(b)?),
            Expr::Where(c) => {
                let (left, right) = (*new(&c.left)?, *new(&c.right)?);
                Expr::choose(left, c.comparison, right, [*new(&c.then)?, *new(&c.otherwise)?])
            }
        })
    }

    /// Whether `test` holds for any node of the tree.
    pub(crate) fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    pub(crate) fn has_symbol(&self) -> bool {
        self.any(&|node| matches!(node, Expr::Symbol(_)))
    }

    /// Whether it is defined piece by piece.
    #[doc(hidden)]
    pub fn has_steps(&self) -> bool {
        self.any(&|node| {
            matches!(
                node,
                Expr::Where(_)
                    | Expr::Call(Function::Sign | Function::Heaviside, _)
                    | Expr::Call2(Binary::Min | Binary::Max, ..)
            )
        })
    }

    /// Whether `leaf` occurs anywhere in the tree.
    pub(crate) fn contains(&self, leaf: &Expr) -> bool {
        self.any(&|node| node == leaf)
    }

    /// Whether the variable does not occur.
    #[doc(hidden)]
    pub fn is_constant(&self) -> bool {
        !self.any(&|node| matches!(node, Expr::Variable | Expr::Symbol(_)))
    }

    pub(crate) fn is_sum(&self) -> bool {
        matches!(self, Expr::Add(..) | Expr::Sub(..))
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.children().map(Expr::size).sum::<usize>()
    }

    pub(crate) fn depth(&self) -> usize {
        1 + self.children().map(Expr::depth).max().unwrap_or(0)
    }
}

type Operator = fn(Box<Expr>, Box<Expr>) -> Expr;

fn chain(
    mut operands: Vec<(bool, Expr)>,
    direct: Operator,
    inverse: Operator,
    invert: fn(Expr) -> Expr,
) -> Option<Expr> {
    if operands.len() > CHAIN {
        let right = chain(operands.split_off(operands.len() / 2), direct, inverse, invert)?;
        let left = chain(operands, direct, inverse, invert)?;
        return Some(direct(Box::new(left), Box::new(right)));
    }
    let mut operands = operands.into_iter();
    let first = operands.next().map(|(inverted, e)| if inverted { invert(e) } else { e })?;
    Some(operands.fold(first, |left, (inverted, right)| {
        (if inverted { inverse } else { direct })(Box::new(left), Box::new(right))
    }))
}
