//! Everything on the screen: a heading, the cards and the help.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::card::{Card, SHORTCUTS, arrange};
use super::palette::{ACCENT, BACKGROUND, FAINT, Palette, TEXT};

/// A key of a simulated panel: the card's index, and the key's.
pub type Button = (usize, usize);

#[derive(Default)]
pub struct Scene {
    pub title: String,
    pub notes: Vec<String>,
    pub cards: Vec<Card>,
    /// Why there are no cards.
    pub trouble: String,
    /// Counts presses of Tab.
    pub focus_turns: usize,
    buttons: Vec<(Rect, Button)>,
}

impl Scene {
    pub fn new(title: String, notes: Vec<String>) -> Self {
        Self { title, notes, ..Self::default() }
    }

    pub fn button_at(&self, position: Position) -> Option<Button> {
        self.buttons.iter().find(|(place, _)| place.contains(position)).map(|(_, button)| *button)
    }

    pub fn button_for(&self, shortcut: char) -> Option<Button> {
        let (card, key) = (self.focus()?, SHORTCUTS.find(shortcut)?);
        (key < self.cards[card].board.keys.len()).then_some((card, key))
    }

    /// The cards as plain text.
    pub fn text(&self) -> String {
        let places = self.places(80);
        let mut buffer =
            Buffer::empty(places.iter().fold(Rect::new(0, 0, 80, 0), |all, place| all.union(*place)));
        for (card, place) in self.cards.iter().zip(places) {
            card.draw(place, &mut buffer, Palette::Plain, false);
        }
        let line = |cells: &[Cell]| {
            cells.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        };
        buffer.content.chunks(80).map(line).collect()
    }

    pub fn draw(&mut self, buffer: &mut Buffer, palette: Palette) {
        let screen = buffer.area;
        buffer.set_style(screen, Style::new().fg(palette.color(FAINT)).bg(palette.color(BACKGROUND)));
        let places = self.places(screen.width);
        let extent = places.iter().fold(Rect::default(), |all, place| all.union(*place));
        let margin = if places.is_empty() { 0 } else { (screen.width - extent.width) / 2 };
        let footer = self.notes.len() as u16 + 1;
        let bottom = (1 + extent.height.max(1)).min(screen.height.saturating_sub(footer));
        let stage = Rect::new(0, 1, screen.width, bottom.saturating_sub(1)).intersection(screen);

        self.buttons.clear();
        let mut hidden = 0;
        for (index, (card, place)) in self.cards.iter().zip(places).enumerate() {
            let place = Rect { x: place.x + margin, y: place.y + 1, ..place };
            hidden += usize::from(place.bottom() > bottom);
            if place.intersects(stage) {
                let keys = card.draw(place.intersection(stage), buffer, palette, self.focus() == Some(index));
                let pressable = keys.into_iter().enumerate().filter(|_| card.has_buttons());
                self.buttons.extend(pressable.map(|(key, place)| (place, (index, key))));
            }
        }

        let name =
            Span::styled("segpanel ", Style::new().fg(palette.color(ACCENT)).add_modifier(Modifier::BOLD));
        let mut lines = vec![
            (0, Line::from(vec![name, Span::raw(self.title.as_str())])),
            (bottom, Line::raw(self.help(hidden))),
        ];
        lines.extend(self.cards.is_empty().then(|| (1, Line::raw(self.trouble.as_str()))));
        lines.extend(
            (bottom + 1..)
                .zip(&self.notes)
                .map(|(y, note)| (y, Line::styled(note.as_str(), palette.color(TEXT)))),
        );
        for (y, line) in lines {
            let left = (margin + 1).min(screen.width.saturating_sub(line.width() as u16));
            line.render(Rect::new(left, y, screen.width - left, 1).intersection(screen), buffer);
        }
    }

    fn help(&self, hidden: usize) -> String {
        let keypads = self.cards.iter().filter(|card| card.has_buttons()).count();
        let parts = [
            (keypads > 0).then(|| "type or click a key to press it".to_owned()),
            (keypads > 1).then(|| "Tab: next keypad".to_owned()),
            (hidden > 0).then(|| format!("{hidden} cut off: try --panel")),
            Some("q: quit".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("  ·  ")
    }

    fn focus(&self) -> Option<usize> {
        let keypads: Vec<usize> =
            (0..self.cards.len()).filter(|&card| self.cards[card].has_buttons()).collect();
        self.focus_turns.checked_rem(keypads.len()).map(|turn| keypads[turn])
    }

    fn places(&self, width: u16) -> Vec<Rect> {
        arrange(&self.cards.iter().map(Card::size).collect::<Vec<_>>(), width)
    }
}
