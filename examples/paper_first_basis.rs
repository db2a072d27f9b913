//! Degani and Schiff's example: the weight 1/(1+x) on [0, 1]. If all basis elements but the last
//! have the factor 1 + x, the matrices are rational except in one corner.

use exactquad::Request;
use exactquad::rug::ops::Pow;

fn main() -> exactquad::Result<()> {
    let request = Request::new("1/(1+x)").on(0, 1).nodes(4).basis("(1+x)*monomial");
    println!("{}", request.matrices()?);

    let rule = request.digits(40).rule()?;
    println!("{}", rule.table());

    // Four nodes are exact to degree 7, and (1+x)^7 / (1+x) has the integral 127/7.
    let integral = rule.integrate(|x| (x.clone() + 1u8).pow(7));
    println!("the integral of (1+x)^6 is {integral:.40}");
    assert!((integral * 7u8 - 127u8).abs() < 1e-36);
    Ok(())
}

#[test]
fn its_assertions_hold() -> exactquad::Result<()> {
    main()
}
