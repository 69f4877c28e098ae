//! What the simulator's tests share.

mod gpio;
mod hosts;
mod i2c;
mod rules;
mod spi;

use super::gpio::{SimClock, SimPin, wires};
use super::socket::Pins;
use super::*;
use crate::hardware::chip::testing::fully_fitted;
use crate::hardware::chip::{self, Addressing, Interface, Model, Switches};
use crate::hardware::ram::Ram;
use crate::hardware::wire::Framing;
use crate::hardware::wire::gpio::{Drive, LineId, Port};
use crate::testing::hex;

const CLK: usize = 0;
const DIO: usize = 1;
const STB: usize = 2;

/// A bit-serial chip on lines 0 to 3.
#[derive(Clone)]
struct Wired {
    fitting: Fitting,
    port: Port,
    drives: [Drive; 4],
}

impl Wired {
    fn new(name: &str) -> Self {
        let fitting = fully_fitted(name);
        let Interface::Serial(framing) = fitting.model.family.interface else {
            panic!("{name} is not serial")
        };
        let stb = (framing == Framing::Strobed).then_some(LineId(STB));
        let dio = LineId(DIO);
        let port = Port { framing, clk: LineId(CLK), dio, dout: dio, stb, period_ns: 0, rise_ns: None };
        let data = if fitting.model.answers() { Drive::OpenDrain } else { Drive::PushPull };
        Self { fitting, port, drives: [Drive::PushPull, data, Drive::PushPull, data] }
    }

    fn addressed(mut self, addressing: Addressing) -> Self {
        self.fitting.addressing = addressing;
        self
    }

    fn chip(&self, rise_ns: u64) -> SimulatedChip {
        let sockets = vec![Socket::new(&self.fitting, Some(self.port))];
        SimulatedChip {
            circuit: Circuit::shared(sockets, &self.drives, rise_ns),
            turn: Arc::default(),
            index: 0,
        }
    }

    /// A host that has just claimed the lines.
    fn driver(&self, chip: &SimulatedChip) -> Box<dyn Driver> {
        let wire = wires(&chip.circuit, &self.drives, &[self.port], WriteDelay::None).remove(0);
        Box::new(TakingTurns { chip: chip.clone(), driver: self.fitting.driver(wire) })
    }
}

fn rig(wired: Wired, rise_ns: u64) -> (SimulatedChip, Box<dyn Driver>) {
    let chip = wired.chip(rise_ns);
    let driver = wired.driver(&chip);
    (chip, driver)
}

fn serial_models() -> impl Iterator<Item = &'static Model> {
    chip::models().filter(|model| matches!(model.family.interface, Interface::Serial(_)))
}

fn frame(ram: &str) -> Frame {
    Frame { ram: Ram::from_bytes(&hex(ram)), brightness: 2, enabled: true }
}

fn take_log(chip: &SimulatedChip) -> Vec<Vec<u8>> {
    lock(&chip.circuit).sockets[chip.index].device.log.drain(..).collect()
}

#[track_caller]
fn assert_log(chip: &SimulatedChip, transfers: &[&str]) {
    assert_eq!(take_log(chip), transfers.iter().map(|text| hex(text)).collect::<Vec<_>>());
    assert_eq!(violations(chip), [""; 0]);
}

fn violations(chip: &SimulatedChip) -> Vec<&'static str> {
    chip.inspect(|device| device.violations.keys().copied().collect())
}

#[track_caller]
fn assert_shows(chip: &SimulatedChip, frame: &Frame) {
    chip.inspect(|device| {
        assert_eq!(device.ram, frame.ram[..device.ram.len()]);
        assert_eq!((device.lit, device.brightness), (frame.enabled, frame.brightness));
    });
}
