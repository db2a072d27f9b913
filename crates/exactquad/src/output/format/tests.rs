//! A table that is no rule on a line: its first column holds points of three coordinates.

use super::*;
use crate::Column;
use crate::base::options::Rounding;
use crate::output::column::{Label, NamedColumn};

fn printed(format: Format) -> String {
    let column = |cells: [&str; 2]| Column { cells: cells.into_iter().collect() };
    let components = ["x", "y", "z"].map(|name| [name.to_owned(), format!("{name}_i")]).into();
    let columns = [
        NamedColumn {
            label: Label { components, ..Label::new("point", "") },
            column: column(["1e0 2e0 3e0", "4e0 5e0 0"]),
        },
        NamedColumn { label: Label::WEIGHT, column: column(["7e0", "8e0"]) },
    ];
    let page = Page {
        fields: vec![("region", "cube".to_owned())],
        members: vec![("region", "cube".into())],
        request: None,
        size: 2,
        rows: None,
        rounding: Rounding::Digits(1),
        is_complex: false,
        columns: &columns,
    };
    Printer::new(format).pages(vec![page], "cube").to_string()
}

#[test]
fn every_format_prints_a_column_of_vectors() {
    for &format in Format::ALL {
        let expected = match format {
            Format::Text => "# region: cube\n# columns: x y z weight\n1e0 2e0 3e0 7e0\n",
            Format::Csv => "x,y,z,weight\n1e0,2e0,3e0,7e0\n",
            Format::Json => "\"cube\",\n  \"points\": [\n    [\"1e0\", \"2e0\", \"3e0\"],\n",
            Format::Latex => "$x_i$ & $y_i$ & $z_i$ & $w_i$",
            Format::C => "double cube_points[2][3] = {\n    {1e0, 2e0, 3e0},\n",
            Format::Cpp => "<std::array<double, 3>, 2> cube_points = {{\n    {{1e0, 2e0, 3e0}},\n",
            Format::Rust => "CUBE_POINTS: [[f64; 3]; 2] = [\n    [1e0, 2e0, 3e0],\n",
            Format::Fortran => "cube_points(3, 2) = &\n    reshape([real(wp) :: &\n    1e0_wp, &\n",
            Format::Python | Format::Julia => "cube_points = [\n    [1e0, 2e0, 3e0],\n",
            Format::Matlab => "cube_points = [\n    1e0, 2e0, 3e0\n    4e0, 5e0, 0.0\n];",
        };
        let text = printed(format);
        assert!(text.contains(expected), "{format}:\n{text}");
    }
}
