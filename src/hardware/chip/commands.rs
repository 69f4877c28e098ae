//! The command set that the bit-serial chips share.

use super::runs::{changed_runs, prefixed};
use super::{DriverConfig, Frame, SendMode};
use crate::hardware::wire::{Fault, Wire};

const WRITE_INCREMENTING: u8 = 0x40;
const WRITE_FIXED: u8 = 0x44;
const READ_KEYS: u8 = 0x42;
const ADDRESS: u8 = 0xC0;
const DISPLAY_OFF: u8 = 0x80;
const DISPLAY_ON: u8 = 0x88;

/// A data command does nothing by itself.
pub const NO_OP: u8 = WRITE_INCREMENTING;
pub const MAX_BRIGHTNESS: u8 = 7;
/// A duty cycle of a quarter.
pub const DEFAULT_BRIGHTNESS: u8 = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Addressing {
    /// Whichever of the two modes takes fewer bytes.
    #[default]
    Auto,
    Increment,
    /// An address for every byte.
    Fixed,
}

pub struct CommandSender {
    wire: Box<dyn Wire>,
    ram_bytes: usize,
    addressing: Addressing,
    /// What the chip holds, if that is known.
    sent: Option<Frame>,
    /// The data command in force, if that is known.
    data_command: Option<u8>,
}

impl CommandSender {
    pub fn new(driver_config: &DriverConfig, wire: Box<dyn Wire>) -> Self {
        let ram_bytes = driver_config.model.ram_bytes();
        Self { wire, ram_bytes, addressing: driver_config.addressing, sent: None, data_command: None }
    }

    /// A `mode` command goes ahead of every whole frame.
    pub fn send(&mut self, mode: Option<u8>, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let before = self.sent.take().filter(|_| send_mode == SendMode::Changes);
        let mut transfers = Vec::new();
        if before.is_none() {
            transfers.extend(mode.map(|mode| vec![mode]));
            self.data_command = None;
        }
        // RAM goes first, so that the display never comes on over random bits.
        let old = before.as_ref().map_or(&[][..], |before| &before.ram);
        self.write_ram(old, &frame.ram[..self.ram_bytes], &mut transfers);
        if before.as_ref().map(display_command) != Some(display_command(frame)) {
            transfers.push(vec![display_command(frame)]);
        }
        send_mode.prepare(&mut *self.wire)?;
        self.wire.write(&transfers)?;
        self.sent = Some(*frame);
        Ok(transfers.iter().map(Vec::len).sum())
    }

    pub fn read_keys(&mut self, answer: &mut [u8]) -> Result<(), Fault> {
        self.data_command = None;
        self.wire.read(READ_KEYS, answer)
    }

    fn write_ram(&mut self, old: &[u8], new: &[u8], transfers: &mut Vec<Vec<u8>>) {
        // One unchanged byte costs as much as the address that would skip it, without the framing.
        let runs = changed_runs(old, new, usize::from(self.addressing != Addressing::Fixed));
        if runs.is_empty() {
            return;
        }
        // Lone bytes cost the same in either mode, so the mode in force is kept. Otherwise a fixed address is
        // safer, as stray clocks cannot spill into the next digit.
        let lone_bytes = runs.iter().all(|run| run.len() == 1);
        let data_command = match self.addressing {
            Addressing::Auto if lone_bytes => self.data_command.unwrap_or(WRITE_FIXED),
            Addressing::Auto | Addressing::Increment => WRITE_INCREMENTING,
            Addressing::Fixed => WRITE_FIXED,
        };
        if self.data_command != Some(data_command) {
            self.data_command = Some(data_command);
            transfers.push(vec![data_command]);
        }
        for run in runs {
            let length = if data_command == WRITE_FIXED { 1 } else { run.len() };
            for address in run.step_by(length) {
                transfers.push(prefixed(ADDRESS | address as u8, &new[address..][..length]));
            }
        }
    }
}

fn display_command(frame: &Frame) -> u8 {
    let on_or_off = if frame.enabled { DISPLAY_ON } else { DISPLAY_OFF };
    on_or_off | frame.brightness.min(MAX_BRIGHTNESS)
}
