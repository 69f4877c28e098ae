//! Shapes of the user's own, which come before the built-in ones.

use std::collections::BTreeMap;

use super::DigitKind;

pub type Glyphs = BTreeMap<char, Glyph>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Glyph {
    Segments {
        /// `None` if it needs fourteen.
        seven: Option<u32>,
        fourteen: u32,
    },
    Pixels {
        /// From the left, each with its top pixel in bit 0.
        columns: Vec<u32>,
        height: usize,
    },
}

impl Glyph {
    /// From segments written by name, as `"adg"`.
    pub fn spelled(letters: &str) -> Option<Self> {
        let fourteen = DigitKind::Fourteen.spell(letters)?;
        Some(Self::Segments { seven: DigitKind::Seven.spell(letters), fourteen })
    }

    /// From a digit's bits. Those of a to g alone mean the same shape on both kinds.
    pub fn numbered(cell: u16) -> Self {
        let seven = u8::try_from(cell).ok();
        let fourteen = match seven {
            Some(segments @ ..0x80) => DigitKind::Fourteen.adapt(segments),
            _ => cell.into(),
        };
        Self::Segments { seven: seven.map(u32::from), fourteen }
    }

    pub(super) fn on_digit(&self, kind: DigitKind) -> Option<u32> {
        match (self, kind) {
            (Self::Segments { seven, .. }, DigitKind::Seven) => *seven,
            (Self::Segments { fourteen, .. }, DigitKind::Fourteen) => Some(*fourteen),
            (Self::Pixels { .. }, _) => None,
        }
    }

    /// Its columns, in the middle of a matrix with this many `rows`.
    pub(super) fn on_matrix(&self, rows: usize) -> Option<impl Iterator<Item = u32>> {
        let Self::Pixels { columns, height } = self else { return None };
        let top = rows.checked_sub(*height)? / 2;
        Some(columns.iter().map(move |column| column << top))
    }
}
