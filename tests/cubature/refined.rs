//! Approximate rules, made exact.

use exactquad::rug::Float;
use exactquad::{
    Accuracy, Cubature, CubatureKind, CubatureTable, FloatType, Format, Printer, Region,
};

use crate::judge::{BITS, assert_degree, own, refine, rows, text};

fn number(value: f64) -> Float {
    Float::with_val(BITS, value)
}

fn field(table: &CubatureTable, name: &str) -> String {
    let (text, start) = (table.to_string(), format!("# {name}: "));
    text.lines().find_map(|line| line.strip_prefix(&start)).unwrap_or_default().to_owned()
}

/// Refines a table on the standard element, and judges the result.
#[track_caller]
fn proved(text: &str, region: Region, degree: usize) -> CubatureTable {
    let table = refine(text).table().unwrap();
    assert_eq!(
        (table.region(), table.degree(), table.accuracy()),
        (region, degree, Accuracy::Proved),
        "{table}"
    );
    assert_degree(&table, &rows(&table));
    table
}

#[test]
fn six_digits_lead_back_to_the_rule_in_the_files_order() {
    for (region, degree) in [
        (Region::Triangle, 1),
        (Region::Triangle, 20),
        (Region::Tetrahedron, 10),
        (Region::Sphere, 13),
        (Region::Sphere, 23),
    ] {
        let mut exact = rows(&own(region, degree));
        fastrand::Rng::with_seed(1).shuffle(&mut exact);
        let table = refine(&text(&exact, 6)).table().unwrap();
        assert_eq!(
            (table.region(), table.degree(), table.accuracy()),
            (region, degree, Accuracy::Proved)
        );
        assert!(
            rows(&table) == exact && table.held().is_empty() && table.input_digits() == Some(6),
            "{table}"
        );
    }
}

#[test]
fn spare_unknowns_keep_their_printed_values() {
    for &region in Region::ALL {
        let product = Cubature::new(region, 5).kind(CubatureKind::Product).table().unwrap();
        let file = text(&rows(&product), 8);
        let table = proved(&file, region, 5);
        assert!(table.input_digits() >= Some(6) && table.is_positive(), "{table}");
        assert_eq!(table.is_interior(), region != Region::Sphere);
        assert_eq!(field(&table, "input").contains("or more"), !table.held().is_empty());
        assert!(!table.held().is_empty() || region == Region::Square, "{table}");
        for &(row, column) in table.held() {
            let printed = file.lines().nth(row).unwrap().split(' ').nth(column).unwrap();
            assert_eq!(
                rows(&table)[row][column],
                Float::with_val(BITS, Float::parse(printed).unwrap())
            );
        }
    }
}

#[test]
fn the_files_element_and_sum_are_kept() {
    type Change = fn(&[Float]) -> Vec<Float>;
    fn wide(x: &Float) -> Float {
        x.clone() * 2u8 - 1u8
    }
    fn narrow(x: &Float) -> Float {
        (x.clone() + 1u8) / 2u8
    }
    let changes: [(Region, usize, &str, Change); 9] = [
        (Region::Triangle, 6, "2", |r| vec![wide(&r[0]), wide(&r[1]), r[2].clone() * 4u8]),
        (Region::Triangle, 6, "1", |r| {
            vec![1u8 - r[0].clone() - &r[1], r[0].clone(), r[1].clone(), r[2].clone() * 2u8]
        }),
        (Region::Triangle, 6, "3/2", |r| vec![r[0].clone(), r[1].clone(), r[2].clone() * 3u8]),
        (Region::Tetrahedron, 5, "1/6", |r| {
            [&r[..3], &[1u8 - r[0].clone() - &r[1] - &r[2], r[3].clone()]].concat()
        }),
        (Region::Tetrahedron, 5, "4/3", |r| {
            vec![wide(&r[0]), wide(&r[1]), wide(&r[2]), r[3].clone() * 8u8]
        }),
        (Region::Cube, 3, "1", |r| {
            vec![narrow(&r[0]), narrow(&r[1]), narrow(&r[2]), r[3].clone() / 8u8]
        }),
        (Region::Prism, 3, "4", |r| {
            vec![wide(&r[0]), wide(&r[1]), wide(&r[2]), r[3].clone() * 8u8]
        }),
        (Region::Pyramid, 3, "8/3", |r| {
            vec![r[0].clone(), r[1].clone(), wide(&r[2]), r[3].clone() * 2u8]
        }),
        (Region::Pyramid, 3, "1/3", |r| {
            vec![
                narrow(&(r[0].clone() - &r[2])),
                narrow(&(r[1].clone() - &r[2])),
                r[2].clone(),
                r[3].clone() / 4u8,
            ]
        }),
    ];
    for (region, degree, sum, change) in changes {
        let changed: Vec<_> = rows(&own(region, degree)).iter().map(|row| change(row)).collect();
        let table = refine(&text(&changed, 12)).table().unwrap();
        assert_eq!(
            (table.region(), table.degree(), &*field(&table, "sum")),
            (region, degree, sum),
            "{table}"
        );
        let close = if table.held().is_empty() { 1e-48 } else { 1e-10 };
        for (found, wanted) in rows(&table).iter().flatten().zip(changed.iter().flatten()) {
            assert!((found.clone() - wanted).abs() < close, "{table}");
        }
    }
}

