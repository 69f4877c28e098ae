//! The real drivers against the chip models, and the models against rule-breaking hosts.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use super::*;
use crate::hardware::chip::{Addressing, Interface, MODELS, Model};
use crate::hardware::ram::Ram;
use crate::hardware::wire::{Framing, LineId, Port};
use crate::testing::hex;

const CLK: usize = 0;
const DIO: usize = 1;
const STB: usize = 2;

fn serial_chip(name: &str) -> SerialChip {
    let model = Model::named(name).unwrap();
    let Interface::Serial(framing) = model.interface else { panic!("{name} is not serial") };
    let stb = (framing == Framing::Strobed).then_some(LineId(STB));
    let (clk, dio) = (LineId(CLK), LineId(DIO));
    let port = Port { framing, clk, dio, dout: dio, stb, period_ns: 0, rise_ns: None };
    SerialChip { model, port, addressing: Addressing::Auto, key_bytes: 4 }
}

fn drives(chip: &SerialChip) -> [Drive; 4] {
    let data = if chip.model.answers() { Drive::OpenDrain } else { Drive::PushPull };
    [Drive::PushPull, data, Drive::PushPull, data]
}

fn rig(chip: SerialChip, rise_ns: u64) -> (SimulatedChip, impl Bus) {
    let simulation = Simulation::new(Circuit::serial(&drives(&chip), &[chip], rise_ns));
    (simulation.chip(0), simulation.serial_bus(&drives(&chip), &[chip]))
}

fn frame(ram: &str) -> Frame {
    Frame { ram: Ram::from_bytes(&hex(ram)), brightness: 2, enabled: true }
}

fn take_log(chip: &SimulatedChip) -> Vec<Vec<u8>> {
    lock(&chip.simulation.circuit).devices[chip.index].log.drain(..).collect()
}

#[track_caller]
fn assert_log(chip: &SimulatedChip, transfers: &[&str]) {
    assert_eq!(take_log(chip), transfers.iter().map(|text| hex(text)).collect::<Vec<_>>());
    assert_eq!(violations(chip), [""; 0]);
}

fn violations(chip: &SimulatedChip) -> Vec<&'static str> {
    chip.inspect(|device| device.violations.keys().copied().collect())
}

#[track_caller]
fn assert_shows(chip: &SimulatedChip, frame: &Frame) {
    chip.inspect(|device| {
        assert_eq!(device.ram, frame.ram[..device.ram.len()]);
        assert_eq!((device.lit, device.brightness), (frame.enabled, frame.brightness));
    });
}

#[test]
fn every_serial_model_works_at_every_rise_time_in_every_addressing_mode() {
    let mut random = fastrand::Rng::with_seed(1);
    for model in MODELS.iter().filter(|model| model.interface != Interface::I2c) {
        for rise_ns in [300, 1200, 100_000, 400_000] {
            for addressing in [Addressing::Auto, Addressing::Increment, Addressing::Fixed] {
                let (chip, mut bus) = rig(SerialChip { addressing, ..serial_chip(model.name) }, rise_ns);
                let mut frame = frame("");
                for pass in [Pass::Start, Pass::Changes, Pass::Refresh, Pass::Changes] {
                    (0..5).for_each(|_| frame.ram[random.usize(..16)] = random.u8(..));
                    bus.send(0, &frame, pass).unwrap();
                    assert_shows(&chip, &frame);
                    if model.answers() {
                        assert_eq!(bus.scan(0), Ok(Some(Switches::default())));
                    }
                }
                assert_eq!(violations(&chip), [""; 0], "{} at {rise_ns} ns", model.name);
            }
        }
    }
}

#[test]
fn every_key_of_every_model_is_read_alone() {
    for model in MODELS.iter().filter(|model| !model.key_inputs.is_empty()) {
        for rise_ns in [300, 100_000] {
            let mut wired = serial_chip(model.name);
            if model.has_dout {
                wired.port.dout = LineId(3);
            }
            let (chip, mut bus) = rig(wired, rise_ns);
            bus.send(0, &frame(""), Pass::Start).unwrap();
            for switch in model.switches() {
                chip.set_key(switch, true, true);
                assert_eq!(bus.scan(0), Ok(Some([switch].into_iter().collect())), "{}", model.name);
                chip.set_key(switch, false, true);
            }
            assert_eq!(violations(&chip), [""; 0]);
        }
    }
}

#[test]
fn ram_is_filled_before_the_display_goes_on() {
    let (chip, mut bus) = rig(serial_chip("vk1651"), 300);
    bus.send(0, &frame("06 5B"), Pass::Start).unwrap();
    assert_log(&chip, &["40", "C0 06 5B 00 00", "8A"]);
}

#[test]
fn only_differences_are_sent_in_the_cheapest_mode() {
    let (chip, mut bus) = rig(serial_chip("vk1638"), 300);
    bus.send(0, &frame(""), Pass::Start).unwrap();
    take_log(&chip);
    for (ram, transfers) in [
        ("00 00 06", &["44", "C2 06"][..]),
        ("00 00 06", &[]),
        ("3F 00 5B 00 4F", &["40", "C0 3F 00 5B 00 4F"]),
        ("06 00 5B 00 66", &["C0 06", "C4 66"]),
    ] {
        bus.send(0, &frame(ram), Pass::Changes).unwrap();
        assert_log(&chip, transfers);
    }
    bus.send(0, &Frame { brightness: 0, ..frame("06 00 5B 00 66") }, Pass::Changes).unwrap();
    assert_log(&chip, &["88"]);
}

