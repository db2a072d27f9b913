//! The table of functions. The parser and the printer read it, and every evaluator matches on it
//! without a wildcard arm, so that a new row does not compile until all of them know it.

use std::cmp::Ordering;

use Notation::{Bars, Operator, Radical, Subscripted, Symbol};

/// How LaTeX writes a call.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    /// The name in upright letters, and the arguments in brackets.
    Operator,
    /// This symbol, and the arguments in brackets.
    Symbol(&'static str),
    /// This letter, with the first argument as its subscript.
    Subscripted(&'static str),
    /// This sign over the argument.
    Radical(&'static str),
    Bars,
}

macro_rules! table {
    ($(#[$attribute:meta])* $table:ident: $($variant:ident $name:literal $latex:expr, $doc:literal,)*) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $table {
            $(#[doc = $doc] $variant,)*
        }

        impl $table {
            /// Every row of the table.
            #[doc(hidden)]
            pub const ALL: &[$table] = &[$($table::$variant,)*];

            /// The name by which expressions call it.
            pub fn name(self) -> &'static str {
                match self {
                    $($table::$variant => $name,)*
                }
            }

            pub(super) fn notation(self) -> Notation {
                match self {
                    $($table::$variant => $latex,)*
                }
            }
        }
    };
}

macro_rules! functions {
    ($($variant:ident $name:literal $latex:expr, $doc:literal,)*) => {
        table! {
            /// The functions of one argument that an expression may call. Angles are in radians.
            #[non_exhaustive]
            Function: $($variant $name $latex, $doc,)*
        }

        /// [`Function`], as an enum that another crate can match without a wildcard arm.
        #[doc(hidden)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Unary {
            $($variant,)*
        }

        impl Function {
            #[doc(hidden)]
            pub fn unary(self) -> Unary {
                match self {
                    $(Function::$variant => Unary::$variant,)*
                }
            }
        }

        impl Unary {
            /// The name by which expressions call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Unary::$variant => $name,)*
                }
            }
        }
    };
}

functions! {
    Exp "exp" Symbol(r"\exp"), "The exponential.",
    Ln "ln" Symbol(r"\ln"), "The natural logarithm.",
    Sqrt "sqrt" Radical(r"\sqrt"), "The square root.",
    Abs "abs" Bars, "The absolute value.",
    Sin "sin" Symbol(r"\sin"), "The sine.",
    Cos "cos" Symbol(r"\cos"), "The cosine.",
    Tan "tan" Symbol(r"\tan"), "The tangent.",
    Cot "cot" Symbol(r"\cot"), "The cotangent.",
    Sec "sec" Symbol(r"\sec"), "The secant.",
    Csc "csc" Symbol(r"\csc"), "The cosecant.",
    Sinh "sinh" Symbol(r"\sinh"), "The hyperbolic sine.",
    Cosh "cosh" Symbol(r"\cosh"), "The hyperbolic cosine.",
    Tanh "tanh" Symbol(r"\tanh"), "The hyperbolic tangent.",
    Coth "coth" Symbol(r"\coth"), "The hyperbolic cotangent.",
    Sech "sech" Operator, "The hyperbolic secant.",
    Csch "csch" Operator, "The hyperbolic cosecant.",
    Asin "asin" Symbol(r"\arcsin"), "The inverse sine.",
    Acos "acos" Symbol(r"\arccos"), "The inverse cosine.",
    Atan "atan" Symbol(r"\arctan"), "The inverse tangent.",
    Asinh "asinh" Operator, "The inverse hyperbolic sine.",
    Acosh "acosh" Operator, "The inverse hyperbolic cosine.",
    Atanh "atanh" Operator, "The inverse hyperbolic tangent.",
    Gamma "gamma" Symbol(r"\Gamma"), "The gamma function.",
    LnGamma "lngamma" Symbol(r"\ln\Gamma"), "The logarithm of the gamma function, at positive arguments.",
    Erf "erf" Operator, "The error function.",
    Erfc "erfc" Operator, "The complementary error function.",
    Zeta "zeta" Symbol(r"\zeta"), "Riemann's zeta function, at positive arguments other than 1.",
    DirichletBeta "dirichlet_beta" Symbol(r"\beta"), "1 - 3^-s + 5^-s - ..., at positive s other than 1.",
    Sign "sign" Symbol(r"\operatorname{sgn}"), "-1, 0 or 1.",
    Heaviside "heaviside" Symbol("H"), "0 below zero, 1/2 at zero, and 1 above.",
    Cbrt "cbrt" Radical(r"\sqrt[3]"), "The real cube root, which is odd.",
    Expm1 "expm1" Operator, "exp(x) - 1.",
    Log1p "log1p" Operator, "ln(1 + x).",
    Erfcx "erfcx" Operator, "exp(x^2) erfc(x).",
    Digamma "digamma" Symbol(r"\psi"), "The derivative of the logarithm of the gamma function.",
    AiryAi "airyai" Symbol(r"\operatorname{Ai}"), "Airy's function Ai.",
}

table! {
    /// The functions of two arguments.
    #[doc(hidden)]
    Binary:
    Min "min" Symbol(r"\min"), "The smaller of two.",
    Max "max" Symbol(r"\max"), "The larger of two.",
    BesselJ "besselj" Subscripted("J"), "Bessel's function of the first kind.",
    BesselY "bessely" Subscripted("Y"), "Bessel's function of the second kind.",
    BesselI "besseli" Subscripted("I"), "The modified Bessel function of the first kind.",
    BesselK "besselk" Subscripted("K"), "The modified Bessel function of the second kind.",
    ExpInt "expint" Subscripted("E"), "The integral of exp(-x t) / t^n over t > 1.",
    GammaInc "gammainc" Symbol("P"), "The regularised lower incomplete gamma function, for a > 0.",
    GammaIncC "gammaincc" Symbol("Q"), "1 - gammainc(a, x).",
}

impl Binary {
    /// Whether the first argument is an order, which must be a constant.
    pub fn has_order(self) -> bool {
        !matches!(self, Binary::Min | Binary::Max)
    }
}

/// The comparisons of `where`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// Whether it holds where the left side less the right has this sign.
    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Comparison::Less => sign.is_lt(),
            Comparison::LessOrEqual => sign.is_le(),
            Comparison::Greater => sign.is_gt(),
            Comparison::GreaterOrEqual => sign.is_ge(),
        }
    }

    /// As text, and as LaTeX.
    pub(super) fn symbols(self) -> (&'static str, &'static str) {
        match self {
            Comparison::Less => ("<", "<"),
            Comparison::LessOrEqual => ("<=", r"\le"),
            Comparison::Greater => (">", ">"),
            Comparison::GreaterOrEqual => (">=", r"\ge"),
        }
    }
}
