//! Degani and Schiff's example on the unit circle: the weight sin(t)^2, with eight complex nodes.

use exactquad::Request;
use exactquad::rug::ops::Pow;

fn main() -> exactquad::Result<()> {
    let rule = Request::new("sin(t)^2").circle(true).nodes(8).digits(20).complex_rule()?;
    println!("{}", rule.table());

    // Since sin(t)^2 = 1/2 - (z^2 + z^-2)/4, only three powers of z have a mean other than 0.
    for power in -7i32..=8 {
        let expected: f64 = match power {
            0 => 0.5,
            2 | -2 => -0.25,
            _ => 0.0,
        };
        let error = (rule.integrate(|z| z.clone().pow(power)) - expected).abs().real().to_f64();
        println!("z^{power:<2} has the mean {expected:5}, with an error of {error:.0e}");
        assert!(error < 1e-18);
    }
    Ok(())
}

#[test]
fn its_assertions_hold() -> exactquad::Result<()> {
    main()
}
