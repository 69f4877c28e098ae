//! One panel in its frame, with its keys and switches.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::bitmap::{LedPen, WIDTH};
use super::face::{FacePainter, PITCH};
use super::palette::{ACCENT, ALARM, FAINT, FRAME, Palette, Rgb, TEXT, UNLIT};
use super::shortcuts;
use crate::client::connection::{ObjectProxy, Properties};
use crate::clock::monotonic;
use crate::display::board::{Board, Indicator, Key, KeyPins, Leds};
use crate::display::panel::{BLINK, IdleState};
use crate::hardware::chip::ChipModel;
use crate::hardware::worker::Health;

/// Beside a key's name: its shortcut, a space, and the gap to the next key.
const KEY_MARGIN: usize = 3;
/// The room beside the title, for the brightness.
const STATE_WIDTH: usize = 12;
const BEEP_MARK: &str = " ♪ beep ";
/// The least time for which a beep is marked, so that the shortest is seen.
const BEEP_MARK_TIME: Duration = Duration::from_millis(250);
const CHIPS_WIDTH: usize = 40;

pub struct PanelCard {
    pub proxy: ObjectProxy,
    pub board: Board,
    color: Rgb,
    shows_beep_until: Duration,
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
    pub fn new(proxy: ObjectProxy, board: Board, color: Rgb) -> Self {
        Self { proxy, board, color, shows_beep_until: Duration::ZERO }
    }

    pub fn update(&mut self, properties: Properties) -> zbus::Result<()> {
        let was_beeping = self.proxy.status.beeping;
        self.proxy.status.update(properties)?;
        if self.proxy.status.beeping && !was_beeping {
            self.shows_beep_until = monotonic() + BEEP_MARK_TIME;
        }
        Ok(())
    }

    /// Whether its picture changes even without a signal from the daemon.
    pub fn is_animated(&self) -> bool {
        monotonic() < self.shows_beep_until
            || self.lamps().any(|lamp| self.proxy.status.blinking.contains(&lamp.name))
    }

    /// The place among the keys of a knob's two.
    pub fn knob_keys(&self, knob: &[KeyPins; 2]) -> Option<[usize; 2]> {
        let [back, forth] =
            knob.each_ref().map(|pins| self.board.keys.iter().position(|key| key.pins == *pins));
        Some([back?, forth?])
    }

    pub fn has_buttons(&self) -> bool {
        self.proxy.status.simulated && !self.button_names().is_empty()
    }

    /// The keys, and then the switches.
    pub fn button_names(&self) -> Vec<&str> {
        self.board.keys_and_switches().map(|key| key.name.as_str()).collect()
    }

    /// `None` for a key.
    pub fn switch_state(&self, name: &str) -> Option<bool> {
        self.proxy.status.switches.get(name).copied()
    }

    pub fn render(&self, palette: Palette) -> RenderedCard<'_> {
        let status = &self.proxy.status;
        let top_brightness = ChipModel::named(&status.chip).map_or(u8::MAX, ChipModel::max_brightness);
        let is_dim = status.idle == IdleState::Dim.name();
        let brightness = if is_dim { 0.0 } else { status.brightness as f32 / f32::from(top_brightness) };
        let pen = LedPen { color: self.color, brightness, palette };
        let painter = FacePainter { board: &self.board, lit: self.lit(), pen };
        RenderedCard { card: self, face: painter.lines(), palette }
    }

    /// A module that does not respond is drawn dark.
    fn lit(&self) -> Leds {
        let status = &self.proxy.status;
        let failed = status.modules.iter().filter(|module| module.health == Health::NoResponse.name());
        let dark: Leds =
            failed.map(|module| Leds::from_bytes(module.ram_offset, &vec![0xFF; module.ram_bytes])).collect();
        if !status.enabled || status.idle == IdleState::Asleep.name() {
            return Leds::default();
        }
        let is_dark_phase = (monotonic().as_millis() / BLINK.as_millis()) % 2 == 1;
        let is_lit = |Indicator { name, .. }: &&Indicator| {
            status.indicators.get(name) == Some(&true) && !(is_dark_phase && status.blinking.contains(name))
        };
        (Leds::from_bytes(0, &status.ram) - dark) | self.lamps().filter(is_lit).map(Indicator::leds).collect()
    }

    /// The indicators that are on GPIO lines, and so in no RAM.
    fn lamps(&self) -> impl Iterator<Item = &Indicator> {
        let is_lamp =
            |indicator: &&Indicator| indicator.bits.iter().any(|bit| bit.address() >= self.board.ram_bytes);
        self.board.indicators.iter().filter(is_lamp)
    }

    fn key_pitch(&self) -> usize {
        let longest = self
            .board
            .keys_and_switches()
            .map(|key| Span::raw(self.key_label(key)).width())
            .max()
            .unwrap_or(0);
        (longest + KEY_MARGIN).clamp(PITCH, 2 * PITCH)
    }

    fn key_label(&self, key: &Key) -> String {
        let place_in_knob = self.board.knobs.as_flattened().iter().position(|pins| *pins == key.pins);
        let mark = match self.switch_state(&key.name) {
            Some(true) => "●",
            Some(false) => "○",
            None => place_in_knob.map_or("", |place| ["↺", "↻"][place % 2]),
        };
        format!("{mark}{}", key.name)
    }

    fn keys_per_row(&self) -> usize {
        WIDTH / self.key_pitch()
    }
}