#[test]
fn columns_may_come_in_other_orders_and_our_own_tables_read_back() {
    let exact = own(Region::Triangle, 4);
    let short = Cubature::new(Region::Triangle, 4).digits(8).table().unwrap();
    let lines = || short.points().iter().zip(short.weights().iter());
    let weight_first: String =
        lines().map(|(point, weight)| format!("{weight} {point}\n")).collect();
    let indexed: String =
        lines().zip(1..).map(|((point, weight), k)| format!("{k} {point} {weight}\n")).collect();
    let reversed = |(point, weight): (&str, &str)| {
        let (x, y) = point.split_once(' ').unwrap();
        format!("{weight},{y},checked,{x}\n")
    };
    let named = format!("Weight,y,remark,x\n{}", lines().map(reversed).collect::<String>());
    let printed = [Format::Text, Format::Csv, Format::Json]
        .map(|format| Printer::new(format).cubature(&short).to_string());
    for file in
        printed.into_iter().chain([format!("w x y\n{weight_first}"), weight_first, indexed, named])
    {
        let table = refine(&file).table().unwrap_or_else(|error| panic!("{error}\n{file}"));
        assert_eq!((table.points(), table.weights()), (exact.points(), exact.weights()), "{file}");
    }
}

#[test]
fn words_above_the_table_neither_drop_nor_move_a_column() {
    for (region, degree) in [(Region::Triangle, 5), (Region::Tetrahedron, 2), (Region::Cube, 3)] {
        let exact = rows(&own(region, degree));
        let headers = if region == Region::Triangle {
            vec!["# weights last column", "p q wt"]
        } else {
            vec!["# degree 3, 8 points", "# points and weights below", "p q r wt", "n x y w"]
        };
        for header in headers {
            let table = proved(&format!("{header}\n{}", text(&exact, 16)), region, degree);
            assert!(rows(&table) == exact, "{header}\n{table}");
        }
    }
    for [a, b, c] in [["7", "8", "9"], ["a", "b", "c"]] {
        let file = format!("x,y,w,id\n0.5,0,1/6,{a}\n0,0.5,1/6,{b}\n0.5,0.5,1/6,{c}\n");
        proved(&file, Region::Triangle, 2);
    }
}

#[test]
fn a_large_sum_is_not_taken_for_a_fraction_near_it() {
    let mut scaled = rows(&own(Region::Triangle, 5));
    scaled.iter_mut().for_each(|row| row[2] *= 2.0 * 12345.678);
    let table = refine(&text(&scaled, 17)).table().unwrap();
    let sum: f64 = rows(&table).iter().map(|row| row[2].to_f64()).sum();
    assert!((sum - 12345.678).abs() < 1e-9, "{table}");
}

#[test]
fn a_row_of_zeros_does_not_count_as_wrong_digits() {
    let file = text(&rows(&own(Region::Triangle, 5)), 17) + "0 0 0\n";
    assert!(proved(&file, Region::Triangle, 5).input_digits() >= Some(12));
}

/// The cyclic permutations of a point with all its signs, each with this weight.
fn cyclic(point: [f64; 3], weight: f64) -> Vec<Vec<Float>> {
    let length = point.iter().map(|x| x * x).sum::<f64>().sqrt();
    let mut all: Vec<[f64; 3]> = Vec::new();
    for (turn, signs) in (0..24).map(|k| (k % 3, k / 3)) {
        let image = [0, 1, 2]
            .map(|k| point[(k + turn) % 3] / length * if signs >> k & 1 == 1 { -1.0 } else { 1.0 });
        all.extend((!all.contains(&image)).then_some(image));
    }
    all.iter()
        .map(|&[x, y, z]| [x, y, z, weight * 4.0 * std::f64::consts::PI].map(number).to_vec())
        .collect()
}

#[test]
fn the_icosahedrons_symmetry_is_found_in_both_positions() {
    let phi = (1.0 + 5f64.sqrt()) / 2.0;
    // The vertices of the icosahedron and of its dual have degree 9 (Stroud 1971).
    let mut rule = [
        cyclic([0.0, 1.0, phi], 25.0 / 840.0),
        cyclic([0.0, phi, 1.0 / phi], 27.0 / 840.0),
        cyclic([1.0; 3], 27.0 / 840.0),
    ]
    .concat();
    for _ in 0..2 {
        let table = proved(&text(&rule, 7), Region::Sphere, 9);
        assert_eq!(field(&table, "symmetry"), "icosahedral, of order 120");
        rule.iter_mut().for_each(|row| row.swap(0, 1));
    }
}

