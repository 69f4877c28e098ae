//! The driver of the families that have an STB pin and the shared commands. These chips report each key as one bit.

use super::commands::CommandSender;
use super::contact::ScanBitPosition;
use super::{ChipModel, ClosedContacts, Driver, DriverConfig, Frame, ScanResult, SendMode};
use crate::hardware::wire::{Fault, Wire};

const MOST_KEY_BYTES: usize = 5;

/// Where one family differs from the next.
pub struct StrobedProtocol {
    /// A command that goes ahead of every whole frame.
    pub mode: Option<u8>,
    pub key_position: ScanBitPosition,
    pub undefined_key_bits: u8,
}

pub struct StrobedDriver {
    commands: CommandSender,
    model: &'static ChipModel,
    protocol: StrobedProtocol,
    /// How many bytes of a scan hold keys that are fitted.
    key_bytes: usize,
}

impl StrobedDriver {
    pub fn driver(
        driver_config: &DriverConfig,
        wire: Box<dyn Wire>,
        protocol: StrobedProtocol,
    ) -> Box<dyn Driver> {
        let last_byte =
            driver_config.contacts.iter().map(|&contact| (protocol.key_position)(contact).0).max();
        let key_bytes = last_byte.map_or(0, |byte| byte + 1);
        Box::new(Self {
            commands: CommandSender::new(driver_config, wire),
            model: driver_config.model,
            protocol,
            key_bytes,
        })
    }
}

impl Driver for StrobedDriver {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let bytes = self.commands.send(self.protocol.mode, frame, send_mode)?;
        // A key read is such a chip's only sign of life, so read the keys even if none is polled.
        let unheard = send_mode == SendMode::Start || (send_mode == SendMode::Refresh && self.key_bytes == 0);
        if unheard && self.model.answers() {
            self.scan()?;
        }
        Ok(bytes)
    }

    fn scan(&mut self) -> ScanResult {
        let mut buffer = [0; MOST_KEY_BYTES];
        let scan = &mut buffer[..self.key_bytes.max(1)];
        self.commands.read_keys(scan)?;
        if scan.iter().all(|&byte| byte == 0xFF) {
            return Err(Fault::AllOnes);
        }
        scan.iter_mut().for_each(|byte| *byte &= !self.protocol.undefined_key_bits);
        Ok(ClosedContacts::from_bits(self.model.contacts(), self.protocol.key_position, scan))
    }
}
