//! One panel in its frame, with its keys and switches.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::bitmap::{LedPen, WIDTH};
use super::face::PITCH;
use super::palette::Palette;
use crate::client::picture::colors::{ACCENT, ALARM, FAINT, FRAME, TEXT, UNLIT};
use crate::client::picture::{Button, ButtonKind, Picture, WatchedPanel};
use crate::clock::monotonic;
use crate::hardware::contacts::Turn;

/// Beside a key's name: its shortcut, a space, and the gap to the next key.
const KEY_MARGIN: usize = 3;
/// The room beside the title, for the brightness.
const STATE_WIDTH: usize = 12;
const BEEP_MARK: &str = " ♪ beep ";
/// The least time for which a beep is marked, so that the shortest is seen.
const BEEP_MARK_TIME: Duration = Duration::from_millis(250);
const CHIPS_WIDTH: usize = 40;

pub struct Card {
    picture: Picture,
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

/// Whether the panel's card changes even without a signal from the daemon.
pub fn is_animated(panel: &WatchedPanel) -> bool {
    has_just_beeped(panel) || panel.until_lamps_blink().is_some()
}

fn has_just_beeped(panel: &WatchedPanel) -> bool {
    panel.last_beep.is_some_and(|began| monotonic() < began + BEEP_MARK_TIME)
}

impl Card {
    pub fn live(panel: &WatchedPanel, palette: Palette) -> Self {
        let mut picture = panel.live_picture();
        picture.is_beeping |= has_just_beeped(panel);
        Self::new(picture, palette)
    }

    pub fn new(picture: Picture, palette: Palette) -> Self {
        let face =
            LedPen { color: picture.color, brightness: picture.brightness, palette }.face(&picture.face);
        Self { picture, face, palette }
    }

    pub fn size(&self) -> Size {
        let width = self.inner_width().max(self.title().width() + STATE_WIDTH);
        let key_rows = self.key_cells().iter().map(|(row, _)| row + 2).max().unwrap_or(0);
        Size::new(width as u16 + 4, (self.face.len() + key_rows) as u16 + 2)
    }

    /// Returns the place of each key and switch.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer, key_state: &CardKeyState) -> Vec<Rect> {
        let Picture { state, state_color, is_locked, is_beeping, has_alarm, buttons, .. } = &self.picture;
        let mark =
            |is_shown, text| Line::styled(if is_shown { text } else { "" }, self.palette.color(ACCENT));
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(self.palette.color(FRAME))
            .title(self.title())
            .title(Line::styled(padded(state), self.palette.color(*state_color)).right_aligned())
            .title_bottom(mark(*is_locked, " locked "))
            .title_bottom(mark(*has_alarm, " alarm "))
            .title_bottom(mark(*is_beeping, BEEP_MARK).right_aligned())
            .render(area, buffer);
        let left = area.x + area.width.saturating_sub(self.inner_width() as u16) / 2;
        let place = |x: usize, y: usize, width: usize| {
            Rect::new(left + x as u16, area.y + 1 + y as u16, width as u16, 1).intersection(area)
        };
        for (y, line) in self.face.iter().enumerate() {
            line.render(place(0, y, line.width()), buffer);
        }
        let pitch = self.key_pitch();
        let mut places = Vec::new();
        for (index, (button, (row, column))) in buttons.iter().zip(self.key_cells()).enumerate() {
            let cap = place(column * pitch, self.face.len() + 1 + row, pitch - 1);
            let shortcut =
                button.shortcut.filter(|it| key_state.shows_shortcuts && button.name != it.to_string());
            self.key_cap(button, shortcut, key_state.held_keys.contains(&index)).render(cap, buffer);
            places.push(cap);
        }
        places
    }

    fn key_pitch(&self) -> usize {
        let longest = self.picture.buttons.iter().map(|button| Span::raw(label(button)).width()).max();
        (longest.unwrap_or(0) + KEY_MARGIN).clamp(PITCH, 2 * PITCH)
    }

    /// The row and the column of each button. A keypad keeps its shape, and the other buttons flow beneath it.
    fn key_cells(&self) -> Vec<(usize, usize)> {
        let (buttons, per_row) = (&self.picture.buttons, WIDTH / self.key_pitch());
        let keypad_rows =
            buttons.iter().filter_map(|button| Some(button.keypad_place?.0 + 1)).max().unwrap_or(0);
        let mut beneath = (0..).map(|index| (keypad_rows + index / per_row, index % per_row));
        buttons.iter().filter_map(|button| button.keypad_place.or_else(|| beneath.next())).collect()
    }

    fn inner_width(&self) -> usize {
        let keys =
            self.key_cells().iter().map(|(_, column)| column + 1).max().unwrap_or(0) * self.key_pitch();
        self.face.iter().map(Line::width).fold(keys, usize::max)
    }

    fn key_cap(&self, button: &Button, shortcut: Option<char>, is_held: bool) -> Line<'static> {
        let ink = if button.is_stop_key {
            ALARM
        } else if button.ends_alarm {
            ACCENT
        } else {
            TEXT
        };
        let mut style = Style::new().fg(self.palette.color(ink)).bg(self.palette.color(UNLIT));
        if is_held || button.is_on {
            style = style.add_modifier(Modifier::REVERSED);
        }
        let mut cap = Line::default().centered().style(style);
        if let Some(shortcut) = shortcut {
            cap.push_span(Span::styled(format!("{shortcut} "), self.palette.color(ACCENT)));
        }
        cap.push_span(format!("{:.1$}", label(button), self.key_pitch() - KEY_MARGIN));
        cap
    }

    fn title(&self) -> Line<'static> {
        let name = Style::new().fg(self.palette.color(TEXT)).add_modifier(Modifier::BOLD);
        Line::from(vec![
            Span::styled(format!(" {} ", self.picture.name), name),
            Span::styled(format!("{:.CHIPS_WIDTH$} ", self.picture.chips), self.palette.color(FAINT)),
        ])
    }
}

/// A panel with no chip has no brightness to state, and its frame then has no gap.
fn padded(state: &str) -> String {
    if state.is_empty() { String::new() } else { format!(" {state} ") }
}

fn label(button: &Button) -> String {
    let mark = match button.kind {
        ButtonKind::Key | ButtonKind::Chord => "",
        ButtonKind::Knob { turn: Turn::Anticlockwise, .. } => "↺",
        ButtonKind::Knob { turn: Turn::Clockwise, .. } => "↻",
        ButtonKind::Switch if button.is_on => "●",
        ButtonKind::Switch => "○",
    };
    format!("{mark}{}", button.name)
}
