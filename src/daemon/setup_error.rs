//! Why the daemon cannot start, reload or go on.

use crate::config;
use crate::hardware::linux::DeviceError;

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    /// The file is wrong, or names a line that its chip does not have.
    #[error(transparent)]
    Config(#[from] config::Error),
    #[error(transparent)]
    Device(#[from] DeviceError),
    /// The bus or the system refuses. The text says what to do about it.
    #[error("{0}")]
    Unavailable(String),
}

impl From<std::io::Error> for SetupError {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(format!("the system refused a thread, timer or signal handler: {error}"))
    }
}
