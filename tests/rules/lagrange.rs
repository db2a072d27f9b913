//! Barycentric weights and collocation matrices.

use exactquad::rug::ops::Pow;
use exactquad::rug::{Complex, Float};
use exactquad::{Column, ErrorKind, Format, Printer, Table};

use crate::support::*;

fn numbers(cell: &str) -> Vec<Float> {
    cell.split(' ').map(|number| Float::with_val(300, Float::parse(number).unwrap())).collect()
}

fn reals(column: &Column) -> Vec<Float> {
    column.iter().flat_map(numbers).collect()
}

fn collocation(arguments: &str) -> Table {
    request(arguments)
        .collocation(true)
        .table()
        .unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

/// The sum of `factor * node^power`.
fn apply(factors: &[Float], nodes: &[Float], power: u32) -> Float {
    factors.iter().zip(nodes).fold(Float::new(300), |sum, (a, x)| sum + x.clone().pow(power) * a)
}

#[track_caller]
fn assert_near(found: Float, expected: Float, case: &str) {
    assert!((found.clone() - &expected).abs() < 1e-45, "{case}: {found} is not {expected}");
}

/// The first eleven take the closed form from the quadrature weights.
#[test]
fn barycentric_weights_are_the_scaled_products() {
    for rule in [
        "legendre",
        "jacobi(1/3,2) --on 1,pi",
        "jacobi(1/3,2) --kind radau-left",
        "jacobi(1/3,e) --kind radau-right --normalize",
        "jacobi(1/3,2) --on 0,5 --kind lobatto",
        "-1 --on 0,1 --kind lobatto",
        "laguerre(1/2) --scaled",
        "laguerre(1/2) --kind radau-left",
        "x^2*exp(3*x) --on -inf,0 --kind radau-right",
        "hermite",
        "normal(1,3)",
        "-ln(x) --on 0,1",
        "legendre --kind kronrod",
        "legendre --fixed 1/3,2",
        "exp(x) --on 0,1 --kind fejer1",
    ] {
        let table = table(&format!("{rule} -n 7 --digits 50 --barycentric"));
        let nodes = reals(table.nodes());
        let product = |x: &Float| {
            nodes
                .iter()
                .filter(|y| *y != x)
                .fold(Float::with_val(300, 1), |all, y| all / (x.clone() - y))
        };
        let products: Vec<Float> = nodes.iter().map(product).collect();
        let largest = products.iter().map(|p| p.clone().abs()).max_by(Float::total_cmp).unwrap();
        for (found, product) in
            reals(table.barycentric_weights().unwrap()).into_iter().zip(products)
        {
            assert_near(found, product / &largest, rule);
        }
    }
}

#[test]
fn those_of_the_roots_of_unity_are_the_nodes() {
    let table = table("1 --circle --kind szego -n 5 --digits 50 --barycentric");
    let complex = |cell: &str| Complex::with_val(300, (&numbers(cell)[0], &numbers(cell)[1]));
    let last = complex(table.nodes().get(4).unwrap());
    for (node, weight) in table.nodes().iter().zip(table.barycentric_weights().unwrap().iter()) {
        let error = (complex(node) / &last - complex(weight)).abs().into_real_imag().0;
        assert_near(error, Float::new(2), node);
    }
}

/// The nodes are 1 ± i and 1 + 10^-40, whose order depends on the digits.
#[test]
fn complex_nodes_keep_their_barycentric_weights() {
    let moments = [3, 2, 0, -4, -8, -8].into_iter().enumerate().map(|(k, pair)| match k {
        0 => "3".to_owned(),
        _ => format!("{pair} + (1+10^-40)^{k}"),
    });
    let request = exactquad::Request::from_moments(exactquad::Data::from_values(moments));
    let table = request.complex(true).barycentric(true).digits(2).table().unwrap();
    let real = table.nodes().iter().position(|node| node.ends_with(" 0")).unwrap();
    let sizes =
        table.barycentric_weights().unwrap().iter().map(|cell| cell.trim_start_matches('-'));
    assert!(
        sizes
            .enumerate()
            .all(|(row, size)| size == if row == real { "1.0e0 0" } else { "5.0e-1 0" })
    );
}

#[test]
fn exact_barycentric_weights_are_known_as_such() {
    let weights = |arguments: &str| {
        table(&format!("{arguments} --barycentric")).barycentric_weights().unwrap().clone()
    };
    // 1, 6, 15, 20 over 20: 0.75 is a tie.
    let binomial = weights("legendre --kind newton-cotes -n 7 --digits 1");
    assert_eq!(cells(&binomial), ["5e-2", "-3e-1", "8e-1", "-1e0", "8e-1", "-3e-1", "5e-2"]);
    let extrema = weights("legendre --kind clenshaw-curtis -n 40 --type double-double");
    assert_eq!(cells(&extrema)[..2], ["-5.0000000000000000e-1 0", "1.0000000000000000e0 0"]);
    let gauss = weights("1/(1+x) --on 0,1 -n 30 --type double-double");
    assert_eq!(gauss.iter().filter(|cell| cell.ends_with("1.0000000000000000e0 0")).count(), 1);
}

#[test]
fn tableaux_meet_their_order_conditions() {
    for (kind, deficit) in [("gauss", 0), ("radau-right", 1), ("radau-left", 1), ("lobatto", 2)] {
        for stages in [2, 3, 5, 12] {
            let case = format!("legendre --on 0,1 --kind {kind} -n {stages} --digits 50");
            let table = collocation(&case);
            let (c, b) = (reals(table.nodes()), reals(table.weights()));
            let a: Vec<Vec<Float>> = table.integration().unwrap().iter().map(numbers).collect();
            let over = |value: Float, k: u32| value / (k + 1);
            // Butcher's B(2s - deficit), C(s) and D(s - deficit) give the order 2s - deficit.
            for k in 0..2 * stages - deficit {
                assert_near(apply(&b, &c, k), over(Float::with_val(300, 1), k), &case);
            }
            for (i, k) in (0..c.len()).flat_map(|i| (0..stages).map(move |k| (i, k))) {
                let power = c[i].clone().pow(k + 1);
                assert_near(apply(&a[i], &c, k), over(power.clone(), k), &case);
                let column: Vec<Float> =
                    a.iter().zip(&b).map(|(row, b)| row[i].clone() * b).collect();
                if k < stages - deficit {
                    assert_near(apply(&column, &c, k), over((1u8 - power) * &b[i], k), &case);
                }
            }
        }
    }
}

#[test]
fn the_matrices_are_exact_on_polynomials_for_any_rule() {
    for (rule, start) in [
        ("hermite -n 6", None),
        ("laguerre -n 5", Some(0)),
        ("legendre --kind clenshaw-curtis -n 9", Some(-1)),
        ("1/(1+x) --on 2,3 -n 4", Some(2)),
        ("legendre -n 1", Some(-1)),
    ] {
        let table = collocation(&format!("{rule} --digits 60"));
        let nodes = reals(table.nodes());
        assert_eq!(table.integration().is_some(), start.is_some());
        for (i, k) in (0..nodes.len()).flat_map(|i| (0..nodes.len() as u32).map(move |k| (i, k))) {
            let row = |column: Option<&Column>| numbers(column.unwrap().get(i).unwrap());
            let slope = nodes[i].clone().pow(k.saturating_sub(1)) * k;
            assert_near(apply(&row(table.differentiation()), &nodes, k), slope, rule);
            if let Some(start) = start {
                let integral = (nodes[i].clone().pow(k + 1)
                    - Float::with_val(300, start).pow(k + 1))
                    / (k + 1);
                assert_near(apply(&row(table.integration()), &nodes, k), integral, rule);
            }
        }
    }
}

#[test]
fn zeros_and_ties_in_the_matrices_are_exact() {
    let lobatto = collocation("legendre --on 0,pi --kind lobatto -n 30 --digits 5");
    for (i, row) in lobatto.differentiation().unwrap().iter().enumerate() {
        assert_eq!(row.split(' ').nth(i) == Some("0"), 0 < i && i < 29);
    }
    assert!(lobatto.integration().unwrap().get(0).unwrap().split(' ').all(|entry| entry == "0"));
    // The nodes are 2 and 6, so each entry is 1/4 in size.
    let laguerre = collocation("laguerre(2) -n 2 --digits 1");
    assert_eq!(cells(laguerre.differentiation().unwrap()), ["-2e-1 2e-1", "-2e-1 2e-1"]);
    // Its middle node 0 is no centre of the weight, so only algebra shows the zero.
    let uneven = collocation("1+x --on -1,1 --fixed -1,0,1 -n 3 --digits 2");
    assert_eq!(uneven.differentiation().unwrap().get(1), Some("-5.0e-1 0 5.0e-1"));
    let near = collocation("1+x --on -1,1 --fixed -1,1e-200,1 -n 3 --digits 2");
    assert_eq!(near.differentiation().unwrap().get(1), Some("-5.0e-1 -2.0e-200 5.0e-1"));
    // A grid's zeros do not depend on the weight. Simpson's rule needs no fourth node.
    let fejer = collocation("exp(x) --on -1,1 --kind fejer1 -n 5 --digits 2");
    assert_eq!(fejer.differentiation().unwrap().get(2).unwrap().split(' ').nth(2), Some("0"));
    let even = collocation("exp(x) --on 0,3 --kind newton-cotes -n 4 --digits 2");
    assert_eq!(even.integration().unwrap().get(2), Some("3.3e-1 1.3e0 3.3e-1 0"));
    let gauss = collocation("legendre --on 0,1 -n 2 --type double-double");
    assert!(gauss.integration().unwrap().get(0).unwrap().starts_with("2.5000000000000000e-1 0 "));
}

#[test]
fn such_tables_read_back_and_come_in_pieces() {
    let whole = request("legendre --kind kronrod -n 5 --barycentric").collocation(true);
    for request in [
        whole.clone(),
        whole.clone().rows(2..=3),
        request("2+sin(t) --circle -n 2").collocation(true),
    ] {
        let table = request.table().unwrap();
        let json = Printer::new(Format::Json).table(&table).to_string();
        assert_eq!(Table::from_json(&json).unwrap(), [table]);
    }
    let pieces = [1..=2, 3..=5].map(|rows| whole.clone().rows(rows).table().unwrap().to_string());
    assert_eq!(pieces.concat(), whole.table().unwrap().to_string());
    assert_eq!(whole.nodes(401).table().unwrap_err().kind(), ErrorKind::PastLimit);
}
