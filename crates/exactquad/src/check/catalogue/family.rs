//! The families of rules that are recognised without a hint, and the conventions they come in.

use std::sync::{Arc, LazyLock, OnceLock};

use exactquad_eigen::recurrence::{Coefficients, kronrod};
use exactquad_moments::Weight;

use crate::measure::recurrence;
use crate::number::evaluate::BallSigns;
use crate::{Entry, Kind, Request};

/// Twice the parameters of the Jacobi and Laguerre weights that are tried.
const DOUBLED_PARAMETERS: [i32; 10] = [0, 2, 4, -1, 1, 3, 5, 6, 8, 10];
const LARGEST_LEGENDRE: usize = 1024;
const LARGEST_COMMON: usize = 256;
const LARGEST_USUAL_JACOBI: usize = 128;
const LARGEST_RARE: usize = 64;
const LARGEST_NEWTON_COTES: usize = 21;

/// How a table's nodes are mapped from those of the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum NodeMap {
    Own,
    /// From [-1, 1] to [0, 1].
    Unit,
    /// From [-1, 1] to [-1/2, 1/2].
    Centred,
    /// Times sqrt(2), for the weight exp(-x^2/2).
    Probabilist,
}

/// A constant by which a table's weights are multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Factor {
    One,
    /// Whatever makes them sum to 1.
    MassOne,
    /// One half, as if the change to [0, 1] left the weight function's values alone.
    Half,
    /// This power of sqrt(2), which goes with a change of frame.
    RootTwo(i32),
}

/// How a table's weights are made from those of the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) struct Scaling {
    pub factor: Factor,
    /// Each weight is multiplied by exp(x^growth), unless this is 0.
    pub growth: i32,
}

impl Scaling {
    pub const NONE: Self = Self::by(Factor::One);
    pub const MASS_ONE: Self = Self::by(Factor::MassOne);

    const fn by(factor: Factor) -> Self {
        Self { factor, growth: 0 }
    }
}

/// Where a family's f64 rules come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Legendre,
    Jacobi(f64, f64),
    Laguerre,
    Hermite,
    /// With a node at this end.
    Radau(f64),
    Lobatto,
    Kronrod,
    /// The nodes have a formula, which the kind tells.
    Interpolatory,
    /// The recurrence is proved once, and rounded.
    ProvedRecurrence,
    /// Each rule is proved, and rounded: f64 is too short to find it.
    Proved,
}

/// How likely a family is, which decides between two that have the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::check) enum Standing {
    Asked,
    Legendre,
    Common,
    /// Clenshaw-Curtis, Fejér and Newton-Cotes, which share their nodes with other rules and grids.
    Interpolatory,
    Rare,
}

#[derive(Clone)]
pub(in crate::check) struct RuleFamily {
    /// All but the number of nodes.
    pub request: Request,
    pub weight: String,
    pub standing: Standing,
    pub frames: Vec<NodeMap>,
    pub scalings: Vec<Scaling>,
    pub(super) method: Method,
    pub(super) sizes: Vec<usize>,
    /// That of the weight, for the largest size.
    recurrence: OnceLock<Option<Coefficients<f64>>>,
}

impl RuleFamily {
    fn new(weight: &str, method: Method, standing: Standing, largest: usize) -> Self {
        Self {
            request: Request::new(weight),
            weight: weight.to_owned(),
            standing,
            frames: vec![NodeMap::Own],
            scalings: vec![Scaling::NONE],
            method,
            sizes: (2..=largest).collect(),
            recurrence: OnceLock::new(),
        }
    }

    /// The user's own request. Unless it names an interval, it may come in the usual conventions.
    pub fn asked(request: &Request, weight: &str) -> Self {
        let mut family = Self::new(weight, Method::Proved, Standing::Asked, 0);
        family.request = request.clone();
        let known = FAMILIES.iter().find(|known| known.weight == weight);
        match known.filter(|_| {
            request.settings.measure.interval.is_none() && !request.settings.divisors.scaled
        }) {
            Some(known) => {
                (family.frames, family.scalings) = (known.frames.clone(), known.scalings.clone());
            }
            None if request.settings.divisors.scaled => {}
            None => family.scalings.push(Scaling::MASS_ONE),
        }
        family
    }

