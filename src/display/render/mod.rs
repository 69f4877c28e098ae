//! Text, numbers and bars into segments or pixels. Knows a display's shape but not its wiring.

mod digits;
mod fold;
mod glyph;
mod number;
mod pixels;

#[cfg(test)]
mod tests;

pub use number::NumberFormat;

/// What text is drawn on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Surface {
    /// From the left. Empty on a board that has only bars or indicators.
    Digits(Vec<Slot>),
    Matrix {
        width: usize,
        height: usize,
    },
}

/// What a digit has besides its seven segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub point: bool,
    pub colon_after: bool,
}

/// What is lit, as the viewer sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// From the left: a digit's segments from bit 0, or a column's pixels from the top.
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

/// One moment of a text.
#[derive(Clone, Copy, Debug, Default)]
pub struct View<'a> {
    pub align: Align,
    /// How many digits or columns a text that does not fit has moved.
    pub scrolled: u64,
    pub colons_dark: bool,
    /// Digits from the left; on a matrix, characters.
    pub dark_digits: &'a [u32],
}

impl Surface {
    /// How many digits can be shown at once.
    pub fn digits(&self) -> usize {
        match *self {
            Self::Digits(ref slots) => slots.len(),
            Self::Matrix { width, height } => pixels::Font::for_height(height).digits_in(width),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Digits(slots) if slots.is_empty())
    }

    pub fn fits(&self, text: &str) -> bool {
        self.draw(text, View::default()).1
    }

    /// Also tells whether the whole text fits.
    pub fn draw(&self, text: &str, view: View<'_>) -> (Picture, bool) {
        let symbols = fold::fold(text);
        match *self {
            Self::Digits(ref slots) => digits::draw(slots, &symbols, view),
            Self::Matrix { width, height } => pixels::draw(width, height, &symbols, view),
        }
    }

    /// Shows `level`, from 0 to 1, on the `bars` if there are any, and else on the surface.
    pub fn level(&self, bars: usize, level: f64) -> Picture {
        let lit = |steps: usize| (level * steps as f64).round() as usize;
        if bars > 0 {
            return Picture { bars: (0..bars).map(|bar| bar < lit(bars)).collect(), ..Picture::default() };
        }
        let cells = match *self {
            // A digit's left and right strokes make two steps.
            Self::Digits(ref slots) => {
                let strokes = lit(2 * slots.len());
                (0..slots.len())
                    .map(|digit| [0, 0x30, 0x36][strokes.saturating_sub(2 * digit).min(2)])
                    .collect()
            }
            Self::Matrix { width, height } => vec![u32::MAX >> (32 - height); lit(width)],
        };
        Picture { cells, ..Picture::default() }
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
