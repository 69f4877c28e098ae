//! An image of a chip's display memory.

use std::fmt;
use std::ops::{Deref, DerefMut, Range};

/// The most that one driver fills: a chain of 16 chips with 8 bytes each.
pub const RAM_BYTES: usize = 128;

/// A panel's LEDs on GPIO lines are numbered after the most RAM that it can have: 16 chips with 16 bytes each.
pub const LAMP_ADDRESSES: Range<usize> = 256..264;

/// Display memory. A chip with less of it uses the first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ram([u8; RAM_BYTES]);

/// One bit of display memory, numbered `8 * address + bit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bit(u16);

impl Bit {
    pub const COUNT: usize = 8 * LAMP_ADDRESSES.end;

    pub fn new(address: usize, bit: usize) -> Option<Self> {
        Self::from_number(address.checked_mul(8)? | bit).filter(|_| bit < 8)
    }

    pub fn from_number(number: usize) -> Option<Self> {
        (number < Self::COUNT).then_some(Self(number as u16))
    }

    pub fn number(self) -> usize {
        self.0.into()
    }

    pub fn address(self) -> usize {
        self.number() / 8
    }

    pub fn position(self) -> usize {
        self.number() % 8
    }
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bit {} of address {}", self.position(), self.address())
    }
}

/// Takes as many bytes as fit.
impl FromIterator<u8> for Ram {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut ram = Self::default();
        ram.iter_mut().zip(bytes).for_each(|(to, from)| *to = from);
        ram
    }
}

impl Default for Ram {
    fn default() -> Self {
        Self([0; RAM_BYTES])
    }
}

impl Deref for Ram {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for Ram {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
