//! Feeds systemd's watchdog, but only while every worker makes progress.

use std::collections::BTreeMap;
use std::time::Duration;

use sd_notify::NotifyState;
use tracing::error;

use crate::clock;
use crate::daemon::service::Served;

pub struct Watchdog {
    interval: Option<Duration>,
    due: Duration,
    /// For each panel, the ticket that its worker was given last time.
    probes: BTreeMap<String, u64>,
}

impl Watchdog {
    pub fn new(timeout: Option<Duration>) -> Self {
        Self { interval: timeout.map(|timeout| timeout / 3), due: Duration::ZERO, probes: BTreeMap::new() }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.interval.map(|_| self.due)
    }

    pub fn advance(&mut self, now: Duration, panels: &mut [Served]) {
        let Some(interval) = self.interval.filter(|_| now >= self.due) else { return };
        self.due = now + interval;
        // A panel that a reload has removed and added again counts its tickets anew.
        let is_stuck = |served: &&Served| {
            self.probes
                .get(&served.config.name)
                .is_some_and(|&probe| !served.has_tried(probe.min(served.ticket())))
        };
        if let Some(served) = panels.iter().find(is_stuck) {
            return error!("panel {}: its worker is stuck, so the watchdog is not fed", served.config.name);
        }
        super::notify(&[NotifyState::Watchdog]);
        // An unchanged frame costs no transfer, but the worker has to come round to report it.
        panels.iter_mut().for_each(|served| served.submit(&clock::now()));
        self.probes = panels.iter().map(|served| (served.config.name.clone(), served.ticket())).collect();
    }
}
