//! What the child lock shows. It lies over all else, and replaces none of it.

use std::time::Duration;

use super::active::ActiveContent;
use super::laid_out::LaidOutContent;
use super::scene::{SceneLayer, Source};
use super::single_leds::SingleLeds;
use crate::clock::Now;
use crate::display::board::Leds;

const TEXT_TIME: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub struct LockOverlay {
    indicator: SingleLeds,
    text: Option<ActiveContent>,
}

impl LockOverlay {
    pub fn lighting(indicator: Leds) -> Self {
        Self {
            indicator: SingleLeds { decided: indicator, on: indicator, blinking: Leds::default() },
            text: None,
        }
    }

    pub fn show_text(&mut self, text: LaidOutContent, now: &Now) {
        self.text = Some(ActiveContent::new(text, now));
    }

    /// When the text goes, if it is shown.
    pub(super) fn next_change(&self, now: &Now) -> Option<Duration> {
        Some(self.text.as_ref()?.since + TEXT_TIME).filter(|&end| now.monotonic < end)
    }

    pub(super) fn scene_layer(&self, now: &Now) -> SceneLayer<'_> {
        let active = if self.next_change(now).is_some() { self.text.as_slice() } else { &[] };
        SceneLayer {
            source: Source::Lock,
            priority: Some(i32::MAX),
            active,
            single_leds: Some(&self.indicator),
        }
    }
}
