//! Cubature tables in source files. The right tables are our own, which the test `cubature` judges by
//! exact moments, or closed forms.

use std::fs;
use std::path::Path;

use exactquad::check::{Checker, Class, Report};
use exactquad::{Accuracy, Cubature, CubatureKind, Kind, Region, Request};
use serde_json::Value;

use crate::command::run;
use crate::{array, check, check_with, fault_lines, fixed, fixed_unsafely, rounds};

type Rows = Vec<Vec<f64>>;

fn rows_of(request: Cubature) -> Rows {
    let (points, weights) = request.table().unwrap().to_f64();
    points.into_iter().zip(weights).map(|(point, weight)| [point, vec![weight]].concat()).collect()
}

fn rule(region: Region, degree: usize) -> Rows {
    rows_of(Cubature::new(region, degree))
}

fn show(value: f64) -> String {
    format!("{value:.15}")
}

fn line(values: &[f64], joint: &str) -> String {
    values.iter().map(|&value| show(value)).collect::<Vec<_>>().join(joint)
}

fn plain(rows: &Rows) -> String {
    rows.iter().map(|row| line(row, " ") + "\n").collect()
}

fn each(rows: &Rows, write: impl Fn(usize, &[f64]) -> String) -> String {
    rows.iter().enumerate().map(|(index, row)| write(index, row) + "\n").collect()
}

fn column(rows: &Rows, k: usize) -> Vec<f64> {
    rows.iter().map(|row| row[k]).collect()
}

#[track_caller]
fn assert_right(report: &Report, text: &str, region: Region, n: usize, degree: usize) {
    let named: Vec<_> = report.tables().iter().map(|t| (t.kind, t.region, t.n, t.degree)).collect();
    assert_eq!(named, [(Kind::Cubature, Some(region), n, Some(degree))], "{text}{report}");
    assert!(report.passes() && report.unchecked().is_empty(), "{text}{report}");
}

/// The text with one digit of a literal's `nth` occurrence changed, and the line of that.
fn mistype(text: &str, literal: &str, nth: usize, place: usize) -> (String, usize) {
    let start =
        text.match_indices(literal).nth(nth).unwrap_or_else(|| panic!("{literal} in {text}")).0;
    let at = start + literal.find('.').unwrap() + place;
    let digit =
        if text.as_bytes()[at] < b'5' { 3 } else { -3 } + i16::from(text.as_bytes()[at] - b'0');
    (format!("{}{digit}{}", &text[..at], &text[at + 1..]), text[..at].matches('\n').count() + 1)
}

/// The right text passes, and a typo in its first and last long number is found and mended.
#[track_caller]
fn assert_checked(name: &str, text: &str, region: Region, n: usize, degree: usize) {
    assert_right(&check(name, text), text, region, n, degree);
    let words = text.split(|c: char| !c.is_ascii_digit() && c != '.');
    let long: Vec<&str> = words.filter(|word| word.trim_end_matches('0').len() > 12).collect();
    let last = long[long.len() - 1];
    for (literal, nth) in [(long[0], 0), (last, text.matches(last).count() - 1)] {
        for place in [3, 10] {
            let (edited, line) = mistype(text, literal, nth, place);
            let report = check(name, &edited);
            assert_eq!(fault_lines(&report), [line], "{edited}{report}");
            assert!(
                report.unchecked().is_empty() && report.tables().len() == 1,
                "{edited}{report}"
            );
            let mended = fixed_unsafely(&report);
            let changed = mended.lines().zip(text.lines()).filter(|(a, b)| a != b).count();
            assert!(changed <= 1 && check(name, &mended).passes(), "{edited}{mended}");
        }
    }
}

#[test]
fn the_samples_are_caught_on_their_lines() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/faulty");
    // -27/48, and (6 + sqrt(15))/21.
    for (name, line, degree, wrong, right) in [
        ("triangle_weight.c", 3, 3, "-0.5635", "-0.5625"),
        ("triangle_orbits.cpp", 4, 5, "0.47014204610511509", "0.47014206410511509"),
    ] {
        let text = fs::read_to_string(folder.join(name)).unwrap();
        let report = check(name, &text);
        assert_eq!((fault_lines(&report), report.tables()[0].degree), (vec![line], Some(degree)));
        assert_eq!(fixed(&report), text.replace(wrong, right));
    }
}

