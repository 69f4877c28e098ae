//! The TM1650. It has no address: on an I2C bus each of its commands passes for an address.

use std::time::Duration;

use super::{
    ChipFamily, ChipInterface, ChipModel, ClosedContacts, Contact, Driver, Frame, I2cAddresses, ScanResult,
    ScanTiming, SendMode,
};
use crate::hardware::wire::{Fault, Wire};

static FAMILY: ChipFamily = ChipFamily {
    name: "tm1650",
    interface: ChipInterface::I2c(I2cAddresses::AllOf(&[0x24, 0x25, 0x26, 0x27, 0x34, 0x35, 0x36, 0x37])),
    max_brightness: 7,
    default_brightness: 1,
    key_pins: ["KI", "DIG"],
    reads_one_key: true,
    // The chip scans every 40 ms. Reading twice as often misses none of its scans.
    scan_timing: ScanTiming {
        poll: Duration::from_millis(20),
        latch: Duration::from_millis(40),
        ..ScanTiming::USUAL
    },
    driver: |_, wire| Box::new(Tm1650 { wire, sent: None }),
};

pub static MODELS: &[ChipModel] = &[ChipModel::new("tm1650", &FAMILY, DIGITS, 8)
    .also(&["vk1650", "fd650", "aip650"])
    .keys(&[1, 2, 3, 4, 5, 6, 7], 1..=4)];

const DIGITS: usize = 4;

const CONTROL: u8 = 0x24;
const READ_KEYS: u8 = 0x27;
const FIRST_DIGIT: u8 = 0x34;

const DISPLAY_ON: u8 = 0x01;
const KEY_DOWN: u8 = 0x40;

struct Tm1650 {
    wire: Box<dyn Wire>,
    /// The last data of each command, unless a transfer has failed since.
    sent: Option<Vec<Vec<u8>>>,
}

impl Driver for Tm1650 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let whole = commands(frame);
        let held = self.sent.take().filter(|_| send_mode == SendMode::Changes).unwrap_or_default();
        let transfers: Vec<_> = whole.iter().filter(|command| !held.contains(command)).cloned().collect();
        self.wire.write(&transfers)?;
        self.sent = Some(whole);
        Ok(transfers.iter().map(Vec::len).sum())
    }

    fn scan(&mut self) -> ScanResult {
        let mut answer = [0];
        self.wire.read(READ_KEYS, &mut answer)?;
        Ok(decode(answer[0]))
    }
}

/// The digits come first, so that the display never comes on over random bits.
fn commands(frame: &Frame) -> Vec<Vec<u8>> {
    // The chip scans its keys only while it is on, so it goes dark by showing nothing.
    let digits = if frame.enabled { &frame.ram[..DIGITS] } else { &[0; DIGITS] };
    let mut commands: Vec<_> =
        (FIRST_DIGIT..).zip(digits).map(|(command, &bits)| vec![command, bits]).collect();
    // The codes run from 1, the dimmest, to 7, and then 0 is the brightest.
    let code = (frame.brightness + 1) % 8;
    commands.push(vec![CONTROL, code << 4 | DISPLAY_ON]);
    commands
}

fn decode(code: u8) -> Option<ClosedContacts> {
    let inputs = match code {
        // The rest of the code lingers after a release.
        0..KEY_DOWN => 0..0,
        0x80.. => return None,
        _ if code & 0x04 == 0 => return None,
        0x7C.. => 1..3,
        _ => {
            let input = (code - KEY_DOWN) / 8 + 1;
            input..input + 1
        }
    };
    Some(inputs.map(|input| Contact { input, output: code % 4 + 1 }).collect())
}

#[cfg(test)]
mod tests {
    use crate::hardware::chip::testing::keys_for;

    #[test]
    fn key_codes_follow_the_datasheet_table() {
        for (code, names) in [
            ("44", "KI1-DIG1"),
            ("47", "KI1-DIG4"),
            ("4D", "KI2-DIG2"),
            ("77", "KI7-DIG4"),
            ("7E", "KI1-DIG3 KI2-DIG3"),
            ("37", ""),
            ("00", ""),
        ] {
            assert_eq!(keys_for("tm1650", code), Ok(Some(names.into())), "{code}");
        }
        for impossible in ["40", "7B", "C4", "FF"] {
            assert_eq!(keys_for("tm1650", impossible), Ok(None), "{impossible}");
        }
    }
}