    /// The matrix whose Gauss rule is this family's rule of `n` nodes.
    pub(super) fn jacobi_matrix(&self, n: usize) -> Option<Coefficients<f64>> {
        // Not `get_or_init`: a thread that waits in rayon may pick up work that asks for it again.
        let known = self.recurrence.get().unwrap_or_else(|| {
            let found = self.find_recurrence(*self.sizes.last().unwrap_or(&n));
            self.recurrence.get_or_init(|| found)
        });
        let mut matrix = known.as_ref()?.first(n, f64::clone);
        // Legendre's last row is changed so that the ends are nodes (Golub 1973).
        match self.method {
            Method::Radau(end) => matrix.alpha[n - 1] = end * n as f64 / (2 * n - 1) as f64,
            Method::Lobatto => matrix.beta[n - 1] = (n - 1) as f64 / (2 * n - 3) as f64,
            Method::Kronrod => {
                let moments = 3 * (n / 2) + 2;
                matrix.alpha.truncate(moments / 2);
                matrix.beta.truncate(moments.div_ceil(2));
                matrix = kronrod::extend(matrix, true, 0, |beta| *beta > 0.0, &|| ());
            }
            _ => {}
        }
        Some(matrix)
    }

    fn find_recurrence(&self, count: usize) -> Option<Coefficients<f64>> {
        if self.method != Method::ProvedRecurrence {
            let weight = Weight::parse(&self.weight, None, &Default::default(), &BallSigns).ok()?;
            return recurrence::classical(weight.classical()?, count, &0.0);
        }
        let proved = self.request.clone().nodes(count).digits(17).recurrence().ok()?;
        let round =
            |entries: &[Entry]| entries.iter().map(|e| e.enclosure().mid().to_f64()).collect();
        Some(Coefficients { alpha: round(proved.alpha()), beta: round(proved.beta()) })
    }

    /// Its nodes are cosines, which also fill tables that are no rules.
    pub fn has_cosine_nodes(&self) -> bool {
        matches!(self.method, Method::Jacobi(a, b) if a.abs() == 0.5 && b.abs() == 0.5)
            || self.method == Method::Interpolatory
                && self.request.settings.design.kind != Kind::NewtonCotes
    }

    /// The least part of a rule's nodes that a table lists, in quarters. A few may be spoilt.
    pub(super) fn least_quarters(&self) -> usize {
        match self.method {
            Method::Kronrod | Method::Proved => 1,
            Method::Legendre | Method::Lobatto | Method::Hermite | Method::Interpolatory => 2,
            Method::Jacobi(a, b) if a == b => 2,
            _ => 3,
        }
    }

    /// Whether each rule is worth making only for a file that holds the one before.
    pub fn is_chain(&self) -> bool {
        self.method == Method::Proved
    }

    /// The size of the rule that a chain's rule of `n` nodes extends.
    pub(super) fn parent(&self, n: usize) -> usize {
        let earlier = self.request.settings.design.extend.iter().copied().filter(|&size| size < n);
        earlier.max().unwrap_or(n / 2)
    }
}

pub(super) static FAMILIES: LazyLock<Vec<Arc<RuleFamily>>> = LazyLock::new(|| {
    let others = [hermite(), genz_keister(), logarithm()]
        .into_iter()
        .chain(DOUBLED_PARAMETERS.map(laguerre));
    let pairs = DOUBLED_PARAMETERS.iter().flat_map(|&a| DOUBLED_PARAMETERS.map(|b| (a, b)));
    let jacobi = pairs.filter(|&pair| pair != (0, 0)).map(|(a, b)| jacobi(a, b));
    legendre()
        .into_iter()
        .chain(others)
        .chain(interpolatory())
        .chain(jacobi)
        .map(Arc::new)
        .collect()
});

fn legendre() -> [RuleFamily; 7] {
    let family = |kind: Kind, method: Method, sizes: Vec<usize>| RuleFamily {
        request: Request::new("legendre").kind(kind),
        frames: vec![NodeMap::Own, NodeMap::Unit, NodeMap::Centred],
        scalings: vec![Scaling::NONE, Scaling::MASS_ONE],
        sizes,
        ..RuleFamily::new("legendre", method, Standing::Legendre, 0)
    };
    let from = |least: usize| least..=LARGEST_COMMON;
    let mut quadpack = family(Kind::Gauss, Method::Proved, vec![43, 87]);
    quadpack.request = quadpack.request.extend([10, 21, 43]);
    // The smaller rules of each kind coincide with rules that come earlier in this list.
    [
        family(Kind::Gauss, Method::Legendre, (2..=LARGEST_LEGENDRE).collect()),
        family(Kind::Lobatto, Method::Lobatto, from(3).collect()),
        family(Kind::RadauLeft, Method::Radau(-1.0), from(2).collect()),
        family(Kind::RadauRight, Method::Radau(1.0), from(2).collect()),
        family(Kind::Kronrod, Method::Kronrod, from(5).step_by(2).collect()),
        family(Kind::Patterson, Method::Proved, vec![15, 31, 63, 127, 255, 511]),
        quadpack,
    ]
}

