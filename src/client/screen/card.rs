//! One panel in its frame, and how several are arranged.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::face::{DIGITS_PER_ROW, PITCH, Painter};
use super::palette::{self, ACCENT, ALARM, FAINT, FRAME, Palette, Rgb, TEXT, UNLIT};
use crate::client::connection::Remote;
use crate::display::board::Board;
use crate::hardware::ram::Ram;

/// The keyboard's keys for a simulated panel's, in order. `q` quits.
pub const SHORTCUTS: &str = "1234567890abcdefghijklmnoprstuvw";

pub struct Card {
    pub remote: Remote,
    pub board: Board,
    pub color: Rgb,
}

impl Card {
    pub fn has_buttons(&self) -> bool {
        self.remote.status.simulated && !self.board.keys.is_empty()
    }

    pub fn size(&self) -> Size {
        let face = self.face(Palette::Plain);
        let keys = self.board.keys.len();
        let widths = face
            .iter()
            .map(Line::width)
            .chain([keys.min(DIGITS_PER_ROW) * PITCH, self.title(Palette::Plain).width() + 12]);
        let key_rows = if keys == 0 { 0 } else { 1 + keys.div_ceil(DIGITS_PER_ROW) };
        Size::new(widths.max().unwrap_or(0) as u16 + 4, (face.len() + key_rows) as u16 + 2)
    }

    /// Gives the place of each key. The `focused` card's keys show their shortcuts.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer, palette: Palette, focused: bool) -> Vec<Rect> {
        let frame = Block::bordered().border_type(BorderType::Rounded).border_style(palette.color(FRAME));
        frame.title(self.title(palette)).title(self.state(palette).right_aligned()).render(area, buffer);
        let face = self.face(palette);
        let keys_width = self.board.keys.len().min(DIGITS_PER_ROW) * PITCH;
        let width = face.iter().map(Line::width).fold(keys_width, usize::max) as u16;
        let left = area.x + area.width.saturating_sub(width) / 2;
        let place = |x: usize, y: usize, width: usize| {
            Rect::new(left + x as u16, area.y + 1 + y as u16, width as u16, 1).intersection(area)
        };
        for (y, line) in face.iter().enumerate() {
            line.render(place(0, y, line.width()), buffer);
        }
        let mut places = Vec::new();
        for (index, (key, shortcut)) in self.board.keys.iter().zip(SHORTCUTS.chars()).enumerate() {
            let cap =
                place(index % DIGITS_PER_ROW * PITCH, face.len() + 1 + index / DIGITS_PER_ROW, PITCH - 1);
            let mut style = Style::new().fg(palette.color(TEXT)).bg(palette.color(UNLIT));
            if self.remote.status.pressed.contains(&key.name) {
                style = style.add_modifier(Modifier::REVERSED);
            }
            let hint = Span::styled(
                if focused { format!("{shortcut} ") } else { String::new() },
                palette.color(ACCENT),
            );
            Line::from(vec![hint, Span::raw(key.name.as_str())]).centered().style(style).render(cap, buffer);
            places.push(cap);
        }
        places
    }

    fn face(&self, palette: Palette) -> Vec<Line<'static>> {
        let status = &self.remote.status;
        let is_dark = !status.enabled || status.health == "no-response";
        let brightness = status.brightness as f32 / f32::from(self.board.chip.max_brightness());
        let ram = if is_dark { Ram::default() } else { Ram::from_bytes(&status.ram) };
        Painter { board: &self.board, ram, glow: palette::dimmed(self.color, brightness), palette }.lines()
    }

    fn title(&self, palette: Palette) -> Line<'static> {
        let status = &self.remote.status;
        let name = Style::new().fg(palette.color(TEXT)).add_modifier(Modifier::BOLD);
        Line::from(vec![
            Span::styled(format!(" {} ", status.name), name),
            Span::styled(format!("{} ", status.chip), palette.color(FAINT)),
        ])
    }

    fn state(&self, palette: Palette) -> Line<'static> {
        let status = &self.remote.status;
        let (text, color) = match status.health.as_str() {
            "no-response" => ("no response".into(), ALARM),
            _ if !status.enabled => ("off".into(), FAINT),
            _ => (format!("☼ {}/{}", status.brightness, status.max_brightness), FAINT),
        };
        Line::styled(format!(" {text} "), palette.color(color))
    }
}

/// Puts each card as high as it will go, then as far left, and widens the cards to one right edge.
pub fn arrange(sizes: &[Size], width: u16) -> Vec<Rect> {
    let mut placed: Vec<Rect> = Vec::new();
    for size in sizes {
        let lefts = [0]
            .into_iter()
            .chain(placed.iter().map(|card| card.right()).filter(|left| left + size.width <= width));
        let dropped_at = |left: u16| {
            let below = placed.iter().filter(|card| card.x < left + size.width && left < card.right());
            (below.map(|card| card.bottom()).max().unwrap_or(0), left)
        };
        let (top, left) = lefts.map(dropped_at).min().unwrap_or_default();
        placed.push(Rect::new(left, top, size.width.min(width), size.height));
    }
    let edge = placed.iter().map(|card| card.right()).max().unwrap_or(0);
    let widened = |card: &Rect| {
        let beside = placed
            .iter()
            .filter(|other| other.x >= card.right() && other.y < card.bottom() && card.y < other.bottom());
        Rect { width: beside.map(|other| other.x).fold(edge, u16::min) - card.x, ..*card }
    };
    placed.iter().map(widened).collect()
}
