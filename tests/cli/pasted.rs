//! Formulas, intervals and sizes as other languages write them.

use crate::support::{Folder, body, print, run};

fn header(arguments: &str, field: &str) -> Vec<String> {
    let (text, start) = (print(&format!("rule {arguments}")), format!("# {field}: "));
    text.lines().filter_map(|line| line.strip_prefix(&start)).map(Into::into).collect()
}

#[test]
fn intervals_take_any_brackets() {
    for on in ["[0,inf)", "{0, Infinity}", "(0, np.inf)", "]0,∞[", r"{0,\[Infinity]}", "(0),Inf"]
    {
        assert_eq!(header(&format!("'exp(-x)' -n 1 --on '{on}'"), "interval"), ["[0, inf)"]);
    }
    for on in ["[-np.pi,max(1,2)]", "(-M_PI,(2))", "(-1)*pi,(2)"] {
        assert_eq!(header(&format!("1 -n 1 --on '{on}'"), "interval"), ["[-pi, 2]"]);
    }
}

#[test]
fn ranges_of_sizes_take_a_step() {
    assert_eq!(header("legendre -n 4..21:8,2 --digits 1", "n"), ["4", "12", "20", "2"]);
    for (n, cure) in [("4..8:0", "1 or more"), ("4:8", "FIRST..LAST:STEP")] {
        let outcome = run(&format!("rule legendre -n {n}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(cure), "{outcome:?}");
    }
}

#[test]
fn check_reads_parameters_back() {
    let (folder, weight) = (Folder::new(), "'x^a+b*delta(x)' --let a=1/2 --let 'b = 2a' --on 0,b");
    let table = folder.shell(&format!("exactquad rule {weight} -n 6")).success();
    assert!(table.contains("--let 'a=1/2' --let 'b=2a' --on 0,b"), "{table}");
    folder.write("own.txt", &table);
    folder.write("edited.txt", &table.replace("'a=1/2'", "'a=1/3'"));
    folder.write("bare.txt", &body(&table).join("\n"));
    folder.shell("exactquad check own.txt").success();
    assert_eq!(folder.shell("exactquad check edited.txt").status, Some(1));
    folder.shell(&format!("exactquad check bare.txt --weight {weight}")).success();
}
