//! The keypad's driver, on a keypad with slow lines and a fake clock.

use std::collections::BTreeSet;
use std::task::Waker;

use proptest::prelude::*;

use super::keypad::Keypad;
use super::*;
use crate::hardware::chip::ScanTiming;
use crate::hardware::contacts::ContactChange;
use crate::hardware::wire::Fault;

const SIDE: usize = 4;
const ACCESS: Duration = Duration::from_micros(1);

/// Rows and then columns, without diodes. A line falls at once, and a write arrives with the next access.
#[derive(Default)]
struct Membrane {
    now: Duration,
    climb: Duration,
    down: BTreeSet<(usize, usize)>,
    shorted_column: Option<usize>,
    is_driven: [bool; SIDE],
    held_back: Option<(usize, bool)>,
    low_until: [Duration; 2 * SIDE],
    accesses: usize,
}

impl Membrane {
    fn pass(&mut self, time: Duration) {
        let mut low: BTreeSet<usize> = (0..SIDE).filter(|&row| self.is_driven[row]).collect();
        low.extend(self.shorted_column.map(|column| SIDE + column));
        for _ in 0..2 * SIDE {
            let joined = self.down.iter().map(|&(row, column)| [row, SIDE + column]);
            let reached: Vec<_> =
                joined.filter(|ends| ends.iter().any(|end| low.contains(end))).flatten().collect();
            low.extend(reached);
        }
        self.now += time;
        low.into_iter().for_each(|line| self.low_until[line] = self.now + self.climb);
    }

    fn access(&mut self) {
        self.accesses += 1;
        self.pass(ACCESS);
        self.held_back.take().into_iter().for_each(|(row, is_driven)| self.is_driven[row] = is_driven);
    }

    fn are_low(&self) -> Vec<bool> {
        self.low_until.iter().map(|&until| self.now < until).collect()
    }
}

impl LineAccess for Membrane {
    fn waker(&self) -> Waker {
        Waker::noop().clone()
    }

    fn claim(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn is_claimed(&self, _: usize) -> bool {
        true
    }

    fn read_inputs(&mut self, _: Option<Duration>) -> Result<InputReading, Fault> {
        self.pass(ACCESS);
        Ok(InputReading { edge_events: Vec::new(), are_active: self.are_low() })
    }

    fn read(&mut self, line: usize) -> Result<bool, Fault> {
        self.access();
        Ok(self.are_low()[line])
    }

    fn write(&mut self, line: usize, signal: Signal) -> Result<(), Fault> {
        self.access();
        self.held_back = Some((line, signal == Signal::Active));
        Ok(())
    }

    fn delay(&mut self, time: Duration) {
        self.pass(time);
    }
}

fn name_of(key: usize) -> &'static str {
    &"123A456B789C*0#D"[key..=key]
}

struct Bench {
    membrane: Membrane,
    keypad: Keypad,
    /// Each key's name, with `+` for down and `-` for up.
    heard: Vec<String>,
}

impl Bench {
    fn new(climb_us: u64) -> Self {
        let keypad = Keypad::new(0, SIDE, SIDE, false, KeyTiming::at(&ScanTiming::USUAL));
        let membrane = Membrane { climb: Duration::from_micros(climb_us), ..Membrane::default() };
        let mut bench = Self { membrane, keypad, heard: Vec::new() };
        bench.wake();
        bench.wait_us(20_000);
        bench
    }

    fn wake(&mut self) {
        let (reading, mut events) = (self.membrane.read_inputs(None).unwrap(), Vec::new());
        let now = self.membrane.now;
        let mut lines = DeviceLines { access: &mut self.membrane, reading: &reading, numbers: 0..2 * SIDE };
        self.keypad.read(&mut lines, now, &mut events).unwrap();
        for event in events {
            let sign = if event.change == ContactChange::Down { '+' } else { '-' };
            self.heard.push(format!("{sign}{}", name_of(event.contact.number())));
        }
    }

