//! Weights over their nodes, or complex nodes in the plane.

use std::ops::Range;

use exactquad_eigen::Ball;
use exactquad_moments::Expr;
use plotters::prelude::*;
use rug::Float;

use super::axis::{Axis, BITS, PADDING, tick};
use super::{
    Area, COLORS, DOT_RADIUS, Drawn, GREY, LABEL_AREAS, LABEL_FONT, below_legend, color, draw_axes,
    frame, svg,
};
use crate::number::evaluate;
use crate::{Column, Error, FloatType, Limits, Result, Table};

/// More points than this would only cover each other. They are thinned out evenly.
const MOST_POINTS: usize = 2_000;
/// Beyond this many, the points are small and have no stems.
const FEW_POINTS: usize = 130;
const CURVE_SAMPLES: u32 = 160;
/// The part of its samples that a weight function may have off the picture, as near a pole.
const OUTLIERS: f64 = 0.02;
/// This part of the picture's width from an end, even a logarithm is far above the other samples.
const CLOSE_BY: f64 = 1e-9;

/// An SVG picture of rules of one weight.
///
/// Real rules show their weights over their nodes, and the weight function. Complex rules show
/// their nodes in the plane, and the unit circle.
///
/// ```
/// let tables = exactquad::Request::new("hermite").tables([5, 10])?;
/// assert!(exactquad::plot(&tables)?.starts_with("<svg"));
/// # Ok::<(), exactquad::Error>(())
/// ```
pub fn plot(tables: &[Table]) -> Result<String> {
    let first = tables.first().ok_or_else(|| Error::invalid("there is no table to plot"))?;
    let domain = first.interval().map(|(lower, upper)| format!(" from {lower} to {upper}"));
    let title = format!("{}: {}{}", first.kind(), first.weight(), domain.unwrap_or_default());
    match tables.iter().any(Table::is_complex) {
        true => svg(&title, |area| nodes_in_plane(area, tables)),
        false => svg(&title, |area| weights_over_nodes(area, tables)),
    }
}

/// Points of one colour.
struct Series {
    label: String,
    points: Vec<(Float, Float)>,
}

/// One part (0 real, 1 imaginary) of the cells that are shown.
fn values(table: &Table, column: &Column, part: usize) -> Vec<Float> {
    let numbers_in_part = 1 + usize::from(table.float_type() == Some(FloatType::DoubleDouble));
    let shown = column.len().min(MOST_POINTS);
    let value = |index: usize| {
        let cell = &column.cells[index * (column.len() - 1) / (shown - 1).max(1)];
        let number =
            cell.split(' ').nth(part * numbers_in_part).and_then(|text| Float::parse(text).ok());
        number.map_or(Float::new(BITS), |number| Float::with_val(BITS, number))
    };
    (0..shown).map(value).collect()
}

fn series(table: &Table, heights: Vec<Float>) -> Series {
    let points = values(table, table.nodes(), 0).into_iter().zip(heights).collect();
    Series { label: format!("n = {}", table.size()), points }
}

fn points(all: &[Series]) -> impl Iterator<Item = &(Float, Float)> {
    all.iter().flat_map(|series| &series.points)
}

/// With more series than colours a legend would mislead, so they get none.
fn legend(all: &[Series]) -> Vec<(String, RGBColor)> {
    let entries =
        all.iter().enumerate().map(|(index, series)| (series.label.clone(), color(index)));
    entries.filter(|_| all.len() <= COLORS.len()).collect()
}

fn dot_radius(all: &[Series]) -> u32 {
    if points(all).count() <= FEW_POINTS { DOT_RADIUS } else { DOT_RADIUS / 2 }
}