/// The smaller rules of each kind are Simpson's or the trapezoid rule, which are Lobatto's too.
fn interpolatory() -> [RuleFamily; 4] {
    let [gauss, ..] = legendre();
    let family = |kind: Kind, sizes: Vec<usize>| RuleFamily {
        request: Request::new("legendre").kind(kind),
        method: Method::Interpolatory,
        standing: Standing::Interpolatory,
        sizes,
        ..gauss.clone()
    };
    // Beyond the small ones, tables hold the sizes that nest.
    let from =
        |least: usize| (least..=LARGEST_RARE + 1).chain(127..=129).chain(255..=257).collect();
    [
        family(Kind::ClenshawCurtis, from(4)),
        family(Kind::Fejer1, from(3)),
        family(Kind::Fejer2, from(3)),
        family(Kind::NewtonCotes, (4..=LARGEST_NEWTON_COTES).collect()),
    ]
}

fn halves(doubled: i32) -> String {
    if doubled % 2 == 0 { (doubled / 2).to_string() } else { format!("{doubled}/2") }
}

fn jacobi(a: i32, b: i32) -> RuleFamily {
    let is_usual = [a, b].iter().all(|doubled| [0, 2, 4].contains(doubled));
    let (name, standing, largest) = match (a, b) {
        (-1, -1) => ("chebyshev1".to_owned(), Standing::Common, LARGEST_COMMON),
        (1, 1) => ("chebyshev2".to_owned(), Standing::Common, LARGEST_COMMON),
        (-1, 1) => ("chebyshev3".to_owned(), Standing::Common, LARGEST_USUAL_JACOBI),
        (1, -1) => ("chebyshev4".to_owned(), Standing::Common, LARGEST_USUAL_JACOBI),
        _ => {
            let largest = if is_usual { LARGEST_USUAL_JACOBI } else { LARGEST_RARE };
            (format!("jacobi({},{})", halves(a), halves(b)), Standing::Rare, largest)
        }
    };
    let method = Method::Jacobi(f64::from(a) / 2.0, f64::from(b) / 2.0);
    let mut family = RuleFamily::new(&name, method, standing, largest);
    family.frames.push(NodeMap::Unit);
    // On [0, 1] the mass is smaller by 2^(a + b + 1).
    if a + b + 2 != 0 {
        family.scalings.push(Scaling::by(Factor::RootTwo(-(a + b + 2))));
    }
    family.scalings.push(Scaling::MASS_ONE);
    // Up to a + b = 1 the mass is 2, so halved weights are those of mass 1.
    if is_usual && a + b > 2 {
        family.scalings.push(Scaling::by(Factor::Half));
    }
    family
}

fn laguerre(a: i32) -> RuleFamily {
    let method = Method::Laguerre;
    let mut family = match a {
        0 => RuleFamily::new("laguerre", method, Standing::Common, LARGEST_COMMON),
        _ => RuleFamily::new(
            &format!("laguerre({})", halves(a)),
            method,
            Standing::Rare,
            LARGEST_RARE,
        ),
    };
    family.scalings.push(Scaling { factor: Factor::One, growth: 1 });
    if a != 0 && a != 2 {
        family.scalings.push(Scaling::MASS_ONE);
    }
    family
}

fn hermite() -> RuleFamily {
    let mut family = RuleFamily::new("hermite", Method::Hermite, Standing::Common, LARGEST_COMMON);
    family.frames.push(NodeMap::Probabilist);
    let factors = [Factor::One, Factor::RootTwo(1), Factor::MassOne];
    family.scalings =
        [0, 2].map(|growth| factors.map(|factor| Scaling { factor, growth })).concat();
    family
}

fn genz_keister() -> RuleFamily {
    let (method, sizes) = (Method::Proved, vec![9, 19, 35, 37, 41, 43]);
    RuleFamily {
        request: Request::new("hermite").extend([1, 3, 9, 19]),
        method,
        sizes,
        ..hermite()
    }
}

fn logarithm() -> RuleFamily {
    let mut family =
        RuleFamily::new("-ln(x)", Method::ProvedRecurrence, Standing::Common, LARGEST_USUAL_JACOBI);
    family.request = family.request.on(0, 1);
    family
}
