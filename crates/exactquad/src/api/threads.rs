//! The threads that a request runs on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use exactquad_eigen::interrupt;
use rug::float::{FreeCache, free_cache};

use crate::base::limits;
use crate::{Error, ErrorKind, Limits, Result};

#[derive(Clone, Default)]
pub(crate) struct Threads {
    /// `None` for as many as rayon's current pool has.
    pub count: Option<usize>,
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Threads {
    pub fn run<T: Send>(
        &self,
        limits: &Limits,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        let count = match (self.count, &self.cancel) {
            (None, None) => return work(),
            (Some(0), _) => return Err(Error::invalid("--threads must be 1 or more")),
            (Some(count), _) => count,
            (None, Some(_)) => rayon::current_num_threads().min(limits.threads),
        };
        limits::check(count, limits.threads, "threads", "ask for fewer")?;
        let cancelled = || Error::new(ErrorKind::Cancelled, "the work was cancelled");
        let flag = self.cancel.clone().unwrap_or_default();
        if flag.load(Relaxed) {
            return Err(cancelled());
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .start_handler(move |_| interrupt::watch(Arc::clone(&flag)))
            // MPFR keeps constants such as pi for each thread, and frees them only when told to.
            .exit_handler(|_| free_cache(FreeCache::Local))
            .build()
            .map_err(|error| {
                Error::past_limit(format!(
                    "could not start {count} threads ({error}); ask for fewer"
                ))
            })?;
        pool.install(|| interrupt::catch(work)).unwrap_or_else(|| Err(cancelled()))
    }
}
