//! What can be read of a panel. Nothing here changes it.

use std::time::Duration;

use super::Appliance;
use crate::clock::Now;
use crate::config::PanelConfig;
use crate::display::board::Leds;
use crate::display::panel::{
    ContentEvent, Layer, Notification, RenderedPanel, Scene, TimerState, WriteTarget,
};
use crate::display::render::Geometry;
use crate::errors::RequestError;
use crate::question::Value;

impl Appliance {
    pub fn config(&self) -> &PanelConfig {
        &self.config
    }

    pub fn shown(&self) -> &RenderedPanel {
        &self.shown
    }

    pub fn geometry(&self) -> &Geometry {
        self.panel.geometry()
    }

    /// The digits or columns that have any of these LEDs.
    pub fn cells_among(&self, leds: &Leds) -> Vec<u32> {
        self.panel.cells_among(leds)
    }

    /// What `target` would show if it were alone.
    pub fn own_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        self.panel.own_scene(target, now)
    }

    /// What the panel would show if nothing lay over `target`.
    pub fn uncovered_scene(&self, target: WriteTarget, now: &Now) -> Scene {
        self.panel.uncovered_scene(target, now)
    }

    pub fn timer(&self, target: WriteTarget, field: &str, now: &Now) -> Result<TimerState, RequestError> {
        self.panel.timer(target, field, now)
    }

    /// Of every layer, each by its field's name, with the time on it.
    pub fn hidden_timers(&self, now: &Now) -> impl Iterator<Item = (String, Duration)> {
        self.panel.hidden_timers(now)
    }

    /// How the content with this `id` stands. `None` if it has never been here, or has long gone.
    pub fn content_state(&self, target: WriteTarget, id: &str, now: &Now) -> Option<ContentEvent> {
        self.panel.content_state(target, id, now)
    }

    /// The first has its turn, and the others wait for theirs.
    pub fn alarms(&self) -> impl Iterator<Item = &Notification> {
        self.panel.alarms()
    }

    /// The key that has ended the alarm with this `id`, if it is one that programs hear.
    pub fn alarm_key(&self, id: &str) -> Option<&str> {
        self.panel.alarm_key(id)
    }

    /// Lowest first.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = &Layer> {
        self.panel.layers()
    }

    pub fn client_layers(&self) -> impl Iterator<Item = &Layer> + Clone {
        self.panel.client_layers()
    }

    pub fn client_layer(&self, target: WriteTarget) -> Option<&Layer> {
        self.client_layers().find(|layer| layer.target() == target)
    }

    /// All that clients can write to: the base layer, and then their layers from the lowest.
    pub fn targets(&self) -> impl Iterator<Item = WriteTarget> {
        [WriteTarget::Base].into_iter().chain(self.client_layers().map(Layer::target))
    }

    pub fn is_locked(&self) -> bool {
        self.input.is_locked()
    }

    pub fn is_switch_on(&self, name: &str) -> bool {
        self.input.switches_on().contains(name)
    }

    /// Whoever has it.
    pub fn is_key_down(&self, key: &str) -> bool {
        self.input.is_down(key)
    }

    pub fn is_key_down_on_panel(&self, key: &str) -> bool {
        self.input.is_down_on_panel(key)
    }

    /// Whoever has them, and without the chords that they make.
    pub fn keys_down(&self) -> impl Iterator<Item = &String> {
        self.input.keys_down()
    }

    /// How many detents a knob has turned towards this key, whoever got them.
    pub fn detents(&self, key: &str) -> u64 {
        self.input.detents(key)
    }

    /// In the order of the configuration.
    pub fn preferences(&self) -> Vec<(String, Value)> {
        self.preferences.values()
    }

    /// A sentence for each preference whose saved value does not fit.
    pub fn misfit_preferences(&self) -> impl Iterator<Item = String> {
        self.preferences.misfits()
    }

    /// From then on, any numeral may be the start of one that is typed too early.
    pub fn has_asked_for_secret(&self) -> bool {
        self.questions.has_asked_for_secret
    }
}
