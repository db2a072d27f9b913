//! The syntax, the canonical form and the limits.

use exactquad_moments::{Binary, Error, Exact, Expr, Function, Limits};

use crate::support::{approximate, at, exact, repeats};

fn parse(text: &str) -> Result<Expr, Error> {
    Expr::parse(text, Some('x'), &Limits::default())
}

#[test]
fn spellings_read_as_people_mean_them() {
    for (typed, tidy) in [
        ("2x", "2*x"),
        ("E**(−X)", "e^(-x)"),
        ("-LOG(x)", "-ln(x)"),
        ("xe^-x", "x*e^(-x)"),
        ("x^2(1-x)", "x^2*(1-x)"),
        ("-x^2", "-x^2"),
        ("2^3^2", "2^(3^2)"),
        ("(x+1.99)^-2", "(x+1.99)^(-2)"),
        ("||x|-1| |x|", "abs(abs(x)-1)*abs(x)"),
        ("sin^2(2pi x)", "sin(2*pi*x)^2"),
        ("√(1−x²)", "sqrt(1-x^2)"),
        ("1.5D2+.5e-1+2e-x", "150+0.05+2*e-x"),
        ("1-(x-1)/(2/x)", "1-(x-1)/(2/x)"),
        ("[x+1]*-{x}", "(x+1)*(-x)"),
        ("xBesselJ^2(1/2, 2x)", "x*besselj(1/2,2*x)^2"),
        ("pow(1+x, -2)", "(1+x)^(-2)"),
        ("max(0, x, |1-x|)", "max(max(0,x),abs(1-x))"),
        ("|where(x ≤ 0.3, |x|, -1)|", "abs(where(x<=0.3,abs(x),-1))"),
    ] {
        assert_eq!(parse(typed).unwrap().to_text('x'), tidy);
    }
}

#[test]
fn every_function_prints_as_text_that_parses_back() {
    let unary = Function::ALL.iter().map(|function| format!("{}(x+1)", function.name()));
    let binary = Binary::ALL.iter().map(|function| format!("{}(-1/3,x+1)", function.name()));
    let choices = ["<", "<=", ">", ">="].map(|symbol| format!("where(x{symbol}-1,x+1,2)"));
    for text in unary.chain(binary).chain(choices) {
        assert_eq!(parse(&text).unwrap().to_text('x'), text);
    }
    for text in ["2*besselk(1/3,pi)/airyai(1)", "where(3<pi,e,cbrt(e-3))", "min(e,pi)^2"] {
        assert_eq!(exact(&exact(text).to_string()), exact(text), "{text}");
    }
    assert_eq!(Expr::split_list("0,besselj(0,[1,2]),3"), ["0", "besselj(0,[1,2])", "3"]);
}

#[test]
fn special_functions_have_their_usual_latex() {
    for (text, latex) in [
        ("besselk(1/3,x)", r"K_{\frac{1}{3}}\left(x\right)"),
        ("gammaincc(2,x)", r"Q\left(2, x\right)"),
        ("cbrt(x) airyai(x)", r"\sqrt[3]{x} \operatorname{Ai}\left(x\right)"),
        (
            "where(x>=0,1,2)",
            r"\left(\begin{cases} 1 & x \ge 0 \\ 2 & \text{else} \end{cases}\right)",
        ),
    ] {
        assert_eq!(parse(text).unwrap().to_latex('x'), latex);
    }
}

#[test]
fn syntax_errors_mark_their_place() {
    assert_eq!(parse("1/(1+x").unwrap_err().to_string(), "expected `)`\n  1/(1+x\n        ^");
    for (text, reason) in [
        ("1/2x", "unclear whether this multiplies or divides"),
        ("e^-2x", "unclear where the exponent ends"),
        ("sin x", "in brackets"),
        ("sin^-1(x)", "put the power after"),
        ("ex(x)", "the nearest function is `exp`"),
        ("y", "the variable is `x`"),
        ("0,5", "decimals with a point"),
        ("1 000", "expected an operator"),
        ("1.2.3", "expected an operator"),
        ("x)", "never opened"),
        ("x\u{1b}", r"`\u{1b}` has no meaning"),
        ("", "expected a number"),
        ("sinc(x)", "write sin(x)/x or sin(pi*x)/(pi*x)"),
        ("besselk(x)", "another argument: besselk(order, x)"),
        ("besselk(x,0)", "the order comes first"),
        ("beselk(0,x)", "the nearest function is `besselk`"),
        ("where(x,1,2)", "expected `<`"),
        ("where(0<x<1,1,2)", "nest two"),
        ("(x<1)*x", "only at the start of where"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(reason), "{text}: {message}");
    }
}

