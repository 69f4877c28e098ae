//! A stack of layers, as the one picture that the viewer sees.

use std::sync::Arc;
use std::time::Duration;

use super::active::ActiveContent;
use super::area::{Area, AreaId};
use super::blink::{BLINK, BlinkPhases, BlinkSource};
use super::partly_covered::{self, ExposedText};
use super::single_leds::SingleLeds;
use super::timing::earliest;
use super::{LayerId, WriteTarget};
use crate::clock::Now;
use crate::display::board::{Leds, Region, is_range};

/// What can have a place in the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Content(WriteTarget),
    Question(LayerId),
    Alarm,
    /// A notification that is no alarm.
    Notice,
    Lock,
}

#[derive(Clone, Copy)]
pub(super) struct SceneLayer<'a> {
    pub source: Source,
    /// The base layer has `None`, which is below every priority.
    pub priority: Option<i32>,
    pub active: &'a [ActiveContent],
    pub single_leds: Option<&'a SingleLeds>,
}

#[derive(Debug, Default)]
pub struct Scene {
    pub lit: Leds,
    /// The LEDs that are lit half of the time.
    pub blinking: Leds,
    /// The digits or columns that blink, lit or not.
    pub blinking_cells: Leds,
    /// How long until the scene changes. `None` is never.
    pub lasts: Option<Duration>,
    /// The content that can be seen, in whole or in part, from the top.
    visible: Vec<VisibleContent>,
    /// The questions and the alarm that have all their digits on top.
    uncovered: Vec<Source>,
    /// What `uncovered` would be without the lock's text.
    uncovered_but_for_lock: Vec<Source>,
}

#[derive(Debug)]
struct VisibleContent {
    source: Source,
    area: Arc<Area>,
    text: Arc<str>,
}

impl Source {
    fn takes_keys(self) -> bool {
        matches!(self, Self::Question(_) | Self::Alarm)
    }

    /// `None` for a source that is on no layer.
    pub(super) fn target(self) -> Option<WriteTarget> {
        match self {
            Self::Content(target) => Some(target),
            Self::Question(layer) => Some(WriteTarget::Layer(layer)),
            Self::Alarm | Self::Notice | Self::Lock => None,
        }
    }
}

