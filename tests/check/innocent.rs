//! Right code is never accused, and never changed.

use std::fs;
use std::path::Path;

use exactquad::Kind;
use exactquad::check::{Class, Report};

use crate::{array, check, columns, fault_lines, fixed, fixed_unsafely, legendre, rows};

fn assert_untouched(report: &Report) {
    assert!(report.faults().count() == 0 && report.unsafe_repairs().is_empty(), "{report}");
}

#[test]
fn the_samples_have_no_fault() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/innocent");
    let files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 10);
    for path in files {
        assert_untouched(&check(path.to_str().unwrap(), &fs::read_to_string(&path).unwrap()));
    }
}

#[test]
fn twiddle_factors_are_no_rule_even_if_they_are_inexact() {
    for n in [5, 7, 12, 16, 24] {
        let angle = |k: i32| std::f64::consts::TAU * f64::from(k) / f64::from(n);
        let row = |k| format!("{{{:.18}, {:.18}}}", angle(k).cos() as f32, angle(k).sin() + 1e-12);
        assert_untouched(&check("t.c", &array("twiddles", (0..n).map(row))));
        assert_untouched(&check("t.c", &array("cosines", (0..n).map(|k| angle(k).cos() + 3e-13))));
    }
}

#[test]
fn a_mesh_of_fractions_is_no_rule() {
    for n in [3, 6, 9] {
        let point = |k: i32| [k % (n + 1), k / (n + 1)].map(|i| f64::from(i) / f64::from(n));
        let lines = (0..(n + 1) * (n + 1)).map(point).map(|[x, y]| format!("{x:.9} {y:.9} 0\n"));
        assert_untouched(&check("mesh.txt", &lines.collect::<String>()));
    }
}

#[test]
fn round_samples_beside_cosines_are_no_weights() {
    let nodes = ["0.03806023", "0.30865828", "0.69134172", "0.96193977"];
    assert_untouched(&check("t.c", &(array("x", nodes) + &array("y", [0.25, 0.75, 0.25, 0.25]))));
}

/// Radon's rule for the square has Gauss's three nodes and the weight 5/9.
#[test]
fn a_cubature_rule_that_shares_values_is_left_alone() {
    let (a, b, c) = (0.6f64.sqrt(), (14f64 / 15.0).sqrt(), (1f64 / 3.0).sqrt());
    let text = rows(legendre(6))
        + &array("x", [0.0, 0.0, 0.0, a, a, -a, -a])
        + &array("y", [0.0, b, -b, c, -c, c, -c])
        + &array("w", [72.0, 20.0, 20.0, 35.0, 35.0, 35.0, 35.0].map(|w| w / 63.0));
    assert_untouched(&check("t.c", &text));
}

/// Gauss-Legendre nodes rounded to a few digits, with the weights that go with those.
#[test]
fn a_valid_rule_close_to_ours_is_defended() {
    let (a, b) = (0.34f64, 0.861_136_311_594_052_6f64);
    let inner = (b * b - 1.0 / 3.0) / (b * b - a * a);
    let text = |inner: f64| {
        let weights = [1.0 - inner, inner, inner, 1.0 - inner];
        array("x", [-b, -a, a, b].map(|x| format!("{x:.15}")))
            + &array("w", weights.map(|w| format!("{w:.15}")))
    };
    assert_untouched(&check("t.c", &text(inner)));
}

#[test]
fn an_entry_that_cannot_be_evaluated_is_a_gap() {
    let (mut nodes, mut weights) = columns(legendre(7));
    (nodes[1], weights[6]) = ("-inner(2, h)".to_owned(), "last".to_owned());
    let report = check("t.c", &(array("x", &nodes) + &array("w", &weights)));
    assert!(report.passes() && report.tables()[0].findings.is_empty(), "{report}");
    assert_eq!((report.tables().len(), report.tables()[0].entries), (1, 12));
}

#[test]
fn a_power_of_ten_may_stand_in_the_next_cell() {
    let text = rows(exactquad::Request::new("laguerre").nodes(8).digits(12));
    for (name, joint) in [("t.tex", " & \\times 10^"), ("t.csv", ",")] {
        let report = check(name, &text.replace('e', joint));
        assert_untouched(&report);
    }
}

#[test]
fn several_bad_slots_without_a_partner_are_only_doubtful() {
    let (mut nodes, _) = columns(legendre(12));
    (nodes[2], nodes[7]) = ("-0.123456789".to_owned(), "0.987654321".to_owned());
    let report = check("t.c", &array("x", &nodes));
    assert_untouched(&report);
    let classes: Vec<Class> = report.tables()[0].findings.iter().map(|f| f.class).collect();
    assert_eq!(classes, [Class::Doubtful; 2]);
}