#[test]
fn full_lists_are_read_in_every_layout() {
    let rows = rule(Region::Triangle, 6);
    let shown = |k: usize| column(&rows, k).into_iter().map(show);
    let points = each(&rows, |_, row| line(&row[..2], ", ") + ",");
    let scaled = |factor: f64| column(&rows, 2).iter().map(|w| factor * w).collect::<Vec<_>>();
    let layouts = [
        ("t.txt", "12\n".to_owned() + &plain(&rows)),
        (
            "t.csv",
            "i,w,x,y\n".to_owned()
                + &each(&rows, |i, r| format!("{i},{}", line(&[r[2], r[0], r[1]], ","))),
        ),
        ("t.c", array("x", shown(0)) + &array("y", shown(1)) + &array("w", shown(2))),
        ("t.c", array("w", shown(2)) + &format!("double p[] = {{\n{points}}};\n")),
        ("t.c", array("all", rows.concat().into_iter().map(show))),
        ("t.c", array("blocks", (0..3).flat_map(shown))),
        (
            "t.cpp",
            format!(
                "Pt p[] = {{\n{}}};",
                each(&rows, |_, r| format!("{{{{{}, 0.}}, {}}},", line(&r[..2], ", "), show(r[2])))
            ),
        ),
        (
            "t.cpp",
            each(&rows, |_, r| {
                format!("add(Point({}), 0.5 * {});", line(&r[..2], ", "), show(2.0 * r[2]))
            }),
        ),
        (
            "t.cpp",
            each(&rows, |_, r| {
                format!("add({}, {} * area);", line(&r[..2], ", "), show(2.0 * r[2]))
            }),
        ),
        (
            "t.f90",
            each(&rows, |i, r| {
                format!(
                    "x({i}) = {}d0\ny({i}) = {}d0\nw({i}) = {}d0",
                    show(r[0]),
                    show(r[1]),
                    show(r[2])
                )
            }),
        ),
        (
            "t.py",
            format!(
                "r = (np.array([[{}],\n[{}]]),\nnp.array([{}]) / 2.0)\n",
                line(&column(&rows, 0), ",\n"),
                line(&column(&rows, 1), ",\n"),
                line(&scaled(2.0), ",\n")
            ),
        ),
        ("t.txt", each(&rows, |_, r| line(&[r[0], r[1], 1.0 - r[0] - r[1], 2.0 * r[2]], " "))),
        ("t.txt", each(&rows, |_, r| line(&[2.0 * r[0] - 1.0, 2.0 * r[1] - 1.0, 4.0 * r[2]], " "))),
    ];
    for (name, text) in layouts {
        assert_checked(name, &text, Region::Triangle, 12, 6);
    }
}

#[test]
fn every_region_is_found() {
    for (region, degree, n) in [
        (Region::Tetrahedron, 5, 14),
        (Region::Sphere, 9, 38),
        (Region::Prism, 3, 8),
        (Region::Pyramid, 3, 8),
    ] {
        let text = plain(&rule(region, degree));
        assert_right(&check("t.txt", &text), &text, region, n, degree);
    }
    assert_checked("t.txt", &plain(&rule(Region::Sphere, 9)), Region::Sphere, 38, 9);
    // Irons' rule on the cube.
    let (a, b) = ((19f64 / 30.0).sqrt(), (19f64 / 33.0).sqrt());
    let sign = |code: usize, bit: usize| if code >> bit & 1 == 1 { -1.0 } else { 1.0 };
    let face = |k: usize| {
        (0..3)
            .map(|axis| f64::from(axis == k / 2) * sign(k, 0) * a)
            .chain([320.0 / 361.0])
            .collect()
    };
    let corner = |k: usize| (0..3).map(|axis| sign(k, axis) * b).chain([121.0 / 361.0]).collect();
    let rows: Rows = (0..6).map(face).chain((0..8).map(corner)).collect();
    assert_checked("t.txt", &plain(&rows), Region::Cube, 14, 5);
}

/// For each orbit of a fully symmetric rule: its size, one point's distinct coordinates with the most
/// frequent first and without those that follow from the others, and that point's row.
fn orbits(region: Region, degree: usize) -> Vec<(usize, Vec<f64>, Vec<f64>)> {
    let rows = rule(region, degree);
    let orbit = |rows: &[Vec<f64>]| {
        let mut point: Vec<f64> = rows[0][..region.dimension()].iter().map(|x| x.abs()).collect();
        point.extend((region != Region::Sphere).then(|| 1.0 - point.iter().sum::<f64>()));
        point.retain(|&x| x != 0.0);
        point.sort_by(f64::total_cmp);
        let mut values: Vec<&[f64]> = point.chunk_by(|a, b| b - a < 1e-12).collect();
        values.sort_by_key(|equal| std::cmp::Reverse(equal.len()));
        values.pop();
        (rows.len(), values.iter().map(|equal| equal[0]).collect(), rows[0].clone())
    };
    rows.chunk_by(|a, b| a.last() == b.last()).map(orbit).collect()
}

