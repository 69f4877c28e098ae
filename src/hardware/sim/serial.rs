//! A bit-serial chip as its datasheet describes it, edge by edge.

use super::Device;
use crate::hardware::chip::SerialChip;
use crate::hardware::wire::{Framing, Port};

/// The transfer that a chip is in.
#[derive(Debug, Default)]
pub struct Transfer {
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
pub struct Decoder {
    port: Port,
    has_keys: bool,
    /// The sheets disagree on which edge of the ninth clock ends the acknowledge.
    pub releases_ack_early: bool,
    clock_high: bool,
    data_high: bool,
    clock_rose: u64,
    clock_fell: u64,
    data_changed: u64,
    strobe_rose: u64,
}

impl Decoder {
    pub fn new(chip: &SerialChip) -> Self {
        Self {
            port: chip.port,
            has_keys: !chip.model.key_inputs.is_empty(),
            releases_ack_early: false,
            clock_high: true,
            data_high: true,
            clock_rose: 0,
            clock_fell: 0,
            data_changed: 0,
            strobe_rose: 0,
        }
    }

    pub fn pulls_low(&self, device: &Device, line: usize) -> bool {
        line == self.port.dout.0
            && device.volatile.transfer.as_ref().is_some_and(|transfer| transfer.pulls_low)
    }

    pub fn edge(&mut self, device: &mut Device, line: usize, level: bool, now: u64) {
        if line == self.port.clk.0 {
            self.clock_edge(device, level, now);
        } else if line == self.port.dio.0 {
            self.data_edge(device, level, now);
        } else if self.port.stb.is_some_and(|stb| stb.0 == line) {
            self.strobe_edge(device, level, now);
        }
    }

    fn clock_edge(&mut self, device: &mut Device, level: bool, now: u64) {
        if let Some(mut transfer) = device.volatile.transfer.take() {
            device.require(now - self.clock_rose.max(self.clock_fell) >= 400, "clock_width");
            match level {
                true => self.take_bit(device, &mut transfer, now),
                false => self.put_bit(device, &mut transfer, now),
            }
            device.volatile.transfer = Some(transfer);
        }
        self.clock_high = level;
        *(if level { &mut self.clock_rose } else { &mut self.clock_fell }) = now;
    }

    fn take_bit(&self, device: &mut Device, transfer: &mut Transfer, now: u64) {
        let period = match (self.port.framing, &transfer.answer) {
            (Framing::TwoWireAck, Some(_)) => 4000,
            (Framing::TwoWireAck, None) => 2000,
            _ => 1000,
        };
        device.require(now - self.clock_rose >= period, "clock_rate");
        if transfer.acknowledging {
            transfer.pulls_low &= !self.releases_ack_early;
            return;
        }
        let sending = transfer.answer.is_some();
        device.require(sending || now - self.data_changed >= 100, "setup");
        let bit = if sending { !transfer.pulls_low } else { self.data_high };
        transfer.shift = transfer.shift >> 1 | u8::from(bit) << 7;
        transfer.bits += 1;
        if transfer.bits == 8 {
            self.take_byte(device, transfer);
            transfer.bytes.push(transfer.shift);
            if self.port.framing != Framing::TwoWireAck {
                transfer.bits = 0;
            }
        }
    }

    fn put_bit(&self, device: &mut Device, transfer: &mut Transfer, now: u64) {
        transfer.acknowledging = transfer.bits == 8;
        transfer.pulls_low = transfer.acknowledging;
        if transfer.acknowledging {
            transfer.bits = 0;
        } else if let Some(answer) = &transfer.answer {
            let index = transfer.bytes.len() - 1;
            let first = self.port.framing == Framing::Strobed && index == 0 && transfer.bits == 0;
            device.require(!first || now - self.clock_rose >= 2000, "read_wait");
            transfer.pulls_low = answer.get(index).is_some_and(|byte| byte >> transfer.bits & 1 == 0);
        }
    }

    fn take_byte(&self, device: &mut Device, transfer: &mut Transfer) {
        let (byte, count) = (transfer.shift, transfer.bytes.len());
        match (transfer.bytes.first(), &transfer.answer) {
            (Some(_), Some(answer)) => device.require(count <= answer.len(), "overrun"),
            (Some(&first @ 0xC0..=0xCF), None) if !device.volatile.read_mode => {
                let step = if device.volatile.fixed_address { 0 } else { count - 1 };
                device.store(usize::from(first - 0xC0) + step, byte);
            }
            (Some(_), None) => device.require(false, "bad_command"),
            (None, _) => match byte {
                0x40 | 0x44 => {
                    device.volatile.read_mode = false;
                    device.volatile.fixed_address = byte == 0x44;
                }
                0x42 if self.has_keys => {
                    device.volatile.read_mode = true;
                    transfer.answer = Some(self.key_bytes(device));
                }
                0x80..=0x8F => (device.lit, device.brightness) = (byte >= 0x88, byte % 8),
                0xC0..=0xCF => {}
                _ => device.require(false, "bad_command"),
            },
        }
    }

    fn key_bytes(&self, device: &Device) -> Vec<u8> {
        if self.port.framing == Framing::Strobed {
            // From the top bit down, a byte holds K0 to K3 of an even output, then of an odd one.
            let nibble =
                |output| (0..4).fold(0, |bits, input| bits << 1 | u8::from(device.conducts(input, output)));
            return [1, 3, 5, 7].map(|output| nibble(output + 1) << 4 | nibble(output)).to_vec();
        }
        let mut codes = [(1, 0xF8), (2, 0xF0)].into_iter().flat_map(|(input, above)| {
            (1..=8).filter(move |&output| device.conducts(input, output)).map(move |output| above - output)
        });
        vec![codes.next().unwrap_or(0xFF)]
    }

    fn data_edge(&mut self, device: &mut Device, level: bool, now: u64) {
        (self.data_high, self.data_changed) = (level, now);
        if !self.clock_high {
            return;
        }
        let listening = device.volatile.transfer.as_ref().is_some_and(|transfer| transfer.answer.is_none());
        device.require(!listening || now - self.clock_rose >= 100, "hold");
        if self.port.framing != Framing::Strobed {
            // A stop condition takes one clock pulse of its own.
            end_transfer(device, 1);
            if !level {
                begin_transfer(device);
            }
        }
    }

    fn strobe_edge(&mut self, device: &mut Device, level: bool, now: u64) {
        if level {
            let selected = device.volatile.transfer.is_some();
            device.require(!selected || now - self.clock_rose >= 1000, "clock_to_strobe");
            self.strobe_rose = now;
            end_transfer(device, 0);
        } else {
            device.require(now - self.strobe_rose >= 1000, "strobe_width");
            begin_transfer(device);
        }
    }
}

fn begin_transfer(device: &mut Device) {
    device.volatile.transfer = device.connected.then(Transfer::default);
}

fn end_transfer(device: &mut Device, spare_bits: u8) {
    if let Some(transfer) = device.volatile.transfer.take() {
        device.require(transfer.bits <= spare_bits, "partial_byte");
        if !transfer.bytes.is_empty() {
            device.record(transfer.bytes);
        }
    }
}
