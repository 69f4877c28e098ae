//! A panel's state: given a time, its frame and its next deadline.
//!
//! There is one mechanism. `Content` is checked and laid out for an `Area`, which makes a `Piece`;
//! the whole display, a field and a single digit are all areas. A piece that is up is a `Showing`.
//! Each layer keeps its showings and indicators in a `Sheet`, and the sheets together make a `Scene`.

mod area;
mod content;
mod endings;
mod notice;
mod piece;
mod raw;
mod scene;
mod sheet;
mod showing;
mod stack;
mod stored;
mod timers;
mod timing;
mod wall_clock;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use area::{Area, Place};
pub use content::{Content, Direction, Kind, Overflow, Style, Timer};
pub use endings::Ending;
use notice::Notice;
pub use piece::Piece;
pub use scene::Scene;
pub use sheet::Lamp;
use sheet::{Marks, Sheet};
use showing::Showing;
pub use stack::{Layer, LayerId, Rendered, Target};
pub use stored::{Snapshot, SnapshotV1};
pub use timing::earliest;
use timing::{BLINK, Beats};

use crate::clock::Now;
use crate::display::board::{Board, Indicator, Leds};
use crate::display::render::{Glyphs, Surface};
use crate::refusal::Refusal;

#[derive(Debug)]
pub struct Panel {
    board: Board,
    glyphs: Arc<Glyphs>,
    whole: Arc<Area>,
    base: Sheet,
    /// Lowest first.
    layers: Vec<Layer>,
    notice: Option<Notice>,
    beats: Beats,
    endings: Vec<Ending>,
    brightness: u8,
    max_brightness: u8,
    pub enabled: bool,
}

impl Panel {
    pub fn new(board: Board, glyphs: Arc<Glyphs>, brightness: u8, max_brightness: u8) -> Self {
        Self {
            whole: Arc::new(Area::whole(&board, &glyphs)),
            board,
            glyphs,
            base: Sheet::default(),
            layers: Vec::new(),
            notice: None,
            beats: Beats::default(),
            endings: Vec::new(),
            brightness,
            max_brightness,
            enabled: true,
        }
    }

    pub fn board(&self) -> &Board {
        &self.board
    }

    pub fn surface(&self) -> &Surface {
        &self.whole.surface
    }

    /// The digits or columns that have any of these LEDs.
    pub fn cells_among(&self, leds: Leds) -> Vec<u32> {
        self.whole.cells_among(leds)
    }

    /// Keeps the content whose field is still there, drawn anew, and the indicators if they are
    /// still the same LEDs.
    pub fn replace_board(&mut self, board: Board, glyphs: Arc<Glyphs>, now: &Now) {
        let old_leds = self.board.indicators.iter().map(Indicator::leds);
        let new_leds = board.indicators.iter().map(Indicator::leds).take(self.board.indicators.len());
        let keeps_marks = board.chip == self.board.chip && old_leds.eq(new_leds);
        let on_face = board.face.leds();
        self.whole = Arc::new(Area::whole(&board, &glyphs));
        self.board = board;
        self.glyphs = glyphs;

        for target in self.targets() {
            let mut showings = std::mem::take(&mut self.sheet_mut(target).showings);
            let homeless = showings.extract_if(.., |showing| self.lay_out_again(showing).is_err()).collect();
            let sheet = self.sheet_mut(target);
            sheet.showings = showings;
            sheet.marks = if keeps_marks { sheet.marks } else { Marks::default() };
            sheet.marks.forget(on_face);
            self.changed(target, homeless, now);
        }
        if let Some(mut notice) = self.notice.take() {
            let is_homeless = self.lay_out_again(&mut notice.showing).is_err();
            self.notice = Some(notice);
            if is_homeless {
                self.dismiss(now);
            }
        }
    }

    pub fn set_brightness(&mut self, level: i128) -> Result<(), Refusal> {
        let allowed = u8::try_from(level).ok().filter(|&level| level <= self.max_brightness);
        let refusal = || Refusal::invalid("brightness", level, format!("0 to {}", self.max_brightness));
        self.brightness = allowed.ok_or_else(refusal)?;
        Ok(())
    }

    /// Sets a new cap, and a new level if one is given.
    pub fn configure_brightness(&mut self, level: Option<u8>, max_brightness: u8) {
        self.max_brightness = max_brightness;
        self.brightness = level.unwrap_or(self.brightness).min(max_brightness);
    }

    /// `field` is a name, a range, or empty for the whole display.
    pub fn show(&mut self, target: Target, field: &str, content: Content, now: &Now) -> Result<(), Refusal> {
        let piece = Piece::new(content, self.area(&Place::given(field))?)?;
        self.put(target, piece, now);
        Ok(())
    }

    /// `piece` must have been made for this panel's board.
    pub fn put(&mut self, target: Target, piece: Piece, now: &Now) {
        let displaced = self.sheet_mut(target).put(piece, now);
        self.changed(target, displaced, now);
    }

    pub fn clear_field(&mut self, target: Target, field: &str, now: &Now) -> Result<(), Refusal> {
        let area = self.area(&Place::given(field))?;
        let removed = self.sheet_mut(target).take(|older| area.displaces(older));
        self.changed(target, removed, now);
        Ok(())
    }

    /// Empties the base layer.
    pub fn clear(&mut self, now: &Now) {
        let removed = std::mem::take(&mut self.base).showings;
        self.changed(Target::Base, removed, now);
    }

    /// Sets all of them, or none.
    pub fn set_indicators(
        &mut self,
        target: Target,
        states: &[(&str, Lamp)],
        now: &Now,
    ) -> Result<(), Refusal> {
        let mut marks = Vec::new();
        for &(name, lamp) in states {
            marks.push((self.board.indicators[self.board.indicator(name)?].leds(), lamp));
        }
        for (leds, lamp) in marks {
            self.sheet_mut(target).mark(leds, lamp);
        }
        self.changed(target, Vec::new(), now);
        Ok(())
    }

    fn area(&self, place: &Place) -> Result<Arc<Area>, Refusal> {
        match place {
            Place::Whole => Ok(self.whole.clone()),
            _ => Area::at(&self.board, &self.glyphs, place).map(Arc::new),
        }
    }

    fn lay_out_again(&self, showing: &mut Showing) -> Result<(), Refusal> {
        let area = self.area(&showing.area().place)?;
        if area.leds != showing.area().leds {
            showing.yielded = Leds::default();
        }
        showing.piece = Piece::lay_out(showing.piece.content.clone(), area);
        Ok(())
    }

    /// A blink that begins beside a running timer falls in with its seconds.
    fn tune_beats(&mut self, now: &Now) {
        let mut in_use = BTreeSet::new();
        let mut until_half_second = None;
        let notice = self.notice.as_ref().map(|notice| &notice.showing);
        for showing in self.sheets().flat_map(|(_, sheet)| &sheet.showings).chain(notice) {
            in_use.extend(showing.beats(now));
            until_half_second = until_half_second.or(showing.until_half_second(now));
        }
        if self.sheets().any(|(_, sheet)| !sheet.marks.blinking.is_empty()) {
            in_use.insert(BLINK);
        }
        let wait = |interval| until_half_second.filter(|_| interval == BLINK).unwrap_or_default();
        self.beats.tune(&in_use, |interval| now.monotonic + wait(interval));
    }
}
