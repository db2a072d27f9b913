//! Times a rule within one process, from the text of the request to the text of the table.
//!
//! Takes `WEIGHT NODES DIGITS SECONDS`, repeats the work for that long, and prints its best time.
//! With `f64` for the digits it makes arrays and no text, and the weight `gauss-quad` times that
//! crate's unproved Legendre rule.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use exactquad::Request;
use gauss_quad::GaussLegendre;

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` adds a flag of its own.
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [weight, nodes, digits, seconds] = match &arguments[..] {
        [] => ["legendre", "20", "100", "1"],
        [weight, nodes, digits, seconds] => [weight, nodes, digits, seconds].map(String::as_str),
        _ => return Err("give WEIGHT NODES DIGITS SECONDS".into()),
    };
    let nodes: usize = nodes.parse()?;
    let budget = Duration::try_from_secs_f64(seconds.parse()?)?;
    let (begin, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || begin.elapsed() < budget {
        let start = Instant::now();
        let request = || Request::new(weight).nodes(nodes);
        match (weight, digits) {
            ("gauss-quad", _) => drop(black_box(GaussLegendre::new(nodes.try_into()?))),
            (_, "f64") => drop(black_box(request().arrays::<f64>()?)),
            _ => drop(black_box(request().digits(digits.parse()?).table()?.to_string())),
        }
        best = best.min(start.elapsed());
    }
    println!("{:.9}", best.as_secs_f64());
    Ok(())
}
