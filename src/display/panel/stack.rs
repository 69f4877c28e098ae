//! A panel's layers: their order, the keys that they take, and the frame that they make together.

use std::time::Duration;

use super::layer::{KeyGrab, Layer, LayerId, LayerRank, Owner, WriteTarget};
use super::layer_contents::LayerContents;
use super::scene::{Scene, SceneLayer};
use super::single_leds::SingleLeds;
use super::{IdleState, Panel};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::errors::RequestError;
use crate::trees::CollectTree;

#[derive(Debug)]
pub struct RenderedPanel {
    pub scene: Scene,
    /// The brightness that clients have set.
    pub brightness: u8,
    pub enabled: bool,
    pub idle_state: IdleState,
    /// The brightness after any dimming.
    pub actual_brightness: u8,
    pub is_beeping: bool,
    /// When any of this next changes by itself, or something ends.
    pub deadline: Option<Duration>,
}

impl RenderedPanel {
    pub fn is_lit(&self) -> bool {
        self.enabled && self.idle_state != IdleState::Asleep
    }
}

impl Panel {
    pub fn add_layer(&mut self, id: LayerId, owner: Owner, priority: i32, now: &Now) {
        self.layers.push(Layer {
            id,
            owner,
            rank: LayerRank { priority, acquired_at: now.monotonic },
            contents: LayerContents::default(),
            grab: KeyGrab::NONE,
            is_asking: false,
            revision: 0,
            keeps_checkpoints: false,
            keeps_awake: false,
        });
        self.sort_layers();
    }

    /// Tells whether any went.
    pub fn remove_layers(&mut self, is_unwanted: impl Fn(&Layer) -> bool, now: &Now) -> bool {
        let removed: Vec<Layer> = self.layers.extract_if(.., |layer| is_unwanted(layer)).collect();
        let any_went = !removed.is_empty();
        if removed.iter().any(|layer| layer.keeps_awake) {
            self.wake(now);
        }
        for layer in removed {
            self.written |= layer.contents.summary.content_leds | layer.contents.single_leds.decided;
            self.finish_write(layer.target(), layer.contents.active, now);
        }
        any_went
    }

