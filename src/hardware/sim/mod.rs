//! Simulated chips that run under the real drivers.
//!
//! The models decode pin edges and check the datasheets' timing on a virtual clock, with pins that
//! take no time, as on an infinitely fast host, behind a Raspberry Pi 4's interconnect or a Pi 5's link.
//! They share no encoding with `chip` or `wire`, so a mistake there does not cancel out here.

mod chip_state;
mod chips;
mod circuit;
mod gpio;
mod i2c;
mod interconnect;
mod link;
mod own_lines;
mod serial;
mod socket;
mod spi;

#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

pub use chip_state::ChipState;
use circuit::Circuit;
use interconnect::Interconnect;
use link::PcieLink;
pub use own_lines::SimulatedOwnLines;
use socket::ChipSocket;

use super::bus::Bus;
use super::chip::{Contact, Driver, DriverConfig, Frame, ScanResult, SendMode};
use super::lock;
use super::wire::gpio::WriteDelay;
use super::wire::i2c::I2cWire;
use super::wire::spi::SpiWire;
use super::wire::{Fault, Wire};
use crate::clock;

/// The rise time of a module with a pull-up and no capacitor.
const RISE_NS: u64 = 300;
/// Between frames: long enough for the last write to arrive, and for a Pi 5's link to fall asleep.
const IDLE_NS: u64 = 50_000;

/// Returns the real driver of each chip, and the model behind it.
pub fn open(bus: &Bus, chips: &[DriverConfig]) -> Vec<(Box<dyn Driver>, SimulatedChip)> {
    let (circuit, wires): (_, Vec<Box<dyn Wire>>) = match bus {
        Bus::Gpio { lines, pins_of_chips, write_delay } => {
            let drives: Vec<_> = lines.iter().map(|(_, drive)| *drive).collect();
            let sockets = chips
                .iter()
                .zip(pins_of_chips)
                .map(|(chip, chip_pins)| ChipSocket::new(chip, Some(*chip_pins)));
            let circuit = Circuit::shared(sockets.collect(), &drives, RISE_NS);
            match write_delay {
                WriteDelay::None => {}
                WriteDelay::Posted => lock(&circuit).link = Some(PcieLink::default()),
                WriteDelay::UntilNextAccess | WriteDelay::Unknown => {
                    lock(&circuit).interconnect = Some(Interconnect::default());
                }
            }
            let wires = gpio::wires(&circuit, &drives, pins_of_chips, *write_delay);
            (circuit, wires)
        }
        Bus::I2c { .. } => {
            let circuit = Circuit::shared(vec![ChipSocket::new(&chips[0], None)], &[], 0);
            let wire = I2cWire(i2c::SimI2c { circuit: circuit.clone(), clock: clock::monotonic });
            (circuit, vec![Box::new(wire)])
        }
        Bus::Spi { hertz, miso, .. } => {
            let controller = spi::SimSpi::new(&chips[0], *hertz, *miso);
            let circuit = controller.circuit.clone();
            (circuit, vec![Box::new(SpiWire { controller, miso: *miso, no_op: chips[0].no_op() })])
        }
        Bus::OwnLines(_) => return Vec::new(),
    };
    let turn = Arc::default();
    let mut opened = Vec::new();
    for (index, (driver_config, wire)) in chips.iter().zip(wires).enumerate() {
        let chip = SimulatedChip { circuit: circuit.clone(), turn: Arc::clone(&turn), index };
        let driver: Box<dyn Driver> =
            Box::new(LockingDriver { chip: chip.clone(), driver: driver_config.driver(wire) });
        opened.push((driver, chip));
    }
    opened
}

/// What is behind a part of a simulated panel.
#[derive(Clone)]
pub enum SimulatedPart {
    Chip(SimulatedChip),
    OwnLines(Arc<SimulatedOwnLines>),
}

/// Works a chip's keys, its power and its cable.
#[derive(Clone)]
pub struct SimulatedChip {
    circuit: Arc<Mutex<Circuit>>,
    /// Held for a whole frame, so that an observer never sees half of one.
    turn: Arc<Mutex<()>>,
    index: usize,
}

impl SimulatedChip {
    pub fn inspect<T>(&self, look: impl FnOnce(&ChipState) -> T) -> T {
        let _turn = lock(&self.turn);
        look(&lock(&self.circuit).sockets[self.index].state)
    }

    /// Without `diodes`, current flows both ways through the key, which can fake another key.
    pub fn set_key(&self, contact: Contact, down: bool, diodes: bool) {
        self.change(|socket| socket.state.set_key(contact, down, diodes));
    }

    pub fn power_cycle(&self) {
        self.change(|socket| if socket.is_plugged() { socket.plug() } else { socket.unplug() });
    }

    pub fn set_connected(&self, connected: bool) {
        self.change(|socket| match (socket.is_plugged(), connected) {
            (false, true) => socket.plug(),
            (true, false) => socket.unplug(),
            _ => {}
        });
    }

    fn change(&self, change: impl FnOnce(&mut ChipSocket)) {
        let _turn = lock(&self.turn);
        let mut circuit = lock(&self.circuit);
        change(&mut circuit.sockets[self.index]);
        circuit.resolve();
    }
}

struct LockingDriver {
    chip: SimulatedChip,
    driver: Box<dyn Driver>,
}

impl LockingDriver {
    fn take_turn<T>(&mut self, work: impl FnOnce(&mut dyn Driver) -> T) -> T {
        let _turn = lock(&self.chip.turn);
        let result = work(&mut *self.driver);
        let mut circuit = lock(&self.chip.circuit);
        if circuit.link.is_some() || circuit.interconnect.is_some() {
            circuit.run_for(IDLE_NS);
        }
        result
    }
}

impl Driver for LockingDriver {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        self.take_turn(|driver| driver.send(frame, send_mode))
    }

    fn scan(&mut self) -> ScanResult {
        self.take_turn(|driver| driver.scan())
    }
}
