//! The habits of real projects, and the faults that they have shipped.

use exactquad::check::{Checker, Class};
use exactquad::{Kind, Request};

use crate::{
    array, check, check_with, columns, fault_lines, fixed, fixed_unsafely, legendre, rounds, rows,
    sizes,
};

#[test]
fn large_and_nested_rules_are_named() {
    let (gauss, kronrod) = if rounds(1) > 1 { (1024, 201) } else { (64, 61) };
    for (request, kind, n) in [
        (legendre(gauss), Kind::Gauss, gauss),
        (legendre(kronrod).kind(Kind::Kronrod), Kind::Kronrod, kronrod),
        (legendre(63).kind(Kind::Patterson), Kind::Patterson, 63),
        (legendre(12).kind(Kind::RadauRight), Kind::RadauRight, 12),
        (Request::new("chebyshev1").nodes(9), Kind::Gauss, 9),
    ] {
        let report = check("t.txt", &rows(request));
        let [table] = report.tables() else { panic!("{report}") };
        assert_eq!((table.kind, table.n, table.entries, table.findings.len()), (kind, n, 2 * n, 0));
    }
}

#[test]
fn a_chain_of_patterson_rules_shows_a_typo_in_its_last() {
    let chain: Vec<usize> = (2..=if rounds(1) > 1 { 9 } else { 6 }).map(|k| (1 << k) - 1).collect();
    let tables = chain.iter().map(|&n| columns(legendre(n).kind(Kind::Patterson)));
    let (nodes, weights): (Vec<_>, Vec<_>) = tables.unzip();
    let branch = |name: &str, values: &Vec<String>| {
        let lines = values.iter().enumerate().map(|(i, value)| format!("{name}[{i}] = {value};\n"));
        format!("}} else if (n == {}) {{\n{}", values.len(), lines.collect::<String>())
    };
    let branches = nodes.iter().map(|x| branch("x", x));
    let text: String = branches.chain(weights.iter().map(|w| branch("w", w))).collect();
    let last = &weights[chain.len() - 1][5];
    let report = check("t.c", &text.replacen(last, &format!("-{last}"), 1));
    assert_eq!((sizes(&report), report.faults().count()), (chain, 1), "{report}");
    assert!(report.tables().iter().all(|table| table.convention == "standard"), "{report}");
}

#[test]
fn nested_rules_may_list_only_their_new_nodes() {
    let (mut text, mut old_nodes) = (String::new(), Vec::new());
    for n in [10, 21, 43, 87] {
        let (nodes, weights) = columns(legendre(n).extend([10, 21, 43]));
        let weight = |x: &String| weights[nodes.iter().position(|node| node == x).unwrap()].clone();
        let new: Vec<String> = nodes[n / 2..]
            .iter()
            .rev()
            .filter(|x| !old_nodes.contains(*x) || *x == "0")
            .cloned()
            .collect();
        text += &array("x", new.iter().filter(|x| *x != "0"));
        text += &array("wa", old_nodes.iter().map(weight));
        text += &array("wb", new.iter().map(weight));
        old_nodes.extend(new.into_iter().filter(|x| x != "0"));
    }
    // The size of the next array is not the centre.
    let report = check("qng.c", &text.replace("double wa[]", "let wa: [f64; 5]"));
    let mut found = sizes(&report);
    found.sort_unstable();
    assert!(
        report.passes() && report.unchecked().is_empty() && found == [10, 21, 43, 87],
        "{report}"
    );
}

#[test]
fn a_series_from_one_node_passes_and_its_smallest_faults_do_not() {
    let text: String = (1..=6).map(|n| format!("n = {n}\n{}\n", rows(legendre(n)))).collect();
    let report = check("t.txt", &text);
    assert!(report.passes() && sizes(&report) == [2, 3, 4, 5, 6], "{report}");
    for (right, wrong) in [
        ("1.0000000000000000000e0", "1.1000000000000000000e0"),
        ("-7.745", "-7.845"),
        ("8.888", "8.788"),
    ] {
        let report = check("t.txt", &text.replacen(right, wrong, 1));
        assert_eq!(report.faults().count(), 1, "{wrong}: {report}");
        assert_eq!(fixed_unsafely(&report), text);
    }
}

#[test]
fn the_round_values_of_small_rules_find_their_rows() {
    for kind in [Kind::Gauss, Kind::Lobatto, Kind::RadauLeft, Kind::RadauRight] {
        for (lower, convention) in [(-1, "standard"), (0, "on [0,1]")] {
            let case = |n| format!("case {n}:\n{}", rows(legendre(n).kind(kind).on(lower, 1)));
            let report = check("t.c", &(2..=7).map(case).collect::<String>());
            assert!(report.passes() && sizes(&report).ends_with(&[4, 5, 6, 7]), "{report}");
            assert!(report.tables().iter().all(|table| table.convention == convention), "{report}");
        }
    }
}

#[test]
fn a_formula_needs_no_literal_for_the_centre() {
    let text = "r = 0.568888888888889*f(c)
        + 0.478628670499366*(f(c-0.538469310105683*h) + f(c+0.538469310105683*h))
        + 0.236926885056189*(f(c-0.906179845938664*h) + f(c+0.906179845938664*h));";
    assert!(check("t.c", text).passes());
    assert_eq!(fault_lines(&check("t.c", &text.replace("+0.9061", "+0.9601"))), [3]);
}

