//! A panel's LEDs as lines of terminal cells.

use ratatui::text::{Line, Span};

use super::bitmap::{LedPen, MOST_LINES, WIDTH, bands};
use super::digits::{self, DigitSize};
use super::palette::Palette;
use crate::client::picture::colors::{FAINT, UNLIT};
use crate::client::picture::{Bar, DigitLeds, Face, Led};
use crate::display::board::{Board, Leds};

/// Terminal columns from one 7-segment digit to the next. Indicators and keys line up with them.
pub const PITCH: usize = 9;
const LAMPS_PER_ROW: usize = WIDTH / PITCH;
const BARS_PER_ROW: usize = WIDTH / 3;
const STEPS_PER_ROW: usize = (WIDTH - PITCH) / 2;

impl LedPen {
    pub fn face(&self, face: &Face) -> Vec<Line<'static>> {
        let lamps = face.lamps.iter().map(|(name, led)| [self.dot(*led), self.label(name)]);
        let lamps: Vec<Line<'static>> =
            lamps.collect::<Vec<_>>().chunks(LAMPS_PER_ROW).map(|row| row.concat().into()).collect();
        let mut lines = [self.digits(&face.digits), self.matrix(&face.columns)].concat();
        lines.extend(face.bars.iter().flat_map(|bar| self.bar(bar)));
        if face.bars.iter().all(|bar| bar.name.is_some()) {
            return [lamps, lines].concat();
        }
        // A lone indicator, such as a frame, goes beside the board's own bar.
        match (&lamps[..], lines.last_mut()) {
            ([lamp], Some(last)) if lamp.width() <= PITCH => last.spans.extend(lamp.spans.clone()),
            _ => lines.extend(lamps),
        }
        lines
    }

    fn bar(&self, Bar { name, color, steps }: &Bar) -> Vec<Line<'static>> {
        let pen = Self { color: color.unwrap_or(self.color), ..*self };
        let (per_row, width) = if name.is_some() { (STEPS_PER_ROW, 1) } else { (BARS_PER_ROW, 2) };
        let row = |steps: &[Led]| {
            steps
                .iter()
                .map(|&led| pen.block(led, width))
                .chain(name.iter().map(|name| self.label(name)))
                .collect()
        };
        steps.chunks(per_row).map(row).collect()
    }

    /// Draws dots if they fit, and else draws at half the size.
    fn matrix(&self, columns: &[Vec<Led>]) -> Vec<Line<'static>> {
        let height = columns.first().map_or(0, Vec::len);
        if 2 * columns.len() <= WIDTH && height <= MOST_LINES {
            return (0..height).map(|y| columns.iter().map(|column| self.dot(column[y])).collect()).collect();
        }
        let draw = |column: &Vec<Led>| column.iter().map(|&led| vec![led]).collect();
        self.wrapped(&columns.iter().map(draw).collect::<Vec<_>>())
    }

    /// Draws large digits only if they fit one line, as a text is easier to read in one piece.
    fn digits(&self, all: &[DigitLeds]) -> Vec<Line<'static>> {
        let draw_all = |size| all.iter().map(|digit| digits::draw(digit, size)).collect::<Vec<_>>();
        match &bands(&draw_all(DigitSize::Large), WIDTH)[..] {
            [] => Vec::new(),
            [one] => self.in_half_blocks(one),
            _ => [vec![Line::default()], self.wrapped(&draw_all(DigitSize::Small))].concat(),
        }
    }

    fn dot(&self, led: Led) -> Span<'static> {
        let symbol = match led {
            Led::Absent => "  ",
            Led::Dark if self.palette == Palette::Plain => " ·",
            Led::Dark => " •",
            Led::Lit => " ●",
        };
        Span::styled(symbol, self.style_of(led))
    }

    fn block(&self, led: Led, width: usize) -> Span<'static> {
        let symbol = if led == Led::Lit || self.palette != Palette::Plain { "█" } else { "·" };
        Span::styled(format!(" {}", symbol.repeat(width)), self.style_of(led))
    }

    fn label(&self, name: &str) -> Span<'static> {
        Span::styled(format!(" {name:<6.6}"), self.palette.color(FAINT))
    }
}

/// The board without colours, for a pipe or a prompt.
pub fn plain_picture(board: &Board, lit: Leds) -> String {
    let lines =
        LedPen { color: UNLIT, brightness: 1.0, palette: Palette::Plain }.face(&Face::new(board, &lit));
    lines.iter().map(|line| line.to_string().trim_end().to_owned() + "\n").collect()
}
