//! What differs between the members of the family. A new member is a row in [`MODELS`].

use std::fmt;

use super::Switch;
use crate::hardware::ram::Bit;
use crate::hardware::wire::Framing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    Serial(Framing),
    I2c,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    /// Titan Micro's name for a compatible part.
    pub alias: Option<&'static str>,
    pub interface: Interface,
    pub grids: usize,
    pub segments: usize,
    pub bytes_per_grid: usize,
    /// The numbers of the K inputs.
    pub key_inputs: &'static [u8],
    /// Whether the chip answers on a DOUT pin of its own.
    pub has_dout: bool,
}

const fn strobed(
    name: &'static str,
    alias: Option<&'static str>,
    segments: usize,
    key_inputs: &'static [u8],
) -> Model {
    let interface = Interface::Serial(Framing::Strobed);
    Model { name, alias, interface, grids: 8, segments, bytes_per_grid: 2, key_inputs, has_dout: false }
}

const fn byte_grids(
    name: &'static str,
    alias: Option<&'static str>,
    interface: Interface,
    grids: usize,
) -> Model {
    Model { name, alias, interface, grids, segments: 8, bytes_per_grid: 1, key_inputs: &[], has_dout: false }
}

const STROBED: Interface = Interface::Serial(Framing::Strobed);
const TWO_WIRE: Interface = Interface::Serial(Framing::TwoWire);
const TWO_WIRE_ACK: Interface = Interface::Serial(Framing::TwoWireAck);

#[rustfmt::skip]
pub static MODELS: &[Model] = &[
    strobed("vk1638", Some("tm1638"), 10, &[1, 2, 3]),
    strobed("vk1s38a", None, 8, &[1, 2, 3]),
    Model { has_dout: true, ..strobed("vk1629", Some("tm1629"), 16, &[0, 1, 2, 3]) },
    strobed("vk1629a", Some("tm1629a"), 16, &[]),
    strobed("vk1629b", Some("tm1629b"), 14, &[0, 1]),
    strobed("vk1629c", Some("tm1629c"), 15, &[0]),
    strobed("vk1629d", Some("tm1629d"), 12, &[0, 1, 2, 3]),
    byte_grids("vk6932", None, STROBED, 16),
    byte_grids("vk1640", Some("tm1640"), TWO_WIRE, 16),
    Model { segments: 7, key_inputs: &[1], ..byte_grids("vk1651", Some("tm1651"), TWO_WIRE_ACK, 4) },
    Model { key_inputs: &[1, 2], ..byte_grids("tm1637", None, TWO_WIRE_ACK, 6) },
    byte_grids("vk16d33", None, Interface::I2c, 16),
];

/// Where a grid pin meets a segment pin, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Junction {
    pub grid: usize,
    pub segment: usize,
}

impl fmt::Display for Junction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GRID{}-SEG{}", self.grid + 1, self.segment + 1)
    }
}

impl Model {
    pub fn named(name: &str) -> Option<&'static Self> {
        MODELS.iter().find(|model| model.names().any(|known| known.eq_ignore_ascii_case(name)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.alias)
    }

    pub fn ram_bytes(&self) -> usize {
        self.grids * self.bytes_per_grid
    }

    pub fn max_brightness(&self) -> u8 {
        match self.interface {
            Interface::Serial(_) => 7,
            Interface::I2c => 15,
        }
    }

    /// Whether anything comes back from the chip to show that it is there.
    pub fn answers(&self) -> bool {
        self.interface == Interface::I2c || !self.key_inputs.is_empty()
    }

    /// The RAM bit that lights the LED at `junction`, if the chip has those pins.
    pub fn bit(&self, Junction { grid, segment }: Junction) -> Option<Bit> {
        if grid >= self.grids || segment >= self.segments {
            return None;
        }
        Bit::new(grid * self.bytes_per_grid + segment / 8, segment % 8)
    }

    /// The pins that `bit` would belong to, whether or not the chip has them.
    pub fn junction(&self, bit: Bit) -> Junction {
        Junction {
            grid: bit.address() / self.bytes_per_grid,
            segment: bit.address() % self.bytes_per_grid * 8 + bit.position(),
        }
    }

    /// Every key that the chip can scan.
    pub fn switches(&self) -> impl Iterator<Item = Switch> {
        let outputs = self.segments.min(8) as u8;
        (1..=outputs)
            .flat_map(|output| self.key_inputs.iter().rev().map(move |&input| Switch { input, output }))
    }

    /// The datasheet's name for a key, such as `K3-KS1`.
    pub fn switch_name(&self, Switch { input, output }: Switch) -> String {
        let pin = if self.interface == TWO_WIRE_ACK { "SG" } else { "KS" };
        format!("K{input}-{pin}{output}")
    }
}
