//! The public-domain X11 "fixed" fonts, cut into columns to be set proportionally.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{OriginDimensions, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontWidth {
    Usual,
    /// Numerals of three columns.
    Narrow,
}

pub struct Font {
    scripts: [Script; 4],
}

/// Cut into columns when first needed, so that a daemon pays only for the scripts that it shows.
struct Script {
    source: &'static MonoFont<'static>,
    characters: RangeInclusive<char>,
    glyphs: OnceLock<BTreeMap<char, Vec<u8>>>,
}

/// The large font's point, which reads as a plus on LEDs.
const CROSS_FOR_A_POINT: [u8; 3] = [0x40, 0xE0, 0x40];
/// The replacement, shaped like the lower dot of the large font's colon.
const SQUARE_POINT: [u8; 2] = [0x60, 0x60];

static SMALL: Font = Font::new(&iso_8859_1::FONT_4X6, &iso_8859_7::FONT_4X6, &iso_8859_5::FONT_4X6);
static MEDIUM: Font = Font::new(&iso_8859_1::FONT_5X7, &iso_8859_7::FONT_5X7, &iso_8859_5::FONT_5X7);
static LARGE: Font = Font::new(&iso_8859_1::FONT_5X8, &iso_8859_7::FONT_5X8, &iso_8859_5::FONT_5X8);

impl Font {
    const fn new(
        latin: &'static MonoFont<'static>,
        greek: &'static MonoFont<'static>,
        cyrillic: &'static MonoFont<'static>,
    ) -> Self {
        let latin = Script { source: latin, characters: ' '..='ÿ', glyphs: OnceLock::new() };
        let greek = Script { source: greek, characters: 'Ά'..='ώ', glyphs: OnceLock::new() };
        let cyrillic = Script { source: cyrillic, characters: 'Ё'..='џ', glyphs: OnceLock::new() };
        let euro = Script { source: greek.source, characters: '€'..='€', glyphs: OnceLock::new() };
        Self { scripts: [latin, greek, cyrillic, euro] }
    }

    pub fn choose(rows: usize, width: FontWidth) -> &'static Self {
        match (width, rows) {
            (FontWidth::Narrow, _) | (FontWidth::Usual, ..=6) => &SMALL,
            (FontWidth::Usual, 7) => &MEDIUM,
            (FontWidth::Usual, _) => &LARGE,
        }
    }

    pub fn height(&self) -> usize {
        self.scripts[0].source.character_size.height as usize
    }

    pub fn digits_in(&self, columns: usize) -> usize {
        (columns + 1) / self.scripts[0].source.character_size.width as usize
    }

    /// From the left, each with its top pixel in bit 0.
    pub fn columns(&self, symbol: char) -> Option<&[u8]> {
        let script = self.scripts.iter().find(|script| script.characters.contains(&symbol))?;
        script.glyphs.get_or_init(|| script.cut()).get(&symbol).map(Vec::as_slice)
    }
}

impl Script {
    fn cut(&self) -> BTreeMap<char, Vec<u8>> {
        let mapping = self.source.glyph_mapping;
        let replacement = mapping.index('?');
        let mut glyphs = BTreeMap::new();
        for symbol in self.characters.clone() {
            let index = mapping.index(symbol);
            let is_missing = index == replacement && symbol != '?';
            let is_invisible = symbol.is_control() || symbol == '\u{AD}';
            if !is_missing && !is_invisible {
                glyphs.insert(symbol, trim(symbol, self.box_at(index)));
            }
        }
        if let Some(point) = glyphs.get_mut(&'.').filter(|point| **point == CROSS_FOR_A_POINT) {
            *point = SQUARE_POINT.to_vec();
        }
        glyphs
    }

    fn box_at(&self, index: usize) -> Vec<u8> {
        let width = self.source.character_size.width as usize;
        let height = self.source.character_size.height as usize;
        let per_row = self.source.image.size().width as usize / width;
        let corner = Point::new((index % per_row * width) as i32, (index / per_row * height) as i32);
        let is_lit = |x: usize, y: usize| {
            self.source.image.pixel(corner + Point::new(x as i32, y as i32)) == Some(BinaryColor::On)
        };
        (0..width).map(|x| (0..height).map(|y| u8::from(is_lit(x, y)) << y).sum()).collect()
    }
}

fn trim(symbol: char, columns: Vec<u8>) -> Vec<u8> {
    // Numerals keep one width, so that a changing number stands still.
    if symbol.is_ascii_digit() {
        return columns[..columns.len() - 1].to_vec();
    }
    let first = columns.iter().position(|&column| column != 0);
    let last = columns.iter().rposition(|&column| column != 0);
    match first.zip(last) {
        Some((first, last)) => columns[first..=last].to_vec(),
        None => vec![0; 2],
    }
}
