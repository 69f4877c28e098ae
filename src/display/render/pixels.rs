//! Symbols onto a matrix, in the public-domain X11 "fixed" fonts, set proportionally.

use std::sync::LazyLock;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::MonoFont;
use embedded_graphics::mono_font::iso_8859_1::{FONT_4X6, FONT_5X7, FONT_5X8};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{OriginDimensions, Point};

use super::{Picture, View};

/// Blank columns between the end of a scrolling text and its start.
const SCROLL_GAP: usize = 6;

pub struct Font {
    height: usize,
    /// Columns, for each symbol from the space to the degree sign.
    glyphs: Vec<Vec<u32>>,
}

impl Font {
    pub fn for_height(height: usize) -> &'static Self {
        static FONTS: LazyLock<[Font; 3]> = LazyLock::new(|| [FONT_4X6, FONT_5X7, FONT_5X8].map(Font::cut));
        &FONTS[height.clamp(6, 8) - 6]
    }

    pub fn digits_in(&self, width: usize) -> usize {
        (width + 1) / (self.glyph('0').len() + 1)
    }

    fn glyph(&self, symbol: char) -> &[u32] {
        &self.glyphs[symbol as usize - ' ' as usize]
    }

    fn cut(font: MonoFont<'_>) -> Self {
        let (width, height) = (font.character_size.width as usize, font.character_size.height as usize);
        let per_row = font.image.size().width as usize / width;
        let glyph = |symbol: char| {
            let index = font.glyph_mapping.index(symbol);
            let lit = |x: usize, y: usize| {
                let point =
                    Point::new((index % per_row * width + x) as i32, (index / per_row * height + y) as i32);
                font.image.pixel(point) == Some(BinaryColor::On)
            };
            let columns: Vec<u32> =
                (0..width).map(|x| (0..height).map(|y| u32::from(lit(x, y)) << y).sum()).collect();
            match (columns.iter().position(|&c| c != 0), columns.iter().rposition(|&c| c != 0)) {
                // Digits keep one width, so that a changing number stands still.
                _ if symbol.is_ascii_digit() => columns[..width - 1].to_vec(),
                (Some(first), Some(last)) => columns[first..=last].to_vec(),
                _ => vec![0; 2],
            }
        };
        Self { height, glyphs: (' '..='°').map(glyph).collect() }
    }
}

pub fn draw(width: usize, height: usize, symbols: &[char], view: View<'_>) -> (Picture, bool) {
    let font = Font::for_height(height);
    let top = height.saturating_sub(font.height) / 2;
    let mut strip = Vec::new();
    for (index, &symbol) in (0..).zip(symbols) {
        let dark = view.dark_digits.contains(&index) || (symbol == ':' && view.colons_dark);
        strip.extend(font.glyph(symbol).iter().map(|column| if dark { 0 } else { column << top }));
        strip.push(0);
    }
    strip.pop();
    let spare = width.checked_sub(strip.len());
    let mut cells = match spare {
        Some(spare) => {
            let left = (0..=spare).min_by_key(|&left| view.align.miss(left, spare - left)).unwrap_or(0);
            [vec![0; left], strip].concat()
        }
        None => {
            strip.extend([0; SCROLL_GAP]);
            let first = (view.scrolled % strip.len() as u64) as usize;
            strip.rotate_left(first);
            strip
        }
    };
    cells.resize(width, 0);
    (Picture { cells, ..Picture::default() }, spare.is_some())
}