#[test]
fn fixed_addressing_sends_an_address_for_each_byte() {
    let (chip, mut bus) = rig(SerialChip { addressing: Addressing::Fixed, ..serial_chip("vk1651") }, 300);
    bus.send(0, &frame("01 02 03 04"), Pass::Start).unwrap();
    assert_log(&chip, &["44", "C0 01", "C1 02", "C2 03", "C3 04", "8A"]);
}

#[test]
fn only_the_key_bytes_in_use_are_read() {
    let (chip, mut bus) = rig(SerialChip { key_bytes: 2, ..serial_chip("vk1638") }, 300);
    bus.send(0, &frame(""), Pass::Start).unwrap();
    take_log(&chip);
    chip.set_key(Switch { input: 1, output: 4 }, true, true);
    bus.scan(0).unwrap();
    assert_log(&chip, &["42 00 40"]);
}

#[test]
fn an_acknowledge_that_ends_on_the_rising_edge_is_no_stop() {
    let (chip, mut bus) = rig(serial_chip("tm1637"), 300);
    lock(&chip.simulation.circuit).decoders[0].releases_ack_early = true;
    bus.send(0, &frame("FF 80 7F 00 FF FF"), Pass::Start).unwrap();
    assert_log(&chip, &["40", "C0 FF 80 7F 00 FF FF", "8A"]);
}

#[test]
fn an_absent_chip_is_noticed_where_it_can_be() {
    for (name, outcome) in [("vk1638", Some(Fault::Silent)), ("vk1651", Some(Fault::NoAck)), ("vk1640", None)]
    {
        let (chip, mut bus) = rig(serial_chip(name), 300);
        chip.set_connected(false);
        assert_eq!(bus.send(0, &frame("06"), Pass::Start).err(), outcome);
        chip.set_connected(true);
        bus.send(0, &frame("06"), Pass::Start).unwrap();
        assert_shows(&chip, &frame("06"));
    }
}

#[test]
fn chips_that_share_lines_get_only_their_own_frames() {
    for name in ["vk1638", "vk1640", "tm1637"] {
        let first = serial_chip(name);
        let (mut second, mut drives) = (first, drives(&first));
        match first.port.stb {
            Some(_) => (second.port.stb, drives[3]) = (Some(LineId(3)), Drive::PushPull),
            None => (second.port.dio, second.port.dout) = (LineId(3), LineId(3)),
        }
        let (simulation, mut bus) = Simulation::serial(&drives, &[first, second]);
        for (pass, rams) in [(Pass::Start, ["06", "5B"]), (Pass::Changes, ["4F", "66"])] {
            for (index, ram) in rams.iter().enumerate() {
                bus.send(index, &frame(ram), pass).unwrap();
            }
            for (index, ram) in rams.iter().enumerate() {
                assert_shows(&simulation.chip(index), &frame(ram));
                assert_eq!(violations(&simulation.chip(index)), [""; 0]);
            }
        }
    }
}

/// Plays edges by hand, each after its delay in nanoseconds.
fn play(chip: &SimulatedChip, edges: &[(u32, usize, bool)]) {
    let circuit = &chip.simulation.circuit;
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
        let wired = serial_chip(name);
        let begin = (5000, if wired.port.stb.is_some() { STB } else { DIO }, false);
        let edges = [vec![begin], clocked(command, 18, 5000)].concat();
        for cut in 0..edges.len() {
            let (chip, _) = rig(wired, 300);
            chip.set_key(Switch { input: 2, output: 8 }, true, true);
            play(&chip, &edges[..=cut]);
            let mut bus = chip.simulation.serial_bus(&drives(&wired), &[wired]);
            bus.send(0, &frame("06 5B 4F"), Pass::Start).unwrap();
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
        let (chip, _) = rig(serial_chip("vk1638"), 300);
        play(&chip, &edges);
        assert_eq!(violations(&chip), [rule]);
    }
}

#[test]
fn the_model_catches_a_host_that_drives_against_the_acknowledge() {
    let (simulation, _) = Simulation::serial(&[Drive::PushPull; 3], &[serial_chip("vk1651")]);
    play(&simulation.chip(0), &[vec![(5000, DIO, false)], clocked(0x88, 9, 5000)].concat());
    assert_eq!(violations(&simulation.chip(0)), ["contention"]);
}

#[test]
fn vk16d33_starts_in_order_refreshes_without_blanking_and_shuts_down() {
    const RAM: &str = "00 06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00";
    let (simulation, mut bus) = Simulation::vk16d33(0x43, 6);
    let (chip, on) = (simulation.chip(0), frame("06"));
    let start_up = ["12 01", RAM, "10 02", "11 05", "12 03"];
    for (frame, pass, transfers) in [
        (on, Pass::Start, &start_up[..]),
        (on, Pass::Refresh, &["12 03", "10 02", "11 05", RAM]),
        (Frame { brightness: 15, ..frame("06 5B") }, Pass::Changes, &["01 5B", "10 0F"]),
        (Frame { brightness: 15, enabled: false, ..frame("06 5B") }, Pass::Changes, &["12 00"]),
        (Frame { enabled: false, ..on }, Pass::Changes, &["12 00"]),
        (on, Pass::Changes, &start_up),
    ] {
        bus.send(0, &frame, pass).unwrap();
        assert_log(&chip, transfers);
    }
    chip.set_connected(false);
    assert_eq!(bus.send(0, &on, Pass::Refresh), Err(Fault::NoAck));
    chip.set_connected(true);
    bus.send(0, &on, Pass::Refresh).unwrap();
    assert_log(&chip, &start_up);
}
