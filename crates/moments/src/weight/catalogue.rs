//! The table of named weights, their parameters, and the names that people try in their place.

use crate::error::{brief, near};
use crate::{Error, expr};

/// A named weight, described for a listing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FamilyInfo {
    /// The name with its parameters, such as `jacobi(a,b)`.
    pub name: &'static str,
    /// The weight on the default interval.
    pub formula: &'static str,
    /// The default interval, such as `0,inf`.
    pub interval: &'static str,
    /// The range of the parameters, and what another interval means.
    pub convention: &'static str,
    /// Those of the last parameters.
    pub(super) defaults: &'static [i64],
}

/// The named weights.
pub fn families() -> &'static [FamilyInfo] {
    const fn info(texts: [&'static str; 4], defaults: &'static [i64]) -> FamilyInfo {
        let [name, formula, interval, convention] = texts;
        FamilyInfo { name, formula, interval, convention, defaults }
    }
    // From `uniform` to `rys`, these very formulas are read as the densities.
    #[rustfmt::skip]
    const FAMILIES: &[FamilyInfo] = &[
        info(["legendre", "1", "-1,1", "jacobi(0,0)"], &[]),
        info(["jacobi(a,b)", "(1-x)^a*(1+x)^b", "-1,1", "a, b > -1; on A,B it is (B-x)^a*(x-A)^b"], &[]),
        info(["chebyshev1", "1/sqrt(1-x^2)", "-1,1", "jacobi(-1/2,-1/2)"], &[]),
        info(["chebyshev2", "sqrt(1-x^2)", "-1,1", "jacobi(1/2,1/2)"], &[]),
        info(["chebyshev3", "sqrt((1+x)/(1-x))", "-1,1", "jacobi(-1/2,1/2)"], &[]),
        info(["chebyshev4", "sqrt((1-x)/(1+x))", "-1,1", "jacobi(1/2,-1/2)"], &[]),
        info(["gegenbauer(l)", "(1-x^2)^(l-1/2)", "-1,1", "l > -1/2; jacobi(l-1/2,l-1/2)"], &[]),
        info(["laguerre(a)", "x^a*exp(-x)", "0,inf", "a > -1, default 0"], &[0]),
        info(["hermite", "exp(-x^2)", "-inf,inf", "the physicists' weight; see also normal"], &[]),
        info(["normal(mean,sd)", "exp(-((x-mean)/sd)^2/2)/(sd*sqrt(2*pi))", "-inf,inf", "mass 1; sd > 0; default 0,1"], &[0, 1]),
        info(["beta(a,b)", "x^(a-1)*(1-x)^(b-1)/B(a,b)", "0,1", "mass 1, also stretched to A,B; a, b > 0"], &[]),
        info(["poisson(l)", "exp(-l)*l^x/x!", "0,inf", "masses at x = 0, 1, 2, ...; l > 0"], &[]),
        info(["binomial(m,p)", "C(m,x)*p^x*(1-p)^(m-x)", "0,m", "masses at x = 0, ..., m; 0 < p < 1"], &[]),
        info(["uniform(a,b)", "1/(b-a)", "a,b", "mass 1; a < b; default 0,1"], &[0, 1]),
        info(["exponential(scale)", "exp(-x/scale)/scale", "0,inf", "mass 1; scale > 0, default 1; or rate=1/scale"], &[1]),
        info(["gamma(shape,scale)", "x^(shape-1)*exp(-x/scale)/(gamma(shape)*scale^shape)", "0,inf", "mass 1; shape, scale > 0; or rate=1/scale; gamma(a) is the function"], &[1]),
        info(["chi2(k)", "x^(k/2-1)*exp(-x/2)/(gamma(k/2)*2^(k/2))", "0,inf", "mass 1; k > 0 degrees of freedom"], &[]),
        info(["chi(k)", "x^(k-1)*exp(-x^2/2)/(gamma(k/2)*2^(k/2-1))", "0,inf", "mass 1; k > 0 degrees of freedom"], &[]),
        info(["maxwell(scale)", "sqrt(2/pi)*x^2*exp(-(x/scale)^2/2)/scale^3", "0,inf", "mass 1; scale > 0, default 1"], &[1]),
        info(["rayleigh(scale)", "x*exp(-(x/scale)^2/2)/scale^2", "0,inf", "mass 1; scale > 0, default 1"], &[1]),
        info(["weibull(shape,scale)", "shape*x^(shape-1)*exp(-(x/scale)^shape)/scale^shape", "0,inf", "mass 1; shape > 0; scale > 0, default 1"], &[1]),
        info(["lognormal(mu,sigma)", "exp(-((ln(x)-mu)/sigma)^2/2)/(sigma*x*sqrt(2*pi))", "0,inf", "mass 1; ln(x) is normal(mu,sigma); sigma > 0; default 0,1"], &[0, 1]),
        info(["logistic(loc,scale)", "sech((x-loc)/(2*scale))^2/(4*scale)", "-inf,inf", "mass 1; scale > 0; default 0,1"], &[0, 1]),
        info(["laplace(loc,scale)", "exp(-abs(x-loc)/scale)/(2*scale)", "-inf,inf", "mass 1; scale > 0; default 0,1"], &[0, 1]),
        info(["gumbel(loc,scale)", "exp(-(x-loc)/scale-exp(-(x-loc)/scale))/scale", "-inf,inf", "mass 1; the law of maxima; scale > 0; default 0,1"], &[0, 1]),
        info(["student(nu)", "gamma((nu+1)/2)/(gamma(nu/2)*sqrt(nu*pi))*(1+x^2/nu)^(-(nu+1)/2)", "-inf,inf", "mass 1; nu > 0; a Gauss rule needs 2n - 1 < nu"], &[]),
        info(["pareto(shape,scale)", "shape*scale^shape/x^(shape+1)", "scale,inf", "mass 1; shape > 0; scale > 0, default 1; a Gauss rule needs 2n - 1 < shape"], &[1]),
        info(["triangular(a,mode,b)", "2/(b-a)*where(x<mode,(x-a)/(mode-a),(b-x)/(b-mode))", "a,b", "mass 1; a <= mode <= b and a < b"], &[]),
        info(["rys(T)", "exp(-T*x)/(2*sqrt(x))", "0,1", "moment k is the Boys function F_k(T); T real"], &[]),
        info(["bernoulli(p)", "p^x*(1-p)^(1-x)", "0,1", "masses at x = 0, 1; 0 < p < 1"], &[]),
        info(["geometric(p)", "p*(1-p)^(x-1)", "1,inf", "masses at x = 1, 2, 3, ...; 0 < p < 1; negbinomial(1,p) starts at 0"], &[]),
        info(["negbinomial(r,p)", "C(x+r-1,x)*p^r*(1-p)^x", "0,inf", "masses at x = 0, 1, 2, ..., the failures before r successes; r > 0; 0 < p < 1"], &[]),
        info(["hypergeometric(total,good,draws)", "C(good,x)*C(total-good,draws-x)/C(total,draws)", "max(0,draws+good-total),min(good,draws)", "masses at whole x; whole numbers with 0 < good, draws < total"], &[]),
    ];
    FAMILIES
}

