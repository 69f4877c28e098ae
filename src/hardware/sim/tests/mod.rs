//! What the simulator's tests share.

mod gpio;
mod hosts;
mod i2c;
mod max7219;
mod rules;
mod spi;

use super::gpio::{SimClock, SimPin, wires};
use super::socket::SocketInterface;
use super::*;
use crate::hardware::chip::testing::with_every_grid_and_key;
use crate::hardware::chip::{self, Addressing, ChipInterface, ChipModel, ClosedContacts};
use crate::hardware::ram::Ram;
use crate::hardware::wire::Framing;
use crate::hardware::wire::gpio::{ChipPins, Drive, LineId};
use crate::testing::hex;

const CLK: usize = 0;
const DIO: usize = 1;
const STB: usize = 2;

/// A bit-serial chip on lines 0 to 3.
#[derive(Clone)]
struct WiredChip {
    driver_config: DriverConfig,
    chip_pins: ChipPins,
    drives: [Drive; 4],
}

impl WiredChip {
    fn new(name: &str) -> Self {
        let driver_config = with_every_grid_and_key(name);
        let ChipInterface::Serial(framing) = driver_config.model.family.interface else {
            panic!("{name} is not serial")
        };
        let stb = (framing == Framing::Strobed).then_some(LineId(STB));
        let dio = LineId(DIO);
        let chip_pins =
            ChipPins { framing, clk: LineId(CLK), dio, dout: dio, stb, period_ns: 0, rise_ns: None };
        let data = if driver_config.model.answers() { Drive::OpenDrain } else { Drive::PushPull };
        Self { driver_config, chip_pins, drives: [Drive::PushPull, data, Drive::PushPull, data] }
    }

    fn addressed(mut self, addressing: Addressing) -> Self {
        self.driver_config.addressing = addressing;
        self
    }

    fn chip(&self, rise_ns: u64) -> SimulatedChip {
        let sockets = vec![ChipSocket::new(&self.driver_config, Some(self.chip_pins))];
        SimulatedChip {
            circuit: Circuit::shared(sockets, &self.drives, rise_ns),
            turn: Arc::default(),
            index: 0,
        }
    }

    /// A host that has just claimed the lines.
    fn driver(&self, chip: &SimulatedChip) -> Box<dyn Driver> {
        let wire = wires(&chip.circuit, &self.drives, &[self.chip_pins], WriteDelay::None).remove(0);
        Box::new(LockingDriver { chip: chip.clone(), driver: self.driver_config.driver(wire) })
    }
}

fn rig(wired: WiredChip, rise_ns: u64) -> (SimulatedChip, Box<dyn Driver>) {
    let chip = wired.chip(rise_ns);
    let driver = wired.driver(&chip);
    (chip, driver)
}

fn serial_models() -> impl Iterator<Item = &'static ChipModel> {
    chip::models().filter(|model| matches!(model.family.interface, ChipInterface::Serial(_)))
}

fn frame(ram: &str) -> Frame {
    Frame { ram: Ram::from_iter(hex(ram)), brightness: 2, enabled: true, ..Frame::default() }
}

fn take_log(chip: &SimulatedChip) -> Vec<Vec<u8>> {
    lock(&chip.circuit).sockets[chip.index].state.log.drain(..).collect()
}

#[track_caller]
fn assert_log(chip: &SimulatedChip, transfers: &[&str]) {
    assert_eq!(take_log(chip), transfers.iter().map(|text| hex(text)).collect::<Vec<_>>());
    assert_eq!(violations(chip), [""; 0]);
}

fn violations(chip: &SimulatedChip) -> Vec<&'static str> {
    chip.inspect(|state| state.violations.keys().copied().collect())
}

#[track_caller]
fn assert_shows(chip: &SimulatedChip, frame: &Frame) {
    chip.inspect(|state| {
        assert_eq!(state.ram, frame.ram[..state.ram.len()]);
        assert_eq!((state.lit, state.brightness), (frame.enabled, frame.brightness));
    });
}
