//! What signals do to the process. Where a handler cannot be set, the signal has its usual effect.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::signal::*;
use signal_hook::flag;

use crate::failure::Status;

/// Makes the limits of the system end a call with the status for a limit.
pub(crate) fn heed_system_limits() {
    let always = Arc::new(AtomicBool::new(true));
    // A write past the limit on a file's size then fails, as on a full disk.
    #[cfg(unix)]
    let _ = flag::register(SIGXFSZ, always.clone());
    // Rust and CaDiCaL both abort when they are refused memory, after saying so.
    let _ = flag::register_conditional_shutdown(SIGABRT, Status::Stopped.code().into(), always);
}

/// Sets the flag on each signal that asks a run to stop.
pub(crate) fn note_stops(stop: &Arc<AtomicBool>) {
    let mut signals: Vec<c_int> = vec![SIGINT, SIGTERM];
    #[cfg(unix)]
    signals.extend([SIGXCPU].into_iter().chain(heeds_hangup().then_some(SIGHUP)));
    for signal in signals {
        let _ = flag::register(signal, stop.clone());
    }
}

/// Whether SIGHUP is known not to be ignored. A handler would undo `nohup`.
#[cfg(unix)]
fn heeds_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 0)
}