/// Writes an orbit from its offset, its size, its parameters, one of its points and its weight.
type Writer<'a> = &'a dyn Fn(usize, usize, &[f64], &[f64], f64) -> String;

#[test]
fn orbits_on_a_simplex_are_read_in_every_layout() {
    for (region, degree, n) in [(Region::Triangle, 8, 16), (Region::Tetrahedron, 7, 35)] {
        let write = |write: Writer| {
            let (mut text, mut offset) = (String::new(), 0);
            for (size, parameters, row) in orbits(region, degree) {
                let (weight, point) = row.split_last().unwrap();
                text += &(write(offset, size, &parameters, point, *weight) + "\n");
                offset += size;
            }
            text
        };
        let then = |values: &[f64], weight: f64| line(&[values, &[weight]].concat(), ", ");
        let padded = |values: &[f64]| [values, &[0.0; 3][values.len()..]].concat();
        let whole = |point: &[f64]| [point, &[1.0 - point.iter().sum::<f64>()]].concat();
        let layouts = [
            ("t.cpp", write(&|at, size, p, _, w| format!("ir->Add{size}({at}, {});", then(p, w)))),
            (
                "t.py",
                write(&|_, size, p, _, w| {
                    format!("s{size}({})", line(&[&[w * size as f64], p].concat(), ", "))
                }),
            ),
            (
                "t.c",
                format!(
                    "Orbit o[] = {{\n{}}};",
                    write(&|_, size, p, _, w| format!("{{{size}, {}}},", then(&padded(p), w)))
                ),
            ),
            ("t.txt", write(&|_, _, _, point, w| format!("1, {}", then(point, w)))),
            (
                "t.f90",
                format!(
                    "p = [ &\n{}]\nw = [ &\n{}]\n",
                    write(&|_, _, _, point, _| line(&whole(point), ", ") + ", &"),
                    write(&|_, _, _, _, w| show(w) + ", &")
                ),
            ),
        ];
        for (name, text) in layouts {
            assert_checked(name, &text, region, n, degree);
        }
    }
}

#[test]
fn orbits_may_give_each_distinct_coordinate() {
    let root = 15f64.sqrt();
    let orbit = |sign: f64| {
        let a = (6.0 + sign * root) / 21.0;
        format!(
            "(J, [{}], {}),\n",
            line(&[1.0 - 2.0 * a, a], ", "),
            show((155.0 + sign * root) / 1200.0)
        )
    };
    let text = format!("radon = [\n(I, [1/3], 0.225),\n{}{}]\n", orbit(-1.0), orbit(1.0));
    assert_checked("t.py", &text, Region::Triangle, 7, 5);
    let (edited, line) = mistype(&text, &show((6.0 + root) / 21.0), 0, 6);
    assert_eq!(fault_lines(&check("t.py", &edited)), [line]);
    // Keast's rule of degree 4, and the rule of four points.
    let (a, b) = ((1.0 + (5f64 / 14.0).sqrt()) / 4.0, (5.0 - 5f64.sqrt()) / 20.0);
    let pairs = [[11.0 / 14.0, 1.0 / 14.0], [a, 0.5 - a], [1.0 - 3.0 * b, b]]
        .map(|pair| crate::cubature::line(&pair, ", "));
    let keast = format!(
        "k = [\n(I, [.25], -148/1875),\n(J, [{}], 343/7500),\n(K, [{}], 56/375)]\n",
        pairs[0], pairs[1]
    );
    for (text, value) in
        [(&keast, 1.0 / 14.0), (&keast, a), (&format!("f = [(J, [{}], 1/4)]", pairs[2]), b)]
    {
        let (edited, line) = mistype(text, &show(value), 0, 8);
        assert_eq!(fault_lines(&check("t.py", &edited)), [line], "{edited}");
    }
}

