//! The MAX7219 and the MAX7221: 8 grids of 8, no keys and no answer, alone or in a chain.

use super::{ChipFamily, ChipInterface, ChipModel, Driver, Frame, ScanTiming, SendMode};
use crate::hardware::wire::{Fault, Framing, Wire};

static FAMILY: ChipFamily = ChipFamily {
    name: "max7219",
    interface: ChipInterface::Serial(Framing::Strobed),
    max_brightness: 15,
    // A duty cycle of 7/32.
    default_brightness: 3,
    key_pins: ["", ""],
    reads_one_key: false,
    scan_timing: ScanTiming::USUAL,
    driver: |driver_config, wire| Box::new(Max7219 { wire, chain: driver_config.chain, sent: None }),
};

pub static MODELS: &[ChipModel] = &[member("max7219", "LOAD"), member("max7221", "CS")];

const fn member(name: &'static str, strobe_pin: &'static str) -> ChipModel {
    ChipModel {
        // SEG1 to SEG8 stand for the pins A to G and DP.
        segment_bits: [6, 5, 4, 3, 2, 1, 0, 7],
        data_pin: "DIN",
        strobe_pin,
        has_addressing_modes: false,
        longest_chain: 16,
        no_op: &[NO_OP, 0],
        fastest_clock_khz: 10_000,
        needs_5_volts: true,
        ..ChipModel::new(name, &FAMILY, GRIDS, 8)
    }
}

const GRIDS: usize = 8;

const NO_OP: u8 = 0x00;
const FIRST_GRID: u8 = 0x01;
const DECODE_MODE: u8 = 0x09;
const INTENSITY: u8 = 0x0A;
const SCAN_LIMIT: u8 = 0x0B;
const NORMAL_OPERATION: u8 = 0x0C;
const DISPLAY_TEST: u8 = 0x0F;

/// Every grid is scanned whatever the board uses, as with three or fewer the drivers can overheat.
const FIXED_SETTINGS: [(u8, u8); 3] = [(DISPLAY_TEST, 0), (DECODE_MODE, 0), (SCAN_LIMIT, GRIDS as u8 - 1)];

struct Max7219 {
    wire: Box<dyn Wire>,
    chain: usize,
    /// What the chips hold, if that is known.
    sent: Option<Frame>,
}

impl Max7219 {
    /// A word for each chip. The first word ends up in the chip farthest from the host, which is on the left.
    fn transfer(&self, register: u8, value_for_chip: impl Fn(usize) -> u8) -> Vec<u8> {
        let bytes = (0..self.chain).flat_map(|chip| [register, value_for_chip(chip)]);
        // A wire sends the least significant bit first, and these chips take the most significant.
        bytes.map(u8::reverse_bits).collect()
    }
}

impl Driver for Max7219 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let before = self.sent.take().filter(|_| send_mode == SendMode::Changes);
        let mut transfers = Vec::new();
        if before.is_none() {
            transfers.extend(FIXED_SETTINGS.map(|(register, value)| self.transfer(register, |_| value)));
        }
        // RAM goes first, so that the display never comes on over random bits.
        for (register, grid) in (FIRST_GRID..).zip(0..GRIDS) {
            let byte = |frame: &Frame, chip: usize| frame.ram[chip * GRIDS + grid];
            let differs = |old: &Frame| (0..self.chain).any(|chip| byte(old, chip) != byte(frame, chip));
            if before.as_ref().is_none_or(differs) {
                transfers.push(self.transfer(register, |chip| byte(frame, chip)));
            }
        }
        if before.is_none_or(|before| before.brightness != frame.brightness) {
            transfers.push(self.transfer(INTENSITY, |_| frame.brightness));
        }
        if before.is_none_or(|before| before.enabled != frame.enabled) {
            transfers.push(self.transfer(NORMAL_OPERATION, |_| frame.enabled.into()));
        }
        send_mode.prepare(&mut *self.wire)?;
        self.wire.write(&transfers)?;
        self.sent = Some(*frame);
        Ok(transfers.iter().map(Vec::len).sum())
    }
}