#[test]
fn equal_constants_have_one_form() {
    for identity in [
        "ln(4) = 2*ln(2)",
        "ln(3/2) + ln(2*pi*e) = 1 + ln(3*pi)",
        "ln(1000003*1000033) = ln(1000003) + ln(1000033)",
        "sqrt(8) = 2*sqrt(2)",
        "sqrt(2)*sqrt(3) = sqrt(6)",
        "sqrt((10^30+57)^2) = 10^30+57",
        "(27/8)^(-2/3) = 4/9",
        "1/(1+sqrt(2)) = sqrt(2)-1",
        "1/(sqrt(2)+sqrt(3)) = sqrt(3)-sqrt(2)",
        "(2+2*pi)/(1+pi) = 2",
        "sqrt(1+pi)^2 = 1+pi",
        "2^pi*2^(1-pi) = 2",
        "exp(1/3)*exp(2/3) = e",
        "exp(2*ln(3)) = 9",
        "exp(i*pi) = -1",
        "1/(1+i) = (1-i)/2",
        "abs(3+4*i) = 5",
        "cosh(2)^2-sinh(2)^2 = 1",
        "asinh(3/4) = ln(2)",
        "gamma(6) = 120",
        "gamma(-1/2) = -2*sqrt(pi)",
        "gamma(7/3) = 4*gamma(1/3)/9",
        "gamma(pi+1) = pi*gamma(pi)",
        "gamma(1/4)*gamma(3/4) = pi*sqrt(2)",
        "sin(7*pi/6) = -1/2",
        "cos(pi/5)-cos(2*pi/5) = 1/2",
        "tan(pi/12) = 2-sqrt(3)",
        "sin(1)^2+cos(1)^2 = 1",
        "sin(2) = 2*sin(1)*cos(-1)",
        "cos(1+pi/2) = -sin(1)",
        "atan(1/sqrt(3)) = pi/6",
        "atan(sqrt(2)-1) = pi/8",
        "atan(2)+atan(1/2) = pi/2",
        "acos(-1/2) = 2*pi/3",
        "zeta(4) = pi^4/90",
        "zeta(12) = 691*pi^12/638512875",
        "dirichlet_beta(5) = 5*pi^5/1536",
        "erf(0) = 0",
        "expm1(1) + log1p(1) = e - 1 + ln(2)",
        "cbrt(-8) + cbrt(0) = -2",
        "sign(-pi) + heaviside(0) = -1/2",
        "min(1,2) + max(pi,0) = 1 + pi",
        "max(e,pi) = max(pi,e)",
        "besselj(1,-2) + besseli(2,-1) = besseli(2,1) - besselj(1,2)",
        "where(1<=1, 2, 1/0) + where(1<1, 1/0, 3) + where(1>=1, 4, 0) + where(1>1, 0, 5) = 14",
        "erf(-1)+1 = erfc(1)",
        "erf(10)+erfc(10) = 1",
    ] {
        let (left, right) = identity.split_once(" = ").unwrap();
        assert_eq!(exact(left), exact(right), "{identity}");
    }
}

#[test]
fn undefined_constants_are_refused() {
    for text in [
        "1/0",
        "0^-1",
        "1/0^2",
        "ln(0)",
        "ln(-2)",
        "(-8)^(1/3)",
        "gamma(-1)",
        "tan(pi/2)",
        "asin(2)",
        "zeta(1)",
        "digamma(0)",
        "log1p(-1)",
        "besselk(0,0)",
        "gammainc(0,1)",
    ] {
        assert!(
            matches!(Exact::parse(text, &Limits::default()), Err(Error::Undefined(_))),
            "{text}"
        );
    }
}