fn weights_over_nodes(area: &Area, tables: &[Table]) -> Drawn {
    let mut all: Vec<Series> =
        tables.iter().map(|table| series(table, values(table, table.weights(), 0))).collect();
    if let [table] = tables
        && let Some(column) = table.embedded_weights()
    {
        let mut embedded = series(table, values(table, column, 0));
        embedded.points.retain(|(_, weight)| !weight.is_zero());
        all.push(Series { label: "embedded rule".to_owned(), ..embedded });
    }
    let ends = ends(&tables[0]);
    let zero = Float::new(BITS);
    let across = Axis::around(points(&all).map(|(node, _)| node).chain(ends.iter().flatten()));
    let mut up = Axis::around(points(&all).map(|(_, weight)| weight).chain([&zero]));
    let curve = Curve::sample(&tables[0], &across, &ends);
    let mut curve_range = curve.as_ref().map_or(0.0..1.0, |curve| curve.axis.range.clone());
    let mut entries = legend(&all);
    if curve.is_some() {
        align_zeros(&mut up.range, &mut curve_range);
        entries.push(("weight function".to_owned(), GREY));
    }

    let area = below_legend(area, &entries)?;
    let mut chart = frame(&area)
        .right_y_label_area_size(if curve.is_some() { LABEL_AREAS.1 } else { 0 })
        .build_cartesian_2d(across.range.clone(), up.range.clone())?
        .set_secondary_coord(across.range.clone(), curve_range.clone());
    let heights = if tables[0].is_scaled() { "weight / w(node)" } else { "weight" };
    draw_axes!(chart, across.name("node"), up.name(heights))?;
    if let Some(Curve { axis, samples }) = curve {
        let mut axes = chart.configure_secondary_axes();
        axes.label_style(LABEL_FONT).y_label_formatter(&tick).y_desc(axis.name("w(x)")).draw()?;
        for stretch in samples.split(|(_, height)| !curve_range.contains(height)) {
            chart.draw_secondary_series(LineSeries::new(stretch.to_vec(), GREY.stroke_width(2)))?;
        }
    }
    let (has_stems, radius) = (points(&all).count() <= FEW_POINTS, dot_radius(&all));
    for (index, series) in all.iter().enumerate() {
        let places = || series.points.iter().map(|(x, y)| (across.place(x), up.place(y)));
        let stem = |(x, y)| PathElement::new([(x, 0.0), (x, y)], color(index).mix(0.5));
        chart.draw_series(places().filter(|_| has_stems).map(stem))?;
        chart
            .draw_series(places().map(|place| Circle::new(place, radius, color(index).filled())))?;
    }
    Ok(())
}

/// Widens two ranges around 0 until 0 is at the same height in both.
fn align_zeros(one: &mut Range<f64>, other: &mut Range<f64>) {
    let shares =
        |range: &Range<f64>| [range.start, range.end].map(|end| end / (range.end - range.start));
    let ([one_below, one_above], [other_below, other_above]) = (shares(one), shares(other));
    for range in [one, other] {
        let length = range.end - range.start;
        *range = one_below.min(other_below) * length..one_above.max(other_above) * length;
    }
}

fn parse(text: &str, variable: Option<char>) -> Option<Expr> {
    Expr::parse(text, variable, &Limits::default().expressions()).ok()
}

fn evaluated(expr: &Expr, x: Option<Float>) -> Option<Float> {
    let value = evaluate::expression(expr, x.map(Ball::exact).as_ref(), BITS);
    value.is_finite().then(|| value.mid().to_owned())
}

/// The ends of the interval, where they are finite.
fn ends(table: &Table) -> [Option<Float>; 2] {
    let Some((lower, upper)) = table.interval() else { return [None, None] };
    [lower, upper].map(|end| evaluated(&parse(end, None)?, None))
}

/// The weight function, which has an axis of its own.
struct Curve {
    axis: Axis,
    /// The height is NaN where the function is undefined.
    samples: Vec<(f64, f64)>,
}

