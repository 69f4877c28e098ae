//! The text that is seen where some characters of a still text are clipped, or covered by other content.

use std::sync::Arc;

use super::active::ActiveContent;
use super::area::{Area, AreaId};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{Geometry, PlacedCharacter};

/// Content of which something can be seen.
pub struct ExposedText<'a> {
    pub active: &'a ActiveContent,
    /// Empty if none of the text can be read.
    pub text: Arc<str>,
    pub exposed: Leds,
    /// Whether the text does not scroll.
    pub is_still: bool,
    /// Whether the text is still, and some of its characters are covered.
    pub is_cut: bool,
}

/// The text that a viewer sees in `area`. For the whole display, that is every character of the `visible`
/// content. For a field, it is the uncovered characters of the field's own content.
pub fn as_seen(area: &Arc<Area>, visible: &[ExposedText<'_>], now: &Now) -> String {
    let counts = |text: &&ExposedText<'_>| area.id == AreaId::Whole || Arc::ptr_eq(text.active.area(), area);
    let mut characters: Vec<PlacedCharacter> =
        visible.iter().filter(counts).flat_map(|text| text.characters(now)).collect();
    characters.sort_by_key(|placed| placed.cells.start);
    let has_digits = matches!(area.geometry, Geometry::Digits(_));
    let (mut seen, mut end) = (String::new(), 0);
    for PlacedCharacter { character, cells } in characters {
        if has_digits {
            seen += &" ".repeat(cells.start.saturating_sub(end));
        }
        seen.push(character);
        end = cells.end;
    }
    seen.trim().to_owned()
}

impl ExposedText<'_> {
    /// The characters that are not covered, by their cells on the whole display. A scrolling text counts whole.
    fn characters(&self, now: &Now) -> Vec<PlacedCharacter> {
        let area = self.active.area();
        let first = area.first_cell();
        if !self.is_still || self.text.is_empty() {
            let cells = first..first + area.geometry.cells();
            return self
                .text
                .chars()
                .map(|character| PlacedCharacter { character, cells: cells.clone() })
                .collect();
        }
        let is_exposed = |placed: &PlacedCharacter| {
            self.exposed.contains_all(&area.leds_of_cells(placed.cells.clone().map(|cell| 1 << cell).sum()))
        };
        let uncovered = self.active.characters(now).into_iter().filter(is_exposed);
        uncovered.map(|placed| placed.moved_right(first)).collect()
    }
}
