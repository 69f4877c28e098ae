//! Text onto digits.
//!
//! How many digits a text takes depends on where it starts, since only some digits may have a
//! point, a colon or all their segments. So each start is tried.

use std::cmp::Reverse;

use super::fold::fold;
use super::{Align, Colons, DigitKind, Glyphs, Picture, Slot};

/// Blank digits between the end of a scrolling text and its start.
const SCROLL_GAP: usize = 3;

/// A text as symbols, and where they go.
#[derive(Clone, Debug)]
pub struct Row {
    slots: Vec<Slot>,
    symbols: Vec<Symbol>,
    position: Position,
}

#[derive(Clone, Debug)]
enum Position {
    Fits {
        start: usize,
        stray_marks: usize,
    },
    /// For each step, the symbol on the leftmost digit.
    Scrolls(Vec<usize>),
}

/// A character with its shape for each kind of digit.
#[derive(Clone, Copy, Debug, Default)]
struct Symbol {
    role: Role,
    seven: u16,
    fourteen: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Role {
    #[default]
    Letter,
    Point,
    Colon,
}

impl Row {
    pub fn new(text: &str, slots: &[Slot], glyphs: &Glyphs, align: Align) -> Self {
        let mut symbols = symbols(text, slots, glyphs);
        let position = fit(slots, &symbols, align).unwrap_or_else(|| make_lap(slots, &mut symbols));
        Self { slots: slots.to_vec(), symbols, position }
    }

    pub fn steps(&self) -> Option<usize> {
        match &self.position {
            Position::Fits { .. } => None,
            Position::Scrolls(steps) => Some(steps.len()),
        }
    }

    pub fn stray_marks(&self) -> usize {
        match self.position {
            Position::Fits { stray_marks, .. } => stray_marks,
            Position::Scrolls(_) => 0,
        }
    }

    pub fn draw(&self, step: usize, colons: Colons) -> Picture {
        let placed = match &self.position {
            Position::Fits { start, .. } => place(&self.slots, &self.symbols, *start, colons),
            Position::Scrolls(steps) => {
                let rest = &self.symbols[steps[step % steps.len()]..];
                place(&self.slots, rest.iter().chain(&self.symbols), 0, colons)
            }
        };
        let mut picture = placed.picture;
        picture.cells.resize(self.slots.len(), 0);
        picture
    }
}

fn symbols(text: &str, slots: &[Slot], glyphs: &Glyphs) -> Vec<Symbol> {
    let has_seven = slots.iter().any(|slot| slot.kind == DigitKind::Seven);
    let has_fourteen = slots.iter().any(|slot| slot.kind == DigitKind::Fourteen);
    let plainest = if has_seven { DigitKind::Seven } else { DigitKind::Fourteen };
    let shape = |character: char, kind: DigitKind| {
        let own = glyphs.get(&character).and_then(|glyph| glyph.on_digit(kind));
        own.or_else(|| kind.shape(character))
    };
    let symbol = |character: char| {
        let on = |kind| shape(character, kind).unwrap_or(0) as u16;
        Symbol {
            role: match character {
                '.' | ',' => Role::Point,
                ':' => Role::Colon,
                _ => Role::Letter,
            },
            seven: if has_seven { on(DigitKind::Seven) } else { 0 },
            fourteen: if has_fourteen { on(DigitKind::Fourteen) } else { 0 },
        }
    };
    fold(text, |character| shape(character, plainest).is_some()).into_iter().map(symbol).collect()
}

/// Lining up with a colon comes first, then keeping points with their digits, then the alignment.
fn fit(slots: &[Slot], symbols: &[Symbol], align: Align) -> Option<Position> {
    let placements = (0..=slots.len()).map(|start| (start, place(slots, symbols, start, Colons::Lit)));
    let whole = placements.filter(|(_, placed)| placed.taken == symbols.len() && placed.undrawn == 0);
    let (start, best) = whole.min_by_key(|(start, placed)| {
        let spare = slots.len() - placed.picture.cells.len();
        (Reverse(placed.picture.colons.len()), placed.stray_marks, align.miss(*start, spare))
    })?;
    Some(Position::Fits { start, stray_marks: best.stray_marks })
}

/// Adds the blanks that make `symbols` a loop, and finds its steps.
fn make_lap(slots: &[Slot], symbols: &mut Vec<Symbol>) -> Position {
    if slots.is_empty() {
        return Position::Fits { start: 0, stray_marks: 0 };
    }
    // The text starts on the first digit that can show its first character.
    let can_start = |start: &usize| place(slots, &symbols[..1], *start, Colons::Lit).undrawn == 0;
    let lead_in = (0..slots.len()).find(can_start).unwrap_or(0);
    let gap = SCROLL_GAP.min(slots.len() - 1).max(1);
    symbols.resize(symbols.len() + gap.max(lead_in), Symbol::default());
    symbols.rotate_right(lead_in);

    // Each step drops what the leftmost digit held.
    let mut steps = Vec::new();
    let mut first = 0;
    while first < symbols.len() {
        steps.push(first);
        first += place(&slots[..1], &symbols[first..], 0, Colons::Lit).taken;
    }
    Position::Scrolls(steps)
}

#[derive(Default)]
struct Placed {
    picture: Picture,
    /// How many symbols found room.
    taken: usize,
    /// How many of those were left blank, as their digit lacks a segment that they need.
    undrawn: usize,
    /// How many points and colons took a digit of their own.
    stray_marks: usize,
}

/// The board's own colons are always in the picture. `colons` is for what stands in for one.
fn place<'a>(
    slots: &[Slot],
    symbols: impl IntoIterator<Item = &'a Symbol>,
    start: usize,
    colons: Colons,
) -> Placed {
    let mut placed = Placed::default();
    let cells = &mut placed.picture.cells;
    cells.reserve(slots.len());
    cells.resize(start, 0);
    // What the last digit can still light.
    let mut free_point = None;
    let mut colon_is_free = start > 0 && slots[start - 1].colon_after;
    for symbol in symbols {
        let is_mark = symbol.role != Role::Letter;
        let lit = |shape| if symbol.role == Role::Colon && colons == Colons::Dark { 0 } else { shape };
        if symbol.role == Role::Colon && colon_is_free {
            placed.picture.colons.push(cells.len());
            free_point = None;
            colon_is_free = false;
        } else if is_mark
            && let Some(point) = free_point.take()
            && let Some(last) = cells.last_mut()
        {
            *last |= lit(point);
        } else if let Some(&slot) = slots.get(cells.len()) {
            let shape = match slot.kind {
                _ if is_mark && slot.has_point() => slot.kind.point(),
                DigitKind::Seven => symbol.seven.into(),
                DigitKind::Fourteen => symbol.fourteen.into(),
            };
            cells.push(if slot.can_draw(shape) { lit(shape) } else { 0 });
            placed.undrawn += usize::from(!slot.can_draw(shape));
            placed.stray_marks += usize::from(is_mark);
            let point = slot.kind.point();
            free_point = (slot.has_point() && shape & point == 0).then_some(point);
            colon_is_free = slot.colon_after;
        } else {
            break;
        }
        placed.taken += 1;
    }
    placed
}
