//! What the reader makes of each way of saving the same numbers.

use super::*;

fn texts(numbers: &[Number]) -> String {
    numbers.iter().map(|number| number.exact().to_string()).collect::<Vec<_>>().join(" | ")
}

fn file(text: &str) -> Data {
    Data::from_text("dir/f.csv", text)
}

fn moments(text: &str) -> Result<String> {
    Ok(texts(&file(text).moments(&Limits::default())?))
}

fn points(text: &str) -> Result<String> {
    let Points { points, masses, .. } = file(text).points(None, &Limits::default())?;
    Ok(format!("{} @ {}", texts(&points), texts(&masses.unwrap_or_default())))
}

fn matrix(text: &str, which: Matrix) -> Result<String> {
    let rows = file(text).matrix(which, &Limits::default())?;
    Ok(rows.iter().map(|row| texts(row)).collect::<Vec<_>>().join(" // "))
}

#[track_caller]
fn assert_refused(result: Result<String>, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.exit_code(), 2);
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

#[test]
fn moments_read_alike_in_every_layout() {
    for text in [
        "2\n-0.5\n1250.25",
        "2\r\n\r\n-0.5\r\n1250.25\r\n\x1a",
        "2\r\u{2212}.5\r1.25025D+3\r",
        "# remark\n2 # mass\n% another\n-1/2\n// more\n5001/4\n",
        "Moments of run 7\n\nk,moment\n0,2\n1,-0.5\n2,\"1,250.25\"\n,\n",
        "k;moment\n0;2\n1;-0,5\n2;1.250,25\n",
        "k\tvalue\n0\t2\n1\t-0,5\n2\t1250,25\n",
        "moment\n2\n-0,5\n1250,25\n",
        "2 -0.5 1250.25",
        "2, -0.5, 1250.25,",
        "[2, -1/2, 5001/4]",
        "{2, -1/2, 1.25025*^3}",
        ",0\n0,2\n1,-0.5\n2,1250.25\n",
        "\"x\"\n\"1\" 2\n\"2\" -0.5\n\"3\" 1250.25\n",
        "| k | moment |\n|---|---|\n| 0 | 2 |\n| 1 | -0.5 |\n| 2 | 1250.25 |\n",
        "// remark\n```json\n{\"moments\": [2, -0.5,\n1250.25]}\n```\n",
        "[2, -5e-1,\n 1250.25]",
        "[\n2,\n-1/2,\n5001/4\n]",
        r#"{"format": 1, "a \" b": null, "moments": ["2", "-1\/2", 1250.25]}"#,
    ] {
        assert_eq!(moments(text).as_deref(), Ok("2 | -1/2 | 5001/4"), "{text:?}");
    }
}

#[test]
fn expressions_keep_their_blanks() {
    assert_eq!(moments("sin(e + e)\n2").as_deref(), Ok("sin(2*e) | 2"));
    let expected = "ln(2) | 1 - ln(2) | -1/2 + ln(2)";
    for text in ["ln(2)\n1 - ln(2)\nln(2) - 1/2\n", "0 ln(2)\n1 1 - ln(2)\n2 -1/2 + ln(2)\n"] {
        assert_eq!(moments(text).as_deref(), Ok(expected), "{text:?}");
    }
}

