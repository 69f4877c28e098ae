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

    /// The hidden timers of every layer, each with its field's name and its time.
    pub fn hidden_timers(&self, now: &Now) -> impl Iterator<Item = (String, Duration)> {
        self.panel.hidden_timers(now)
    }

    /// The state of the content with this `id`. `None` if the id is unknown, or its content ended long ago.
    pub fn content_state(&self, target: WriteTarget, id: &str, now: &Now) -> Option<ContentEvent> {
        self.panel.content_state(target, id, now)
    }

    /// The first alarm is current, and the others wait for their turns.
    pub fn alarms(&self) -> impl Iterator<Item = &Notification> {
        self.panel.alarms()
    }

    /// The key that ended the alarm with this `id`, if programs hear that key.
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

    /// Every target that clients can write to: the base layer, and then the clients' layers from the lowest.
    pub fn targets(&self) -> impl Iterator<Item = WriteTarget> {
        [WriteTarget::Base].into_iter().chain(self.client_layers().map(Layer::target))
    }

    pub fn is_locked(&self) -> bool {
        self.input.is_locked()
    }

    pub fn is_switch_on(&self, name: &str) -> bool {
        self.input.switches_on().contains(name)
    }

    /// Whether the key is down, even if a layer or a question has taken it.
    pub fn is_key_down(&self, key: &str) -> bool {
        self.input.is_down(key)
    }

    pub fn is_key_down_on_panel(&self, key: &str) -> bool {
        self.input.is_down_on_panel(key)
    }

    /// The keys that are down, grabbed or not, without the chords that they make.
    pub fn keys_down(&self) -> impl Iterator<Item = &String> {
        self.input.keys_down()
    }

    /// How many detents a knob has turned towards this key, grabbed or not.
    pub fn detents(&self, key: &str) -> u64 {
        self.input.detents(key)
    }

    /// The preferences' names and values, in the order of the configuration.
    pub fn preferences(&self) -> Vec<(String, Value)> {
        self.preferences.values()
    }

    /// A sentence for each preference whose saved value does not fit.
    pub fn misfit_preferences(&self) -> impl Iterator<Item = String> {
        self.preferences.misfits()
    }

    /// Once a secret has been asked for, any numeral may be the start of another secret that is typed too early.
    pub fn has_asked_for_secret(&self) -> bool {
        self.questions.has_asked_for_secret
    }
}
