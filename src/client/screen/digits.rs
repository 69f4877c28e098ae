//! Digits of 7 and 14 segments, as pixels. A terminal's cell holds two, one above the other.

use crate::display::board::{Digit, Leds};
use crate::display::render::DigitKind;
use crate::hardware::ram::Ram;

pub const HEIGHT: usize = 10;
const COLON_ROWS: [usize; 2] = [3, 7];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LedPixel {
    NoLed,
    Dark,
    Lit,
}

impl LedPixel {
    pub fn of(leds: Leds, ram: &Ram) -> Self {
        match leds.is_lit(ram) {
            true => Self::Lit,
            false if leds.is_empty() => Self::NoLed,
            false => Self::Dark,
        }
    }
}

/// Each segment is drawn by its letter, in the order of `Digit::leds`.
const SEVEN: [&str; HEIGHT] = [
    "         ",
    "  aaaa   ",
    " f    b  ",
    " f    b  ",
    " f    b  ",
    "  gggg   ",
    " e    c  ",
    " e    c  ",
    " e    c  ",
    "  dddd  p",
];
const SEVEN_ORDER: &str = "abcdefgp";

/// The middle is lit where it joins two segments.
const FOURTEEN: [&str; HEIGHT] = [
    "            ",
    "  aaaaaaa   ",
    " fh  j  kb  ",
    " f h j k b  ",
    " f  hjk  b  ",
    "  ggg+GGG   ",
    " e  lmn  c  ",
    " e l m n c  ",
    " el  m  nc  ",
    "  ddddddd  p",
];
const FOURTEEN_ORDER: &str = "abcdefgGhjklmnp";
const INNER_SEGMENTS: std::ops::Range<usize> = 6..14;

/// Terminal columns from the digit to the next.
pub fn pitch(digit: &Digit) -> usize {
    drawing(digit.kind()).0[0].len()
}

/// The rows of one digit, with the colon that follows it.
pub fn draw(digit: &Digit, colon: Leds, ram: &Ram) -> Vec<Vec<LedPixel>> {
    let (rows, order) = drawing(digit.kind());
    let segments: Vec<LedPixel> = digit.leds().map(|leds| LedPixel::of(leds, ram)).collect();
    let spot = |letter: char| match order.find(letter) {
        Some(segment) => segments[segment],
        None if letter == '+' => middle(&segments[INNER_SEGMENTS]),
        None => LedPixel::NoLed,
    };
    let mut pixels: Vec<Vec<LedPixel>> = rows.iter().map(|row| row.chars().map(spot).collect()).collect();
    for y in COLON_ROWS {
        pixels[y][pitch(digit) - 1] = LedPixel::of(colon, ram);
    }
    pixels
}

fn drawing(kind: DigitKind) -> (&'static [&'static str; HEIGHT], &'static str) {
    match kind {
        DigitKind::Seven => (&SEVEN, SEVEN_ORDER),
        DigitKind::Fourteen => (&FOURTEEN, FOURTEEN_ORDER),
    }
}

fn middle(inner: &[LedPixel]) -> LedPixel {
    if inner.iter().filter(|&&spot| spot == LedPixel::Lit).count() >= 2 {
        LedPixel::Lit
    } else {
        LedPixel::NoLed
    }
}
