//! The real drivers on GPIO lines, against the chip models.

use super::*;
use crate::hardware::bus::{GpioController, LineAddress};

#[test]
fn every_serial_model_works_at_every_rise_time_in_every_addressing_mode() {
    let mut random = fastrand::Rng::with_seed(1);
    for model in serial_models() {
        for rise_ns in [300, 1200, 100_000, 400_000] {
            for addressing in [Addressing::Auto, Addressing::Increment, Addressing::Fixed] {
                let (chip, mut driver) = rig(WiredChip::new(model.name).addressed(addressing), rise_ns);
                let mut frame = frame("");
                for send_mode in [SendMode::Start, SendMode::Changes, SendMode::Refresh, SendMode::Changes] {
                    (0..5).for_each(|_| frame.ram[random.usize(..16)] = random.u8(..));
                    driver.send(&frame, send_mode).unwrap();
                    assert_shows(&chip, &frame);
                    if model.answers() {
                        assert_eq!(driver.scan(), Ok(Some(ClosedContacts::default())));
                    }
                }
                assert_eq!(violations(&chip), [""; 0], "{} at {rise_ns} ns", model.name);
            }
        }
    }
}

#[test]
fn every_key_of_every_model_is_read_alone() {
    for model in serial_models().filter(|model| !model.key_inputs.is_empty()) {
        for rise_ns in [300, 100_000] {
            let mut wired = WiredChip::new(model.name);
            if model.has_dout {
                wired.chip_pins.dout = LineId(3);
            }
            let (chip, mut driver) = rig(wired, rise_ns);
            driver.send(&frame(""), SendMode::Start).unwrap();
            for contact in model.contacts() {
                chip.set_key(contact, true, true);
                assert_eq!(driver.scan(), Ok(Some([contact].into_iter().collect())), "{}", model.name);
                chip.set_key(contact, false, true);
            }
            assert_eq!(violations(&chip), [""; 0]);
        }
    }
}

#[test]
fn ram_is_filled_before_the_display_goes_on() {
    let (chip, mut driver) = rig(WiredChip::new("vk1651"), 300);
    driver.send(&frame("06 5B"), SendMode::Start).unwrap();
    assert_log(&chip, &["40", "C0 06 5B 00 00", "8A"]);
}

#[test]
fn only_differences_are_sent_in_the_cheapest_mode() {
    let (chip, mut driver) = rig(WiredChip::new("vk1638"), 300);
    driver.send(&frame(""), SendMode::Start).unwrap();
    take_log(&chip);
    for (ram, transfers) in [
        ("00 00 06", &["44", "C2 06"][..]),
        ("00 00 06", &[]),
        ("3F 00 5B 00 4F", &["40", "C0 3F 00 5B 00 4F"]),
        ("06 00 5B 00 66", &["C0 06", "C4 66"]),
    ] {
        driver.send(&frame(ram), SendMode::Changes).unwrap();
        assert_log(&chip, transfers);
    }
    driver.send(&Frame { brightness: 0, ..frame("06 00 5B 00 66") }, SendMode::Changes).unwrap();
    assert_log(&chip, &["88"]);
}

#[test]
fn fixed_addressing_sends_an_address_for_each_byte() {
    let (chip, mut driver) = rig(WiredChip::new("vk1651").addressed(Addressing::Fixed), 300);
    driver.send(&frame("01 02 03 04"), SendMode::Start).unwrap();
    assert_log(&chip, &["44", "C0 01", "C1 02", "C2 03", "C3 04", "8A"]);
}

#[test]
fn only_the_key_bytes_in_use_are_read() {
    let mut wired = WiredChip::new("vk1638");
    wired.driver_config.contacts.retain(|contact| contact.output <= 4);
    let (chip, mut driver) = rig(wired, 300);
    driver.send(&frame(""), SendMode::Start).unwrap();
    take_log(&chip);
    chip.set_key(Contact { input: 1, output: 4 }, true, true);
    driver.scan().unwrap();
    assert_log(&chip, &["42 00 40"]);
}

#[test]
fn an_acknowledge_that_ends_on_the_rising_edge_is_no_stop() {
    let (chip, mut driver) = rig(WiredChip::new("tm1637"), 300);
    if let SocketInterface::Serial(decoder) = &mut lock(&chip.circuit).sockets[0].pins {
        decoder.releases_ack_early = true;
    }
    driver.send(&frame("FF 80 7F 00 FF FF"), SendMode::Start).unwrap();
    assert_log(&chip, &["40", "C0 FF 80 7F 00 FF FF", "8A"]);
}

#[test]
fn an_absent_chip_is_noticed_where_it_can_be() {
    for (name, outcome) in
        [("vk1638", Some(Fault::AllOnes)), ("vk1651", Some(Fault::NoAck)), ("vk1640", None)]
    {
        let (chip, mut driver) = rig(WiredChip::new(name), 300);
        chip.set_connected(false);
        assert_eq!(driver.send(&frame("06"), SendMode::Start).err(), outcome);
        chip.set_connected(true);
        driver.send(&frame("06"), SendMode::Start).unwrap();
        assert_shows(&chip, &frame("06"));
    }
}

#[test]
fn chips_that_share_lines_get_only_their_own_frames() {
    for name in ["vk1638", "vk1640", "tm1637"] {
        let first = WiredChip::new(name);
        let mut second = first.clone();
        if first.chip_pins.stb.is_some() {
            second.chip_pins.stb = Some(LineId(3));
            second.drives[3] = Drive::PushPull;
        } else {
            second.chip_pins.dio = LineId(3);
            second.chip_pins.dout = LineId(3);
        }
        let line =
            |drive| (LineAddress { device: "".into(), offset: 0, controller: GpioController::Other }, drive);
        let bus = Bus::Gpio {
            lines: second.drives.map(line).into(),
            pins_of_chips: vec![first.chip_pins, second.chip_pins],
            write_delay: WriteDelay::None,
        };
        let mut opened = open(&bus, &[first.driver_config, second.driver_config]);
        for (send_mode, rams) in [(SendMode::Start, ["06", "5B"]), (SendMode::Changes, ["4F", "66"])] {
            for ((driver, _), ram) in opened.iter_mut().zip(rams) {
                driver.send(&frame(ram), send_mode).unwrap();
            }
            for ((_, chip), ram) in opened.iter().zip(rams) {
                assert_shows(chip, &frame(ram));
                assert_eq!(violations(chip), [""; 0]);
            }
        }
    }
}

#[test]
fn the_mode_with_the_fewest_grids_comes_first_and_in_every_refresh() {
    for (name, grids, mode) in [
        ("tm1628", 1, 0x00),
        ("tm1628", 4, 0x00),
        ("tm1628", 5, 0x01),
        ("tm1668", 6, 0x02),
        ("tm1618", 7, 0x03),
        ("tm1620", 6, 0x02),
        ("tm1630", 4, 0x00),
        ("tm1630", 5, 0x03),
    ] {
        let mut wired = WiredChip::new(name);
        wired.driver_config.grids = grids;
        let (chip, mut driver) = rig(wired, 300);
        for send_mode in [SendMode::Start, SendMode::Refresh] {
            chip.power_cycle();
            driver.send(&frame("06"), send_mode).unwrap();
            assert_eq!(take_log(&chip)[0], [mode], "{name} with {grids} grids");
            assert_shows(&chip, &frame("06"));
        }
        driver.send(&frame("5B"), SendMode::Changes).unwrap();
        assert_eq!(take_log(&chip).last(), Some(&hex("C0 5B")));
    }
}
