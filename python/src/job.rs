//! Runs the library's work on other threads, while the calling one waits without the GIL.
//!
//! The caller wakes now and then to run Python's signal handlers. It also makes every call to a
//! weight function, so no other thread ever enters Python. rayon's global pool is never used, since
//! a forked child would wait for its threads for ever.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use exactquad::Limits;
use exactquad::rug::{Float, Integer, float::Special};
use exactquad_eigen::interrupt;
use pyo3::prelude::*;

use crate::error::{Error, Result};

/// How long Ctrl-C may go unnoticed.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// How long to wait for cancelled work. A step without a checkpoint is then left to end by itself.
const GRACE: Duration = Duration::from_millis(200);
/// Starting threads costs more than a small rule, so this many pools are kept for later calls.
const MOST_IDLE_POOLS: usize = 4;

/// It is locked only under the GIL, and so never during a fork.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    threads: rayon::ThreadPool,
    count: Option<usize>,
    cancel: Arc<AtomicBool>,
    process: u32,
}

impl Pool {
    fn idle(_: Python<'_>) -> MutexGuard<'static, Vec<Self>> {
        IDLE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(py: Python<'_>, count: Option<usize>) -> Result<Self> {
        let (mut idle, process) = (Self::idle(py), std::process::id());
        if idle.first().is_some_and(|pool| pool.process != process) {
            // The parent's threads are gone, and may have left their locks held.
            std::mem::forget(std::mem::take(&mut *idle));
        }
        if let Some(index) = idle.iter().rposition(|pool| pool.count == count) {
            return Ok(idle.remove(index));
        }
        let cancel = Arc::default();
        let threads = exactquad::thread_pool(count, Arc::clone(&cancel), &Limits::default())?;
        Ok(Self { threads, count, cancel, process })
    }

    fn put_back(self, py: Python<'_>) {
        let mut idle = Self::idle(py);
        if idle.len() == MOST_IDLE_POOLS {
            idle.remove(0);
        }
        idle.push(self);
    }
}

enum Message {
    /// Asks for the weight function at this point.
    Evaluate(Float, Sender<Float>),
    Done,
}

pub struct Job {
    pub threads: Option<usize>,
    function: Option<Py<PyAny>>,
    sender: Sender<Message>,
    receiver: Receiver<Message>,
}

impl Job {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { threads: None, function: None, sender, receiver }
    }

    /// `function` as a closure for this job's work. It is an `exactquad._numbers.Function`.
    pub fn closure(&mut self, function: Py<PyAny>) -> impl Fn(&Float) -> Float + use<> {
        self.function = Some(function);
        let sender = self.sender.clone();
        move |x| {
            let (reply, value) = mpsc::channel();
            drop(sender.send(Message::Evaluate(x.clone(), reply)));
            value.recv().unwrap_or_else(|_| {
                // Only a job that is cancelled gives no answer.
                interrupt::checkpoint();
                Float::with_val(x.prec(), Special::Nan)
            })
        }
    }

    pub fn run<T: Send + 'static>(
        mut self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let pool = Pool::take(py, self.threads)?;
        let (sender, (finish, outcome)) = (self.sender.clone(), mpsc::sync_channel(1));
        pool.threads.spawn(move || {
            drop(finish.send(catch_unwind(AssertUnwindSafe(|| interrupt::catch(work)))));
            drop(sender.send(Message::Done));
        });
        if let Err(error) = self.serve(py) {
            pool.cancel.store(true, Relaxed);
            let deadline = Instant::now() + GRACE;
            let left = || deadline.saturating_duration_since(Instant::now());
            while let Some(Message::Evaluate(..)) = self.receive(py, left()) {}
            return Err(error.into());
        }
        pool.put_back(py);
        match outcome.try_recv() {
            Ok(Ok(Some(result))) => result,
            Ok(Err(panic)) => Err(own_fault(panic_message(&*panic))),
            _ => Err(own_fault("the work ended without a result")),
        }
    }

    /// Waits for the end of the work, or for an exception.
    fn serve(&mut self, py: Python<'_>) -> PyResult<()> {
        loop {
            match (self.receive(py, SIGNAL_PERIOD), &self.function) {
                (Some(Message::Done), _) => return Ok(()),
                (Some(Message::Evaluate(x, reply)), Some(function)) => {
                    drop(reply.send(evaluate(function.bind(py), &x)?));
                }
                _ => py.check_signals()?,
            }
        }
    }

    fn receive(&mut self, py: Python<'_>, patience: Duration) -> Option<Message> {
        let receiver = &mut self.receiver;
        py.detach(move || receiver.recv_timeout(patience).ok())
    }
}

/// A number crosses as a hexadecimal integer and a power of two, or as `inf`, `-inf` or `nan`.
fn evaluate(function: &Bound<'_, PyAny>, x: &Float) -> PyResult<Float> {
    let bits = x.prec();
    let Some((integer, power)) = x.to_integer_exp() else {
        return Ok(Float::with_val(bits, Special::Nan));
    };
    let (text, power): (String, i32) =
        function.call1((integer.to_string_radix(16), power, bits))?.extract()?;
    Ok(match (Integer::from_str_radix(&text, 16), text.as_str()) {
        (Ok(integer), _) => Float::with_val(bits, integer) << power,
        (_, "inf") => Float::with_val(bits, Special::Infinity),
        (_, "-inf") => Float::with_val(bits, Special::NegInfinity),
        _ => Float::with_val(bits, Special::Nan),
    })
}

fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("an unknown fault")
}

fn own_fault(cause: &str) -> Error {
    let message = format!("{cause}. The fault lies in exactquad; please report it with this call");
    Error::Ours("Error", message)
}
