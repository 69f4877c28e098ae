//! The user's own shapes, which override the built-in shapes.

use std::collections::BTreeMap;

use super::DigitKind;

pub type Glyphs = BTreeMap<char, Glyph>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Glyph {
    Segments {
        /// `None` if the glyph needs fourteen segments.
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

    /// From a digit's bits. A value with only the bits a to g means the same shape on 7 and on 14 segments.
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

    /// The glyph's columns, centred on a matrix with this many `rows`.
    pub(super) fn on_matrix(&self, rows: usize) -> Option<impl Iterator<Item = u32>> {
        let Self::Pixels { columns, height } = self else { return None };
        let top = rows.checked_sub(*height)? / 2;
        Some(columns.iter().map(move |column| column << top))
    }
}