#[test]
fn only_digits_are_mended_safely() {
    let text = rows(legendre(8));
    for (right, wrong) in
        [("5.2553240991632898582", "1.2345678901234567890"), ("\n5.25", "\n-5.25")]
    {
        let report = check("t.txt", &text.replacen(right, wrong, 1));
        assert_eq!(report.faults().count(), 1, "{report}");
        assert_eq!((fixed(&report), fixed_unsafely(&report)), (String::new(), text.clone()));
    }
}

#[test]
fn expressions_are_judged_by_their_value() {
    let (near, far) = ("sqrt(3.0/7 - 2.0/7*sqrt(6.0/5))", "sqrt(3.0/7 + 2.0/7*sqrt(6.0/5))");
    let (heavy, light) = ("(18+sqrt(30))/36", "(18-sqrt(30))/36");
    let text = array("x", [&format!("-{far}"), &format!("-{near}"), near, far])
        + &array("w", [light, heavy, heavy, light]);
    let report = check("t.c", &text);
    assert!(report.passes() && report.tables()[0].entries == 8, "{report}");
    assert_eq!(fault_lines(&check("t.c", &text.replacen("18+sqrt(30)", "18+sqrt(31)", 1))), [8]);

    let (nodes, weights) = columns(legendre(5));
    let text = array("x", nodes.iter().map(|x| format!("0.5*({x} + 1)")))
        + &array("w", weights.iter().map(|w| format!("{w}/2.0")));
    let report = check("t.c", &text);
    assert!(report.passes() && report.tables()[0].convention == "on [0,1]", "{report}");
    assert_eq!(fixed(&check("t.c", &text.replacen("5.38469310", "5.38469130", 1))), text);
}

#[test]
fn interpolatory_and_genz_keister_rules_are_named_and_judged() {
    let genz_keister =
        |n| exactquad::Request::new("hermite").extend([1, 3, 9, 19]).nodes(n).digits(20);
    for (request, kind, n) in [
        (legendre(9).kind(Kind::ClenshawCurtis), Kind::ClenshawCurtis, 9),
        (legendre(8).kind(Kind::Fejer1), Kind::Fejer1, 8),
        (legendre(7).kind(Kind::Fejer2), Kind::Fejer2, 7),
        (legendre(11).kind(Kind::NewtonCotes), Kind::NewtonCotes, 11),
        (genz_keister(19), Kind::Gauss, 19),
        (genz_keister(35), Kind::Gauss, 35),
    ] {
        let text = rows(request);
        let report = check("t.txt", &text);
        let [table] = report.tables() else { panic!("{report}") };
        assert_eq!((table.kind, table.n, table.entries, table.findings.len()), (kind, n, 2 * n, 0));
        let at = text.match_indices('\n').nth(2).unwrap().0 - 12;
        let digit = if &text[at..=at] == "3" { "8" } else { "3" };
        let spoilt = format!("{}{digit}{}", &text[..at], &text[at + 1..]);
        assert_eq!(fixed(&check("t.txt", &spoilt)), text);
    }
}

#[test]
fn a_comment_leaves_out_its_line_or_the_next_table() {
    let typo = rows(legendre(6)).replacen("6.6120938", "6.6120983", 1);
    assert_eq!(fault_lines(&check("t.txt", &typo)), [2]);
    let mut lines: Vec<String> = typo.lines().map(|line| format!("{line}\n")).collect();
    lines[1] = lines[1].replace('\n', " # exactquad: ignore\n");
    assert!(check("t.txt", &lines.concat()).passes());
    let report = check("t.txt", &format!("# exactquad: ignore\n{typo}\n{typo}"));
    assert_eq!((fault_lines(&report), report.tables().len()), (vec![10], 1), "{report}");
    assert!(report.unchecked().is_empty());
}

#[test]
fn a_column_that_is_mostly_a_little_off_is_not_mended_unasked() {
    for n in [3, 4, 8] {
        let (nodes, weights) = columns(legendre(n));
        let inward = |x: f64| if x == 0.0 { x } else { x - 1e-9 * x.signum() };
        let nodes = nodes.iter().map(|x| format!("{:.15}", inward(x.parse().unwrap())));
        let report = check("t.c", &(array("x", nodes) + &array("w", weights)));
        assert_eq!((report.faults().count(), fixed(&report)), (n / 2 * 2, String::new()));
        assert!(check("t.c", &fixed_unsafely(&report)).passes());
    }
}

