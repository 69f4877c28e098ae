//! Drawing from the top down, in rows.

use maud::{Html, html};

use crate::client::picture::colors::Rgb;
use crate::errors::printable;

/// The greatest width of a panel's content.
pub const MOST_WIDTH: usize = 480;
/// What the smallest phone has room for.
const LEAST_WIDTH: usize = 272;
/// From one 7-segment digit to the next. Lamps and keys line up with the digits.
pub const PITCH: usize = 60;
/// Enough for most characters of most fonts, at the size of a label.
pub const CHARACTER_WIDTH: usize = 8;
const WIDE_CHARACTER_WIDTH: usize = 13;
const FIRST_WIDE_SCRIPT: char = '\u{1100}';
const LABEL_CHARS: usize = 16;
const GAP: usize = 10;

/// A sheet's rows are centred on x = 0, so that no row has to know how wide the others are.
pub struct Sheet {
    pub most_width: usize,
    pub rows: Vec<Html>,
    pub width: usize,
    pub height: usize,
}

impl Sheet {
    pub fn new(room: usize) -> Self {
        Self { most_width: room.clamp(LEAST_WIDTH, MOST_WIDTH), rows: Vec::new(), width: 0, height: 0 }
    }

    /// Adds a drawing whose corner is at 0, 0. A drawing that is too wide is scaled down.
    pub fn add(&mut self, width: usize, height: usize, drawing: Html) {
        let shown_width = width.min(self.most_width);
        let scale = shown_width as f32 / width as f32;
        self.rows.push(html! {
            g transform=(format!("translate(-{} {}) scale({scale:.3})", shown_width / 2, self.height)) { (drawing) }
        });
        self.width = self.width.max(shown_width);
        self.height += height * shown_width / width + GAP;
    }

    /// Adds cells of this size, with no more than `most_columns` in a row. On a narrow sheet the rows are halved
    /// until they fit, so that keys keep their size.
    pub fn add_grid(&mut self, (width, height): (usize, usize), most_columns: usize, cells: Vec<Html>) {
        let mut columns = (MOST_WIDTH / width).min(cells.len()).clamp(1, most_columns);
        while columns > 1 && columns * width > self.most_width {
            columns = columns.div_ceil(2);
        }
        cells.chunks(columns).for_each(|row| self.add_row((width, height), row));
    }

    /// Each cell is drawn around x = 0.
    pub fn add_row(&mut self, (width, height): (usize, usize), cells: &[Html]) {
        let drawing = html! {
            @for (index, cell) in cells.iter().enumerate() {
                g transform={ "translate(" (index * width + width / 2) ")" } { (cell) }
            }
        };
        self.add(cells.len() * width, height, drawing);
    }
}

/// The width of a cell that has room for any of these labels.
pub fn cell_width<'a>(names: impl IntoIterator<Item = &'a String>) -> usize {
    let widest = names.into_iter().map(|name| text_width(&label(name))).max();
    (widest.unwrap_or(0) + 12).max(PITCH)
}

/// The width of `text` at the size of a label.
pub fn text_width(text: &str) -> usize {
    let is_wide = |character: char| "MWmw".contains(character) || character >= FIRST_WIDE_SCRIPT;
    text.chars()
        .map(|character| if is_wide(character) { WIDE_CHARACTER_WIDTH } else { CHARACTER_WIDTH })
        .sum()
}

pub fn label(name: &str) -> String {
    shortened(name, LABEL_CHARS)
}

pub fn shortened(given: &str, most_chars: usize) -> String {
    let given = text(given);
    match given.chars().count() <= most_chars {
        true => given,
        false => given.chars().take(most_chars - 1).chain(['…']).collect(),
    }
}

/// XML has no way to write a control character, U+FFFE or U+FFFF.
pub fn text(given: &str) -> String {
    printable(given).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

pub fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
