//! The LEDs that content is drawn on, arranged as the viewer sees them.

use crate::display::render::{Picture, Slot, Surface};
use crate::hardware::ram::{Bit, Ram};

/// Segments a to g and the point. Any may be missing.
pub type Digit = [Option<Bit>; 8];
pub const SEGMENT_NAMES: &str = "abcdefgp";

/// A column of pixels is held in a `u32`, and a quarter turn makes columns of rows.
pub const MOST_CELLS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cells {
    Digits(Vec<Digit>),
    /// Columns of equal height from the left, each from the top.
    Columns(Vec<Vec<Option<Bit>>>),
}

/// An indicator that text can light too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Colon {
    pub digits_before: usize,
    pub bits: Vec<Bit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Face {
    pub cells: Cells,
    pub colons: Vec<Colon>,
    /// From empty to full.
    pub bars: Vec<Bit>,
}

impl Face {
    pub fn surface(&self) -> Surface {
        match &self.cells {
            Cells::Columns(columns) => Surface::Matrix { width: columns.len(), height: columns[0].len() },
            Cells::Digits(digits) => {
                let colon_after = |count| self.colons.iter().any(|colon| colon.digits_before == count);
                let slot = |(count, digit): (usize, &Digit)| Slot {
                    point: digit[7].is_some(),
                    colon_after: colon_after(count),
                };
                Surface::Digits((1..).zip(digits).map(slot).collect())
            }
        }
    }

    /// The bits that belong to content alone, which leaves out the colons.
    pub fn bits(&self) -> impl Iterator<Item = Bit> {
        self.cell_bits().into_iter().flatten().flatten().chain(&self.bars).copied()
    }

    pub fn paint(&self, picture: &Picture) -> Ram {
        let cells = self.cell_bits().into_iter().zip(&picture.cells).flat_map(|(bits, &cell)| {
            bits.iter()
                .enumerate()
                .filter(move |(index, _)| cell >> index & 1 == 1)
                .filter_map(|(_, bit)| *bit)
        });
        let colons = self.colons.iter().filter(|colon| picture.colons.contains(&colon.digits_before));
        let bars = self.bars.iter().zip(&picture.bars).filter(|(_, lit)| **lit).map(|(bit, _)| *bit);
        cells.chain(colons.flat_map(|colon| colon.bits.iter().copied())).chain(bars).collect()
    }

    /// What the viewer sees when the chip holds `ram`.
    pub fn read(&self, ram: &Ram) -> Picture {
        let cell = |bits: &[Option<Bit>]| {
            bits.iter()
                .rev()
                .fold(0, |cell, bit| cell << 1 | u32::from(bit.is_some_and(|bit| ram.is_set(bit))))
        };
        let lit_colons = self.colons.iter().filter(|colon| colon.bits.iter().any(|&bit| ram.is_set(bit)));
        Picture {
            cells: self.cell_bits().into_iter().map(cell).collect(),
            colons: lit_colons.map(|colon| colon.digits_before).collect(),
            bars: self.bars.iter().map(|&bit| ram.is_set(bit)).collect(),
        }
    }

    /// Turns the content clockwise by quarter turns. Digits can only be turned by two.
    pub fn rotate(&mut self, quarter_turns: usize) {
        let half_turn = quarter_turns == 2;
        match &mut self.cells {
            Cells::Columns(columns) => {
                for _ in 0..quarter_turns {
                    // What was the top row becomes the right-hand column.
                    let row = |y: usize| columns.iter().rev().map(|column| column[y]).collect();
                    *columns = (0..columns[0].len()).map(row).collect();
                }
            }
            Cells::Digits(digits) if half_turn => {
                digits.reverse();
                for index in 0..digits.len() {
                    digits[index][..6].rotate_left(3);
                    // Upside down, the point between two digits belongs to the other one.
                    digits[index][7] = digits.get(index + 1).and_then(|next| next[7]);
                }
                self.colons
                    .iter_mut()
                    .for_each(|colon| colon.digits_before = digits.len() - colon.digits_before);
            }
            Cells::Digits(_) => {}
        }
        if half_turn {
            self.bars.reverse();
        }
    }

    fn cell_bits(&self) -> Vec<&[Option<Bit>]> {
        match &self.cells {
            Cells::Digits(digits) => digits.iter().map(|digit| &digit[..]).collect(),
            Cells::Columns(columns) => columns.iter().map(Vec::as_slice).collect(),
        }
    }
}
