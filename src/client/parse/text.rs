//! Text as other programs leave it: with a byte-order mark, a carriage return, or in Latin-1.

use std::ffi::OsString;
use std::io::{self, BufRead};

use clap::builder::{OsStringValueParser, TypedValueParser};

/// Windows-1252 has these from 0x80 on, where Latin-1 has control codes.
const WINDOWS_LETTERS: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

/// Reads an argument.
pub fn text() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().map(|word: OsString| clean(&decode(word.as_encoded_bytes())))
}

/// Each line of `input`, as soon as it has come.
pub fn lines(mut input: impl BufRead) -> impl Iterator<Item = io::Result<String>> {
    // An error here comes again with the first line.
    let utf16: Option<fn([u8; 2]) -> u16> = match input.fill_buf() {
        Ok([0xFF, 0xFE, ..]) => Some(u16::from_le_bytes),
        Ok([0xFE, 0xFF, ..]) => Some(u16::from_be_bytes),
        _ => None,
    };
    std::iter::from_fn(move || {
        let line = match utf16 {
            Some(unit) => read_utf16_line(&mut input, unit),
            None => read_line(&mut input),
        };
        match line {
            Ok(line) if line.is_empty() => None,
            line => Some(line.map(|line| clean(&line))),
        }
    })
}

fn read_line(input: &mut impl BufRead) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.read_until(b'\n', &mut bytes)?;
    Ok(decode(&bytes))
}

fn read_utf16_line(input: &mut impl BufRead, unit: fn([u8; 2]) -> u16) -> io::Result<String> {
    let mut units = Vec::new();
    while units.last() != Some(&u16::from(b'\n')) {
        let mut pair = [0; 2];
        match input.read_exact(&mut pair) {
            Ok(()) => units.push(unit(pair)),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            Err(error) => return Err(error),
        }
    }
    Ok(String::from_utf16_lossy(&units))
}

/// Whatever is not UTF-8 is taken for Latin-1.
fn decode(bytes: &[u8]) -> String {
    let letter = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_LETTERS.chars().nth(usize::from(byte - 0x80)).unwrap_or('?'),
        _ => char::from(byte),
    };
    let mut text = String::new();
    for run in bytes.utf8_chunks() {
        text.push_str(run.valid());
        text.extend(run.invalid().iter().map(letter));
    }
    text
}

fn clean(text: &str) -> String {
    // D-Bus cannot carry a NUL.
    text.trim_start_matches('\u{FEFF}').trim_end_matches(['\r', '\n']).replace('\0', "?")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_out_clean_however_they_were_saved() {
        for input in [
            "21°\n\nA’".as_bytes(),
            b"\xEF\xBB\xBF21\xC2\xB0\r\n\r\nA\xE2\x80\x99\r",
            b"21\xB0\n\nA\x92\n",
            b"\xFF\xFE2\x001\x00\xB0\x00\r\x00\n\x00\n\x00A\x00\x19\x20",
            b"\xFE\xFF\x002\x001\x00\xB0\x00\n\x00\n\x00A\x20\x19\x00\n",
        ] {
            let read: Vec<String> = lines(input).map(Result::unwrap).collect();
            assert_eq!(read, ["21°", "", "A’"], "{input:?}");
        }
    }
}
