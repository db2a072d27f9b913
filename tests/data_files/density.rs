//! Sampled densities, chosen columns, and rows of units.

use exactquad::rug::Rational;
use exactquad::rug::ops::Pow;
use exactquad::{Data, ErrorKind, Kind, Request, Table};

const SPECTRUM: &str = include_str!("samples/spectrum.csv");

fn density(text: &str) -> Request {
    Request::from_density(Data::from_text("samples.csv", text))
}

fn numbers(request: Request) -> Vec<String> {
    let table: Table = request.table().unwrap();
    table.nodes().iter().chain(table.weights().iter()).map(str::to_owned).collect()
}

#[test]
fn a_straight_line_has_the_rule_of_its_formula_however_it_is_sampled() {
    for text in [
        "0 1\n3 4\n",
        "x,w\n0,1\n0.1,1.1\n1/3,4/3\n3,4\n",
        "3 4\n2.5 3.5\n0 1\n",
        "0;1\nsqrt(2);1+sqrt(2)\n3;4\n",
    ] {
        for kind in [Kind::Gauss, Kind::Lobatto, Kind::Kronrod, Kind::Fejer2] {
            let rule = |request: Request| numbers(request.kind(kind).nodes(7).digits(50));
            assert_eq!(rule(density(text)), rule(Request::new("1+x").on(0, 3)), "{text}");
        }
        // The ends of the cut lie between samples.
        let cut = |request: Request| numbers(request.on("1/7", "e").nodes(4));
        assert_eq!(cut(density(text)), cut(Request::new("1+x")), "{text}");
    }
}

#[test]
fn moments_are_those_of_the_pieces() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut x = -2000;
    // More than one run of the sum, with jumps and both signs.
    let samples: Vec<[i64; 2]> = (0..1100)
        .map(|_| {
            x += random.i64(0..9);
            [x, random.i64(-3..20)]
        })
        .collect();
    let piece = |pair: &[[i64; 2]], k: u32| -> Rational {
        let [[a, f], [b, g]] = [pair[0], pair[1]];
        let integral =
            |k: u32| (Rational::from(b).pow(k + 1) - Rational::from(a).pow(k + 1)) / (k + 1);
        let slope = if a == b { Rational::new() } else { Rational::from((g - f, b - a)) };
        (f - slope.clone() * a) * integral(k) + slope * integral(k + 1)
    };
    let request = Request::from_density(Data::from_rows(samples.clone())).nodes(6);
    let [exact, rounded] =
        [request.clone(), request.input_digits(40).digits(20)].map(|r| r.moments().unwrap());
    for (k, (exact, rounded)) in exact.values().iter().zip(rounded.values()).enumerate() {
        let expected: Rational = samples.windows(2).map(|pair| piece(pair, k as u32)).sum();
        assert_eq!(exact.to_string(), expected.to_string());
        assert!(rounded.enclosure().contains_rational(&expected));
    }
}

#[test]
fn a_symmetric_density_has_its_centre_as_a_node() {
    let tent = density("-1 0\n0 1\n1 0\n").nodes(3).digits(5);
    // Its second and fourth moments are 1/6 and 1/15, so the outer nodes are sqrt(2/5).
    assert_eq!(
        numbers(tent),
        ["-6.3246e-1", "0", "6.3246e-1", "2.0833e-1", "5.8333e-1", "2.0833e-1"]
    );
}

