//! Hosts that are less kind than one whose pins take no time.

use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use super::*;
use crate::hardware::wire::gpio::Lines;

const FAMILIES: [&str; 4] = ["vk1638", "tm1628", "vk1640", "vk1651"];

/// Gives the nanoseconds that a call takes: a write to a line with that drive, or else a read.
type Cost = Arc<Mutex<dyn FnMut(Option<Drive>) -> u64 + Send>>;

struct SlowPin {
    pin: SimPin,
    drive: Drive,
    circuit: Arc<Mutex<Circuit>>,
    cost: Cost,
}

impl SlowPin {
    fn call<T>(&mut self, drive: Option<Drive>, access: impl FnOnce(&mut SimPin) -> T) -> T {
        let cost = lock(&self.cost)(drive);
        lock(&self.circuit).run_for(cost / 2);
        let result = access(&mut self.pin);
        lock(&self.circuit).run_for(cost / 2);
        result
    }
}

impl ErrorType for SlowPin {
    type Error = Infallible;
}

impl OutputPin for SlowPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.call(Some(self.drive), SimPin::set_low)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.call(Some(self.drive), SimPin::set_high)
    }
}

impl InputPin for SlowPin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.call(None, SimPin::is_high)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.call(None, SimPin::is_low)
    }
}

fn slow_driver(
    wired: &WiredChip,
    chip: &SimulatedChip,
    write_delay: WriteDelay,
    cost: Cost,
) -> Box<dyn Driver> {
    let pins = wired.drives.iter().enumerate().map(|(line, &drive)| {
        let pin = SimPin::claim(&chip.circuit, line);
        (SlowPin { pin, drive, circuit: chip.circuit.clone(), cost: cost.clone() }, drive)
    });
    let wire = Lines::new(pins, SimClock(chip.circuit.clone()), write_delay)
        .into_wires(&[wired.chip_pins])
        .remove(0);
    Box::new(LockingDriver { chip: chip.clone(), driver: wired.driver_config.driver(wire) })
}

/// Frames and scans, whether or not they succeed.
fn exercise(driver: &mut dyn Driver, model: &ChipModel, send_modes: &[SendMode]) {
    for (&send_mode, ram) in send_modes.iter().zip(["55 2A 7F 01", "06 5B 4F 66"].iter().cycle()) {
        _ = driver.send(&frame(ram), send_mode);
        if model.answers() {
            _ = driver.scan();
        }
    }
}

const SEND_MODES: [SendMode; 4] = [SendMode::Start, SendMode::Changes, SendMode::Refresh, SendMode::Changes];

/// A Raspberry Pi 5 whose thread is away for 100 us in one call of fifty.
fn on_a_preempted_pi_5(name: &str, write_delay: WriteDelay) -> SimulatedChip {
    let wired = WiredChip::new(name);
    let chip = wired.chip(300);
    lock(&chip.circuit).link = Some(PcieLink::default());
    let mut random = fastrand::Rng::with_seed(5);
    let cost = move |_| if random.u8(..50) == 0 { 100_000 } else { 200 };
    exercise(
        &mut *slow_driver(&wired, &chip, write_delay, Arc::new(Mutex::new(cost))),
        wired.driver_config.model,
        &SEND_MODES,
    );
    chip
}

#[test]
fn a_pi_5_bunches_edges_unless_each_is_read_back() {
    for name in FAMILIES {
        assert!(violations(&on_a_preempted_pi_5(name, WriteDelay::None)).contains(&"clock_width"), "{name}");
        for write_delay in [WriteDelay::Posted, WriteDelay::Unknown] {
            let chip = on_a_preempted_pi_5(name, write_delay);
            assert_eq!(violations(&chip), [""; 0], "{name}");
            assert_shows(&chip, &frame("06 5B 4F 66"));
        }
    }
}

/// A Raspberry Pi 4 for each of the fifty places at which its first held write can fall.
fn on_each_pi_4(name: &str, write_delay: WriteDelay, call_ns: u64, rise_ns: u64) -> Vec<SimulatedChip> {
    let wired = WiredChip::new(name);
    let exercised = |writes_made| {
        let chip = wired.chip(rise_ns);
        lock(&chip.circuit).interconnect = Some(Interconnect { writes_made, held: None });
        let mut driver = slow_driver(&wired, &chip, write_delay, Arc::new(Mutex::new(move |_| call_ns)));
        exercise(&mut *driver, wired.driver_config.model, &SEND_MODES);
        chip
    };
    (0..50).map(exercised).collect()
}

fn any_breaks_a_rule(chips: &[SimulatedChip]) -> bool {
    chips.iter().any(|chip| !violations(chip).is_empty())
}

#[test]
fn a_pi_4_holds_writes_and_changes_of_direction_unless_each_is_flushed() {
    for name in FAMILIES {
        assert!(any_breaks_a_rule(&on_each_pi_4(name, WriteDelay::None, 1200, 300)), "{name}");
        for (write_delay, call_ns, rise_ns) in [
            (WriteDelay::UntilNextAccess, 0, 300),
            (WriteDelay::UntilNextAccess, 1200, 2400),
            (WriteDelay::UntilNextAccess, 1200, 100_000),
            (WriteDelay::Unknown, 200, 1200),
        ] {
            for chip in on_each_pi_4(name, write_delay, call_ns, rise_ns) {
                assert_eq!(violations(&chip), [""; 0], "{name}, calls of {call_ns} ns, a rise of {rise_ns}");
                assert_shows(&chip, &frame("06 5B 4F 66"));
            }
        }
    }
}

#[test]
fn what_serves_a_pi_5_leaves_a_pi_4s_open_drain_edges_late() {
    assert!(any_breaks_a_rule(&on_each_pi_4("vk1651", WriteDelay::Posted, 1200, 300)));
}

#[test]
fn a_slow_line_is_timed_for_a_host_threshold_of_0_3_vdd() {
    for name in FAMILIES {
        for rise_ns in [1200, 10_000, 100_000] {
            let wired = WiredChip::new(name);
            let chip = wired.chip(rise_ns);
            lock(&chip.circuit).host_share = f64::ln(1.0 - 0.3) / f64::ln(1.0 - 0.7);
            exercise(&mut *wired.driver(&chip), wired.driver_config.model, &SEND_MODES);
            assert_eq!(violations(&chip), [""; 0], "{name} at {rise_ns} ns");
            assert_shows(&chip, &frame("06 5B 4F 66"));
        }
    }
}

#[test]
fn dear_calls_hide_neither_a_cheap_kind_nor_a_faster_cpu() {
    for name in FAMILIES {
        let wired = WiredChip::new(name);
        let chip = wired.chip(300);
        let slowdown = Arc::new(Mutex::new(4));
        let present = slowdown.clone();
        let cost = move |drive| *lock(&present) * if drive == Some(Drive::PushPull) { 200 } else { 1500 };
        let mut driver = slow_driver(&wired, &chip, WriteDelay::None, Arc::new(Mutex::new(cost)));
        exercise(&mut *driver, wired.driver_config.model, &SEND_MODES);
        *lock(&slowdown) = 1;
        exercise(&mut *driver, wired.driver_config.model, &[SendMode::Changes; 2]);
        assert_eq!(violations(&chip), [""; 0], "{name}");
    }
}
