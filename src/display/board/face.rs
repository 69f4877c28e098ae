//! The LEDs that content is drawn on, arranged as the viewer sees them.

use super::Leds;
use crate::display::render::{DigitCapabilities, DigitKind, Geometry};
use crate::hardware::ram::Bit;

/// A column of pixels is held in a `u32`, and a quarter turn makes columns of rows.
pub const MOST_CELLS: usize = 32;

/// A segment or a point may have several LEDs, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digit {
    /// Seven or fourteen, in the order of `DigitKind::segment_names`.
    pub segments: Vec<Leds>,
    pub point: Leds,
}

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
pub struct DisplayFace {
    pub cells: Cells,
    pub colons: Vec<Colon>,
    /// From empty to full.
    pub bars: Vec<Bit>,
}

impl Digit {
    /// From the segments and then the point.
    pub fn new(leds: impl IntoIterator<Item = Leds>) -> Self {
        let mut segments: Vec<Leds> = leds.into_iter().collect();
        let kind = DigitKind::with_entries(segments.len());
        let point = segments.get(kind.segments()).copied().unwrap_or_default();
        segments.resize(kind.segments(), Leds::default());
        Self { segments, point }
    }

    pub fn kind(&self) -> DigitKind {
        DigitKind::with_entries(self.segments.len())
    }

    /// The segments and then the point.
    pub fn leds(&self) -> impl Iterator<Item = Leds> {
        self.segments.iter().copied().chain([self.point])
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

    /// What each bit of a picture's cell lights.
    pub fn wiring(&self, cell: usize) -> Vec<Leds> {
        match self {
            Self::Digits(digits) => digits[cell].leds().collect(),
            Self::Columns(columns) => columns[cell].iter().copied().map(Leds::from).collect(),
        }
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
        let slot = |(index, digit): (usize, &Digit)| DigitCapabilities {
            kind: digit.kind(),
            fitted: digit.leds().enumerate().map(|(bit, leds)| u32::from(!leds.is_empty()) << bit).sum(),
            colon_after: self.colons.iter().any(|colon| colon.digits_before == index + 1),
        };
        Geometry::Digits(digits.iter().enumerate().map(slot).collect())
    }

    /// The LEDs that belong to content alone, which leaves out the colons.
    pub fn leds(&self) -> Leds {
        let cells: Leds = (0..self.cells.count()).flat_map(|cell| self.cells.wiring(cell)).collect();
        cells | Leds::from(&self.bars[..])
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
                    // Upside down, the point between two digits belongs to the other one.
                    digits[index].point = digits.get(index + 1).map(|next| next.point).unwrap_or_default();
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
