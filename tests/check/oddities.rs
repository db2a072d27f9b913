//! What generators, formatters and linters do to tables.

use exactquad::{Kind, Request};

use crate::{array, check, columns, fault_lines, fixed, legendre, rows, sizes};

/// The upper half of each rule, as a list of pairs.
fn half_tables(weight: &str, sizes: impl IntoIterator<Item = usize>) -> String {
    let table = |n: usize| {
        let (nodes, weights) = columns(Request::new(weight).nodes(n).digits(16));
        let pairs = nodes.iter().zip(&weights).skip(n / 2).map(|(x, w)| format!("({x}, {w}),\n"));
        format!("&[\n{}],\n", pairs.collect::<String>())
    };
    sizes.into_iter().map(table).collect()
}

#[test]
fn a_sign_may_stand_at_the_end_of_the_line_before() {
    let (nodes, weights) = columns(legendre(6));
    let text = format!("x = [{}]\nw = [{}]\n", nodes.join(", "), weights.join(", "));
    let text = text.replace(", -6.6", ", -\n    6.6");
    assert!(check("t.py", &text).passes());
    assert_eq!(fixed(&check("t.py", &text.replace("  6.612", "  6.621"))), text);
}

#[test]
fn named_constants_are_entries() {
    let text = half_tables("chebyshev1", 2..=10)
        .replace("7.071067811865475e-1", "f64::consts::FRAC_1_SQRT_2")
        .replace("7.853981633974483e-1", "M_PI_4")
        .replace("3.926990816987242e-1", "PI / 8.0");
    let report = check("t.rs", &text);
    assert!(report.passes() && sizes(&report).ends_with(&[5, 6, 7, 8, 9, 10]), "{report}");
    let report = check("t.rs", &text.replace("FRAC_1_SQRT_2", "SQRT_2"));
    let last = report.faults().last().unwrap();
    assert_eq!((&*last.entry, &*last.found), ("node 8", "f64::consts::SQRT_2"));
    assert!(report.faults().all(|fault| fault.found == last.found), "{report}");
}

/// All values of this rule are common ones, so the array before it must vouch for the weight function.
#[test]
fn a_slip_in_a_small_rule_of_named_constants_is_found() {
    let (nodes, weights) = columns(legendre(6));
    let text = array("x", &nodes) + &array("w", &weights);
    let text = text
        + "void f() {\np = 0.774596669241483;\nq = 0.555555555555556;\nr = 0.888888888888889;\n}\n";
    let report = check("t.c", &text);
    assert!(report.passes() && sizes(&report) == [6, 3], "{report}");
    for (right, wrong) in
        [("0.7745966", "0.7475966"), ("0.5555555", "0.5455555"), ("0.8888888", "0.8878888")]
    {
        let report = check("t.c", &text.replace(right, wrong));
        let found: Vec<_> = report.faults().map(|fault| &fault.found[..9]).collect();
        assert_eq!(found, [wrong], "{report}");
    }
}

#[test]
fn a_computed_end_stays_with_its_own_rule() {
    let case = |n: usize| {
        let (mut nodes, mut weights) = columns(legendre(n).kind(Kind::Lobatto).on(0, 1));
        nodes[0] = "3.1415926535897932385e-31".to_owned();
        nodes[n - 1] = if n == 7 { "0.99999999999999999999" } else { "1.0" }.to_owned();
        nodes.rotate_right(1);
        weights.rotate_right(1);
        let rows = nodes.iter().zip(&weights).enumerate();
        let rows = rows.map(|(i, (x, w))| format!("x[{i}] = {x};\nw[{i}] = {w};\n"));
        format!("case {n}:\n{}break;\n", rows.collect::<String>())
    };
    let report = check("t.c", &(6..=9).map(case).collect::<String>());
    assert_eq!((sizes(&report), report.faults().count()), (vec![6, 7, 8, 9], 0), "{report}");
    for table in report.tables() {
        let end = table.findings.iter().find(|finding| finding.found.ends_with("e-31")).unwrap();
        assert_eq!((&*end.entry, end.correct_digits), ("node 1", 20));
    }
}

#[test]
fn a_centre_is_missed_where_the_rest_of_the_series_lists_it() {
    let text = half_tables("hermite", [5, 7, 9, 11]);
    let without = |centres: std::ops::Range<usize>| {
        let mut count = 0;
        let is_kept = |line: &&str| {
            count += usize::from(line.starts_with("(0,"));
            !(line.starts_with("(0,") && centres.contains(&count))
        };
        check("t.rs", &text.split_inclusive('\n').filter(is_kept).collect::<String>())
    };
    assert!(without(1..5).passes());
    let report = without(2..3);
    let faults: Vec<_> = report.faults().map(|fault| (&*fault.entry, &*fault.cause)).collect();
    assert_eq!(faults, [("weight 4", "it is missing")]);
}

#[test]
fn a_node_forced_to_zero_in_unsorted_rows_is_told_by_its_weight() {
    let table = |n: usize| {
        let (nodes, weights) = columns(legendre(n));
        let order = [n / 2].into_iter().chain((0..n / 2).flat_map(|row| [row, n - 1 - row]));
        let rows = order.map(|row| format!("({}, {}),\n", weights[row], nodes[row]));
        format!("const N{n} = [\n{}];\n", rows.collect::<String>())
    };
    let text = table(9) + &table(11);
    let report = check("t.rs", &text.replace(&columns(legendre(11)).0[4], "0.0"));
    assert_eq!((fault_lines(&report), report.tables()[0].entries), (vec![22], 18), "{report}");
}

