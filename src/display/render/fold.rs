//! Unicode into the symbols that have glyphs: printable ASCII and the degree sign.
//!
//! Full compatibility folding is avoided on purpose: it would show 10² as 102.

use unicode_normalization::char::{decompose_canonical, is_combining_mark};

pub fn fold(text: &str) -> Vec<char> {
    let line = text.strip_suffix('\n').map_or(text, |line| line.strip_suffix('\r').unwrap_or(line));
    let mut symbols = Vec::with_capacity(line.len());
    for character in line.chars() {
        match character {
            ' '..='~' | '°' => symbols.push(character),
            '℃' => symbols.extend(['°', 'C']),
            '℉' => symbols.extend(['°', 'F']),
            _ if is_combining_mark(character) && !symbols.is_empty() => {}
            _ => symbols.push(plain_form(character).unwrap_or('?')),
        }
    }
    symbols
}

fn plain_form(character: char) -> Option<char> {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    match character {
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{FE63}' => Some('-'),
        '\u{A0}' | '\u{202F}' | '\u{3000}' => Some(' '),
        // Strokes are accents that Unicode does not decompose.
        'ø' => Some('o'),
        'Ø' => Some('O'),
        'ł' => Some('l'),
        'Ł' => Some('L'),
        'đ' => Some('d'),
        'Đ' => Some('D'),
        _ => {
            let mut base = None;
            decompose_canonical(character, |part| base = base.or(Some(part)));
            base.filter(char::is_ascii_alphabetic)
        }
    }
}
