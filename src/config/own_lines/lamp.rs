//! The `indicators` that have a line each.

use super::builder::{Builder, DeviceReader, KindAndLines};
use super::line::{LINE_KEYS, WrittenLine, entries_on_own_lines, line_in, options, rail, read_output};
use crate::config::Error;
use crate::config::names::new_name;
use crate::config::setting::Setting;
use crate::display::board::{Indicator, LedDriver};
use crate::hardware::own_lines::{DeviceKind, Line};
use crate::hardware::ram::{Bit, LAMP_ADDRESSES};

pub const LAMPS: DeviceReader = DeviceReader { key: "indicators", entries: entries_on_own_lines, read };

fn read(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let options = options(entry, LINE_KEYS)?;
    let address = WrittenLine::read(line_in(&options)?, format!("indicator {}", entry.name), describe_wire)?;
    let line = read_output(&options, address)?;
    let number = builder.count(|kind| matches!(kind, DeviceKind::Lamp { .. }));
    let (board, bit) = (&mut *builder.board, 8 * LAMP_ADDRESSES.start + number);
    let name = new_name(entry, entry.name, board.indicators.iter().map(|indicator| &indicator.name))?;
    board.indicators.push(Indicator { name, bits: Vec::from_iter(Bit::from_number(bit)) });
    board.led_drivers.push(LedDriver { name: line.address.name(), bits: bit..bit + 1 });
    Ok((DeviceKind::Lamp { number }, vec![line]))
}

fn describe_wire(lamp: &Line<WrittenLine>, _: Option<u32>) -> String {
    format!("through the LED and a resistor to {}", rail(!lamp.is_active_high))
}