#[test]
fn the_round_weights_of_two_nodes_are_found_far_from_them() {
    let (nodes, weights): (Vec<_>, Vec<_>) = (1..=8).map(|n| columns(legendre(n))).unzip();
    let text: String = nodes.iter().chain(&weights).map(|column| array("a", column)).collect();
    let report = check("t.c", &text);
    assert!(report.passes() && report.tables()[0].entries == 4, "{report}");
    let spoilt = text.replacen("1.0000000000000000000e0", "1.0000000100000000000e0", 1);
    assert_eq!(fixed(&check("t.c", &spoilt)), text);
}

#[test]
fn a_chebyshev_rule_is_not_taken_for_the_smaller_ones_within_it() {
    let (nodes, _) = columns(Request::new("chebyshev2").nodes(23));
    assert_eq!(sizes(&check("t.c", &array("x", nodes))), [23]);
}

#[test]
fn jacobi_weights_may_be_halved_with_the_interval() {
    // On [0, 1], 4 (1 - x)^2 has the values that (1 - x)^2 has on [-1, 1].
    let report = check("t.txt", &rows(Request::new("4*(1-x)^2").on(0, 1).nodes(5)));
    assert!(report.passes() && report.tables()[0].entries == 10, "{report}");
    assert_eq!(report.tables()[0].convention, "on [0,1], weights for [-1,1] halved");
}

#[test]
fn two_surds_of_a_rule_for_triangles_are_no_table() {
    let root = 15f64.sqrt();
    let text = array("a", [(6.0 - root) / 21.0, (6.0 + root) / 21.0]);
    assert!(check("t.c", &text).tables().is_empty());
}

#[test]
fn of_two_equal_nodes_the_one_out_of_order_has_lost_its_sign() {
    let (mut nodes, weights) = columns(legendre(4));
    nodes[3].insert(0, '-');
    assert_eq!(fault_lines(&check("t.c", &(array("x", &nodes) + &array("w", &weights)))), [5]);
}

#[test]
fn the_weights_of_a_tensor_product_are_judged() {
    for (n, dimensions) in [(3_usize, 2), (3, 3), (4, 2), (5, 3)] {
        let (nodes, weights) = legendre(n).rule().unwrap().to_f64().unwrap();
        let line = |point: usize| {
            let rows = (0..dimensions).map(|axis| point / n.pow(axis) % n);
            let coordinates: String = rows.clone().map(|i| format!("{:.13}, ", nodes[i])).collect();
            format!("{{{coordinates}{:.13}}},\n", rows.map(|i| weights[i]).product::<f64>())
        };
        let lines: Vec<String> = (0..n.pow(dimensions)).map(line).collect();
        let report = check("t.c", &lines.concat());
        assert!(report.passes() && report.unchecked().is_empty(), "{report}");
        assert_eq!(sizes(&report), [n], "{report}");
        // An early digit, and a late one.
        for from_end in [16, 6] {
            let mut spoilt = lines.clone();
            let at = spoilt[5].len() - from_end;
            let digit = if &spoilt[5][at..=at] == "9" { "7" } else { "9" };
            spoilt[5].replace_range(at..=at, digit);
            let report = check("t.c", &spoilt.concat());
            assert_eq!(fault_lines(&report), [6], "{report}");
            assert_eq!(fixed(&report), lines.concat());
        }
    }
}

#[test]
fn a_division_of_integers_is_judged_as_the_language_does_it() {
    let report = |name: &str, weight: &str| {
        let nodes = "-0.774596669241483, 0.0, 0.774596669241483";
        check(name, &format!("x = [{nodes}];\nw = [{weight}, 8.0/9.0, 5.0/9.0];\n"))
    };
    for (name, weight) in
        [("t.c", "5/9"), ("t.go", "(2+3)/9*1.0"), ("t.f90", "5/9"), ("t.py", "5//9")]
    {
        let report = report(name, weight);
        let causes: Vec<&str> = report.faults().map(|fault| &*fault.cause).collect();
        assert_eq!(causes, ["a division of integers drops the fraction"], "{name}: {report}");
        assert_eq!(fixed(&report), "");
    }
    let quoted = "s = R\"(\nx = [-sqrt(3/5), 0, sqrt(3/5)]\nw = [5/9, 8/9, 5/9]\n)\";";
    assert!(check("t.cpp", quoted).passes());
    let in_c = [
        "5./9",
        "1.0*5/9",
        "10/2/9.0",
        "(double)5/9",
        "T(5)/9",
        "5f/9",
        "\"5/9\"",
        "Q(5/9)",
        "(F)5/9",
    ];
    let elsewhere = [("t.py", "5/9"), ("t.jl", "5//9"), ("t.swift", "5/9"), ("t.js", "5/9")];
    for (name, weight) in in_c.map(|weight| ("t.c", weight)).into_iter().chain(elsewhere) {
        assert!(report(name, weight).passes(), "{name}, {weight}: {}", report(name, weight));
    }
}
