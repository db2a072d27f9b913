//! Piecewise weights, point masses and parameters.

use exactquad::rug::Rational;
use exactquad::rug::ops::Pow;
use exactquad::{Accuracy, Data, Request};
use exactquad_moments::{EvidentSigns, Limits, Weight};

use crate::compare::{assert_refused, assert_same_rule};
use crate::support::{cells, measured_degree, power_integral, rational, request, table};

#[test]
fn rules_integrate_pieces_and_masses_to_their_degree() {
    type Parts = &'static [[&'static str; 3]];
    // Each part is a constant between two points, or a mass if they are one.
    let cases: [(&str, Parts); 6] = [
        ("where(x<0.3,1,2) --on 0,1", &[["0", "3/10", "1"], ["3/10", "1", "2"]]),
        ("heaviside(abs(x)-1) --on -2,2", &[["-2", "-1", "1"], ["1", "2", "1"]]),
        ("uniform(0,1)+3*uniform(2,4)", &[["0", "1", "1"], ["2", "4", "3/2"]]),
        ("1+delta(x)+2*delta(1-x) --on 0,1", &[["0", "1", "1"], ["0", "0", "1"], ["1", "1", "2"]]),
        ("1+x*delta(3x-1) --on 0,1", &[["0", "1", "1"], ["1/3", "1/3", "1/9"]]),
        ("uniform(-1,1)-delta(x)/7", &[["-1", "1", "1/2"], ["0", "0", "-1/7"]]),
    ];
    for (weight, parts) in cases {
        let moment = |k: usize| -> Rational {
            let of_part = |part: &[&str; 3]| match part.map(rational) {
                [a, b, mass] if a == b => a.pow(k as u32) * mass,
                [a, b, height] => power_integral(&a, &b, k) * height,
            };
            parts.iter().map(of_part).sum()
        };
        for kind in ["gauss", "radau-left", "lobatto", "kronrod", "clenshaw-curtis"] {
            let arguments = format!("{weight} --kind {kind} -n 5 --complex");
            let rule = request(&arguments).complex_rule();
            let rule = rule.unwrap_or_else(|error| panic!("{arguments}: {error}"));
            assert_eq!(rule.table().accuracy(), Accuracy::Proved, "{arguments}");
            assert_eq!(measured_degree(&rule, moment), rule.table().degree(), "{arguments}");
        }
    }
}

#[test]
fn point_masses_alone_are_a_file_of_points() {
    let rows = [["-1", "2"], ["1/2", "1/4"], ["3", "5"], ["7", "1"]];
    let weight = "5*delta(x-3)+delta(x+1)+delta(4x-2)+delta(x-7)+delta(x+1)+0*delta(x)";
    for n in 1..=4 {
        let points = Request::from_points(Data::from_rows(rows)).nodes(n).table().unwrap();
        let masses = table(&format!("{weight} -n {n}"));
        assert_eq!((masses.nodes(), masses.weights()), (points.nodes(), points.weights()));
    }
    assert_refused(&[
        (&format!("{weight} -n 5"), "only 4 points"),
        ("0*x+delta(x)+delta(x-1)-delta(1-x) --on 0,1 -n 2", "only 1 point"),
        ("bernoulli(0.5)+binomial(2,0.5) -n 4", "only 3 points"),
    ]);
}

#[test]
fn discrete_families_are_cut_off_and_multiplied() {
    assert_same_rule("geometric(1/2) --on 2,pi -n 2", "delta(x-2)/4+delta(x-3)/8 -n 2");
    assert_same_rule("2^x*bernoulli(1/4) -n 2", "0.75*delta(x)+0.5*delta(x-1) -n 2");
    assert_same_rule("where(x<2,binomial(3,1/2),0) -n 2", "(delta(x)+3*delta(x-1))/8 -n 2");
    assert_same_rule("1*negbinomial(1,0.3) --on 1,inf -n 6", "0.7*geometric(0.3) -n 6");
    assert_same_rule("x*poisson(2) -n 6", "x*poisson(2)+delta(x)-delta(x) --on 1,inf -n 6");
}

#[test]
fn masses_are_kept_beside_an_integrated_density() {
    // No closed form covers an arctangent, even one that counts for nothing.
    for (weight, rest) in [
        ("1+2*delta(x+1)", "--on -1,1"),
        ("x^2+delta(x-1)+delta(x+1)", "--on -1,1 --kind lobatto"),
        ("exp(-x)+poisson(1)", "--on 0,inf"),
    ] {
        let [closed, integrated] =
            ["", "0*atan(x)+"].map(|disguise| format!("{disguise}{weight} {rest} -n 5"));
        assert_same_rule(&closed, &integrated);
    }
    let circle = "1+delta(t-1) --circle --kind szego -n 4";
    assert_same_rule(circle, &format!("0*atan(t)+{circle}"));
}

