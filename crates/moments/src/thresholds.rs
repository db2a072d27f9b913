//! The sizes at which the simplifier changes its method.
//!
//! Both sides of each threshold give the same value, so the choice can cost only time. Ordinary
//! inputs stay below them all; tests shrink them, so that the other side runs too.

use std::cell::RefCell;
use std::collections::BTreeSet;

macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident $usual:expr, $shrunk:expr;)*) => {
        /// A size above which a fallback takes over.
        #[doc(hidden)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Threshold {
            $($(#[$doc])* $name,)*
        }

        impl Threshold {
            /// Every threshold.
            pub const ALL: &[Threshold] = &[$(Threshold::$name,)*];

            /// The largest size that is admitted as a rule, and in tests.
            const fn sizes(self) -> (u64, u64) {
                match self {
                    $(Threshold::$name => ($usual, $shrunk),)*
                }
            }
        }
    };
}

thresholds! {
    /// The bits of a number that a power is multiplied out to.
    PowerBits 1 << 20, 12;
    /// The same, for a power of a prime that is taken out of an exponential.
    ExtractedBits 1 << 20, 12;
    /// The cost of one multiplication in expanding the power of a sum: about 10 ms.
    ExpansionCost 10_000_000, 12_000;
    /// The square roots cleared from a denominator. Clearing k of them can leave 2^k terms.
    ClearedRoots 4, 1;
    /// The bits of a number that is factored. Nobody types more, and dividing would take seconds.
    FactoredBits 1 << 14, 6;
    /// The bits of a rising factorial that is multiplied out. 5000! is within it.
    RisingBits 1 << 16, 12;
    /// Its factors if they are irrational, since they expand into many terms.
    SymbolicSteps 8, 1;
    /// The argument at which zeta(2k) is still turned into a power of π: the cost grows as k³.
    ExpandedZeta 1024, 3;
    /// The power of a polynomial that is multiplied out. `(1-x)^5000` is kept in factors.
    ExpandedDegree 32, 1;
    /// The order of a lone pole in partial fractions. A steeper one is cheaper as a power.
    PoleOrder 16, 1;
    /// The terms of a value that is carried on in closed form while steps are recorded.
    CarriedTerms 12, 1;
}

thread_local! {
    /// While the thresholds are shrunk: those that were passed.
    static PASSED: RefCell<Option<BTreeSet<Threshold>>> = const { RefCell::new(None) };
}

impl Threshold {
    pub(crate) const fn usual(self) -> u64 {
        self.sizes().0
    }

    /// Whether `size` is small enough for the first method.
    pub(crate) fn admits(self, size: impl TryInto<u64>) -> bool {
        let ((usual, shrunk), size) = (self.sizes(), size.try_into().unwrap_or(u64::MAX));
        size <= shrunk
            || PASSED.with_borrow_mut(|passed| match passed {
                None => size <= usual,
                Some(passed) => {
                    passed.insert(self);
                    false
                }
            })
    }

    /// Runs `work` with every threshold shrunk on this thread, and tells which were passed.
    pub fn shrunk<T>(work: impl FnOnce() -> T) -> (T, BTreeSet<Threshold>) {
        let outer = PASSED.replace(Some(BTreeSet::new()));
        let result = work();
        (result, PASSED.replace(outer).unwrap_or_default())
    }
}
