//! Layers and animation: given a time, a panel's frame and its next deadline.

mod content;
mod stack;
mod stored;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use content::{Content, Overflow, Style, check_text, earliest};
use stack::{Layer, Showing};
pub use stack::{LayerId, Rendered, Target};
pub use stored::Snapshot;

use crate::clock::Now;
use crate::display::board::Board;
use crate::display::render::{Picture, Surface};
use crate::hardware::ram::Ram;
use crate::refusal::Refusal;

#[derive(Debug)]
pub struct Panel {
    board: Board,
    surface: Surface,
    base: Showing,
    /// The base layer's bits outside the face: indicators, and raw bits that belong to nothing.
    marks: Ram,
    /// Lowest first.
    layers: Vec<Layer>,
    /// A notification, and when it ends.
    notice: Option<(Showing, Duration)>,
    brightness: u8,
    max_brightness: u8,
    pub enabled: bool,
}

impl Panel {
    pub fn new(board: Board, brightness: u8, max_brightness: u8) -> Self {
        Self {
            surface: board.face.surface(),
            board,
            base: Showing::default(),
            marks: Ram::default(),
            layers: Vec::new(),
            notice: None,
            brightness,
            max_brightness,
            enabled: true,
        }
    }

    pub fn board(&self) -> &Board {
        &self.board
    }

    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Keeps the content, which is drawn anew, and the marks if they still mean the same LEDs.
    pub fn replace_board(&mut self, board: Board, max_brightness: u8) {
        let bits = |board: &Board| {
            board.indicators.iter().map(|indicator| indicator.bits.clone()).collect::<Vec<_>>()
        };
        if board.chip != self.board.chip || bits(&board) != bits(&self.board) {
            self.marks = Ram::default();
            self.layers.iter_mut().for_each(|layer| layer.indicators.clear());
        }
        board.face.bits().for_each(|bit| self.marks.set(bit, false));
        (self.surface, self.board) = (board.face.surface(), board);
        (self.brightness, self.max_brightness) = (self.brightness.min(max_brightness), max_brightness);
    }

    pub fn set_brightness(&mut self, level: i128) -> Result<(), Refusal> {
        let allowed = u8::try_from(level).ok().filter(|&level| level <= self.max_brightness);
        let refusal = || Refusal::invalid("brightness", level, format!("0 to {}", self.max_brightness));
        self.brightness = allowed.ok_or_else(refusal)?;
        Ok(())
    }

    /// Content that is already up keeps its place in its animation.
    pub fn show(&mut self, target: Target, content: Content, now: &Now) -> Result<(), Refusal> {
        content.check(&self.surface)?;
        if self.showing(target).is_some_and(|showing| showing.content == content) {
            return Ok(());
        }
        let showing = Showing { content, since: now.monotonic };
        match self.layer_mut(target) {
            Some(layer) => layer.showing = Some(showing),
            None => self.base = showing,
        }
        Ok(())
    }

    pub fn notify(&mut self, content: Content, duration: Duration, now: &Now) -> Result<(), Refusal> {
        content.check(&self.surface)?;
        self.notice = Some((Showing { content, since: now.monotonic }, now.monotonic + duration));
        Ok(())
    }

    pub fn set_level(&mut self, target: Target, level: f64, now: &Now) -> Result<(), Refusal> {
        if !(0.0..=1.0).contains(&level) {
            return Err(Refusal::invalid("level", format!("{level:?}"), "0 to 1"));
        }
        self.show(target, Content::Still(self.surface.level(self.board.face.bars.len(), level)), now)
    }

    /// The other digits stay as they are at this moment.
    pub fn set_segments(
        &mut self,
        target: Target,
        first: usize,
        segments: &[u8],
        now: &Now,
    ) -> Result<(), Refusal> {
        let digits = match &self.surface {
            Surface::Digits(slots) if !slots.is_empty() => slots.len(),
            _ => return Err(Refusal::NotSupported("this board has no seven-segment digits".into())),
        };
        check_span("digit", first, segments.len(), digits)?;
        let mut cells = self.draw(self.showing(target), now).picture.cells;
        cells.resize(digits, 0);
        cells[first..].iter_mut().zip(segments).for_each(|(cell, &lit)| *cell = lit.into());
        self.show(target, Content::Still(Picture { cells, ..Picture::default() }), now)
    }

    pub fn set_pixels(&mut self, target: Target, pixels: &[u8], now: &Now) -> Result<(), Refusal> {
        let Surface::Matrix { width, height } = self.surface else {
            return Err(Refusal::NotSupported("this board has no matrix".into()));
        };
        if pixels.len() != width * height {
            let allowed = format!("{} ({width} x {height})", width * height);
            return Err(Refusal::invalid("pixel count", pixels.len(), allowed));
        }
        let column = |x: usize| (0..height).map(|y| u32::from(pixels[y * width + x] != 0) << y).sum();
        self.show(
            target,
            Content::Still(Picture { cells: (0..width).map(column).collect(), ..Picture::default() }),
            now,
        )
    }

    pub fn write_ram(&mut self, offset: usize, bytes: &[u8], now: &Now) -> Result<(), Refusal> {
        check_span("offset", offset, bytes.len(), self.board.chip.ram_bytes())?;
        let face = &self.board.face;
        let (mut drawn, on_face) =
            (face.paint(&self.draw(Some(&self.base), now).picture), Ram::from_iter(face.bits()));
        for (address, byte) in (offset..).zip(bytes) {
            drawn[address] = byte & on_face[address];
            self.marks[address] = byte & !on_face[address];
        }
        self.base.content = Content::Still(face.read(&drawn));
        Ok(())
    }

    pub fn clear(&mut self) {
        (self.base, self.marks) = Default::default();
    }

    pub fn set_indicator(&mut self, target: Target, name: &str, on: bool) -> Result<(), Refusal> {
        let index = self.board.indicator(name)?;
        match self.layer_mut(target) {
            Some(layer) => drop(layer.indicators.insert(index, on)),
            None => self.board.indicators[index].bits.iter().for_each(|&bit| self.marks.set(bit, on)),
        }
        Ok(())
    }
}

fn check_span(what: &str, first: usize, count: usize, size: usize) -> Result<(), Refusal> {
    if first < size && count <= size - first {
        return Ok(());
    }
    Err(Refusal::InvalidArgument(format!(
        "{count} bytes from {what} {first} do not fit; use {what}s 0 to {}",
        size - 1
    )))
}
