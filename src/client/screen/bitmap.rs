//! Pixels as terminal cells, of which each holds two or four.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::palette::Palette;
use crate::client::picture::Led;
use crate::client::picture::colors::{self, BACKGROUND, Rgb, UNLIT};

/// With its frame, a display this wide fits 80 columns.
pub const WIDTH: usize = 72;
/// A display that needs more would not fit 24 lines with the rest, and so is drawn smaller.
pub const MOST_LINES: usize = 16;

/// Rows of pixels.
pub type Bitmap = Vec<Vec<Led>>;

/// How LEDs look.
#[derive(Clone, Copy)]
pub struct LedPen {
    pub color: Rgb,
    /// From 0 to 1.
    pub brightness: f32,
    pub palette: Palette,
}

impl LedPen {
    /// In half blocks, or if that takes too many lines, in quadrants.
    pub fn wrapped(&self, cells: &[Bitmap]) -> Vec<Line<'static>> {
        let drawn: Vec<_> = bands(cells, WIDTH).iter().map(|band| self.in_half_blocks(band)).collect();
        let lines = drawn.join(&Line::default());
        if lines.len() <= MOST_LINES {
            return lines;
        }
        bands(cells, 2 * WIDTH).iter().flat_map(|band| self.in_quadrants(band)).collect()
    }

    pub fn in_half_blocks(&self, bitmap: &Bitmap) -> Vec<Line<'static>> {
        let line = |rows: &[Vec<Led>]| {
            let below = |x: usize| rows.get(1).map_or(Led::Absent, |row| row[x]);
            rows[0].iter().enumerate().map(|(x, &top)| self.half_blocks(top, below(x))).collect()
        };
        bitmap.chunks(2).map(line).collect()
    }

    fn in_quadrants(&self, bitmap: &Bitmap) -> Vec<Line<'static>> {
        /// From bit 0 of the index: the top left, the top right, the bottom left and the bottom right.
        const QUADRANTS: &str = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█";
        let line = |rows: &[Vec<Led>]| {
            let is_lit = |x: usize, y: usize| rows.get(y).and_then(|row| row.get(x)) == Some(&Led::Lit);
            let symbol = |left: usize| {
                QUADRANTS
                    .chars()
                    .nth((0..4).map(|bit| usize::from(is_lit(left + bit % 2, bit / 2)) << bit).sum())
            };
            let text: String = (0..rows[0].len()).step_by(2).filter_map(symbol).collect();
            Line::from(Span::styled(text, self.style_of(Led::Lit)))
        };
        bitmap.chunks(2).map(line).collect()
    }

    fn half_blocks(&self, top: Led, bottom: Led) -> Span<'static> {
        let (symbol, front, back) = match (top, bottom) {
            (Led::Lit, Led::Lit) => ("█", top, bottom),
            (Led::Lit, _) => ("▀", top, bottom),
            (_, Led::Lit) => ("▄", bottom, top),
            _ if top == bottom || self.palette == Palette::Plain => (" ", top, bottom),
            (Led::Dark, _) => ("▀", top, bottom),
            _ => ("▄", bottom, top),
        };
        Span::styled(symbol, self.style_of(front).bg(self.palette.color(self.shade(back))))
    }

    pub fn style_of(&self, pixel: Led) -> Style {
        Style::new().fg(self.palette.color(self.shade(pixel)))
    }

    fn shade(&self, pixel: Led) -> Rgb {
        match pixel {
            Led::Absent => BACKGROUND,
            Led::Dark => UNLIT,
            Led::Lit => colors::dimmed(self.color, self.brightness),
        }
    }
}

/// Puts `cells` side by side, in as few bands as fit `width`. The bands are of equal length: 24 digits
/// are 12 and 12, not 18 and 6.
pub fn bands(cells: &[Bitmap], width: usize) -> Vec<Bitmap> {
    let fits = |band: &[Bitmap]| band.iter().map(|cell| cell[0].len()).sum::<usize>() <= width;
    let mut lengths = (1..=cells.len()).map(|count| cells.len().div_ceil(count));
    let length = lengths.find(|&length| cells.chunks(length).all(fits)).unwrap_or(1);
    let join = |band: &[Bitmap]| {
        (0..band[0].len()).map(|y| band.iter().flat_map(|cell| cell[y].clone()).collect()).collect()
    };
    cells.chunks(length).map(join).collect()
}
