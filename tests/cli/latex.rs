//! The LaTeX output, as pdflatex sets it.

use crate::support::{Folder, print};

/// Sets the output with the packages that it names, and returns what `pdftotext` reads on the pages.
#[track_caller]
fn typeset(arguments: &str) -> String {
    let (folder, table) = (Folder::new(), print(&format!("{arguments} --format latex")));
    let packages = table.lines().filter_map(|line| line.strip_prefix("% packages: "));
    let preamble: String = packages.map(|names| format!("\\usepackage{{{names}}}")).collect();
    let document = format!("\\begin{{document}}\\pagestyle{{empty}}\n{table}\\end{{document}}\n");
    folder.write("table.tex", &format!("\\documentclass{{article}}{preamble}{document}"));
    let outcome = folder.shell("pdflatex -interaction=nonstopmode -halt-on-error table.tex");
    assert!(outcome.status == Some(0), "{arguments}: {}", outcome.stdout);
    assert!(!outcome.stdout.contains("Overfull"), "{arguments}: {}", outcome.stdout);
    folder.shell("pdftotext -raw table.pdf -").success()
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

#[test]
fn every_digit_of_a_rule_is_on_the_paper_and_check_reads_it() {
    for arguments in [
        "rule legendre -n 4 --digits 16",
        "rule legendre -n 200 --digits 16",
        "rule legendre -n 5",
        "rule '1/(1+x)' --on 0,1 -n 20 --digits 100",
        "rule laguerre -n 60 --digits 23",
        "rule legendre --kind kronrod -n 7 --digits 38",
        "rule legendre -n 2 --digits 500",
        "rule legendre -n 3 --digits 6000",
        "rule 'sin(t)^2' --circle -n 4 --type double-double",
    ] {
        let on_paper = digits(&typeset(arguments));
        let text = print(arguments);
        let mut rest = on_paper.as_str();
        for number in
            text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)
        {
            let wanted = digits(number.split('e').next().unwrap());
            rest = rest.split_once(&wanted).unwrap_or_else(|| panic!("{arguments}: {number}")).1;
        }
        let folder = Folder::new();
        folder
            .shell(&format!(
                "exactquad {arguments} --format latex -o t.tex && exactquad check t.tex"
            ))
            .success();
        // The last group of the first long number, or else its last digit.
        let table = folder.read("t.tex");
        let place =
            table[..table.find("\\times").unwrap()].rfind(|c: char| c.is_ascii_digit()).unwrap();
        let other = if table[place..].starts_with('1') { "2" } else { "1" };
        folder.write("t.tex", &[&table[..place], other, &table[place + 1..]].concat());
        let is_binary = arguments.contains("--type");
        assert!(
            is_binary || folder.shell("exactquad check t.tex").status == Some(1),
            "{arguments}"
        );
    }
}

#[test]
fn listings_and_wide_tables_fit_the_page() {
    for arguments in [
        "moments normal --on -2,2 -n 8",
        "moments 'sin(x)' --on 0,pi -n 40",
        "moments hermite -n 200",
        "moments '1+sin(t)/3' --circle -n 3 --digits 60",
        "recurrence '-ln(x)' --on 0,1 -n 20",
        "matrices legendre -n 4",
        "matrices legendre -n 14",
        "matrices 'exp(-x)' --on 0,1 -n 7",
        "collocation legendre --on 0,1 -n 5",
        "cubature tetrahedron --degree 5",
        "bases legendre -n 2 --basis '1;x+sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)+sqrt(13)+sqrt(17)+1/3'",
    ] {
        assert!(!digits(&typeset(arguments)).is_empty(), "{arguments}");
    }
}

/// The moments of exp(-x) are the factorials.
#[test]
fn a_long_whole_number_keeps_its_digits() {
    let factorial = exactquad::rug::Integer::from(exactquad::rug::Integer::factorial(99));
    assert!(digits(&typeset("moments laguerre -n 100")).ends_with(&factorial.to_string()));
}

#[test]
fn a_digit_that_is_lost_from_a_group_is_put_back() {
    let table = print("rule legendre -n 3 --format latex");
    for damaged in ["66924 1433", "6624 14833", "66924 148833"] {
        let folder = Folder::new();
        folder.write("t.tex", &table.replacen("66924 14833", damaged, 1));
        assert_eq!(folder.shell("exactquad check t.tex").status, Some(1));
        folder.shell("exactquad check t.tex --fix && exactquad check t.tex").success();
        // Both outer nodes are the root of 3/5, and no group is left over before the power of ten.
        let node = "77459666924148337703585307995610";
        assert_eq!(digits(&folder.read("t.tex")).matches(node).count(), 2, "{damaged}");
    }
}
