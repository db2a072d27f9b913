//! A table under a snapshot test. Its text depends on nothing but the request, so the snapshot
//! holds on any machine, with any number of threads.
//!
//! Run the test with `cargo test --example snapshot_test`.

use exactquad::{Request, Table};

/// The rule that an application relies on.
fn application_rule() -> exactquad::Result<Table> {
    Request::new("normal").nodes(3).digits(20).table()
}

fn main() -> exactquad::Result<()> {
    print!("{}", application_rule()?);
    Ok(())
}

/// The nodes are 0 and ±sqrt(3), with the weights 2/3 and 1/6. With no text after the `@`, insta
/// fills it in; with no `@` at all, it keeps the snapshot in a file.
#[test]
fn the_rule_is_unchanged() -> exactquad::Result<()> {
    insta::assert_snapshot!(application_rule()?, @r"
    # weight: normal
    # formula: w(x) = sqrt(2)*exp(-x^2/2)/(2*sqrt(pi))
    # interval: (-inf, inf)
    # kind: gauss
    # n: 3
    # degree: 5
    # digits: 20
    # accuracy: proved
    # request: exactquad rule normal -n 3 --digits 20
    # columns: node weight
    -1.7320508075688772935e0 1.6666666666666666667e-1
    0 6.6666666666666666667e-1
    1.7320508075688772935e0 1.6666666666666666667e-1
    ");
    Ok(())
}
