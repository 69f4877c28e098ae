//! The wires that a configuration means, for a user to compare with their own.

use std::path::Path;

use super::host::stand_in;
use crate::config::{
    Connection, GpioConnection, ModuleConfig, OwnLinesConfig, PanelConfig, PinSetting, WrittenAddress,
    WrittenLine,
};
use crate::display::board::Key;
use crate::hardware::bus::GpioController;
use crate::hardware::chip::ChipModel;
use crate::hardware::linux::{self, ChipRef, LineRef, header};
use crate::hardware::own_lines::Line;

/// A pin of the module, and where its wire goes.
type Wire = (&'static str, String);

/// Lists one wire on each line of text.
pub fn wiring_list(panel: &PanelConfig) -> String {
    let own_lines = panel.own_lines.iter().map(|config| own_lines_wiring_list(&panel.name, config));
    let modules =
        panel.modules.iter().map(|module| module_wiring_list(module) + &switches_on_chip(panel, module));
    modules.chain(own_lines).collect::<Vec<_>>().join("\n")
}

fn own_lines_wiring_list(panel: &str, OwnLinesConfig { gpiochip, lines, .. }: &OwnLinesConfig) -> String {
    let wire = |line: &Line<WrittenLine>| {
        let WrittenLine { label, place, describe_wire, .. } = &line.address;
        let (pin, on_header) = match place {
            WrittenAddress::Gpio(line) => (describe_line(gpiochip, line), offset_on_header(gpiochip, line)),
            WrittenAddress::PwmChannel { .. } => (line.address.name(), None),
        };
        format!("{panel} {label}: {pin}, {}\n", describe_wire(line, on_header))
    };
    lines.lines().map(wire).collect()
}

fn module_wiring_list(module: &ModuleConfig) -> String {
    let chip = module.chip;
    let (supply, signal_route) = match chip.needs_5_volts {
        true => (format!("5 V, header pin {}", header::POWER_5V_PIN), ", through a level shifter"),
        false => (format!("3.3 V, header pin {}", header::POWER_PIN), ""),
    };
    let power = [("VCC", supply), ("GND", format!("ground, header pin {}", header::GROUND_PIN))];
    let signals = match &module.connection {
        Connection::Gpio(connection) => gpio_wires(connection, chip),
        Connection::Spi { device, .. } => spi_wires(&device.value, chip),
        Connection::I2c { device, .. } => i2c_wires(&device.value),
    };
    let wires = power.into_iter().chain(signals.into_iter().map(|(pin, end)| (pin, end + signal_route)));
    wires.map(|(pin, end)| format!("{} {pin}: {end}\n", module.part.name)).collect()
}

fn switches_on_chip(panel: &PanelConfig, module: &ModuleConfig) -> String {
    let wire = |switch: &Key| {
        let pins = module.chip.contact_name(module.part.contact_of(&switch.pins)?).replace('-', " and ");
        Some(format!("{} switch {}: between the chip's {pins}\n", module.part.name, switch.name))
    };
    panel.board.switches.iter().filter_map(wire).collect()
}

fn gpio_wires(connection: &GpioConnection, chip: &ChipModel) -> Vec<Wire> {
    let pins = [
        (chip.strobe_pin, connection.stb.as_ref()),
        ("CLK", Some(&connection.clk)),
        (if connection.dout.is_some() { "DIN" } else { chip.data_pin }, Some(&connection.dio)),
        ("DOUT", connection.dout.as_ref()),
    ];
    let wire = |(name, pin): (_, Option<&PinSetting>)| {
        Some((name, describe_line(&connection.gpiochip, pin?.value.as_ref()?)))
    };
    pins.into_iter().filter_map(wire).collect()
}

fn offset_on_header(chip: &ChipRef, line: &LineRef) -> Option<u32> {
    // Only a Raspberry Pi itself can tell which of its lines has a given name, or which of its chips a given number.
    let found = linux::find_line(chip, line).into_iter().chain([stand_in(chip, line)]);
    let mut on_header = found.filter(|address| address.controller != GpioController::Other);
    Some(on_header.next()?.offset).filter(|&offset| offset <= header::LAST_LINE)
}

fn describe_line(chip: &ChipRef, line: &LineRef) -> String {
    match offset_on_header(chip, line).and_then(header_line) {
        Some(description) => description,
        None if *chip == ChipRef::Header => format!("line {line}, with no known header pin"),
        None => format!("line {line} of {chip}"),
    }
}

fn header_line(offset: u32) -> Option<String> {
    Some(format!("GPIO{offset}, header pin {}", header::pin_of_line(offset)?))
}

/// `offset` is `None` on a bus whose pins an overlay chooses.
fn bus_signal(signal: &str, device: &Path, offset: Option<u32>) -> String {
    match offset.and_then(header_line) {
        Some(line) => format!("{line} ({signal})"),
        None => format!("{signal} of {}", device.display()),
    }
}

fn spi_wires(device: &Path, chip: &ChipModel) -> Vec<Wire> {
    let lines = match device.to_str().unwrap_or_default() {
        "/dev/spidev0.0" => Some([8, 11, 9, 10]),
        "/dev/spidev0.1" => Some([7, 11, 9, 10]),
        _ => None,
    };
    let end = |index: usize, signal| bus_signal(signal, device, lines.map(|lines| lines[index]));
    let mut wires = vec![(chip.strobe_pin, end(0, "chip select")), ("CLK", end(1, "SCLK"))];
    match chip.answers() {
        true => wires.extend([("DIO", end(2, "MISO")), ("DIO", end(3, "MOSI") + ", through a 1 k resistor")]),
        false => wires.push((chip.data_pin, end(3, "MOSI"))),
    }
    wires
}

fn i2c_wires(device: &Path) -> Vec<Wire> {
    let is_on_header = device == Path::new("/dev/i2c-1");
    let wire = |(signal, offset)| (signal, bus_signal(signal, device, is_on_header.then_some(offset)));
    [("SDA", 2), ("SCL", 3)].map(wire).into()
}
