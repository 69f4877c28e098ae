//! Draws text on a matrix.

use super::fold::fold;
use super::font::{Font, FontWidth};
use super::{Align, ColonState, Glyphs, Picture, PlacedCharacter};

/// Blank columns between the end of a scrolling text and its start.
const SCROLL_GAP: usize = 6;

/// A text as columns, of which a matrix shows a window.
#[derive(Clone, Debug)]
pub struct MatrixText {
    /// As many columns as the window has if the text fits, and else more.
    columns: Vec<Column>,
    window: usize,
    characters: Vec<char>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    pixels: u32,
    /// The index of the character that the column belongs to. `None` between characters.
    character: Option<u16>,
    is_colon: bool,
}

impl MatrixText {
    pub fn new(
        text: &str,
        window: usize,
        rows: usize,
        width: FontWidth,
        glyphs: &Glyphs,
        align: Align,
    ) -> Self {
        let font = Font::choose(rows, width);
        // The narrow font is there to make a number fit, so the whole number uses that font.
        let must_be_narrow = |symbol: char| {
            width == FontWidth::Narrow && (symbol.is_ascii_digit() || ".,:-+".contains(symbol))
        };
        let own = |symbol| glyphs.get(&symbol).filter(|_| !must_be_narrow(symbol))?.on_matrix(rows);
        let symbols = fold(text, |symbol| own(symbol).is_some() || font.columns(symbol).is_some());
        let top = rows.saturating_sub(font.height()) / 2;
        let mut columns = Vec::new();
        for (index, &symbol) in symbols.iter().enumerate() {
            let column =
                |pixels| Column { pixels, character: index.try_into().ok(), is_colon: symbol == ':' };
            match own(symbol) {
                Some(shape) => columns.extend(shape.map(column)),
                None => {
                    let shape = font.columns(symbol).unwrap_or_default();
                    columns.extend(shape.iter().map(|&pixels| column(u32::from(pixels) << top)));
                }
            }
            columns.push(Column::default());
        }
        columns.pop();
        match window.checked_sub(columns.len()) {
            Some(spare) => {
                let left = (0..=spare).min_by_key(|&left| align.miss(left, spare - left)).unwrap_or(0);
                columns.resize(window, Column::default());
                columns.rotate_right(left);
            }
            None => columns.extend([Column::default(); SCROLL_GAP]),
        }
        Self { columns, window, characters: symbols }
    }

    pub fn steps(&self) -> Option<usize> {
        (self.columns.len() > self.window).then_some(self.columns.len())
    }

    pub fn draw(&self, step: usize, colons: ColonState) -> Picture {
        let pixels =
            |column: Column| if column.is_colon && colons == ColonState::Dark { 0 } else { column.pixels };
        Picture { cells: self.in_view(step).map(pixels).collect(), ..Picture::default() }
    }

    /// A bit for each column in view that is part of one of these `characters`.
    pub fn columns_of(&self, characters: &[u32], step: usize) -> u128 {
        let is_wanted =
            |column: Column| column.character.is_some_and(|index| characters.contains(&index.into()));
        self.in_view(step).enumerate().map(|(x, column)| u128::from(is_wanted(column)) << x).sum()
    }

    /// The characters that are in view before any scrolling.
    pub fn characters(&self) -> Vec<PlacedCharacter> {
        let mut end = 0;
        let placed = |run: &[Column]| {
            end += run.len();
            Some(PlacedCharacter {
                character: self.characters[usize::from(run[0].character?)],
                cells: end - run.len()..end,
            })
        };
        self.columns[..self.window].chunk_by(|a, b| a.character == b.character).filter_map(placed).collect()
    }

    fn in_view(&self, step: usize) -> impl Iterator<Item = Column> {
        (0..self.window).map(move |x| self.columns[(step + x) % self.columns.len()])
    }
}
