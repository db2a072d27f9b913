//! Cleans up before a signal ends the program.

use std::sync::Once;

/// Only the first call counts. Work goes on without this if the system refuses it.
pub fn before_dying(clean_up: fn()) {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| drop(watch(clean_up)));
}

#[cfg(unix)]
fn watch(clean_up: fn()) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Only Linux tells without `unsafe` which signals are ignored. Elsewhere `nohup` may be at work.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_heeded =
        |signal: &i32| ignored.map_or(*signal != SIGHUP, |all| all >> (signal - 1) & 1 == 0);
    let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(is_heeded);
    // Past a limit on the size of files, the write then fails instead of killing the process.
    let mut signals = signal_hook::iterator::Signals::new(fatal.chain([SIGXFSZ]))?;
    let wait = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            clean_up();
            // Dying of the signal tells the parent which one it was.
            drop(signal_hook::low_level::emulate_default_handler(signal));
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}

#[cfg(not(unix))]
fn watch(clean_up: fn()) -> Result<(), ctrlc::Error> {
    /// What a shell reports for Ctrl-C.
    const INTERRUPTED: i32 = 130;

    ctrlc::set_handler(move || {
        clean_up();
        std::process::exit(INTERRUPTED);
    })
}
