//! The wires that a configuration means, for a user to compare with their bench.

use std::path::Path;

use super::host::stand_in;
use crate::config::{Connection, GpioConnection, PanelConfig, PinSetting};
use crate::hardware::bus::GpioController;
use crate::hardware::linux::{self, ChipRef, LineRef, header};
use crate::hardware::wire::Framing;

/// A pin of the module, and where its wire goes.
type Wire = (&'static str, String);

/// One wire a line.
pub fn wiring_list(panel: &PanelConfig) -> String {
    let mut wires = vec![
        ("VCC", format!("3.3 V, header pin {}", header::POWER_PIN)),
        ("GND", format!("ground, header pin {}", header::GROUND_PIN)),
    ];
    let answers = panel.board.chip.answers();
    wires.extend(match &panel.connection {
        Connection::Gpio(connection) => gpio_wires(connection),
        Connection::Spi { device, .. } => spi_wires(&device.value, answers),
        Connection::I2c { device, .. } => i2c_wires(&device.value),
    });
    wires.iter().map(|(pin, end)| format!("{} {pin}: {end}\n", panel.name)).collect()
}

fn gpio_wires(connection: &GpioConnection) -> Vec<Wire> {
    let only_listens = connection.dout.is_some() || connection.framing == Framing::TwoWire;
    let pins = [
        ("STB", connection.stb.as_ref()),
        ("CLK", Some(&connection.clk)),
        (if only_listens { "DIN" } else { "DIO" }, Some(&connection.dio)),
        ("DOUT", connection.dout.as_ref()),
    ];
    let wire = |(name, pin): (_, Option<&PinSetting>)| {
        Some((name, describe_line(&connection.gpiochip, pin?.value.as_ref()?)))
    };
    pins.into_iter().filter_map(wire).collect()
}

fn describe_line(chip: &ChipRef, line: &LineRef) -> String {
    // Only a Raspberry Pi itself can tell which of its lines has a name, or which of its chips a number.
    let found = linux::find_line(chip, line).into_iter().chain([stand_in(chip, line)]);
    let mut on_header = found.filter(|address| address.controller != GpioController::Other);
    match on_header.next().and_then(|address| header_line(address.offset)) {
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

fn spi_wires(device: &Path, answers: bool) -> Vec<Wire> {
    let lines = match device.to_str().unwrap_or_default() {
        "/dev/spidev0.0" => Some([8, 11, 9, 10]),
        "/dev/spidev0.1" => Some([7, 11, 9, 10]),
        _ => None,
    };
    let end = |index: usize, signal| bus_signal(signal, device, lines.map(|lines| lines[index]));
    let mut wires = vec![("STB", end(0, "chip select")), ("CLK", end(1, "SCLK"))];
    match answers {
        true => wires.extend([("DIO", end(2, "MISO")), ("DIO", end(3, "MOSI") + ", through a 1 k resistor")]),
        false => wires.push(("DIO", end(3, "MOSI"))),
    }
    wires
}

fn i2c_wires(device: &Path) -> Vec<Wire> {
    let is_on_header = device == Path::new("/dev/i2c-1");
    let wire = |(signal, offset)| (signal, bus_signal(signal, device, is_on_header.then_some(offset)));
    [("SDA", 2), ("SCL", 3)].map(wire).into()
}
