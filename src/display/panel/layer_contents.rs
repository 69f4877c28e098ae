//! What one layer holds: content in areas, and indicators.

use super::active::ActiveContent;
use super::area::{Area, AreaId};
use super::laid_out::LaidOutContent;
use crate::clock::Now;
use crate::display::board::Leds;
use crate::errors::RequestError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndicatorState {
    Off,
    On,
    Blink,
}

#[derive(Debug, Default)]
pub struct LayerContents {
    /// Lowest first.
    pub active: Vec<ActiveContent>,
    pub single_leds: SingleLeds,
}

/// LEDs that are set one by one: indicators, and raw bits that belong to nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct SingleLeds {
    /// The LEDs that this layer has set. The rest are left to the layers beneath.
    pub decided: Leds,
    /// The LEDs that are on, including those that blink.
    pub on: Leds,
    pub blinking: Leds,
}

impl LayerContents {
    /// Gives the content as it is now up, and what it has displaced. Content that is already up and
    /// running carries on.
    pub fn put(&mut self, laid_out: LaidOutContent, now: &Now) -> (&mut ActiveContent, Vec<ActiveContent>) {
        let mut displaced = self.take(|older| laid_out.area.displaces(older));
        let same =
            displaced.iter().position(|older| older.laid_out.looks_like(&laid_out) && !older.has_ended(now));
        let active = match same {
            Some(index) => ActiveContent { laid_out, overridden: Leds::default(), ..displaced.remove(index) },
            None => begin(laid_out, &displaced, now),
        };
        let index = self.active.len();
        self.active.push(active);
        (&mut self.active[index], displaced)
    }

    /// As `put`, for content that has been up before, and keeps its time.
    pub fn insert(&mut self, active: ActiveContent) -> Vec<ActiveContent> {
        let displaced = self.take(|older| active.area().displaces(older));
        self.active.push(active);
        displaced
    }

    /// Gives the content that is lost: what `lay_out` refuses, and what a field that has moved now overlaps.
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

    /// Content that lights the same LEDs gives them up, as the later word counts.
    pub fn set_single_leds(&mut self, leds: Leds, state: IndicatorState) {
        self.single_leds.forget(leds);
        self.single_leds.decided |= leds;
        if state != IndicatorState::Off {
            self.single_leds.on |= leds;
        }
        if state == IndicatorState::Blink {
            self.single_leds.blinking |= leds;
        }
        for active in &mut self.active {
            active.overridden |= leds & active.area().leds;
        }
    }
}

impl SingleLeds {
    pub fn keep_only(&mut self, leds: Leds) {
        self.forget(self.decided - leds);
    }

    fn forget(&mut self, leds: Leds) {
        self.decided -= leds;
        self.on -= leds;
        self.blinking -= leds;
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
