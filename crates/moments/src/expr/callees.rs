//! The names by which functions are called, ours and those of other libraries.

use super::{Binary, Function};
use crate::error::near;

/// What a name can call.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Unary(Function),
    Binary(Binary),
    /// A function of this order, such as SciPy's `k0`.
    OfOrder(Binary, i64),
    /// The logarithm to this base.
    Logarithm(i64),
    Square,
    Exp2,
    Pow,
    Where,
    Delta,
}

/// From NumPy, SciPy, C, C++, Julia, MATLAB and Mathematica, where the arguments are as ours.
#[rustfmt::skip]
const ALIASES: &[(&[&str], Callee)] = {
    use Binary::*;
    use Callee::{OfOrder, Unary};
    use Function::*;
    &[
        (&["log"], Unary(Ln)), (&["log2"], Callee::Logarithm(2)), (&["log10"], Callee::Logarithm(10)),
        (&["fabs", "absolute"], Unary(Abs)), (&["cuberoot"], Unary(Cbrt)),
        (&["cosec"], Unary(Csc)), (&["cosech"], Unary(Csch)),
        (&["arcsin"], Unary(Asin)), (&["arccos"], Unary(Acos)), (&["arctan"], Unary(Atan)),
        (&["arcsinh", "arsinh"], Unary(Asinh)), (&["arccosh", "arcosh"], Unary(Acosh)),
        (&["arctanh", "artanh"], Unary(Atanh)),
        (&["tgamma"], Unary(Gamma)), (&["lgamma", "loggamma", "gammaln"], Unary(LnGamma)),
        (&["psi"], Unary(Digamma)), (&["airy_ai"], Unary(AiryAi)),
        (&["sgn"], Unary(Sign)), (&["heavisidetheta"], Unary(Heaviside)),
        (&["minimum", "fmin"], Callee::Binary(Min)), (&["maximum", "fmax"], Callee::Binary(Max)),
        (&["jv", "jn", "cyl_bessel_j"], Callee::Binary(BesselJ)),
        (&["yv", "yn", "cyl_neumann"], Callee::Binary(BesselY)),
        (&["iv", "cyl_bessel_i"], Callee::Binary(BesselI)),
        (&["kv", "kn", "cyl_bessel_k"], Callee::Binary(BesselK)),
        (&["expn", "expintegrale"], Callee::Binary(ExpInt)), (&["exp1"], OfOrder(ExpInt, 1)),
        (&["gamma_p"], Callee::Binary(GammaInc)), (&["gamma_q", "gammaregularized"], Callee::Binary(GammaIncC)),
        (&["j0", "besselj0"], OfOrder(BesselJ, 0)), (&["j1", "besselj1"], OfOrder(BesselJ, 1)),
        (&["y0", "bessely0"], OfOrder(BesselY, 0)), (&["y1", "bessely1"], OfOrder(BesselY, 1)),
        (&["i0"], OfOrder(BesselI, 0)), (&["i1"], OfOrder(BesselI, 1)),
        (&["k0"], OfOrder(BesselK, 0)), (&["k1"], OfOrder(BesselK, 1)),
        (&["square"], Callee::Square), (&["exp2"], Callee::Exp2), (&["power", "powf"], Callee::Pow),
        (&["ifelse"], Callee::Where), (&["dirac", "diracdelta"], Callee::Delta),
    ]
};

/// The names that a slip is compared with.
fn own() -> impl Iterator<Item = (&'static str, Callee)> {
    let unary = Function::ALL.iter().map(|&function| (function.name(), Callee::Unary(function)));
    let binary = Binary::ALL.iter().map(|&function| (function.name(), Callee::Binary(function)));
    let others = [("pow", Callee::Pow), ("where", Callee::Where), ("delta", Callee::Delta)];
    unary.chain(binary).chain(others)
}

/// What `name`, in lower case, calls.
pub(super) fn callee(name: &str) -> Option<Callee> {
    let alias = || ALIASES.iter().find(|row| row.0.contains(&name)).map(|row| row.1);
    own().find(|entry| entry.0 == name).map(|entry| entry.1).or_else(alias)
}

pub(crate) fn is_function(name: &str) -> bool {
    callee(name).is_some()
}

pub(crate) fn near_function(name: &str) -> Option<&'static str> {
    let names = || own().map(|entry| entry.0);
    // Two letters are too few for `near`, but `ex` and `sn` are slips.
    let is_one_short = |own: &&str| name.len() == 2 && strsim::levenshtein(name, own) == 1;
    near(name, names()).or_else(|| names().find(is_one_short))
}
