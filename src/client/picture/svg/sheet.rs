//! Drawing from the top down, in rows.

use maud::{Html, html};

use crate::client::picture::colors::Rgb;
use crate::errors::printable;

/// The most that a panel's content is wide. It still reads when that is the width of a phone.
pub const MOST_WIDTH: usize = 480;
/// From one 7-segment digit to the next. Lamps and keys line up with the digits.
pub const PITCH: usize = 60;
/// Enough for most characters of most fonts, at the size of a label.
pub const CHARACTER_WIDTH: usize = 8;
const WIDE_CHARACTER_WIDTH: usize = 13;
const FIRST_WIDE_SCRIPT: char = '\u{1100}';
const LABEL_CHARS: usize = 16;
const GAP: usize = 10;

/// Its rows are centred on x = 0, so that none has to know how wide the others are.
#[derive(Default)]
pub struct Sheet {
    pub rows: Vec<Html>,
    pub width: usize,
    pub height: usize,
}

impl Sheet {
    /// Adds a drawing whose corner is at 0, 0. One that is too wide is made smaller.
    pub fn add(&mut self, width: usize, height: usize, drawing: Html) {
        let shown_width = width.min(MOST_WIDTH);
        let scale = shown_width as f32 / width as f32;
        self.rows.push(html! {
            g transform=(format!("translate(-{} {}) scale({scale:.3})", shown_width / 2, self.height)) { (drawing) }
        });
        self.width = self.width.max(shown_width);
        self.height += height * shown_width / width + GAP;
    }

    /// Adds cells of this size, with no more than `most_columns` in a row. Each is drawn around x = 0.
    pub fn add_grid(&mut self, (width, height): (usize, usize), most_columns: usize, cells: Vec<Html>) {
        for row in cells.chunks((MOST_WIDTH / width).clamp(1, most_columns)) {
            let drawing = html! {
                @for (index, cell) in row.iter().enumerate() {
                    g transform={ "translate(" (index * width + width / 2) ")" } { (cell) }
                }
            };
            self.add(row.len() * width, height, drawing);
        }
    }
}

/// The width of a cell that has room for any of these labels.
pub fn cell_width<'a>(names: impl IntoIterator<Item = &'a String>) -> usize {
    let is_wide = |character: char| "MWmw".contains(character) || character >= FIRST_WIDE_SCRIPT;
    let width_of = |character| if is_wide(character) { WIDE_CHARACTER_WIDTH } else { CHARACTER_WIDTH };
    let widest = names.into_iter().map(|name| label(name).chars().map(width_of).sum::<usize>()).max();
    (widest.unwrap_or(0) + 12).max(PITCH)
}

pub fn label(name: &str) -> String {
    let name = text(name);
    match name.chars().count() {
        ..=LABEL_CHARS => name,
        _ => name.chars().take(LABEL_CHARS - 1).chain(['…']).collect(),
    }
}

/// XML has no way to write a control character, or the last two of the basic plane.
pub fn text(given: &str) -> String {
    printable(given).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

pub fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
