//! A question as a layer's checkpoint has it, since version 4. It has types of its own, so that no renaming elsewhere
//! can change the format.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedQuestion {
    pub(super) id: String,
    pub(super) progress: StoredProgress,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StoredProgress {
    pub position: i64,
    pub part: usize,
    pub typed: String,
    pub is_refused: bool,
    /// When the last key came, on the monotonic clock.
    pub last_key: Duration,
}
