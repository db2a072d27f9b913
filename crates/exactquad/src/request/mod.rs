//! The builder that describes a rule.

mod command;
mod supplied;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use exactquad_moments::{Domain, Endpoint};

use crate::measure::{Closure, Enclose, PencilFiles};
use crate::options::Rounding;
use crate::progress::Listener;
use crate::{Data, Error, FloatType, Kind, Limits, Result, Solver, limits};

/// Where the measure comes from.
#[derive(Clone)]
pub(crate) enum Source {
    /// A family or an expression.
    Text(String),
    Moments(Data),
    Recurrence(Data),
    Points(Data),
    Pencil(PencilFiles),
    Enclosures(Enclose),
    Function(Closure),
}

/// A description of a rule, with the same choices as the command line.
///
/// Numbers are given as text and taken exactly: `"0.1"` is 1/10, and `"pi/2"` and `"-inf"` are
/// understood. Nothing is checked until a result is asked for.
///
/// ```
/// use exactquad::{Kind, Request};
/// let table = Request::new("legendre").kind(Kind::Lobatto).nodes(3).digits(5).table()?;
/// assert!(table.nodes().iter().eq(["-1.0000e0", "0", "1.0000e0"]));
/// assert!(table.weights().iter().eq(["3.3333e-1", "1.3333e0", "3.3333e-1"]));
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Request {
    pub(crate) source: Source,
    pub(crate) interval: Option<[String; 2]>,
    pub(crate) circle: bool,
    pub(crate) breaks: Vec<String>,
    pub(crate) nodes: Option<usize>,
    /// `None` means 30 digits in a rule, and closed forms in a listing.
    pub(crate) rounding: Option<Rounding>,
    pub(crate) kind: Kind,
    pub(crate) fixed: Vec<String>,
    pub(crate) extend: Vec<usize>,
    pub(crate) complex: bool,
    pub(crate) basis: Option<String>,
    pub(crate) solver: Option<Solver>,
    pub(crate) normalize: bool,
    pub(crate) scaled: bool,
    pub(crate) rows: Option<RangeInclusive<usize>>,
    pub(crate) input_digits: Option<usize>,
    pub(crate) threads: Option<usize>,
    pub(crate) limits: Limits,
    pub(crate) listener: Option<Listener>,
}

impl Request {
    /// A family such as `"jacobi(1/2,0)"`, or an expression in `x` (in `t` on the circle).
    pub fn new(weight: impl Into<String>) -> Self {
        Self::from_source(Source::Text(weight.into()))
    }

    pub(crate) fn from_source(source: Source) -> Self {
        Self {
            source,
            interval: None,
            circle: false,
            breaks: Vec::new(),
            nodes: None,
            rounding: None,
            kind: Kind::Gauss,
            fixed: Vec::new(),
            extend: Vec::new(),
            complex: false,
            basis: None,
            solver: None,
            normalize: false,
            scaled: false,
            rows: None,
            input_digits: None,
            threads: None,
            limits: Limits::default(),
            listener: None,
        }
    }

    /// The interval. A family has a default.
    pub fn on(mut self, lower: impl ToString, upper: impl ToString) -> Self {
        self.interval = Some([lower.to_string(), upper.to_string()]);
        self
    }

    /// Takes the weight to be on the unit circle, with the measure `w(t) dt / (2 pi)`.
    pub fn circle(mut self, circle: bool) -> Self {
        self.circle = circle;
        self
    }

    /// The total number of nodes, fixed ones included; in a listing, the number of entries.
    pub fn nodes(mut self, nodes: usize) -> Self {
        self.nodes = Some(nodes);
        self
    }

    /// Rounds to this many significant digits. The default is 30.
    pub fn digits(mut self, digits: usize) -> Self {
        self.rounding = Some(Rounding::Digits(digits));
        self
    }

    /// Rounds to a binary type, in place of [`digits`](Self::digits).
    pub fn float_type(mut self, float_type: FloatType) -> Self {
        self.rounding = Some(Rounding::Type(float_type));
        self
    }

    /// The kind of rule. The default is Gauss.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kind = kind;
        self
    }

    /// Nodes that the rule must contain.
    pub fn fixed(mut self, nodes: impl IntoIterator<Item = impl ToString>) -> Self {
        self.fixed = nodes.into_iter().map(|node| node.to_string()).collect();
        self
    }

    /// Starts at the Gauss rule of the first size, and extends it optimally through the others to
    /// [`nodes`](Self::nodes).
    pub fn extend(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.extend = sizes.into_iter().collect();
        self
    }

    /// Accepts a rule on an interval whose nodes are not all real.
    pub fn complex(mut self, complex: bool) -> Self {
        self.complex = complex;
        self
    }

    /// Solves the pencil in this basis, such as `"legendre"`, `"(1+x)*monomial"` or `"1;x;x^2"`.
    pub fn basis(mut self, basis: impl Into<String>) -> Self {
        self.basis = Some(basis.into());
        self
    }

    /// The solver for a pencil. The default is Jacobi where B is definite.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.solver = Some(solver);
        self
    }

    /// Divides the weights by their sum.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.normalize = normalize;
        self
    }

    /// Divides each weight by the weight function at its node.
    pub fn scaled(mut self, scaled: bool) -> Self {
        self.scaled = scaled;
        self
    }

    /// Only these rows, counted from 1.
    pub fn rows(mut self, rows: RangeInclusive<usize>) -> Self {
        self.rows = Some(rows);
        self
    }

    /// Takes the plain numbers of a data file to be right to this many significant digits only; zero
    /// and expressions such as `2/3` stay exact. The result then has no more digits than they support.
    pub fn input_digits(mut self, digits: usize) -> Self {
        self.input_digits = Some(digits);
        self
    }

    /// The number of threads. The default is rayon's current pool. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Calls `listener(done, total)` as the work goes on, from any thread. Each stage of the work
    /// counts from zero again.
    pub fn on_progress(mut self, listener: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// The domain that was asked for, if any.
    pub(crate) fn domain(&self) -> Result<Option<Domain>> {
        let parse = |text: &str| Endpoint::parse(text, &self.limits.expressions());
        match (&self.interval, self.circle) {
            (Some(_), true) => {
                Err(Error::invalid("--on and --circle exclude each other; drop one"))
            }
            (Some([lower, upper]), _) => Ok(Some(Domain::Interval(parse(lower)?, parse(upper)?))),
            (None, circle) => Ok(circle.then_some(Domain::Circle)),
        }
    }

    /// Runs `work` on the threads that were asked for.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let Some(threads) = self.threads else { return work() };
        if threads == 0 {
            return Err(Error::invalid("--threads must be 1 or more"));
        }
        limits::check(threads, self.limits.threads, "threads", "ask for fewer")?;
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
                Error::past_limit(format!(
                    "could not start {threads} threads ({error}); ask for fewer"
                ))
            })?;
        pool.install(work)
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Request").field(&self.command()).finish()
    }
}
