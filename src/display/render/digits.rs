//! Text onto digits.
//!
//! How many digits a text takes depends on where it starts, since only some digits may have a
//! point, a colon or all their segments. So each start is tried.

use std::cmp::Reverse;

use super::fold::fold;
use super::{Align, ColonState, DigitCapabilities, DigitKind, Glyphs, Picture, PlacedCharacter};

/// Blank digits between the end of a scrolling text and its start.
const SCROLL_GAP: usize = 3;

/// A text as symbols, and where they go.
#[derive(Clone, Debug)]
pub struct DigitText {
    digits: Vec<DigitCapabilities>,
    symbols: Vec<Symbol>,
    placement: TextPlacement,
}

#[derive(Clone, Debug)]
enum TextPlacement {
    Fits {
        start: usize,
        stray_punctuation: usize,
    },
    /// For each step, the symbol on the leftmost digit.
    Scrolls(Vec<usize>),
}

/// A character with its shape for each kind of digit.
#[derive(Clone, Copy, Debug, Default)]
struct Symbol {
    /// `None` for a blank between the end of a scrolling text and its start.
    character: Option<char>,
    role: SymbolRole,
    seven: u16,
    fourteen: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum SymbolRole {
    #[default]
    Letter,
    Point,
    Colon,
}

impl DigitText {
    pub fn new(text: &str, digits: &[DigitCapabilities], glyphs: &Glyphs, align: Align) -> Self {
        let mut symbols = symbols(text, digits, glyphs);
        let placement = fit(digits, &symbols, align).unwrap_or_else(|| make_loop(digits, &mut symbols));
        Self { digits: digits.to_vec(), symbols, placement }
    }

    pub fn steps(&self) -> Option<usize> {
        match &self.placement {
            TextPlacement::Fits { .. } => None,
            TextPlacement::Scrolls(steps) => Some(steps.len()),
        }
    }

    pub fn stray_punctuation(&self) -> usize {
        match self.placement {
            TextPlacement::Fits { stray_punctuation, .. } => stray_punctuation,
            TextPlacement::Scrolls(_) => 0,
        }
    }

    pub fn draw(&self, step: usize, colons: ColonState) -> Picture {
        let placed = match &self.placement {
            TextPlacement::Fits { start, .. } => place(&self.digits, &self.symbols, *start, colons),
            TextPlacement::Scrolls(steps) => {
                let rest = &self.symbols[steps[step % steps.len()]..];
                place(&self.digits, rest.iter().chain(&self.symbols), 0, colons)
            }
        };
        let mut picture = placed.picture;
        picture.cells.resize(self.digits.len(), 0);
        picture
    }