#[test]
fn a_rounded_quotient_is_not_accused() {
    let (nodes, weights) = columns(legendre(6));
    for unit in [1e7, 2f64.powi(30), 1e12] {
        let quotient =
            |w: &String| format!("{:.1}/{unit:.1}", (w.parse::<f64>().unwrap() * unit).round());
        for count in [1, 6] {
            let weights = weights[..count].iter().map(quotient).chain(weights[count..].to_vec());
            let report = check("t.c", &(array("x", &nodes) + &array("w", weights)));
            assert_untouched(&report);
            assert_eq!(crate::sizes(&report), [6]);
        }
    }
}

/// With the nodes -b, -a, a and b, the weights integrate 1 and x^2.
#[test]
fn short_nodes_with_weights_solved_for_them_are_a_valid_rule() {
    for digits in 4..=8 {
        let round = |x: f64| format!("{x:.digits$}").parse::<f64>().unwrap();
        let (a, b) = (round(0.339_981_043_584_856), round(0.861_136_311_594_053));
        let inner = (b * b - 1.0 / 3.0) / (b * b - a * a);
        let text = |outer: f64| {
            array("x", [-b, -a, a, b])
                + &array("w", [outer, inner, inner, outer].map(|w| format!("{w:.15}")))
        };
        assert_untouched(&check("t.c", &text(1.0 - inner)));
        // With any other outer weight it is no rule.
        assert!(digits < 6 || !check("t.c", &text(1.00001 - inner)).passes(), "{digits}");
    }
}

#[test]
fn a_column_that_is_scaled_as_a_whole_is_not_accused() {
    let scaled = |values: &[String], factor: f64| -> Vec<String> {
        values.iter().map(|v| format!("{:.15}", factor * v.parse::<f64>().unwrap())).collect()
    };
    for (n, factor) in [(4, 0.999_999), (5, 1.000_000_1), (8, 0.999_99), (12, 0.999_999)] {
        let (nodes, weights) = columns(legendre(n));
        for (x, w) in [(factor, 1.0), (1.0, factor), (factor, factor)] {
            let text = array("x", scaled(&nodes, x)) + &array("w", scaled(&weights, w));
            assert_untouched(&check("t.c", &text));
        }
    }
}

#[test]
fn a_node_that_is_kept_off_zero_or_an_end_is_not_moved_back_unasked() {
    for (row, value) in [(0, "-0.999999999999000"), (2, "1e-12")] {
        let (mut nodes, weights) = columns(legendre(5).kind(Kind::Lobatto));
        nodes[row] = value.to_owned();
        let report = check("t.c", &(array("x", nodes) + &array("w", weights)));
        assert_eq!((fault_lines(&report), fixed(&report)), (vec![row + 2], String::new()));
    }
}

#[test]
fn the_centre_weight_of_a_half_table_may_be_halved() {
    for n in [5, 9] {
        let (nodes, mut weights) = columns(legendre(n));
        let centre: f64 = weights[n / 2].parse().unwrap();
        let mut report = |first: usize, factor: f64| {
            weights[n / 2] = format!("{:.15}", centre * factor);
            check("t.c", &(array("x", &nodes[first..]) + &array("w", &weights[first..])))
        };
        assert!(report(n / 2, 0.5).passes());
        assert_eq!([report(n / 2, 0.25), report(0, 0.5)].map(|r| r.faults().count()), [1, 1]);
    }
}

#[test]
fn an_unknown_call_converts_only_where_its_neighbours_have_it_too() {
    let (nodes, weights) = columns(legendre(6));
    let text = |first: String, wrap: fn(&String) -> String| {
        array("x", [first].into_iter().chain(nodes[1..].iter().map(wrap))) + &array("w", &weights)
    };
    assert_untouched(&check("t.c", &text(format!("neg({})", nodes[5]), String::clone)));
    assert_untouched(&check("t.c", &text("twice(-0.466234757101576)".into(), String::clone)));
    let report = check("t.c", &text(format!("K({})", nodes[5]), |x| format!("K({x})")));
    assert_eq!(fault_lines(&report), [2]);
}

#[test]
fn an_element_that_is_changed_later_is_not_accused() {
    let (mut nodes, weights) = columns(legendre(6));
    nodes[1].remove(0);
    let assigned: String =
        nodes.iter().enumerate().map(|(i, x)| format!("x[{i}] = {x};\n")).collect();
    for nodes in [array("x", &nodes), assigned] {
        let report = |update: &str| check("t.c", &(array("w", &weights) + &nodes + update));
        for update in ["x[1] = -x[1];", "x[1] *= -1;", "x[n/4] *= -1;", "x[n-5] = 0 - x[n-5];"] {
            assert!(report(update).passes(), "{update}\n{}", report(update));
        }
        for update in ["", "w[1] /= 2;", "for (i = 0; i < 6; i++) x[i] *= h;"] {
            assert_eq!(fault_lines(&report(update)).len(), 1, "{update}");
        }
    }
}

