//! A board's LEDs as lines of terminal cells.

use ratatui::text::{Line, Span};

use super::bitmap::{LedPen, LedPixel, MOST_LINES, WIDTH, bands};
use super::digits::{self, DigitSize};
use super::palette::{self, FAINT, Palette, UNLIT};
use crate::display::board::{Board, Cells, Digit, Indicator, Leds, Region};
use crate::hardware::ram::Bit;

/// Terminal columns from one 7-segment digit to the next. Indicators and keys line up with them.
pub const PITCH: usize = 9;
const LAMPS_PER_ROW: usize = WIDTH / PITCH;
const BARS_PER_ROW: usize = WIDTH / 3;
const STEPS_PER_ROW: usize = (WIDTH - PITCH) / 2;

pub struct FacePainter<'a> {
    pub board: &'a Board,
    pub lit: Leds,
    pub pen: LedPen,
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
                lamps.push([self.dot(self.indicator_pixel(indicator)), self.label(&indicator.name)]);
            }
        }
        lamps.chunks(LAMPS_PER_ROW).map(|row| row.concat().into()).collect()
    }

    /// A field named for a colour has that colour, which sets the halves of a two-colour bar apart.
    fn steps(&self, name: &str, steps: &[usize]) -> Vec<Line<'static>> {
        let painter = FacePainter {
            pen: LedPen { color: palette::named(name).unwrap_or(self.pen.color), ..self.pen },
            ..*self
        };
        let step = |&index: &usize| painter.block(self.indicator_pixel(&self.board.indicators[index]), 1);
        let row = |steps: &[usize]| steps.iter().map(step).chain([self.label(name)]).collect();
        steps.chunks(STEPS_PER_ROW).map(row).collect()
    }

    fn bars(&self, bars: &[Bit]) -> Line<'static> {
        bars.iter().map(|&bit| self.block(LedPixel::of(&[bit], &self.lit), 2)).collect()
    }

    /// As dots if those fit, and else at half the size.
    fn matrix(&self, columns: &[Vec<Option<Bit>>]) -> Vec<Line<'static>> {
        let height = columns[0].len();
        let pixel = |column: &[Option<Bit>], y: usize| {
            LedPixel::of(column.get(y).map_or(&[], Option::as_slice), &self.lit)
        };
        if 2 * columns.len() <= WIDTH && height <= MOST_LINES {
            return (0..height)
                .map(|y| columns.iter().map(|column| self.dot(pixel(column, y))).collect())
                .collect();
        }
        let draw = |column: &Vec<Option<Bit>>| (0..height).map(|y| vec![pixel(column, y)]).collect();
        self.pen.wrapped(&columns.iter().map(draw).collect::<Vec<_>>())
    }

    /// Large if they then fit one line, as a text is easier to read in one piece.
    fn digits(&self, all: &[Digit]) -> Vec<Line<'static>> {
        let draw_all = |size| {
            let draw = |(digits_so_far, digit)| {
                let colons =
                    self.board.face.colons.iter().filter(|colon| colon.digits_before == digits_so_far);
                let colon: Vec<Bit> = colons.flat_map(|colon| colon.bits.clone()).collect();
                digits::draw(digit, &colon, &self.lit, size)
            };
            (1..).zip(all).map(draw).collect::<Vec<_>>()
        };
        match &bands(&draw_all(DigitSize::Large), WIDTH)[..] {
            [] => Vec::new(),
            [one] => self.pen.in_half_blocks(one),
            _ => [vec![Line::default()], self.pen.wrapped(&draw_all(DigitSize::Small))].concat(),
        }
    }

    fn dot(&self, pixel: LedPixel) -> Span<'static> {
        let symbol = match pixel {
            LedPixel::NoLed => "  ",
            LedPixel::Dark if self.pen.palette == Palette::Plain => " ·",
            LedPixel::Dark => " •",
            LedPixel::Lit => " ●",
        };
        Span::styled(symbol, self.pen.style_of(pixel))
    }

    fn block(&self, pixel: LedPixel, width: usize) -> Span<'static> {
        let symbol = if pixel == LedPixel::Lit || self.pen.palette != Palette::Plain { "█" } else { "·" };
        Span::styled(format!(" {}", symbol.repeat(width)), self.pen.style_of(pixel))
    }

    fn label(&self, name: &str) -> Span<'static> {
        Span::styled(format!(" {name:<6.6}"), self.pen.palette.color(FAINT))
    }

    fn indicator_pixel(&self, indicator: &Indicator) -> LedPixel {
        LedPixel::of(&indicator.bits, &self.lit)
    }
}

/// The board without colours, for a pipe or a prompt.
pub fn plain_picture(board: &Board, lit: Leds) -> String {
    let painter =
        FacePainter { board, lit, pen: LedPen { color: UNLIT, brightness: 1.0, palette: Palette::Plain } };
    painter.lines().iter().map(|line| line.to_string().trim_end().to_owned() + "\n").collect()
}
