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
            (Some(count), _) => count,
            (None, Some(_)) => rayon::current_num_threads().min(limits.threads),
        };
        let flag = self.cancel.clone().unwrap_or_default();
        let pool = thread_pool(Some(count), Arc::clone(&flag), limits)?;
        let finished = || pool.install(|| interrupt::catch(work));
        (!flag.load(Relaxed))
            .then(finished)
            .flatten()
            .unwrap_or_else(|| Err(Error::new(ErrorKind::Cancelled, "the work was cancelled")))
    }
}

/// Threads that obey `flag`, so all their work must run under [`interrupt::catch`]. Without a count
/// there are as many as rayon gives a pool.
pub fn thread_pool(
    count: Option<usize>,
    flag: Arc<AtomicBool>,
    limits: &Limits,
) -> Result<rayon::ThreadPool> {
    if count == Some(0) {
        return Err(Error::invalid("--threads must be 1 or more"));
    }
    limits::check(count.unwrap_or(0), limits.threads, "threads", "ask for fewer")?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(count.unwrap_or(0))
        .start_handler(move |_| interrupt::watch(Arc::clone(&flag)))
        // MPFR keeps constants such as pi for each thread, and frees them only when told to.
        .exit_handler(|_| free_cache(FreeCache::Local))
        .build()
        .map_err(|error| {
            let count = count.map_or("the".to_owned(), |count| count.to_string());
            Error::past_limit(format!("could not start {count} threads ({error}); ask for fewer"))
        })
}
