//! The points of a cubature rule in their region.

use plotters::prelude::*;

use super::{Area, DOT_RADIUS, Drawn, GREY, LABEL_FONT, below_legend, color, svg};
use crate::{CubatureTable, Region, Result};

/// More points than this would only cover each other. They are thinned out evenly.
const MOST_POINTS: usize = 6_000;
/// The directions to the right, up and towards the viewer, from which no vertex hides another.
const VIEW: [[f64; 3]; 3] = [[0.891, 0.454, 0.0], [-0.155, 0.305, 0.940], [0.427, -0.837, 0.342]];
/// The part of the picture's height that the region takes, which leaves room for the vertices' labels.
/// They are wide, so it applies twice to the width.
const FILL: f64 = 0.84;
/// The radius in pixels of one dot with the area of all.
const INK: f64 = 40.0;
/// The opacity of the points on the far side of the sphere.
const FAR: f64 = 0.2;

/// An SVG picture of a cubature rule: its points in their region, each with an area that shows its
/// weight. Three dimensions are seen in parallel projection.
///
/// ```
/// let table = exactquad::Cubature::new(exactquad::Region::Triangle, 5).table()?;
/// assert!(exactquad::plot_cubature(&table)?.starts_with("<svg"));
/// # Ok::<(), exactquad::Error>(())
/// ```
pub fn plot_cubature(table: &CubatureTable) -> Result<String> {
    let title = format!("{}: degree {}, n = {}", table.region, table.degree, table.size());
    svg(&title, |area| draw(area, table))
}

fn seen(point: &[f64]) -> [f64; 3] {
    match *point {
        [x, y] => [x, y, 0.0],
        _ => VIEW.map(|direction| direction.iter().zip(point).map(|(a, b)| a * b).sum()),
    }
}

fn draw(area: &Area, table: &CubatureTable) -> Drawn {
    let (points, weights) = table.to_f64();
    let place =
        |point: &Vec<f64>| seen(&table.axes.iter().map(|&axis| point[axis]).collect::<Vec<_>>());
    let mut dots: Vec<([f64; 3], f64)> =
        points.iter().map(place).zip(weights).step_by(table.size().div_ceil(MOST_POINTS)).collect();
    dots.sort_by(|a, b| a.0[2].total_cmp(&b.0[2]));
    let mut legend = vec![("positive weight".to_owned(), color(0))];
    legend.extend(
        dots.iter().any(|dot| dot.1 < 0.0).then(|| ("negative weight".to_owned(), color(1))),
    );
    let area = below_legend(area, &legend)?;

    let is_sphere = table.region == Region::Sphere;
    let corner = |vertex: &Vec<i8>| seen(&vertex.iter().map(|&x| x.into()).collect::<Vec<f64>>());
    let mut vertices: Vec<&Vec<i8>> = table.edges.iter().flatten().collect();
    vertices.sort();
    vertices.dedup();
    let outline = [[-1.0; 3], [1.0; 3]]
        .into_iter()
        .filter(|_| is_sphere)
        .chain(vertices.iter().copied().map(corner));
    let all: Vec<[f64; 3]> = outline.chain(dots.iter().map(|dot| dot.0)).collect();
    let [across, up] = [0, 1].map(|k| {
        all.iter().fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at[k]), high.max(at[k])))
    });
    let (width, height) = area.dim_in_pixel();
    let (width, height) = (f64::from(width), f64::from(height));
    let scale = FILL * (FILL * width / (across.1 - across.0)).min(height / (up.1 - up.0));
    let pixel = |[x, y, _]: [f64; 3]| {
        let (x, y) = (x - (across.0 + across.1) / 2.0, y - (up.0 + up.1) / 2.0);
        ((width / 2.0 + scale * x).round() as i32, (height / 2.0 - scale * y).round() as i32)
    };

    if is_sphere {
        area.draw(&Circle::new(pixel([0.0; 3]), scale.round() as u32, GREY))?;
    }
    for ends in &table.edges {
        area.draw(&PathElement::new(ends.each_ref().map(|end| pixel(corner(end))), GREY))?;
    }
    for vertex in vertices {
        use plotters::style::text_anchor::{HPos, Pos, VPos};
        let (x, y) = pixel(corner(vertex));
        let (side, gap) =
            if f64::from(x) < width / 2.0 { (HPos::Right, -2) } else { (HPos::Left, 2) };
        let label =
            format!("({})", vertex.iter().map(i8::to_string).collect::<Vec<_>>().join(", "));
        let style = TextStyle::from(LABEL_FONT).color(&GREY).pos(Pos::new(side, VPos::Center));
        area.draw(&Text::new(label, (x + gap * DOT_RADIUS as i32, y), style))?;
    }
    let total: f64 = dots.iter().map(|dot| dot.1.abs()).sum();
    for (at, weight) in dots {
        let radius = (INK * (weight.abs() / total).sqrt()).round().max(1.0) as u32;
        let opacity = if is_sphere && at[2] < 0.0 { FAR } else { 1.0 - FAR };
        area.draw(&Circle::new(
            pixel(at),
            radius,
            color(usize::from(weight < 0.0)).mix(opacity).filled(),
        ))?;
    }
    Ok(())
}
