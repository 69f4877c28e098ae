//! A bit-serial chip as its datasheet describes it, edge by edge.

use super::ChipState;
use super::chips::SerialLogic;
use crate::hardware::wire::Framing;
use crate::hardware::wire::gpio::ChipPins;

/// The transfer that a chip is in.
#[derive(Default)]
struct Transfer {
    bytes: Vec<u8>,
    shift: u8,
    /// Clocks taken since the last whole byte or acknowledge.
    bits: u8,
    acknowledging: bool,
    /// What the chip is sending, once it has had the read command.
    answer: Option<Vec<u8>>,
    pulls_low: bool,
}

/// Times start at 0, long before the circuit's first edge.
pub struct SerialDecoder {
    logic: Box<dyn SerialLogic>,
    framing: Framing,
    chip_pins: ChipPins,
    transfer: Option<Transfer>,
    fixed_address: bool,
    read_mode: bool,
    /// The sheets disagree on which edge of the ninth clock ends the acknowledge.
    pub releases_ack_early: bool,
    clock_high: bool,
    data_high: bool,
    clock_rose: u64,
    clock_fell: u64,
    data_changed: u64,
    strobe_rose: u64,
}

impl SerialDecoder {
    pub fn new(logic: Box<dyn SerialLogic>, chip_pins: ChipPins) -> Self {
        Self {
            framing: logic.framing(),
            logic,
            chip_pins,
            transfer: None,
            fixed_address: false,
            read_mode: false,
            releases_ack_early: false,
            clock_high: true,
            data_high: true,
            clock_rose: 0,
            clock_fell: 0,
            data_changed: 0,
            strobe_rose: 0,
        }
    }

    pub fn pulls_low(&self, line: usize) -> bool {
        line == self.chip_pins.dout.0 && self.transfer.as_ref().is_some_and(|transfer| transfer.pulls_low)
    }

    pub fn edge(&mut self, state: &mut ChipState, line: usize, level: bool, now: u64) {
        if line == self.chip_pins.clk.0 {
            self.clock_edge(state, level, now);
        } else if line == self.chip_pins.dio.0 {
            self.data_edge(state, level, now);
        } else if self.chip_pins.stb.is_some_and(|stb| stb.0 == line) {
            self.strobe_edge(state, level, now);
        }
    }

    fn clock_edge(&mut self, state: &mut ChipState, level: bool, now: u64) {
        if let Some(mut transfer) = self.transfer.take() {
            let pulse_ns = now - self.clock_rose.max(self.clock_fell);
            state.require(pulse_ns >= self.logic.shortest_pulse_ns(), "clock_width");
            match level {
                true => self.take_bit(state, &mut transfer, now),
                false => self.put_bit(state, &mut transfer, now),
            }
            self.transfer = Some(transfer);
        }
        self.clock_high = level;
        match level {
            true => self.clock_rose = now,
            false => self.clock_fell = now,
        }
    }

    fn take_bit(&mut self, state: &mut ChipState, transfer: &mut Transfer, now: u64) {
        let period = match (self.framing, &transfer.answer) {
            (Framing::TwoWireAck, Some(_)) => 4000,
            (Framing::TwoWireAck, None) => 2000,
            _ => 1000,
        };
        state.require(now - self.clock_rose >= period, "clock_rate");
        if transfer.acknowledging {
            transfer.pulls_low &= !self.releases_ack_early;
            return;
        }
        let sending = transfer.answer.is_some();
        state.require(sending || now - self.data_changed >= 100, "setup");
        let bit = if sending { !transfer.pulls_low } else { self.data_high };
        transfer.shift = transfer.shift >> 1 | u8::from(bit) << 7;
        transfer.bits += 1;
        if transfer.bits == 8 {
            self.take_byte(state, transfer);
            transfer.bytes.push(transfer.shift);
            if self.framing != Framing::TwoWireAck {
                transfer.bits = 0;
            }
        }
    }

    fn put_bit(&self, state: &mut ChipState, transfer: &mut Transfer, now: u64) {
        transfer.acknowledging = transfer.bits == 8;
        transfer.pulls_low = transfer.acknowledging;
        if transfer.acknowledging {
            transfer.bits = 0;
        } else if let Some(answer) = &transfer.answer {
            let index = transfer.bytes.len() - 1;
            let first = self.framing == Framing::Strobed && index == 0 && transfer.bits == 0;
            state.require(!first || now - self.clock_rose >= 2000, "read_wait");
            transfer.pulls_low = answer.get(index).is_some_and(|byte| byte >> transfer.bits & 1 == 0);
        }
    }

    fn take_byte(&mut self, state: &mut ChipState, transfer: &mut Transfer) {
        let count = transfer.bytes.len();
        match (transfer.bytes.first(), &transfer.answer) {
            (None, _) => self.take_command(state, transfer),
            (Some(_), Some(answer)) => state.require(count <= answer.len(), "overrun"),
            (Some(&first @ 0xC0..=0xCF), None) if !self.read_mode => {
                let step = if self.fixed_address { 0 } else { count - 1 };
                state.store(usize::from(first - 0xC0) + step, &[transfer.shift]);
            }
            (Some(_), None) => state.require(false, "bad_command"),
        }
    }

    fn take_command(&mut self, state: &mut ChipState, transfer: &mut Transfer) {
        match transfer.shift {
            command @ (0x40 | 0x44) => {
                self.read_mode = false;
                self.fixed_address = command == 0x44;
            }
            0x42 => {
                transfer.answer = self.logic.key_bytes(state);
                self.read_mode = transfer.answer.is_some();
                state.require(self.read_mode, "bad_command");
            }
            command @ 0x80..=0x8F => {
                state.lit = command >= 0x88;
                state.brightness = command % 8;
            }
            0xC0..=0xCF => {}
            other => {
                let known = self.logic.take_own_command(state, other);
                state.require(known, "bad_command");
            }
        }
    }

    fn data_edge(&mut self, state: &mut ChipState, level: bool, now: u64) {
        self.data_high = level;
        self.data_changed = now;
        if !self.clock_high {
            return;
        }
        let listening = self.transfer.as_ref().is_some_and(|transfer| transfer.answer.is_none());
        state.require(!listening || now - self.clock_rose >= 100, "hold");
        if self.framing != Framing::Strobed {
            // A stop condition takes one clock pulse of its own.
            self.end_transfer(state, 1);
            if !level {
                self.transfer = Some(Transfer::default());
            }
        }
    }

    fn strobe_edge(&mut self, state: &mut ChipState, level: bool, now: u64) {
        if level {
            let selected = self.transfer.is_some();
            state.require(!selected || now - self.clock_rose >= 1000, "clock_to_strobe");
            self.strobe_rose = now;
            self.end_transfer(state, 0);
        } else {
            state.require(now - self.strobe_rose >= 1000, "strobe_width");
            self.transfer = Some(Transfer::default());
        }
    }

    fn end_transfer(&mut self, state: &mut ChipState, spare_bits: u8) {
        let Some(transfer) = self.transfer.take() else { return };
        state.require(transfer.bits <= spare_bits, "partial_byte");
        if !transfer.bytes.is_empty() {
            state.record(transfer.bytes);
        }
    }
}