#[test]
fn a_jacobi_rule_and_its_mirror_image_may_share_an_array() {
    for n in [3, 4, 6] {
        let rule =
            |k: usize| exactquad::Request::new(format!("jacobi({},{})", k / 3, k % 3)).nodes(n);
        let (nodes, weights): (Vec<_>, Vec<_>) =
            (0..9).map(|k| columns(rule(k).digits(16))).unzip();
        let row = |values: &Vec<String>| format!("{{{}}}", values.join(", "));
        let text = array("x", nodes.iter().map(row)) + &array("w", weights.iter().map(row));
        let report = check("t.c", &text);
        assert_untouched(&report);
        assert!(report.tables().len() >= 6, "{report}");
    }
}

#[test]
fn shape_functions_at_the_nodes_are_read_by_their_columns() {
    for n in 3..=6 {
        let (nodes, weights) = columns(legendre(n).on(0, 1));
        let shapes = nodes.iter().rev().zip(&nodes).map(|(rest, x)| format!("{{{rest}, {x}}}"));
        let report =
            check("t.c", &(rows(legendre(8)) + &array("shapes", shapes) + &array("w", weights)));
        assert!(report.passes() && crate::sizes(&report) == [8, n, n], "{report}");
    }
}

/// The rotation that takes an axis to the diagonal of a cube is full of the two-node rule's values.
#[test]
fn a_rotation_beside_round_numbers_is_no_tensor_product() {
    let matrix = "0.7886752, 0.2113248, 0.5773504, -0.5773504, -0.5773503, 0.5773503, 0.5773503, \
        1.154701, -0.2113249, -0.7886752, 0.5773503, -0.5773502, 0, 0, 0, 1";
    for ones in [4, 8] {
        let text = array("m", [matrix]) + &array("scales", vec!["1.0"; ones]);
        assert_untouched(&check("t.c", &text));
    }
}

#[test]
fn numbers_that_only_look_like_a_rule_vouch_for_no_others() {
    let (nodes, weights) = columns(exactquad::Request::new("chebyshev1").nodes(2));
    let noise = (1..9).map(|k| f64::from(k).ln_1p().to_string());
    let text = array("curve", nodes.into_iter().chain(weights).chain(noise))
        + &array("angles", ["1.5707963464896899"; 2]);
    assert_untouched(&check("t.c", &text));
}

/// The nodes are those of Verner's method of eight stages, and the weights those of Fehlberg's of
/// thirteen, which are Newton and Cotes' own.
#[test]
fn the_nodes_of_one_tableau_are_not_held_to_the_weights_of_another() {
    let assigned = |name: &str, first: usize, values: &str| -> String {
        let line = |(k, value): (usize, &str)| format!("{name}[{}] = {value};\n", first + k);
        values.split(' ').enumerate().map(line).collect()
    };
    let nodes = assigned("c", 0, "0.0 1.0/6.0 4.0/15.0 2.0/3.0 5.0/6.0 1.0 1.0/15.0 1.0");
    let stages = assigned("a", 0, "2.0/27.0 1.0/36.0 -25.0/16.0 31.0/300.0 -53.0/6.0 704.0/45.0");
    let inner = "34.0/105.0 9.0/35.0 9.0/35.0 9.0/280.0 9.0/280.0";
    let weights = assigned("b", 5, &format!("{inner} 41.0/840.0 41.0/840.0"));
    let report =
        check("t.c", &format!("void v() {{\n{nodes}}}\nvoid f() {{\n{stages}{weights}}}\n"));
    assert_untouched(&report);
}

/// Blyth and Pozrikidis' points on the tetrahedron with vertices at ±1. Those on its edges are nodes.
fn points_on_a_tetrahedron(nodes: &[f64]) -> Vec<[f64; 3]> {
    let n = nodes.len();
    let point = |code: usize| {
        let [i, j, k] = [code % n, code / n % n, code / (n * n)];
        let indices = [i, j, k, (n - 1).checked_sub(i + j + k)?];
        let used: Vec<f64> = indices.iter().filter(|&&i| i > 0).map(|&i| nodes[i]).collect();
        let shift = (2.0 - used.iter().map(|x| x + 1.0).sum::<f64>()) / used.len() as f64;
        Some([i, j, k].map(|i| if i > 0 { nodes[i] + shift } else { -1.0 }))
    };
    (0..n * n * n).filter_map(point).collect()
}

