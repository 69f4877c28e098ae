//! The models against hosts that break the rules.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use super::*;

/// Plays edges by hand, each after its delay in nanoseconds.
fn play(chip: &SimulatedChip, edges: &[(u32, usize, bool)]) {
    let circuit = &chip.circuit;
    let mut pins = [CLK, DIO, STB].map(|line| SimPin::claim(circuit, line));
    for &(delay, line, level) in edges {
        SimClock(circuit.clone()).delay_ns(delay);
        pins[line].set_state(level.into()).unwrap();
    }
}

fn clocked(byte: u8, clocks: usize, gap: u32) -> Vec<(u32, usize, bool)> {
    let level = |clock: usize| clock >= 8 || byte >> clock & 1 == 1;
    (0..clocks).flat_map(|clock| [(gap, CLK, false), (gap, DIO, level(clock)), (gap, CLK, true)]).collect()
}

#[test]
fn a_start_recovers_from_a_transfer_cut_at_any_edge() {
    for (name, command) in [("vk1638", 0x42), ("vk1640", 0xC0), ("tm1637", 0xC0), ("tm1637", 0x42)] {
        let wired = WiredChip::new(name);
        let begin = (5000, if wired.chip_pins.stb.is_some() { STB } else { DIO }, false);
        let edges = [vec![begin], clocked(command, 18, 5000)].concat();
        for cut in 0..edges.len() {
            let chip = wired.chip(300);
            chip.set_key(Contact { input: 2, output: 8 }, true, true);
            play(&chip, &edges[..=cut]);
            let mut driver = wired.driver(&chip);
            driver.send(&frame("06 5B 4F"), SendMode::Start).unwrap();
            assert_shows(&chip, &frame("06 5B 4F"));
        }
    }
}

#[test]
fn the_models_catch_each_broken_rule() {
    let select = vec![(5000, STB, false)];
    let after = |byte, rest: &[(u32, usize, bool)]| [&select, &clocked(byte, 8, 1000)[..], rest].concat();
    for (rule, edges) in [
        ("clock_width", [select.clone(), clocked(0x00, 2, 390)].concat()),
        ("clock_rate", after(0xC0, &[(450, CLK, false), (450, CLK, true)])),
        ("setup", after(0xC0, &[(1000, CLK, false), (1000, DIO, false), (50, CLK, true)])),
        ("hold", after(0xC0, &[(50, DIO, false)])),
        ("read_wait", after(0x42, &[(1500, CLK, false)])),
        ("clock_to_strobe", after(0x40, &[(900, STB, true)])),
        ("strobe_width", after(0x40, &[(1000, STB, true), (900, STB, false)])),
        ("partial_byte", [select.clone(), clocked(0x40, 3, 1000), vec![(1000, STB, true)]].concat()),
        ("bad_command", after(0x48, &[])),
        ("overrun", after(0xCF, &clocked(0xFF, 16, 1000))),
    ] {
        let chip = WiredChip::new("vk1638").chip(300);
        play(&chip, &edges);
        assert_eq!(violations(&chip), [rule]);
    }
}

#[test]
fn the_model_catches_a_host_that_drives_against_the_acknowledge() {
    let chip = WiredChip { drives: [Drive::PushPull; 4], ..WiredChip::new("vk1651") }.chip(300);
    play(&chip, &[vec![(5000, DIO, false)], clocked(0x88, 9, 5000)].concat());
    assert_eq!(violations(&chip), ["contention"]);
}
