//! Bytes, words and pictures.

use anyhow::{Result, bail, ensure};

/// The values of one argument. Under these aliases, clap takes each list for a single value.
pub type Bytes = Vec<u8>;
pub type Words = Vec<u32>;

const BYTE_FORMS: &str = "use bytes in hex, such as 3F, or in binary, such as 0b00111111";
const WORD_FORMS: &str = "use numbers in hex, such as 0C3F, or in binary, such as 0b00111111";

/// Decimal, unless `text` has a prefix such as `0x`.
pub fn offset(text: &str) -> Result<u32, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let offset = match text.split_at_checked(2) {
        Some(("0x", digits)) => u32::from_str_radix(digits, 16),
        Some(("0b", digits)) => u32::from_str_radix(digits, 2),
        _ => text.parse(),
    };
    offset.or(Err("use a whole number, such as 12 or 0x0C"))
}

/// `3F 06`, `3f06`, `0x3F,0x06` or `0b00111111`.
pub fn bytes(text: &str) -> Result<Bytes, &'static str> {
    let mut bytes = Vec::new();
    for word in split(text) {
        match binary(word, u8::BITS) {
            Some(byte) => bytes.push(byte as u8),
            None => bytes.extend(hex_run(word).ok_or(BYTE_FORMS)?),
        }
    }
    Ok(bytes)
}

/// As [`bytes`], but each word is one number.
pub fn words(text: &str) -> Result<Words, &'static str> {
    let read = |word| binary(word, u32::BITS).or_else(|| u32::from_str_radix(hex_digits(word)?, 16).ok());
    split(text).map(|word| read(word).ok_or(WORD_FORMS)).collect()
}

fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

/// `0b01` could also be the bytes 0B and 01, which are to be written `0B01` or `0x0b01`.
fn binary(word: &str, most_bits: u32) -> Option<u32> {
    let digits = word.strip_prefix("0b")?.replace('_', "");
    u32::from_str_radix(&digits, 2).ok().filter(|_| digits.len() <= most_bits as usize)
}

fn hex_digits(word: &str) -> Option<&str> {
    let digits = word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word);
    (!digits.is_empty() && digits.chars().all(|c| c.is_ascii_hexdigit())).then_some(digits)
}

fn hex_run(word: &str) -> Option<Bytes> {
    let digits = hex_digits(word).filter(|digits| digits.len() == 1 || digits.len() % 2 == 0)?;
    let byte_at = |start: usize| u8::from_str_radix(&digits[start..digits.len().min(start + 2)], 16).ok();
    (0..digits.len()).step_by(2).map(byte_at).collect()
}

/// Rows of pixels, from the top.
pub struct PixelRows(Vec<Vec<bool>>);

impl PixelRows {
    /// Rows are set apart by white space or `/`.
    pub fn parse(text: &str) -> Result<Self> {
        let pixel = |symbol| match symbol {
            '#' | '1' => Ok(true),
            '.' | '0' => Ok(false),
            _ => bail!("a pixel is # or 1 if lit, and . or 0 if dark"),
        };
        let rows = text.split(|c: char| c.is_whitespace() || c == '/').filter(|row| !row.is_empty());
        Ok(Self(rows.map(|row| row.chars().map(pixel).collect()).collect::<Result<_>>()?))
    }

    /// A byte a pixel, row by row. One long row may hold the whole picture.
    pub fn pixels(&self, width: usize, height: usize) -> Result<Vec<u8>> {
        let is_one_run = matches!(&self.0[..], [all] if all.len() == width * height);
        if !is_one_run {
            self.check_size(width, height)?;
        }
        Ok(self.0.concat().into_iter().map(u8::from).collect())
    }

    /// A number a column, with the top pixel in bit 0.
    pub fn columns(&self, height: usize) -> Result<Words> {
        let width = self.0.first().map_or(0, Vec::len);
        self.check_size(width, height)?;
        let column = |x: usize| self.0.iter().rev().fold(0, |column, row| column << 1 | u32::from(row[x]));
        Ok((0..width).map(column).collect())
    }

    fn check_size(&self, width: usize, height: usize) -> Result<()> {
        let has_size = self.0.len() == height && self.0.iter().all(|row| row.len() == width);
        ensure!(has_size, "{}; use {height} rows of {width} pixels", self.describe());
        Ok(())
    }

    fn describe(&self) -> String {
        let lengths = || self.0.iter().map(Vec::len);
        let (shortest, longest) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
        let length =
            if shortest == longest { longest.to_string() } else { format!("{shortest} to {longest}") };
        format!("this picture has {} row(s) of {length} pixel(s)", self.0.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_are_hex_or_binary() {
        for (text, read) in [
            ("3F 6", &[0x3F, 0x06][..]),
            ("3f06\r", &[0x3F, 0x06]),
            ("0x3F, 0X06", &[0x3F, 0x06]),
            ("0b00111111 0b110", &[0x3F, 0x06]),
            ("0b0011_1111", &[0x3F]),
            ("0b", &[0x0B]),
            ("0b3f", &[0x0B, 0x3F]),
            ("0B01 0x0b01", &[0x0B, 0x01, 0x0B, 0x01]),
        ] {
            assert_eq!(bytes(text).unwrap(), read, "{text:?}");
        }
        for text in ["xyz", "3F0", "0b111111111", "+1", "é"] {
            assert_eq!(bytes(text), Err(BYTE_FORMS), "{text:?}");
        }
        assert_eq!(words("0C3F,db 0b1000000000"), Ok(vec![0x0C3F, 0xDB, 0x200]));
    }

    #[test]
    fn a_picture_must_have_the_shape_of_its_place() {
        let picture = PixelRows::parse("#.. / 110").unwrap();
        assert_eq!(picture.pixels(3, 2).unwrap(), [1, 0, 0, 1, 1, 0]);
        assert_eq!(picture.columns(2).unwrap(), [0b11, 0b10, 0]);
        for (error, message) in [
            (picture.pixels(2, 3).unwrap_err(), "2 row(s) of 3 pixel(s); use 3 rows of 2 pixels"),
            (picture.columns(8).unwrap_err(), "2 row(s) of 3 pixel(s); use 8 rows of 3 pixels"),
            (
                PixelRows::parse("#.. ##").unwrap().columns(2).unwrap_err(),
                "2 row(s) of 2 to 3 pixel(s); use 2 rows of 3 pixels",
            ),
        ] {
            assert_eq!(error.to_string(), format!("this picture has {message}"));
        }
    }
}