/// As Lebedev and Laikov's code has them.
fn assignments(degree: usize) -> String {
    let orbit = |(size, parameters, row): (usize, Vec<f64>, Vec<f64>)| {
        let code = size + usize::from(row.contains(&0.0));
        let given: String = parameters
            .iter()
            .zip(["a", "b"])
            .map(|(x, name)| format!("{name} = {};\n", show(*x)))
            .collect();
        let share = row[3] / (4.0 * std::f64::consts::PI);
        format!("{given}v = {share:.17};\nn += orbit({code}, &x[n], a, b, v);\n")
    };
    orbits(Region::Sphere, degree).into_iter().map(orbit).collect()
}

#[test]
fn sphere_rules_are_read_from_assignments_and_calls() {
    let text = assignments(21);
    assert_checked("t.c", &text, Region::Sphere, 170, 21);
    // The one orbit with two parameters, of which each moves the third coordinate too.
    let lines: Vec<&str> = text.lines().collect();
    let second = lines.iter().position(|line| line.starts_with("b = ")).unwrap();
    for line in &lines[second - 1..=second] {
        let report = check("t.c", &mistype(&text, line, 0, 2).0);
        assert_eq!((report.faults().count(), fixed(&report)), (1, text.clone()), "{report}");
    }
    let text: String =
        [5, 9, 15].map(|d| format!("case {d}:\n{}break;\n", assignments(d))).concat();
    let report = check("t.c", &text);
    assert!(report.passes() && crate::sizes(&report) == [14, 38, 86], "{report}");
}

#[test]
fn a_typo_anywhere_is_found_on_its_line() {
    // The rule of degree 11 has a spare unknown, and the conical product has many.
    let conical = rows_of(Cubature::new(Region::Triangle, 7).kind(CubatureKind::Product));
    for rows in [rule(Region::Triangle, 5), rule(Region::Triangle, 11), conical] {
        let (text, values) = (plain(&rows), rows.concat());
        for round in 0..rounds(6) {
            let index = (7 * round + 3) % values.len();
            let literal = show(values[index]);
            let nth = values[..index].iter().filter(|value| show(**value) == literal).count();
            let (edited, line) = mistype(&text, &literal, nth, 2 + 2 * (round % 6));
            assert_eq!(fault_lines(&check("t.txt", &edited)), [line], "{edited}");
        }
    }
}

#[test]
fn a_typo_that_was_copied_is_found_in_every_copy() {
    let text = plain(&rule(Region::Triangle, 5));
    let right = show((6.0 - 15f64.sqrt()) / 21.0);
    for wrong in [right.replace("1012", "1021"), right.replace("7323", "7233")] {
        let report = check("t.txt", &text.replace(&right, &wrong));
        assert_eq!((report.faults().count(), fixed(&report)), (4, text.clone()), "{report}");
    }
}

#[test]
fn only_near_misses_are_mended_safely() {
    let text = plain(&rule(Region::Triangle, 6));
    let first = text.split(' ').next().unwrap();
    for wrong in [format!("-{first}"), "0.718281828459045".to_owned()] {
        let report = check("t.txt", &text.replacen(first, &wrong, 1));
        assert!(fault_lines(&report) == [1] && report.repairs().is_empty(), "{report}");
        assert_eq!(fixed_unsafely(&report), text);
    }
}

#[test]
fn a_table_of_many_digits_is_judged_to_its_last() {
    let table = Cubature::new(Region::Triangle, 11).digits(40).table().unwrap();
    let rows = table.points().iter().zip(table.weights().iter());
    let text: String = rows.map(|(point, weight)| format!("{point} {weight}\n")).collect();
    let report = check("t.txt", &text);
    assert!(report.passes() && report.tables()[0].correct_digits >= 39, "{report}");
    let (edited, line) = mistype(&text, table.weights().get(4).unwrap(), 0, 33);
    assert_eq!(fault_lines(&check("t.txt", &edited)), [line]);
}

#[test]
fn a_table_with_fewer_right_digits_than_it_prints_is_at_fault() {
    for degree in [6, 11] {
        let mut rows = rule(Region::Triangle, degree);
        rows.iter_mut().flatten().for_each(|x| *x = (*x * 1e10).round() / 1e10 + 1e-15);
        let report = check("t.txt", &plain(&rows));
        assert!(
            !report.passes() && (8..=10).contains(&report.tables()[0].correct_digits),
            "{report}"
        );
        assert!(check_with(Checker::new().min_digits(8), "t.txt", &plain(&rows)).passes());
    }
}