#[test]
fn a_typo_in_one_of_several_copies_is_told_from_the_others() {
    let copy = |digits| {
        let (nodes, weights) = columns(legendre(7).digits(digits));
        array("x", &nodes[3..]) + &array("w", &weights[3..])
    };
    let text = copy(9) + &copy(18).replace("7.4153118559", "7.4153118595") + &copy(36);
    let report = check("t.c", &text);
    assert_eq!((sizes(&report), fault_lines(&report)), (vec![7; 3], vec![14]));
    let cause = &report.faults().next().unwrap().cause;
    assert_eq!(cause, "two digits are swapped; in this copy only, line 24 has it right");
}

#[test]
fn references_and_quotients_are_followed() {
    let text = "x[0] = -0.774596669241483;\nx[1] = 0;\nx[2] = -x[0];\nw[0] = 5.0/9.0;\nw[1] = 8./9.;\nw[2] = w[0];\n";
    let report = check("t.c", text);
    assert!(report.passes() && report.tables()[0].entries == 6, "{report}");
    assert_eq!(fault_lines(&check("t.c", &text.replace("= -x[0]", "= x[0]"))), [3]);
    assert_eq!(fault_lines(&check("t.c", &text.replace("8./9.", "7./9."))), [5]);
    assert_eq!(fault_lines(&check("t.c", &text.replace("483;", "843;"))), [1]);
}

#[test]
fn tables_in_comments_are_passed_over() {
    let old = rows(legendre(6)).replace("2.386", "2.368");
    let text = format!("/*\n{old}*/\n#if 0\n{old}#endif\n{}", rows(legendre(4)));
    let report = check("t.c", &text);
    assert!(report.passes() && sizes(&report) == [4], "{report}");
}

#[test]
fn float_noise_needs_a_table_of_printed_floats() {
    let (nodes, weights) = legendre(8).rule().unwrap().to_f64().unwrap();
    let print = |(x, w): (&f64, &f64)| format!("{:.20} {:.20}\n", *x as f32, *w as f32);
    let report = check("t.txt", &nodes.iter().zip(&weights).map(print).collect::<String>());
    assert!(
        report.passes() && report.tables()[0].findings.iter().all(|f| f.class == Class::FloatNoise)
    );
    // The same error, in a table of true digits, is a typo.
    let typo = rows(legendre(8)).replacen("9.6028985649753623168", "9.6028985649753623968", 1);
    assert_eq!(fault_lines(&check("t.txt", &typo)), [1]);
}

#[test]
fn constants_and_tables_of_sines_raise_no_alarm() {
    let constants = "#define A 0.70710678118654752440\n#define B 0.78539816339744830962\n\
        #define C 0.57735026918962576451\n#define D 0.88622692545275801365\n#define E 1.77245385090551602730\n\
        double c = 0.92387953251128675613, s = 0.38268343236508977173, t = 1.0/3.0, u = 4.0/3.0;";
    assert!(check("t.h", constants).tables().is_empty());
    for step in [1.0, 5.0, 7.5, 11.25] {
        let sines = (0..40).map(|k| format!("{:.12}", (f64::from(k) * step).to_radians().sin()));
        let report = check("t.c", &array("sine", sines));
        assert_eq!(report.faults().count(), 0, "{step}: {report}");
    }
}

#[test]
fn a_tensor_product_shows_its_one_fault() {
    let (nodes, _) = columns(legendre(4));
    let lines: Vec<String> =
        nodes.iter().flat_map(|x| nodes.iter().map(move |y| format!("{{{x}, {y}}},\n"))).collect();
    assert!(check("t.c", &lines.concat()).passes());
    for wrong in ["{-3.3998", "{7.1234"] {
        let mut lines = lines.clone();
        lines[9] = lines[9].replace("{3.3998", wrong);
        assert_eq!(fault_lines(&check("t.c", &lines.concat())), [10], "{wrong}");
    }
}

#[test]
fn another_rule_in_place_of_the_expected_one_is_a_fault() {
    let expecting = |sizes: &[usize], text: &str| {
        check_with(Checker::expecting(&Request::new("legendre"), sizes).unwrap(), "t.txt", text)
    };
    let lobatto = rows(legendre(6).kind(Kind::Lobatto));
    for sizes in [&[][..], &[6]] {
        let report = expecting(sizes, &lobatto);
        assert_eq!(report.faults().count(), 12, "{report}");
        assert!(report.to_string().contains("it is a node of legendre lobatto, n = 6"));
        assert!(expecting(sizes, &(rows(legendre(6)) + "\n" + &lobatto)).passes());
    }
    assert_eq!(expecting(&[7], &rows(legendre(6))).faults().count(), 1);
    assert_eq!(expecting(&[2], "0.1234 0.9876\n0.4321 0.6789\n").faults().count(), 4);
}

#[test]
fn any_rule_can_be_asked_for() {
    let real = Request::new("1/(1+x)").on(0, 1).digits(25);
    let circle = Request::new("sin(t)^2").circle(true).nodes(4).digits(25);
    for (request, text) in [(&real, rows(real.clone().nodes(21))), (&circle, rows(circle.clone()))]
    {
        let run = |text: &str| check_with(Checker::expecting(request, &[]).unwrap(), "t.txt", text);
        assert!(run(&text).passes(), "{}", run(&text));
        let spoilt =
            format!("{}{}{}", &text[..9], if &text[9..10] == "1" { "5" } else { "1" }, &text[10..]);
        assert_eq!(fixed(&run(&spoilt)), text);
    }
}
