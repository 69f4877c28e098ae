//! Digits of 7 and 14 segments, as pixels.

use super::bitmap::Bitmap;
use crate::client::picture::{DigitLeds, Led};
use crate::display::render::DigitKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DigitSize {
    Large,
    Small,
}

/// A letter is a segment, `G` being the right half of g. `:` is the colon, and `+` is lit where it
/// joins two inner segments. A numeral is a corner, and is lit with any of its `CORNERS`.
type Drawing = &'static [&'static str];

const LARGE_SEVEN: Drawing = &[
    "         ",
    "  aaaa   ",
    " f    b  ",
    " f    b :",
    " f    b  ",
    "  gggg   ",
    " e    c  ",
    " e    c :",
    " e    c  ",
    "  dddd  p",
];
const LARGE_FOURTEEN: Drawing = &[
    "            ",
    "  aaaaaaa   ",
    " fh  j  kb  ",
    " f h j k b :",
    " f  hjk  b  ",
    "  ggg+GGG   ",
    " e  lmn  c  ",
    " e l m n c :",
    " el  m  nc  ",
    "  ddddddd  p",
];
#[rustfmt::skip]
const SMALL_SEVEN: Drawing = &[
    "0a1   ",
    "f b : ",
    "2g6   ",
    "e c : ",
    "4d5   ",
    "   p  ",
];
#[rustfmt::skip]
const SMALL_FOURTEEN: Drawing = &[
    "0aaa1   ",
    "fhjkb : ",
    "2g+G3   ",
    "elmnc : ",
    "4ddd5   ",
    "     p  ",
];
/// A small digit has these last columns only if a colon follows it.
const SMALL_COLON_WIDTH: usize = 2;
const CORNERS: [&str; 7] = ["af", "ab", "fge", "bGc", "ed", "cd", "bgc"];

/// In the order of `DigitLeds::segments`.
const SEVEN_ORDER: &str = "abcdefgp";
const FOURTEEN_ORDER: &str = "abcdefgGhjklmnp";
const INNER_SEGMENTS: &str = "gGhjklmn";

/// The rows of one digit, with the colon that follows it. The number of rows is even, and depends only on `size`.
pub fn draw(DigitLeds { kind, segments, colon }: &DigitLeds, size: DigitSize) -> Bitmap {
    let order = if *kind == DigitKind::Seven { SEVEN_ORDER } else { FOURTEEN_ORDER };
    let segment = |letter: char| order.find(letter).map_or(Led::Absent, |index| segments[index]);
    let lit_inner_segments = INNER_SEGMENTS.chars().filter(|&letter| segment(letter) == Led::Lit).count();
    let pixel = |letter: char| match (letter, letter.to_digit(10)) {
        (':', _) => *colon,
        ('+', _) if lit_inner_segments >= 2 => Led::Lit,
        (_, Some(corner)) => CORNERS[corner as usize].chars().map(segment).fold(Led::Absent, Ord::max),
        _ => segment(letter),
    };
    let unused = if size == DigitSize::Small && *colon == Led::Absent { SMALL_COLON_WIDTH } else { 0 };
    drawing(*kind, size).iter().map(|row| row[..row.len() - unused].chars().map(pixel).collect()).collect()
}

fn drawing(kind: DigitKind, size: DigitSize) -> Drawing {
    match (size, kind) {
        (DigitSize::Large, DigitKind::Seven) => LARGE_SEVEN,
        (DigitSize::Large, DigitKind::Fourteen) => LARGE_FOURTEEN,
        (DigitSize::Small, DigitKind::Seven) => SMALL_SEVEN,
        (DigitSize::Small, DigitKind::Fourteen) => SMALL_FOURTEEN,
    }
}
