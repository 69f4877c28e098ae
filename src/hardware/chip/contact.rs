//! Positions in a chip's key matrix.

use std::ops::BitOr;

/// A key between an input pin and a scan output, each by its number in the datasheet, up to 15.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Contact {
    pub input: u8,
    pub output: u8,
}

/// The closed contacts: for each input, a bit for each output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClosedContacts([u16; 16]);

/// The byte and the bit that stand for a key in a scan.
pub(super) type ScanBitPosition = fn(Contact) -> (usize, u8);

impl Contact {
    /// Stands for a key that is in no matrix.
    pub fn numbered(number: usize) -> Self {
        Self { input: (number / 16 % 16) as u8, output: (number % 16) as u8 }
    }

    /// The reverse of `numbered`.
    pub fn number(self) -> usize {
        16 * usize::from(self.input) + usize::from(self.output)
    }
}

impl ClosedContacts {
    pub fn contains(&self, contact: Contact) -> bool {
        self.0[usize::from(contact.input)] >> contact.output & 1 == 1
    }

    pub fn set(&mut self, contact: Contact, closed: bool) {
        let row = &mut self.0[usize::from(contact.input)];
        let mask = 1 << contact.output;
        *row = if closed { *row | mask } else { *row & !mask };
    }

    /// Without diodes, any corner of a closed rectangle may be a phantom. So no corner counts, unless it is
    /// already `down`.
    pub fn without_phantoms(&self, down: &Self) -> Self {
        let mut believed = *self;
        for (input, row) in self.0.iter().enumerate().filter(|(_, row)| **row != 0) {
            for (other_input, other_row) in self.0.iter().enumerate() {
                let corners = row & other_row;
                if other_input != input && corners.count_ones() >= 2 {
                    believed.0[input] &= !corners | down.0[input];
                }
            }
        }
        believed
    }

    /// Decodes a scan in which a closed key is a 1. `None` if a bit is set that is no key's.
    pub(super) fn from_bits(
        contacts: impl Iterator<Item = Contact>,
        position: ScanBitPosition,
        scan: &[u8],
    ) -> Option<Self> {
        let is_closed = |contact: &Contact| {
            let (byte, bit) = position(*contact);
            scan.get(byte).is_some_and(|byte| byte >> bit & 1 == 1)
        };
        let closed: Self = contacts.filter(is_closed).collect();
        let keys: u32 = closed.0.iter().map(|row| row.count_ones()).sum();
        let ones: u32 = scan.iter().map(|byte| byte.count_ones()).sum();
        (keys == ones).then_some(closed)
    }
}

impl BitOr for ClosedContacts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|input| self.0[input] | other.0[input]))
    }
}

impl FromIterator<Contact> for ClosedContacts {
    fn from_iter<I: IntoIterator<Item = Contact>>(closed: I) -> Self {
        let mut contacts = Self::default();
        closed.into_iter().for_each(|contact| contacts.set(contact, true));
        contacts
    }
}
