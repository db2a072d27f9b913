//! The builder that describes a rule.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use exactquad_eigen::ComplexBall;
use rug::Float;

use super::threads::Threads;
use crate::base::options::Rounding;
use crate::measure::{PencilFiles, Source};
use crate::solve::{Settings, Verify};
use crate::{Data, FloatType, Kind, Limits, Solver};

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
    pub(crate) settings: Settings,
    pub(super) threads: Threads,
}

impl Request {
    /// A family such as `"jacobi(1/2,0)"`, or an expression in `x` (in `t` on the circle).
    pub fn new(weight: impl Into<String>) -> Self {
        Self::from_source(Source::Text(weight.into()))
    }

    fn from_source(source: Source) -> Self {
        Self { settings: Settings::new(source), threads: Threads::default() }
    }

    /// The measure with these moments, from the zeroth on.
    ///
    /// With a [`basis`](Self::basis) they are modified moments, the integrals of its elements. With
    /// [`circle`](Self::circle) they are the integrals of `z^k`. Without [`nodes`](Self::nodes), the
    /// Gauss rule is the largest that they determine.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let table = Request::from_moments(Data::from_values([1, 1, 2, 6])).digits(5).table()?;
    /// assert!(table.nodes().iter().eq(["5.8579e-1", "3.4142e0"])); // 2 - sqrt 2 and 2 + sqrt 2
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_moments(moments: Data) -> Self {
        Self::from_source(Source::Moments(moments))
    }

