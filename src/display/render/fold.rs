//! Folds Unicode into the characters that a display has glyphs for.
//!
//! Full compatibility folding is avoided on purpose: it would show 10² as 102.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// Every display has printable ASCII and the degree sign, so `has_glyph` is called only for other characters.
pub fn fold(text: &str, has_glyph: impl Fn(char) -> bool) -> Vec<char> {
    let line = text.strip_suffix('\n').unwrap_or(text);
    let line = line.strip_suffix('\r').unwrap_or(line);
    if line.chars().all(is_universal) {
        return line.chars().collect();
    }
    let mut symbols = Vec::with_capacity(line.len());
    for character in line.nfc() {
        if is_universal(character) || has_glyph(character) {
            symbols.push(character);
        } else if let Some(spelling) = spelling(character) {
            symbols.extend(spelling.chars());
        } else if symbols.is_empty() || !is_combining_mark(character) {
            let plain = plain_form(character).filter(|&plain| is_universal(plain) || has_glyph(plain));
            symbols.push(plain.unwrap_or('?'));
        }
    }
    symbols
}

fn is_universal(character: char) -> bool {
    matches!(character, ' '..='~' | '°')
}

/// What people type in place of `character` when their keyboard lacks it.
fn spelling(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}' => "",
        _ if character.is_whitespace() => " ",
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{FE63}' => "-",
        '‘' | '’' | '‚' | '‛' | '′' | 'ʼ' | '´' => "'",
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => "\"",
        '‹' => "<",
        '›' => ">",
        'º' | '˚' | '∘' => "°",
        '℃' => "°C",
        '℉' => "°F",
        '…' => "...",
        '×' => "x",
        '÷' | '⁄' | '∕' => "/",
        '∶' => ":",
        '¡' => "!",
        'ª' => "a",
        'µ' => "u",
        'ß' => "ss",
        'ẞ' => "SS",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'þ' => "th",
        'Þ' => "Th",
        'ĳ' => "ij",
        'Ĳ' => "IJ",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ı' => "i",
        // Strokes are accents that Unicode does not decompose.
        'ø' => "o",
        'Ø' => "O",
        'ł' => "l",
        'Ł' => "L",
        'đ' | 'ð' => "d",
        'Đ' | 'Ð' => "D",
        'ħ' => "h",
        'Ħ' => "H",
        _ => return None,
    })
}

/// The same character at its usual width, or the same letter without its accent.
fn plain_form(character: char) -> Option<char> {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    match character {
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        'Ґ' => Some('Г'),
        'ґ' => Some('г'),
        _ => {
            let mut base = None;
            decompose_canonical(character, |part| base = base.or(Some(part)));
            base.filter(|base| base.is_alphabetic())
        }
    }
}
