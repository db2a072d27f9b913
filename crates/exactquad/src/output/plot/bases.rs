//! Correct digits against working precision, a line for each basis.

use plotters::prelude::*;

use super::axis::PADDING;
use super::{DOT_RADIUS, below_legend, color, draw_axes, frame, svg};
use crate::{BasisReport, Result};

impl BasisReport {
    /// An SVG picture of the correct digits against the precision. A breakdown has no point.
    pub fn plot(&self) -> Result<String> {
        let title = format!("{}, n = {}, in each basis", self.heading.subject.weight, self.n);
        let entries: Vec<_> = self.bases().iter().cloned().zip((0..).map(color)).collect();
        let most_bits = self.bits().last().copied().map_or(1.0, f64::from);
        let most_digits = self.digits().iter().flatten().flatten().copied().fold(1.0, f64::max);
        let [across, up] = [most_bits, most_digits].map(|most| 0.0..most * (1.0 + PADDING));
        svg(&title, |area| {
            let area = below_legend(area, &entries)?;
            let mut chart = frame(&area).build_cartesian_2d(across, up)?;
            draw_axes!(chart, "working precision in bits", "correct digits")?;
            for (row, (_, color)) in self.digits().iter().zip(&entries) {
                let cells = self.bits().iter().zip(row);
                let points =
                    cells.filter_map(|(&bits, digits)| Some((f64::from(bits), (*digits)?)));
                chart.draw_series(LineSeries::new(points.clone(), color.stroke_width(2)))?;
                chart.draw_series(points.map(|at| Circle::new(at, DOT_RADIUS, color.filled())))?;
            }
            Ok(())
        })
    }
}
