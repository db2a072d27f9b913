//! Lets another thread stop a long computation, without a flag in every signature.
//!
//! A thread that [watches](watch) a flag unwinds from its next [`checkpoint`] once the flag is set.
//! rayon carries the unwinding to whoever waits for the work, and there [`catch`] ends it. It is no
//! panic: the panic hook does not run. Each product of balls is a checkpoint, so only long loops
//! that make none need their own.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

struct Interrupted;

/// From now on this thread obeys `flag`. All its work must run under [`catch`].
pub fn watch(flag: Arc<AtomicBool>) {
    FLAG.with(|own| drop(own.set(flag)));
}

/// Does nothing in a program that aborts in place of unwinding.
#[inline]
pub fn checkpoint() {
    let is_set = |own: &OnceCell<Arc<AtomicBool>>| own.get().is_some_and(|flag| flag.load(Relaxed));
    if cfg!(panic = "unwind") && FLAG.try_with(is_set) == Ok(true) {
        unwind();
    }
}

#[cold]
fn unwind() -> ! {
    resume_unwind(Box::new(Interrupted))
}

/// `None` if `work` was interrupted. What it has half done must then be dropped.
pub fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Interrupted>() => None,
        Err(panic) => resume_unwind(panic),
    }
}
