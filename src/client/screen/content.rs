//! Everything on the screen: a heading, the cards, the help, and a program's output.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::arrange::arrange;
use super::captured_output::CapturedOutput;
use super::card::{Card, CardKeyState};
use super::held_keys::{HeldKeys, KeyButton};
use super::palette::Palette;
use crate::client::picture::colors::{ACCENT, BACKGROUND, FAINT, FRAME, TEXT};
use crate::client::picture::{ButtonKind, Watched, WatchedPanel, shortcuts};
use crate::hardware::contacts::Turn;

const TEXT_WIDTH: u16 = 80;
/// A rule and three lines, even where that cuts a card off.
const LEAST_OUTPUT_ROWS: u16 = 4;

#[derive(Default)]
pub struct ScreenContent {
    pub title: String,
    pub notes: Vec<String>,
    pub watched: Watched,
    pub held_keys: HeldKeys,
    /// Counts presses of Tab.
    pub focus_turns: usize,
    buttons: Vec<(Rect, KeyButton)>,
}

/// Where the cards went.
struct CardArrangement {
    margin: u16,
    /// The first row below the cards.
    bottom: u16,
    cut_off: usize,
}

impl ScreenContent {
    pub fn new(title: String, notes: Vec<String>, watched: Watched) -> Self {
        Self { title, notes, watched, ..Self::default() }
    }

    pub fn button_at(&self, position: Position) -> Option<KeyButton> {
        self.buttons.iter().find(|(place, _)| place.contains(position)).map(|(_, button)| *button)
    }

    pub fn button_for(&self, shortcut: char) -> Option<KeyButton> {
        let card = self.focus()?;
        let buttons = self.watched.panels[card].buttons();
        let names: Vec<&str> = buttons.iter().map(|button| button.name.as_str()).collect();
        Some(KeyButton { card, key: shortcuts::find(&names, shortcut)? })
    }

    /// The key for this turn of a knob on the panel that has the focus. The knob is the one at `index`, or else
    /// the first.
    pub fn knob_button(&self, index: usize, turn: Turn) -> Option<KeyButton> {
        let card = self.focus()?;
        self.turn_of(card, index, turn).or_else(|| self.turn_of(card, 0, turn))
    }

    /// The key for this turn of the knob that the mouse is on, or else of the first.
    pub fn knob_button_near(&self, position: Position, turn: Turn) -> Option<KeyButton> {
        let under_mouse = self.button_at(position).and_then(|KeyButton { card, key }| {
            let ButtonKind::Knob { knob, .. } = self.watched.panels.get(card)?.buttons().get(key)?.kind
            else {
                return None;
            };
            self.turn_of(card, knob, turn)
        });
        under_mouse.or_else(|| self.knob_button(0, turn))
    }

    pub fn draw(&mut self, buffer: &mut Buffer, palette: Palette, output: Option<&CapturedOutput>) {
        let screen = buffer.area;
        buffer.set_style(screen, Style::new().fg(palette.color(FAINT)).bg(palette.color(BACKGROUND)));
        let output_rows = if output.is_some() { LEAST_OUTPUT_ROWS } else { 0 };
        let footer_rows = 1 + self.notes.len() as u16 + output_rows;
        let arrangement = self.draw_cards(buffer, palette, screen.height.saturating_sub(footer_rows));
        let mut write = |y: u16, indent: u16, line: Line<'_>| {
            let left = indent.min(screen.width.saturating_sub(line.width() as u16));
            line.render(Rect::new(left, y, screen.width - left, 1).intersection(screen), buffer);
        };

