//! The named choices of a request.

/// An enum whose variants print as, and parse from, their command-line names.
macro_rules! named_choices {
    ($(#[$doc:meta])* $Enum:ident, $what:literal, { $($(#[$variant_doc:meta])* $Variant:ident = $name:literal,)* }
        $(, unlisted { $(#[$unlisted_doc:meta])* $Unlisted:ident = $unlisted:literal })?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $Enum {
            $($(#[$variant_doc])* $Variant,)*
            $($(#[$unlisted_doc])* $Unlisted,)?
        }

        impl $Enum {
            /// Every variant that can be chosen.
            pub const ALL: &'static [Self] = &[$(Self::$Variant),*];

            /// The name on the command line and in files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name,)*
                    $(Self::$Unlisted => $unlisted,)?
                }
            }
        }

        impl std::fmt::Display for $Enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $Enum {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, $crate::Error> {
                let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(text));
                found.copied().ok_or_else(|| {
                    let names = [$($name),*].join(", ");
                    $crate::Error::invalid(format!("unknown {} `{text}`; choose from {names}", $what))
                })
            }
        }
    };
}
pub(crate) use named_choices;

named_choices!(
    /// The kind of rule. The number of nodes is always the total.
    Kind, "kind", {
    /// All nodes are free.
    Gauss = "gauss",
    /// One node is the lower end.
    RadauLeft = "radau-left",
    /// One node is the upper end.
    RadauRight = "radau-right",
    /// Two nodes are the ends.
    Lobatto = "lobatto",
    /// The optimal extension of the Gauss rule of m nodes to 2m + 1.
    Kronrod = "kronrod",
    /// Repeated optimal extensions through 1, 3, 7, 15, … nodes.
    Patterson = "patterson",
    /// Laurie's rule of m + 1 nodes, whose error is opposite to that of the Gauss rule of m.
    AntiGauss = "anti-gauss",
    /// The mean of the Gauss rule of m nodes and the anti-Gauss rule of m + 1.
    Averaged = "averaged",
    /// On the circle: nodes of modulus one, one of them at 1.
    Szego = "szego",
    /// The nodes are the extrema of a Chebyshev polynomial, the ends included.
    ClenshawCurtis = "clenshaw-curtis",
    /// Fejér's first rule: the nodes are the zeros of a Chebyshev polynomial of the first kind.
    Fejer1 = "fejer1",
    /// Fejér's second rule: the nodes are the zeros of a Chebyshev polynomial of the second kind.
    Fejer2 = "fejer2",
    /// The nodes are evenly spaced, the ends included.
    NewtonCotes = "newton-cotes",
}, unlisted {
    /// A rule in two or three dimensions, as [`check`](crate::check) reports it. To make one, use
    /// [`Cubature`](crate::Cubature).
    Cubature = "cubature"
});

named_choices!(
    /// How a pencil is solved.
    Solver, "solver", {
    /// Cholesky and cyclic Jacobi, for a definite pencil.
    Jacobi = "jacobi",
    /// The QZ algorithm, for any pencil.
    Qz = "qz",
});

named_choices!(
    /// A binary floating-point type to round to.
    FloatType, "type", {
    /// IEEE 754 binary32.
    F32 = "f32",
    /// IEEE 754 binary64.
    F64 = "f64",
    /// The x87 extended type, with 64 bits of precision.
    F80 = "f80",
    /// IEEE 754 binary128.
    F128 = "f128",
    /// The nearest binary64, and the binary64 nearest to what is left.
    DoubleDouble = "double-double",
});

named_choices!(
    /// What the digits of a result rest on.
    Accuracy, "accuracy", {
    /// Every step from the input to the digit is enclosed.
    Proved = "proved",
    /// The moments come from numerical integration whose error is estimated: the weight is a
    /// closure, or a formula for which no proof was found. Or a refined cubature rule meets its
    /// equations to the working precision, without a proof.
    Estimated = "estimated",
});

/// What the weights are divided by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Divisors {
    /// Their sum.
    pub normalize: bool,
    /// The weight function at the node.
    pub scaled: bool,
}

/// What values are rounded to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Digits(usize),
    Type(FloatType),
}

impl Rounding {
    pub const DEFAULT: Self = Self::Digits(30);

    /// The bits that a rounded value carries.
    pub fn bits(self) -> u32 {
        match self {
            // log2(10) < 3.322
            Self::Digits(digits) => {
                u32::try_from(digits.saturating_mul(3322).div_ceil(1000)).unwrap_or(u32::MAX)
            }
            Self::Type(FloatType::DoubleDouble) => 107,
            Self::Type(float_type) => float_type.layout().precision,
        }
    }

    pub fn float_type(self) -> Option<FloatType> {
        match self {
            Self::Type(float_type) => Some(float_type),
            Self::Digits(_) => None,
        }
    }

    /// The significant digits of a printed value.
    pub fn digits(self) -> usize {
        match self {
            Self::Digits(digits) => digits,
            Self::Type(float_type) => float_type.layout().round_trip_digits,
        }
    }
}

/// The parameters of a binary type; for a double-double, of each half.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub precision: u32,
    /// Finite values lie below `2^max_exponent`.
    pub max_exponent: i64,
    /// With this many digits, every value reads back to the same bits.
    pub round_trip_digits: usize,
}

impl FloatType {
    pub(crate) fn layout(self) -> Layout {
        let (precision, max_exponent, round_trip_digits) = match self {
            Self::F32 => (24, 128, 9),
            Self::F64 | Self::DoubleDouble => (53, 1024, 17),
            Self::F80 => (64, 16384, 21),
            Self::F128 => (113, 16384, 36),
        };
        Layout { precision, max_exponent, round_trip_digits }
    }
}

impl Layout {
    /// The smallest subnormal is `2^least_place`.
    pub fn least_place(self) -> i64 {
        3 - self.max_exponent - i64::from(self.precision)
    }
}
