//! Layers and animation: given a time, a panel's frame and its next deadline.

mod content;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

pub use content::{Content, Overflow, Style, check_text, earliest};
use serde::{Deserialize, Serialize};

use crate::clock::Now;
use crate::display::board::Board;
use crate::display::render::{Picture, Surface};
use crate::hardware::chip::Frame;
use crate::hardware::ram::Ram;
use crate::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// What a call writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Base,
    Layer(LayerId),
}

/// Content, and when it went up.
#[derive(Clone, Debug, Default)]
struct Showing {
    content: Content,
    since: Duration,
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub owner: String,
    pub priority: i32,
    showing: Option<Showing>,
    /// The indicators that it overrides, by index.
    indicators: BTreeMap<usize, bool>,
}

/// What outlives the clients, and so is brought back after a crash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    chip: String,
    board: String,
    content: Content,
    marks: Ram,
    brightness: u8,
    enabled: bool,
}

#[derive(Debug)]
pub struct Rendered {
    pub frame: Frame,
    pub text: String,
    /// When the frame next changes by itself.
    pub deadline: Option<Duration>,
}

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

    pub fn add_layer(&mut self, id: LayerId, owner: &str, priority: i32) {
        let above = self.layers.partition_point(|layer| layer.priority <= priority);
        let layer =
            Layer { id, owner: owner.to_owned(), priority, showing: None, indicators: BTreeMap::new() };
        self.layers.insert(above, layer);
    }

    /// Tells whether any went.
    pub fn remove_layers(&mut self, unwanted: impl Fn(&Layer) -> bool) -> bool {
        let before = self.layers.len();
        self.layers.retain(|layer| !unwanted(layer));
        self.layers.len() != before
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn layer(&self, target: Target) -> Option<&Layer> {
        self.layers.iter().find(|layer| Target::Layer(layer.id) == target)
    }

    /// Whose content is on the display; nobody's during a notification.
    pub fn visible(&self, now: &Now) -> Option<Target> {
        let top = self.layers.iter().rfind(|layer| layer.showing.is_some());
        self.running_notice(now).is_none().then(|| top.map_or(Target::Base, |layer| Target::Layer(layer.id)))
    }

    /// What `target` would show if it were on top.
    pub fn text(&self, target: Target, now: &Now) -> String {
        self.showing(target).map(|showing| showing.content.text(now)).unwrap_or_default()
    }

    pub fn render(&self, now: &Now) -> Rendered {
        let notice = self.running_notice(now);
        let top = notice.map(|(showing, _)| showing).or_else(|| self.showing(self.visible(now)?));
        let drawn = self.draw(top, now);
        let mut marks = self.marks;
        for (&index, &on) in self.layers.iter().flat_map(|layer| &layer.indicators) {
            self.board.indicators[index].bits.iter().for_each(|&bit| marks.set(bit, on));
        }
        let mut ram = self.board.face.paint(&drawn.picture);
        ram.iter_mut().zip(marks.iter()).for_each(|(byte, mark)| *byte |= mark);
        Rendered {
            frame: Frame { ram, brightness: self.brightness, enabled: self.enabled },
            text: drawn.text,
            deadline: earliest(drawn.lasts.map(|lasts| now.monotonic + lasts), notice.map(|(_, end)| *end)),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            chip: self.board.chip.name.to_owned(),
            board: self.board.name.clone(),
            content: self.base.content.clone(),
            marks: self.marks,
            brightness: self.brightness,
            enabled: self.enabled,
        }
    }

    pub fn restore(&mut self, snapshot: Snapshot, now: &Now) -> Result<(), Refusal> {
        if snapshot.chip != self.board.chip.name || snapshot.board != self.board.name {
            return Err(Refusal::NotSupported("it was saved for another chip or board".into()));
        }
        self.show(Target::Base, snapshot.content, now)?;
        (self.marks, self.enabled) = (snapshot.marks, snapshot.enabled);
        self.board.face.bits().for_each(|bit| self.marks.set(bit, false));
        self.brightness = snapshot.brightness.min(self.max_brightness);
        Ok(())
    }

    fn running_notice(&self, now: &Now) -> Option<&(Showing, Duration)> {
        self.notice.as_ref().filter(|(_, end)| now.monotonic < *end)
    }

    fn layer_mut(&mut self, target: Target) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| Target::Layer(layer.id) == target)
    }

    fn showing(&self, target: Target) -> Option<&Showing> {
        self.layer(target).map_or(Some(&self.base), |layer| layer.showing.as_ref())
    }

    fn draw(&self, showing: Option<&Showing>, now: &Now) -> content::Drawn {
        let draw = |showing: &Showing| {
            showing.content.draw(&self.surface, now.monotonic.saturating_sub(showing.since), now)
        };
        showing.map(draw).unwrap_or_default()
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
