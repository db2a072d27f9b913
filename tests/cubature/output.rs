//! Formats, plots and the program.

use std::process::Command;

use exactquad::{Cubature, CubatureKind, FloatType, Format, Printer, Region};

use crate::judge::{assert_snapshot, own, refine};

#[test]
fn every_format() {
    let table = refine("0.5 0.25 0.25 0.333333\n0.25 0.5 0.25 0.333333\n0.25 0.25 0.5 0.333333")
        .float_type(FloatType::F32)
        .table()
        .unwrap();
    let printed =
        Format::ALL.iter().map(|&format| Printer::new(format).cubature(&table).to_string());
    assert_snapshot("formats", &printed.collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_plot_has_a_dot_for_each_point() {
    for &region in Region::ALL {
        let table = own(region, 5);
        let circles = exactquad::plot_cubature(&table).unwrap().matches("<circle").count();
        // One more is in the legend, and one is the sphere.
        assert_eq!(circles, table.size() + 1 + usize::from(region == Region::Sphere), "{region}");
    }
}

#[test]
fn the_request_in_the_header_makes_the_table_again() {
    let folder = tempfile::tempdir().unwrap();
    let short =
        Cubature::new(Region::Sphere, 4).kind(CubatureKind::Product).digits(7).table().unwrap();
    std::fs::write(folder.path().join("-my rule.txt"), short.to_string()).unwrap();
    let run = |arguments: &[&str]| {
        let output = Command::new(env!("CARGO_BIN_EXE_exactquad"))
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let commands: [&[&str]; 2] = [
        &["cubature", "tetrahedron", "--degree", "4", "--type", "f64", "--plot", "points.svg"],
        &["refine", "./-my rule.txt", "--region", "sphere", "--degree", "4", "--digits", "12"],
    ];
    for text in commands.map(run) {
        let request = text.lines().find_map(|line| line.strip_prefix("# request: ")).unwrap();
        assert_eq!(
            Cubature::from_command(request, &folder).unwrap().table().unwrap().to_string(),
            text
        );
        let words = shlex::split(request).unwrap();
        assert_eq!(run(&words[1..].iter().map(String::as_str).collect::<Vec<_>>()), text);
    }
    assert!(folder.path().join("points.svg").exists());
}
