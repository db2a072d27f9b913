//! Times a small rule within one process, from the text of the request to the text of the table.
//!
//! Takes `WEIGHT NODES DIGITS SECONDS`, repeats the work for that long, and prints its best time.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use exactquad::Request;

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` adds a flag of its own.
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [weight, nodes, digits, seconds] = match &arguments[..] {
        [] => ["legendre", "20", "100", "1"],
        [weight, nodes, digits, seconds] => [weight, nodes, digits, seconds].map(String::as_str),
        _ => return Err("give WEIGHT NODES DIGITS SECONDS".into()),
    };
    let (nodes, digits) = (nodes.parse()?, digits.parse()?);
    let budget = Duration::try_from_secs_f64(seconds.parse()?)?;
    let (begin, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || begin.elapsed() < budget {
        let start = Instant::now();
        black_box(Request::new(weight).nodes(nodes).digits(digits).table()?.to_string());
        best = best.min(start.elapsed());
    }
    println!("{:.9}", best.as_secs_f64());
    Ok(())
}
