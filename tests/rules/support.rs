//! Shorthands for the tests of rules.

use exactquad::{Error, Request, Table};

/// A request from command-line arguments that contain no blanks.
pub fn request(arguments: &str) -> Request {
    let mut words = arguments.split(' ');
    let mut request = Request::new(words.next().unwrap());
    while let Some(word) = words.next() {
        let mut value = || words.next().unwrap();
        request = match word {
            "--on" => value().split_once(',').map(|(a, b)| request.on(a, b)).unwrap(),
            "-n" => request.nodes(value().parse().unwrap()),
            "--digits" => request.digits(value().parse().unwrap()),
            "--type" => request.float_type(value().parse().unwrap()),
            "--kind" => request.kind(value().parse().unwrap()),
            "--fixed" => request.fixed(value().split(',')),
            "--extend" => request.extend(value().split(',').map(|size| size.parse().unwrap())),
            "--basis" => request.basis(value()),
            "--circle" => request.circle(true),
            "--complex" => request.complex(true),
            "--normalize" => request.normalize(true),
            "--scaled" => request.scaled(true),
            _ => panic!("unknown option {word}"),
        };
    }
    request
}

pub fn table(arguments: &str) -> Table {
    request(arguments).table().unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

pub fn error(arguments: &str) -> Error {
    request(arguments).table().expect_err(arguments)
}

pub fn rounds(quick: usize) -> usize {
    quick * std::env::var("EXACTQUAD_TEST_SCALE").ok().and_then(|s| s.parse().ok()).unwrap_or(1)
}
