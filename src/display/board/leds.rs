//! Sets of LEDs.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

use crate::hardware::ram::{Bit, RAM_BYTES, Ram};

/// Some of a chip's LEDs, each known by its RAM bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leds(u128);

impl Leds {
    pub fn from_bytes(bytes: [u8; RAM_BYTES]) -> Self {
        Self(u128::from_le_bytes(bytes))
    }

    pub fn to_bytes(self) -> [u8; RAM_BYTES] {
        self.0.to_le_bytes()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// Whether any of them is lit when the chip holds `ram`.
    pub fn is_lit(self, ram: &Ram) -> bool {
        self.bits().any(|bit| ram.is_set(bit))
    }

    pub fn bits(self) -> impl Iterator<Item = Bit> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = Bit::from_number(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(lowest)
        })
    }
}

impl From<Bit> for Leds {
    fn from(bit: Bit) -> Self {
        Self(1 << bit.number())
    }
}

impl From<Option<Bit>> for Leds {
    fn from(bit: Option<Bit>) -> Self {
        bit.map(Self::from).unwrap_or_default()
    }
}

impl From<&[Bit]> for Leds {
    fn from(bits: &[Bit]) -> Self {
        bits.iter().copied().collect()
    }
}

impl<T: Into<Leds>> FromIterator<T> for Leds {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), |all, part| all | part.into())
    }
}

impl BitOr for Leds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Leds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Leds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOrAssign for Leds {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl SubAssign for Leds {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
