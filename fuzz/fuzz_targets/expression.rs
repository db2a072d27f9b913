//! A weight and, on further lines, the ends of its interval; with no ends, it is on the circle.

#![no_main]

use exactquad::Request;
use exactquad_moments::{Expr, Limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.split('\n');
    let weight = lines.next().unwrap_or_default();
    let parse = |text: &str| Expr::parse(text, Some('x'), &Limits::default());
    if let Ok(printed) = parse(weight).map(|expr| expr.to_text('x')) {
        match parse(&printed) {
            Ok(again) => assert_eq!(again.to_text('x'), printed),
            Err(error) => assert!(matches!(error, exactquad_moments::Error::Limit { .. })),
        }
    }

    // Numerical integration may rightly take a minute, which would hide real slowness.
    let mut limits = exactquad::Limits::default();
    limits.integration_work = 20_000_000;
    let request = Request::new(weight).nodes(2).digits(5).limits(limits);
    let _ = match (lines.next(), lines.next()) {
        (Some(lower), Some(upper)) => request.on(lower, upper).table(),
        (circle, _) => request.circle(circle.is_some()).table(),
    };
});
