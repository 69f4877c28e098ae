//! The VK16D33: constant-current outputs behind write-only I2C registers.

use embedded_hal::i2c::{Error, ErrorKind, I2c};

use super::runs::{changed_runs, prefixed};
use super::{Bus, Frame, Pass, Switches};
use crate::hardware::wire::Fault;

const CURRENT: u8 = 0x10;
const GRIDS: u8 = 0x11;
const STATE: u8 = 0x12;

const SHUT_DOWN: u8 = 0b00;
const DARK: u8 = 0b01;
const LIT: u8 = 0b11;

/// Another transfer costs a device address and a register number.
const BRIDGE_BYTES: usize = 2;

pub struct Vk16d33<I> {
    i2c: I,
    address: u8,
    grids: u8,
    /// What the chip was last asked to show, unless a transfer has failed since.
    sent: Option<Frame>,
}

impl<I: I2c> Vk16d33<I> {
    /// Scans only the first `grids` grids (1 to 16), which makes each brighter.
    pub fn new(i2c: I, address: u8, grids: u8) -> Self {
        Self { i2c, address, grids, sent: None }
    }

    fn transfers(&self, frame: &Frame, pass: Pass) -> Vec<Vec<u8>> {
        let state = |value| vec![STATE, value];
        let current = vec![CURRENT, frame.brightness & 0x0F];
        let grids = vec![GRIDS, self.grids - 1];
        let whole_ram = prefixed(0, &frame.ram);
        let running = self.sent.filter(|sent| sent.enabled && pass != Pass::Start);
        match (running, frame.enabled) {
            (Some(sent), _) if pass == Pass::Changes => {
                let runs = changed_runs(&sent.ram, &frame.ram, BRIDGE_BYTES).into_iter();
                runs.map(|run| prefixed(run.start as u8, &frame.ram[run]))
                    .chain((sent.brightness != frame.brightness).then_some(current))
                    .chain((!frame.enabled).then(|| state(SHUT_DOWN)))
                    .collect()
            }
            // A chip in shutdown takes nothing else; the start-up brings it up to date.
            (_, false) => vec![state(SHUT_DOWN)],
            // The start-up would blank a running chip. One that has reset wakes at 70 mA here,
            // so the current comes next.
            (Some(_), true) => vec![state(LIT), current, grids, whole_ram],
            (None, true) => vec![state(DARK), whole_ram, current, grids, state(LIT)],
        }
    }
}

impl<I: I2c> Bus for Vk16d33<I> {
    fn send(&mut self, _chip: usize, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        let transfers = self.transfers(frame, pass);
        self.sent = None;
        for transfer in &transfers {
            self.i2c.write(self.address, transfer).map_err(|error| match error.kind() {
                ErrorKind::NoAcknowledge(_) => Fault::NoAck,
                _ => Fault::Device(format!("{error:?}")),
            })?;
        }
        self.sent = Some(*frame);
        Ok(transfers.iter().map(Vec::len).sum())
    }

    fn scan(&mut self, _chip: usize) -> Result<Option<Switches>, Fault> {
        Ok(Some(Switches::default()))
    }
}
