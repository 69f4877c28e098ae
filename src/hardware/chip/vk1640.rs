//! The VK1640: two wires, no keys and no acknowledge.

use super::commands::{CommandSender, DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS};
use super::{ChipFamily, ChipInterface, ChipModel, Driver, Frame, ScanTiming, SendMode};
use crate::hardware::wire::{Fault, Framing};

static FAMILY: ChipFamily = ChipFamily {
    name: "vk1640",
    interface: ChipInterface::Serial(Framing::TwoWire),
    max_brightness: MAX_BRIGHTNESS,
    default_brightness: DEFAULT_BRIGHTNESS,
    key_pins: ["", ""],
    reads_one_key: false,
    scan_timing: ScanTiming::USUAL,
    driver: |driver_config, wire| Box::new(Vk1640(CommandSender::new(driver_config, wire))),
};

pub static MODELS: &[ChipModel] = &[ChipModel {
    data_pin: "DIN",
    ..ChipModel::new("vk1640", &FAMILY, 16, 8).also(&["tm1640", "tm1640b", "aip1640"])
}];

struct Vk1640(CommandSender);

impl Driver for Vk1640 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        self.0.send(None, frame, send_mode)
    }
}