    /// The characters that are drawn before any scrolling. A point or a colon goes with the digit before it.
    pub fn characters(&self) -> Vec<PlacedCharacter> {
        let start = if let TextPlacement::Fits { start, .. } = self.placement { start } else { 0 };
        let place_first = |count: usize| place(&self.digits, &self.symbols[..count], start, ColonState::Lit);
        let placed = |index: usize| {
            let so_far = place_first(index + 1);
            let is_drawn = so_far.undrawn == 0 || so_far.undrawn == place_first(index).undrawn;
            let end = so_far.picture.cells.len();
            Some(PlacedCharacter {
                character: self.symbols[index].character.filter(|_| is_drawn)?,
                cells: end.saturating_sub(1)..end,
            })
        };
        (0..place_first(self.symbols.len()).taken).filter_map(placed).collect()
    }
}

fn symbols(text: &str, digits: &[DigitCapabilities], glyphs: &Glyphs) -> Vec<Symbol> {
    let has_seven = digits.iter().any(|digit| digit.kind == DigitKind::Seven);
    let has_fourteen = digits.iter().any(|digit| digit.kind == DigitKind::Fourteen);
    let plainest = if has_seven { DigitKind::Seven } else { DigitKind::Fourteen };
    let shape = |character: char, kind: DigitKind| {
        let own = glyphs.get(&character).and_then(|glyph| glyph.on_digit(kind));
        own.or_else(|| kind.shape(character))
    };
    let symbol = |character: char| {
        let on = |kind| shape(character, kind).unwrap_or(0) as u16;
        Symbol {
            character: Some(character),
            role: match character {
                '.' | ',' => SymbolRole::Point,
                ':' => SymbolRole::Colon,
                _ => SymbolRole::Letter,
            },
            seven: if has_seven { on(DigitKind::Seven) } else { 0 },
            fourteen: if has_fourteen { on(DigitKind::Fourteen) } else { 0 },
        }
    };
    fold(text, |character| shape(character, plainest).is_some()).into_iter().map(symbol).collect()
}

/// Lining up with a colon comes first, then keeping points with their digits, then the alignment.
fn fit(digits: &[DigitCapabilities], symbols: &[Symbol], align: Align) -> Option<TextPlacement> {
    let placements = (0..=digits.len()).map(|start| (start, place(digits, symbols, start, ColonState::Lit)));
    let whole = placements.filter(|(_, placed)| placed.taken == symbols.len() && placed.undrawn == 0);
    let (start, best) = whole.min_by_key(|(start, placed)| {
        let spare = digits.len() - placed.picture.cells.len();
        (Reverse(placed.picture.colons.len()), placed.stray_punctuation, align.miss(*start, spare))
    })?;
    Some(TextPlacement::Fits { start, stray_punctuation: best.stray_punctuation })
}

/// Adds the blanks that make `symbols` a loop, and finds its steps.
fn make_loop(digits: &[DigitCapabilities], symbols: &mut Vec<Symbol>) -> TextPlacement {
    if digits.is_empty() {
        return TextPlacement::Fits { start: 0, stray_punctuation: 0 };
    }
    // The text starts on the first digit that can show its first character.
    let can_start = |start: &usize| place(digits, &symbols[..1], *start, ColonState::Lit).undrawn == 0;
    let lead_in = (0..digits.len()).find(can_start).unwrap_or(0);
    let gap = SCROLL_GAP.min(digits.len() - 1).max(1);
    symbols.resize(symbols.len() + gap.max(lead_in), Symbol::default());
    symbols.rotate_right(lead_in);

    // Each step drops what the leftmost digit held.
    let mut steps = Vec::new();
    let mut first = 0;
    while first < symbols.len() {
        steps.push(first);
        first += place(&digits[..1], &symbols[first..], 0, ColonState::Lit).taken;
    }
    TextPlacement::Scrolls(steps)
}

#[derive(Default)]
struct PlacedSymbols {
    picture: Picture,
    /// How many symbols found room.
    taken: usize,
    /// How many of the `taken` symbols were left blank, as their digit lacks a segment that they need.
    undrawn: usize,
    /// How many points and colons took a digit of their own.
    stray_punctuation: usize,
}

/// The board's own colons are always in the picture. `colons` applies to the points and digits that stand in
/// for a colon.
fn place<'a>(
    digits: &[DigitCapabilities],
    symbols: impl IntoIterator<Item = &'a Symbol>,
    start: usize,
    colons: ColonState,
) -> PlacedSymbols {
    let mut placed = PlacedSymbols::default();
    let cells = &mut placed.picture.cells;
    cells.reserve(digits.len());
    cells.resize(start, 0);
    // What the last digit can still light.
    let mut free_point = None;
    let mut colon_is_free = start > 0 && digits[start - 1].colon_after;
    for symbol in symbols {
        let is_punctuation = symbol.role != SymbolRole::Letter;
        let lit =
            |shape| if symbol.role == SymbolRole::Colon && colons == ColonState::Dark { 0 } else { shape };
        if symbol.role == SymbolRole::Colon && colon_is_free {
            placed.picture.colons.push(cells.len());
            free_point = None;
            colon_is_free = false;
        } else if is_punctuation
            && let Some(point) = free_point.take()
            && let Some(last) = cells.last_mut()
        {
            *last |= lit(point);
        } else if let Some(&digit) = digits.get(cells.len()) {
            let shape = match digit.kind {
                _ if is_punctuation && digit.has_point() => digit.kind.point(),
                DigitKind::Seven => symbol.seven.into(),
                DigitKind::Fourteen => symbol.fourteen.into(),
            };
            cells.push(if digit.can_draw(shape) { lit(shape) } else { 0 });
            placed.undrawn += usize::from(!digit.can_draw(shape));
            placed.stray_punctuation += usize::from(is_punctuation);
            let point = digit.kind.point();
            free_point = (digit.has_point() && shape & point == 0).then_some(point);
            colon_is_free = digit.colon_after;
        } else {
            break;
        }
        placed.taken += 1;
    }
    placed
}
