//! All that the rest of the program knows of a chip.

use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use super::{Contact, Driver, DriverConfig, commands};
use crate::hardware::ram::Bit;
use crate::hardware::wire::{Framing, Wire};

/// What the chips with one command set have in common.
#[derive(Debug)]
pub struct ChipFamily {
    pub name: &'static str,
    pub interface: ChipInterface,
    pub max_brightness: u8,
    /// About a quarter of the power.
    pub default_brightness: u8,
    /// What the datasheet calls the key inputs and the scan outputs, before their numbers.
    pub key_pins: [&'static str; 2],
    pub scan_timing: ScanTiming,
    /// Whether one key that is down hides the others.
    pub reads_one_key: bool,
    pub driver: fn(&DriverConfig, Box<dyn Wire>) -> Box<dyn Driver>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum ChipInterface {
    Serial(Framing),
    I2c(I2cAddresses),
}

#[derive(Debug, PartialEq, Eq)]
pub enum I2cAddresses {
    /// Chosen by the chip's pins. The first is the default.
    OneOf(RangeInclusive<u8>),
    /// The chip answers to each of these addresses, so a bus holds only one such chip.
    AllOf(&'static [u8]),
}

/// How often to read the keys.
#[derive(Debug)]
pub struct ScanTiming {
    pub poll: Duration,
    pub debounce: Duration,
    /// The chip must be left alone for this long after a read.
    pub rest: Duration,
    /// How often the chip itself looks at its keys.
    pub latch: Duration,
}

impl ScanTiming {
    /// The debounce is the time between latches, as an earlier read would confirm nothing.
    pub const USUAL: Self = Self {
        poll: Duration::from_millis(15),
        debounce: Duration::from_millis(8),
        rest: Duration::ZERO,
        latch: Duration::from_millis(8),
    };
}

#[derive(Debug)]
pub struct ChipModel {
    pub name: &'static str,
    /// Other makers' names for compatible parts.
    pub aliases: &'static [&'static str],
    pub family: &'static ChipFamily,
    pub grids: usize,
    /// The number of the highest SEG pin.
    pub segments: usize,
    /// The SEG pins that exist, with SEG1 in bit 0.
    pub segment_mask: u16,
    /// Which bit of its byte each of eight SEG pins is.
    pub segment_bits: [u8; 8],
    /// Pins that are either a segment or a grid. Each is a segment only while its grid is not scanned.
    pub shared_pins: &'static [GridSegment],
    pub bytes_per_grid: usize,
    /// The numbers of the pins, in the order in which to list the keys.
    pub key_inputs: &'static [u8],
    pub key_outputs: Range<u8>,
    /// The one of the `key_outputs`, if any, that has its bits in a scan and no pin.
    pub missing_key_output: Option<u8>,
    /// Whether the chip answers on a DOUT pin of its own.
    pub has_dout: bool,
    /// The datasheet's names for the data pin, and for the pin that is low during a transfer.
    pub data_pin: &'static str,
    pub strobe_pin: &'static str,
    /// Whether a write can be made with a fixed or an incrementing address.
    pub has_addressing_modes: bool,
    /// How many chips can be wired in series.
    pub longest_chain: usize,
    /// A transfer that does nothing.
    pub no_op: &'static [u8],
    pub fastest_clock_khz: u32,
    /// The default on SPI, where the data line's rise is not measured.
    pub spi_clock_khz: u32,
    /// Whether the chip is known not to work from a 3.3 V supply, or with 3.3 V signals.
    pub needs_5_volts: bool,
}

impl PartialEq for ChipModel {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for ChipModel {}

/// Where a grid pin meets a segment pin, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GridSegment {
    pub grid: usize,
    pub segment: usize,
}

impl fmt::Display for GridSegment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GRID{}-SEG{}", self.grid + 1, self.segment + 1)
    }
}

