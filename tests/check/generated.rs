//! Random rules in random layouts, with and without one planted fault.

use exactquad::{Kind, Request};
use fastrand::Rng;

use crate::layouts::{LAYOUTS, Layout, Number};
use crate::{check, fixed, fixed_unsafely, rounds};

#[derive(Clone)]
struct Written {
    name: (&'static str, Kind, usize),
    nodes: Vec<Number>,
    weights: Vec<Number>,
    is_half: bool,
}

fn random_rule(rng: &mut Rng) -> Written {
    let (weight, kind, is_symmetric) = match rng.usize(..12) {
        0..3 => ("legendre", Kind::Gauss, true),
        3 => ("legendre", Kind::Lobatto, true),
        4 => ("legendre", Kind::RadauLeft, false),
        5 => ("legendre", Kind::Kronrod, true),
        6 => ("hermite", Kind::Gauss, true),
        7 => ("normal", Kind::Gauss, true),
        8 => ("laguerre", Kind::Gauss, false),
        9 => ("jacobi(2,0)", Kind::Gauss, false),
        10 => ("jacobi(1/2,3/2)", Kind::Gauss, false),
        _ => ("-ln(x)", Kind::Gauss, false),
    };
    let n = rng.usize(7..32) | usize::from(kind == Kind::Kronrod);
    let mut request = Request::new(weight).kind(kind).nodes(n).digits(rng.usize(12..40));
    if weight == "-ln(x)"
        || (weight == "legendre" || weight.starts_with("jacobi")) && rng.u8(..3) == 0
    {
        request = request.on(0, 1);
    }
    let is_scaled = ["hermite", "laguerre"].contains(&weight) && rng.bool();
    let table = request.scaled(is_scaled).table().unwrap();
    let mut rows: Vec<_> = table.nodes().iter().zip(table.weights().iter()).collect();
    let is_half = is_symmetric && rng.bool();
    if is_half {
        rows.drain(..n / 2);
    }
    if rng.bool() {
        rows.reverse();
    }
    let (nodes, weights) =
        rows.into_iter().map(|(x, w)| (Number::parse(x), Number::parse(w))).unzip();
    Written { name: (weight, kind, n), nodes, weights, is_half }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Digit,
    Wild,
    Sign,
    Zero,
    Exchange,
    Missing,
}

/// Spoils an entry that is not round.
fn plant(rule: &mut Written, fault: Fault, has_rows: bool, rng: &mut Rng) {
    let is_spoilable = |number: &Number| number.digits.trim_end_matches('0').len() > 6;
    let rows: Vec<usize> = (0..rule.nodes.len())
        .filter(|&row| is_spoilable(&rule.nodes[row]) && is_spoilable(&rule.weights[row]))
        .collect();
    let row = rows[rng.usize(..rows.len())];
    if fault == Fault::Missing && has_rows {
        rule.nodes.remove(row);
        rule.weights.remove(row);
        return;
    }
    let is_node = rng.bool() && fault != Fault::Exchange;
    let column = if is_node { &mut rule.nodes } else { &mut rule.weights };
    match fault {
        Fault::Digit => {
            let digits = &mut column[row].digits;
            let at = rng.usize(1..digits.len() - 1);
            let other = (digits.as_bytes()[at] - b'0' + rng.u8(1..10)) % 10;
            digits.replace_range(at..=at, &other.to_string());
        }
        Fault::Wild => {
            let digits = &mut column[row].digits;
            *digits = (0..digits.len()).map(|_| rng.char('1'..='9')).collect();
        }
        Fault::Sign => column[row].negative ^= true,
        Fault::Zero => column[row] = Number::parse("0"),
        Fault::Exchange => {
            let others: Vec<usize> =
                rows.into_iter().filter(|&other| column[other] != column[row]).collect();
            column.swap(row, others[rng.usize(..others.len())]);
        }
        Fault::Missing => drop(column.remove(row)),
    }
}

fn write(layout: &Layout, rules: &[Written]) -> String {
    rules.iter().map(|rule| layout.write(rule.name.2, &rule.nodes, &rule.weights)).collect()
}

/// What went wrong with this seed's file, if anything.
fn trial(seed: u64) -> Result<(), String> {
    let mut rng = Rng::with_seed(seed);
    let layout = &LAYOUTS[seed as usize % LAYOUTS.len()];
    let mut rules: Vec<Written> = (0..rng.usize(1..4)).map(|_| random_rule(&mut rng)).collect();
    rules.dedup_by_key(|rule| rule.name);
    let clean = write(layout, &rules);
    let report = check(layout.file, &clean);
    let names = report.tables().iter().map(|table| (&*table.weight, table.kind, table.n));
    let is_faultless = report.tables().iter().all(|table| table.findings.is_empty());
    let entries: usize = report.tables().iter().map(|table| table.entries).sum();
    let is_whole = entries == rules.iter().map(|rule| 2 * rule.nodes.len()).sum::<usize>();
    if !names.eq(rules.iter().map(|rule| rule.name)) || !is_faultless || !is_whole {
        return Err(format!("clean:\n{clean}{report}"));
    }

    let faults =
        [Fault::Digit, Fault::Wild, Fault::Sign, Fault::Zero, Fault::Exchange, Fault::Missing];
    let (fault, victim) = (faults[rng.usize(..faults.len())], rng.usize(..rules.len()));
    plant(&mut rules[victim], fault, layout.has_rows(), &mut rng);
    let spoilt = write(layout, &rules);
    let report = check(layout.file, &spoilt);
    let count = report.faults().count();
    let is_in_victim = report
        .tables()
        .iter()
        .map(|table| !table.findings.is_empty())
        .eq((0..rules.len()).map(|i| i == victim));
    let is_exactly_that = is_in_victim
        && report.tables()[victim].convention.contains("half") == rules[victim].is_half
        && match fault {
            Fault::Missing => {
                count == 1 + usize::from(layout.has_rows())
                    && report.faults().all(|f| f.found.is_empty())
            }
            Fault::Exchange => count == 2 && check(layout.file, &fixed_unsafely(&report)).passes(),
            Fault::Zero | Fault::Sign => {
                count == 1 && check(layout.file, &fixed_unsafely(&report)).passes()
            }
            Fault::Digit => count == 1 && fixed(&report) == clean,
            Fault::Wild => {
                count == 1 && fixed_unsafely(&report) == clean && fixed(&report).is_empty()
            }
        };
    if is_exactly_that { Ok(()) } else { Err(format!("{fault:?}:\n{spoilt}{report}")) }
}

#[test]
fn exactly_the_planted_fault_is_found() {
    let cases = rounds(2 * LAYOUTS.len()) as u64;
    let failure = |seed: u64| trial(seed).err().map(|what| format!("=== seed {seed}, {what}"));
    let failures: Vec<String> = (0..cases).filter_map(failure).collect();
    assert!(failures.is_empty(), "{} failures\n{}", failures.len(), failures.concat());
}

#[test]
fn random_numbers_are_no_table() {
    let mut rng = Rng::with_seed(1);
    for digits in [4, 6, 16] {
        // The longer the list, the larger the rules that it is searched for.
        let number = |_| format!("{:.digits$}\n", 2.0 * rng.f64() - 1.0);
        let text: String = (0..rounds(15)).map(number).collect();
        let report = check("noise.txt", &text);
        assert!(report.tables().is_empty(), "{report}");
        assert_eq!(report.unchecked().len(), usize::from(digits == 16));
    }
}

#[test]
fn scraps_of_tables_and_symbols_never_panic() {
    let scraps = [
        "0.339981043584856",
        "0.861136311594053",
        "0.652145154862546",
        "0.347854845137454",
        "-",
        "−",
        "(",
        ")",
        "x[1]",
        "=",
        ";",
        "\n",
        " ",
        ",",
        "0",
        "1",
        "e",
        "×10",
        "⁻",
        "²",
        "/",
        "5.0",
        "9",
        "&minus;",
        "<sup>",
        "\"",
        "/*",
        "*/",
        "0x1.8p",
        "`",
        "...",
        "\\",
        "&",
        "#if 0\n",
        "e99999999999",
        "T(",
        "w(2)",
        "１",
        "\r",
        "{,}",
    ];
    let mut rng = Rng::with_seed(2);
    for case in 0..rounds(100) {
        let text: String =
            (0..rng.usize(..60)).map(|_| scraps[rng.usize(..scraps.len())]).collect();
        let report = check(LAYOUTS[case % LAYOUTS.len()].file, &text);
        assert!(report.tables().iter().all(|table| table.n <= 8), "{text:?}\n{report}");
        assert!(
            report.repairs().iter().all(|repair| str::from_utf8(&repair.bytes).is_ok()),
            "{text:?}"
        );
    }
}
