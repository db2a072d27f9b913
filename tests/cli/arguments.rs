//! How the words of a command are understood.

use crate::support::{Folder, body, print, run};

#[test]
fn a_weight_may_begin_with_a_minus_sign_wherever_it_stands() {
    // The mass of -ln(x) on [0, 1] is 1, and its mean 1/4.
    for arguments in [
        "'-ln(x)' --on 0,1 -n 1 --digits 3",
        "--on 0,1 '-ln(x)' -n1 --digits=3",
        "--on=0,1 -n 1 --digits 3 '-ln(x)'",
        "--on '[0, 1]' -n 1 --digits 3 -- '-ln(x)'",
    ] {
        assert_eq!(body(&print(&format!("rule {arguments}"))), ["2.50e-1 1.00e0"], "{arguments}");
    }
    assert_eq!(body(&print("rule -x --on -1,0 -n 1 --digits 3")), ["-6.67e-1 5.00e-1"]);
    assert_eq!(body(&print("moments -1 --on -2,-1 -n 2")), ["-1", "3/2"]);
}

#[test]
fn values_may_begin_with_a_minus_sign() {
    let simpson = ["-1.00e0 3.33e-1", "0 1.33e0", "1.00e0 3.33e-1"];
    assert_eq!(body(&print("rule legendre --fixed -1,1 -n 3 --digits 3")), simpson);
    assert_eq!(body(&print("rule 'exp(-x^2)' --on -inf,inf -n 1 --digits 3")), ["0 1.77e0"]);
    let nodes = ["-5.77e-1 1.00e0", "5.77e-1 1.00e0"];
    assert_eq!(body(&print("rule legendre --basis '-x;1' -n 2 --digits 3")), nodes);
}

#[test]
fn names_ignore_letter_case() {
    let shouted = print("rule LEGENDRE --kind Lobatto -n 3 --type F32 --format CSV");
    assert_eq!(
        body(&shouted),
        body(&print("rule legendre --kind lobatto -n 3 --type f32 --format csv"))
    );
}

#[test]
fn sizes_come_in_the_order_given_and_once_each() {
    let text = print("rule legendre -n 7,2..4,3 --digits 2");
    let sizes: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("# n: ")).collect();
    assert_eq!(sizes, ["7", "2", "3", "4"]);
}

#[test]
fn a_huge_range_is_refused_in_little_memory() {
    let outcome = Folder::new().shell("ulimit -v 500000; exactquad rule legendre -n 1..999999999");
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("limit"), "{outcome:?}");
}

#[test]
fn the_request_in_a_header_prints_the_same_table() {
    for arguments in [
        "'-ln( x )' --on 0,1 -n 3 --normalize --basis legendre --threads 1",
        "legendre --on -2,-1 --fixed -2 -n 3 --type f32",
        "normal --extend 1,3 -n 9 --digits 7",
        "'sin(t)^2' --circle --kind szego -n 5",
    ] {
        let table = print(&format!("rule {arguments}"));
        let csv = print(&format!("rule {arguments} --format csv"));
        for text in [&table, &csv] {
            let request = text.lines().find_map(|line| line.strip_prefix("# request: ")).unwrap();
            assert_eq!(Folder::new().shell(request).success(), table);
        }
    }
}

#[test]
fn remarks_go_to_standard_error() {
    let signed = run("rule x --on -1,2 -n 6");
    assert_eq!(signed.stderr, "note: 2 weights are negative\n");
    assert!(signed.success().contains("# note: 2 weights are negative\n"));

    let tiny = run("rule laguerre -n 2,40 --type f32");
    assert!(tiny.stderr.starts_with("warning: n = 40: ") && tiny.stderr.contains("--scaled"));
    assert!(!tiny.success().contains("underflow"));
    assert_eq!(run("rule laguerre -n 40 --type f32 --scaled").stderr, "");
}

#[test]
fn no_color_wins_over_forced_color() {
    for arguments in ["rule legendre -n 0", "rule --digts", "--help"] {
        let has_color = |settings: &str| {
            let outcome = Folder::new().shell(&format!("{settings} exactquad {arguments} 2>&1"));
            outcome.stdout.contains('\u{1b}')
        };
        assert!(has_color("CLICOLOR_FORCE=1"));
        assert!(!has_color("CLICOLOR_FORCE=1 NO_COLOR=1") && !has_color(""));
    }
}

#[test]
fn completions_know_the_choices() {
    let script = "exactquad completions bash > script; bash -c 'source ./script; \
                  COMP_WORDS=(exactquad rule --kind ra); COMP_CWORD=3; \
                  _exactquad exactquad ra --kind; echo ${COMPREPLY[@]}'";
    assert_eq!(Folder::new().shell(script).success(), "radau-left radau-right\n");
    for shell in ["zsh", "fish"] {
        assert!(print(&format!("completions {shell}")).contains("double-double"));
    }
}
