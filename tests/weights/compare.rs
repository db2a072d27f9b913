//! Assertions on whole requests.

use exactquad::Accuracy;

use crate::support::{error, table};

/// Both are proved, and have the same digits.
pub fn assert_same_rule(one: &str, other: &str) {
    let (a, b) = (table(one), table(other));
    assert_eq!([a.accuracy(), b.accuracy()], [Accuracy::Proved; 2], "{one} and {other}");
    assert_eq!((a.nodes(), a.weights()), (b.nodes(), b.weights()), "{one} and {other}");
}

/// Each request is bad input, for the reason beside it.
pub fn assert_refused(cases: &[(&str, &str)]) {
    for (arguments, reason) in cases {
        let error = error(arguments);
        assert!(error.to_string().contains(reason), "{arguments}: {error}");
        assert_eq!(error.exit_code(), 2, "{arguments}: {error}");
    }
}
