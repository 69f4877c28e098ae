//! The code behind `segpaneld` and `segpanel`. The public interface is D-Bus, not this library.
//!
//! `docs/architecture.md` maps the modules.

mod api;
mod board;
mod chip;
mod cli;
mod client;
mod config;
mod daemon;
mod keys;
mod limits;
mod linux;
mod panel;
mod ram;
mod refusal;
mod render;
mod screen;
mod service;
mod setup_error;
mod sim;
mod wire;
mod worker;

#[cfg(test)]
mod testing;

use std::sync::{Mutex, MutexGuard, PoisonError};

#[doc(hidden)]
pub use cli::main as client_main;
#[doc(hidden)]
pub use daemon::main as daemon_main;

/// A panic aborts the process, so no lock is ever left poisoned.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
