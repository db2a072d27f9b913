//! Reference tables: a long one to keep as JSON, and short ones to paste into a program.

use exactquad::{Accuracy, FloatType, Format, Kind, Printer, Request, Table};

fn main() -> exactquad::Result<()> {
    let table = Request::new("-ln(x)").on(0, 1).nodes(5).digits(100).table()?;
    assert_eq!(table.accuracy(), Accuracy::Proved);
    let json = Printer::new(Format::Json).table(&table).to_string();
    println!("{json}");
    assert_eq!(Table::from_json(&json)?, [table]);

    let kronrod = Request::new("legendre").kind(Kind::Kronrod).float_type(FloatType::F64);
    print!("{}", Printer::new(Format::C).name("gk")?.tables(&kronrod.tables([15, 21])?));
    Ok(())
}

#[test]
fn its_assertions_hold() -> exactquad::Result<()> {
    main()
}
