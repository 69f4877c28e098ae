//! A stack of layers, as the one picture that the viewer sees.

use std::sync::Arc;
use std::time::Duration;

use super::Target;
use super::area::{Area, Place};
use super::sheet::Marks;
use super::showing::Showing;
use super::timing::{BLINK, Beats, Rhythm, earliest};
use crate::clock::Now;
use crate::display::board::{Leds, Region};

/// One level of the stack.
#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    /// `None` for the notification.
    pub target: Option<Target>,
    pub showings: &'a [Showing],
    pub marks: Marks,
}

#[derive(Debug, Default)]
pub struct Scene {
    pub lit: Leds,
    /// Those that are lit half of the time.
    pub blinking: Leds,
    /// The digits or columns that blink, lit or not.
    pub blinking_cells: Leds,
    /// How long it stays as it is, if not for ever.
    pub lasts: Option<Duration>,
    /// The content that can be seen, in whole or in part, from the top.
    parts: Vec<Part>,
}

#[derive(Debug)]
struct Part {
    target: Option<Target>,
    area: Arc<Area>,
    text: Arc<str>,
}

impl Scene {
    /// Each LED is decided by the highest of the `levels` that has a say in it. They come from the top.
    pub(super) fn compose<'a>(
        levels: impl Iterator<Item = Level<'a>> + Clone,
        beats: &Beats,
        now: &Now,
    ) -> Self {
        let rhythm =
            if shows_blinking_clock(levels.clone()) { Rhythm::WallClock } else { Rhythm::Own(beats) };
        let mut scene = Self::default();
        // Content hides the content beneath it, but not the indicators.
        let mut covered = Leds::default();
        let mut decided = Leds::default();
        for level in levels {
            let mut overwritten = Leds::default();
            for showing in level.showings.iter().rev() {
                let area = showing.area();
                let exposed = area.leds - covered;
                if exposed.is_empty() {
                    continue;
                }
                let look = showing.look(rhythm, now);
                let own = (look.decided & exposed) - decided;
                scene.lit |= look.lit & own;
                scene.blinking |= look.blinking & own;
                scene.blinking_cells |= look.blinking_cells & own;
                scene.lasts = earliest(scene.lasts, look.lasts);
                decided |= own;
                covered |= area.leds;

                let is_legible = area.cell_leds.overlaps(exposed) && !area.cell_leds.overlaps(overwritten);
                let text = if is_legible { look.text } else { Arc::default() };
                scene.parts.push(Part { target: level.target, area: area.clone(), text });
                if let Place::Digit(_) = area.place {
                    overwritten |= area.cell_leds;
                }
            }
            scene.add_marks(level.marks, level.marks.decided - decided, rhythm, now);
            decided |= level.marks.decided;
        }
        scene
    }

    /// The whole display's text while any of that shows, and else the fields' texts from the left.
    pub fn text(&self) -> Arc<str> {
        let mut written: Vec<&Part> = self.parts.iter().filter(|part| !part.text.is_empty()).collect();
        written.sort_by_key(|part| part.area.first_cell());
        let whole = written.iter().find(|part| part.area.place == Place::Whole);
        match (whole, &written[..]) {
            (Some(part), _) | (None, [part]) => part.text.clone(),
            (None, _) => written.iter().map(|part| &*part.text).collect::<Vec<_>>().join(" ").into(),
        }
    }

    /// The text of the content that fills exactly this region.
    pub fn text_in(&self, region: &Region) -> Arc<str> {
        let part = self.parts.iter().find(|part| part.area.region == *region);
        part.map(|part| part.text.clone()).unwrap_or_default()
    }

    pub fn shows(&self, target: Target) -> bool {
        self.parts.iter().any(|part| part.target == Some(target))
    }

    fn add_marks(&mut self, marks: Marks, own: Leds, rhythm: Rhythm<'_>, now: &Now) {
        self.lit |= marks.on & own;
        let blinking = marks.blinking & own;
        if blinking.is_empty() {
            return;
        }
        let phase = rhythm.phase(BLINK, now);
        if phase.is_dark() {
            self.lit -= blinking;
        }
        self.blinking |= blinking;
        self.lasts = earliest(self.lasts, Some(phase.left));
    }
}

fn shows_blinking_clock<'a>(levels: impl Iterator<Item = Level<'a>>) -> bool {
    let mut covered = Leds::default();
    for showing in levels.flat_map(|level| level.showings.iter().rev()) {
        let is_exposed = !(showing.area().cell_leds - covered).is_empty();
        if is_exposed && showing.piece.is_clock() && showing.piece.style().blink_colon {
            return true;
        }
        covered |= showing.area().leds;
    }
    false
}
