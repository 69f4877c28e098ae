//! Why the daemon cannot start, reload or go on.

use crate::config;

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    /// The file is wrong, or names something that this machine does not have.
    #[error(transparent)]
    Config(#[from] config::Error),
    /// A device or the bus is missing, busy or forbidden. The text says what to do about it.
    #[error("{0}")]
    Unavailable(String),
}

impl From<std::io::Error> for SetupError {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(format!("the system refused a thread, timer or signal handler: {error}"))
    }
}
