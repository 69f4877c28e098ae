//! One chip's schedule: when to write, scan, refresh and try again.

use std::time::Duration;

use tracing::{debug, info, warn};

use super::mailbox::{FrameRequest, Health, WorkerReport};
use crate::hardware::chip::{Driver, DriverConfig, Frame, SendMode};
use crate::hardware::contacts::{Debouncer, KeyTiming};
use crate::hardware::wire::Fault;

/// The time between attempts to reach a chip that does not respond.
pub const RETRY: Duration = Duration::from_millis(250);
/// A bus that needs longer for a frame cannot heal a chip in time, nor follow its keys.
const SLOWEST_FRAME: Duration = Duration::from_secs(1);
/// Bad scans in a row that are more than a glitch.
const BAD_SCANS: u32 = 3;

/// What a worker has to know of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScheduleConfig {
    /// The part's name, such as `front`, or `front module 2`.
    pub name: String,
    pub chip: DriverConfig,
    pub diodes: bool,
    pub key_timing: KeyTiming,
    pub refresh: Duration,
}

impl ScheduleConfig {
    /// The health of a chip that has started without a fault.
    pub fn health_once_started(&self) -> Health {
        if self.chip.model.answers() { Health::Ok } else { Health::Unverified }
    }
}

pub struct ChipScheduler {
    driver: Box<dyn Driver>,
    schedule: ScheduleConfig,
    debouncer: Debouncer,
    /// `None` until the first request.
    frame: Option<Frame>,
    /// Whether the chip has been started and has not failed since.
    running: bool,
    next_refresh: Duration,
    last_scan: Duration,
    /// The time until which the chip must not be scanned.
    rests_until: Duration,
    bad_scans: u32,
    pub report: WorkerReport,
}

impl ChipScheduler {
    pub fn new(driver: Box<dyn Driver>, schedule: ScheduleConfig) -> Self {
        Self {
            driver,
            debouncer: Debouncer::new(&schedule.chip.contacts, schedule.diodes, schedule.key_timing),
            schedule,
            frame: None,
            running: false,
            next_refresh: Duration::ZERO,
            last_scan: Duration::ZERO,
            rests_until: Duration::ZERO,
            bad_scans: 0,
            report: WorkerReport::default(),
        }
    }

    /// When `step` next has something to do without a request.
    pub fn deadline(&self) -> Option<Duration> {
        self.frame.map(|_| self.next_scan().map_or(self.next_refresh, |scan| scan.min(self.next_refresh)))
    }

    pub fn step(&mut self, request: Option<FrameRequest>, clock: &impl Fn() -> Duration) {
        let mut now = clock();
        let is_first = self.frame.is_none();
        let changed = request.is_some_and(|request| self.frame.replace(request.frame) != Some(request.frame));
        if self.frame.is_none() {
            return;
        }
        if is_first {
            // Whoever had the chip before may just have read it.
            self.rest(now);
        }
        if !self.running && (request.is_some() || now >= self.next_refresh) {
            self.start(clock);
        } else if now >= self.next_refresh {
            self.report.statistics.refreshes += 1;
            self.send_or_restart(SendMode::Refresh, clock);
        } else if changed {
            self.send_or_restart(SendMode::Changes, clock);
        }
        if let Some(request) = request {
            self.report.frame_number = request.frame_number;
        }
        if changed {
            let began = now;
            now = clock();
            self.report.statistics.frames += 1;
            self.report.statistics.frame_time += now - began;
        }
        if self.next_scan().is_some_and(|due| now >= due) {
            self.scan(now, clock);
            // From the end of the read, as the thread may have been away in the middle of it.
            self.rest(clock());
        }
        self.report.closed = self.debouncer.closed();
    }

    /// Nobody will read the keys any more. The report's `closed` stays, until the next worker has read them.
    pub fn retire(&mut self, now: Duration) {
        self.debouncer.lose_all(now, &mut self.report.events);
    }

    fn next_scan(&self) -> Option<Duration> {
        let has_keys = !self.schedule.chip.contacts.is_empty();
        let is_asleep = self.frame.is_some_and(|frame| frame.is_asleep);
        (self.running && has_keys)
            .then(|| self.debouncer.next_scan(self.last_scan, is_asleep).max(self.rests_until))
    }

    fn rest(&mut self, now: Duration) {
        self.rests_until = now + self.schedule.chip.model.family.scan_timing.rest;
    }

    fn send(&mut self, send_mode: SendMode, clock: &impl Fn() -> Duration) -> Result<(), Fault> {
        let began = clock();
        if send_mode != SendMode::Changes {
            self.next_refresh = began + self.schedule.refresh;
        }
        let mut sent = self.driver.send(&self.frame.unwrap_or_default(), send_mode);
        if sent.is_ok() && clock() > began + SLOWEST_FRAME {
            sent = Err(Fault::SlowBus);
        }
        match sent {
            Ok(bytes) => self.report.statistics.bytes += bytes as u64,
            Err(_) => self.report.statistics.errors += 1,
        }
        sent.map(drop)
    }

    /// One failure may be a spike, so the chip gets a fresh start before it counts as not responding.
    fn send_or_restart(&mut self, send_mode: SendMode, clock: &impl Fn() -> Duration) {
        if let Err(fault) = self.send(send_mode, clock) {
            debug!(
                "panel {}: a transfer has failed, so the chip is started again: {fault}",
                self.schedule.name
            );
            self.start(clock);
        }
    }

    fn start(&mut self, clock: &impl Fn() -> Duration) {
        let had_no_response = self.report.health == Health::NoResponse;
        let outcome = self.send(SendMode::Start, clock);
        let now = clock();
        let panel = &self.schedule.name;
        match &outcome {
            Ok(()) => {
                self.report.statistics.recoveries += u64::from(had_no_response || self.running);
                self.report.health = self.schedule.health_once_started();
                // A chip that has only just started reports no key. Its own clock may be slow.
                self.rests_until = self.rests_until.max(now + self.schedule.key_timing.latch * 5 / 4);
                if had_no_response {
                    info!("panel {panel}: the chip is back");
                }
            }
            Err(fault) => {
                self.report.health = Health::NoResponse;
                self.next_refresh = now + RETRY.min(self.schedule.refresh);
                self.debouncer.lose_all(now, &mut self.report.events);
                if !had_no_response {
                    warn!("panel {panel}: no response: {}", fault.with_fix());
                }
            }
        }
        self.running = outcome.is_ok();
        self.report.fault = outcome.err();
        self.bad_scans = 0;
    }

    fn scan(&mut self, now: Duration, clock: &impl Fn() -> Duration) {
        self.last_scan = now;
        self.report.statistics.scans += 1;
        let scan = self.driver.scan();
        if let Ok(Some(closed)) = scan {
            self.bad_scans = 0;
            self.report.scanned_at = Some(now);
            return self.debouncer.scanned(closed, now, &mut self.report.events);
        }
        self.report.statistics.rejected_scans += 1;
        self.debouncer.scan_rejected();
        if self.bad_scans == 0 {
            debug!("panel {}: a key scan is rejected", self.schedule.name);
        }
        self.bad_scans = self.bad_scans.saturating_add(1);
        if self.bad_scans >= BAD_SCANS {
            self.debouncer.lose_all(now, &mut self.report.events);
            if scan.is_err() {
                self.start(clock);
            }
        }
    }
}
