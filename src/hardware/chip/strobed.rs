//! The driver of the families that have an STB pin. They give their keys as a bit each.

use super::commands::Commands;
use super::switch::Position;
use super::{Driver, Fitting, Frame, Model, Pass, Scan, Switches};
use crate::hardware::wire::{Fault, Wire};

const MOST_KEY_BYTES: usize = 5;

/// Where one family differs from the next.
pub struct Dialect {
    /// A command that goes ahead of every whole frame.
    pub mode: Option<u8>,
    pub key_position: Position,
    pub undefined_key_bits: u8,
}

pub struct Strobed {
    commands: Commands,
    model: &'static Model,
    dialect: Dialect,
    /// How many bytes of a scan hold keys that are fitted.
    key_bytes: usize,
}

impl Strobed {
    pub fn driver(fitting: &Fitting, wire: Box<dyn Wire>, dialect: Dialect) -> Box<dyn Driver> {
        let last_byte = fitting.switches.iter().map(|&switch| (dialect.key_position)(switch).0).max();
        let key_bytes = last_byte.map_or(0, |byte| byte + 1);
        Box::new(Self { commands: Commands::new(fitting, wire), model: fitting.model, dialect, key_bytes })
    }
}

impl Driver for Strobed {
    fn send(&mut self, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        let bytes = self.commands.send(self.dialect.mode, frame, pass)?;
        // A key read is such a chip's only sign of life, so it needs one even if unpolled.
        let unheard = pass == Pass::Start || (pass == Pass::Refresh && self.key_bytes == 0);
        if unheard && self.model.answers() {
            self.scan()?;
        }
        Ok(bytes)
    }

    fn scan(&mut self) -> Scan {
        let mut buffer = [0; MOST_KEY_BYTES];
        let scan = &mut buffer[..self.key_bytes.max(1)];
        self.commands.read_keys(scan)?;
        if scan.iter().all(|&byte| byte == 0xFF) {
            return Err(Fault::Silent);
        }
        scan.iter_mut().for_each(|byte| *byte &= !self.dialect.undefined_key_bits);
        Ok(Switches::from_bits(self.model, self.dialect.key_position, scan))
    }
}
