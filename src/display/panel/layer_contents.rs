//! What one layer holds: content in areas, and indicators.

use std::collections::BTreeSet;
use std::time::Duration;

use super::active::ActiveContent;
use super::area::{Area, AreaId};
use super::blink::BLINK;
use super::laid_out::LaidOutContent;
use super::single_leds::{IndicatorState, SingleLeds};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::errors::RequestError;
use crate::trees::CollectTree;

#[derive(Debug, Default)]
pub struct LayerContents {
    /// Lowest first.
    pub active: Vec<ActiveContent>,
    pub single_leds: SingleLeds,
    pub summary: LayerSummary,
}

/// What a panel needs of every layer at every change. A summary is worked out only when its own layer changes.
#[derive(Debug, Default)]
pub struct LayerSummary {
    pub next_end: Option<Duration>,
    pub blink_intervals: BTreeSet<Duration>,
    pub content_leds: Leds,
    /// Whether the layer's content has no LED beyond those of the whole display.
    pub is_within_display: bool,
    pub has_single_leds: bool,
}

impl LayerContents {
    /// Returns the active content, and the contents that it has displaced. If the same content is already
    /// running, it carries on.
    pub fn put(&mut self, laid_out: LaidOutContent, now: &Now) -> (&mut ActiveContent, Vec<ActiveContent>) {
        let mut displaced = self.take(|older| laid_out.area.displaces(older));
        let same =
            displaced.iter().position(|older| older.laid_out.looks_like(&laid_out) && !older.has_ended(now));
        let active = match same {
            Some(index) => ActiveContent {
                laid_out,
                overridden: Leds::default(),
                written_at: now.monotonic,
                ..displaced.remove(index)
            },
            None => begin(laid_out, &displaced, now),
        };
        let index = self.active.len();
        self.active.push(active);
        (&mut self.active[index], displaced)
    }

    pub fn summarize(&mut self, display_leds: &Leds, now: &Now) {
        let content_leds = self.active.iter().map(|active| active.area().leds).collect();
        let single_blink = (!self.single_leds.blinking.is_empty()).then_some(BLINK);
        self.summary = LayerSummary {
            next_end: self
                .active
                .iter()
                .filter(|active| active.is_awaited)
                .filter_map(ActiveContent::end)
                .min(),
            blink_intervals: self
                .active
                .iter()
                .flat_map(|active| active.blink_intervals(now))
                .chain(single_blink)
                .collect_tree(),
            content_leds,
            is_within_display: display_leds.contains_all(&content_leds),
            has_single_leds: !self.single_leds.decided.is_empty(),
        };
    }

    /// Like `put`, for content that has been active before and keeps its age.
    pub fn insert(&mut self, active: ActiveContent) -> Vec<ActiveContent> {
        let displaced = self.take(|older| active.area().displaces(older));
        self.active.push(active);
        displaced
    }

    /// Returns the content that is lost: what `lay_out` refuses, and what a field that has moved now overlaps.
    pub fn lay_out_again(
        &mut self,
        lay_out: impl Fn(&mut ActiveContent) -> Result<(), RequestError>,
    ) -> Vec<ActiveContent> {
        let (mut unmoved, mut moved, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        for mut active in std::mem::take(&mut self.active) {
            let region = active.area().region.clone();
            match lay_out(&mut active) {
                Err(_) => dropped.push(active),
                Ok(()) if active.area().id != AreaId::Whole && active.area().region != region => {
                    moved.push(active)
                }
                Ok(()) => unmoved.push(active),
            }
        }
        for active in unmoved.into_iter().chain(moved) {
            dropped.extend(self.insert(active));
        }
        dropped
    }

    pub fn take(&mut self, is_unwanted: impl Fn(&Area) -> bool) -> Vec<ActiveContent> {
        self.active.extract_if(.., |active| is_unwanted(active.area())).collect()
    }

    /// Content that lights the same LEDs gives them up, as the later write wins.
    pub fn set_single_leds(&mut self, leds: Leds, state: IndicatorState) {
        self.single_leds.set(leds, state);
        for active in &mut self.active {
            active.overridden |= leds & active.area().leds;
        }
    }
}

/// Starts `laid_out` in the place of the `displaced`.
pub fn begin(laid_out: LaidOutContent, displaced: &[ActiveContent], now: &Now) -> ActiveContent {
    let mut active = ActiveContent::new(laid_out, now);
    if active.laid_out.style().keep_position
        && let Some(older) = displaced.iter().rfind(|older| older.area().region == active.area().region)
    {
        active.take_position_of(older, now);
    }
    active
}
