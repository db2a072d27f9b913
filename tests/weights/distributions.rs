//! The named distributions: alone, cut off, and inside expressions.

use exactquad::Accuracy;
use exactquad_moments::families;
use serde_json::Value;

use crate::compare::{assert_refused, assert_same_rule};
use crate::support::{cells, request, table};

fn cases(json: &str) -> Vec<Value> {
    serde_json::from_str(json).unwrap()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// From SciPy 1.17: `moment`, or where a family is cut off, `quad` of `pdf` and sums of `pmf`.
const SCIPY: &str = include_str!("../data/scipy_moments.json");

#[test]
fn moments_are_those_of_scipy() {
    // SciPy integrates some of its own moments numerically.
    const TOLERANCE: f64 = 1e-7;
    const NOISE: f64 = 1e-12;
    for case in cases(SCIPY) {
        let arguments = case["arguments"].as_str().unwrap();
        let moments = request(&format!("{arguments} -n 6 --digits 15")).moments();
        let moments = moments.unwrap_or_else(|error| panic!("{arguments}: {error}"));
        assert_eq!(moments.accuracy(), Accuracy::Proved, "{arguments}");
        for (ours, theirs) in moments.values().iter().zip(case["moments"].as_array().unwrap()) {
            let (ours, theirs) = (ours.enclosure().mid().to_f64(), theirs.as_f64().unwrap());
            assert!((ours - theirs).abs() <= TOLERANCE * theirs.abs() + NOISE, "{case}: {ours}");
        }
    }
}

#[test]
fn no_distribution_is_left_out_of_that() {
    for family in families().iter().skip_while(|family| !family.name.starts_with("normal")) {
        let name = family.name.split('(').next().unwrap();
        assert!(SCIPY.contains(&format!("\"arguments\": \"{name}(")), "{name}");
    }
}

#[test]
fn reference_rules_match_digit_for_digit() {
    // Computed independently with FLINT's balls.
    for case in cases(include_str!("../data/distributions.json")) {
        let arguments = texts(&case["arguments"]).join(" ");
        let table = table(&arguments);
        assert_eq!(table.accuracy(), Accuracy::Proved, "{arguments}");
        assert_eq!(cells(table.nodes()), texts(&case["nodes"]), "{arguments}");
        assert_eq!(cells(table.weights()), texts(&case["weights"]), "{arguments}");
    }
}

#[test]
fn own_moments_agree_with_the_density_written_out() {
    for (family, written) in [
        ("uniform(1,3)", "1/2 --on 1,3"),
        (
            "gamma(5/2,1/3) --kind anti-gauss --scaled",
            "x^1.5*exp(-3x) --on 0,inf --kind anti-gauss --scaled",
        ),
        ("chi2(3)", "sqrt(x)*exp(-x/2) --on 0,inf --normalize"),
        ("chi(pi)", "x^(pi-1)*exp(-x^2/2) --on 0,inf --normalize"),
        ("maxwell(2)", "x^2*exp(-x^2/8) --on 0,inf --normalize"),
        ("weibull(3/2,4)", "sqrt(x)*exp(-x^1.5/8) --on 0,inf --normalize"),
        ("lognormal(1,1/4)", "exp(-8*(ln(x)-1)^2)/x --on 0,inf --normalize"),
        ("logistic(pi,2)", "exp((pi-x)/2)/(1+exp((pi-x)/2))^2/2 --on -inf,inf"),
        ("laplace(1,2)", "exp(-abs(x-1)/2)/4 --on -inf,inf"),
        ("gumbel", "exp(-x-exp(-x)) --on -inf,inf"),
        ("student(41/2)", "(41+2x^2)^(-43/4) --on -inf,inf --normalize"),
        ("pareto(20,3)", "x^(-21) --on 3,inf --normalize"),
        ("triangular(-1,0,1)", "1-abs(x) --on -1,1"),
        ("x^2*exponential(2)", "x^2*exp(-x/2)/2 --on 0,inf"),
        (
            "(1+x^2)*laplace-exponential",
            "(1+x^2)*exp(-abs(x))/2-where(x<0,0,exp(-x)) --on -inf,inf",
        ),
        ("normal(0,1)*exponential(1)", "exp(-x^2/2-x)/sqrt(2pi) --on 0,inf"),
        ("normal^2", "exp(-x^2)/(2pi) --on -inf,inf"),
        ("exponential(1) --on -5,2", "exp(-x) --on 0,2"),
        ("2*beta(2,3)", "24x(1-x)^2 --on 0,1"),
    ] {
        assert_same_rule(&format!("{family} -n 9"), &format!("{written} -n 9"));
    }
}

#[test]
fn meixner_recurrences_agree_with_moments() {
    // Inside an expression, a family has only its moments.
    for family in ["geometric(0.3)", "negbinomial(5/2,1/pi)", "poisson(3)", "binomial(80,0.3)"] {
        assert_same_rule(&format!("{family} -n 7"), &format!("1*{family} -n 7"));
    }
}

#[test]
fn classical_weights_in_disguise_are_known_as_such() {
    use exactquad_moments::{EvidentSigns, Limits, Weight};
    for text in [
        "uniform(2,5)",
        "exponential(3)",
        "gamma(shape=2.5,rate=3)",
        "chi2(7)",
        "weibull(1,2)",
        "triangular(0,0,1)",
        "rys(0)",
        "3*gamma(2,2)",
        "x*exponential",
    ] {
        let weight = Weight::parse(text, None, &Limits::default(), &EvidentSigns).unwrap();
        assert!(weight.classical().is_some(), "{text}");
    }
}

#[test]
fn wide_log_normal_rules_have_the_mean_of_the_law() {
    for (arguments, mean) in [("lognormal(0,1) -n 100", 0.5), ("lognormal(0,5) -n 20", 12.5)] {
        let rule = request(arguments).rule().unwrap();
        assert_eq!(rule.table().accuracy(), Accuracy::Proved);
        let found = rule.integrate(|x| x.clone()).ln().to_f64();
        assert!((found - mean).abs() < 1e-14, "{arguments}: {found}");
    }
}

#[test]
fn headers_give_the_formula_and_the_hull() {
    let gamma = table("gamma(shape=2.5,rate=3) -n 2");
    assert_eq!((gamma.weight(), gamma.interval()), ("gamma(2.5,1/3)", Some(("0", "inf"))));
    let weight = |text| {
        exactquad_moments::Weight::parse(
            text,
            None,
            &Default::default(),
            &exactquad_moments::EvidentSigns,
        )
    };
    assert_eq!(weight("exponential(rate=3)").unwrap().formula(), "3*exp(-3*x)");
    assert_eq!(table("uniform(-2,-1)+beta(2,2) -n 2").interval(), Some(("-2", "1")));
    assert_eq!(table("pareto(9,2)+delta(x+1) -n 2").interval(), Some(("-1", "inf")));
}

#[test]
fn a_heavy_tail_says_how_many_nodes_it_allows() {
    assert_refused(&[
        ("student(9) -n 5", "up to n = 4"),
        ("student(9.01) -n 6", "up to n = 5"),
        ("pareto(4.5) -n 3", "up to n = 2"),
        ("student(1) -n 1", "allows no Gauss rule"),
        ("student(20)+pareto(6)+normal -n 15", "up to n = 3"),
        ("x^2*student(8) -n 4", "up to n = 3"),
    ]);
    assert_eq!(table("student(9.01) -n 5").degree(), 9);
    // These tails cancel.
    assert_same_rule("student(3)+normal-student(3) -n 4", "normal -n 4");
}

#[test]
fn bad_parameters_are_refused_with_the_condition() {
    assert_refused(&[
        ("gamma(0,1) -n 2", "needs shape > 0"),
        ("gamma(2,rate=0) -n 2", "needs rate > 0"),
        ("gamma(2,3,rate=1) -n 2", "two parameters"),
        ("gamma(scale=2,rate=1) -n 2", "given its scale twice"),
        ("gamma(scale=2) -n 2", "lacks its shape"),
        ("gamma(shape=2,3) -n 2", "name this one too"),
        ("weibull(k=2) -n 2", "no parameter `k`; write weibull(shape,scale)"),
        ("lognormal(0.5) -n 2", "takes two parameters"),
        ("lognormal(i,1) -n 2", "not real"),
        ("laplace(0,3-pi) -n 2", "needs scale > 0"),
        ("uniform(2,2) -n 2", "needs a < b"),
        ("triangular(0,2,1) -n 2", "needs mode <= b"),
        ("geometric(1) -n 2", "needs p < 1"),
        ("hypergeometric(10,11,3) -n 2", "needs good < total"),
        ("hypergeometric(10,2.5,3) -n 2", "whole number good"),
        ("bernoulli(0.5) -n 3", "only 2 points"),
        ("exponential --on -2,-1 -n 2", "the weight is zero"),
        ("geometric(0.5) --on 1.2,1.8 -n 1", "the weight is zero"),
        ("2*exponential --circle -n 2", "on the real line"),
        ("normal(x,1) -n 2", "only constant parameters"),
        ("sqrt(3-pi)^2*laplace -n 2", "sqrt(3-pi)"),
        ("x*(1-x)^2/beta(2,3) --on 0,1 -n 2", "for the beta function write"),
    ]);
}

#[test]
fn gamma_of_one_argument_stays_the_function() {
    assert_same_rule("gamma(2.5) --on 0,10 -n 3", "3*sqrt(pi)/4 --on 0,10 -n 3");
    let warnings = |text: &str| table(&format!("{text} --on 0,10 -n 3")).warnings().join("\n");
    assert!(warnings("gamma(2.5)").contains("gamma distribution write gamma(shape=2.5)"));
    assert!(warnings("0.5*gamma(2)+0.5*normal").contains("gamma(shape=2)"));
    assert_eq!(warnings("x*exp(-x)/gamma(2)"), "");
    assert!(warnings("2*legendre").contains("stays on -1,1"));
}

#[test]
fn symmetry_gives_no_degree_whose_moment_diverges() {
    // Student's moments exist below the order nu, and the last weight falls as x^-6.
    for (arguments, degree) in [
        ("student(4.5) --fixed 0", 4),
        ("student(5) --kind kronrod", 4),
        ("student(5.5) --fixed 0", 5),
        ("(1+x^2+x^4)^(-3/2) --on -inf,inf --fixed 0", 4),
    ] {
        assert_eq!(table(&format!("{arguments} -n 3")).degree(), degree, "{arguments}");
    }
}

#[test]
fn a_factor_need_be_defined_only_on_the_support_of_its_family() {
    assert_same_rule(
        "sqrt(x)*gamma(2,1)+normal(0,1) -n 3",
        "gamma(5/2)*gamma(5/2,1)+normal(0,1) -n 3",
    );
}

#[test]
fn the_gamma_distribution_is_no_divisor() {
    assert_refused(&[("x*exp(-x)/gamma(2,1) --on 0,1 -n 2", "gamma(a)*gammaincc(a,b)")]);
}

/// Inside an expression the moments come from the factorial ones, and alone from the recurrence.
#[test]
fn a_discrete_family_has_the_same_moments_by_both_ways() {
    for family in ["negbinomial(e,1/pi)", "poisson(e)", "geometric(1/pi)", "binomial(40,1/pi)"] {
        let options = "--fixed -e,1/pi --complex -n 9";
        assert_same_rule(&format!("{family} {options}"), &format!("1*{family} {options}"));
    }
}
