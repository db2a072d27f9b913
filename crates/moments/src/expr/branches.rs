//! The smooth formulas of which a piecewise one takes its value near a point.

use std::cmp::Ordering;

use super::{Binary, Expr, Function};

/// Each choice that is left open doubles the formulas, and few pieces meet in one point.
const MOST_OPEN_CHOICES: u32 = 3;

type Compare<'a> = &'a dyn Fn(&Expr, &Expr) -> Option<Ordering>;

impl Expr {
    /// Formulas without `where`, `min`, `max` and `abs`, of which one has the value of this at a
    /// point. `compare` gives the proved order of two values there. `None` if too many are open.
    #[doc(hidden)]
    pub fn branches(&self, compare: Compare) -> Option<Vec<Expr>> {
        let mut all = Vec::new();
        for guesses in 0..1 << MOST_OPEN_CHOICES {
            let mut walk = Walk { compare, guesses, open: 0 };
            let branch = walk.branch(self).ok()?;
            if walk.open == 0 {
                return Some(vec![branch]);
            }
            if !all.contains(&branch) {
                all.push(branch);
            }
        }
        Some(all)
    }
}

struct Walk<'a> {
    compare: Compare<'a>,
    /// Bit k decides open choice number k.
    guesses: u32,
    open: u32,
}

struct TooManyOpen;

impl Walk<'_> {
    fn order(&mut self, a: &Expr, b: &Expr) -> Result<Ordering, TooManyOpen> {
        if let Some(order) = (self.compare)(a, b) {
            return Ok(order);
        }
        // Whatever is taken where the two are equal is also taken on one of the two sides.
        let guess =
            if self.guesses >> self.open & 1 == 0 { Ordering::Less } else { Ordering::Greater };
        self.open += 1;
        if self.open <= MOST_OPEN_CHOICES { Ok(guess) } else { Err(TooManyOpen) }
    }

    fn branch(&mut self, expr: &Expr) -> Result<Expr, TooManyOpen> {
        match expr {
            Expr::Where(choice) => {
                let order = self.order(&choice.left, &choice.right)?;
                self.branch(choice.branch(order))
            }
            Expr::Call2(function @ (Binary::Min | Binary::Max), a, b) => {
                let is_first = self.order(a, b)?.is_lt() == (*function == Binary::Min);
                self.branch(if is_first { a } else { b })
            }
            Expr::Call(Function::Abs, a) => {
                let is_negative = self.order(a, &Expr::integer(0))?.is_lt();
                self.branch(a).map(|a| if is_negative { a.negated() } else { a })
            }
            Expr::Call(function @ (Function::Sign | Function::Heaviside), a) => {
                Ok(match ((self.compare)(a, &Expr::integer(0)), function) {
                    (None, _) => expr.clone(),
                    (Some(sign), Function::Sign) => Expr::integer(sign as i64),
                    (Some(sign), _) => Expr::integer(sign as i64 + 1).over(Expr::integer(2)),
                })
            }
            _ => expr.map_children(|child| self.branch(child)),
        }
    }
}