#[test]
fn a_mass_on_the_circle_counts_with_the_measure_of_the_angle() {
    let moments =
        request("2*pi*delta(t-pi/2)+pi*delta(t+pi)+pi*delta(t-pi) --circle -n 4").moments();
    let found: Vec<_> = moments.unwrap().values().iter().map(ToString::to_string).collect();
    assert_eq!(found, ["2", "-1 + i", "0", "-1 - i"]);
}

#[test]
fn symmetry_needs_every_part() {
    for (text, centre) in [
        ("normal(-1,1)+normal(1,1)", Some("0")),
        ("normal(-1,1)+normal(1,2)", None),
        ("student(1)", Some("0")),
        ("x*laplace", None),
        ("logistic(3,2)+delta(x-3)", Some("3")),
        ("uniform(0,1)+uniform(2,3)", Some("3/2")),
        ("uniform(0,1)+2*uniform(2,3)", None),
        ("triangular(1,2,3)", Some("2")),
        ("triangular(1,2,4)", None),
        ("legendre+delta(x+1)+delta(x-1)", Some("0")),
        ("legendre+delta(x+1)+2*delta(x-1)", None),
        ("legendre+delta(x+1)", None),
        ("jacobi(1,0)+delta(x)", None),
        ("normal+poisson(1)", None),
        ("hypergeometric(10,5,7)", Some("7/2")),
        ("hypergeometric(10,3,5)", Some("3/2")),
        ("hypergeometric(10,3,4)", None),
    ] {
        let weight = Weight::parse(text, None, &Limits::default(), &EvidentSigns).unwrap();
        assert_eq!(weight.centre().map(|c| c.to_string()).as_deref(), centre, "{text}");
    }
    assert_eq!(cells(table("where(x<0,exp(x),exp(-x)) --on -1,1 -n 3").nodes())[1], "0");
}

#[test]
fn a_weight_with_masses_has_no_density() {
    let density = |text| {
        Weight::parse(text, None, &Limits::default(), &EvidentSigns).unwrap().density().is_some()
    };
    assert!(!density("normal+delta(x)") && !density("normal+poisson(1)"));
    assert!(density("normal+0*delta(x)"));
    assert_same_rule(
        "uniform(0,1)+uniform(0,2) -n 4 --scaled",
        "where(x<=1,3,1) --on 0,2 -n 4 --scaled",
    );
    assert!(table("1+delta(x-2) --on 0,1 -n 2").warnings()[0].contains("at 2 lies outside"));
    assert_refused(&[
        ("1+delta(x) --on -1,1 -n 2 --scaled", "--scaled needs a weight function"),
        ("uniform(-2,-1)+uniform(1,2) -n 3 --scaled", "zero or undefined at the node 0"),
        ("1+delta(x) -n 2", "needs an interval"),
        ("delta(x)^2 -n 1", "is no function"),
        ("delta(x)*delta(x) -n 1", "is no function"),
        ("1/(1+delta(x)) --on -1,1 -n 1", "is no function"),
        ("delta(x^2-1) -n 1", "linear argument"),
        ("delta(1) -n 1", "linear argument"),
        ("delta(x)/x -n 1", "has no value"),
        ("i*delta(x) -n 1", "not real"),
        ("sin(x)*poisson(1) -n 1", "cut it off with --on"),
        ("geometric(0.3) --on 0,1e15 -n 1", "past the limit"),
        ("delta(x) --on 0,delta(1) -n 1", "only in a weight"),
    ]);
}

#[test]
fn parameters_stand_for_their_values() {
    for (with, without) in [
        ("(1-x)^a*x^b --let a=1/2 --let b=-a --on 0,1", "sqrt((1-x)/x) --on 0,1"),
        ("a^2x --let a=-1-1 --on 0,L --let L=pi --fixed L", "4x --on 0,pi --fixed pi"),
        ("jacobi(a=b,b=a) --let a=1 --let b=2", "jacobi(2,1)"),
        ("exp(-t/T) --let T=2 --on 0,inf", "exp(-x/2) --on 0,inf"),
        ("x^gamma/gamma(gamma) --let gamma=3 --on 0,1", "x^3/2 --on 0,1"),
        ("exp(-beta*x)+E --let beta=2 --let E=1 --on 0,1", "exp(-2x)+1 --on 0,1"),
        ("exp(-α*x) --let α=3 --on 0,1", "exp(-3x) --on 0,1"),
    ] {
        assert_same_rule(&format!("{with} -n 3"), &format!("{without} -n 3"));
    }
    assert_refused(&[
        ("a*x --on 0,1 -n 2", "--let a=VALUE"),
        ("a*gamma(2,1) -n 2", "--let a=VALUE"),
        ("a*normal -n 2", "--let a=VALUE"),
        ("t*exp(-t/T) --on 0,1 -n 2", "unknown name"),
        ("x --let x=1 --on 0,1 -n 2", "choose another name"),
        ("x --let e=1 --on 0,1 -n 2", "choose another name"),
        ("x --let 2a=1 --on 0,1 -n 2", "a name is a letter"),
        ("a --let a=1 --let a=2 --on 0,1 -n 2", "given twice"),
        ("a --let a=x --on 0,1 -n 2", "a constant is needed"),
        ("a --let a=1)+(2 --on 0,1 -n 2", "never opened"),
    ]);
}

