//! Bases, and the matrices against their definition.

use exactquad_moments::{Basis, Domain, Exact, Limits, Polynomial, pencil};

use crate::support::{domain, exact, moments};

fn basis(text: &str) -> Basis {
    Basis::parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn elements(text: &str, size: usize, on: &str) -> String {
    let elements = basis(text).polynomials(size, &domain(on)).unwrap();
    elements.iter().map(Polynomial::to_string).collect::<Vec<_>>().join("; ")
}

fn conjugate(value: &Exact) -> Exact {
    &value.real_part() - &(&exact("i") * &value.imaginary_part())
}

#[test]
fn families_have_their_textbook_members() {
    assert_eq!(elements("Legendre", 4, "-1,1"), "1; x; -1/2 + 3*x^2/2; -3*x/2 + 5*x^3/2");
    assert_eq!(elements("legendre", 3, "0,1"), "1; -1 + 2*x; 1 - 6*x + 6*x^2");
    assert_eq!(elements("chebyshev", 4, "0,inf"), "1; x; -1 + 2*x^2; -3*x + 4*x^3");
    assert_eq!(elements("bernstein", 3, "0,1"), "1 - 2*x + x^2; 2*x - 2*x^2; x^2");
    assert_eq!(elements("(1+x^2)*monomial", 4, "0,1"), "1 + x^2; x + x^3; 1; x");
    assert_eq!(elements("x^3*legendre", 2, "0,1"), "1; x");
}

#[test]
fn a_seed_names_one_basis_for_ever() {
    // SplitMix64's published outputs from seed 1234567, modulo 19, less 9.
    let outputs =
        [6457827717110365317_u64, 3203168211198807973, 9817491932198370423, 4593380528125082431];
    let expected = outputs.map(|n| Exact::from((n % 19) as i64 - 9));
    let drawn = basis("random(1234567)").polynomials(2, &Domain::Circle).unwrap();
    assert_eq!(
        drawn,
        [Polynomial::new(expected[..2].to_vec()), Polynomial::new(expected[2..].to_vec())]
    );
    for seed in 0..100 {
        assert_ne!(elements(&format!("random({seed})"), 1, "0,1"), "0");
    }
}

#[test]
fn matrices_follow_their_definition() {
    let bases = "monomial legendre chebyshev bernstein random(7) (1+x)*monomial (1+x)*legendre \
                 (2-x)^2*chebyshev x*bernstein (pi+x)*random(1) 3*legendre x^6*chebyshev";
    let list = "x;x^2-3/5;x^2+x;sqrt(2)*x^3+1;x^4/3+i*x";
    let on_line = moments("jacobi(1/2,2)", "0,3", 10).into_iter().zip(1..);
    let on_line: Vec<_> = on_line.map(|(m, k)| &m + &exact(&format!("ln(2)/{k}"))).collect();
    let on_circle = ["2", "1/2+i", "pi*i", "0", "-1/7", "e-i"].map(exact);
    for on in ["-1,1", "1/3,2", "0,pi", "1,sqrt(2)", "0,inf", "circle"] {
        let circle = on == "circle";
        let moment = |j: usize, k: usize| match circle {
            false => on_line[j + k].clone(),
            true if k >= j => on_circle[k - j].clone(),
            true => conjugate(&on_circle[j - k]),
        };
        let cases = bases.split_whitespace().flat_map(|text| [(text, 1), (text, 2), (text, 5)]);
        for (text, size) in cases.chain([(list, 5)]) {
            let q = basis(text).polynomials(size, &domain(on)).unwrap();
            let given = if circle { &on_circle[..] } else { &on_line };
            let found = pencil(given, &basis(text), size, &domain(on)).unwrap();
            let entry = |r: usize, s: usize, shift: usize| {
                let mut sum = Exact::from(0);
                for (j, left) in q[r].coefficients().iter().enumerate() {
                    let left = if circle { conjugate(left) } else { left.clone() };
                    for (k, right) in q[s].coefficients().iter().enumerate() {
                        sum = &sum + &(&(&left * right) * &moment(j, k + shift));
                    }
                }
                sum
            };
            let matrix = |shift| -> Vec<Vec<_>> {
                (0..size).map(|r| (0..size).map(|s| entry(r, s, shift)).collect()).collect()
            };
            assert_eq!((found.b, found.a), (matrix(0), matrix(1)), "{text} {size} on {on}");
        }
    }
}

#[test]
fn recurrences_generate_the_members() {
    for text in ["monomial", "legendre", "chebyshev"] {
        let on = domain("1/2,3");
        let q = basis(text).polynomials(6, &on).unwrap();
        let coefficient =
            |k: usize, j: usize| q[k].coefficients().get(j).cloned().unwrap_or_default();
        for (k, [a, b, c]) in basis(text).recurrence(5, &on).unwrap().iter().enumerate() {
            for j in 1..6 {
                let sum = &(a * &coefficient(k + 1, j)) + &(b * &coefficient(k, j));
                let sum = &sum + &(c * &coefficient(k.saturating_sub(1), j));
                assert_eq!(sum, coefficient(k, j - 1), "{text} {k} {j}");
            }
        }
    }
    assert!(basis("x*legendre").recurrence(3, &Domain::Circle).is_none());
}

#[test]
fn names_parse_back() {
    for text in ["monomial", "(1+x)*legendre", "-x^2/3*random(5)", "1;x;-1/3+x^2", "1;i+z"] {
        assert_eq!(basis(text).to_string(), text);
    }
}

#[test]
fn what_is_no_basis_is_refused_with_the_reason() {
    for (text, reason) in [
        ("1;x", "its length is 2, but it must be 3"),
        ("1;x;x^3", "has degree 3"),
        ("1;x;2x-3", "element 3, -3 + 2*x, is linearly dependent"),
        ("x^2;pi+(1+pi)*x;pi*e+(e+pi*e)*x", "linearly dependent"),
        ("1;0;x", "is zero"),
        ("1;x;sin(x)", "not a polynomial"),
        ("1;x;1/x", "not a polynomial"),
        ("legendr", "the nearest name is `legendre`"),
        ("(1+x)*monomials", "the nearest name is `monomial`"),
        ("1+x*monomial", "put the factor in brackets"),
        ("0*monomial", "must not be zero"),
        ("random", "needs a seed"),
        ("(1+x)^1000000*monomial", "limit on the degree"),
    ] {
        let outcome =
            Basis::parse(text, &Limits::default()).and_then(|b| b.polynomials(3, &domain("0,1")));
        let message = outcome.expect_err(text).to_string();
        assert!(message.contains(reason), "{text}: {message}");
    }
    // Dependent modulo the prime of the quick test, yet a basis.
    assert_eq!(elements("1+x;1+2^31*x", 2, "0,1"), "1 + x; 1 + 2147483648*x");
    assert!(pencil(&[exact("1")], &basis("monomial"), 1, &domain("0,1")).is_err());
}