/// Radon's rule times the nodes 0 and ±a, whose weights make it exact to degree 3 for any a. It has
/// degree 5 as far as a² is 3/5.
#[test]
fn noise_in_the_last_digits_does_not_lower_the_degree() {
    let prism = |error: f64| {
        let a = 0.6f64.sqrt() + error;
        let outer = 1.0 / (3.0 * a * a);
        let layer = |(z, share): (f64, f64)| {
            let rows = rule(Region::Triangle, 5).into_iter();
            rows.map(move |row| vec![row[0], row[1], z, share * row[2]])
        };
        let layers = [(-a, outer), (0.0, 2.0 - 2.0 * outer), (a, outer)];
        plain(&layers.into_iter().flat_map(layer).collect())
    };
    let report = check_with(Checker::new().degree(5).min_digits(9), "t.txt", &prism(1e-11));
    assert_right(&report, "", Region::Prism, 21, 5);
    assert!((9..=11).contains(&report.tables()[0].correct_digits), "{report}");
    // So far from degree 5, it is a right rule of degree 3.
    assert_right(&check("t.txt", &prism(1e-6)), "", Region::Prism, 21, 3);
}

#[test]
fn a_rule_too_large_to_prove_has_its_moments_tried() {
    let rows = rule(Region::Pyramid, 13);
    let report = check("t.txt", &plain(&rows));
    assert_right(&report, "", Region::Pyramid, 343, 13);
    let table = &report.tables()[0];
    assert_eq!((table.accuracy, &*table.convention), (Accuracy::Estimated, "moments only"));
}

#[test]
fn a_lower_degree_or_another_region_than_expected_is_a_fault() {
    let (triangle, tetrahedron) =
        (plain(&rule(Region::Triangle, 4)), plain(&rule(Region::Tetrahedron, 3)));
    let faults = |checker: Checker, text: &str| check_with(checker, "t.txt", text).faults().count();
    assert_eq!(
        [3, 4, 5, 9].map(|degree| faults(Checker::new().degree(degree), &triangle)),
        [0, 0, 1, 1]
    );
    assert_eq!(faults(Checker::new().region(Region::Triangle), &tetrahedron), 1);
    let legendre = crate::rows(Request::new("legendre").nodes(5));
    let all = format!("{triangle}\n{tetrahedron}\n{legendre}");
    let report = check_with(Checker::new().region(Region::Triangle), "t.txt", &all);
    assert!(
        report.passes() && report.tables().len() == 1 && report.unchecked().len() == 2,
        "{report}"
    );
    // A rule of degree 1 is found only if it is expected.
    let vertices = "0.0 0.0 0.1666666667\n1.0 0.0 0.1666666667\n0.0 1.0 0.1666666667\n";
    assert!(check("t.txt", vertices).tables().is_empty());
    assert_eq!(faults(Checker::new().degree(2), vertices), 1);
    assert_eq!(faults(Checker::new().degree(2), &format!("{vertices}\n{triangle}")), 0);
}

#[test]
fn a_list_of_four_digits_is_found_only_if_it_is_expected() {
    let text =
        each(&rule(Region::Triangle, 4), |_, r| format!("{:.4} {:.4} {:.4}", r[0], r[1], r[2]));
    assert!(check("t.txt", &text).tables().is_empty());
    assert_right(
        &check_with(Checker::new().degree(4), "t.txt", &text),
        &text,
        Region::Triangle,
        6,
        4,
    );
}

#[test]
fn a_tensor_product_keeps_its_name_unless_cubature_is_expected() {
    let text = plain(&rule(Region::Square, 7));
    for text in [text.clone(), mistype(&text, text.split(' ').next().unwrap(), 0, 4).0] {
        let report = check("t.txt", &text);
        assert!(
            report.tables().iter().map(|table| (table.kind, table.n)).eq([(Kind::Gauss, 4)]),
            "{report}"
        );
    }
    assert_right(
        &check_with(Checker::new().region(Region::Square), "t.txt", &text),
        &text,
        Region::Square,
        16,
        7,
    );
}

#[test]
fn the_comment_leaves_out_a_line_or_a_table() {
    let text = plain(&rule(Region::Triangle, 6));
    let (edited, _) = mistype(&text, text.split(' ').next().unwrap(), 0, 5);
    assert!(check("t.txt", &edited.replacen('\n', " # exactquad: ignore\n", 1)).passes());
    let report = check("t.txt", &format!("# exactquad: ignore\n{edited}"));
    assert!(report.tables().is_empty() && report.unchecked().is_empty(), "{report}");
}

