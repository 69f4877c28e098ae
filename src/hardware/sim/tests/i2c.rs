//! The real drivers on I2C, against the chip models. A transfer starts with its address.

use std::time::Duration;

use super::*;
use crate::hardware::sim::i2c::SimI2c;

/// The chip goes by the circuit's clock, which only `wait` moves.
fn rig(driver_config: DriverConfig) -> (SimulatedChip, Box<dyn Driver>) {
    let circuit = Circuit::shared(vec![ChipSocket::new(&driver_config, None)], &[], 0);
    let chip = SimulatedChip { circuit: circuit.clone(), turn: Arc::default(), index: 0 };
    let time = circuit.clone();
    let clock = move || Duration::from_nanos(lock(&time).now);
    (chip, driver_config.driver(Box::new(I2cWire(SimI2c { circuit, clock }))))
}

fn wait(chip: &SimulatedChip, milliseconds: u64) {
    lock(&chip.circuit).run_for(milliseconds * 1_000_000);
}

fn ht16k33() -> DriverConfig {
    DriverConfig { address: 0x70, ..with_every_grid_and_key("ht16k33") }
}

#[test]
fn vk16d33_starts_in_order_refreshes_without_blanking_and_shuts_down() {
    const RAM: &str = "43 00 06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00";
    let (chip, mut driver) =
        rig(DriverConfig { address: 0x43, grids: 6, ..with_every_grid_and_key("vk16d33") });
    let on = frame("06");
    let start_up = ["43 12 01", RAM, "43 10 02", "43 11 05", "43 12 03"];
    for (frame, send_mode, transfers) in [
        (on, SendMode::Start, &start_up[..]),
        (on, SendMode::Refresh, &["43 12 03", "43 10 02", "43 11 05", RAM]),
        (Frame { brightness: 15, ..frame("06 5B") }, SendMode::Changes, &["43 01 5B", "43 10 0F"]),
        (Frame { brightness: 15, enabled: false, ..frame("06 5B") }, SendMode::Changes, &["43 12 00"]),
        (Frame { enabled: false, ..on }, SendMode::Changes, &["43 12 00"]),
        (on, SendMode::Changes, &start_up),
    ] {
        driver.send(&frame, send_mode).unwrap();
        assert_log(&chip, transfers);
    }
    chip.set_connected(false);
    assert_eq!(driver.send(&on, SendMode::Refresh), Err(Fault::NoAck));
    chip.set_connected(true);
    driver.send(&on, SendMode::Refresh).unwrap();
    assert_log(&chip, &start_up);
}

#[test]
fn tm1650_runs_from_dimmest_to_brightest_and_goes_dark_by_blanking() {
    let (chip, mut driver) = rig(with_every_grid_and_key("tm1650"));
    let at = |brightness| Frame { brightness, ..frame("06 DB 4F 66") };
    for (frame, send_mode, transfers) in [
        (at(0), SendMode::Start, &["34 06", "35 DB", "36 4F", "37 66", "24 11"][..]),
        (at(6), SendMode::Changes, &["24 71"]),
        (at(7), SendMode::Changes, &["24 01"]),
        (Frame { brightness: 7, ..frame("06 5B 4F 66") }, SendMode::Changes, &["35 5B"]),
        (Frame { enabled: false, ..at(7) }, SendMode::Changes, &["34 00", "35 00", "36 00", "37 00"]),
    ] {
        driver.send(&frame, send_mode).unwrap();
        assert_log(&chip, transfers);
        assert_eq!(chip.inspect(|state| state.brightness), frame.brightness);
    }
}

#[test]
fn ht16k33_starts_in_order_and_then_gets_only_changes() {
    const RAM: &str = "70 00 06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00";
    let (chip, mut driver) = rig(ht16k33());
    for (frame, send_mode, transfers) in [
        (frame("06"), SendMode::Start, &["70 21", "70 A0", RAM, "70 E2", "70 81"][..]),
        (frame("06"), SendMode::Refresh, &["70 21", RAM, "70 E2", "70 81"]),
        (Frame { brightness: 15, ..frame("06 00 5B") }, SendMode::Changes, &["70 02 5B", "70 EF"]),
        (Frame { brightness: 15, enabled: false, ..frame("06 00 5B") }, SendMode::Changes, &["70 80"]),
    ] {
        driver.send(&frame, send_mode).unwrap();
        assert_log(&chip, transfers);
    }
}

#[test]
fn every_key_is_read_alone_with_the_display_off_and_a_refresh_heals() {
    for (driver_config, keys) in [(with_every_grid_and_key("tm1650"), 28), (ht16k33(), 39)] {
        let (chip, mut driver) = rig(driver_config.clone());
        driver.send(&Frame { enabled: false, ..frame("06") }, SendMode::Start).unwrap();
        assert_eq!(driver_config.contacts.len(), keys);
        for contact in driver_config.contacts {
            for down in [true, false] {
                chip.set_key(contact, down, true);
                wait(&chip, 40);
                assert_eq!(driver.scan(), Ok(Some(down.then_some(contact).into_iter().collect())));
            }
        }
        chip.power_cycle();
        driver.scan().unwrap();
        driver.send(&frame("06"), SendMode::Refresh).unwrap();
        assert_shows(&chip, &frame("06"));
        assert_eq!(violations(&chip), [""; 0]);
        chip.set_connected(false);
        assert_eq!(driver.scan(), Err(Fault::NoAck));
    }
}

#[test]
fn an_ht16k33_that_is_read_too_soon_has_lost_its_keys() {
    let (chip, mut driver) = rig(ht16k33());
    chip.set_key(Contact { input: 1, output: 0 }, true, true);
    assert_ne!(driver.scan(), Ok(Some(ClosedContacts::default())));
    wait(&chip, 19);
    assert_eq!(driver.scan(), Ok(Some(ClosedContacts::default())));
    assert_eq!(violations(&chip), ["key_read_rate"]);
}
