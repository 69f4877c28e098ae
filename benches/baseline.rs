//! The baselines of the benchmark, straight over `gpio-cdev` and `spidev`, sharing no code with the daemon.
//!
//! Usage: `baseline APPROACH vk1638|vk1640 DIGITS FRAMES`, with CLK, DIO and STB on lines 27, 22 and 17
//! of `/dev/gpiochip0`, or on `/dev/spidev0.0`. Each frame moves every digit on to the next numeral.
//!
//! - `floor` is the daemon's transfer in a bare loop: no waits, and no write that changes nothing.
//! - `common` is one addressed transfer a digit, with a 1 us sleep at each edge.
//! - `spi` is `floor` on the SPI controller.
//!
//! `baseline spi-keys` reads a VK1638's keys every 15 ms, until it is killed.

use std::thread::sleep;
use std::time::Duration;

use anyhow::{Result, bail};
use gpio_cdev::{Chip, LineHandle, LineRequestFlags};
use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

const NUMERALS: [u8; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];
const WRITE_INCREMENTING: u8 = 0x40;
const READ_KEYS: u8 = 0x42;
const WRITE_FIXED: u8 = 0x44;
const ADDRESS: u8 = 0xC0;

#[derive(Clone, Copy, PartialEq)]
enum Model {
    Vk1638,
    Vk1640,
}

impl Model {
    fn bytes_a_digit(self) -> usize {
        match self {
            Self::Vk1638 => 2,
            Self::Vk1640 => 1,
        }
    }
}

trait Wire {
    fn transfer(&mut self, bytes: &[u8]) -> Result<()>;
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    FlatOut,
    SleepAtEachEdge,
}

struct Pin {
    handle: LineHandle,
    level: u8,
    pace: Pace,
}

impl Pin {
    #[inline(always)]
    fn set(&mut self, level: u8) -> Result<()> {
        let sleeps = self.pace == Pace::SleepAtEachEdge;
        if sleeps || level != self.level {
            self.handle.set_value(level)?;
            self.level = level;
        }
        if sleeps {
            sleep(Duration::from_micros(1));
        }
        Ok(())
    }
}

struct Gpio {
    clk: Pin,
    dio: Pin,
    stb: Option<Pin>,
}

impl Gpio {
    fn open(model: Model, pace: Pace) -> Result<Self> {
        let mut header = Chip::new("/dev/gpiochip0")?;
        let mut pin = |offset, flags| {
            let handle = header.get_line(offset)?.request(LineRequestFlags::OUTPUT | flags, 1, "baseline")?;
            anyhow::Ok(Pin { handle, level: 1, pace })
        };
        let push_pull = LineRequestFlags::empty;
        let clk = pin(27, push_pull())?;
        Ok(match model {
            Model::Vk1638 => {
                Self { clk, dio: pin(22, LineRequestFlags::OPEN_DRAIN)?, stb: Some(pin(17, push_pull())?) }
            }
            Model::Vk1640 => Self { clk, dio: pin(22, push_pull())?, stb: None },
        })
    }

    #[inline(always)]
    fn clock(&mut self, bit: u8) -> Result<()> {
        self.clk.set(0)?;
        self.dio.set(bit)?;
        self.clk.set(1)
    }
}

impl Wire for Gpio {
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
}

fn open_spi() -> Result<Spidev> {
    let mut spi = Spidev::open("/dev/spidev0.0")?;
    spi.configure(&SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_3).max_speed_hz(1_000_000).build())?;
    Ok(spi)
}

impl Wire for Spidev {
    fn transfer(&mut self, bytes: &[u8]) -> Result<()> {
        let reversed: Vec<u8> = bytes.iter().map(|byte| byte.reverse_bits()).collect();
        let mut transfer = SpidevTransfer::write(&reversed);
        transfer.delay_usecs = 1;
        Ok(Spidev::transfer(self, &mut transfer)?)
    }
}

fn scan_keys(spi: &Spidev) -> Result<()> {
    let command = [READ_KEYS.reverse_bits()];
    let mut keys = [0; 4];
    loop {
        let mut message =
            [SpidevTransfer::write(&command), SpidevTransfer::read_write(&[0xFF; 4], &mut keys)];
        message[0].delay_usecs = 2;
        message[1].delay_usecs = 1;
        spi.transfer_multiple(&mut message)?;
        sleep(Duration::from_millis(15));
    }
}

fn send_burst(wire: &mut dyn Wire, model: Model, glyphs: &[u8]) -> Result<()> {
    let mut burst = vec![ADDRESS];
    for (digit, &glyph) in glyphs.iter().enumerate() {
        burst.resize(1 + digit * model.bytes_a_digit(), 0);
        burst.push(glyph);
    }
    // A chip with keys has been left in read mode by its last scan.
    if model == Model::Vk1638 {
        wire.transfer(&[WRITE_INCREMENTING])?;
    }
    wire.transfer(&burst)
}

fn send_each_digit(wire: &mut dyn Wire, model: Model, glyphs: &[u8]) -> Result<()> {
    wire.transfer(&[WRITE_FIXED])?;
    for (digit, &glyph) in glyphs.iter().enumerate() {
        wire.transfer(&[ADDRESS + (digit * model.bytes_a_digit()) as u8, glyph])?;
    }
    Ok(())
}

fn send_frames(approach: &str, model: Model, digits: usize, frames: usize) -> Result<()> {
    let mut wire: Box<dyn Wire> = match approach {
        "floor" => Box::new(Gpio::open(model, Pace::FlatOut)?),
        "common" => Box::new(Gpio::open(model, Pace::SleepAtEachEdge)?),
        "spi" => Box::new(open_spi()?),
        _ => bail!("the approaches are floor, common and spi"),
    };
    let send = if approach == "common" { send_each_digit } else { send_burst };
    for frame in 0..frames {
        let glyphs: Vec<u8> = (0..digits).map(|digit| NUMERALS[(frame + digit) % 10]).collect();
        send(wire.as_mut(), model, &glyphs)?;
        sleep(Duration::from_millis(20));
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["spi-keys"] => scan_keys(&open_spi()?),
        [approach, "vk1638", digits, frames] => {
            send_frames(approach, Model::Vk1638, digits.parse()?, frames.parse()?)
        }
        [approach, "vk1640", digits, frames] => {
            send_frames(approach, Model::Vk1640, digits.parse()?, frames.parse()?)
        }
        _ => bail!("usage: baseline floor|common|spi vk1638|vk1640 DIGITS FRAMES, or baseline spi-keys"),
    }
}
