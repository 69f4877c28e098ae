//! A chip's schedule, on a fake clock and a scripted driver.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::mailbox::FrameRequest;
use super::*;
use crate::hardware::chip::testing::with_every_grid_and_key;
use crate::hardware::chip::{ClosedContacts, Contact, DriverConfig, Frame, ScanResult, SendMode};
use crate::hardware::contacts::{ContactChange, KeyTiming};
use crate::hardware::lock;
use crate::hardware::wire::Fault;

const KEY: Contact = Contact { input: 1, output: 1 };

struct Script {
    present: bool,
    scan: ScanResult,
    sent: Vec<(SendMode, u8)>,
}

impl Driver for Arc<Mutex<Script>> {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let mut script = lock(self);
        if !script.present {
            return Err(Fault::NoAck);
        }
        script.sent.push((send_mode, frame.brightness));
        Ok(1)
    }

    fn scan(&mut self) -> ScanResult {
        let script = lock(self);
        if script.present { script.scan.clone() } else { Err(Fault::NoAck) }
    }
}

struct Rig {
    scheduler: ChipScheduler,
    script: Arc<Mutex<Script>>,
    now: Duration,
}

impl Rig {
    fn new(contacts: &[Contact], present: bool) -> Self {
        Self::of(DriverConfig { contacts: contacts.to_vec(), ..with_every_grid_and_key("vk1638") }, present)
    }

    fn script(&self) -> MutexGuard<'_, Script> {
        lock(&self.script)
    }

    fn of(chip: DriverConfig, present: bool) -> Self {
        let schedule = ScheduleConfig {
            name: "test".into(),
            key_timing: KeyTiming::at(&chip.model.family.scan_timing),
            chip,
            diodes: true,
            refresh: Duration::from_millis(800),
        };
        let script = Arc::new(Mutex::new(Script {
            present,
            scan: Ok(Some(ClosedContacts::default())),
            sent: Vec::new(),
        }));
        let mut rig = Self {
            scheduler: ChipScheduler::new(Box::new(script.clone()), schedule),
            script,
            now: Duration::from_secs(1),
        };
        assert_eq!(rig.scheduler.deadline(), None, "nothing is due before the first frame");
        rig.request(1);
        rig
    }

    fn request(&mut self, brightness: u8) {
        let request =
            FrameRequest { frame: Frame { brightness, ..Frame::default() }, frame_number: brightness.into() };
        self.scheduler.step(Some(request), &|| self.now);
    }

    /// Gives the number of times that the thread would have woken.
    fn run(&mut self, milliseconds: u64) -> usize {
        let end = self.now + Duration::from_millis(milliseconds);
        let mut wakes = 0;
        while let Some(due) = self.scheduler.deadline().filter(|&due| due <= end) {
            self.now = due;
            wakes += 1;
            self.scheduler.step(None, &|| self.now);
        }
        self.now = end;
        wakes
    }

    fn changes(&self) -> Vec<ContactChange> {
        self.scheduler.report.events.iter().map(|event| event.change).collect()
    }
}

#[test]
fn a_static_panel_wakes_only_to_refresh_and_changes_do_not_put_that_off() {
    let mut rig = Rig::new(&[], true);
    assert_eq!(rig.run(700), 0);
    rig.request(2);
    rig.request(2);
    assert_eq!(rig.run(100), 1);
    assert_eq!(rig.script().sent, [(SendMode::Start, 1), (SendMode::Changes, 2), (SendMode::Refresh, 2)]);
}

#[test]
fn a_chip_that_appears_late_gets_the_latest_frame() {
    let mut rig = Rig::new(&[KEY], false);
    rig.request(2);
    assert_eq!((rig.scheduler.report.frame_number, rig.scheduler.report.health), (2, Health::NoResponse));
    rig.script().present = true;
    rig.run(250);
    assert_eq!(rig.script().sent, [(SendMode::Start, 2)]);
    assert_eq!((rig.scheduler.report.health, rig.scheduler.report.statistics.recoveries), (Health::Ok, 1));
}

#[test]
fn unplugging_releases_the_keys() {
    let mut rig = Rig::new(&[KEY], true);
    rig.script().scan = Ok(Some([KEY].into_iter().collect()));
    rig.run(50);
    rig.script().present = false;
    rig.run(2000);
    assert_eq!(
        (rig.changes(), rig.scheduler.report.health),
        (vec![ContactChange::Down, ContactChange::Lost], Health::NoResponse)
    );
}

#[test]
fn one_bad_scan_is_counted_and_changes_nothing() {
    for bad in [Ok(None), Err(Fault::AllOnes)] {
        let mut rig = Rig::new(&[KEY], true);
        let held = Ok(Some([KEY].into_iter().collect()));
        for (scan, milliseconds) in [(held.clone(), 50), (bad, 15), (held, 50)] {
            rig.script().scan = scan;
            rig.run(milliseconds);
        }
        assert_eq!((rig.changes(), rig.scheduler.report.health), (vec![ContactChange::Down], Health::Ok));
        assert_eq!(rig.scheduler.report.statistics.rejected_scans, 1);
    }
}

#[test]
fn a_chip_that_needs_rest_gets_it_from_the_start() {
    let mut rig = Rig::of(with_every_grid_and_key("ht16k33"), true);
    assert_eq!(rig.scheduler.deadline(), Some(rig.now + Duration::from_millis(25)));
    rig.script().scan = Ok(Some([KEY].into_iter().collect()));
    rig.run(100);
    assert_eq!(rig.scheduler.report.statistics.scans, 4);
    assert_eq!(rig.scheduler.report.events[0].time, Duration::from_millis(1025), "the first scan counts");
}

#[test]
fn a_bus_that_needs_over_a_second_for_a_frame_is_a_fault_until_it_is_quick_again() {
    let mut rig = Rig::new(&[], true);
    let (script, refresh_at) = (rig.script.clone(), rig.now + Duration::from_millis(800));
    let slow_clock = || refresh_at + Duration::from_millis(1001) * (lock(&script).sent.len() as u32 - 1);
    rig.scheduler.step(None, &slow_clock);
    assert_eq!(
        (rig.scheduler.report.health, &rig.scheduler.report.fault),
        (Health::NoResponse, &Some(Fault::SlowBus))
    );
    rig.now = slow_clock();
    rig.run(250);
    assert_eq!((rig.scheduler.report.health, &rig.scheduler.report.fault), (Health::Ok, &None));
}

#[test]
fn a_sleeping_panel_is_scanned_less_often_and_sees_every_tap() {
    for phase in 0..60 {
        let mut rig = Rig::new(&[KEY], true);
        let asleep = FrameRequest { frame: Frame { is_asleep: true, ..Frame::default() }, frame_number: 2 };
        rig.scheduler.step(Some(asleep), &|| rig.now);
        rig.run(500 + phase);
        assert!(rig.scheduler.report.statistics.scans <= 13);
        // Of a tap of 70 ms, the chip's own scanning may hide 8.
        for (closed, milliseconds) in [(Some(KEY), 62), (None, 100)] {
            rig.script().scan = Ok(Some(closed.into_iter().collect()));
            rig.run(milliseconds);
        }
        assert_eq!(rig.changes(), [ContactChange::Down, ContactChange::Up]);
    }
}