impl RenderedCard<'_> {
    pub fn size(&self) -> Size {
        let width = self.inner_width().max(self.title().width() + STATE_WIDTH);
        let key_rows = match self.card.button_names().len() {
            0 => 0,
            keys => 1 + keys.div_ceil(self.card.keys_per_row()),
        };
        Size::new(width as u16 + 4, (self.face.len() + key_rows) as u16 + 2)
    }

    /// Gives the place of each key and switch.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer, key_state: &CardKeyState) -> Vec<Rect> {
        let frame =
            Block::bordered().border_type(BorderType::Rounded).border_style(self.palette.color(FRAME));
        let is_beeping = self.card.proxy.status.beeping || monotonic() < self.card.shows_beep_until;
        let beep_mark = Line::styled(if is_beeping { BEEP_MARK } else { "" }, self.palette.color(ACCENT));
        frame
            .title(self.title())
            .title(self.state().right_aligned())
            .title_bottom(Line::styled(
                if self.card.proxy.status.locked { " locked " } else { "" },
                self.palette.color(ACCENT),
            ))
            .title_bottom(beep_mark.right_aligned())
            .render(area, buffer);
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
        let shortcuts = shortcuts::assign(&self.card.button_names());
        for (index, key) in self.card.board.keys_and_switches().enumerate() {
            let cap = place(index % per_row * pitch, self.face.len() + 1 + index / per_row, pitch - 1);
            let shortcut = shortcuts[index].filter(|_| key_state.shows_shortcuts);
            self.key_cap(key, shortcut, key_state.held_keys.contains(&index)).render(cap, buffer);
            places.push(cap);
        }
        places
    }

    fn inner_width(&self) -> usize {
        let keys = self.card.button_names().len().min(self.card.keys_per_row()) * self.card.key_pitch();
        self.face.iter().map(Line::width).fold(keys, usize::max)
    }

    fn key_cap(&self, key: &Key, shortcut: Option<char>, is_held: bool) -> Line<'static> {
        let mut style = Style::new().fg(self.palette.color(TEXT)).bg(self.palette.color(UNLIT));
        if is_held
            || self.card.proxy.status.pressed.contains(&key.name)
            || self.card.switch_state(&key.name) == Some(true)
        {
            style = style.add_modifier(Modifier::REVERSED);
        }
        let mut cap = Line::default().centered().style(style);
        if let Some(shortcut) = shortcut {
            cap.push_span(Span::styled(format!("{shortcut} "), self.palette.color(ACCENT)));
        }
        cap.push_span(format!("{:.1$}", self.card.key_label(key), self.card.key_pitch() - KEY_MARGIN));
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
            health if health == Health::NoResponse.name() => ("no response".into(), ALARM),
            _ if !status.enabled => ("off".into(), FAINT),
            _ if [IdleState::Dim.name(), IdleState::Asleep.name()].contains(&&*status.idle) => {
                (status.idle.clone(), FAINT)
            }
            _ => (format!("☼ {}/{}", status.brightness, status.max_brightness), FAINT),
        };
        Line::styled(format!(" {text} "), self.palette.color(color))
    }
}
