//! Expression trees in at most one variable.

mod lexer;
mod parser;
mod print;

use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_rational::BigRational;

pub(crate) use parser::parse_arguments;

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
}

macro_rules! functions {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// The functions that an expression may call. Angles are in radians.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Function {
            $(#[doc = $doc] $variant,)*
        }

        impl Function {
            pub(crate) const ALL: &[Function] = &[$(Function::$variant,)*];

            /// The name by which expressions call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Function::$variant => $name,)*
                }
            }
        }
    };
}

functions! {
    Exp "exp" "The exponential.",
    Ln "ln" "The natural logarithm.",
    Sqrt "sqrt" "The square root.",
    Abs "abs" "The absolute value.",
    Sin "sin" "The sine.",
    Cos "cos" "The cosine.",
    Tan "tan" "The tangent.",
    Cot "cot" "The cotangent.",
    Sec "sec" "The secant.",
    Csc "csc" "The cosecant.",
    Sinh "sinh" "The hyperbolic sine.",
    Cosh "cosh" "The hyperbolic cosine.",
    Tanh "tanh" "The hyperbolic tangent.",
    Coth "coth" "The hyperbolic cotangent.",
    Sech "sech" "The hyperbolic secant.",
    Csch "csch" "The hyperbolic cosecant.",
    Asin "asin" "The inverse sine.",
    Acos "acos" "The inverse cosine.",
    Atan "atan" "The inverse tangent.",
    Asinh "asinh" "The inverse hyperbolic sine.",
    Acosh "acosh" "The inverse hyperbolic cosine.",
    Atanh "atanh" "The inverse hyperbolic tangent.",
    Gamma "gamma" "The gamma function.",
    LnGamma "lngamma" "The logarithm of the gamma function, at positive arguments.",
    Erf "erf" "The error function.",
    Erfc "erfc" "The complementary error function.",
    Zeta "zeta" "Riemann's zeta function, at integers from 2.",
    DirichletBeta "dirichlet_beta" "1 - 3^-s + 5^-s - ..., at integers s from 2.",
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Expr::Number(value) => rational::hash(value, state),
            Expr::Call(function, _) => function.hash(state),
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

    pub(crate) fn integer(n: impl Into<BigInt>) -> Expr {
        Expr::Number(rational::whole(n))
    }

    pub(crate) fn call(function: Function, argument: Expr) -> Expr {
        Expr::Call(function, Box::new(argument))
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

    pub(crate) fn children(&self) -> impl Iterator<Item = &Expr> {
        let pair = match self {
            Expr::Number(_) | Expr::Variable | Expr::Pi | Expr::E | Expr::I => [None, None],
            Expr::Neg(a) | Expr::Call(_, a) => [Some(&**a), None],
            Expr::Add(a, b)
            | Expr::Sub(a, b)
            | Expr::Mul(a, b)
            | Expr::Div(a, b)
            | Expr::Pow(a, b) => [Some(&**a), Some(&**b)],
        };
        pair.into_iter().flatten()
    }

    /// Whether `leaf` occurs anywhere in the tree.
    pub(crate) fn contains(&self, leaf: &Expr) -> bool {
        self == leaf || self.children().any(|child| child.contains(leaf))
    }

    pub(crate) fn is_constant(&self) -> bool {
        !self.contains(&Expr::Variable)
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
