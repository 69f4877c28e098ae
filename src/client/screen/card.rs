//! One panel in its frame, with its keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::bitmap::{LedPen, WIDTH};
use super::face::{FacePainter, PITCH};
use super::palette::{ACCENT, ALARM, FAINT, FRAME, Palette, Rgb, TEXT, UNLIT};
use crate::client::connection::ObjectProxy;
use crate::display::board::{Board, Leds};
use crate::hardware::chip::ChipModel;
use crate::hardware::worker::Health;

/// The keyboard's keys for a simulated panel's, in order. `q` quits.
pub const SHORTCUTS: &str = "1234567890abcdefghijklmnoprstuvwxyzABCDEFGHIJKLMNOPRSTUVWXYZ";

/// Beside a key's name: its shortcut, a space, and the gap to the next key.
const KEY_MARGIN: usize = 3;
/// Beside the title, for the brightness.
const STATE_WIDTH: usize = 12;
const CHIPS_WIDTH: usize = 40;

pub struct PanelCard {
    pub proxy: ObjectProxy,
    pub board: Board,
    pub color: Rgb,
}

/// A card as it looks now.
pub struct RenderedCard<'a> {
    card: &'a PanelCard,
    face: Vec<Line<'static>>,
    palette: Palette,
}

/// What the person at the terminal is doing with a card's keys.
#[derive(Default)]
pub struct CardKeyState {
    pub shows_shortcuts: bool,
    /// The panel does not list a key as pressed while a layer has grabbed it.
    pub held_keys: Vec<usize>,
}

impl PanelCard {
    pub fn has_buttons(&self) -> bool {
        self.proxy.status.simulated && !self.board.keys.is_empty()
    }

    pub fn render(&self, palette: Palette) -> RenderedCard<'_> {
        let status = &self.proxy.status;
        let top_brightness = ChipModel::named(&status.chip).map_or(u8::MAX, ChipModel::max_brightness);
        let brightness = status.brightness as f32 / f32::from(top_brightness);
        let pen = LedPen { color: self.color, brightness, palette };
        let painter = FacePainter { board: &self.board, lit: self.lit(), pen };
        RenderedCard { card: self, face: painter.lines(), palette }
    }

    /// A module that does not respond is drawn dark.
    fn lit(&self) -> Leds {
        let status = &self.proxy.status;
        let silent = status.modules.iter().filter(|module| module.health == Health::NoResponse.name());
        let dark: Leds =
            silent.map(|module| Leds::from_bytes(module.ram_offset, &vec![0xFF; module.ram_bytes])).collect();
        if status.enabled { Leds::from_bytes(0, &status.ram) - dark } else { Leds::default() }
    }

    fn key_pitch(&self) -> usize {
        let longest = self.board.keys.iter().map(|key| Span::raw(&key.name).width()).max().unwrap_or(0);
        (longest + KEY_MARGIN).clamp(PITCH, 2 * PITCH)
    }

    fn keys_per_row(&self) -> usize {
        WIDTH / self.key_pitch()
    }
}

impl RenderedCard<'_> {
    pub fn size(&self) -> Size {
        let width = self.inner_width().max(self.title().width() + STATE_WIDTH);
        let key_rows = match self.card.board.keys.len() {
            0 => 0,
            keys => 1 + keys.div_ceil(self.card.keys_per_row()),
        };
        Size::new(width as u16 + 4, (self.face.len() + key_rows) as u16 + 2)
    }

    /// Gives the place of each key.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer, key_state: &CardKeyState) -> Vec<Rect> {
        let frame =
            Block::bordered().border_type(BorderType::Rounded).border_style(self.palette.color(FRAME));
        frame.title(self.title()).title(self.state().right_aligned()).render(area, buffer);
        let left = area.x + area.width.saturating_sub(self.inner_width() as u16) / 2;
        let place = |x: usize, y: usize, width: usize| {
            Rect::new(left + x as u16, area.y + 1 + y as u16, width as u16, 1).intersection(area)
        };
        for (y, line) in self.face.iter().enumerate() {
            line.render(place(0, y, line.width()), buffer);
        }
        let pitch = self.card.key_pitch();
        let per_row = self.card.keys_per_row();
        let mut places = Vec::new();
        for key in 0..self.card.board.keys.len() {
            let cap = place(key % per_row * pitch, self.face.len() + 1 + key / per_row, pitch - 1);
            self.key_cap(key, key_state).render(cap, buffer);
            places.push(cap);
        }
        places
    }

    fn inner_width(&self) -> usize {
        let keys = self.card.board.keys.len().min(self.card.keys_per_row()) * self.card.key_pitch();
        self.face.iter().map(Line::width).fold(keys, usize::max)
    }

    fn key_cap(&self, key: usize, key_state: &CardKeyState) -> Line<'static> {
        let name = &self.card.board.keys[key].name;
        let mut style = Style::new().fg(self.palette.color(TEXT)).bg(self.palette.color(UNLIT));
        if self.card.proxy.status.pressed.contains(name) || key_state.held_keys.contains(&key) {
            style = style.add_modifier(Modifier::REVERSED);
        }
        let mut cap = Line::default().centered().style(style);
        if let Some(shortcut) = SHORTCUTS.chars().nth(key).filter(|_| key_state.shows_shortcuts) {
            cap.push_span(Span::styled(format!("{shortcut} "), self.palette.color(ACCENT)));
        }
        cap.push_span(format!("{name:.0$}", self.card.key_pitch() - KEY_MARGIN));
        cap
    }

    fn title(&self) -> Line<'static> {
        let status = &self.card.proxy.status;
        let name = Style::new().fg(self.palette.color(TEXT)).add_modifier(Modifier::BOLD);
        Line::from(vec![
            Span::styled(format!(" {} ", status.name), name),
            Span::styled(format!("{:.CHIPS_WIDTH$} ", status.chips()), self.palette.color(FAINT)),
        ])
    }

    fn state(&self) -> Line<'static> {
        let status = &self.card.proxy.status;
        let (text, color) = match status.health.as_str() {
            "no-response" => ("no response".into(), ALARM),
            _ if !status.enabled => ("off".into(), FAINT),
            _ => (format!("☼ {}/{}", status.brightness, status.max_brightness), FAINT),
        };
        Line::styled(format!(" {text} "), self.palette.color(color))
    }
}
