//! Which rule is wanted, checked against the measure.

use std::cmp::Ordering;

use exactquad_moments::{Domain, Endpoint, Exact};

use super::Grid;
use crate::base::limits;
use crate::measure::Measure;
use crate::number::evaluate::{self, BallSigns};
use crate::{Error, Kind, Limits, Result};

/// The nodes as they were asked for.
#[derive(Clone)]
pub(crate) struct Design {
    pub kind: Kind,
    pub fixed: Vec<String>,
    pub extend: Vec<usize>,
}

impl Design {
    pub const GAUSS: Self = Self { kind: Kind::Gauss, fixed: Vec::new(), extend: Vec::new() };

    pub fn is_plain_gauss(&self) -> bool {
        self.kind == Kind::Gauss && self.fixed.is_empty() && self.extend.is_empty()
    }
}

/// How the nodes of a rule are determined.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// All nodes are free; on the line or the circle.
    Gauss,
    /// These distinct real nodes, ascending, and the rest free. Radau and Lobatto rules are such.
    Fixed(Vec<Exact>),
    /// The sizes of the earlier rules, ascending: a Gauss rule and its optimal extensions.
    Nested(Vec<usize>),
    /// At least 2 nodes.
    AntiGauss,
    /// An odd number of nodes, at least 3.
    Averaged,
    Szego,
    /// No node is free.
    Interpolatory(Grid),
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The total number of nodes.
    pub n: usize,
    pub shape: Shape,
    pub on_circle: bool,
    /// The point about which the rule, on the line, is proved to be symmetric.
    pub centre: Option<Exact>,
}

impl Plan {
    pub fn new(design: &Design, measure: &dyn Measure, n: usize, limits: &Limits) -> Result<Self> {
        let on_circle = measure.is_on_circle();
        let shape =
            if on_circle { circle_shape(design)? } else { line_shape(design, measure, n, limits)? };
        let centre = measure.centre().filter(|centre| match &shape {
            Shape::Fixed(nodes) => {
                let twice = centre + centre;
                nodes.iter().zip(nodes.iter().rev()).all(|(low, high)| low + high == twice)
            }
            Shape::Interpolatory(grid) => grid.middle == *centre,
            _ => !on_circle,
        });
        let plan = Self { n, shape, on_circle, centre };
        plan.check_against(measure)?;
        Ok(plan)
    }

    fn check_against(&self, measure: &dyn Measure) -> Result<()> {
        let n = self.n;
        if let Some(points) =
            measure.support_size().filter(|&points| n > points && self.grid().is_none())
        {
            return Err(Error::invalid(format!(
                "{} has only {points} points, so it has no rule of {n} nodes; use -n {points} or less",
                measure.name()
            )));
        }
        if let Some(known) = measure.known_moments().filter(|&known| known < self.moments_needed())
        {
            return Err(Error::invalid(format!(
                "this rule of {n} nodes needs {} moments, and {} determines only {known}; supply \
                 more, or ask for fewer nodes",
                self.moments_needed(),
                measure.name()
            )));
        }
        Ok(())
    }

    /// The nodes that were prescribed one by one.
    pub fn fixed(&self) -> &[Exact] {
        match &self.shape {
            Shape::Fixed(nodes) => nodes,
            _ => &[],
        }
    }

    pub fn grid(&self) -> Option<&Grid> {
        if let Shape::Interpolatory(grid) = &self.shape { Some(grid) } else { None }
    }

    /// The nodes that are known without solving for them, in any order.
    pub fn evident_nodes(&self) -> Vec<Exact> {
        if let Some(grid) = self.grid() {
            return (0..self.n).filter_map(|index| grid.exact_node(index)).collect();
        }
        self.fixed().iter().chain(self.centre.iter().filter(|_| self.n % 2 == 1)).cloned().collect()
    }

    /// The size of the rule that this one extends.
    pub fn embedded_size(&self) -> Option<usize> {
        match &self.shape {
            Shape::Nested(earlier) => earlier.last().copied(),
            Shape::Averaged => Some(self.n / 2),
            _ => None,
        }
    }

