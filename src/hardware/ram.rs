//! An image of a chip's display memory.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};

/// The largest display memory in the family.
pub const RAM_BYTES: usize = 16;

/// Display memory. A chip with less of it uses the first bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ram([u8; RAM_BYTES]);

/// One bit of display memory, numbered `8 * address + bit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bit(u8);

impl Bit {
    pub fn new(address: usize, bit: usize) -> Option<Self> {
        (address < RAM_BYTES && bit < 8).then(|| Self((address * 8 + bit) as u8))
    }

    pub fn from_number(number: usize) -> Option<Self> {
        Self::new(number / 8, number % 8)
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn address(self) -> usize {
        usize::from(self.0 / 8)
    }

    pub fn position(self) -> usize {
        usize::from(self.0 % 8)
    }
}

impl fmt::Display for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bit {} of address {}", self.position(), self.address())
    }
}

impl Ram {
    /// Takes as many of `bytes` as fit.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut ram = Self::default();
        ram.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        ram
    }

    pub fn is_set(&self, bit: Bit) -> bool {
        self.0[bit.address()] >> bit.position() & 1 == 1
    }

    pub fn set(&mut self, bit: Bit, on: bool) {
        let byte = &mut self.0[bit.address()];
        *byte = *byte & !(1 << bit.position()) | u8::from(on) << bit.position();
    }
}

impl FromIterator<Bit> for Ram {
    fn from_iter<I: IntoIterator<Item = Bit>>(bits: I) -> Self {
        let mut ram = Self::default();
        bits.into_iter().for_each(|bit| ram.set(bit, true));
        ram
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
