//! The VK16D33: constant-current outputs behind write-only I2C registers.

use super::runs::{changed_runs, prefixed};
use super::{
    ChipFamily, ChipInterface, ChipModel, Driver, DriverConfig, Frame, I2cAddresses, ScanTiming, SendMode,
};
use crate::hardware::wire::{Fault, Wire};

static FAMILY: ChipFamily = ChipFamily {
    name: "vk16d33",
    interface: ChipInterface::I2c(I2cAddresses::OneOf(0x42..=0x43)),
    max_brightness: 15,
    // 17.5 mA of 70.
    default_brightness: 3,
    key_pins: ["", ""],
    reads_one_key: false,
    scan_timing: ScanTiming::USUAL,
    driver: Vk16d33::driver,
};

pub static MODELS: &[ChipModel] = &[ChipModel::new("vk16d33", &FAMILY, RAM_BYTES, 8)];

/// A byte for each grid.
const RAM_BYTES: usize = 16;

const CURRENT: u8 = 0x10;
const GRIDS: u8 = 0x11;
const STATE: u8 = 0x12;

const SHUT_DOWN: u8 = 0b00;
const DARK: u8 = 0b01;
const LIT: u8 = 0b11;

/// Another transfer costs a device address and a register number.
const BRIDGE_BYTES: usize = 2;

struct Vk16d33 {
    wire: Box<dyn Wire>,
    address: u8,
    /// Scanning fewer grids makes each grid brighter.
    grids: u8,
    /// What the chip was last asked to show, unless a transfer has failed since.
    sent: Option<Frame>,
}

impl Vk16d33 {
    fn driver(driver_config: &DriverConfig, wire: Box<dyn Wire>) -> Box<dyn Driver> {
        Box::new(Self { wire, address: driver_config.address, grids: driver_config.grids as u8, sent: None })
    }

    /// Each write is a register number and data.
    fn writes(&self, frame: &Frame, send_mode: SendMode) -> Vec<Vec<u8>> {
        let state = |value| vec![STATE, value];
        let current = vec![CURRENT, frame.brightness & 0x0F];
        let grids = vec![GRIDS, self.grids - 1];
        let whole_ram = prefixed(0, &frame.ram[..RAM_BYTES]);
        let running = self.sent.filter(|sent| sent.enabled && send_mode != SendMode::Start);
        match (running, frame.enabled) {
            (Some(sent), _) if send_mode == SendMode::Changes => {
                let runs = changed_runs(&sent.ram, &frame.ram[..RAM_BYTES], BRIDGE_BYTES).into_iter();
                let mut writes: Vec<_> = runs.map(|run| prefixed(run.start as u8, &frame.ram[run])).collect();
                if sent.brightness != frame.brightness {
                    writes.push(current);
                }
                if !frame.enabled {
                    writes.push(state(SHUT_DOWN));
                }
                writes
            }
            // A chip in shutdown takes nothing else; the start-up brings it up to date.
            (_, false) => vec![state(SHUT_DOWN)],
            // The start-up sequence would blank a running chip. A chip that has reset wakes at 70 mA here, so
            // the current is set next.
            (Some(_), true) => vec![state(LIT), current, grids, whole_ram],
            (None, true) => vec![state(DARK), whole_ram, current, grids, state(LIT)],
        }
    }
}

impl Driver for Vk16d33 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let writes = self.writes(frame, send_mode);
        let transfers: Vec<_> = writes.iter().map(|bytes| prefixed(self.address, bytes)).collect();
        self.sent = None;
        self.wire.write(&transfers)?;
        self.sent = Some(*frame);
        Ok(transfers.iter().map(Vec::len).sum())
    }
}
