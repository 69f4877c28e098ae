//! Signals for whatever differs from what clients were last told, so that no handler has to
//! remember to send one.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::time::Duration;

use zbus::Message;

use super::Outbox;
use super::paths::PanelPaths;
use super::table::{self, ChangeSignal, Interface, PropertyValues};
use crate::api::{OBJECT_MANAGER, PROPERTIES, ROOT};
use crate::daemon::running::RunningPanel;
use crate::display::panel::{WriteTarget, earliest};

const THROTTLE: Duration = Duration::from_millis(34);

pub struct PropertyAnnouncer {
    paths: PanelPaths,
    interfaces: &'static [&'static Interface],
    told: BTreeMap<WriteTarget, BTreeMap<&'static str, PropertyValues>>,
    /// For each throttled property, when it may next be announced.
    quiet_until: BTreeMap<&'static str, Duration>,
}

impl PropertyAnnouncer {
    pub fn new(paths: PanelPaths, interfaces: &'static [&'static Interface]) -> Self {
        Self { paths, interfaces, told: BTreeMap::new(), quiet_until: BTreeMap::new() }
    }

    /// Gives the time to try again, if something had to be held back.
    pub fn announce(
        &mut self,
        running: &RunningPanel,
        now: Duration,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        self.withdraw(outbox, |target| target != WriteTarget::Base && running.panel.layer(target).is_none());
        let mut retry = None;
        for target in running.panel.targets() {
            if let Entry::Vacant(new) = self.told.entry(target) {
                let body =
                    (self.paths.of(target), &*new.insert(table::describe(self.interfaces, running, target)));
                outbox.push(Message::signal(ROOT, OBJECT_MANAGER, "InterfacesAdded").build(&body));
                continue;
            }
            for interface in self.interfaces.iter().filter(|interface| interface.is_on(running, target)) {
                retry = earliest(retry, self.announce_changes(running, target, interface, now, outbox));
            }
        }
        retry
    }

    pub fn withdraw(&mut self, outbox: &mut Outbox, is_gone: impl Fn(WriteTarget) -> bool) {
        self.told.retain(|&target, interfaces| {
            if is_gone(target) {
                let body = (self.paths.of(target), interfaces.keys().collect::<Vec<_>>());
                outbox.push(Message::signal(ROOT, OBJECT_MANAGER, "InterfacesRemoved").build(&body));
            }
            !is_gone(target)
        });
    }

    fn announce_changes(
        &mut self,
        running: &RunningPanel,
        target: WriteTarget,
        interface: &Interface,
        now: Duration,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        let told = self.told.entry(target).or_default().entry(interface.name).or_default();
        let mut changed = PropertyValues::new();
        let mut retry = None;
        for property in interface.properties.iter().filter(|property| property.changes != ChangeSignal::Never)
        {
            let Some(value) = property
                .value(Some((running, target)))
                .filter(|value| told.get(property.name) != Some(value))
            else {
                continue;
            };
            if property.changes == ChangeSignal::Throttled {
                let quiet_until = self.quiet_until.entry(property.name).or_default();
                if now < *quiet_until {
                    retry = Some(*quiet_until);
                    continue;
                }
                *quiet_until = now + THROTTLE;
            }
            changed.insert(property.name, value);
        }
        if !changed.is_empty() {
            let body = (interface.name, &changed, Vec::<&str>::new());
            outbox.push(Message::signal(self.paths.of(target), PROPERTIES, "PropertiesChanged").build(&body));
            told.append(&mut changed);
        }
        retry
    }
}