    /// The measure whose monic orthogonal polynomials obey
    /// `p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)`. Each row holds `alpha_k` and `beta_k`, and
    /// `beta_0` is the mass. Without [`nodes`](Self::nodes), the Gauss rule has a node for each row.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let legendre = Data::from_rows([["0", "2"], ["0", "1/3"], ["0", "4/15"]]);
    /// let table = Request::from_recurrence(legendre).digits(5).table()?;
    /// assert!(table.nodes().iter().eq(["-7.7460e-1", "0", "7.7460e-1"]));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_recurrence(coefficients: Data) -> Self {
        Self::from_source(Source::Recurrence(coefficients))
    }

    /// The discrete measure on these points. Each row holds a point and its mass, or only a point,
    /// which then has mass 1. The masses of a repeated point add up.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let die = Request::from_points(Data::from_values(1..=6)).normalize(true);
    /// let table = die.nodes(3).digits(3).table()?;
    /// assert_eq!(table.nodes().get(1), Some("3.50e0"));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_points(points: Data) -> Self {
        Self::from_source(Source::Points(points))
    }

    /// The weight that is the broken line through these samples, and zero beyond them. Each row holds
    /// `x` and the density there, in ascending or descending order. [`on`](Self::on) cuts it off.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let ramp = Request::from_density(Data::from_rows([[0, 0], [1, 1], [3, 3]]));
    /// let table = ramp.nodes(1).digits(3).table()?;
    /// assert_eq!((table.nodes().get(0), table.weights().get(0)), (Some("2.00e0"), Some("4.50e0")));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_density(samples: Data) -> Self {
        Self::from_source(Source::Density(samples))
    }

    /// The two columns of a wider file of points or samples, each by its name or by its number from 1.
    pub fn columns(mut self, points: impl ToString, values: impl ToString) -> Self {
        self.settings.measure.columns = Some([points.to_string(), values.to_string()]);
        self
    }

    /// The measure whose [`matrices`](Self::matrices) are `a` and `b`, in a basis of which only one
    /// element is known: number `index`, counted from 1, is `polynomial`.
    ///
    /// That element must not vanish at a node. Data that holds both matrices may be given twice.
    /// Without [`nodes`](Self::nodes), the Gauss rule has a node for each row.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let a = Data::from_rows([["0", "2/3"], ["2/3", "0"]]);
    /// let b = Data::from_rows([["2", "0"], ["0", "2/3"]]);
    /// let table = Request::from_pencil(a, b, 2, "x").digits(5).table()?;
    /// assert!(table.nodes().iter().eq(["-5.7735e-1", "5.7735e-1"]));
    /// assert!(table.weights().iter().eq(["1.0000e0", "1.0000e0"]));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_pencil(a: Data, b: Data, index: usize, polynomial: impl Into<String>) -> Self {
        Self::from_source(Source::Pencil(PencilFiles {
            a,
            b,
            index,
            polynomial: polynomial.into(),
        }))
    }

    /// The measure whose moments `enclose(count, bits)` encloses: at least the first `count`, each
    /// to about `bits` bits. They are [`Ball`](crate::Ball)s or, on the circle, [`ComplexBall`]s.
    ///
    /// The result is proved, provided that the balls contain the moments. If they do not narrow as
    /// `bits` rises, it has only as many digits as they support. A moment that is zero should be
    /// given as exactly zero.
    ///
    /// ```
    /// use exactquad::{Ball, Request};
    /// // The moments of -ln(x) on [0, 1] are 1/(k + 1)^2.
    /// let enclose = |count: usize, bits: u32| -> Vec<Ball> {
    ///     (1..=count).map(|k| Ball::with_val(bits, k * k).recip()).collect()
    /// };
    /// let table = Request::from_enclosures(enclose).nodes(2).digits(5).table()?;
    /// assert!(table.nodes().iter().eq(["1.1201e-1", "6.0228e-1"]));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_enclosures<B: Into<ComplexBall>>(
        enclose: impl Fn(usize, u32) -> Vec<B> + Send + Sync + 'static,
    ) -> Self {
        let complex = move |count, bits| enclose(count, bits).into_iter().map(B::into).collect();
        Self::from_source(Source::Enclosures(Arc::new(complex)))
    }

    /// The weight `weight(x)`, which is integrated numerically, so that the result is
    /// [estimated](crate::Accuracy::Estimated). It needs [`on`](Self::on) or
    /// [`circle`](Self::circle).
    ///
    /// The function must work at the precision of its argument. It may be singular at the ends of
    /// the interval; any other kink, jump, singularity or narrow peak belongs in
    /// [`breaks`](Self::breaks).
    ///
    /// ```
    /// use exactquad::Request;
    /// let weight = Request::from_function(|x| x.clone().sqrt().recip()).on(0, 1);
    /// let table = weight.nodes(1).digits(5).table()?;
    /// assert_eq!(table.nodes().get(0), Some("3.3333e-1"));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_function(weight: impl Fn(&Float) -> Float + Send + Sync + 'static) -> Self {
        Self::from_source(Source::Function(Arc::new(weight)))
    }

    /// The points inside the interval, ascending, at which the weight of
    /// [`from_function`](Self::from_function) is not smooth. Those of an expression are found.
    pub fn breaks(mut self, points: impl IntoIterator<Item = impl ToString>) -> Self {
        self.settings.measure.breaks = points.into_iter().map(|point| point.to_string()).collect();
        self
    }

    /// Says that the weight of [`from_function`](Self::from_function) is even about the middle of its
    /// domain. No sample can show that a node or a moment is exactly zero.
    #[doc(hidden)]
    pub fn symmetric(mut self, symmetric: bool) -> Self {
        self.settings.measure.symmetric = symmetric;
        self
    }

    /// The interval. A family has a default.
    pub fn on(mut self, lower: impl ToString, upper: impl ToString) -> Self {
        self.settings.measure.interval = Some([lower.to_string(), upper.to_string()]);
        self
    }

    /// Gives `name` a value in the weight, the interval and the fixed nodes. The value is a constant
    /// expression, and may use earlier names. These names heed letter case.
    ///
    /// ```
    /// use exactquad::Request;
    /// let weight = Request::new("exp(-x/T)").on(0, "inf").parameter("T", "1/2");
    /// assert_eq!(weight.nodes(1).digits(3).table()?.nodes().get(0), Some("5.00e-1"));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn parameter(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.settings.measure.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Takes the weight to be on the unit circle, with the measure `w(t) dt / (2 pi)`.
    pub fn circle(mut self, circle: bool) -> Self {
        self.settings.measure.circle = circle;
        self
    }

    /// The total number of nodes, fixed ones included; in a listing, the number of entries.
    pub fn nodes(mut self, nodes: usize) -> Self {
        self.settings.nodes = Some(nodes);
        self
    }

    /// Rounds to this many significant digits. The default is 30.
    pub fn digits(mut self, digits: usize) -> Self {
        self.settings.rounding = Some(Rounding::Digits(digits));
        self
    }

    /// Rounds to a binary type, in place of [`digits`](Self::digits).
    pub fn float_type(mut self, float_type: FloatType) -> Self {
        self.settings.rounding = Some(Rounding::Type(float_type));
        self
    }

    /// As [`float_type`](Self::float_type), for a listing. Its entries then read back to the nearest
    /// numbers of that type, which its header does not say.
    #[doc(hidden)]
    pub fn listing_type(mut self, float_type: FloatType) -> Self {
        self.settings.binary_listing = true;
        self.float_type(float_type)
    }

    /// The kind of rule. The default is Gauss.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.settings.design.kind = kind;
        self
    }

    /// Nodes that the rule must contain.
    pub fn fixed(mut self, nodes: impl IntoIterator<Item = impl ToString>) -> Self {
        self.settings.design.fixed = nodes.into_iter().map(|node| node.to_string()).collect();
        self
    }

    /// Starts at the Gauss rule of the first size, and extends it optimally through the others to
    /// [`nodes`](Self::nodes).
    pub fn extend(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.settings.design.extend = sizes.into_iter().collect();
        self
    }

    /// Accepts a rule on an interval whose nodes are not all real.
    pub fn complex(mut self, complex: bool) -> Self {
        self.settings.complex = complex;
        self
    }

    /// Makes a result that would be [estimated](crate::Accuracy::Estimated) an error of the kind
    /// [`NotEstablished`](crate::ErrorKind::NotEstablished).
    pub fn proved(mut self, proved: bool) -> Self {
        self.settings.proved = proved;
        self
    }

    /// Solves the pencil in this basis, such as `"legendre"`, `"(1+x)*monomial"` or `"1;x;x^2"`.
    pub fn basis(mut self, basis: impl Into<String>) -> Self {
        self.settings.measure.basis = Some(basis.into());
        self
    }

    /// The solver for a pencil. The default is Jacobi where B is definite.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = Some(solver);
        self
    }

    /// Divides the weights by their sum.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.settings.divisors.normalize = normalize;
        self
    }

    /// Divides each weight by the weight function at its node.
    pub fn scaled(mut self, scaled: bool) -> Self {
        self.settings.divisors.scaled = scaled;
        self
    }

    /// Adds the barycentric weights `1 / prod (x_i - x_j)` to the table, scaled so that the largest
    /// has modulus 1 and the last is positive.
    pub fn barycentric(mut self, barycentric: bool) -> Self {
        self.settings.extras.barycentric = barycentric;
        self
    }

    /// Adds two matrices of the nodes' Lagrange polynomials `l_j` to the table: `l_j'(x_i)` and, if
    /// the lower end is finite, the integral of `l_j` from there to `x_i`.
    ///
    /// ```
    /// use exactquad::{Kind, Request};
    /// // The Butcher tableau of the Radau IIA method of two stages.
    /// let radau = Request::new("legendre").on(0, 1).kind(Kind::RadauRight).nodes(2);
    /// let table = radau.collocation(true).digits(3).table()?;
    /// assert!(table.integration().unwrap().iter().eq(["4.17e-1 -8.33e-2", "7.50e-1 2.50e-1"]));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn collocation(mut self, collocation: bool) -> Self {
        self.settings.extras.collocation = collocation;
        self
    }

    /// Only these rows, counted from 1.
    pub fn rows(mut self, rows: RangeInclusive<usize>) -> Self {
        self.settings.rows = Some(rows);
        self
    }

    /// Takes the plain numbers of a data file to be right to this many significant digits only; zero
    /// and expressions such as `2/3` stay exact. The result then has no more digits than they support.
    pub fn input_digits(mut self, digits: usize) -> Self {
        self.settings.measure.input_digits = Some(digits);
        self
    }

    /// Makes a table or listing a second time by independent means: from integrals of the weight
    /// as it was typed, and by another route.
    ///
    /// If the two differ, the error is [`Mismatch`](crate::ErrorKind::Mismatch). If they had to
    /// share the moments or the route, a warning says so. If there is no second way at all, the
    /// error is [`NotEstablished`](crate::ErrorKind::NotEstablished).
    ///
    /// ```
    /// let table = exactquad::Request::new("1/(1+x)").on(0, 1).nodes(5).verify(true).table()?;
    /// assert!(table.warnings().is_empty());
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn verify(mut self, verify: bool) -> Self {
        self.settings.verify = if verify { Verify::First } else { Verify::No };
        self
    }

    /// The number of threads. The default is rayon's current pool. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads.count = Some(threads);
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Calls `listener(done, total)` as the work goes on, from any thread. Each stage of the work
    /// counts from zero again.
    pub fn on_progress(mut self, listener: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.settings.listener = Some(Arc::new(listener));
        self
    }

    /// Ends the work with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after any
    /// thread sets `flag`. The work then runs on threads of its own.
    ///
    /// It stops by unwinding. A program built with `panic = "abort"` sees the flag only before the
    /// work begins.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    /// use exactquad::{ErrorKind, Request};
    /// let flag = Arc::new(AtomicBool::new(false));
    /// let request = Request::new("legendre").nodes(1_000_000).cancel_on(Arc::clone(&flag));
    /// let impatient = request.on_progress(move |_, _| flag.store(true, Ordering::Relaxed));
    /// assert_eq!(impatient.table().unwrap_err().kind(), ErrorKind::Cancelled);
    /// ```
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.threads.cancel = Some(flag);
        self
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Request").field(&self.command()).finish()
    }
}
