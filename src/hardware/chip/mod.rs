//! The chips. A family is one file, which holds its models, its driver and its key decoding.

mod commands;
mod contact;
mod model;
mod runs;
mod strobed;

mod ht16k33;
mod max7219;
mod tm1628;
mod tm1650;
mod vk1638;
mod vk1640;
mod vk1651;
mod vk16d33;

#[cfg(test)]
pub mod testing;

pub use commands::Addressing;
pub use contact::{ClosedContacts, Contact};
pub use model::{ChipFamily, ChipInterface, ChipModel, GridSegment, I2cAddresses, ScanTiming};

use super::pitch::Pitch;
use super::ram::Ram;
use super::wire::{Fault, Wire};

pub fn models() -> impl Iterator<Item = &'static ChipModel> {
    [
        vk1638::MODELS,
        vk1640::MODELS,
        vk1651::MODELS,
        vk16d33::MODELS,
        tm1628::MODELS,
        tm1650::MODELS,
        ht16k33::MODELS,
        max7219::MODELS,
    ]
    .into_iter()
    .flatten()
}

/// Everything that a chip, or a panel's own lines, put out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub ram: Ram,
    pub brightness: u8,
    pub enabled: bool,
    /// What the buzzer sounds. A chip has none.
    pub pitch: Option<Pitch>,
    /// While the panel sleeps, a key need only wake it, so the keys are scanned less often.
    pub is_asleep: bool,
}

/// How much to assume of a chip when sending it a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SendMode {
    /// Assume nothing: the chip may just have been powered, or be in the middle of a transfer.
    Start,
    /// The chip may have lost its state. If it has not, the refresh is invisible.
    Refresh,
    /// The chip holds the last frame, so only differences are sent.
    Changes,
}

impl SendMode {
    /// Gets the lines of a bit-serial chip ready for such a frame.
    fn prepare(self, wire: &mut dyn Wire) -> Result<(), Fault> {
        match self {
            Self::Start => wire.recover(),
            Self::Refresh => wire.measure(),
            Self::Changes => Ok(()),
        }
    }
}

/// The closed contacts. `None` is an answer that no keys could have caused.
pub type ScanResult = Result<Option<ClosedContacts>, Fault>;

pub trait Driver: Send {
    /// Returns the number of bytes sent.
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault>;

    fn scan(&mut self) -> ScanResult {
        Ok(Some(ClosedContacts::default()))
    }
}

/// A chip, or a chain of chips, as one module uses it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DriverConfig {
    pub model: &'static ChipModel,
    /// How many chips are in series.
    pub chain: usize,
    /// The address of a chip on I2C.
    pub address: u8,
    /// How a bit-serial chip is sent its changed bytes.
    pub addressing: Addressing,
    /// How many grids must be scanned to reach every LED.
    pub grids: usize,
    /// The keys that are fitted.
    pub contacts: Vec<Contact>,
}

impl DriverConfig {
    pub fn driver(&self, wire: Box<dyn Wire>) -> Box<dyn Driver> {
        (self.model.family.driver)(self, wire)
    }

    /// A transfer that does nothing to any chip of the chain.
    pub fn no_op(&self) -> Vec<u8> {
        self.model.no_op.repeat(self.chain)
    }
}
