//! Tells a worker that is slow from one that hangs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A count that goes up whenever a worker has finished something, whether or not that succeeded.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<AtomicU32>);

impl Progress {
    pub fn increment(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count(&self) -> u32 {
        self.0.load(Ordering::Relaxed)
    }
}
