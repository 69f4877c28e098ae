//! The chips' command sets, and the table of models.

mod model;
mod runs;
mod serial;
mod switch;
mod vk16d33;

pub use model::{Interface, Junction, MODELS, Model};
pub use serial::{Addressing, SerialBus, SerialChip};
pub use switch::{Switch, Switches};
pub use vk16d33::Vk16d33;

use crate::hardware::ram::Ram;
use crate::hardware::wire::Fault;

/// Everything that a chip shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub ram: Ram,
    pub brightness: u8,
    pub enabled: bool,
}

/// How much to assume of a chip when sending it a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Nothing: it may just have been powered, or be in the middle of a transfer.
    Start,
    /// It may have lost its state. If it has not, this is invisible.
    Refresh,
    /// It holds the last frame, so only differences are sent.
    Changes,
}

/// Chips that take turns on one set of lines, numbered from 0.
pub trait Bus {
    /// Returns the number of bytes sent.
    fn send(&mut self, chip: usize, frame: &Frame, pass: Pass) -> Result<usize, Fault>;

    /// Reads the keys. `None` is an answer that no keys could have caused.
    fn scan(&mut self, chip: usize) -> Result<Option<Switches>, Fault>;
}