    /// The size of the last pencil: the nodes that are neither prescribed nor inherited.
    pub fn free_nodes(&self) -> usize {
        let on_grid = self.grid().map_or(0, |grid| grid.n);
        self.n - on_grid - self.fixed().len() - self.embedded_size().unwrap_or(0)
    }

    /// Whether this is the extension of the Gauss rule of m nodes to 2m + 1.
    pub fn is_kronrod(&self) -> bool {
        matches!(&self.shape, Shape::Nested(earlier) if earlier == &[self.n / 2] && self.n % 2 == 1)
    }

    /// How many moments, from the zeroth on, determine the rule.
    pub fn moments_needed(&self) -> usize {
        match &self.shape {
            Shape::Gauss if self.on_circle => self.n + 1,
            Shape::Szego | Shape::Interpolatory(_) => self.n,
            Shape::Gauss | Shape::AntiGauss => 2 * self.n,
            Shape::Averaged => self.n + 1,
            Shape::Fixed(nodes) => 2 * self.n - nodes.len(),
            Shape::Nested(earlier) => {
                let sizes = earlier.iter().chain([&self.n]);
                sizes
                    .zip([&0].into_iter().chain(earlier))
                    .map(|(new, old)| 2 * new - old)
                    .max()
                    .unwrap_or(0)
            }
        }
    }

    /// The degree to which the rule is exact by construction; on the circle, the highest power.
    pub fn nominal_degree(&self) -> usize {
        match self.shape {
            Shape::Gauss if self.on_circle => self.n,
            Shape::Szego => self.n - 1,
            Shape::AntiGauss => 2 * self.n - 3,
            Shape::Averaged => self.n,
            _ => self.n + self.free_nodes() - 1,
        }
    }
}

fn circle_shape(design: &Design) -> Result<Shape> {
    if !design.fixed.is_empty() || !design.extend.is_empty() {
        return Err(Error::invalid(
            "--fixed and --extend need an interval; on the circle, --kind szego has a node at 1",
        ));
    }
    match design.kind {
        Kind::Gauss => Ok(Shape::Gauss),
        Kind::Szego => Ok(Shape::Szego),
        kind => Err(Error::invalid(format!(
            "--kind {kind} needs an interval; on the circle the kinds are gauss and szego"
        ))),
    }
}

fn line_shape(design: &Design, measure: &dyn Measure, n: usize, limits: &Limits) -> Result<Shape> {
    let kind = design.kind;
    let takes_fixed =
        matches!(kind, Kind::Gauss | Kind::RadauLeft | Kind::RadauRight | Kind::Lobatto);
    if !design.extend.is_empty() {
        if kind != Kind::Gauss || !design.fixed.is_empty() {
            return Err(Error::invalid("--extend starts at a Gauss rule; drop --kind and --fixed"));
        }
        return extension(&design.extend, n);
    }
    if !takes_fixed && !design.fixed.is_empty() {
        return Err(Error::invalid(format!("--kind {kind} chooses all its nodes; drop --fixed")));
    }
    if let Some(grid) = Grid::new(kind, n, measure.domain())? {
        return Ok(Shape::Interpolatory(grid));
    }
    match kind {
        Kind::Kronrod => odd_size(kind, n).map(|()| Shape::Nested(vec![n / 2])),
        Kind::Averaged => odd_size(kind, n).map(|()| Shape::Averaged),
        Kind::Patterson => patterson(n),
        Kind::AntiGauss if n >= 2 => Ok(Shape::AntiGauss),
        Kind::AntiGauss => Err(Error::invalid("an anti-gauss rule has at least 2 nodes")),
        Kind::Szego => Err(Error::invalid("a szego rule lies on the unit circle; add --circle")),
        Kind::Cubature => {
            Err(Error::invalid("a cubature rule has a region; ask `Cubature` for it"))
        }
        _ => prescribed(design, measure, n, limits),
    }
}

