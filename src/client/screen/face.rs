//! A board's LEDs as lines of terminal cells.

use std::ops::RangeInclusive;

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::palette::{BACKGROUND, FAINT, Palette, Rgb, UNLIT};
use crate::display::board::{Board, Cells, Digit, Indicator};
use crate::hardware::ram::{Bit, Ram};

/// Terminal columns from one digit to the next. Indicators and keys line up with them.
pub const PITCH: usize = 9;
pub const DIGITS_PER_ROW: usize = 8;

/// Segments a to g and the point, as x and y ranges of half-cell pixels.
const SEGMENTS: [(RangeInclusive<usize>, RangeInclusive<usize>); 8] = [
    (2..=5, 1..=1),
    (6..=6, 2..=4),
    (6..=6, 6..=8),
    (2..=5, 9..=9),
    (1..=1, 6..=8),
    (1..=1, 2..=4),
    (2..=5, 5..=5),
    (8..=8, 9..=9),
];
const DIGIT_HEIGHT: usize = 10;
const COLON_ROWS: [usize; 2] = [3, 7];

pub struct Painter<'a> {
    pub board: &'a Board,
    pub ram: Ram,
    pub glow: Rgb,
    pub palette: Palette,
}

impl Painter<'_> {
    pub fn lines(&self) -> Vec<Line<'static>> {
        let face = &self.board.face;
        let mut lines = Vec::new();
        let lamps = self.lamps();
        match &face.cells {
            Cells::Digits(digits) => {
                let rows = digits.chunks(DIGITS_PER_ROW).enumerate();
                lines.extend(rows.flat_map(|(row, digits)| self.digits(digits, row * DIGITS_PER_ROW)));
            }
            Cells::Columns(columns) => {
                let row = |y: usize| {
                    columns
                        .iter()
                        .map(|column| self.dot(column[y].map(|bit| self.ram.is_set(bit)), " "))
                        .collect()
                };
                lines.extend((0..columns[0].len()).map(row));
            }
        }
        if face.bars.is_empty() {
            return [lamps, lines].concat();
        }
        lines.extend(
            face.bars.chunks(3 * DIGITS_PER_ROW).map(|bars| bars.iter().map(|&bit| self.bar(bit)).collect()),
        );
        // A lone indicator, such as a frame, goes beside the bars.
        match (&lamps[..], lines.last_mut()) {
            ([lamp], Some(last)) if lamp.width() <= PITCH => last.spans.extend(lamp.spans.clone()),
            _ => lines.extend(lamps),
        }
        lines
    }

    /// The indicators that are not drawn as colons.
    fn lamps(&self) -> Vec<Line<'static>> {
        let is_colon = |bits: &[Bit]| self.board.face.colons.iter().any(|colon| colon.bits == bits);
        let lamps: Vec<_> =
            self.board.indicators.iter().filter(|indicator| !is_colon(&indicator.bits)).collect();
        let lamp = |indicator: &&Indicator| {
            let label = Span::styled(format!(" {:<6.6}", indicator.name), self.palette.color(FAINT));
            [Span::raw(" "), self.dot(Some(indicator.is_lit(&self.ram)), ""), label]
        };
        lamps.chunks(DIGITS_PER_ROW).map(|row| row.iter().flat_map(lamp).collect()).collect()
    }

    fn digits(&self, digits: &[Digit], first: usize) -> Vec<Line<'static>> {
        let mut pixels = vec![vec![None; digits.len() * PITCH]; DIGIT_HEIGHT];
        for (index, digit) in digits.iter().enumerate() {
            for (leds, (across, down)) in digit.segments[..7].iter().chain([&digit.point]).zip(SEGMENTS) {
                for row in &mut pixels[down] {
                    row[index * PITCH..][across.clone()]
                        .fill((!leds.is_empty()).then(|| leds.is_lit(&self.ram)));
                }
            }
            for colon in
                self.board.face.colons.iter().filter(|colon| colon.digits_before == first + index + 1)
            {
                let lit = colon.bits.iter().any(|&bit| self.ram.is_set(bit));
                COLON_ROWS.iter().for_each(|&y| pixels[y][index * PITCH + PITCH - 1] = Some(lit));
            }
        }
        let line = |pair: &[Vec<Option<bool>>]| {
            pair[0].iter().zip(&pair[1]).map(|(&top, &bottom)| self.half_blocks(top, bottom)).collect()
        };
        pixels.chunks(2).map(line).collect()
    }

    fn half_blocks(&self, top: Option<bool>, bottom: Option<bool>) -> Span<'static> {
        let (symbol, front, back) = match (top == Some(true), bottom == Some(true)) {
            (true, true) => ("█", top, bottom),
            (true, false) => ("▀", top, bottom),
            (false, true) => ("▄", bottom, top),
            _ if top == bottom || self.palette == Palette::Plain => (" ", top, bottom),
            _ if top.is_some() => ("▀", top, bottom),
            _ => ("▄", bottom, top),
        };
        Span::styled(symbol, self.ink(front).bg(self.palette.color(self.shade(back))))
    }

    fn dot(&self, led: Option<bool>, gap: &str) -> Span<'static> {
        let symbol = match led {
            None => ' ',
            Some(false) if self.palette == Palette::Plain => '·',
            Some(false) => '•',
            Some(true) => '●',
        };
        Span::styled(format!("{gap}{symbol}"), self.ink(led))
    }

    fn bar(&self, bit: Bit) -> Span<'static> {
        let lit = self.ram.is_set(bit);
        Span::styled(if lit || self.palette != Palette::Plain { " ██" } else { " ··" }, self.ink(Some(lit)))
    }

    fn ink(&self, led: Option<bool>) -> Style {
        Style::new().fg(self.palette.color(self.shade(led)))
    }

    /// `None` is where there is no LED.
    fn shade(&self, led: Option<bool>) -> Rgb {
        led.map_or(BACKGROUND, |lit| if lit { self.glow } else { UNLIT })
    }
}

/// The board without colours, for a pipe or a prompt.
pub fn sketch(board: &Board, ram: Ram) -> String {
    let lines = Painter { board, ram, glow: UNLIT, palette: Palette::Plain }.lines();
    lines.iter().map(|line| line.to_string().trim_end().to_owned() + "\n").collect()
}