/// A family, another name for one of its parameters, and ours.
#[rustfmt::skip]
const PARAMETER_SYNONYMS: &[[&str; 3]] = &[
    ["jacobi", "alpha", "a"], ["jacobi", "beta", "b"], ["beta", "alpha", "a"], ["beta", "beta", "b"],
    ["laguerre", "alpha", "a"], ["gegenbauer", "lambda", "l"],
    ["normal", "mu", "mean"], ["normal", "loc", "mean"], ["normal", "sigma", "sd"], ["normal", "scale", "sd"],
    ["poisson", "lambda", "l"], ["poisson", "mu", "l"], ["binomial", "n", "m"], ["negbinomial", "n", "r"],
    ["chi2", "df", "k"], ["chi", "df", "k"], ["student", "df", "nu"], ["rayleigh", "sigma", "scale"],
];

/// Names in other libraries, and ours. They are only suggested, since their parameters differ.
#[rustfmt::skip]
const FOREIGN_NAMES: &[[&str; 2]] = &[
    ["gauss", "legendre"], ["gaussian", "normal"], ["chisq", "chi2"], ["chisquare", "chi2"],
    ["chisquared", "chi2"], ["tdist", "student"], ["cauchy", "student"], ["nbinom", "negbinomial"],
    ["negativebinomial", "negbinomial"], ["erlang", "gamma"], ["boys", "rys"],
];

impl FamilyInfo {
    pub(super) fn bare_name(&self) -> &'static str {
        self.name.split('(').next().unwrap_or(self.name)
    }

    pub(super) fn parameter_names(&self) -> Vec<&'static str> {
        self.name.split(['(', ',', ')']).skip(1).filter(|name| !name.is_empty()).collect()
    }

    /// The position of the parameter that `keyword`, in lower case, names.
    pub(super) fn position(&self, keyword: &str) -> Option<usize> {
        let synonym = PARAMETER_SYNONYMS.iter().find(|row| row[..2] == [self.bare_name(), keyword]);
        let keyword = synonym.map_or(keyword, |row| row[2]);
        self.parameter_names().iter().position(|name| name.eq_ignore_ascii_case(keyword))
    }
}

pub(super) fn find(name: &str) -> Option<&'static FamilyInfo> {
    families().iter().find(|info| info.bare_name() == name)
}

/// The family of this name, in lower case, if there is one.
pub(crate) fn family_name(name: &str) -> Option<&'static str> {
    find(name).map(FamilyInfo::bare_name)
}

/// The family that `name`, in lower case, may have been meant for.
pub(crate) fn near_family(name: &str) -> Option<&'static str> {
    /// Shorter names, such as `chi`, occur inside other words by chance.
    const TELLING_LENGTH: usize = 5;
    let names = || families().iter().map(FamilyInfo::bare_name);
    let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
    let foreign = FOREIGN_NAMES.iter().find(|row| row[0] == letters).map(|row| row[1]);
    let inside = names().filter(|own| own.len() >= TELLING_LENGTH && letters.contains(own));
    foreign.or(inside.max_by_key(|own| own.len())).or_else(|| near(name, names()))
}

/// The error for a `text` that is no expression, if it was more likely meant as a family.
pub(super) fn misspelt(text: &str) -> Option<Error> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let (typed, arguments) = text.split_once('(').unwrap_or((text, ""));
    let name = typed.trim().to_ascii_lowercase();
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let first = name.split(['-', ' ']).next()?;
    let is_name = first.len() >= 3 && name.split(['-', ' ']).all(is_word);
    if !is_name || find(&name).is_some() || arguments.contains(['x', 'X']) {
        return None;
    }
    let nearest = near_family(&name);
    let is_function =
        expr::is_function(&name) || nearest.is_none() && expr::near_function(first).is_some();
    (!is_function).then(|| Error::UnknownFamily {
        name: brief(typed.trim()),
        nearest: nearest.unwrap_or_default(),
    })
}
