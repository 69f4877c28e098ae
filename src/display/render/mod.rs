//! Renders text, numbers and times as segments or pixels. Knows a display's shape but not its wiring.

mod digits;
mod fold;
mod font;
mod glyphs;
mod line;
mod number;
mod pixels;
mod shapes;
mod time;

#[cfg(test)]
mod tests;

use std::ops::Range;

pub use glyphs::{Glyph, Glyphs};
pub use line::{LaidOutText, TextLine, TextRenderer};
pub use number::NumberFormat;
pub use shapes::DigitKind;
pub use time::{Rounding, TimeFormat, TimeUnits};

/// What text is drawn on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Geometry {
    /// From the left. Empty where there are only bars or indicators.
    Digits(Vec<DigitCapabilities>),
    Matrix {
        width: usize,
        height: usize,
    },
}

/// Whether what stands in for a colon is lit: a point, a digit, or a matrix's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColonState {
    Lit,
    Dark,
}

/// A character of a text, and the digit or the columns that show it.
#[derive(Clone, Debug)]
pub struct PlacedCharacter {
    pub character: char,
    pub cells: Range<usize>,
}

/// What a digit can light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DigitCapabilities {
    pub kind: DigitKind,
    /// The segments that the digit has, and the point, as the bits of a cell.
    pub fitted: u32,
    pub colon_after: bool,
}

/// What is lit, as the viewer sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// From the left: a digit's segments from bit 0 and then its point, or a column's pixels from the top.
    pub cells: Vec<u32>,
    /// For each lit colon, how many digits are on its left.
    pub colons: Vec<usize>,
    pub bars: Vec<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Right,
    Center,
}

impl PlacedCharacter {
    pub fn moved_right(self, by: usize) -> Self {
        Self { cells: self.cells.start + by..self.cells.end + by, ..self }
    }
}

impl DigitCapabilities {
    pub fn has_point(self) -> bool {
        self.can_draw(self.kind.point())
    }

    /// Whether the bit of a point lights the colon here, as it does on clock modules.
    pub fn point_is_colon(self) -> bool {
        self.colon_after && !self.has_point()
    }

    fn can_draw(self, shape: u32) -> bool {
        shape & !self.fitted == 0
    }
}

impl Geometry {
    /// How many digits or columns there are.
    pub fn cells(&self) -> usize {
        match *self {
            Self::Digits(ref digits) => digits.len(),
            Self::Matrix { width, .. } => width,
        }
    }

    /// How many numerals can be shown at once.
    pub fn digits(&self) -> usize {
        self.digits_in(font::FontWidth::Usual)
    }

    /// How many numerals can be shown at once in the narrow font, which numbers fall back on.
    pub fn narrow_digits(&self) -> usize {
        self.digits_in(font::FontWidth::Narrow)
    }

    pub fn is_empty(&self) -> bool {
        self.cells() == 0
    }

    pub fn part(&self, cells: Range<usize>) -> Self {
        match *self {
            Self::Digits(ref digits) => Self::Digits(digits[cells].to_vec()),
            Self::Matrix { height, .. } => Self::Matrix { width: cells.len(), height },
        }
    }

    /// The highest number that a cell can hold.
    pub fn fullest(&self, cell: usize) -> u32 {
        match *self {
            Self::Digits(ref digits) => 2 * digits[cell].kind.point() - 1,
            Self::Matrix { height, .. } => u32::MAX >> (32 - height),
        }
    }

    /// The picture that a client means by these cells.
    pub fn picture(&self, cells: Vec<u32>) -> Picture {
        let mut colons = Vec::new();
        if let Self::Digits(digits) = self {
            for (index, (digit, cell)) in digits.iter().zip(&cells).enumerate() {
                if digit.point_is_colon() && cell & digit.kind.point() != 0 {
                    colons.push(index + 1);
                }
            }
        }
        Picture { cells, colons, bars: Vec::new() }
    }

    /// Shows `level`, from 0 to 1, on the `bars` if there are any, and else on the digits or the matrix.
    pub fn level(&self, bars: usize, level: f64) -> Picture {
        let lit = |steps: usize| (level * steps as f64).round() as usize;
        if bars > 0 {
            return Picture { bars: (0..bars).map(|bar| bar < lit(bars)).collect(), ..Picture::default() };
        }
        let cells = match self {
            // A digit's left and right strokes make two steps.
            Self::Digits(digits) => {
                let strokes = lit(2 * digits.len());
                let cell = |digit: usize| [0, 0x30, 0x36][strokes.saturating_sub(2 * digit).min(2)];
                (0..digits.len()).map(cell).collect()
            }
            Self::Matrix { width, .. } => vec![self.fullest(0); lit(*width)],
        };
        Picture { cells, ..Picture::default() }
    }

    fn digits_in(&self, font_width: font::FontWidth) -> usize {
        match *self {
            Self::Digits(ref digits) => digits.len(),
            Self::Matrix { width, height } => font::Font::choose(height, font_width).digits_in(width),
        }
    }
}

impl Align {
    /// How badly a text with this much room on each side misses the alignment.
    fn miss(self, left: usize, right: usize) -> usize {
        match self {
            Self::Left => left,
            Self::Right => right,
            Self::Center => left.abs_diff(right),
        }
    }
}
