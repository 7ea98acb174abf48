//! A signal cancels the work in hand, so that its processes and scratch folders go first.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicI32, Ordering};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use crate::tools::Cancel;

static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// Is cancelled by SIGINT, SIGTERM and SIGHUP.
pub fn cancel() -> Cancel {
    static CANCEL: LazyLock<Cancel> = LazyLock::new(|| {
        let cancel = Cancel::default();
        if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGHUP]) {
            let cancel = cancel.clone();
            std::thread::spawn(move || {
                for signal in signals.forever() {
                    // A second signal does not wait.
                    if RECEIVED.swap(signal, Ordering::SeqCst) != 0 && signal == SIGINT {
                        let _ = low_level::emulate_default_handler(signal);
                    }
                    cancel.cancel();
                }
            });
        }
        cancel
    });
    CANCEL.clone()
}

/// If a signal came, says so and dies of it, as a shell expects.
pub fn obey() {
    let signal = RECEIVED.load(Ordering::SeqCst);
    if let Some(name) = low_level::signal_name(signal) {
        super::output::note(&format!(
            "stopped by {name}; the verdicts found so far are in the cache"
        ));
        let _ = low_level::emulate_default_handler(signal);
    }
}
