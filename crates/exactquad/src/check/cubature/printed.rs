//! A layout as a table of balls, each as wide as its entry may be off without being wrong.

use std::collections::HashSet;

use exactquad_eigen::{Ball, Magnitude};

use super::{LONG_DIGITS, Layout, Shape, outer_sign};
use crate::check::judge::{self, GUARD_DIGITS, LAST_PLACE_UNITS, Label, NOISE_ULPS, bits_for};
use crate::check::literal::{EXACT_DIGITS, Form, Literal, power_of_ten};
use crate::check::source::Document;
use crate::cubature::nearest::Given;

/// One endless literal is no reason for endless work: a table is read to at most so many digits more
/// than most of its entries have.
const SPARE_DIGITS: u32 = 1000;

pub(super) struct Printed {
    /// The coordinates and the weight of each point.
    pub rows: Vec<Vec<Ball>>,
    /// The rows of the orbit whose parameter seems wrong, with that mended.
    pub mended: Vec<(usize, Vec<Ball>)>,
    /// For each position of the layout.
    pub given: Vec<Given>,
    pub labels: Vec<Label>,
    /// Those of its longest entry.
    pub digits: u32,
}

/// The literal that answers for an entry's digits: the one that it copies, or else itself.
fn source(document: &Document, position: usize) -> &Literal {
    match document.literals[position].form {
        Form::Reference(target) => &document.literals[target as usize],
        _ => &document.literals[position],
    }
}

/// A unit in the last place of an entry's rounded number, as a change of the entry.
fn unit(document: &Document, literal: &Literal, value: &Ball) -> Option<Magnitude> {
    let (core, bits) = (literal.core(), value.precision());
    let Some(expression) = &literal.expression else { return Some(core.unit(bits).abs_upper()) };
    let step = core.unit(bits);
    let [here, there] =
        [value, &(value + &step)].map(|value| expression.solve(value, &document.view));
    Some((&step.square() / &(there? - &here?)).abs_upper()).filter(|unit| unit.is_finite())
}

impl Printed {
    pub fn new(document: &Document, layout: &Layout) -> Option<Self> {
        let positions: Vec<usize> = layout.positions().collect();
        let cores = || positions.iter().map(|&at| source(document, at).core());
        let is_rounded = |literal: &&Literal| literal.is_precise && literal.is_positional();
        let mut lengths: Vec<u32> = cores().filter(is_rounded).map(|core| core.digits).collect();
        lengths.sort_unstable();
        let digits = lengths.last().copied().unwrap_or(EXACT_DIGITS);
        if positions.iter().collect::<HashSet<_>>().len() < positions.len()
            || lengths.get(lengths.len() / 2).is_some_and(|usual| digits > usual + SPARE_DIGITS)
        {
            return None;
        }
        let bits = bits_for(digits.max(f64::DIGITS) as usize + 2 * GUARD_DIGITS);
        let value =
            |&at: &usize| document.literals[at].value(&document.literals, &document.view, bits);
        let values: Vec<Ball> = positions.iter().map(value).collect::<Option<_>>()?;
        let own_unit = |(&at, value): (&usize, &Ball)| {
            let literal = source(document, at);
            let value = if literal.negative == document.literals[at].negative {
                value.clone()
            } else {
                -value
            };
            let is_written = literal.core().is_positional();
            let is_long =
                is_rounded(&literal.core()) && literal.core().digits >= digits.min(LONG_DIGITS);
            (is_written.then(|| unit(document, literal, &value)).flatten(), is_long)
        };
        let units: Vec<_> = positions.iter().zip(&values).map(own_unit).collect();
        let mut long: Vec<Magnitude> =
            units.iter().filter_map(|&(unit, is_long)| unit.filter(|_| is_long)).collect();
        long.sort_unstable();
        let exact = || power_of_ten(-i64::from(EXACT_DIGITS), bits).abs_upper();
        let usual = long.get(long.len() / 2).copied().unwrap_or_else(exact);

        // Arithmetic in a binary type errs by the ulps of a column's largest values.
        let float_type = judge::printed_from(cores().map(|core| (document, core)), 0);
        let is_weight: Vec<bool> = layout
            .records
            .iter()
            .flat_map(|record| (1..=record.len()).map(|k| k == record.len()))
            .collect();
        let weights = values.iter().zip(&is_weight).filter(|(_, is_weight)| **is_weight);
        let largest = weights.map(|(value, _)| value.abs_upper()).max()?;
        let times = |count: f64| Magnitude::from_u64(count as u64);
        let noise = float_type.map_or(Magnitude::ZERO, |float_type| {
            times(NOISE_ULPS).mul_pow2(1 - i64::from(float_type.layout().precision))
        });
        let widened =
            |((value, (own, is_long)), is_weight): ((Ball, (Option<Magnitude>, bool)), bool)| {
                let unit = own.map_or(usual, |own| if is_long { own } else { own.min(usual) });
                let noise = if is_weight { noise * largest } else { noise };
                value.widened((unit * times(LAST_PLACE_UNITS)).max(noise))
            };
        let values = values.into_iter().zip(units).zip(is_weight).map(widened);
        let mut printed = Self {
            rows: Vec::new(),
            mended: Vec::new(),
            given: Vec::new(),
            labels: Vec::new(),
            digits,
        };
        printed.fill(document, layout, values, bits);
        Some(printed)
    }

    fn fill(
        &mut self,
        document: &Document,
        layout: &Layout,
        mut values: impl Iterator<Item = Ball>,
        bits: u32,
    ) {
        for (index, record) in layout.records.iter().enumerate() {
            let (row, weight) = (self.rows.len(), record.len() - 1);
            let values: Vec<Ball> = values.by_ref().take(record.len()).collect();
            let signs: Vec<i64> = record.iter().map(|&at| outer_sign(document, at)).collect();
            let signed: Vec<Ball> =
                values.iter().zip(&signs).map(|(value, &sign)| value.mul_i64(sign)).collect();
            let mut size = 1;
            match &layout.shape {
                Shape::Points(..) => self.rows.push(signed),
                Shape::Orbits(choice, tie) => {
                    let orbit = |parameters: &[Ball]| {
                        choice.patterns[index].orbit(choice.region, parameters, bits, *tie)
                    };
                    let points = orbit(&signed[..weight]);
                    size = if choice.is_per_orbit { points.len() as i64 } else { 1 };
                    let each = [signed[weight].div_i64(size)];
                    let weighted = |point: Vec<Ball>| [&point[..], &each].concat();
                    self.rows.extend(points.into_iter().map(weighted));
                    if let Some(slip) = choice.slip.filter(|slip| slip.orbit == index) {
                        let mut parameters = signed[..weight].to_vec();
                        let radius = parameters[slip.parameter].radius();
                        parameters[slip.parameter] =
                            Ball::with_val(bits, slip.value).widened(radius);
                        self.mended = (row..self.rows.len())
                            .zip(orbit(&parameters).into_iter().map(weighted))
                            .collect();
                    }
                }
            }
            let width = self.rows[row].len() - 1;
            for (k, (value, sign)) in values.into_iter().zip(signs).enumerate() {
                let (role, column, times) = match &layout.shape {
                    Shape::Points(..) if k == weight => ("weight", k, sign),
                    Shape::Points(..) => ("point", k, sign),
                    Shape::Orbits(..) if k == weight => ("weight of orbit", width, sign * size),
                    Shape::Orbits(choice, _) => {
                        ("orbit", choice.patterns[index].column_of(k), sign)
                    }
                };
                self.given.push(Given { value, row, column, times });
                self.labels.push(Label { role, row: index });
            }
        }
    }
}