impl Curve {
    /// `None` if the measure has no weight function.
    fn sample(table: &Table, across: &Axis, [lower, upper]: &[Option<Float>; 2]) -> Option<Self> {
        let density = parse(table.header.subject.formula.as_ref()?, Some('x'))?;
        let start = lower.as_ref().map_or(across.range.start, |end| across.place(end));
        let end = upper.as_ref().map_or(across.range.end, |end| across.place(end));
        let places = (0..=CURVE_SAMPLES)
            .map(|step| start + (end - start) * f64::from(step) / f64::from(CURVE_SAMPLES));
        let height = |x: f64| evaluated(&density, Some(across.value(x)));
        let mut heights: Vec<_> = places.map(|x| (x, height(x))).collect();
        // An end without a value is no pole if the function is still of its usual size close by.
        let sizes = heights.iter().filter_map(|(_, y)| Some(y.clone()?.abs()));
        let usual = sizes.max_by(Float::total_cmp)? * 2u8;
        for (index, inward) in [(0, end - start), (CURVE_SAMPLES as usize, start - end)] {
            let (x, y) = &mut heights[index];
            let close_by = || height(*x + inward * CLOSE_BY).filter(|y| *y.as_abs() <= usual);
            *y = y.take().or_else(close_by);
        }

        let mut by_size: Vec<&Float> = heights.iter().filter_map(|(_, y)| y.as_ref()).collect();
        by_size.sort_by(|a, b| a.as_abs().total_cmp(&b.as_abs()));
        // Only an end without a value suggests a pole; a narrow peak is shown whole.
        if [heights.first()?, heights.last()?].iter().any(|(_, y)| y.is_none()) {
            by_size.truncate((by_size.len() as f64 * (1.0 - OUTLIERS)).ceil() as usize);
        }
        by_size.first()?;
        let axis = Axis::around(by_size.into_iter().chain([&Float::new(BITS)]));
        let place =
            |(x, y): &(f64, Option<Float>)| (*x, y.as_ref().map_or(f64::NAN, |y| axis.place(y)));
        Some(Self { samples: heights.iter().map(place).collect(), axis })
    }
}

fn nodes_in_plane(area: &Area, tables: &[Table]) -> Drawn {
    let all: Vec<Series> =
        tables.iter().map(|table| series(table, values(table, table.nodes(), 1))).collect();
    let circle = [Float::with_val(BITS, -1), Float::with_val(BITS, 1)];
    // One axis serves both directions, so that the circle is round.
    let axis = Axis::around(points(&all).flat_map(|(re, im)| [re, im]).chain(&circle));
    let span = |part: fn(&(Float, Float)) -> &Float| {
        let places = points(&all).map(part).chain(&circle).map(|value| axis.place(value));
        places.fold((0.0, 0.0), |(low, high), place| (place.min(low), place.max(high)))
    };
    let mut entries = legend(&all);
    entries.push(("unit circle".to_owned(), GREY));
    let area = below_legend(area, &entries)?;
    let (width, height) =
        frame(&area).build_cartesian_2d(0.0..1.0, 0.0..1.0)?.plotting_area().dim_in_pixel();
    let sides =
        [(span(|point| &point.0), f64::from(width)), (span(|point| &point.1), f64::from(height))];
    let per_pixel =
        sides.iter().map(|((low, high), pixels)| (high - low) / pixels).fold(0.0, f64::max);
    let [across, up] = sides.map(|((low, high), pixels)| {
        let (centre, reach) = ((low + high) / 2.0, per_pixel * pixels * (0.5 + PADDING));
        centre - reach..centre + reach
    });

    let mut chart = frame(&area).build_cartesian_2d(across, up)?;
    draw_axes!(chart, axis.name("real part"), axis.name("imaginary part"))?;
    // Positions are whole pixels, so a polygon would look ragged.
    let radius =
        chart.backend_coord(&(axis.place(&circle[1]), 0.0)).0 - chart.backend_coord(&(0.0, 0.0)).0;
    chart.draw_series([Circle::new((0.0, 0.0), radius, GREY.stroke_width(2))])?;
    let radius = dot_radius(&all);
    for (index, series) in all.iter().enumerate() {
        let places = series.points.iter().map(|(re, im)| (axis.place(re), axis.place(im)));
        chart.draw_series(places.map(|place| Circle::new(place, radius, color(index).filled())))?;
    }
    Ok(())
}
