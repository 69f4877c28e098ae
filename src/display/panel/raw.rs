//! Writes that say which LEDs to light: segments, pixels and RAM.

use super::area::Place;
use super::content::{Content, Kind};
use super::piece::Piece;
use super::sheet::Lamp;
use super::{Panel, Target};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{DigitKind, Slot, Surface};
use crate::hardware::ram::RAM_BYTES;
use crate::refusal::Refusal;

impl Panel {
    /// Bits 0 to 7 are a to g and the point, on either kind of digit.
    pub fn set_segments(
        &mut self,
        target: Target,
        first: usize,
        segments: &[u8],
        now: &Now,
    ) -> Result<(), Refusal> {
        let slots = self.slots(first, segments.len())?;
        let cells = slots.iter().zip(segments).map(|(slot, &seven)| slot.kind.adapt(seven)).collect();
        self.set_digits(target, first, cells, now)
    }

    pub fn set_wide_segments(
        &mut self,
        target: Target,
        first: usize,
        segments: &[u16],
        now: &Now,
    ) -> Result<(), Refusal> {
        let slots = self.slots(first, segments.len())?;
        if let Some(index) = slots.iter().position(|slot| slot.kind != DigitKind::Fourteen) {
            let problem = format!("digit {} has seven segments; use SetSegments", first + index);
            return Err(Refusal::NotSupported(problem));
        }
        if let Some(cell) = segments.iter().find(|&&cell| cell > 0x7FFF) {
            return Err(Refusal::invalid("segments", format!("{cell:#06X}"), "bits 0 to 14"));
        }
        self.set_digits(target, first, segments.iter().copied().map(u32::from).collect(), now)
    }

    pub fn set_pixels(&mut self, target: Target, pixels: &[u8], now: &Now) -> Result<(), Refusal> {
        let Surface::Matrix { width, height } = *self.surface() else {
            return Err(Refusal::NotSupported("this board has no matrix".into()));
        };
        if pixels.len() != width * height {
            let allowed = format!("{} ({width} x {height})", width * height);
            return Err(Refusal::invalid("pixel count", pixels.len(), allowed));
        }
        let column = |x: usize| (0..height).map(|y| u32::from(pixels[y * width + x] != 0) << y).sum();
        let piece = self.still(&Place::Whole, (0..width).map(column).collect())?;
        self.put(target, piece, now);
        Ok(())
    }

    /// The rest of the base layer's content stays as it is at this moment.
    pub fn write_ram(&mut self, offset: usize, bytes: &[u8], now: &Now) -> Result<(), Refusal> {
        check_span("offset", offset, bytes.len(), self.board.chip.ram_bytes())?;
        let given = at_offset(offset, bytes);
        let written = at_offset(offset, &vec![0xFF; bytes.len()]);
        let on_face = self.board.face.leds();

        // Indicators that were part of a bar or an animation become plain ones.
        let before = self.own_scene(Target::Base, now).lit;
        let with_bars = self.base.showings.iter().map(|showing| showing.area().bar_leds() - showing.yielded);
        let in_bars = with_bars.collect::<Leds>() - on_face;
        let lit = (before - self.base.marks.on - in_bars - written) | (given & on_face);
        let picture = self.whole.read(lit);
        // A segment of several LEDs may have been given only some.
        let unwanted = ((self.whole.paint(&picture) - lit) & on_face) | (self.whole.bar_leds() - on_face);
        self.put(Target::Base, Piece::lay_out(Kind::Still(picture).into(), self.whole.clone()), now);
        if let Some(frozen) = self.base.showings.last_mut() {
            frozen.yielded = unwanted;
        }
        self.base.mark(in_bars, Lamp::Off);
        self.base.mark(in_bars & before, Lamp::On);
        self.base.mark(written - on_face, Lamp::Off);
        self.base.mark(given - on_face, Lamp::On);
        self.changed(Target::Base, Vec::new(), now);
        Ok(())
    }

    fn slots(&self, first: usize, count: usize) -> Result<&[Slot], Refusal> {
        match self.surface() {
            Surface::Digits(slots) if !slots.is_empty() => {
                check_span("digit", first, count, slots.len())?;
                Ok(&slots[first..first + count])
            }
            _ => Err(Refusal::NotSupported("this board has no seven-segment digits".into())),
        }
    }

    /// Each digit lies over the layer's other content, which carries on around it.
    fn set_digits(
        &mut self,
        target: Target,
        first: usize,
        cells: Vec<u32>,
        now: &Now,
    ) -> Result<(), Refusal> {
        let mut pieces = Vec::new();
        if cells.len() == self.surface().cells() {
            pieces.push(self.still(&Place::Whole, cells)?);
        } else {
            // On a layer that had no content the other digits are blank, not transparent.
            if self.sheet_mut(target).showings.is_empty() {
                pieces.push(Piece::lay_out(Content::blank(), self.whole.clone()));
            }
            for (digit, cell) in (first..).zip(cells) {
                pieces.push(self.still(&Place::Digit(digit), vec![cell])?);
            }
        }
        for piece in pieces {
            self.put(target, piece, now);
        }
        Ok(())
    }

    fn still(&self, place: &Place, cells: Vec<u32>) -> Result<Piece, Refusal> {
        let area = self.area(place)?;
        Piece::new(Kind::Still(area.surface.picture(cells)).into(), area)
    }
}

fn at_offset(offset: usize, bytes: &[u8]) -> Leds {
    let mut ram = [0; RAM_BYTES];
    ram[offset..][..bytes.len()].copy_from_slice(bytes);
    Leds::from_bytes(ram)
}

fn check_span(what: &str, first: usize, count: usize, size: usize) -> Result<(), Refusal> {
    if first < size && count <= size - first {
        return Ok(());
    }
    Err(Refusal::InvalidArgument(format!(
        "{count} values from {what} {first} do not fit; use {what}s 0 to {}",
        size - 1
    )))
}