    /// The driver is called only after an edge, and at its deadline.
    fn wait_us(&mut self, microseconds: u64) {
        let end = self.membrane.now + Duration::from_micros(microseconds);
        while self.membrane.now < end {
            let before = self.membrane.are_low();
            self.membrane.pass(Duration::from_micros(20));
            let is_due = self.keypad.deadline().is_some_and(|due| due <= self.membrane.now);
            if is_due || self.membrane.are_low()[SIDE..] != before[SIDE..] {
                self.wake();
            }
        }
    }

    fn hold(&mut self, keys: &[(usize, usize)]) -> String {
        self.membrane.down = keys.iter().copied().collect();
        self.wait_us(30_000);
        std::mem::take(&mut self.heard).join(" ")
    }
}

#[test]
fn each_key_is_itself_however_slowly_its_lines_climb() {
    for climb_us in [2, 30, 400] {
        let mut bench = Bench::new(climb_us);
        assert_eq!(bench.hold(&[(0, 0)]), "+1");
        assert_eq!(bench.hold(&[(0, 0), (2, 0)]), "+7");
        assert_eq!(bench.hold(&[(2, 0)]), "-1");
        assert_eq!(bench.hold(&[(2, 0), (3, 3)]), "+D");
        assert_eq!(bench.hold(&[]), "-7 -D");
    }
}

#[test]
fn an_idle_keypad_is_left_alone() {
    let mut bench = Bench::new(20);
    assert_eq!([bench.hold(&[(3, 1)]), bench.hold(&[])], ["+0", "-0"]);
    bench.membrane.accesses = 0;
    bench.wake();
    assert_eq!((bench.keypad.deadline(), bench.membrane.accesses), (None, 0));
}

#[test]
fn the_third_corner_of_a_rectangle_waits_until_it_can_be_told_from_the_fourth() {
    let mut bench = Bench::new(20);
    assert_eq!(bench.hold(&[(0, 0), (0, 1)]), "+1 +2");
    assert_eq!(bench.hold(&[(0, 0), (0, 1), (1, 0)]), "");
    assert_eq!(bench.hold(&[(0, 0), (1, 0)]), "-2 +4");
}

#[test]
fn a_column_that_is_shorted_is_named_and_the_others_work() {
    let mut bench = Bench::new(20);
    bench.membrane.shorted_column = Some(2);
    assert_eq!((bench.hold(&[]).as_str(), bench.keypad.deadline()), ("", None));
    assert!(bench.keypad.problem().unwrap().starts_with("column 3 of the keypad stays low"));
    assert_eq!(bench.hold(&[(1, 0)]), "+4");
    bench.membrane.shorted_column = None;
    assert_eq!((bench.hold(&[]).as_str(), bench.keypad.problem()), ("-4", None));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, ..crate::testing::seeded() })]

    #[test]
    fn only_keys_that_are_down_are_reported_and_a_bounce_is_one_press(
        climb_us in 2..200_u64,
        moves in prop::collection::vec((0..SIDE, 0..SIDE, prop::collection::vec(20..400_u64, 0..12)), 1..10),
    ) {
        let (mut bench, mut reported) = (Bench::new(climb_us), BTreeSet::new());
        for (row, column, bounces_us) in moves {
            let bounces_us = &bounces_us[..bounces_us.len() / 2 * 2];
            for &microseconds in bounces_us.iter().chain(&[30_000]) {
                _ = bench.membrane.down.remove(&(row, column)) || bench.membrane.down.insert((row, column));
                bench.wait_us(microseconds);
            }
            let name = |&(row, column): &(usize, usize)| name_of(SIDE * row + column).to_owned();
            let down: BTreeSet<String> = bench.membrane.down.iter().map(name).collect();
            for event in bench.heard.drain(..) {
                let (sign, key) = event.split_at(1);
                prop_assert_eq!(sign == "+", down.contains(key), "{} with {:?} down", event, down);
                let is_change = if sign == "+" { reported.insert(key.to_owned()) } else { reported.remove(key) };
                prop_assert!(is_change, "{event} came twice");
            }
            prop_assert!(down.len() > 2 || reported == down, "{reported:?} are reported of {down:?}");
        }
    }
}
