//! Feeds systemd's watchdog, but only while every worker makes progress.

use std::collections::BTreeMap;
use std::time::Duration;

use sd_notify::NotifyState;
use tracing::error;

use super::running::RunningPanel;
use super::service::Service;
use crate::clock;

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

    pub fn advance(&mut self, now: Duration, service: &mut Service) {
        let Some(interval) = self.interval.filter(|_| now >= self.due) else { return };
        self.due = now + interval;
        // A panel that a reload has removed and added again counts its tickets anew.
        let is_stuck = |running: &&RunningPanel| {
            self.probes
                .get(&running.config.name)
                .is_some_and(|&probe| !running.attachment.has_tried(probe.min(running.attachment.ticket())))
        };
        if let Some(running) = service.panels().find(is_stuck) {
            return error!("panel {}: its worker is stuck, so the watchdog is not fed", running.config.name);
        }
        super::notify(&[NotifyState::Watchdog]);
        // An unchanged frame costs no transfer, but the worker has to come round to report it.
        service.panels_mut().for_each(|running| running.submit(&clock::now()));
        self.probes = service
            .panels()
            .map(|running| (running.config.name.clone(), running.attachment.ticket()))
            .collect();
    }
}
