//! The LEDs that content is drawn on, arranged as the viewer sees them.

use std::ops::Range;

use super::Leds;
use crate::display::render::{DigitCapabilities, DigitKind, Geometry};
use crate::hardware::ram::Bit;

/// A segment or a point may have several LEDs, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digit {
    /// Seven or fourteen segments, in the order of `DigitKind::segment_names`.
    pub segments: Vec<Vec<Bit>>,
    pub point: Vec<Bit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cells {
    Digits(Vec<Digit>),
    /// Columns of equal height from the left, each from the top.
    Columns(Vec<Vec<Option<Bit>>>),
}

/// An LED of a digit or a column.
#[derive(Clone, Copy, Debug)]
pub struct CellLed {
    pub bit: Bit,
    /// Which of a picture's cells lights the LED, and which bit of that cell.
    pub cell: u8,
    pub position: u8,
}

/// An indicator that text can light too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Colon {
    pub digits_before: usize,
    pub bits: Vec<Bit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DisplayFace {
    pub cells: Cells,
    pub colons: Vec<Colon>,
    /// The LEDs of the bar, from empty to full.
    pub bars: Vec<Bit>,
}

impl Digit {
    /// `leds` has the LEDs of each segment, and then those of the point.
    pub fn new(leds: impl IntoIterator<Item = Vec<Bit>>) -> Self {
        let mut segments: Vec<Vec<Bit>> = leds.into_iter().collect();
        let kind = DigitKind::with_entries(segments.len());
        let point = segments.get(kind.segments()).cloned().unwrap_or_default();
        segments.resize(kind.segments(), Vec::new());
        Self { segments, point }
    }

    pub fn kind(&self) -> DigitKind {
        DigitKind::with_entries(self.segments.len())
    }

    /// The segments and then the point.
    pub fn leds(&self) -> impl Iterator<Item = &[Bit]> {
        self.segments.iter().chain([&self.point]).map(Vec::as_slice)
    }

    fn turn_segments_over(&mut self) {
        self.segments[..6].rotate_left(3);
        if self.kind() == DigitKind::Fourteen {
            self.segments.swap(6, 7);
            self.segments[8..].reverse();
        }
    }
}

impl Cells {
    /// How many digits or columns there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Digits(digits) => digits.len(),
            Self::Columns(columns) => columns.len(),
        }
    }

    /// The LEDs of the cells in `span`, with the cells numbered from the start of `span`.
    pub fn wiring(&self, span: Range<usize>) -> Vec<CellLed> {
        let mut wiring = Vec::new();
        let mut add = |cell, position, bits: &[Bit]| {
            wiring.extend(bits.iter().map(|&bit| CellLed { bit, cell, position }));
        };
        for (cell, index) in (0..=u8::MAX).zip(span) {
            match self {
                Self::Digits(digits) => {
                    (0..).zip(digits[index].leds()).for_each(|(segment, bits)| add(cell, segment, bits));
                }
                Self::Columns(columns) => {
                    (0..).zip(&columns[index]).for_each(|(row, pixel)| add(cell, row, pixel.as_slice()));
                }
            }
        }
        wiring
    }
}

impl Default for Cells {
    fn default() -> Self {
        Self::Digits(Vec::new())
    }
}

impl DisplayFace {
    pub fn geometry(&self) -> Geometry {
        let digits = match &self.cells {
            Cells::Digits(digits) => digits,
            Cells::Columns(columns) => {
                return Geometry::Matrix { width: columns.len(), height: columns[0].len() };
            }
        };
        let capabilities = |(index, digit): (usize, &Digit)| DigitCapabilities {
            kind: digit.kind(),
            fitted: digit.leds().enumerate().map(|(bit, leds)| u32::from(!leds.is_empty()) << bit).sum(),
            colon_after: self.colons.iter().any(|colon| colon.digits_before == index + 1),
        };
        Geometry::Digits(digits.iter().enumerate().map(capabilities).collect())
    }

    /// The LEDs that belong to content alone, which leaves out the colons.
    pub fn leds(&self) -> Leds {
        let cells = self.cells.wiring(0..self.cells.count()).into_iter().map(|led| led.bit);
        cells.chain(self.bars.iter().copied()).collect()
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
                    digits[index].turn_segments_over();
                    // Upside down, the point between two digits belongs to the other digit.
                    digits[index].point =
                        digits.get(index + 1).map(|next| next.point.clone()).unwrap_or_default();
                }
                for colon in &mut self.colons {
                    colon.digits_before = digits.len() - colon.digits_before;
                }
            }
            Cells::Digits(_) => {}
        }
        if half_turn {
            self.bars.reverse();
        }
    }
}
