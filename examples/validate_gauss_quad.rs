//! Validates another crate's rules against proved ones, as its own tests could.
//!
//! gauss-quad 0.3.2 gets Gauss-Legendre right. In its Jacobi(1, 0) rule of five nodes the middle
//! node is 0, though the weight is not symmetric.

use exactquad::Request;
use exactquad::check::{assert_within_ulps, compare};
use gauss_quad::{GaussJacobi, GaussLegendre};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let legendre = GaussLegendre::new(20.try_into()?);
    let (nodes, weights): (Vec<f64>, Vec<f64>) = legendre.iter().copied().unzip();
    assert_within_ulps(&Request::new("legendre"), &nodes, &weights, 16.0);
    println!("GaussLegendre(20) is within 16 ulp");

    let jacobi = GaussJacobi::new(5.try_into()?, 1.0.try_into()?, 0.0.try_into()?);
    let (nodes, weights): (Vec<f64>, Vec<f64>) = jacobi.iter().copied().unzip();
    let report = compare(&Request::new("jacobi(1,0)"), &nodes, &weights)?;
    let gross: Vec<_> = report.faults().filter(|fault| fault.correct_digits < 12).collect();
    gross.iter().for_each(|fault| print!("GaussJacobi(5, 1, 0): {fault}"));
    assert!(gross.iter().map(|fault| &fault.entry).eq(["node 3"]));
    Ok(())
}

#[test]
fn its_assertions_hold() -> Result<(), Box<dyn std::error::Error>> {
    main()
}
