//! A unit's schedule, on a fake clock and a scripted driver.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::link::Request;
use super::*;
use crate::hardware::chip::testing::fully_fitted;
use crate::hardware::chip::{Fitting, Frame, Pass, Scan, Switch, Switches};
use crate::hardware::keypad::{Action, Timing};
use crate::hardware::lock;
use crate::hardware::wire::Fault;

const KEY: Switch = Switch { input: 1, output: 1 };

struct Script {
    present: bool,
    scan: Scan,
    sent: Vec<(Pass, u8)>,
}

impl Driver for Arc<Mutex<Script>> {
    fn send(&mut self, frame: &Frame, pass: Pass) -> Result<usize, Fault> {
        let mut script = lock(self);
        if !script.present {
            return Err(Fault::NoAck);
        }
        script.sent.push((pass, frame.brightness));
        Ok(1)
    }

    fn scan(&mut self) -> Scan {
        let script = lock(self);
        if script.present { script.scan.clone() } else { Err(Fault::NoAck) }
    }
}

struct Rig {
    unit: Unit,
    script: Arc<Mutex<Script>>,
    now: Duration,
}

impl Rig {
    fn new(switches: &[Switch], present: bool) -> Self {
        Self::of(Fitting { switches: switches.to_vec(), ..fully_fitted("vk1638") }, present)
    }

    fn script(&self) -> MutexGuard<'_, Script> {
        lock(&self.script)
    }

    fn of(chip: Fitting, present: bool) -> Self {
        let duties = Duties {
            name: "test".into(),
            key_timing: Timing::at(&chip.model.family.pace),
            chip,
            diodes: true,
            refresh: Duration::from_millis(800),
        };
        let script =
            Arc::new(Mutex::new(Script { present, scan: Ok(Some(Switches::default())), sent: Vec::new() }));
        let mut rig =
            Self { unit: Unit::new(Box::new(script.clone()), duties), script, now: Duration::from_secs(1) };
        assert_eq!(rig.unit.deadline(), None, "nothing is due before the first frame");
        rig.request(1);
        rig
    }

    fn request(&mut self, brightness: u8) {
        let request = Request { frame: Frame { brightness, ..Frame::default() }, ticket: brightness.into() };
        self.unit.step(Some(request), &|| self.now);
    }

    /// Gives the number of times that the thread would have woken.
    fn run(&mut self, milliseconds: u64) -> usize {
        let end = self.now + Duration::from_millis(milliseconds);
        let mut wakes = 0;
        while let Some(due) = self.unit.deadline().filter(|&due| due <= end) {
            self.now = due;
            wakes += 1;
            self.unit.step(None, &|| self.now);
        }
        self.now = end;
        wakes
    }

    fn actions(&self) -> Vec<Action> {
        self.unit.report.events.iter().map(|event| event.action).collect()
    }
}

#[test]
fn a_static_panel_wakes_only_to_refresh_and_changes_do_not_put_that_off() {
    let mut rig = Rig::new(&[], true);
    assert_eq!(rig.run(700), 0);
    rig.request(2);
    rig.request(2);
    assert_eq!(rig.run(100), 1);
    assert_eq!(rig.script().sent, [(Pass::Start, 1), (Pass::Changes, 2), (Pass::Refresh, 2)]);
}

#[test]
fn a_chip_that_appears_late_gets_the_latest_frame() {
    let mut rig = Rig::new(&[KEY], false);
    rig.request(2);
    assert_eq!((rig.unit.report.ticket, rig.unit.report.health), (2, Health::NoResponse));
    rig.script().present = true;
    rig.run(250);
    assert_eq!(rig.script().sent, [(Pass::Start, 2)]);
    assert_eq!((rig.unit.report.health, rig.unit.report.statistics.recoveries), (Health::Ok, 1));
}

#[test]
fn unplugging_releases_the_keys() {
    let mut rig = Rig::new(&[KEY], true);
    rig.script().scan = Ok(Some([KEY].into_iter().collect()));
    rig.run(50);
    rig.script().present = false;
    rig.run(2000);
    assert_eq!(
        (rig.actions(), rig.unit.report.health),
        (vec![Action::Pressed, Action::Released], Health::NoResponse)
    );
}

#[test]
fn one_bad_scan_is_counted_and_changes_nothing() {
    for bad in [Ok(None), Err(Fault::Silent)] {
        let mut rig = Rig::new(&[KEY], true);
        let held = Ok(Some([KEY].into_iter().collect()));
        for (scan, milliseconds) in [(held.clone(), 50), (bad, 15), (held, 50)] {
            rig.script().scan = scan;
            rig.run(milliseconds);
        }
        assert_eq!((rig.actions(), rig.unit.report.health), (vec![Action::Pressed], Health::Ok));
        assert_eq!(rig.unit.report.statistics.rejected_scans, 1);
    }
}

#[test]
fn a_chip_that_needs_rest_gets_it_from_the_start() {
    let mut rig = Rig::of(fully_fitted("ht16k33"), true);
    assert_eq!(rig.unit.deadline(), Some(rig.now + Duration::from_millis(25)));
    rig.script().scan = Ok(Some([KEY].into_iter().collect()));
    rig.run(100);
    assert_eq!(rig.unit.report.statistics.scans, 4);
    assert_eq!(rig.unit.report.events[0].time, Duration::from_millis(1025), "the first scan counts");
}

#[test]
fn a_bus_that_needs_over_a_second_for_a_frame_is_a_fault_until_it_is_quick_again() {
    let mut rig = Rig::new(&[], true);
    let (script, refresh_at) = (rig.script.clone(), rig.now + Duration::from_millis(800));
    let slow_clock = || refresh_at + Duration::from_millis(1001) * (lock(&script).sent.len() as u32 - 1);
    rig.unit.step(None, &slow_clock);
    assert_eq!((rig.unit.report.health, &rig.unit.report.fault), (Health::NoResponse, &Some(Fault::SlowBus)));
    rig.now = slow_clock();
    rig.run(250);
    assert_eq!((rig.unit.report.health, &rig.unit.report.fault), (Health::Ok, &None));
}
