//! The listed matrices, against integrals done by hand.

use exactquad::rug::Rational;
use exactquad::{Entry, ErrorKind, Matrices};

use crate::support::request;

pub fn matrices(arguments: &str) -> Matrices {
    request(arguments).matrices().unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

pub fn texts(rows: &[Vec<Entry>]) -> Vec<Vec<String>> {
    rows.iter().map(|row| row.iter().map(Entry::to_string).collect()).collect()
}

fn places(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |i| (0..size).map(move |j| (i, j)))
}

#[test]
fn the_first_basis_of_the_paper_gives_its_matrices() {
    let matrices = matrices("1/(1+x) --on 0,1 -n 6 --basis (1+x)*monomial");
    let inverse = |k: usize| Rational::from((1, k));
    for (power, rows, corner) in [(0, matrices.b(), "ln(2)"), (1, matrices.a(), "1 - ln(2)")] {
        for (i, j) in places(6) {
            let expected = match (i, j) {
                (5, 5) => corner.to_owned(),
                (5, k) | (k, 5) => inverse(k + 1 + power).to_string(),
                _ => (inverse(i + j + 1 + power) + inverse(i + j + 2 + power)).to_string(),
            };
            assert_eq!(rows[i][j].to_string(), expected);
        }
    }
}

#[test]
fn the_second_basis_gives_bands_once_its_constant_comes_first() {
    for digits in ["", " --digits 5"] {
        let matrices = matrices(&format!("1/(1+x) --on 0,1 -n 9 --basis (1+x)*legendre{digits}"));
        for (width, rows) in [(1, texts(matrices.b())), (2, texts(matrices.a()))] {
            for (i, j) in places(9) {
                assert_eq!(rows[(i + 8) % 9][(j + 8) % 9] == "0", i.abs_diff(j) > width, "{i} {j}");
            }
            assert_ne!(rows[0][8], "0");
        }
    }
}

#[test]
fn on_the_circle_b_is_the_hermitian_one() {
    let even = matrices("sin(t)^2 --circle -n 3");
    assert_eq!(texts(even.b()), [["1/2", "0", "-1/4"], ["0", "1/2", "0"], ["-1/4", "0", "1/2"]]);
    assert_eq!(texts(even.a()), [["0", "-1/4", "0"], ["1/2", "0", "-1/4"], ["0", "1/2", "0"]]);
    // The integral of z sin(t) is i/2.
    let uneven = matrices("2+sin(t) --circle -n 2 --digits 2");
    assert_eq!(texts(uneven.b())[1][1], "2.0e0");
    assert!(uneven.b()[0][1].complex_enclosure().im.contains_rational(&(1, 2).into()));
    // The nodes 1 and -1 need the integral of z^2 to be 1.
    assert_eq!(texts(matrices("1 --circle --kind szego -n 2").a()), [["0", "1"], ["1", "0"]]);
}

#[test]
fn other_kinds_list_the_pencil_of_their_free_nodes() {
    let lobatto = matrices("legendre --kind lobatto -n 4");
    assert_eq!(texts(lobatto.b()), [["-4/3", "0"], ["0", "-4/15"]]);
    // The weight times x, the polynomial of the one Gauss node.
    let kronrod = matrices("legendre --kind kronrod -n 3");
    assert_eq!(texts(kronrod.b()), [["0", "2/3"], ["2/3", "0"]]);
    assert_eq!(texts(kronrod.a()), [["2/3", "0"], ["0", "2/5"]]);
    // Twice the integral less the midpoint rule.
    assert_eq!(texts(matrices("legendre --kind anti-gauss -n 2").b())[1][1], "4/3");
    let error = request("legendre --kind lobatto -n 2").matrices().unwrap_err();
    assert!(error.to_string().contains("no pencil"), "{error}");
    assert_eq!(request("legendre -n 5000").matrices().unwrap_err().kind(), ErrorKind::PastLimit);
}

#[test]
fn zeros_are_found_where_there_are_no_closed_forms() {
    let zeros = |rows| -> Vec<Vec<bool>> {
        texts(rows).iter().map(|row| row.iter().map(|entry| entry == "0").collect()).collect()
    };
    let by_parity = matrices("exp(cos(x-1)) --on 0,2 -n 4 --basis legendre --digits 10");
    let by_orthogonality = matrices("1/(1+x) --on 0,1 --kind kronrod -n 7 --basis chebyshev");
    let banded =
        matrices("1/(1+x) --on 0,1 --kind anti-gauss -n 7 --basis (1+x)*legendre --digits 1");
    assert!(!by_orthogonality.b()[3][3].is_closed_form());
    for (i, j) in places(4) {
        assert_eq!(zeros(by_parity.b())[i][j], (i + j) % 2 == 1);
        assert_eq!(zeros(by_orthogonality.b())[i][j], i + j < 3);
        assert_eq!(zeros(by_orthogonality.a())[i][j], i + j < 2);
        assert_eq!(zeros(banded.b())[i][j], i.abs_diff(j) > 1);
    }
    // Mirror images have an even product, though neither is even or odd.
    let mirrored = matrices("exp(cos(x)) --on -1,1 -n 4 --basis bernstein --digits 5");
    // The weight times x - 1 is odd about 1.
    let odd = matrices("exp(cos(x-1)) --on 0,2 --fixed 1 -n 5 --basis legendre --digits 5");
    for (i, j) in places(4) {
        assert_eq!(zeros(mirrored.a())[i][j], i + j == 3);
        assert!(!zeros(mirrored.b())[i][j] && !zeros(odd.a())[i][j]);
        assert_eq!(zeros(odd.b())[i][j], (i + j) % 2 == 0);
    }
    // 1/(1+x) (1+x)^2 has the integral 3/2, a tie at one digit.
    assert_eq!(texts(banded.b())[0][0], "2e0");
}
