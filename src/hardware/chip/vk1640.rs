//! The VK1640: two wires, no keys and no acknowledge.

use super::commands::{Commands, DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS};
use super::{Driver, Family, Frame, Interface, Model, Pace, Pass};
use crate::hardware::wire::{Fault, Framing};

static FAMILY: Family = Family {
    name: "vk1640",
    interface: Interface::Serial(Framing::TwoWire),
    max_brightness: MAX_BRIGHTNESS,
    default_brightness: DEFAULT_BRIGHTNESS,
    key_pins: ["", ""],
    pace: Pace::USUAL,
    driver: |fitting, wire| Box::new(Vk1640(Commands::new(fitting, wire))),
};

pub static MODELS: &[Model] = &[Model::new("vk1640", &FAMILY, 16, 8).also(&["tm1640", "tm1640b", "aip1640"])];

struct Vk1640(Commands);

impl Driver for Vk1640 {
    fn send(&mut self, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        self.0.send(None, frame, pass)
    }
}
