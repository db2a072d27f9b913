//! Requests for a measure that is given as data or as code, in place of a formula.

use std::sync::Arc;

use exactquad_eigen::ComplexBall;
use rug::Float;

use super::{Request, Source};
use crate::Data;
use crate::measure::PencilFiles;

impl Request {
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
        self.breaks = points.into_iter().map(|point| point.to_string()).collect();
        self
    }

    /// The basis in which to solve the pencil. Beside supplied moments, a basis says what they are.
    pub(crate) fn pencil_basis(&self) -> Option<&str> {
        self.basis.as_deref().filter(|_| !matches!(self.source, Source::Moments(_)))
    }
}
