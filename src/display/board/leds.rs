//! Sets of LEDs.

use std::ops::{BitAnd, BitOr, BitOrAssign, Range, Sub, SubAssign};

use crate::hardware::ram::Bit;

const WORDS: usize = Bit::COUNT / 64;

/// Some of a panel's LEDs, each known by its RAM bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leds([u64; WORDS]);

impl Leds {
    /// The LEDs that `bytes` light when they are written at `address`.
    pub fn from_bytes(address: usize, bytes: &[u8]) -> Self {
        let mut leds = Self::default();
        for (address, &byte) in (address..8 * WORDS).zip(bytes) {
            leds.0[address / 8] |= u64::from(byte) << (8 * (address % 8));
        }
        leds
    }

    /// The RAM at `addresses` that would light these LEDs.
    pub fn bytes(&self, addresses: Range<usize>) -> impl Iterator<Item = u8> {
        addresses.map(|address| self.0[address / 8].to_le_bytes()[address % 8])
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(own, others)| own & others != 0)
    }

    pub fn contains(&self, bit: Bit) -> bool {
        self.0[bit.number() / 64] >> (bit.number() % 64) & 1 == 1
    }

    pub fn contains_all(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, others)| others & !own == 0)
    }

    pub fn contains_any(&self, bits: &[Bit]) -> bool {
        bits.iter().any(|&bit| self.contains(bit))
    }

    pub fn bits(self) -> impl Iterator<Item = Bit> {
        let in_word = |(index, word): (usize, u64)| {
            let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        };
        self.0.into_iter().enumerate().flat_map(in_word).filter_map(Bit::from_number)
    }

    fn combine(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, others)| *own = operation(*own, others));
        self
    }
}

impl Default for Leds {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

impl From<&[Bit]> for Leds {
    fn from(bits: &[Bit]) -> Self {
        bits.iter().copied().collect()
    }
}

impl FromIterator<Bit> for Leds {
    fn from_iter<I: IntoIterator<Item = Bit>>(bits: I) -> Self {
        let mut leds = Self::default();
        bits.into_iter().for_each(|bit| leds.0[bit.number() / 64] |= 1 << (bit.number() % 64));
        leds
    }
}

impl FromIterator<Self> for Leds {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::default(), BitOr::bitor)
    }
}

impl BitOr for Leds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, BitOr::bitor)
    }
}

impl BitAnd for Leds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, BitAnd::bitand)
    }
}

impl Sub for Leds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |own, others| own & !others)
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