impl Scene {
    /// Each LED is decided by the highest of the `layers` that controls it. `layers` come from the top.
    pub(super) fn compose(layers: &[SceneLayer<'_>], blink_phases: &BlinkPhases, now: &Now) -> Self {
        let blink_source = if shows_blinking_clock(layers) {
            BlinkSource::WallClock
        } else {
            BlinkSource::Own(blink_phases)
        };
        let mut scene = Self::default();
        if layers.iter().any(|layer| layer.source.takes_keys()) {
            scene.uncovered = uncovered(layers.iter());
            scene.uncovered_but_for_lock =
                uncovered(layers.iter().filter(|layer| layer.source != Source::Lock));
        }
        // Content hides the content beneath it, but not the indicators.
        let mut covered = Leds::default();
        let mut decided = Leds::default();
        let mut texts = Vec::new();
        for layer in layers {
            let mut overwritten = Leds::default();
            for active in layer.active.iter().rev() {
                let area = active.area();
                let exposed = area.leds - covered;
                if exposed.is_empty() {
                    continue;
                }
                let led_states = active.led_states(blink_source, now);
                let own = (led_states.decided & exposed) - decided;
                scene.lit |= led_states.lit & own;
                scene.blinking |= led_states.blinking & own;
                scene.blinking_cells |= led_states.blinking_cells & own;
                scene.lasts = earliest(scene.lasts, led_states.lasts);
                decided |= own;
                covered |= area.leds;

                let is_legible =
                    led_states.text_leds.overlaps(&exposed) && !area.cell_leds.overlaps(&overwritten);
                let text = if is_legible { led_states.text } else { Arc::default() };
                let is_still = !led_states.is_scrolling;
                let is_whole = !led_states.is_clipped && exposed.contains_all(&led_states.text_leds);
                let is_cut = is_still && !text.is_empty() && !is_whole;
                texts.push(ExposedText { active, text: text.clone(), exposed, is_still, is_cut });
                scene.visible.push(VisibleContent { source: layer.source, area: area.clone(), text });
                if let AreaId::Digit(_) = area.id {
                    overwritten |= area.cell_leds;
                }
            }
            if let Some(single_leds) = layer.single_leds {
                scene.add_single_leds(single_leds, single_leds.decided - decided, blink_source, now);
                decided |= single_leds.decided;
            }
        }
        for (content, _) in scene.visible.iter_mut().zip(&texts).filter(|(_, text)| text.is_cut) {
            content.text = partly_covered::as_seen(&content.area, &texts, now).into();
        }
        scene
    }

    /// The visible text of the whole display's content, if any of that content shows. Otherwise the fields'
    /// texts, from the left.
    pub fn text(&self) -> Arc<str> {
        let mut written: Vec<&VisibleContent> =
            self.visible.iter().filter(|content| !content.text.is_empty()).collect();
        written.sort_by_key(|content| content.area.first_cell());
        let whole = written.iter().find(|content| content.area.id == AreaId::Whole);
        match (whole, &written[..]) {
            (Some(content), _) | (None, [content]) => content.text.clone(),
            (None, _) => written.iter().map(|content| &*content.text).collect::<Vec<_>>().join(" ").into(),
        }
    }

    /// The text of the content that fills exactly this region.
    pub fn text_in(&self, region: &Region) -> Arc<str> {
        let content = self.visible.iter().find(|content| content.area.region == *region);
        content.map(|content| content.text.clone()).unwrap_or_default()
    }

    /// The ranges that have content, each with its text.
    pub fn ranges_in_use(&self) -> impl Iterator<Item = (String, Arc<str>)> {
        self.visible.iter().filter_map(|content| match (&content.area.id, &content.area.region) {
            (AreaId::Field(name), region @ Region::Cells(cells)) if is_range(name) => {
                let (first, last) = (cells.start, cells.end - 1);
                let name = if first == last { first.to_string() } else { format!("{first}-{last}") };
                Some((name, self.text_in(region)))
            }
            _ => None,
        })
    }

    pub fn shows(&self, target: WriteTarget) -> bool {
        self.visible.iter().any(|content| content.source.target() == Some(target))
    }

    /// Whether this question or alarm is there, and nothing covers any of its digits.
    pub fn is_uncovered(&self, source: Source) -> bool {
        self.uncovered.contains(&source)
    }

    pub fn is_uncovered_but_for_lock(&self, source: Source) -> bool {
        self.uncovered_but_for_lock.contains(&source)
    }

    fn add_single_leds(
        &mut self,
        single_leds: &SingleLeds,
        own: Leds,
        blink_source: BlinkSource<'_>,
        now: &Now,
    ) {
        self.lit |= single_leds.on & own;
        let blinking = single_leds.blinking & own;
        if blinking.is_empty() {
            return;
        }
        let phase = blink_source.phase(BLINK, now);
        if phase.is_dark() {
            self.lit -= blinking;
        }
        self.blinking |= blinking;
        self.lasts = earliest(self.lasts, Some(phase.left));
    }
}

fn uncovered<'a>(from_the_top: impl Iterator<Item = &'a SceneLayer<'a>>) -> Vec<Source> {
    let (mut covered, mut uncovered) = (Leds::default(), Vec::new());
    for layer in from_the_top {
        for area in layer.active.iter().map(ActiveContent::area) {
            if layer.source.takes_keys() && !covered.overlaps(&area.cell_leds) {
                uncovered.push(layer.source);
            }
            covered |= area.leds;
        }
    }
    uncovered
}

fn shows_blinking_clock(layers: &[SceneLayer<'_>]) -> bool {
    let mut covered = Leds::default();
    for active in layers.iter().flat_map(|layer| layer.active.iter().rev()) {
        let is_exposed = !(active.area().cell_leds - covered).is_empty();
        if is_exposed && active.laid_out.is_clock() && active.laid_out.style().blink_colon {
            return true;
        }
        covered |= active.area().leds;
    }
    false
}
