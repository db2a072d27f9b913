//! A progress bar, for work that lasts long enough to want one.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError::Timeout};
use std::thread;
use std::time::Duration;

use crate::Request;
use indicatif::{ProgressBar, ProgressStyle};

const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Steps {
    done: AtomicU64,
    total: AtomicU64,
}

/// Runs `work` on the request. The bar is gone when it returns.
pub fn watch<T>(request: Request, work: impl FnOnce(Request) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(request);
    }
    let steps = Arc::new(Steps::default());
    let reported = Arc::clone(&steps);
    let request = request.on_progress(move |done, total| {
        reported.done.store(done, Relaxed);
        reported.total.store(total, Relaxed);
    });
    thread::scope(|scope| {
        let (_working, finished) = mpsc::channel();
        scope.spawn(move || draw(&steps, &finished));
        work(request)
    })
}

/// Draws until the other end of `finished` is dropped.
fn draw(steps: &Steps, finished: &Receiver<()>) {
    if finished.recv_timeout(QUIET_START) != Err(Timeout) {
        return;
    }
    let style =
        ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_bar} {percent:>3}%")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1).with_style(style);
    while finished.recv_timeout(REDRAW) == Err(Timeout) {
        bar.set_length(steps.total.load(Relaxed).max(1));
        bar.set_position(steps.done.load(Relaxed));
        bar.tick();
    }
    bar.finish_and_clear();
}
