//! Pictures of rules and of bases, as SVG. They need no fonts to build: the viewer sets the text.

mod axis;
mod bases;
mod cubature;
mod rule;

use plotters::coord::Shift;
use plotters::prelude::*;

pub use self::cubature::plot_cubature;
pub use self::rule::plot;
use crate::base::words::on_one_line;
use crate::{Error, ErrorKind, Result};

const SIZE: (u32, u32) = (800, 500);
const FONT: &str = "sans-serif";
const TITLE_FONT: (&str, u32) = (FONT, 22);
const LABEL_FONT: (&str, u32) = (FONT, 16);
const MARGIN: u32 = 16;
/// The room for the ticks' labels and the name of the horizontal and the vertical axis.
const LABEL_AREAS: (u32, u32) = (48, 72);
/// As many characters as fit above the picture.
const LONGEST_TITLE: usize = 68;
const DOT_RADIUS: u32 = 4;
const GRID: RGBColor = RGBColor(230, 230, 230);
const GREY: RGBColor = RGBColor(120, 120, 120);
/// Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

fn color(index: usize) -> RGBColor {
    COLORS[index % COLORS.len()]
}

/// The picture that `draw` makes below the title.
fn svg(title: &str, draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let drawn = (|| {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let title = shortened(title, LONGEST_TITLE);
        draw(&area.margin(MARGIN / 2, 0, 0, 0).titled(&title, TITLE_FONT)?)?;
        area.present()
    })();
    drawn.map_err(|error| Error::new(ErrorKind::Io, format!("cannot draw the plot: {error}")))?;
    Ok(svg)
}

/// Users' text as a label. The backend escapes markup, but not what XML forbids altogether.
fn shortened(text: &str, most: usize) -> String {
    let text = on_one_line(text);
    if text.chars().count() <= most {
        return text;
    }
    text.chars().take(most - 1).chain(['…']).collect()
}

/// The entries side by side, in a strip below the title, where they hide nothing. Returns the rest
/// of the area.
fn below_legend<'a>(area: &Area<'a>, entries: &[(String, RGBColor)]) -> Drawn<Area<'a>> {
    const ROW_HEIGHT: i32 = 20;
    const SWATCH: i32 = 16;
    /// A generous mean, since the font is not known.
    const CHARACTER_WIDTH: i32 = 8;
    const LONGEST_LABEL: usize = 40;
    let (left, right) = ((LABEL_AREAS.1 + MARGIN) as i32, (area.dim_in_pixel().0 - MARGIN) as i32);
    let (mut x, mut y) = (left, ROW_HEIGHT / 2);
    for (label, color) in entries {
        let label = shortened(label, LONGEST_LABEL);
        let width = 2 * SWATCH + CHARACTER_WIDTH * label.chars().count() as i32;
        if x + width > right {
            (x, y) = (left, y + ROW_HEIGHT);
        }
        area.draw(&Circle::new((x + SWATCH / 4, y + ROW_HEIGHT / 4), SWATCH / 4, color.filled()))?;
        area.draw(&Text::new(label, (x + SWATCH, y), LABEL_FONT))?;
        x += width;
    }
    Ok(area.split_vertically(y + ROW_HEIGHT / 2).1)
}

/// A chart that fills the area, with room for its labels.
fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut frame = ChartBuilder::on(area);
    frame.margin(MARGIN).x_label_area_size(LABEL_AREAS.0).y_label_area_size(LABEL_AREAS.1);
    frame
}

/// Draws the grid and the axes. It is a macro since plotters' types for them cannot be named briefly.
macro_rules! draw_axes {
    ($chart:expr, $x_name:expr, $y_name:expr) => {
        $chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style($crate::output::plot::GRID)
            .label_style($crate::output::plot::LABEL_FONT)
            .x_label_formatter(&$crate::output::plot::axis::tick)
            .y_label_formatter(&$crate::output::plot::axis::tick)
            .x_desc($x_name)
            .y_desc($y_name)
            .draw()
    };
}
use draw_axes;
