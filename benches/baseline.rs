//! The two baselines of the benchmark, straight over `gpio-cdev` and sharing no code with the daemon.
//!
//! Usage: `baseline floor|common vk1638|vk1640 DIGITS FRAMES`, with CLK, DIO and STB on lines 27,
//! 22 and 17 of `/dev/gpiochip0`. Each frame moves every digit on to the next numeral.
//!
//! - `floor` is the daemon's transfer in a bare loop: no waits, and no write that changes nothing.
//! - `common` is one addressed transfer a digit, with a 1 us sleep at each edge.

use std::time::Duration;

use anyhow::{Result, bail};
use gpio_cdev::{Chip, LineHandle, LineRequestFlags};

const NUMERALS: [u8; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];

struct Pin {
    handle: LineHandle,
    level: u8,
    sleeps: bool,
}

impl Pin {
    #[inline(always)]
    fn set(&mut self, level: u8) -> Result<()> {
        if self.sleeps || level != self.level {
            self.handle.set_value(level)?;
            self.level = level;
        }
        if self.sleeps {
            std::thread::sleep(Duration::from_micros(1));
        }
        Ok(())
    }
}

struct Wires {
    clk: Pin,
    dio: Pin,
    stb: Option<Pin>,
}

impl Wires {
    fn transfer(&mut self, bytes: &[u8]) -> Result<()> {
        self.stb.as_mut().unwrap_or(&mut self.dio).set(0)?;
        for byte in bytes {
            (0..8).try_for_each(|bit| self.clock(byte >> bit & 1))?;
        }
        if self.stb.is_none() {
            self.clock(0)?;
        }
        self.stb.as_mut().unwrap_or(&mut self.dio).set(1)
    }

    #[inline(always)]
    fn clock(&mut self, bit: u8) -> Result<()> {
        self.clk.set(0)?;
        self.dio.set(bit)?;
        self.clk.set(1)
    }
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [approach, chip, digits, frames] = &arguments[..] else {
        bail!("usage: baseline floor|common vk1638|vk1640 DIGITS FRAMES");
    };
    let (sleeps, strobed, digits) = (approach == "common", chip == "vk1638", digits.parse::<usize>()?);
    let mut header = Chip::new("/dev/gpiochip0")?;
    let mut pin = |offset, flags| {
        let handle = header.get_line(offset)?.request(LineRequestFlags::OUTPUT | flags, 1, "baseline")?;
        anyhow::Ok(Pin { handle, level: 1, sleeps })
    };
    let push_pull = LineRequestFlags::empty;
    let mut wires = Wires {
        stb: strobed.then(|| pin(17, push_pull())).transpose()?,
        dio: pin(22, if strobed { LineRequestFlags::OPEN_DRAIN } else { push_pull() })?,
        clk: pin(27, push_pull())?,
    };
    let stride = if strobed { 2 } else { 1 };
    for frame in 0..frames.parse::<usize>()? {
        let glyph = |digit: usize| NUMERALS[(frame + digit) % 10];
        if sleeps {
            wires.transfer(&[0x44])?;
            (0..digits)
                .try_for_each(|digit| wires.transfer(&[0xC0 + (digit * stride) as u8, glyph(digit)]))?;
        } else {
            let data = (0..=(digits - 1) * stride)
                .map(|address| if address % stride == 0 { glyph(address / stride) } else { 0 });
            let burst: Vec<u8> = [0xC0].into_iter().chain(data).collect();
            // A chip with keys has been left in read mode by its last scan.
            if strobed {
                wires.transfer(&[0x40])?;
            }
            wires.transfer(&burst)?;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
