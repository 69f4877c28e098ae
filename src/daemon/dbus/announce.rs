//! Signals for whatever differs from what clients were last told, so that no handler has to
//! remember to send one.

use std::collections::BTreeMap;
use std::time::Duration;

use zbus::Message;

use super::Outbox;
use super::paths::PanelPaths;
use super::table::{self, ChangeSignal, Interface, PropertyContext, PropertyValues};
use crate::api::{OBJECT_MANAGER, PANEL, PROPERTIES, ROOT};
use crate::clock::Now;
use crate::daemon::running::RunningPanel;
use crate::display::panel::{Layer, WriteTarget, earliest};

const THROTTLE: Duration = Duration::from_millis(34);
/// The ticks of covered layers gather for this long, so that many timers wake the daemon no more often than few.
const LAYER_TICKS: Duration = Duration::from_millis(100);

/// The properties that `StatusChanged` reports too, each with its name in that signal.
const STATUS: [(&str, &str); 3] = [("Problem", "problem"), ("Locked", "locked"), ("Idle", "idle")];

pub struct PropertyAnnouncer {
    paths: PanelPaths,
    interfaces: &'static [&'static Interface],
    told: BTreeMap<WriteTarget, BTreeMap<&'static str, PropertyValues>>,
    /// For each layer, what its properties were worked out from, and until when they hold.
    layers_seen: BTreeMap<WriteTarget, (LayerState, Option<Duration>)>,
    /// For each throttled property, when it may next be announced.
    quiet_until: BTreeMap<&'static str, Duration>,
}

/// Everything but the time that a layer's properties depend on.
#[derive(Clone, Copy, PartialEq, Eq)]
struct LayerState {
    revision: u64,
    is_visible: bool,
    is_locked: bool,
}

impl PropertyAnnouncer {
    pub fn new(paths: PanelPaths, interfaces: &'static [&'static Interface]) -> Self {
        Self {
            paths,
            interfaces,
            told: BTreeMap::new(),
            layers_seen: BTreeMap::new(),
            quiet_until: BTreeMap::new(),
        }
    }

    /// Returns the time to try again, if a property had to be held back.
    pub fn announce_panel(
        &mut self,
        running: &RunningPanel,
        now: &Now,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        self.announce(running, WriteTarget::Base, now.system_monotonic, outbox)
    }

    /// Looks only at the layers that have changed or ticked. Returns the time of the next tick.
    pub fn announce_layers(
        &mut self,
        running: &RunningPanel,
        now: &Now,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        let layers = running.appliance().client_layers();
        let next_tick =
            layers.clone().filter_map(|layer| self.announce_layer(running, layer, now, outbox)).min();
        if self.layers_seen.len() > layers.count() {
            self.withdraw(outbox, |target| {
                target != WriteTarget::Base && running.appliance().client_layer(target).is_none()
            });
        }
        Some(running.clock.system_monotonic_of(next_tick?).max(now.system_monotonic + LAYER_TICKS))
    }

    pub fn withdraw(&mut self, outbox: &mut Outbox, is_gone: impl Fn(WriteTarget) -> bool) {
        self.told.retain(|&target, interfaces| {
            let is_gone = is_gone(target);
            if is_gone {
                self.layers_seen.remove(&target);
                let body = (self.paths.of(target), interfaces.keys().collect::<Vec<_>>());
                outbox.push(Message::signal(ROOT, OBJECT_MANAGER, "InterfacesRemoved").build(&body));
            }
            !is_gone
        });
    }

    /// Forgets what clients have been told, so that everything is announced as new.
    pub fn forget(&mut self) {
        self.told.clear();
        self.layers_seen.clear();
    }

    /// Returns the time at which the layer's text next changes.
    fn announce_layer(
        &mut self,
        running: &RunningPanel,
        layer: &Layer,
        now: &Now,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        let target = layer.target();
        let state = LayerState {
            revision: layer.revision,
            is_visible: running.appliance().shown().scene.shows(target),
            is_locked: running.appliance().is_locked(),
        };
        if let Some(&(seen, until)) = self.layers_seen.get(&target)
            && seen == state
            && until.is_none_or(|until| now.monotonic < until)
        {
            return until;
        }
        let until = layer.text_changes_at(now);
        self.announce(running, target, now.system_monotonic, outbox);
        self.layers_seen.insert(target, (state, until));
        until
    }

    fn announce(
        &mut self,
        running: &RunningPanel,
        target: WriteTarget,
        now: Duration,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        let Some(told) = self.told.get_mut(&target) else {
            let described = table::describe(self.interfaces, running, target);
            outbox.push(
                Message::signal(ROOT, OBJECT_MANAGER, "InterfacesAdded")
                    .build(&(self.paths.of(target), &described)),
            );
            self.told.insert(target, described);
            return None;
        };
        let context = PropertyContext::new(target);
        let mut retry = None;
        for interface in self.interfaces.iter().filter(|interface| interface.is_on(running, target)) {
            let told = told.entry(interface.name).or_default();
            let mut changed = PropertyValues::new();
            for property in interface.properties.iter().filter(|property| {
                matches!(property.changes, ChangeSignal::Announced | ChangeSignal::Throttled)
            }) {
                let value = property.value(Some((running, &context)));
                let Some(value) = value.filter(|value| told.get(property.name) != Some(value)) else {
                    continue;
                };
                if property.changes == ChangeSignal::Throttled {
                    let quiet_until = self.quiet_until.entry(property.name).or_default();
                    if now < *quiet_until {
                        retry = earliest(retry, Some(*quiet_until));
                        continue;
                    }
                    *quiet_until = now + THROTTLE;
                }
                changed.insert(property.name, value);
            }
            if !changed.is_empty() {
                let body = (interface.name, &changed, Vec::<&str>::new());
                outbox.push(
                    Message::signal(self.paths.of(target), PROPERTIES, "PropertiesChanged").build(&body),
                );
                for (property, name) in STATUS.into_iter().filter(|_| target == WriteTarget::Base) {
                    if let Some(value) = changed.get(property) {
                        let signal = Message::signal(self.paths.of(target), PANEL, "StatusChanged");
                        outbox.push(signal.build(&(name, value, now.as_micros() as u64)));
                    }
                }
                told.append(&mut changed);
            }
        }
        retry
    }
}