        let indent = arrangement.margin + 1;
        let name =
            Span::styled("segpanel ", Style::new().fg(palette.color(ACCENT)).add_modifier(Modifier::BOLD));
        write(0, indent, Line::from(vec![name, Span::raw(&self.title)]));
        if self.watched.panels.is_empty() {
            write(1, indent, Line::raw(&self.watched.trouble));
        }
        let mut y = arrangement.bottom;
        write(y, indent, Line::raw(self.help(arrangement.cut_off)));
        for note in &self.notes {
            y += 1;
            write(y, indent, Line::styled(note, palette.color(TEXT)));
        }
        let Some(output) = output else { return };
        y += 1;
        let width = usize::from(screen.width);
        write(y, 0, Line::styled(format!("{:─<width$.width$}", "── output "), palette.color(FRAME)));
        for line in output.tail(screen.height.saturating_sub(y + 1).into(), width) {
            y += 1;
            write(y, 0, Line::styled(line, palette.color(TEXT)));
        }
    }

    /// Below the heading, and above the row `limit`.
    fn draw_cards(&mut self, buffer: &mut Buffer, palette: Palette, limit: u16) -> CardArrangement {
        let screen = buffer.area;
        let cards: Vec<Card> = self.watched.panels.iter().map(|panel| Card::live(panel, palette)).collect();
        let places = arrange(cards.iter().map(Card::size), screen.width);
        let extent = places.iter().fold(Rect::default(), |all, place| all.union(*place));
        let margin = if places.is_empty() { 0 } else { (screen.width - extent.width) / 2 };
        let bottom = (1 + extent.height.max(1)).min(limit);
        let room = Rect::new(0, 1, screen.width, bottom.saturating_sub(1)).intersection(screen);

        self.buttons.clear();
        let mut cut_off = 0;
        for (card, (rendered, place)) in cards.iter().zip(places).enumerate() {
            let place = Rect { x: place.x + margin, y: place.y + 1, ..place };
            cut_off += usize::from(place.bottom() > bottom);
            if !place.intersects(room) {
                continue;
            }
            let key_state = CardKeyState {
                shows_shortcuts: self.focus() == Some(card),
                held_keys: self.held_keys.keys_on(card),
            };
            let keys = rendered.draw(place.intersection(room), buffer, &key_state);
            if self.watched.panels[card].can_be_operated() {
                self.buttons.extend(
                    keys.into_iter().enumerate().map(|(key, place)| (place, KeyButton { card, key })),
                );
            }
        }
        CardArrangement { margin, bottom, cut_off }
    }

    fn turn_of(&self, card: usize, knob: usize, turn: Turn) -> Option<KeyButton> {
        let buttons = self.watched.panels[card].buttons();
        Some(KeyButton {
            card,
            key: buttons.iter().position(|button| button.kind == ButtonKind::Knob { knob, turn })?,
        })
    }

    fn help(&self, cut_off: usize) -> String {
        let keypads = self.keypads().len();
        let mut parts = Vec::new();
        if keypads > 0 {
            parts.push("type or click a key to press it".to_owned());
        }
        if self.knob_button(0, Turn::Clockwise).is_some() {
            parts.push("wheel or arrows: knob".to_owned());
        }
        if keypads > 1 {
            parts.push("Tab: next keypad".to_owned());
        }
        if cut_off > 0 {
            parts.push(format!("{cut_off} cut off: try --panel"));
        }
        parts.push(if self.button_for('q').is_some() { "Esc: quit" } else { "q: quit" }.to_owned());
        parts.join("  ·  ")
    }

    fn focus(&self) -> Option<usize> {
        let keypads = self.keypads();
        self.focus_turns.checked_rem(keypads.len()).map(|turn| keypads[turn])
    }

    fn keypads(&self) -> Vec<usize> {
        (0..self.watched.panels.len()).filter(|&card| self.watched.panels[card].can_be_operated()).collect()
    }
}

/// The cards as plain text.
pub fn text(panels: &[WatchedPanel]) -> String {
    let cards: Vec<Card> =
        panels.iter().map(|panel| Card::new(panel.still_picture(), Palette::Plain)).collect();
    let places = arrange(cards.iter().map(Card::size), TEXT_WIDTH);
    let height = places.iter().map(|place| place.bottom()).max().unwrap_or(0);
    let mut buffer = Buffer::empty(Rect::new(0, 0, TEXT_WIDTH, height));
    for (rendered, place) in cards.iter().zip(places) {
        rendered.draw(place, &mut buffer, &CardKeyState::default());
    }
    let line =
        |cells: &[Cell]| cells.iter().map(Cell::symbol).collect::<String>().trim_end().to_owned() + "\n";
    buffer.content.chunks(TEXT_WIDTH.into()).map(line).collect()
}
