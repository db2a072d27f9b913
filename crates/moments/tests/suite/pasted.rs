//! Formulas as other languages write them.

use exactquad_moments::{Exact, Limits};

use crate::support::try_weight;

#[test]
fn pasted_formulas_read_as_ours() {
    for (pasted, ours) in [
        ("np.exp(-x**2)*numpy.pi/math.sqrt(x)", "exp(-x^2)*pi/sqrt(x)"),
        ("std::pow(x, 2) * std::tgamma(x+1) / M_PI", "x^2*gamma(x+1)/pi"),
        ("Math.abs(x) + std::f64::consts::E", "abs(x)+e"),
        ("x.^2.*exp(-x)./(1+x)", "x^2*exp(-x)/(1+x)"),
        ("2.*x + 1./(1 .+ exp.(x)) + 2.^x", "2*x+1/(1+exp(x))+2^x"),
        (r"Sin[\[Pi] x] BesselK[0, x] E^x", "sin(pi*x)*besselk(0,x)*e^x"),
        ("scipy.special.kv(1,x)+iv(2,x)+expn(3,x)", "besselk(1,x)+besseli(2,x)+expint(3,x)"),
        ("k0(x)*exp1(x)*jv(0.5,x)", "besselk(0,x)*expint(1,x)*besselj(0.5,x)"),
        ("np.maximum(np.square(x), exp2(x))", "max(x^2,2^x)"),
        ("np.heaviside(x, 1)", "where(x<0,0,where(x>0,1,1))"),
        ("1 + DiracDelta[x - 1]", "1+delta(x-1)"),
        ("lambda x: x**2", "x^2"),
        ("w = lambda rho : rho*np.e", "x*e"),
        ("lambda E: E*e", "x*e"),
        ("x -> 1 + x", "1+x"),
        ("(u) => u*u", "x*x"),
        ("@(s) s.^3", "x^3"),
        ("w(r) = r/2", "x/2"),
        ("f[y_] := Sqrt[y]", "sqrt(x)"),
        ("q^2/(exp(q)+1)", "x^2/(exp(x)+1)"),
        ("y = te^(-t);", "x*e^(-x)"),
        ("M_E^x", "e^x"),
        ("ω Γ(ω)", "x*gamma(x)"),
        (r"Cos[\[Theta]]", "cos(x)"),
        ("Gamma(2.5, 3)", "gamma(2.5,3)"),
        // What always had a meaning keeps it.
        ("E^2*X", "e^2*x"),
        ("gamma(x+1)gamma^2(2)", "gamma(x+1)*gamma(2)^2"),
    ] {
        let weight = try_weight(pasted, "0,1").unwrap_or_else(|error| panic!("{pasted}: {error}"));
        assert_eq!(weight.name(), ours);
    }
    assert_eq!(try_weight("lambda phi: 2+cos(phi)", "circle").unwrap().name(), "2+cos(t)");
}

#[test]
fn a_refusal_shows_the_spelling_that_works() {
    for (pasted, cure) in [
        ("scipy.stats.norm.pdf(x)", "normal(0,1)"),
        ("x.exp()", "exp(x)"),
        ("special.beta(2,3)*x", "with no prefix"),
        ("x/Beta[2,3]", "gamma(a)*gamma(b)/gamma(a+b)"),
        ("Gamma[2,x]", "gammaincc(a,x)"),
        ("gamma(2,x)", "gammaincc(a,x)"),
        ("np.gamma(2,3)", "unexpected comma"),
        ("Log[2,x]", "ln(x)/ln(b)"),
        ("1 if x < 0.5 else 2", "where(a < b, c, d)"),
        ("If[x < 0.5, 1, 2]", "where(a < b, c, d)"),
        (r"\frac{1}{1+x}", "(a)/(b)"),
        ("1/x!", "gamma(n+1)"),
        ("kve(0,x)", "exp(x)*besselk(v,x)"),
        ("lambda t: exp(-t/T)", "--let T=VALUE"),
        ("lambda t: x", "the variable is `t`"),
        ("lambda x, a=2: x**a", "with one variable"),
        ("N(0,1)", "unknown name `N`"),
        ("1.0_dp*x", "as 1.0"),
        ("p*q", "--let p=VALUE"),
        ("0.5*normall(0,1)", "the nearest family is `normal`"),
        ("normal(0,1", "expected `)`"),
    ] {
        let message = try_weight(pasted, "0,1").expect_err(pasted).to_string();
        assert!(message.contains(cure), "{pasted}: {message}");
    }
    for ambiguous in ["abs(1+z)^2", "lambda z: abs(1+z)^2", "1+x"] {
        assert!(try_weight(ambiguous, "circle").is_err(), "{ambiguous}");
    }
}

#[test]
fn only_a_near_name_is_offered() {
    for (typed, hint) in [
        ("exponental(2)", "the nearest name is `exponential`"),
        ("expon", "the nearest name is `exponential`"),
        ("log-normal(0,1)", "the nearest name is `lognormal`"),
        ("ChiSquared(3)", "the nearest name is `chi2`"),
        ("weibull_min(2)", "the nearest name is `weibull`"),
        ("triangle", "`triangular`; for a rule on that region, use `exactquad cubature triangle`"),
        ("lobatto", "`exactquad families` lists them"),
        ("rice(1,2)", "`exactquad families` lists them"),
        ("sqr(2)", "the nearest function is `sqrt`"),
    ] {
        let message = try_weight(typed, "").expect_err(typed).to_string();
        assert!(message.contains(hint), "{typed}: {message}");
    }
}

#[test]
fn headings_of_columns_do_not_become_numbers() {
    for heading in ["m_pi", "m_e", "M_E", "I0", "k1", "α", "normal", "delta(1)", "y = 1"] {
        assert!(Exact::parse(heading, &Limits::default()).is_err(), "{heading}");
    }
}