#[test]
fn a_rule_with_only_the_triangles_rotations() {
    // Three points at the distance of the second moment, turned by any angle, have degree 2.
    let at = |k: usize| 1.0 / 3.0 + (0.3 + k as f64 * std::f64::consts::TAU / 3.0).cos() / 3.0;
    let rule: Vec<_> = (0..3).map(|k| [at(k), at(k + 1), 1.0 / 6.0].map(number).to_vec()).collect();
    let table = proved(&text(&rule, 7), Region::Triangle, 2);
    assert_eq!((&*field(&table, "symmetry"), table.held().len()), ("partial, of order 3", 1));
}

#[test]
fn exact_values_on_the_boundary_stay_exact() {
    let midpoints =
        proved("0.5 0 0.166667\n0 0.5 0.166667\n0.5 0.5 0.166667\n", Region::Triangle, 2);
    assert!(!midpoints.is_interior() && midpoints.notes() == ["3 points lie on the boundary"]);
    assert!(midpoints.points().get(0).unwrap().ends_with("000e-1 0"));

    let strang = "1/3 1/3 -27/96\n0.6 0.2 25/96\n0.2 0.6 25/96\n0.2 0.2 25/96\n";
    assert_eq!(proved(strang, Region::Triangle, 3).notes(), ["1 weight is negative"]);
    assert_eq!(refine(strang).digits(4).table().unwrap().weights().get(0), Some("-2.812e-1"));
    let halves = refine(strang).float_type(FloatType::DoubleDouble).table().unwrap();
    assert_eq!(halves.weights().get(0), Some("-2.8125000000000000e-1 0"));
}

/// The images of a point under the icosahedron's rotations, each with this weight.
fn rotated(point: [f64; 3], weight: f64) -> Vec<[f64; 4]> {
    let phi = (1.0 + 5f64.sqrt()) / 2.0;
    let fifth = [[1.0, -phi, 1.0 / phi], [phi, 1.0 / phi, -1.0], [1.0 / phi, 1.0, phi]];
    let (mut all, mut next) = (vec![point], 0);
    while let Some(&[x, y, z]) = all.get(next) {
        for image in [[y, z, x], [-x, -y, z], fifth.map(|[a, b, c]| (a * x + b * y + c * z) / 2.0)]
        {
            let is_new = all.iter().all(|old| (0..3).any(|k| (old[k] - image[k]).abs() > 1e-6));
            all.extend(is_new.then_some(image));
        }
        next += 1;
    }
    all.iter().map(|&[x, y, z]| [x, y, z, weight * 4.0 * std::f64::consts::PI]).collect()
}

/// McLaren's rule (1963) of 72 points has degree 14, and so 225 equations for 216 unknowns.
#[test]
fn a_rule_whose_symmetry_is_missed_is_only_estimated() {
    let vertices = rotated([0.525731112119, 0.0, 0.850650808352], 125.0 / 10080.0);
    let others = rotated([0.155240600025, -0.151108274665, 0.976251322883], 143.0 / 10080.0);
    let turned = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let turn = |&[x, y, z, w]: &[f64; 4]| {
            [x * cos - y * sin, x * sin + y * cos, z, w].map(number).to_vec()
        };
        text(&vertices.iter().chain(&others).map(turn).collect::<Vec<_>>(), 10)
    };
    assert_eq!(
        field(&proved(&turned(0.0), Region::Sphere, 14), "symmetry"),
        "icosahedral, of order 60"
    );
    let table = refine(&turned(0.4)).table().unwrap();
    assert_eq!((table.degree(), table.accuracy()), (14, Accuracy::Estimated), "{table}");
    assert_degree(&table, &rows(&table));
}

#[test]
fn a_symmetry_is_seen_through_the_noise_of_doubles() {
    let exact = rows(&own(Region::Triangle, 10));
    let mut random = fastrand::Rng::with_seed(3);
    for noise in [1e-13, 1e-8] {
        let mut noisy = exact.clone();
        noisy.iter_mut().flatten().for_each(|x| *x *= 1.0 + noise * (random.f64() - 0.5));
        assert!(rows(&refine(&text(&noisy, 17)).table().unwrap()) == exact, "{noise}");
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let request = refine(&text(&rows(&own(Region::Tetrahedron, 9)), 10));
    assert_eq!(request.clone().threads(1).table().unwrap(), request.threads(3).table().unwrap());
}
