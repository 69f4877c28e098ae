//! Simulated chips that run under the real drivers.
//!
//! The models decode pin edges and check the datasheets' timing on a virtual clock, with pins that
//! take no time, as on an infinitely fast host. They share no encoding with `chip` or `wire`, so a
//! mistake there does not cancel out here.

mod circuit;
mod device;
mod serial;
mod vk16d33;

#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

use circuit::{Circuit, SimClock, SimPin};
pub use device::Device;

use crate::hardware::chip::{Bus, Frame, Pass, SerialBus, SerialChip, Switch, Switches, Vk16d33};
use crate::hardware::lock;
use crate::hardware::wire::{Drive, Fault, Lines};

/// A module with a pull-up and no capacitor.
const RISE_NS: u64 = 300;

/// One simulated bus. Clones refer to the same one.
#[derive(Clone)]
pub struct Simulation {
    circuit: Arc<Mutex<Circuit>>,
    /// Held for a whole frame, so that an observer never sees half of one.
    turn: Arc<Mutex<()>>,
}

impl Simulation {
    /// Serial chips on lines with the given drives.
    pub fn serial(drives: &[Drive], chips: &[SerialChip]) -> (Self, impl Bus + use<>) {
        let simulation = Self::new(Circuit::serial(drives, chips, RISE_NS));
        let bus = simulation.serial_bus(drives, chips);
        (simulation, bus)
    }

    pub fn vk16d33(address: u8, grids: u8) -> (Self, impl Bus + use<>) {
        let simulation = Self::new(Circuit::i2c(address));
        let driver = Vk16d33::new(vk16d33::SimI2c(simulation.circuit.clone()), address, grids);
        (simulation.clone(), TakingTurns(simulation, driver))
    }

    pub fn chip(&self, index: usize) -> SimulatedChip {
        SimulatedChip { simulation: self.clone(), index }
    }

    fn new(circuit: Circuit) -> Self {
        Self { circuit: Arc::new(Mutex::new(circuit)), turn: Arc::default() }
    }

    fn serial_bus(&self, drives: &[Drive], chips: &[SerialChip]) -> impl Bus + use<> {
        let pins =
            drives.iter().enumerate().map(|(line, &drive)| (SimPin::claim(&self.circuit, line), drive));
        let lines = Lines::new(pins, SimClock(self.circuit.clone()));
        TakingTurns(self.clone(), SerialBus::new(lines, chips))
    }
}

/// A hand on one simulated chip: its keys, its power and its cable.
pub struct SimulatedChip {
    simulation: Simulation,
    index: usize,
}

impl SimulatedChip {
    pub fn inspect<T>(&self, look: impl FnOnce(&Device) -> T) -> T {
        let _turn = lock(&self.simulation.turn);
        look(&lock(&self.simulation.circuit).devices[self.index])
    }

    /// Without `diodes`, current flows both ways through the key, which can fake another.
    pub fn set_key(&self, switch: Switch, down: bool, diodes: bool) {
        self.change(|device| device.set_key(switch, down, diodes));
    }

    pub fn power_cycle(&self) {
        self.change(Device::reset);
    }

    /// The cable carries the power too.
    pub fn set_connected(&self, connected: bool) {
        self.change(|device| {
            if std::mem::replace(&mut device.connected, connected) != connected {
                device.reset();
            }
        });
    }

    fn change(&self, change: impl FnOnce(&mut Device)) {
        let _turn = lock(&self.simulation.turn);
        let mut circuit = lock(&self.simulation.circuit);
        change(&mut circuit.devices[self.index]);
        circuit.resolve();
    }
}

struct TakingTurns<B>(Simulation, B);

impl<B: Bus> Bus for TakingTurns<B> {
    fn send(&mut self, chip: usize, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        let _turn = lock(&self.0.turn);
        self.1.send(chip, frame, pass)
    }

    fn scan(&mut self, chip: usize) -> Result<Option<Switches>, Fault> {
        let _turn = lock(&self.0.turn);
        self.1.scan(chip)
    }
}
