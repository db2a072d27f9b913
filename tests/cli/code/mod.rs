//! Compiles and runs generated code with warnings as errors, and compares what it holds, bit for
//! bit, with the table.

mod languages;

use exactquad::rug::{Float, Integer};
use exactquad::{FloatType, Table};

use self::languages::Language;
use crate::support::{Folder, float, print};

/// A file name with all that could end a comment, continue it or change how the file is read.
const HOSTILE_NAME: &str = "x coding: none *??) ??\n#error \u{202e}\r\"\"\" é & \\";
const MOMENTS: &str = "2\n0\n2/3\n0\n";

/// What an array's elements are made of.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Binary(FloatType),
    Text,
}

/// An array that a generated file must declare.
struct Array {
    name: String,
    element: Element,
    /// As the table has them, and the type that they were rounded to.
    numbers: Vec<String>,
    rounded_to: Option<FloatType>,
}

fn precision(float_type: FloatType) -> u32 {
    match float_type {
        FloatType::F32 => 24,
        FloatType::F80 => 64,
        FloatType::F128 => 113,
        _ => 53,
    }
}

/// The numbers in little-endian IEEE 754 memory, which is given in hexadecimal.
fn decode(hex: &str, float_type: FloatType) -> Vec<Float> {
    let (bytes, fraction_bits, exponent_bits) = match float_type {
        FloatType::F32 => (4, 23, 8),
        FloatType::F80 => (16, 64, 15),
        FloatType::F128 => (16, 112, 15),
        _ => (8, 52, 11),
    };
    let precision = precision(float_type);
    let number = |start: usize| {
        let word = u128::from_str_radix(&hex[start..start + 2 * bytes], 16).unwrap();
        let word = word.swap_bytes() >> (128 - 8 * bytes);
        let field = |from: u32, width: u32| (word >> from) & ((1 << width) - 1);
        let biased = field(fraction_bits, exponent_bits) as i32;
        let significand = field(0, fraction_bits) | (u128::from(biased > 0) << (precision - 1));
        let exponent = biased.max(1) - ((1 << (exponent_bits - 1)) - 1) - (precision as i32 - 1);
        let size = Float::with_val(precision, Integer::from(significand)) << exponent;
        if field(fraction_bits + exponent_bits, 1) == 1 { -size } else { size }
    };
    (0..hex.len()).step_by(2 * bytes).map(number).collect()
}

impl Array {
    fn assert_holds(&self, printed: &str) {
        let (found, bits): (Vec<Float>, _) = match self.element {
            Element::Binary(element) => {
                (decode(printed.trim(), element), precision(self.rounded_to.unwrap_or(element)))
            }
            Element::Text => {
                let bits = 4 * self.numbers.iter().map(String::len).max().unwrap() as u32;
                (printed.split_whitespace().map(|text| float(bits, text)).collect(), bits)
            }
        };
        let expected: Vec<Float> = self.numbers.iter().map(|text| float(bits, text)).collect();
        assert_eq!(found, expected, "{}", self.name);
    }
}

fn requests() -> Vec<String> {
    let has_all_types = cfg!(all(target_arch = "x86_64", target_os = "linux"));
    let is_everywhere = |float_type: &&FloatType| precision(**float_type) <= 53;
    let types =
        FloatType::ALL.iter().filter(|float_type| has_all_types || is_everywhere(float_type));
    let roundings = types.map(|float_type| format!("--type {float_type}"));
    let roundings = roundings.chain([1, 17, 30, 300].map(|digits| format!("--digits {digits}")));
    let rules = ["legendre --kind patterson -n 1,7", "hermite --kind kronrod -n 3,7 --complex"];
    let mut all: Vec<String> =
        roundings.flat_map(|rounding| rules.map(|rule| format!("{rule} {rounding}"))).collect();
    all.extend(
        [
            // Subnormal weights, and weights that underflow to zero.
            "laguerre -n 40 --type f32",
            "laguerre -n 200 --type f64",
            // Decimals beyond the range of a double.
            "laguerre -n 200 --digits 10 --rows 199..200",
            "'laguerre(200)' -n 2 --digits 10",
            // More rows than one Fortran statement, or a Rust constant, takes.
            "legendre -n 600 --type double-double",
            "legendre -n 253,254 --digits 114",
            "--moments x* --type f64",
        ]
        .map(String::from),
    );
    all
}

