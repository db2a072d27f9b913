//! Tells the caller how far long work has come.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use exactquad_eigen::interrupt::checkpoint;

/// Receives the steps done and the steps in all.
pub(crate) type Listener = Arc<dyn Fn(u64, u64) + Send + Sync>;

/// Counts the steps of one stage at a time, from any thread.
#[derive(Default)]
pub(crate) struct Progress {
    listener: Option<Listener>,
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    pub fn new(listener: Option<Listener>) -> Self {
        Self { listener, ..Self::default() }
    }

    /// Starts a stage of `total` steps.
    pub fn begin(&self, total: usize) {
        self.total.store(total as u64, Relaxed);
        self.done.store(0, Relaxed);
        self.advance(0);
    }

    pub fn advance(&self, steps: usize) {
        checkpoint();
        if let Some(listener) = &self.listener {
            let total = self.total.load(Relaxed);
            listener((self.done.fetch_add(steps as u64, Relaxed) + steps as u64).min(total), total);
        }
    }
}
