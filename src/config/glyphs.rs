//! The `[glyphs]` table.

use unicode_normalization::UnicodeNormalization;

use super::Error;
use super::setting::Setting;
use crate::display::render::{Glyph, Glyphs};
use crate::limits::ROWS;

const WIDEST_GLYPH: usize = 32;
const FORMS: &str = "segments by letter such as \"adg\", a number from 0 to 0x7FFF, or a list of rows such as [\".#.\", \"###\"]";

pub fn read(entries: &[Setting<'_>]) -> Result<Glyphs, Error> {
    let mut glyphs = Glyphs::new();
    for entry in entries {
        // Text is composed in the same way before it is drawn.
        let character = match entry.name.nfc().collect::<Vec<char>>()[..] {
            [character] | [character, '\u{FE0F}'] if !character.is_control() => character,
            _ => return Err(entry.error("a glyph is for one printable character; use that as the key")),
        };
        if glyphs.insert(character, read_glyph(entry)?).is_some() {
            return Err(entry.error("this character already has a glyph; keep one"));
        }
    }
    Ok(glyphs)
}

fn read_glyph(entry: &Setting<'_>) -> Result<Glyph, Error> {
    if entry.is_list() {
        return read_rows(entry);
    }
    let glyph = match entry.as_integer() {
        Some(cell @ 0..=0x7FFF) => Some(Glyph::numbered(cell as u16)),
        Some(_) => None,
        None => {
            entry.as_str().and_then(|letters| Glyph::spelled(&letters.replace(' ', "").to_ascii_lowercase()))
        }
    };
    glyph.ok_or_else(|| entry.refuse(FORMS))
}

fn read_rows(entry: &Setting<'_>) -> Result<Glyph, Error> {
    let rows = entry.list(1..=ROWS)?;
    let width = rows[0].string()?.len();
    let mut columns = vec![0; width.min(WIDEST_GLYPH)];
    for (y, row) in rows.iter().enumerate() {
        let pixels = row.string()?;
        if !(1..=WIDEST_GLYPH).contains(&pixels.len()) || !pixels.chars().all(|pixel| "#. ".contains(pixel)) {
            return Err(
                row.refuse(format!("1 to {WIDEST_GLYPH} pixels, with # for a lit one and . for a dark one"))
            );
        }
        if pixels.len() != width {
            return Err(row.refuse(format!("{width} pixels, as in the first row")));
        }
        for (column, pixel) in columns.iter_mut().zip(pixels.chars()) {
            *column |= u32::from(pixel == '#') << y;
        }
    }
    Ok(Glyph::Pixels { columns, height: rows.len() })
}
