//! Everything on the screen: a heading, the cards, the help, and a program's output.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::arrange::arrange;
use super::card::{Card, Handling, Look, SHORTCUTS};
use super::hand::{Button, Hand};
use super::palette::{ACCENT, BACKGROUND, FAINT, FRAME, Palette, TEXT};
use super::transcript::Transcript;

const TEXT_WIDTH: u16 = 80;
/// A rule and three lines, even where that cuts a card off.
const LEAST_OUTPUT_ROWS: u16 = 4;

#[derive(Default)]
pub struct Scene {
    pub title: String,
    pub notes: Vec<String>,
    pub cards: Vec<Card>,
    /// Why there are no cards.
    pub trouble: String,
    pub hand: Hand,
    /// Counts presses of Tab.
    pub focus_turns: usize,
    buttons: Vec<(Rect, Button)>,
}

/// Where the cards went.
struct Placing {
    margin: u16,
    /// The first row below them.
    bottom: u16,
    cut_off: usize,
}

impl Scene {
    pub fn new(title: String, notes: Vec<String>) -> Self {
        Self { title, notes, ..Self::default() }
    }

    pub fn button_at(&self, position: Position) -> Option<Button> {
        self.buttons.iter().find(|(place, _)| place.contains(position)).map(|(_, button)| *button)
    }

    pub fn button_for(&self, shortcut: char) -> Option<Button> {
        let button = Button { card: self.focus()?, key: SHORTCUTS.find(shortcut)? };
        (button.key < self.cards[button.card].board.keys.len()).then_some(button)
    }

    pub fn draw(&mut self, buffer: &mut Buffer, palette: Palette, output: Option<&Transcript>) {
        let screen = buffer.area;
        buffer.set_style(screen, Style::new().fg(palette.color(FAINT)).bg(palette.color(BACKGROUND)));
        let output_rows = if output.is_some() { LEAST_OUTPUT_ROWS } else { 0 };
        let footer_rows = 1 + self.notes.len() as u16 + output_rows;
        let placing = self.draw_cards(buffer, palette, screen.height.saturating_sub(footer_rows));
        let mut write = |y: u16, indent: u16, line: Line<'_>| {
            let left = indent.min(screen.width.saturating_sub(line.width() as u16));
            line.render(Rect::new(left, y, screen.width - left, 1).intersection(screen), buffer);
        };

        let indent = placing.margin + 1;
        let name =
            Span::styled("segpanel ", Style::new().fg(palette.color(ACCENT)).add_modifier(Modifier::BOLD));
        write(0, indent, Line::from(vec![name, Span::raw(&self.title)]));
        if self.cards.is_empty() {
            write(1, indent, Line::raw(&self.trouble));
        }
        let mut y = placing.bottom;
        write(y, indent, Line::raw(self.help(placing.cut_off)));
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
    fn draw_cards(&mut self, buffer: &mut Buffer, palette: Palette, limit: u16) -> Placing {
        let screen = buffer.area;
        let looks: Vec<Look<'_>> = self.cards.iter().map(|card| card.look(palette)).collect();
        let places = arrange(looks.iter().map(Look::size), screen.width);
        let extent = places.iter().fold(Rect::default(), |all, place| all.union(*place));
        let margin = if places.is_empty() { 0 } else { (screen.width - extent.width) / 2 };
        let bottom = (1 + extent.height.max(1)).min(limit);
        let room = Rect::new(0, 1, screen.width, bottom.saturating_sub(1)).intersection(screen);

        self.buttons.clear();
        let mut cut_off = 0;
        for (card, (look, place)) in looks.iter().zip(places).enumerate() {
            let place = Rect { x: place.x + margin, y: place.y + 1, ..place };
            cut_off += usize::from(place.bottom() > bottom);
            if !place.intersects(room) {
                continue;
            }
            let handling =
                Handling { shows_shortcuts: self.focus() == Some(card), held_keys: self.hand.keys_on(card) };
            let keys = look.draw(place.intersection(room), buffer, &handling);
            if self.cards[card].has_buttons() {
                self.buttons
                    .extend(keys.into_iter().enumerate().map(|(key, place)| (place, Button { card, key })));
            }
        }
        Placing { margin, bottom, cut_off }
    }

    fn help(&self, cut_off: usize) -> String {
        let keypads = self.keypads().len();
        let mut parts = Vec::new();
        if keypads > 0 {
            parts.push("type or click a key to press it".to_owned());
        }
        if keypads > 1 {
            parts.push("Tab: next keypad".to_owned());
        }
        if cut_off > 0 {
            parts.push(format!("{cut_off} cut off: try --panel"));
        }
        parts.push("q: quit".to_owned());
        parts.join("  ·  ")
    }

    fn focus(&self) -> Option<usize> {
        let keypads = self.keypads();
        self.focus_turns.checked_rem(keypads.len()).map(|turn| keypads[turn])
    }

    fn keypads(&self) -> Vec<usize> {
        (0..self.cards.len()).filter(|&card| self.cards[card].has_buttons()).collect()
    }
}

/// The cards as plain text.
pub fn text(cards: &[Card]) -> String {
    let looks: Vec<Look<'_>> = cards.iter().map(|card| card.look(Palette::Plain)).collect();
    let places = arrange(looks.iter().map(Look::size), TEXT_WIDTH);
    let height = places.iter().map(|place| place.bottom()).max().unwrap_or(0);
    let mut buffer = Buffer::empty(Rect::new(0, 0, TEXT_WIDTH, height));
    for (look, place) in looks.iter().zip(places) {
        look.draw(place, &mut buffer, &Handling::default());
    }
    let line =
        |cells: &[Cell]| cells.iter().map(Cell::symbol).collect::<String>().trim_end().to_owned() + "\n";
    buffer.content.chunks(TEXT_WIDTH.into()).map(line).collect()
}
