//! Help and error messages.

use crate::support::{Folder, assert_snapshot, print, run};

const COMMANDS: [&str; 10] = [
    "rule",
    "moments",
    "recurrence",
    "matrices",
    "bases",
    "cubature",
    "refine",
    "check",
    "families",
    "completions",
];

#[test]
fn help() {
    assert_snapshot("help", "exactquad", &print("--help"));
    assert_snapshot("help", "list-of-families", &print("families"));
    for command in COMMANDS {
        let help = print(&format!("{command} --help"));
        assert!(help.contains(&format!("\n  exactquad {command}")), "{command} has no example");
        assert_snapshot("help", command, &help);
    }
}

#[test]
fn the_examples_in_the_help_work() {
    // The examples of the other commands name files of the user's.
    for command in ["rule", "moments", "recurrence", "matrices", "bases", "cubature"] {
        let help = print(&format!("{command} --help"));
        for example in help.lines().filter(|line| line.starts_with("  exactquad ")) {
            Folder::new().shell(example).success();
        }
    }
}

fn assert_refusals(name: &str, status: i32, cases: &[&str]) {
    let mut transcript = String::new();
    for arguments in cases {
        let outcome = run(arguments);
        assert_eq!(
            (outcome.status, &*outcome.stdout),
            (Some(status), ""),
            "{arguments}: {outcome:?}"
        );
        assert!(outcome.stderr.starts_with("error: "), "{arguments}: {outcome:?}");
        transcript += &format!("$ exactquad {arguments}\n{}\n", outcome.stderr);
    }
    assert_snapshot("errors", name, &transcript);
}

#[test]
fn mistyped_arguments() {
    let cases = [
        "rules legendre",
        "rule --digts 5 legendre -n 3",
        "rule legendre -n 3 -d 5",
        "rule x -on 0,1 -n 3",
        "rule -n 3",
        "rule legendre",
        "rule legendre -n 0",
        "rule legendre -n -3",
        "rule legendre -n 9..2",
        "rule legendre -n 99999999999999999999999",
        "rule legendre -n 3 --kind kronod",
        "rule legendre -n 3 --digits 5 --type f64",
        "rule legendre -n 3 --on 0",
        "rule legendre -n 3 --rows 2..4",
        "rule legendre -n 3 --format c --name 3x",
        "rule legendre -n 3 --plot rule.png",
        "rule legendre -n 3 --plot rule.svg -o ./rule.svg",
        "rule legendre -n 3 -o missing/table.txt",
        "rule legendre --moments moments.txt",
        "rule --moments missing.txt",
        "rule --pencil a.txt b.txt --known x",
        "moments legendre -n 3 --format c",
        "recurrence legendre -n 3 --basis chebyshev",
    ];
    assert_refusals("arguments", 2, &cases);
}

#[test]
fn bad_requests() {
    let cases = [
        "rule '1/(1+x' --on 0,1 -n 3",
        "rule legendr -n 3",
        "rule 'jacobi(-1,-1)' -n 3",
        "rule '1/(1-2*x)' --on 0,1 -n 3",
        "rule '1/(1+x)' -n 3",
        "rule '1/(1+x^2)' --on -inf,inf -n 3",
        "rule legendre --kind kronrod -n 14",
        "rule hermite --kind lobatto -n 5",
        "rule legendre --fixed 1,1 -n 5",
        "rule legendre -n 3 --basis '1;x;1+x'",
        "rule 'laguerre(200)' -n 3 --type f64",
        "rule legendre -n 1..999999999",
    ];
    assert_refusals("requests", 2, &cases);
}

#[test]
fn rules_that_do_not_exist() {
    let cases = [
        "rule 1 --circle -n 4",
        "rule 'sin(t)^2' --circle -n 7",
        "rule hermite --kind kronrod -n 7",
        "rule x --on -1,1 -n 3",
        "rule legendre --fixed 0 -n 2",
    ];
    assert_refusals("no-rule", 3, &cases);
}