fn assert_compiles_and_holds_the_tables(language: &Language) {
    let folder = Folder::new();
    folder.write(HOSTILE_NAME, MOMENTS);
    let (mut names, mut arrays) = (Vec::new(), Vec::new());
    for (index, request) in requests().iter().enumerate() {
        let (name, format) = (format!("t{index}"), language.format);
        let file = format!("{name}.{}", language.extension);
        let script = format!(
            "exactquad rule {request} --format {format} --name {name} -o {file} && \
             exactquad rule {request} --format json"
        );
        let tables = Table::from_json(&folder.shell(&script).success()).unwrap();
        let fits_double = !(request.contains("200") && request.contains("--digits"));
        for table in &tables {
            let size = if tables.len() > 1 { format!("_{}", table.size()) } else { String::new() };
            let embedded = table.embedded_weights().map(|column| ("embedded_weights", column));
            let columns = [("nodes", table.nodes()), ("weights", table.weights())];
            arrays.extend(columns.into_iter().chain(embedded).map(|(title, column)| Array {
                name: format!("{name}{size}_{title}"),
                element: (language.element)(table.float_type(), table.digits(), fits_double),
                numbers: column.iter().flat_map(|cell| cell.split(' ')).map(Into::into).collect(),
                rounded_to: table.float_type(),
            }));
        }
        names.push(name);
    }
    folder.write(&format!("main.{}", language.extension), &(language.program)(&names, &arrays));
    let outcome = folder.shell(language.command);
    assert_eq!(outcome.stderr, "");
    let printed = outcome.success();
    assert_eq!(printed.lines().count(), arrays.len());
    arrays.iter().zip(printed.lines()).for_each(|(array, line)| array.assert_holds(line));
}

#[test]
fn c() {
    assert_compiles_and_holds_the_tables(&languages::C);
}

#[test]
fn cpp() {
    assert_compiles_and_holds_the_tables(&languages::CPP);
}

#[test]
fn rust() {
    assert_compiles_and_holds_the_tables(&languages::RUST);
}

#[test]
fn fortran() {
    assert_compiles_and_holds_the_tables(&languages::FORTRAN);
}

#[test]
fn python() {
    assert_compiles_and_holds_the_tables(&languages::PYTHON);
}

#[test]
fn code_that_is_not_used_draws_no_warning() {
    for (format, compiler) in [("c", "cc"), ("cpp", "c++ -std=c++17")] {
        let script = format!(
            "exactquad rule hermite --kind kronrod -n 3,7 --complex --format {format} -o t.{format} \
             && {compiler} -Wall -Wextra -pedantic -Werror -c t.{format}"
        );
        Folder::new().shell(&script).success();
    }
}

/// Closes the chain from the compiled bits to the true values.
#[test]
fn binary_types_hold_the_nearest_value() {
    let table = |rounding: &str| {
        Table::from_json(&print(&format!("rule hermite -n 12 {rounding} --format json")))
            .unwrap()
            .remove(0)
    };
    let truth = table("--digits 100");
    for &float_type in FloatType::ALL {
        let (rounded, bits) = (table(&format!("--type {float_type}")), precision(float_type));
        let cells = |table: &Table| -> Vec<String> {
            table.nodes().iter().chain(table.weights().iter()).map(Into::into).collect()
        };
        for (cell, exact) in cells(&rounded).iter().zip(cells(&truth)) {
            let mut rest = float(400, &exact);
            for number in cell.split(' ') {
                assert_eq!(
                    float(bits, number),
                    Float::with_val(bits, &rest),
                    "{float_type} {exact}"
                );
                rest -= float(bits, number);
            }
        }
    }
}
