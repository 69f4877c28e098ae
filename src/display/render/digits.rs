//! Symbols onto seven-segment digits.
//!
//! How many digits a text takes depends on where it starts, since only some digits may have a
//! point or a colon. So each start is tried.

use std::cmp::Reverse;

use super::glyph::{POINT, glyph};
use super::{Picture, Slot, View};

/// Blank digits between the end of a scrolling text and its start.
const SCROLL_GAP: usize = 3;

pub fn draw(slots: &[Slot], symbols: &[char], view: View<'_>) -> (Picture, bool) {
    let placements = (0..=slots.len()).map(|start| (start, place(slots, symbols, start, view.colons_dark)));
    let best =
        placements.filter(|(_, placed)| placed.taken == symbols.len()).min_by_key(|(start, placed)| {
            (Reverse(placed.colons), view.align.miss(*start, slots.len() - placed.picture.cells.len()))
        });
    let fits = best.is_some();
    let mut picture = best.map_or_else(|| scroll(slots, symbols, view), |(_, placed)| placed.picture);
    picture.cells.resize(slots.len(), 0);
    for &digit in view.dark_digits {
        if let Some(cell) = picture.cells.get_mut(digit as usize) {
            *cell = 0;
        }
    }
    (picture, fits)
}

fn scroll(slots: &[Slot], symbols: &[char], view: View<'_>) -> Picture {
    if slots.is_empty() {
        return Picture::default();
    }
    let gap = vec![' '; SCROLL_GAP.min(slots.len() - 1).max(1)];
    let lap = [symbols, &gap].concat();
    // Each step drops what the leftmost digit held.
    let next = |&first: &usize| {
        Some(first + place(&slots[..1], &lap[first..], 0, false).taken).filter(|&next| next < lap.len())
    };
    let steps: Vec<usize> = std::iter::successors(Some(0), next).collect();
    let first = steps[(view.scrolled % steps.len() as u64) as usize];
    place(slots, &[&lap[first..], &lap].concat(), 0, view.colons_dark).picture
}

#[derive(Default)]
struct Placed {
    picture: Picture,
    /// How many symbols found room.
    taken: usize,
    /// How many colons of the text fell on colons of the board.
    colons: usize,
}

fn place(slots: &[Slot], symbols: &[char], start: usize, colons_dark: bool) -> Placed {
    let mut placed = Placed::default();
    let Picture { cells, colons, .. } = &mut placed.picture;
    cells.resize(start, 0);
    // What the last digit can still light.
    let mut point_free = false;
    let mut colon_free = start > 0 && slots[start - 1].colon_after;
    for &symbol in symbols {
        let is_mark = matches!(symbol, '.' | ',' | ':');
        let lit = !(symbol == ':' && colons_dark);
        if symbol == ':' && colon_free {
            colons.extend(lit.then_some(cells.len()));
            placed.colons += 1;
            (point_free, colon_free) = (false, false);
        } else if let Some(last) = cells.last_mut().filter(|_| is_mark && point_free) {
            *last |= if lit { POINT } else { 0 };
            point_free = false;
        } else if let Some(slot) = slots.get(cells.len()) {
            let shape = if is_mark && slot.point { POINT } else { glyph(symbol) };
            cells.push(if lit { shape } else { 0 });
            (point_free, colon_free) = (slot.point && !is_mark, slot.colon_after);
        } else {
            break;
        }
        placed.taken += 1;
    }
    placed
}