impl ChipModel {
    /// A chip without keys, whose grids take as few bytes as hold their segments.
    pub(super) const fn new(
        name: &'static str,
        family: &'static ChipFamily,
        grids: usize,
        segments: usize,
    ) -> Self {
        Self {
            name,
            aliases: &[],
            family,
            grids,
            segments,
            segment_mask: u16::MAX >> (16 - segments),
            segment_bits: [0, 1, 2, 3, 4, 5, 6, 7],
            shared_pins: &[],
            bytes_per_grid: segments.div_ceil(8),
            key_inputs: &[],
            key_outputs: 0..0,
            missing_key_output: None,
            has_dout: false,
            data_pin: "DIO",
            strobe_pin: "STB",
            has_addressing_modes: true,
            longest_chain: 1,
            no_op: &[commands::NO_OP],
            fastest_clock_khz: 1000,
            spi_clock_khz: 1000,
            needs_5_volts: false,
        }
    }

    pub(super) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(super) const fn keys(self, key_inputs: &'static [u8], outputs: RangeInclusive<u8>) -> Self {
        Self { key_inputs, key_outputs: *outputs.start()..*outputs.end() + 1, ..self }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        super::models().find(|model| model.names().any(|known| known.eq_ignore_ascii_case(name)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }

    pub fn ram_bytes(&self) -> usize {
        self.grids * self.bytes_per_grid
    }

    pub fn max_brightness(&self) -> u8 {
        self.family.max_brightness
    }

    /// Whether the chip ever sends anything back, which shows that it is there.
    pub fn answers(&self) -> bool {
        matches!(self.family.interface, ChipInterface::I2c(_)) || !self.key_inputs.is_empty()
    }

    /// The SEG pins that exist, counted from 0.
    pub fn segment_pins(&self) -> impl Iterator<Item = usize> {
        (0..self.segments).filter(|pin| self.segment_mask >> pin & 1 == 1)
    }

    /// The pin that would have to be both a grid and `segment` if `grid` were scanned, if any.
    pub fn shared_pin(&self, grid: usize, segment: usize) -> Option<GridSegment> {
        self.shared_pins.iter().copied().find(|pin| pin.segment == segment && pin.grid <= grid)
    }

    /// The RAM bit that lights the LED between these pins, if the chip has them.
    pub fn bit(&self, GridSegment { grid, segment }: GridSegment) -> Option<Bit> {
        if grid >= self.grids || !self.segment_pins().any(|pin| pin == segment) {
            return None;
        }
        Bit::new(grid * self.bytes_per_grid + segment / 8, self.segment_bits[segment % 8].into())
    }

    /// The pins that `bit` would belong to, whether or not the chip has them.
    pub fn junction(&self, bit: Bit) -> GridSegment {
        let in_byte = self.segment_bits.iter().take_while(|&&own| usize::from(own) != bit.position()).count();
        GridSegment {
            grid: bit.address() / self.bytes_per_grid,
            segment: bit.address() % self.bytes_per_grid * 8 + in_byte,
        }
    }

    /// How many grids must be scanned to reach these bits of one chip.
    pub fn grids_for(&self, bits: impl Iterator<Item = Bit>) -> usize {
        bits.map(|bit| self.junction(bit).grid + 1).filter(|&grids| grids <= self.grids).max().unwrap_or(1)
    }

    pub fn has_pins_for(&self, contact: Contact) -> bool {
        Some(contact.output) != self.missing_key_output
    }

    /// Every key that has a place in a scan.
    pub fn contacts(&self) -> impl Iterator<Item = Contact> {
        let on_output = |output| self.key_inputs.iter().map(move |&input| Contact { input, output });
        self.key_outputs.clone().flat_map(on_output)
    }

    pub fn contact_named(&self, name: &str) -> Option<Contact> {
        self.contacts().find(|&contact| self.contact_name(contact) == name)
    }

    /// The datasheet's name for a key, such as `K3-KS1`.
    pub fn contact_name(&self, Contact { input, output }: Contact) -> String {
        let [input_pin, output_pin] = self.family.key_pins;
        format!("{input_pin}{input}-{output_pin}{output}")
    }
}