fn odd_size(kind: Kind, n: usize) -> Result<()> {
    if n >= 3 && n % 2 == 1 {
        return Ok(());
    }
    let below = n.max(4) - 1;
    Err(Error::invalid(format!(
        "--kind {kind} extends m nodes to 2m + 1, and -n is the total, so it cannot be {n}; the \
         nearest valid sizes are {below} and {}",
        below + 2
    )))
}

fn patterson(n: usize) -> Result<Shape> {
    let levels = (n + 1).ilog2();
    if !(n + 1).is_power_of_two() {
        return Err(Error::invalid(format!(
            "a patterson rule has 1, 3, 7, 15, ... nodes, not {n}; the nearest valid sizes are {} and {}",
            (1usize << levels) - 1,
            (2usize << levels) - 1
        )));
    }
    Ok(nested((1..levels).map(|level| (1 << level) - 1).collect()))
}

fn nested(earlier: Vec<usize>) -> Shape {
    if earlier.is_empty() { Shape::Gauss } else { Shape::Nested(earlier) }
}

/// `n` may be one of the sizes, so that a range of `-n` prints the whole sequence.
fn extension(sizes: &[usize], n: usize) -> Result<Shape> {
    let earlier: Vec<usize> = sizes.iter().copied().filter(|&size| size < n).collect();
    if sizes[0] == 0 || !sizes.is_sorted_by(|a, b| a < b) {
        return Err(Error::invalid("the sizes of --extend must be 1 or more, and rise"));
    }
    if earlier.len() < sizes.len() && !sizes.contains(&n) {
        return Err(Error::invalid(format!(
            "-n is the total number of nodes, so {n} must be above the sizes of --extend, or one of them"
        )));
    }
    Ok(nested(earlier))
}

fn prescribed(design: &Design, measure: &dyn Measure, n: usize, limits: &Limits) -> Result<Shape> {
    let kind = design.kind;
    let most = limits.general_nodes;
    limits::check(design.fixed.len(), most, "fixed nodes", "fix fewer")?;
    let mut nodes = Vec::new();
    let ends = [(0, "lower", Kind::RadauLeft), (1, "upper", Kind::RadauRight)];
    for (side, name, _) in ends.into_iter().filter(|end| kind == end.2 || kind == Kind::Lobatto) {
        let Some(Domain::Interval(lower, upper)) = measure.domain() else {
            return Err(Error::invalid(format!(
                "--kind {kind} needs the interval; give it with --on A,B"
            )));
        };
        let Endpoint::Finite(end) = [lower, upper][side] else {
            return Err(Error::invalid(format!(
                "--kind {kind} puts a node at the {name} end, which is infinite; choose another \
                 kind, or name finite nodes with --fixed"
            )));
        };
        nodes.push(end.clone());
    }
    for text in &design.fixed {
        let node = Exact::parse_defined(text, &limits.expressions(), &BallSigns)?;
        if !evaluate::constant(&node, 32).is_finite() {
            return Err(Error::invalid(format!(
                "the fixed node {text} is not a finite real number"
            )));
        }
        insert_distinct(&mut nodes, node)?;
    }
    if nodes.len() > n {
        return Err(Error::invalid(format!(
            "-n is the total number of nodes, so it must be at least the {} fixed ones",
            nodes.len()
        )));
    }
    Ok(if nodes.is_empty() { Shape::Gauss } else { Shape::Fixed(nodes) })
}

fn insert_distinct(ascending: &mut Vec<Exact>, node: Exact) -> Result<()> {
    let order = |other: &Exact| evaluate::sign(&(other - &node)).unwrap_or(Ordering::Equal);
    match ascending.binary_search_by(order) {
        Ok(_) => {
            Err(Error::invalid(format!("the fixed node {node} is repeated; give each node once")))
        }
        Err(place) => {
            ascending.insert(place, node);
            Ok(())
        }
    }
}
