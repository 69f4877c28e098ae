//! A chain of MAX7219s, whose words are logged as the datasheet prints them.

use super::*;
use crate::hardware::wire::spi::MisoWiring;

fn chain_of(chain: usize) -> WiredChip {
    let mut wired = WiredChip::new("max7219");
    wired.driver_config.chain = chain;
    wired
}

/// Sends words as another program, or noise, would.
fn send_words(wired: &WiredChip, chip: &SimulatedChip, words: &str) {
    let mut wire = wires(&chip.circuit, &wired.drives, &[wired.chip_pins], WriteDelay::None).remove(0);
    wire.write(&[hex(words).into_iter().map(u8::reverse_bits).collect()]).unwrap();
}

#[test]
fn a_start_sets_every_register_and_runs_last() {
    let (chip, mut driver) = rig(chain_of(1), 300);
    driver.send(&frame("7F 70 5F 5B B3 79 6D 30"), SendMode::Start).unwrap();
    let digits = ["01 7F", "02 70", "03 5F", "04 5B", "05 B3", "06 79", "07 6D", "08 30"];
    assert_log(&chip, &[&["0F 00", "09 00", "0B 07"][..], &digits, &["0A 02", "0C 01"]].concat());
}

#[test]
fn a_change_is_a_word_for_every_chip_with_the_leftmost_first() {
    let (chip, mut driver) = rig(chain_of(4), 300);
    driver.send(&frame(""), SendMode::Start).unwrap();
    take_log(&chip);
    let pixel = frame("00 00 00 00 00 00 00 00  00 00 40");
    driver.send(&pixel, SendMode::Changes).unwrap();
    assert_log(&chip, &["03 00 03 40 03 00 03 00"]);
    assert_shows(&chip, &pixel);
    driver.send(&Frame { enabled: false, brightness: 15, ..pixel }, SendMode::Changes).unwrap();
    assert_log(&chip, &["0A 0F 0A 0F 0A 0F 0A 0F", "0C 00 0C 00 0C 00 0C 00"]);
}

#[test]
fn a_refresh_undoes_whatever_noise_has_set() {
    let wired = chain_of(2);
    let (chip, mut driver) = rig(wired.clone(), 300);
    let picture = frame("30 6D");
    driver.send(&picture, SendMode::Start).unwrap();
    for word in ["0F 01", "09 FF", "0B 04", "0C 00", "0A 01", "02 FF"] {
        send_words(&wired, &chip, &format!("00 00 {word}"));
        assert!(chip.inspect(|state| !state.lit || state.brightness != 2 || state.ram[9] != 0), "{word}");
        driver.send(&picture, SendMode::Refresh).unwrap();
        assert_shows(&chip, &picture);
    }
    assert_eq!(violations(&chip), [""; 0]);
}

#[test]
fn the_model_flags_too_few_words_and_too_few_grids() {
    let wired = chain_of(2);
    for (words, violation) in [("01 30", "short_chain"), ("0C 01 0C 01", "scan_limit")] {
        let chip = wired.chip(300);
        send_words(&wired, &chip, words);
        assert_eq!(violations(&chip), [violation]);
    }
}

#[test]
fn the_longest_chain_works_on_spi_up_to_10_mhz() {
    let picture = Frame { ram: (1..=128).collect(), ..frame("") };
    for (hertz, broken) in [(10_000_000, &[][..]), (12_000_000, &["clock_width"])] {
        let bus = Bus::Spi { device: "".into(), hertz, miso: MisoWiring::Unused };
        let (mut driver, chip) = open(&bus, &[chain_of(16).driver_config]).remove(0);
        driver.send(&picture, SendMode::Start).unwrap();
        assert_shows(&chip, &picture);
        assert_eq!(violations(&chip), broken);
    }
}
