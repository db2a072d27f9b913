//! Degani and Schiff's second basis for 1/(1+x): Legendre polynomials times 1 + x, which make the
//! matrices sparse. The rule is the same in every basis, but the digits lost on the way are not.

use exactquad::Request;

fn main() -> exactquad::Result<()> {
    let weight = Request::new("1/(1+x)").on(0, 1);
    println!("{}", weight.clone().nodes(6).basis("(1+x)*legendre").matrices()?);

    let request = weight.nodes(20).digits(100);
    assert_eq!(request.clone().basis("(1+x)*legendre").table()?, request.table()?);

    let report = request.bases(&["(1+x)*monomial", "(1+x)*legendre", "legendre"], &[128, 256])?;
    print!("{report}");
    assert!(report.is_independent());
    Ok(())
}

#[test]
fn its_assertions_hold() -> exactquad::Result<()> {
    main()
}