    /// Lowest first.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = &Layer> {
        self.layers.iter()
    }

    /// Lowest first.
    pub fn client_layers(&self) -> impl Iterator<Item = &Layer> + Clone {
        self.layers.iter().filter(|layer| layer.owner != Owner::Daemon)
    }

    pub fn layer(&self, target: WriteTarget) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.target() == target)
    }

    /// No names means every key.
    pub fn grab_keys(&mut self, target: WriteTarget, names: &[impl AsRef<str>]) -> Result<(), RequestError> {
        if self.board.keys.is_empty() {
            return Err(RequestError::NotSupported("this board has no keys".into()));
        }
        let keys = names.iter().map(|name| Ok(self.board.key(name.as_ref())?.name.clone()));
        let keys = keys.collect::<Result<Vec<_>, RequestError>>()?.into_iter().collect_tree();
        self.set_grab(target, if names.is_empty() { KeyGrab::EveryKey } else { KeyGrab::Keys(keys) });
        Ok(())
    }

    pub fn ungrab_keys(&mut self, target: WriteTarget) {
        self.set_grab(target, KeyGrab::NONE);
    }

    pub fn keep_checkpoints(&mut self, target: WriteTarget) {
        self.layer_mut(target).into_iter().for_each(|layer| layer.keeps_checkpoints = true);
    }

    /// A question has every key, and wakes the panel.
    pub fn begin_question(&mut self, target: WriteTarget, now: &Now) {
        self.set_grab(target, KeyGrab::EveryKey);
        self.layer_mut(target).into_iter().for_each(|layer| layer.is_asking = true);
        self.wake(now);
    }

    pub fn end_question(&mut self, target: WriteTarget) {
        self.layer_mut(target).into_iter().for_each(|layer| layer.is_asking = false);
    }

    /// The highest layer that has grabbed this key.
    pub fn grabber(&self, key: &str) -> Option<&Layer> {
        self.layers.iter().rfind(|layer| layer.grab.has(key))
    }

    pub fn render(&self, now: &Now) -> RenderedPanel {
        let no_single_leds = SingleLeds::default();
        let mut from_the_top = self.unhidden(self.all_contents().rev());
        if let Some(notification) = self.notification.as_ref().filter(|shown| !shown.has_run_out(now)) {
            let above = from_the_top.partition_point(|shown| {
                shown
                    .target
                    .and_then(|target| self.layer(target))
                    .is_some_and(|layer| layer.rank.priority > notification.priority)
            });
            let active = std::slice::from_ref(&notification.active);
            from_the_top.insert(above, SceneLayer { target: None, active, single_leds: &no_single_leds });
        }
        from_the_top.insert(0, self.lock_overlay.scene_layer(now));
        let scene = Scene::compose(&from_the_top, &self.blink_phases, now);
        let next_change = scene.lasts.map(|lasts| now.monotonic + lasts);
        let ringing = self.notification.as_ref().and_then(|notification| notification.ringing(now));
        let deadlines = [
            next_change,
            self.next_event(now),
            self.buzzer.next_change(now),
            ringing.map(|(_, next_change)| next_change),
            self.lock_overlay.next_change(now),
        ];
        let idle_state = self.idle_state(now);
        let ceiling = if idle_state == IdleState::Dim { self.idle_settings.dim_brightness } else { u8::MAX };
        let brightness = self.brightness_preview.unwrap_or(self.brightness).min(self.max_brightness);
        RenderedPanel {
            brightness,
            enabled: self.enabled,
            idle_state,
            actual_brightness: brightness.min(ceiling),
            is_beeping: self.buzzer.is_sounding(now) || ringing.is_some_and(|(is_sounding, _)| is_sounding),
            deadline: deadlines.into_iter().flatten().min(),
            scene,
        }
    }

    /// What `target` would show if it were alone.
    pub fn own_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        let alone = self.contents(target).ok().map(|contents| scene_layer(target, contents));
        Scene::compose(alone.as_slice(), &self.blink_phases, now)
    }

    /// What the panel would show if nothing lay over `target`.
    pub fn uncovered_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        let layers = self.unhidden(self.all_contents().rev().skip_while(|(own, _)| *own != target));
        Scene::compose(&layers, &self.blink_phases, now)
    }

    /// Lowest first.
    pub(super) fn all_contents(
        &self,
    ) -> impl DoubleEndedIterator<Item = (WriteTarget, &LayerContents)> + Clone {
        let layers = self.layers.iter().map(|layer| (layer.target(), &layer.contents));
        [(WriteTarget::Base, &self.base)].into_iter().chain(layers)
    }

    pub(super) fn contents(&self, target: WriteTarget) -> Result<&LayerContents, RequestError> {
        match target {
            WriteTarget::Base => Ok(&self.base),
            WriteTarget::Layer(_) => {
                self.layer(target).map(|layer| &layer.contents).ok_or_else(no_such_layer)
            }
        }
    }

    pub(super) fn contents_mut(&mut self, target: WriteTarget) -> Result<&mut LayerContents, RequestError> {
        match target {
            WriteTarget::Base => Ok(&mut self.base),
            WriteTarget::Layer(_) => {
                self.layer_mut(target).map(|layer| &mut layer.contents).ok_or_else(no_such_layer)
            }
        }
    }

    /// Lowest first.
    pub(super) fn all_contents_mut(&mut self) -> impl Iterator<Item = (WriteTarget, &mut LayerContents)> {
        let layers = self.layers.iter_mut().map(|layer| (layer.target(), &mut layer.contents));
        [(WriteTarget::Base, &mut self.base)].into_iter().chain(layers)
    }

    pub(super) fn layer_mut(&mut self, target: WriteTarget) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| layer.target() == target)
    }

    pub(super) fn sort_layers(&mut self) {
        self.layers.sort_by_key(|layer| layer.rank);
    }

    /// Of these layers from the top, the ones that have a say in some LED.
    fn unhidden<'a>(
        &self,
        layers: impl Iterator<Item = (WriteTarget, &'a LayerContents)>,
    ) -> Vec<SceneLayer<'a>> {
        let (mut covered, mut is_display_covered) = (Leds::default(), false);
        let mut shown = Vec::new();
        for (target, contents @ LayerContents { summary, .. }) in layers {
            // The flags spare most of a deep stack the comparison.
            let is_covered = (is_display_covered && summary.is_within_display)
                || covered.contains_all(&summary.content_leds);
            if summary.has_single_leds || !is_covered {
                covered |= summary.content_leds;
                is_display_covered = covered.contains_all(&self.whole.leds);
                shown.push(scene_layer(target, contents));
            }
        }
        shown
    }

    fn set_grab(&mut self, target: WriteTarget, grab: KeyGrab) {
        if let Some(layer) = self.layer_mut(target) {
            layer.grab = grab;
        }
    }
}

fn no_such_layer() -> RequestError {
    RequestError::InvalidArgument("this layer has been released".into())
}

fn scene_layer(target: WriteTarget, contents: &LayerContents) -> SceneLayer<'_> {
    SceneLayer { target: Some(target), active: &contents.active, single_leds: &contents.single_leds }
}
