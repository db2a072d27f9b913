//! The rule that the user says the files hold.

use std::collections::HashSet;
use std::sync::Arc;

use super::catalogue::{Candidate, RuleFamily, Shelf, Standing};
use super::find::Found;
use crate::base::limits;
use crate::{Error, ErrorKind, Request, Result};

/// Without a size, all rules up to these sizes are tried, a shelf at a time.
const SHELF_ENDS: [usize; 3] = [16, 32, 64];
/// A size that is guessed from the count of numbers may be this large.
const LARGEST_GUESS: usize = 512;

pub(super) struct Asked {
    pub request: Request,
    /// Empty for any size.
    pub sizes: Vec<usize>,
    family: Arc<RuleFamily>,
    /// Its rules are not real, so the search by value does not apply.
    pub is_complex: bool,
    shelves: Vec<Shelf>,
}

impl Asked {
    pub fn new(request: &Request, sizes: &[usize]) -> Result<Self> {
        let mut request = request.clone();
        let sizes: Vec<usize> = if sizes.is_empty() {
            request.settings.nodes.into_iter().collect()
        } else {
            sizes.to_vec()
        };
        (request.settings.rounding, request.settings.rows) = (None, None);
        limits::check(sizes.len(), request.settings.limits.tables, "tables", "give fewer sizes")?;
        request.settings.check_table_size(sizes.iter().copied())?;
        let sample = sample(&request, &sizes)?;
        let family = Arc::new(RuleFamily::asked(&request, sample.weight()));
        let mut asked =
            Self { request, sizes, family, is_complex: sample.is_complex(), shelves: Vec::new() };
        if asked.is_complex && asked.sizes.is_empty() {
            return Err(Error::invalid(
                "a complex rule is not searched for by value; give its size with -n",
            ));
        }
        if asked.sizes.is_empty() {
            let starts = [0].into_iter().chain(SHELF_ENDS);
            let sizes = starts.zip(SHELF_ENDS).map(|(below, end)| below + 1..=end);
            asked.shelves = sizes.map(|sizes| asked.shelf(sizes)).collect();
        } else if !asked.is_complex {
            let rules = asked.sizes.iter().map(|&n| Candidate::prove(&asked.family, n));
            asked.shelves.push(Shelf::of(
                rules.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect(),
            ));
        }
        Ok(asked)
    }

    fn shelf(&self, sizes: impl IntoIterator<Item = usize>) -> Shelf {
        Shelf::new(sizes.into_iter().map(|n| (self.family.clone(), n)).collect())
    }

    /// Those to be consulted first, and those to be consulted last.
    pub fn shelves(&self) -> (&[Shelf], &[Shelf]) {
        self.shelves.split_at(self.shelves.len().min(1))
    }

    /// The sizes that a table of so many precise numbers may have, a shelf each.
    pub fn guesses(&self, numbers: usize) -> impl Iterator<Item = Shelf> {
        // Two columns, one or a half table, three, half a column; then with round numbers added.
        let plain = [numbers / 2, numbers, numbers / 3, 2 * numbers];
        let sizes = [0, 1, 2].into_iter().flat_map(move |round| plain.map(|n| n + round));
        let mut seen = HashSet::new();
        let is_new =
            move |n: &usize| (SHELF_ENDS[0] + 1..=LARGEST_GUESS).contains(n) && seen.insert(*n);
        sizes.filter(|_| self.sizes.is_empty()).filter(is_new).map(|n| self.shelf([n]))
    }

    /// Whether the request is nothing but a weight and a kind of the catalogue.
    pub fn is_in_catalogue(&self) -> bool {
        self.sizes.is_empty() && super::catalogue::has(|family| self.is_family(family))
    }

    fn is_family(&self, family: &RuleFamily) -> bool {
        let words = |request: &Request| {
            let mut request = request.clone();
            (request.settings.measure.source, request.settings.nodes) =
                (Request::new("").settings.measure.source, None);
            request.command()
        };
        family.weight == self.family.weight && words(&family.request) == words(&self.request)
    }

    pub fn covers(&self, rule: &Candidate) -> bool {
        rule.family.standing == Standing::Asked
            || self.sizes.is_empty() && self.is_family(&rule.family)
    }

    /// Whether a request that a table carries is this one, whatever its digits.
    pub fn is_request(&self, other: &Request) -> bool {
        let words = |request: &Request| request.clone().nodes(1).digits(1).command();
        let has_size =
            self.sizes.is_empty() || other.settings.nodes.is_some_and(|n| self.sizes.contains(&n));
        has_size && words(other) == words(&self.request)
    }

    /// The rule of `n` nodes, if it is asked for and exists.
    pub fn rule(&self, n: usize) -> Option<Arc<Candidate>> {
        let is_asked = self.sizes.is_empty() || self.sizes.contains(&n);
        is_asked
            .then(|| Candidate::prove(&self.family, n).ok()?.into_iter().next().map(Arc::new))?
    }

    /// Such as "legendre gauss, n = 6".
    pub fn name(&self) -> String {
        let sizes: Vec<String> = self.sizes.iter().map(ToString::to_string).collect();
        let sizes =
            if sizes.is_empty() { String::new() } else { format!(", n = {}", sizes.join(" or ")) };
        format!("{} {}{sizes}", self.family.weight, self.request.settings.design.kind)
    }

    /// Whether a table of another rule stands in the place of one that was asked for: its file has
    /// none of those, or has a series of them in which this size is missing. `present` are the
    /// sizes of those in the file.
    pub fn is_supplanted_by(&self, table: &Found, present: &HashSet<usize>) -> bool {
        let rule = table.rule();
        let is_whole = table.nodes.is_some() && table.weights.is_some();
        let is_sibling = rule.family.weight == self.family.weight && !rule.is_nested();
        let is_due = self.sizes.contains(&rule.n())
            || self.sizes.is_empty() && present.len() > 1 && present.contains(&(rule.n() - 1));
        present.is_empty() || is_whole && is_sibling && is_due && !present.contains(&rule.n())
    }
}

/// A table of the request, which shows that it makes sense. The error is that of the first size.
fn sample(request: &Request, sizes: &[usize]) -> Result<crate::Table> {
    let table = |n: usize| request.clone().nodes(n).rows(1..=1).digits(1).table();
    let usual: Vec<usize> = request
        .settings
        .design
        .extend
        .iter()
        .copied()
        .chain(2..=SHELF_ENDS[0])
        .chain([1])
        .collect();
    let sizes = if sizes.is_empty() { &usual[..] } else { &sizes[..1] };
    let first = table(sizes[0]);
    let may_be_the_size = first.as_ref().is_err_and(|error| error.kind() != ErrorKind::PastLimit);
    let others = sizes[1..].iter().filter(|_| may_be_the_size);
    others.filter_map(|&n| table(n).ok()).next().map_or(first, Ok)
}
