//! Feeds systemd's watchdog, unless a worker hangs. A worker whose transfers are slow, or fail, does not count
//! as hanging.

use std::collections::BTreeMap;
use std::time::Duration;

use sd_notify::NotifyState;
use tracing::error;

use super::running::RunningPanel;

const CHECKS_PER_TIMEOUT: u32 = 3;

pub struct Watchdog {
    interval: Option<Duration>,
    due: Duration,
    /// The progress of each part that has a worker, at the last check.
    last_seen: BTreeMap<String, SeenProgress>,
}

#[derive(Clone, Copy)]
struct SeenProgress {
    count: u32,
    checks_unchanged: u32,
}

impl Watchdog {
    pub fn new(timeout: Option<Duration>) -> Self {
        let interval = timeout.map(|timeout| timeout / CHECKS_PER_TIMEOUT);
        Self { interval, due: Duration::ZERO, last_seen: BTreeMap::new() }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.interval.map(|_| self.due)
    }

    pub fn feed_if_due(&mut self, now: Duration, panels: &mut [RunningPanel]) {
        let Some(interval) = self.interval.filter(|_| now >= self.due) else { return };
        self.due = now + interval;
        let before = std::mem::take(&mut self.last_seen);
        for running in panels {
            for part in running.parts.iter() {
                let Some(count) = part.connection.progress() else { continue };
                let unchanged = before.get(&part.config.name).filter(|seen| seen.count == count);
                let checks_unchanged = unchanged.map_or(0, |seen| seen.checks_unchanged + 1);
                self.last_seen.insert(part.config.name.clone(), SeenProgress { count, checks_unchanged });
            }
            // An unchanged frame costs no transfer, but makes an idle worker wake and report, which shows progress.
            running.submit();
        }
        match self.last_seen.iter().find(|(_, seen)| seen.checks_unchanged >= CHECKS_PER_TIMEOUT) {
            Some((part, _)) => error!("panel {part}: its worker hangs, so the watchdog is not fed"),
            None => super::notify(&[NotifyState::Watchdog]),
        }
    }
}
