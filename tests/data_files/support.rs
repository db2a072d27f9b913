//! Shorthands for the tests of supplied and integrated measures.

use exactquad::{Data, Error, Request};
use serde_json::Value;

pub type Columns = [Vec<String>; 2];

/// The nodes and the weights.
#[track_caller]
pub fn columns(request: &Request) -> Columns {
    let table = request.table().unwrap_or_else(|error| panic!("{request:?}: {error}"));
    [table.nodes(), table.weights()].map(|column| column.iter().map(Into::into).collect())
}

/// The rule to 100 digits that FLINT gave for the arguments that begin with these.
pub fn reference(arguments: &str) -> Columns {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/rules.json")).unwrap();
    let case = cases.iter().find(|case| cells(&case["arguments"]).join(" ").starts_with(arguments));
    ["nodes", "weights"].map(|key| cells(&case.expect(arguments)[key]))
}

fn cells(list: &Value) -> Vec<String> {
    let cell = |value: &Value| value.as_str().map_or_else(|| cells(value).join(" "), Into::into);
    list.as_array().unwrap().iter().map(cell).collect()
}

pub fn file(text: &str) -> Data {
    Data::from_text("f.txt", text)
}

#[track_caller]
pub fn refusal(request: &Request, exit_code: u8, words: &str) -> Error {
    let error = request.table().expect_err(words);
    assert!(
        error.exit_code() == exit_code && error.to_string().contains(words),
        "{request:?}: {error}"
    );
    error
}

#[path = "../scale.rs"]
mod scale;
pub use scale::rounds;