fn random_constant(rng: &mut fastrand::Rng, depth: u32) -> String {
    const LEAVES: &[&str] =
        &["1", "2", "3", "12", "(1/2)", "(3/4)", "0.3", "(-5/3)", "pi", "e", "(pi/6)"];
    const CALLS: &str = "exp ln sqrt sqrt abs sin cos tan sec sinh tanh asin acos atan asinh acosh atanh gamma erf erfc -";
    if depth == 0 || rng.u32(..6) == 0 {
        return LEAVES[rng.usize(..LEAVES.len())].into();
    }
    let first = random_constant(rng, depth - 1);
    match rng.usize(..9) {
        0..3 => format!("({}({first}))", rng.choice(CALLS.split(' ').collect::<Vec<_>>()).unwrap()),
        3 => format!(
            "({first}^{})",
            rng.choice(["2", "3", "-1", "-2", "(1/3)", "(-3/2)", "pi"]).unwrap()
        ),
        k => format!(
            "({first}{}{})",
            ["+", "-", "*", "*", "/"][k - 4],
            random_constant(rng, depth - 1)
        ),
    }
}

/// Whether every step of the evaluation keeps clear of zeros, poles and the ends of domains.
fn well_conditioned(expr: &Expr) -> bool {
    let inner = match expr {
        Expr::Neg(a) => well_conditioned(a),
        Expr::Call(_, a) => {
            let near_one = (at(a, 0.0).abs() - 1.0).abs() < 1e-6;
            well_conditioned(a) && (!near_one || matches!(**a, Expr::Number(_)))
        }
        Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) | Expr::Div(a, b) | Expr::Pow(a, b) => {
            well_conditioned(a) && well_conditioned(b)
        }
        _ => true,
    };
    inner && (1e-2..1e2).contains(&at(expr, 0.0).abs())
}

#[test]
fn canonical_forms_keep_the_value_and_parse_back() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..repeats(6000) {
        let text = random_constant(&mut rng, 4);
        let expr = parse(&text).unwrap();
        let form = Exact::parse(&text, &Limits::default());
        if let Ok(form) = &form {
            assert_eq!(&exact(&form.to_string()), form, "{text}");
        }
        if well_conditioned(&expr) {
            let (expected, (found, size)) = (at(&expr, 0.0), approximate(&form.expect(&text)));
            assert!(
                (found - expected).abs() <= 1e-6 * size.max(1.0),
                "{text}: {found}, not {expected}"
            );
            let reprinted = at(&parse(&expr.to_text('x')).unwrap(), 0.0);
            assert!((reprinted - expected).abs() < 1e-6, "{text}");
        }
    }
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let nested = |open: &str, count| format!("{}1{}", open.repeat(count), ")".repeat(count));
    for text in [
        "9^9^9^9".into(),
        "1e999999999999".into(),
        "1e-99999999999999999999999".into(),
        "1".repeat(400_000),
        "1".repeat(3_000_000),
        "1e300000+".repeat(1000) + "1",
        "7^300000*".repeat(1000) + "1",
        "2^".repeat(30_000) + "2",
        nested("(", 30_000),
        nested("sinh(", 100),
        nested("1+1+1+1*1*(", 200).replace(')', ")*2*2*2+1+1+1"),
        (2..40).map(|n| format!("(1+gamma(1/{n}))")).collect(),
    ] {
        let outcome = Exact::parse(&text, &Limits::default());
        assert!(matches!(outcome, Err(Error::Limit { .. })), "{}", &text[..text.len().min(40)]);
    }
}

#[test]
fn long_flat_expressions_are_not_deep() {
    assert_eq!(exact(&("1-2+".repeat(50_000) + "0")), Exact::from(-50_000));
    assert_eq!(exact(&("3/3*".repeat(50_000) + "2")), Exact::from(2));
    assert_eq!(exact(&("-".repeat(100_001) + "1")), Exact::from(-1));
    assert_eq!(exact(&format!("{}1{}", "(1+".repeat(250), ")".repeat(250))), Exact::from(251));
}
