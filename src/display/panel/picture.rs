//! The frame that a panel's layers, questions and notifications make together. Which of them is on top is worked
//! out here alone, for the picture and for the keys.

use std::time::Duration;

use super::layer::WriteTarget;
use super::layer_contents::LayerContents;
use super::scene::{Scene, SceneLayer, Source};
use super::{BuzzerState, IdleState, Panel};
use crate::clock::Now;
use crate::display::board::Leds;

#[derive(Debug)]
pub struct RenderedPanel {
    pub scene: Scene,
    /// The brightness that clients have set.
    pub brightness: u8,
    pub enabled: bool,
    pub idle_state: IdleState,
    /// The brightness after any dimming.
    pub actual_brightness: u8,
    pub buzzer: BuzzerState,
    /// Whether the panel has digits or a matrix.
    has_display: bool,
    /// When the picture or the sound next changes by itself, or something ends.
    pub deadline: Option<Duration>,
}

impl RenderedPanel {
    pub fn is_lit(&self) -> bool {
        self.enabled && self.idle_state != IdleState::Asleep
    }

    pub fn is_beeping(&self) -> bool {
        self.buzzer.pitch.is_some()
    }

    /// Whether someone at the panel can see all the digits of this question. Always true on a panel without a display.
    pub fn is_seen(&self, source: Source) -> bool {
        !self.has_display || (self.is_lit() && self.scene.is_uncovered(source))
    }
}

/// What a layer or its question holds, and the layer's priority. The base layer has none.
type Stacked<'a> = (Source, Option<i32>, &'a LayerContents);

impl Panel {
    pub fn render(&self, now: &Now) -> RenderedPanel {
        let mut from_the_top = self.unhidden(self.stack());
        for (source, priority, notification) in self.current_notifications(now) {
            let above = from_the_top.partition_point(|shown| shown.priority > Some(priority));
            from_the_top.insert(above, notification.scene_layer(source, priority));
        }
        from_the_top.insert(0, self.lock_overlay.scene_layer(now));
        let scene = Scene::compose(&from_the_top, &self.blink_phases, now);
        let next_change = scene.lasts.map(|lasts| now.monotonic + lasts);
        let buzzer = self.buzzer_state(now);
        let deadlines =
            [next_change, self.next_event(now), buzzer.next_change, self.lock_overlay.next_change(now)];
        let idle_state = self.idle_state(now);
        let ceiling = if idle_state == IdleState::Dim { self.idle_settings.dim_brightness } else { u8::MAX };
        let brightness = self.brightness_preview.unwrap_or(self.brightness).min(self.max_brightness);
        RenderedPanel {
            brightness,
            enabled: self.enabled,
            idle_state,
            actual_brightness: brightness.min(ceiling),
            buzzer,
            has_display: self.board.has_display(),
            deadline: deadlines.into_iter().flatten().min(),
            scene,
        }
    }

    /// What `target` would show if it were alone.
    pub fn own_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        let own = self.stack().filter(|(source, ..)| source.target() == Some(target));
        Scene::compose(&own.map(scene_layer).collect::<Vec<_>>(), &self.blink_phases, now)
    }

    /// What the panel would show if nothing lay over `target`.
    pub fn uncovered_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        let layers = self.unhidden(self.stack().skip_while(|(source, ..)| source.target() != Some(target)));
        Scene::compose(&layers, &self.blink_phases, now)
    }

    /// The layers and their questions, from the top.
    pub(super) fn stack(&self) -> impl Iterator<Item = Stacked<'_>> {
        let of_layers = self.layers.iter().rev().flat_map(|layer| {
            let priority = Some(layer.rank.priority);
            let question = layer.question.as_ref().map(|shown| (Source::Question(layer.id), priority, shown));
            question.into_iter().chain([(Source::Content(layer.target()), priority, &layer.contents)])
        });
        of_layers.chain([(Source::Content(WriteTarget::Base), None, &self.base)])
    }

    /// Those of the `layers` that control some LED. `layers` come from the top.
    fn unhidden<'a>(&self, layers: impl Iterator<Item = Stacked<'a>>) -> Vec<SceneLayer<'a>> {
        let (mut covered, mut is_display_covered) = (Leds::default(), false);
        let mut shown = Vec::new();
        for stacked @ (.., LayerContents { summary, .. }) in layers {
            // In a deep stack, the flags save most layers the comparison of their LEDs.
            let is_covered = (is_display_covered && summary.is_within_display)
                || covered.contains_all(&summary.content_leds);
            if summary.has_single_leds || !is_covered {
                covered |= summary.content_leds;
                is_display_covered = covered.contains_all(&self.whole.leds);
                shown.push(scene_layer(stacked));
            }
        }
        shown
    }
}

fn scene_layer((source, priority, contents): Stacked<'_>) -> SceneLayer<'_> {
    SceneLayer { source, priority, active: &contents.active, single_leds: Some(&contents.single_leds) }
}
