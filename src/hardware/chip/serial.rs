//! The command set that every chip but the VK16D33 shares.

use super::runs::{changed_runs, prefixed};
use super::{Bus, Frame, Model, Pass, Switches};
use crate::hardware::wire::{Clock, Fault, Framing, Lines, Pin, Port};

const WRITE_INCREMENTING: u8 = 0x40;
const WRITE_FIXED: u8 = 0x44;
const READ_KEYS: u8 = 0x42;
const ADDRESS: u8 = 0xC0;
const DISPLAY: u8 = 0x80;
const DISPLAY_ON: u8 = 0x08;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// Whichever takes fewer bytes.
    Auto,
    Increment,
    /// An address for every byte.
    Fixed,
}

/// A chip and its wiring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SerialChip {
    pub model: &'static Model,
    pub port: Port,
    pub addressing: Addressing,
    /// How many scan bytes hold keys that are fitted.
    pub key_bytes: usize,
}

pub struct SerialBus<P, C> {
    lines: Lines<P, C>,
    drivers: Vec<Driver>,
}

impl<P: Pin, C: Clock> SerialBus<P, C> {
    pub fn new(lines: Lines<P, C>, chips: &[SerialChip]) -> Self {
        let drivers = chips.iter().map(|&chip| Driver { chip, sent: None, mode: None }).collect();
        Self { lines, drivers }
    }
}

impl<P: Pin, C: Clock> Bus for SerialBus<P, C> {
    fn send(&mut self, chip: usize, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        self.drivers[chip].send(&mut self.lines, frame, pass)
    }

    fn scan(&mut self, chip: usize) -> Result<Option<Switches>, Fault> {
        self.drivers[chip].scan(&mut self.lines)
    }
}

struct Driver {
    chip: SerialChip,
    /// What the chip holds, if that is known.
    sent: Option<Frame>,
    /// The data command in force, if that is known.
    mode: Option<u8>,
}

impl Driver {
    fn send(
        &mut self,
        lines: &mut Lines<impl Pin, impl Clock>,
        frame: &Frame,
        pass: Pass,
    ) -> Result<usize, Fault> {
        let SerialChip { model, port, key_bytes, .. } = self.chip;
        let before = self.sent.take().filter(|_| pass == Pass::Changes);
        if before.is_none() {
            self.mode = None;
        }
        match pass {
            Pass::Start => port.recover(lines)?,
            Pass::Refresh => port.measure(lines)?,
            Pass::Changes => {}
        }
        // RAM goes first, so that the display never comes on over random bits.
        let old = before.as_ref().map_or(&[][..], |before| &before.ram);
        let mut bytes = self.write_ram(lines, old, &frame.ram[..model.ram_bytes()])?;
        if before.as_ref().map(display_command) != Some(display_command(frame)) {
            port.write(lines, &[display_command(frame)])?;
            bytes += 1;
        }
        // A key read is a strobed chip's only sign of life, so it needs one even if unpolled.
        let unheard = pass == Pass::Start || (pass == Pass::Refresh && key_bytes == 0);
        if unheard && port.framing == Framing::Strobed && model.answers() {
            self.scan(lines)?;
        }
        self.sent = Some(*frame);
        Ok(bytes)
    }

    fn write_ram(
        &mut self,
        lines: &mut Lines<impl Pin, impl Clock>,
        old: &[u8],
        new: &[u8],
    ) -> Result<usize, Fault> {
        let SerialChip { port, addressing, .. } = self.chip;
        // One unchanged byte costs as much as the address that would skip it, without the framing.
        let runs = changed_runs(old, new, usize::from(addressing != Addressing::Fixed));
        if runs.is_empty() {
            return Ok(0);
        }
        // Lone bytes cost the same in either mode, so the one in force is kept. Otherwise a fixed
        // address is the safer, as stray clocks cannot spill into the next digit.
        let lone_bytes = runs.iter().all(|run| run.len() == 1);
        let mode = match addressing {
            Addressing::Auto if lone_bytes => self.mode.unwrap_or(WRITE_FIXED),
            Addressing::Auto | Addressing::Increment => WRITE_INCREMENTING,
            Addressing::Fixed => WRITE_FIXED,
        };
        let mut bytes = 0;
        if self.mode.replace(mode) != Some(mode) {
            port.write(lines, &[mode])?;
            bytes += 1;
        }
        for run in runs {
            let length = if mode == WRITE_FIXED { 1 } else { run.len() };
            for address in run.step_by(length) {
                port.write(lines, &prefixed(ADDRESS | address as u8, &new[address..][..length]))?;
                bytes += 1 + length;
            }
        }
        Ok(bytes)
    }

    fn scan(&mut self, lines: &mut Lines<impl Pin, impl Clock>) -> Result<Option<Switches>, Fault> {
        let SerialChip { model, port, key_bytes, .. } = self.chip;
        let strobed = port.framing == Framing::Strobed;
        let mut buffer = [0; 4];
        let scan = &mut buffer[..if strobed { key_bytes.max(1) } else { 1 }];
        self.mode = None;
        port.transfer(lines, &[READ_KEYS], scan)?;
        if strobed { Switches::from_bits(model, scan) } else { Ok(Switches::from_code(model, scan[0])) }
    }
}

fn display_command(frame: &Frame) -> u8 {
    DISPLAY | if frame.enabled { DISPLAY_ON } else { 0 } | frame.brightness & 7
}
