//! Signals for whatever differs from what clients were last told, so that no handler has to
//! remember to send one.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::time::Duration;

use zbus::Message;

use super::objects::Values;
use super::table::{Changes, Interface};
use super::{Outbox, Served};
use crate::api::{OBJECT_MANAGER, PROPERTIES, ROOT};
use crate::display::panel::{Target, earliest};

const THROTTLE: Duration = Duration::from_millis(34);

#[derive(Default)]
pub struct Announcer {
    told: BTreeMap<Target, BTreeMap<&'static str, Values>>,
    /// For each throttled property, when it may next be announced.
    quiet_until: BTreeMap<&'static str, Duration>,
}

impl Announcer {
    /// Gives the time to try again, if something had to be held back.
    pub fn announce(&mut self, served: &Served, now: Duration, outbox: &mut Outbox) -> Option<Duration> {
        self.withdraw(served, outbox, |target| {
            target != Target::Base && served.running.panel.layer(target).is_none()
        });
        let mut retry = None;
        for target in served.targets() {
            if let Entry::Vacant(new) = self.told.entry(target) {
                let body = (served.path_of(target), &*new.insert(served.describe(target)));
                outbox.push(Message::signal(ROOT, OBJECT_MANAGER, "InterfacesAdded").build(&body));
                continue;
            }
            for interface in served.interfaces(target) {
                retry = earliest(retry, self.announce_changes(served, target, interface, now, outbox));
            }
        }
        retry
    }

    pub fn withdraw(&mut self, served: &Served, outbox: &mut Outbox, is_gone: impl Fn(Target) -> bool) {
        self.told.retain(|&target, interfaces| {
            if is_gone(target) {
                let body = (served.path_of(target), interfaces.keys().collect::<Vec<_>>());
                outbox.push(Message::signal(ROOT, OBJECT_MANAGER, "InterfacesRemoved").build(&body));
            }
            !is_gone(target)
        });
    }

    fn announce_changes(
        &mut self,
        served: &Served,
        target: Target,
        interface: &Interface,
        now: Duration,
        outbox: &mut Outbox,
    ) -> Option<Duration> {
        let told = self.told.entry(target).or_default().entry(interface.name).or_default();
        let mut changed = Values::new();
        let mut retry = None;
        for property in interface.properties.iter().filter(|property| property.changes != Changes::Never) {
            let Some(value) =
                property.value(Some((served, target))).filter(|value| told.get(property.name) != Some(value))
            else {
                continue;
            };
            if property.changes == Changes::Throttled {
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
            outbox
                .push(Message::signal(served.path_of(target), PROPERTIES, "PropertiesChanged").build(&body));
            told.append(&mut changed);
        }
        retry
    }
}
