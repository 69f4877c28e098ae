//! CLK, DIO and STB: a transfer lasts while STB is low.

use super::{ChipPins, Fault, HOLD_NS, IoPin, LineId, Lines, NanosecondClock, OUTPUT_DELAY_NS, SETUP_NS};

const PERIOD_NS: u64 = 1000;
/// Both the time that STB stays high, and its distance from the last clock.
const STROBE_NS: u64 = 1000;
/// The time from the last clock of a read command to the first of its answer.
const READ_WAIT_NS: u64 = 2000;

pub fn transfer(
    lines: &mut Lines<impl IoPin, impl NanosecondClock>,
    chip_pins: &ChipPins,
    stb: LineId,
    bytes: &[u8],
    answer: &mut [u8],
) -> Result<(), Fault> {
    let edge = lines.driven_edge_ns(chip_pins.dio);
    let pulse = chip_pins.pulse_ns(lines, PERIOD_NS);
    // The chip does nothing until the first rising clock, and the read before that flushes this edge too.
    lines.set_unflushed(stb, false, lines.changed_at(stb) + STROBE_NS + edge)?;
    // STB's fall is to the first bit what a rising clock is to each later one.
    let mut rose_at = lines.now();
    for byte in bytes {
        for bit in 0..8 {
            // The chip looks at DIO only on the rising edge. Setting it before the clock falls gives
            // an open-drain line a whole call more to rise in.
            lines.set_unflushed(chip_pins.dio, byte >> bit & 1 == 1, rose_at + HOLD_NS + edge)?;
            lines.set(chip_pins.clk, false, rose_at + pulse)?;
            let data_ready = lines.settled_at(chip_pins.dio) + SETUP_NS;
            lines.set(chip_pins.clk, true, data_ready.max(lines.now() + pulse))?;
            rose_at = lines.now();
        }
    }
    if answer.is_empty() {
        return deselect(lines, chip_pins, stb);
    }
    read(lines, chip_pins, pulse, answer)?;
    deselect(lines, chip_pins, stb)?;
    // The chip lets go only now, so the next transfer has to wait for the rise.
    lines.mark_changed(chip_pins.dio);
    Ok(())
}

fn read(
    lines: &mut Lines<impl IoPin, impl NanosecondClock>,
    chip_pins: &ChipPins,
    pulse: u64,
    answer: &mut [u8],
) -> Result<(), Fault> {
    let command_end = lines.changed_at(chip_pins.clk) + lines.driven_edge_ns(chip_pins.dio);
    lines.set_unflushed(chip_pins.dio, true, command_end + HOLD_NS)?;
    lines.wait_until(command_end + READ_WAIT_NS);
    // Only the host has to see these levels, and the host sees a rise sooner than the chip does.
    let visible_ns = OUTPUT_DELAY_NS + lines.rise_ns(chip_pins.dout) * 9 / 16;
    let mut rose_at = lines.changed_at(chip_pins.clk);
    for byte in answer {
        *byte = 0;
        for bit in 0..8 {
            lines.set(chip_pins.clk, false, rose_at + pulse)?;
            let fell_at = lines.now();
            lines.set_unflushed(chip_pins.clk, true, fell_at + pulse)?;
            *byte |= u8::from(lines.sample(chip_pins.dout, fell_at + visible_ns)?) << bit;
            rose_at = lines.changed_at(chip_pins.clk);
        }
    }
    Ok(())
}

/// Raising STB makes the chip drop any incomplete byte.
pub fn deselect(
    lines: &mut Lines<impl IoPin, impl NanosecondClock>,
    chip_pins: &ChipPins,
    stb: LineId,
) -> Result<(), Fault> {
    let edge = lines.driven_edge_ns(chip_pins.dio);
    lines.set(stb, true, lines.changed_at(chip_pins.clk) + STROBE_NS + edge)?;
    lines.set(chip_pins.clk, true, 0)
}