#[test]
fn scaled_weights_of_pieces_settle_their_ties() {
    // The rule of 1-|x| has the middle weight 7/12, at the mode; stretched by 0.3, that is 0.175.
    for weight in ["triangular(0,0.3,0.6)", "0.3-abs(x-0.3) --on 0,0.6", "min(x,0.6-x) --on 0,0.6"]
    {
        let scaled = table(&format!("{weight} -n 3 --digits 2 --scaled"));
        assert_eq!(cells(scaled.weights())[1], "1.8e-1", "{weight}");
    }
    // One node, at the mean 7/6, takes the mass 3 over the height 2.
    let step = table("1+heaviside(x-1) --on 0,2 -n 1 --digits 1 --scaled");
    assert_eq!(cells(step.weights()), ["2e0"]);
}

#[test]
fn scaled_weights_differ_where_a_step_falls_on_one_end() {
    // Simpson's weights 1/3, 4/3, 1/3, each over the value at its node.
    for (weight, expected) in [
        ("heaviside(x+1)", ["6.67e-1", "1.33e0", "3.33e-1"]),
        ("where(x<1,1,2)", ["3.33e-1", "1.33e0", "1.67e-1"]),
    ] {
        let scaled = table(&format!("{weight} --on -1,1 -n 3 --kind lobatto --digits 3 --scaled"));
        assert_eq!(cells(scaled.weights()), expected, "{weight}");
    }
}

#[test]
fn a_parameter_that_could_be_read_in_two_ways_is_refused() {
    assert_refused(&[
        ("x^(2d-1) --let d=3 --on 0,1 -n 2", "put `*` before the parameter"),
        ("e^-a(x) --let a=2 --on 0,1 -n 2", "unclear where the exponent ends"),
        ("xe^-a|x| --let a=2 --on 0,1 -n 2", "unclear where the exponent ends"),
    ]);
    assert_same_rule("x^(2*d-1) --let d=3 --on 0,1 -n 2", "x^5 --on 0,1 -n 2");
    assert_same_rule("e^-a*x --let a=2 --on 0,1 -n 2", "x*exp(-2) --on 0,1 -n 2");
}

#[test]
fn steps_nested_through_point_masses_are_refused_at_once() {
    let nested = format!("{}x{}", "heaviside(delta(".repeat(20), "),0)".repeat(20));
    assert_refused(&[(&format!("{nested} --on 0,1 -n 2"), "leave the second argument")]);
}

#[test]
fn a_capital_e_is_not_silently_a_constant() {
    assert_refused(&[("sqrt(E)*exp(-E/T) --on 0,1 -n 2", "--let T=VALUE")]);
    let warnings = |text: &str| table(&format!("{text} --on 0,1 -n 2")).warnings().join("\n");
    assert!(warnings("E*exp(-E/T) --let T=2").contains("start with `E ->`"));
    assert_eq!(warnings("E*x"), "");
    assert_same_rule("E^(-t) --on 0,1 -n 2", "exp(-x) --on 0,1 -n 2");
    assert_same_rule("E->E*exp(-E/T) --let T=2 --on 0,1 -n 2", "x*exp(-x/2) --on 0,1 -n 2");
}

#[test]
fn functions_that_only_share_a_name_with_ours_are_refused() {
    assert_refused(&[
        ("mpmath.gammainc(2,x) --on 0,1 -n 2", "gamma(a)*gammaincc(a,x)"),
        ("mp.gammainc(2,x) --on 0,1 -n 2", "gamma(a)*gammaincc(a,x)"),
        ("sympy.jn(0,x) --on 0,1 -n 2", "besselj(n+1/2,x)"),
        ("sp.yn(0,x) --on 1,2 -n 2", "bessely(n+1/2,x)"),
    ]);
    assert_same_rule("sp.special.jn(0,x) --on 0,1 -n 2", "besselj(0,x) --on 0,1 -n 2");
}

#[test]
fn dotted_powers_group_from_the_right() {
    assert_same_rule("x.^(2).^(3) --on 0,1 -n 2", "x^8 --on 0,1 -n 2");
}
