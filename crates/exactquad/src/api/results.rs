//! What a request can be asked for.

use super::{ComplexRule, Request, Rule};
use crate::base::limits;
use crate::problem::Row;
use crate::solve::{self, listing};
use crate::{Arrays, Element};
use crate::{BasisReport, Error, ErrorKind, Matrices, Moments, Recurrence, Result, Table};

impl Request {
    /// The correctly rounded table. It needs less memory than [`rule`](Self::rule).
    pub fn table(&self) -> Result<Table> {
        self.install(|| Ok(self.solve(false)?.0))
    }

    /// The rule as arrays of `f32`, `f64` or [`F80Bits`](crate::F80Bits): the numbers of its table in
    /// that type. For a classical weight this makes no text, and is the quickest way to a rule.
    ///
    /// `T` replaces the request's digits or type. Barycentric weights and matrices are left out.
    ///
    /// ```
    /// let rule = exactquad::Request::new("legendre").nodes(3).arrays::<f64>()?;
    /// assert_eq!(rule.weights, [5.0 / 9.0, 8.0 / 9.0, 5.0 / 9.0]);
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`table`](Self::table), and if uncertain input does not decide every bit.
    pub fn arrays<T: Element>(&self) -> Result<Arrays<T>> {
        self.install(|| solve::rule::arrays::solve(&self.settings))
    }

    /// One table for each number of nodes. The limits apply to them together.
    pub fn tables(&self, sizes: impl IntoIterator<Item = usize>) -> Result<Vec<Table>> {
        let most = self.settings.limits.tables;
        let sizes: Vec<usize> = sizes.into_iter().take(most.saturating_add(1)).collect();
        if sizes.len() > most {
            return Err(Error::past_limit(format!(
                "the range of -n is past the limit of {most} tables; split it"
            )));
        }
        let largest = sizes.iter().copied().max().unwrap_or(0);
        limits::check(largest, self.settings.limits.nodes, "nodes in one rule", "ask for fewer")?;
        // A row of a collocation table counts once for each node.
        let power = if self.settings.extras.collocation { 2 } else { 1 };
        self.settings.check_table_size(sizes.iter().map(|n| n.saturating_pow(power)))?;
        self.install(|| {
            // The largest goes first, since it is the one that a route's limit refuses.
            let mut order: Vec<usize> = (0..sizes.len()).collect();
            order.sort_by_key(|&index| std::cmp::Reverse(sizes[index]));
            let mut tables = vec![None; sizes.len()];
            for index in order {
                tables[index] = Some(self.clone().nodes(sizes[index]).solve(false)?.0);
            }
            Ok(tables.into_iter().flatten().collect())
        })
    }

    /// The rule with real nodes. For the circle, or nodes that are not real, see
    /// [`complex_rule`](Self::complex_rule).
    pub fn rule(&self) -> Result<Rule> {
        let (table, rows) = self.install(|| self.solve(true))?;
        if table.is_complex() {
            let message = "this rule has complex nodes; ask for it with `complex_rule`";
            return Err(Error::new(ErrorKind::NotReal, message));
        }
        Ok(Rule::new(self.clone(), table, rows))
    }

    /// The rule as complex numbers, whether or not its nodes are real.
    pub fn complex_rule(&self) -> Result<ComplexRule> {
        let request = self.clone().complex(self.settings.complex || !self.settings.measure.circle);
        let (table, rows) = self.install(|| request.solve(true))?;
        Ok(ComplexRule::new(table, rows))
    }

    /// The first [`nodes`](Self::nodes) moments: in closed form where they have one, unless
    /// [`digits`](Self::digits) were asked for, and otherwise as correctly rounded decimals.
    /// With a [`basis`](Self::basis), they are the integrals of its elements.
    ///
    /// ```
    /// use exactquad::Request;
    /// let moments = Request::new("1/(1+x)").on("0", "1").nodes(2).moments()?;
    /// assert_eq!(moments.values()[1].to_string(), "1 - ln(2)");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    ///
    /// # Errors
    /// For invalid input, a moment that diverges, or a digit that cannot be established.
    pub fn moments(&self) -> Result<Moments> {
        self.install(|| listing::moments(&self.settings))
    }

    /// The first [`nodes`](Self::nodes) coefficients `alpha_k` and `beta_k` of the monic recurrence.
    /// They are in closed form where one of printable size is found, unless
    /// [`digits`](Self::digits) were asked for, and otherwise correctly rounded decimals.
    ///
    /// ```
    /// use exactquad::Request;
    /// let recurrence = Request::new("-ln(x)").on("0", "1").nodes(2).recurrence()?;
    /// assert_eq!(recurrence.alpha()[1].to_string(), "13/28");
    /// assert_eq!(recurrence.beta()[1].to_string(), "7/144");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`moments`](Self::moments), and if the recurrence of a signed weight breaks down.
    pub fn recurrence(&self) -> Result<Recurrence> {
        self.install(|| listing::recurrence(&self.settings))
    }

    /// The matrices A and B of this rule in its [`basis`](Self::basis), by default the monomials.
    /// The eigenvalues of A V = B V D are the rule's free nodes.
    ///
    /// Entries are closed forms where there are any, unless [`digits`](Self::digits) is set. With
    /// fixed or inherited nodes, the weight is multiplied by their polynomial. Options that only
    /// change how a rule is solved or printed have no effect.
    ///
    /// ```
    /// let request = exactquad::Request::new("1/(1+x)").on(0, 1).nodes(3);
    /// let matrices = request.basis("(1+x)*monomial").matrices()?;
    /// assert_eq!(matrices.b()[0][0].to_string(), "3/2");
    /// assert_eq!(matrices.a()[2][2].to_string(), "1 - ln(2)");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn matrices(&self) -> Result<Matrices> {
        self.install(|| listing::matrices(&self.settings))
    }

    /// Rounds A and B in each of `bases` to each number of `bits`, solves at that precision with no
    /// rescue, and counts the correct digits against the proved rule.
    ///
    /// No bases means a set that suits the weight, and no bits means 53, 128, 256 and 512. Higher
    /// precisions are added where these are too low to show that the digits rise.
    ///
    /// ```
    /// let request = exactquad::Request::new("1/(1+x)").on(0, 1).nodes(20);
    /// let report = request.bases(&["monomial", "legendre"], &[53, 128])?;
    /// assert!(report.is_independent());
    /// assert_eq!(report.digits()[0][0], None); // Cholesky breaks down
    /// assert!(report.digits()[1][0] > Some(12.0));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn bases(&self, bases: &[&str], bits: &[u32]) -> Result<BasisReport> {
        self.install(|| solve::bases::bases(&self.settings, bases, bits))
    }

    fn solve(&self, keep_enclosures: bool) -> Result<(Table, Vec<Row>)> {
        let (mut table, rows) = solve::rule::solve(&self.settings, keep_enclosures)?;
        table.header.request = self.clone().nodes(table.size()).command();
        Ok((table, rows))
    }

    fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.threads.run(&self.settings.limits, work)
    }
}