#[test]
fn columns_are_chosen_by_name_or_by_number() {
    let rows = SPECTRUM.lines().skip(3).map(|line| line.split(',').step_by(2).collect::<Vec<_>>());
    let narrow = Data::from_rows(rows);
    let wide = Data::from_text("spectrum.csv", SPECTRUM);
    for source in [Request::from_density, Request::from_points] {
        let expected = numbers(source(narrow.clone()).nodes(3));
        for [x, w] in [["1", "3"], ["wavelength", "Global tilt"], ["Wavelength", "global"]] {
            assert_eq!(numbers(source(wide.clone()).columns(x, w).nodes(3)), expected);
        }
    }
    for json in
        [r#"{"t": [0, 1], "f": [2, 2], "g": [1, 5]}"#, r#"[{"t": 0, "f": 2}, {"t": 1, "f": 2}]"#]
    {
        assert_eq!(numbers(density(json).columns("t", "f").nodes(1).digits(1)), ["5e-1", "2e0"]);
    }
}

#[test]
fn bad_samples_are_refused_with_the_cause() {
    for (request, words) in [
        (density(SPECTRUM), "--columns"),
        (density(SPECTRUM).columns("1", "5"), "count from 1 to 4"),
        (density(SPECTRUM).columns("1", "diffuse"), "`Wavelength`, `Source`, `Global tilt`"),
        (density(SPECTRUM).columns("1", "wavelength"), "twice"),
        (density(SPECTRUM).columns("2", "1"), "turns back"),
        (density(SPECTRUM).columns("1", "2").on(0, 100), "zero on the whole interval"),
        (density(SPECTRUM).columns("1", "2").on(350, 900).input_digits(5), "cannot be cut off"),
        (density("x,w\n1,2\n"), "two samples"),
        (density("1 2\n3 4\n").columns("x", "w"), "no header"),
        (density("1 2\n3 4\n").circle(true), "real line"),
        (Request::new("legendre").columns(1, 2), "applies only"),
    ] {
        let error = request.nodes(1).table().unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidInput && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn points_warn_of_samples_on_an_uneven_grid_only() {
    let warns = |request: Request| {
        let table = request.nodes(2).digits(3).table().unwrap();
        table.warnings().iter().any(|warning| warning.contains("--density"))
    };
    let points = |text: &str| Request::from_points(Data::from_text("points", text));
    assert!(warns(points(SPECTRUM).columns(1, 3)));
    assert!(!warns(Request::from_points(Data::from_rows((0..40).map(|k| [k, 100 + k])))));
    let rule = Request::new("jacobi(1,1)").nodes(60).table().unwrap().to_string();
    assert!(!warns(points(&rule)));
    let flat = Request::new("legendre").nodes(60).table().unwrap();
    assert!(!warns(Request::from_points(Data::from_rows(
        flat.nodes().iter().zip(flat.weights().iter()).map(<[_; 2]>::from)
    ))));
}

#[test]
fn every_reader_skips_a_row_of_units() {
    type Source = fn(Data) -> Request;
    let cases: [(Source, &str, &[&str], &str); 4] = [
        (
            Request::from_points,
            "mass,x",
            &["kg,m", "-,1/cm", "-,-", "(counts),[keV]", ",nm", "a.u.,eV"],
            "3,1\n5,2\n",
        ),
        (Request::from_density, "w x", &["W/m2 nm", "[W m-2] [nm]"], "3 1\n5 2\n"),
        (Request::from_recurrence, "beta;alpha", &["m^2;m", "\"1/s2\";\"1/s\""], "3;1\n5;2\n"),
        (Request::from_moments, "k\tmoment", &["-\t[m]"], "0\t3\n1\t2\n"),
    ];
    for (source, header, units, rows) in cases {
        let rule = |text: String| numbers(source(Data::from_text("data", text)).nodes(1));
        for units in units {
            assert_eq!(
                rule(format!("{header}\n{units}\n{rows}")),
                rule(format!("{header}\n{rows}")),
                "{units}"
            );
        }
    }
    // A first row of data stays one, whatever it looks like.
    for (text, mass) in [
        ("x,w\n(sqrt(5)-1)/(2),1\n2,1\n", "2e0"),
        ("x w\n[sqrt(2), 1]\n[2, 1]\n", "2e0"),
        ("x,unit,w\n1,kg,1\n2,kg,1\n3,kg,1\n", "3e0"),
    ] {
        let points = Request::from_points(Data::from_text("data", text)).nodes(1).digits(1);
        assert_eq!(numbers(points)[1], mass, "{text}");
    }
    assert!(
        Request::from_points(Data::from_text("data", "x,w\n1,l\n2,1\n")).nodes(1).table().is_err()
    );
    // A mistyped first entry is no unit.
    for first in ["1m", "1/2s", "-m", "1/s", "(sqr(pi))"] {
        let text = format!("moment\n{first}\n1\n2\n");
        assert!(Request::from_moments(Data::from_text("data", text)).table().is_err(), "{first}");
    }
}
