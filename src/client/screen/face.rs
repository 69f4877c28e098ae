//! A board's LEDs as lines of terminal cells.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::digits::{self, LedPixel};
use super::palette::{self, BACKGROUND, FAINT, Palette, Rgb, UNLIT};
use crate::display::board::{Board, Cells, Digit, Indicator, Leds, Region};
use crate::hardware::ram::{Bit, Ram};

/// Terminal columns from one 7-segment digit to the next. Indicators and keys line up with them.
pub const PITCH: usize = 9;
const LAMPS_PER_ROW: usize = 8;
/// With its frame, a face this wide fits 80 columns.
pub const WIDTH: usize = LAMPS_PER_ROW * PITCH;
const BARS_PER_ROW: usize = WIDTH / 3;
const STEPS_PER_ROW: usize = (WIDTH - PITCH) / 2;

pub struct FacePainter<'a> {
    pub board: &'a Board,
    pub ram: Ram,
    pub color: Rgb,
    /// From 0 to 1.
    pub brightness: f32,
    pub palette: Palette,
}

impl FacePainter<'_> {
    pub fn lines(&self) -> Vec<Line<'static>> {
        let face = &self.board.face;
        let lamps = self.lamps();
        let mut lines = match &face.cells {
            Cells::Digits(digits) => self.digits(digits),
            Cells::Columns(columns) => self.matrix(columns),
        };
        lines.extend(self.long_fields().flat_map(|(name, steps)| self.steps(name, steps)));
        if face.bars.is_empty() {
            return [lamps, lines].concat();
        }
        lines.extend(face.bars.chunks(BARS_PER_ROW).map(|bars| self.bars(bars)));
        // A lone indicator, such as a frame, goes beside the bars.
        match (&lamps[..], lines.last_mut()) {
            ([lamp], Some(last)) if lamp.width() <= PITCH => last.spans.extend(lamp.spans.clone()),
            _ => lines.extend(lamps),
        }
        lines
    }

    /// The fields of more indicators than a row of lamps holds. They are drawn as bars.
    fn long_fields(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.board.fields.iter().filter_map(|field| match &field.region {
            Region::Indicators(steps) if steps.len() > LAMPS_PER_ROW => {
                Some((field.name.as_str(), &steps[..]))
            }
            _ => None,
        })
    }

    /// The indicators that are drawn neither as colons nor as bars.
    fn lamps(&self) -> Vec<Line<'static>> {
        let mut lamps = Vec::new();
        for (index, indicator) in self.board.indicators.iter().enumerate() {
            let is_colon = self.board.face.colons.iter().any(|colon| colon.bits == indicator.bits);
            let is_step = self.long_fields().any(|(_, steps)| steps.contains(&index));
            if !is_colon && !is_step {
                lamps.push([self.dot(self.spot(indicator)), self.label(&indicator.name)]);
            }
        }
        lamps.chunks(LAMPS_PER_ROW).map(|row| row.concat().into()).collect()
    }

    /// A field named for a colour has that colour, which sets the halves of a two-colour bar apart.
    fn steps(&self, name: &str, steps: &[usize]) -> Vec<Line<'static>> {
        let painter = FacePainter { color: palette::named(name).unwrap_or(self.color), ..*self };
        let step = |&index: &usize| painter.block(self.spot(&self.board.indicators[index]), 1);
        let row = |steps: &[usize]| steps.iter().map(step).chain([self.label(name)]).collect();
        steps.chunks(STEPS_PER_ROW).map(row).collect()
    }

    fn bars(&self, bars: &[Bit]) -> Line<'static> {
        bars.iter().map(|&bit| self.block(LedPixel::of(bit.into(), &self.ram), 2)).collect()
    }

    fn matrix(&self, columns: &[Vec<Option<Bit>>]) -> Vec<Line<'static>> {
        let row = |y: usize| {
            columns.iter().map(|column| self.dot(LedPixel::of(column[y].into(), &self.ram))).collect()
        };
        (0..columns[0].len()).map(row).collect()
    }

    fn digits(&self, all: &[Digit]) -> Vec<Line<'static>> {
        let Some(widest) = all.iter().map(digits::pitch).max() else { return Vec::new() };
        // Rows of equal length: eight wide digits are four and four, not six and two.
        let rows = all.len().div_ceil(WIDTH / widest);
        let drawn: Vec<_> = (1..).zip(all).map(|(count, digit)| self.digit(digit, count)).collect();
        let mut lines = Vec::new();
        for row in drawn.chunks(all.len().div_ceil(rows)) {
            for y in (0..digits::HEIGHT).step_by(2) {
                let pairs = row.iter().flat_map(|pixels| pixels[y].iter().zip(&pixels[y + 1]));
                lines.push(pairs.map(|(&top, &bottom)| self.half_blocks(top, bottom)).collect());
            }
        }
        lines
    }

    /// `count` is 1 for the digit at the left.
    fn digit(&self, digit: &Digit, count: usize) -> Vec<Vec<LedPixel>> {
        let colons = self.board.face.colons.iter().filter(|colon| colon.digits_before == count);
        let colon: Leds = colons.map(|colon| &colon.bits[..]).collect();
        digits::draw(digit, colon, &self.ram)
    }

    fn half_blocks(&self, top: LedPixel, bottom: LedPixel) -> Span<'static> {
        let (symbol, front, back) = match (top, bottom) {
            (LedPixel::Lit, LedPixel::Lit) => ("█", top, bottom),
            (LedPixel::Lit, _) => ("▀", top, bottom),
            (_, LedPixel::Lit) => ("▄", bottom, top),
            _ if top == bottom || self.palette == Palette::Plain => (" ", top, bottom),
            (LedPixel::Dark, _) => ("▀", top, bottom),
            _ => ("▄", bottom, top),
        };
        Span::styled(symbol, self.ink(front).bg(self.palette.color(self.shade(back))))
    }

    fn dot(&self, spot: LedPixel) -> Span<'static> {
        let symbol = match spot {
            LedPixel::NoLed => "  ",
            LedPixel::Dark if self.palette == Palette::Plain => " ·",
            LedPixel::Dark => " •",
            LedPixel::Lit => " ●",
        };
        Span::styled(symbol, self.ink(spot))
    }

    fn block(&self, spot: LedPixel, width: usize) -> Span<'static> {
        let symbol = if spot == LedPixel::Lit || self.palette != Palette::Plain { "█" } else { "·" };
        Span::styled(format!(" {}", symbol.repeat(width)), self.ink(spot))
    }

    fn label(&self, name: &str) -> Span<'static> {
        Span::styled(format!(" {name:<6.6}"), self.palette.color(FAINT))
    }

    fn spot(&self, indicator: &Indicator) -> LedPixel {
        LedPixel::of(indicator.leds(), &self.ram)
    }

    fn ink(&self, spot: LedPixel) -> Style {
        Style::new().fg(self.palette.color(self.shade(spot)))
    }

    fn shade(&self, spot: LedPixel) -> Rgb {
        match spot {
            LedPixel::NoLed => BACKGROUND,
            LedPixel::Dark => UNLIT,
            LedPixel::Lit => palette::dimmed(self.color, self.brightness),
        }
    }
}

/// The board without colours, for a pipe or a prompt.
pub fn sketch(board: &Board, ram: Ram) -> String {
    let painter = FacePainter { board, ram, color: UNLIT, brightness: 1.0, palette: Palette::Plain };
    painter.lines().iter().map(|line| line.to_string().trim_end().to_owned() + "\n").collect()
}
