//! Writes that say which LEDs to light: segments, pixels and RAM.

use super::area::AreaId;
use super::content::{Content, ContentKind};
use super::laid_out::LaidOutContent;
use super::single_leds::IndicatorState;
use super::{Panel, WriteTarget};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{DigitCapabilities, DigitKind, Geometry};
use crate::errors::RequestError;

impl Panel {
    /// Bits 0 to 7 are a to g and the point, on either kind of digit.
    pub fn set_segments(
        &mut self,
        target: WriteTarget,
        first: usize,
        segments: &[u8],
        now: &Now,
    ) -> Result<(), RequestError> {
        let digits = self.digits_from(first, segments.len())?;
        let cells = digits.iter().zip(segments).map(|(digit, &seven)| digit.kind.adapt(seven)).collect();
        self.set_digits(target, first, cells, now)
    }

    pub fn set_wide_segments(
        &mut self,
        target: WriteTarget,
        first: usize,
        segments: &[u16],
        now: &Now,
    ) -> Result<(), RequestError> {
        let digits = self.digits_from(first, segments.len())?;
        if let Some(index) = digits.iter().position(|digit| digit.kind != DigitKind::Fourteen) {
            let problem = format!("digit {} has seven segments; use SetSegments", first + index);
            return Err(RequestError::NotSupported(problem));
        }
        if let Some(cell) = segments.iter().find(|&&cell| cell > 0x7FFF) {
            return Err(RequestError::invalid("segments", format!("{cell:#06X}"), "bits 0 to 14"));
        }
        self.set_digits(target, first, segments.iter().copied().map(u32::from).collect(), now)
    }

    pub fn set_pixels(&mut self, target: WriteTarget, pixels: &[u8], now: &Now) -> Result<(), RequestError> {
        let Geometry::Matrix { width, height } = *self.geometry() else {
            return Err(RequestError::NotSupported("this board has no matrix".into()));
        };
        if pixels.len() != width * height {
            let allowed = format!("{} ({width} x {height})", width * height);
            return Err(RequestError::invalid("pixel count", pixels.len(), allowed));
        }
        let column = |x: usize| (0..height).map(|y| u32::from(pixels[y * width + x] != 0) << y).sum();
        let laid_out = self.still(&AreaId::Whole, (0..width).map(column).collect())?;
        self.put(target, laid_out, None, now)
    }

    /// The rest of the base layer's content stays as it is at this moment.
    pub fn write_ram(&mut self, offset: usize, bytes: &[u8], now: &Now) -> Result<(), RequestError> {
        if self.board.ram_bytes == 0 {
            return Err(RequestError::NotSupported("this panel has no chip, and so no RAM".into()));
        }
        check_span("offset", offset, bytes.len(), self.board.ram_bytes)?;
        let given = Leds::from_bytes(offset, bytes);
        let written = Leds::from_bytes(offset, &vec![0xFF; bytes.len()]);
        self.written |= written;
        let on_face = self.board.face.leds();

        // Indicators that were part of a bar or an animation become plain ones.
        let before = self.own_scene(WriteTarget::Base, now).lit;
        let with_bars = self.base.active.iter().map(|active| active.area().bar_leds() - active.overridden);
        let in_bars = with_bars.collect::<Leds>() - on_face;
        let lit = (before - self.base.single_leds.on - in_bars - written) | (given & on_face);
        let picture = self.whole.read(&lit);
        // The write may have set only some of a segment's LEDs.
        let unwanted = ((self.whole.paint(&picture) - lit) & on_face) | (self.whole.bar_leds() - on_face);
        self.put_on_base(
            LaidOutContent::lay_out(ContentKind::Still(picture).into(), self.whole.clone()),
            now,
        );
        if let Some(frozen) = self.base.active.last_mut() {
            frozen.overridden = unwanted;
        }
        self.base.set_single_leds(in_bars, IndicatorState::Off);
        self.base.set_single_leds(in_bars & before, IndicatorState::On);
        self.base.set_single_leds(written - on_face, IndicatorState::Off);
        self.base.set_single_leds(given - on_face, IndicatorState::On);
        self.finish_write(WriteTarget::Base, Vec::new(), now);
        Ok(())
    }

    fn digits_from(&self, first: usize, count: usize) -> Result<&[DigitCapabilities], RequestError> {
        match self.geometry() {
            Geometry::Digits(digits) if !digits.is_empty() => {
                check_span("digit", first, count, digits.len())?;
                Ok(&digits[first..first + count])
            }
            _ => Err(RequestError::NotSupported("this board has no seven-segment digits".into())),
        }
    }

    /// Each digit lies over the layer's other content, which carries on around it.
    fn set_digits(
        &mut self,
        target: WriteTarget,
        first: usize,
        cells: Vec<u32>,
        now: &Now,
    ) -> Result<(), RequestError> {
        let mut contents = Vec::new();
        if cells.len() == self.geometry().cells() {
            contents.push(self.still(&AreaId::Whole, cells)?);
        } else {
            // On a layer that had no content the other digits are blank, not transparent.
            if self.contents(target)?.active.is_empty() {
                contents.push(LaidOutContent::lay_out(Content::blank(), self.whole.clone()));
            }
            for (digit, cell) in (first..).zip(cells) {
                contents.push(self.still(&AreaId::Digit(digit), vec![cell])?);
            }
        }
        contents.into_iter().try_for_each(|laid_out| self.put(target, laid_out, None, now))
    }

    fn still(&self, area_id: &AreaId, cells: Vec<u32>) -> Result<LaidOutContent, RequestError> {
        let area = self.area(area_id)?;
        LaidOutContent::new(ContentKind::Still(area.geometry.picture(cells)).into(), area)
    }
}

fn check_span(what: &str, first: usize, count: usize, size: usize) -> Result<(), RequestError> {
    if first < size && count <= size - first {
        return Ok(());
    }
    Err(RequestError::InvalidArgument(format!(
        "{count} values from {what} {first} do not fit; use {what}s 0 to {}",
        size - 1
    )))
}