#[test]
fn meshes_and_neighbouring_arrays_raise_no_alarm() {
    let lattice = |n: usize, row: &dyn Fn(f64, f64) -> Vec<f64>| -> Rows {
        let all = (0..=n).flat_map(|i| (0..=n - i).map(move |j| (i, j)));
        all.map(|(i, j)| row(i as f64 / n as f64, j as f64 / n as f64)).collect()
    };
    let (sphere, tetrahedron) = (rule(Region::Sphere, 7), rule(Region::Tetrahedron, 2));
    let with_last =
        |rows: &Rows, last: f64| plain(&rows.iter().map(|r| [&r[..3], &[last]].concat()).collect());
    let shown = |k: usize| column(&tetrahedron, k).into_iter().map(show);
    let mut texts = vec![
        "0.666667 0.166667 0.166667\n0.166667 0.666667 0.166667\n0.166667 0.166667 0.666667\n"
            .to_owned(),
        with_last(&sphere, 1.0),
        with_last(&sphere, 0.1),
        with_last(&rule(Region::Sphere, 5), 1.0 / 14.0),
        // The one-point rule is not the weights of the four points.
        array("one", ["0.25", "0.25", "0.25", "1.0/6"])
            + &array("x", shown(0))
            + &array("y", shown(1))
            + &array("z", shown(2)),
        "volume = choose(1.0 / 2.0, 1.0 / 6.0);\n".to_owned(),
    ];
    for n in [2, 3, 6, 7, 12] {
        let count = ((n + 1) * (n + 2) / 2) as f64;
        texts.push(plain(&lattice(n, &|x, y| vec![x, y, 1.0 - x - y])));
        texts.push(plain(&lattice(n, &|x, y| vec![x, y, 0.5 / count])));
        texts.push(plain(&lattice(n, &|x, y| vec![x, y, 0.0, 1.0 / 3.0])));
    }
    let kin = array("kin", rule(Region::Triangle, 4).concat().into_iter().map(show));
    for text in texts {
        let report = check("t.c", &format!("{text}\n{kin}"));
        let rules: Vec<_> = report.tables().iter().filter(|table| table.region.is_some()).collect();
        assert!(report.passes() && rules.len() == 1, "{text}{report}");
        assert!(rules[0].findings.iter().all(|finding| finding.class != Class::Doubtful));
    }
}

#[test]
fn endless_brackets_are_passed_over() {
    let text = format!("x = {}{};", "{0.123456, ".repeat(5000), "}".repeat(5000));
    assert!(check("t.c", &text).tables().is_empty());
}

#[test]
fn the_command_reports_and_mends() {
    let folder = tempfile::tempdir().unwrap();
    let right = plain(&rule(Region::Tetrahedron, 5));
    let (text, line) = mistype(&right, right.split(' ').next().unwrap(), 1, 7);
    fs::write(folder.path().join("t.txt"), &text).unwrap();
    let outcome = |words: &str| {
        let output = run(folder.path(), words);
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    let report: Value = serde_json::from_str(&outcome("t.txt --format json").1).unwrap();
    let fields = ["weight", "kind", "region", "n", "degree"]
        .map(|name| report["tables"][0][name].to_string());
    assert_eq!(fields.join(" "), r#""1" "cubature" "tetrahedron" 14 5"#);
    let log: Value = serde_json::from_str(&outcome("t.txt --format sarif").1).unwrap();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], line);
    assert!(
        result["message"]["text"]
            .as_str()
            .unwrap()
            .starts_with("tetrahedron cubature, n = 14, degree 5: ")
    );
    let (status, diff) = outcome("t.txt --diff");
    assert!(
        status == 1 && diff.contains(&format!("\n+{}\n", right.lines().nth(line - 1).unwrap())),
        "{diff}"
    );
    assert_eq!(outcome("t.txt --fix").0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("t.txt")).unwrap(), right);
    let words = [
        "--degree 5",
        "--degree 6",
        "--degree 6 --fix",
        "--region cube",
        "--degree 5 --weight legendre",
    ];
    assert_eq!(words.map(|words| outcome(&format!("t.txt {words}")).0), [0, 1, 1, 1, 2]);
}

#[test]
fn cubature_is_no_kind_to_ask_a_rule_for() {
    assert!(Request::new("legendre").kind(Kind::Cubature).nodes(3).table().is_err());
    assert!("cubature".parse::<Kind>().is_err());
}