fn nodes_of(request: exactquad::Request) -> Vec<f64> {
    columns(request).0.iter().map(|x| x.parse().unwrap()).collect()
}

#[test]
fn points_that_share_coordinates_with_a_rule_are_no_faulty_rule() {
    let show = |x: f64| format!("{x:.15}").trim_end_matches('0').trim_end_matches('.').to_owned();
    let assert_innocent = |points: Vec<[f64; 3]>| {
        let lines: String = points.iter().map(|point| point.map(show).join(" ") + "\n").collect();
        assert_untouched(&check("t.txt", &lines));
        let arrays = (0..3).map(|k| array(&format!("x{k}"), points.iter().map(|p| show(p[k]))));
        assert_untouched(&check("t.c", &arrays.collect::<String>()));
    };
    let lobatto = nodes_of(legendre(9).kind(Kind::Lobatto));
    let mut points = points_on_a_tetrahedron(&lobatto);
    assert_innocent(points.clone());
    // An inner point may lie anywhere, and so beside a node.
    points.push([lobatto[3] - 4e-6, -0.712_345_678_9, -0.612_345_678_9]);
    assert_innocent(points);
    // The sides of a triangle, and the corner of a grid.
    let radau = nodes_of(legendre(4).kind(Kind::RadauLeft));
    let sides = |&x: &f64| [[x, -1.0, 0.0], [-x, x, 0.0], [-1.0, -x, 0.0]];
    assert_innocent(radau.iter().flat_map(sides).collect());
    let corner = (0..4).flat_map(|j| (0..4 - j).map(move |i| (i, j)));
    assert_innocent(corner.map(|(i, j)| [radau[i], radau[j], 0.0]).collect());
    // The weights of the rule are in another order than the points that follow them.
    let mut points = points_on_a_tetrahedron(&lobatto);
    points[1..9].rotate_right(1);
    let weights = array("w", columns(legendre(9).kind(Kind::Lobatto)).1);
    assert_untouched(&check("t.c", &(weights + &array("x", points.iter().map(|p| show(p[0]))))));
}

#[test]
fn a_typo_among_points_is_found_by_its_digits_and_one_in_a_list_by_its_place() {
    let points = points_on_a_tetrahedron(&nodes_of(legendre(9).kind(Kind::Lobatto)));
    let line = |point: &[f64; 3]| point.map(|x| format!("{x:.15}")).join(" ") + "\n";
    let text: String = points.iter().map(line).collect();
    assert_eq!(fault_lines(&check("t.txt", &text.replacen("0.677186", "0.671786", 1))), [3]);
    // Lists of nodes may follow each other, and have other columns beside them.
    let mut nodes = [nodes_of(legendre(8)), nodes_of(legendre(9))].concat();
    nodes[2] = -0.123_456_789;
    let text: String = nodes.iter().map(|x| format!("{x:.15} {:.15}\n", x.exp())).collect();
    assert_eq!(fault_lines(&check("t.txt", &text)), [3]);
}

#[test]
fn a_computed_zero_is_held_to_the_digits_of_its_column() {
    let (mut nodes, weights) = columns(legendre(7).digits(40));
    for (zero, faults) in [("-5.3815663675e-109", 0), ("1.2345678e-41", 0), ("1.2345678e-38", 1)] {
        nodes[3] = zero.to_owned();
        let report = check("t.c", &(array("x", &nodes) + &array("w", &weights)));
        assert_eq!((report.faults().count(), crate::sizes(&report)), (faults, vec![7]), "{report}");
    }
}

/// An optimiser that starts from Lobatto's nodes leaves each copy of them a little off.
#[test]
fn points_that_all_lie_near_nodes_are_no_faulty_rule() {
    let nodes = nodes_of(legendre(4).kind(Kind::Lobatto).on(0, 1));
    let off = |k: usize| 1e-9 * (3.0 + (k * k % 7) as f64 + 0.37 * k as f64);
    let point = |k: usize| {
        let x = nodes[1 + k % 2] + off(k);
        format!("  node[{}] = point({x:.15}, {:.15});\n", k + 3, 1.0 - x)
    };
    let (x, w) = columns(legendre(7).kind(Kind::Lobatto).on(0, 1));
    let text = array("x", &x) + &array("w", &w) + &(0..6).map(point).collect::<String>();
    let report = check("t.cc", &text);
    assert_eq!((report.faults().count(), crate::sizes(&report)), (0, vec![7]), "{report}");
}