#[test]
fn complex_moments_come_as_expressions_columns_or_pairs() {
    for text in
        ["1\n0.5 - 0.25*i\n", "k,re,im\n0,1,0\n1,0.5,-0.25", r#"{"moments": [1, [0.5, "-1/4"]]}"#]
    {
        assert_eq!(moments(text).as_deref(), Ok("1 | 1/2 - i/4"), "{text:?}");
    }
}

#[test]
fn headers_say_which_column_is_which() {
    for text in [
        "1.5 2\n3 4",
        "# weight function\n1.5 2\n3 4",
        "Mass points\n1.5 2\n3 4",
        "Sample nodes\n1.5 2\n3 4",
        "# mass x\n2 1.5\n4 3",
        "mass,x\n2,1.5\n4,3",
        "id;colour;x;count\n7;red;1,5;2\n9;blue;3;4",
        r#"[{"x": 1.5, "mass": 2}, {"x": 3, "mass": 4}]"#,
        r#"{"nodes": [1.5, 3], "weights": [2, 4]}"#,
    ] {
        assert_eq!(points(text).as_deref(), Ok("3/2 | 3 @ 2 | 4"), "{text:?}");
    }
    let Coefficients { alpha, beta } =
        file("beta alpha\n2 0\n1/3 5").recurrence(&Limits::default()).unwrap();
    assert_eq!([texts(&alpha), texts(&beta)], ["0 | 5", "2 | 1/3"]);
}

#[test]
fn an_ambiguous_file_names_the_line_and_the_cause() {
    assert_refused(points("\n1,5\n2,5\n"), &["f.csv, line 2", "decimal comma", "sep=;"]);
    assert_eq!(points("sep=;\n1,5\n2,5\n").as_deref(), Ok("3/2 | 5/2 @ "));
    assert_eq!(points("sep=,\n1,5\n2,5\n").as_deref(), Ok("1 | 2 @ 5 | 5"));
    assert_refused(points("x;w\n0,5;1\n1.250;1"), &["line 3", "thousands"]);
    assert_refused(points("weight,count\n70.5,2\n80,1"), &["line 2", "points or their masses"]);
    assert_refused(points("x,count\n1.5,\n2,"), &["line 1", "`count` has no entries"]);
    assert_refused(moments("k\n0\n1"), &["line 2", "only column"]);
    assert_refused(points("0.5 2"), &["line 1", "two points"]);
    assert_refused(moments("1 2.0\n2 0.5\n3 0.25"), &["line 1", "starts at 1"]);
    assert_refused(moments("0 2.0\n1 0.5\n3 0.25"), &["line 3", "would have 2"]);
    assert_refused(moments("1\n01/02/2024\n"), &["line 2", "date"]);
    assert_refused(moments("1\n0.1234-101\n"), &["line 2", "exponent"]);
}

#[test]
fn a_damaged_entry_is_never_skipped() {
    for (text, line) in [
        ("l.5\n2\n3", "line 1"),
        ("sqr(pi)\n2\n3", "line 1"),
        ("NaN\n2\n3", "line 1"),
        ("1\n#N/A\n3", "line 2"),
        ("1\n2\ntotal\n", "line 3"),
        ("k,moment\n0,1\n1,\n2,3", "line 3"),
        ("1\n1/0\n", "line 2"),
        ("[1,\n null]", "line 2"),
    ] {
        assert_refused(moments(text), &[line]);
    }
    assert_refused(moments("# nothing\n"), &["no numbers"]);
    assert_refused(points("1 2\n3\n4 5"), &["line 2", "1 entry"]);
}

#[test]
fn one_file_may_hold_both_matrices() {
    for text in [
        "matrix , row,column,value\nA,1.0,1,1\nA,1,2,2\nA,2,1,2\nA,2,2,1 - pi\nB,2,2,6\nB,1,1,4\nB,1,2,5\nB,2,1,5",
        "# A\n1\t2\n2\t1 - pi\n# B\n4\t5\n5\t6\n",
        r#"{"A": [[1, 2], [2, "1 - pi"]], "B": [[4, 5], [5, 6]]}"#,
    ] {
        assert_eq!(matrix(text, Matrix::A).as_deref(), Ok("1 | 2 // 2 | 1 - pi"));
        assert_eq!(matrix(text, Matrix::B).as_deref(), Ok("4 | 5 // 5 | 6"));
    }
    assert_refused(matrix("# B\n1\n", Matrix::A), &["line 1", "the matrix B"]);
    assert_refused(matrix("1 2 3\n4 5 6\n", Matrix::A), &["not square"]);
}

#[test]
fn limits_are_named() {
    let past = |data: Data, limits: &Limits| {
        let error = data.moments(limits).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::PastLimit, "{error}");
        error.to_string()
    };
    let mut limits = Limits::default();
    assert!(past(file(&"7".repeat(3_000_000)), &limits).contains("characters"));
    assert!(past(file("1\n1e999999999"), &limits).contains("bits"));
    assert!(past(file("1\n1e999999999999"), &limits).contains("line 2"));
    assert!(past(file("9^9^9^9"), &limits).contains("line 1"));
    limits.data_entries = 3;
    assert!(past(file("1 2 3 4"), &limits).contains("3 entries"));
    limits.file_size = 5;
    let endless = Data::from_reader("-", std::io::repeat(b'1'), &limits).unwrap_err();
    assert!(endless.to_string().starts_with("standard input: it is past the limit of 5 bytes"));
}
