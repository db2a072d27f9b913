//! Our own fully symmetric rules, from short starting values.

use exactquad_moments::Exact;

use super::Settings;
use super::element::{Element, exact};
use super::finish::Census;
use super::group::{self, Group};
use super::orbit::Orbits;
use super::solution::Solution;
use crate::base::precision::Failure;
use crate::{CubatureKind, CubatureTable, Error, Region, Result};

const STARTS: &str = include_str!("starts.txt");

pub(super) struct Start {
    degree: usize,
    orbits: Orbits,
}

/// The region's degrees, ascending, each with the lines of its orbits.
fn listed(region: Region) -> impl Iterator<Item = (usize, impl Iterator<Item = &'static str>)> {
    STARTS.lines().enumerate().filter_map(move |(index, line)| {
        let degree = line.strip_prefix(region.name())?.trim().parse().ok()?;
        Some((degree, STARTS.lines().skip(index + 1).take_while(|line| line.starts_with(' '))))
    })
}

pub(super) fn missing(region: Region) -> Error {
    Error::invalid(match listed(region).last() {
        Some((most, _)) => {
            format!("the symmetric rules on the {region} end at degree {most}; use --kind product")
        }
        None => format!("the {region} has only product rules; drop --kind"),
    })
}

impl Start {
    /// The smallest rule of this degree or a higher one.
    pub fn at_least(region: Region, degree: usize) -> Option<Self> {
        let (degree, lines) = listed(region).find(|listed| listed.0 >= degree)?;
        let element = Element::standard(region);
        let group = Group::new(group::permutations(region))?;
        let mut orbits =
            Orbits { total: element.volume.clone(), element, group, orbits: Vec::new() };
        for line in lines {
            let words: Vec<&str> = line.split_whitespace().collect();
            let mut values: Vec<Exact> = words
                .iter()
                .map(|word| exact(word.trim_end_matches('*')))
                .collect::<Option<_>>()?;
            let share = values.pop()?;
            let point = std::array::from_fn(|k| values.get(k).map_or(0.0, super::element::to_f64));
            let fixes = |g: &usize| orbits.group.elements[*g].image(&point) == point;
            let stabilizer: Vec<usize> = (0..orbits.group.order()).filter(fixes).collect();
            let mut rows = orbits.size()..;
            let orbit = orbits.add(&values, share, &stabilizer, &[], |_| rows.next())?;
            for (held, &column) in orbit.held[1..].iter_mut().zip(&orbit.locus.columns) {
                *held = words[column].ends_with('*');
            }
        }
        Some(Self { degree, orbits })
    }

    pub fn size(&self) -> usize {
        self.orbits.size()
    }

    pub fn table(&self, settings: &Settings) -> Result<CubatureTable> {
        let unknowns = self.orbits.places(false).len();
        settings.settle(
            self.size(),
            [4 * unknowns * unknowns, self.size() * unknowns * unknowns],
            |attempt, bits| {
                let solution =
                    Solution::new(&self.orbits, self.degree, bits).map_err(|_| Failure::Coarse)?;
                if self.orbits.region() != Region::Sphere && solution.census() != Census::default()
                {
                    return Err(Failure::Coarse);
                }
                Ok(CubatureTable {
                    kind: Some(CubatureKind::Symmetric),
                    ..solution.table(settings.rounding, attempt)?
                })
            },
        )
    }
}
