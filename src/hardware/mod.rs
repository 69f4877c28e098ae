//! Frames onto chips, and key events back. Knows no text and no D-Bus.

pub mod bus;
pub mod chip;
pub mod contacts;
pub mod linux;
pub mod own_lines;
pub mod pitch;
pub mod progress;
pub mod ram;
pub mod sim;
pub mod wire;
pub mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic aborts the process, so no lock is ever left poisoned.
fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
