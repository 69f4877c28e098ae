//! The real back end: GPIO, I2C, SPI, PWM and uinput.

mod computer;
mod delay;
mod error;
mod gpio;
pub mod header;
mod i2c;
mod i2c_queue;
mod keyboard;
mod own_lines;
pub mod pwm;
mod spi;

pub use computer::Computer;
pub use error::{DeviceError, SERVICE_USER, owning_group};
pub use gpio::{ChipRef, LineRef, find_line};
pub use keyboard::{EvKeyValue, Keyboard, UINPUT};
pub use own_lines::open_own_lines;

use super::bus::Bus;
use super::chip::{Driver, DriverConfig};
use super::progress::Progress;
use super::wire::Wire;
use super::wire::gpio::Lines;
use super::wire::i2c::I2cWire;
use super::wire::spi::SpiWire;

/// Returns a driver for each of the `chips` on `bus`. Each I2C transfer, which can take long, counts as
/// `progress`.
pub fn open(
    bus: &Bus,
    chips: &[DriverConfig],
    progress: &Progress,
) -> Result<Vec<Box<dyn Driver>>, DeviceError> {
    let wires: Vec<Box<dyn Wire>> = match bus {
        Bus::Gpio { lines, pins_of_chips, write_delay } => {
            let mut pins = Vec::new();
            for (line, drive) in lines {
                pins.push((gpio::claim(line, *drive, true)?, *drive));
            }
            Lines::new(pins, delay::PreciseClock, *write_delay).into_wires(pins_of_chips)
        }
        Bus::I2c { device, addresses } => vec![Box::new(I2cWire(i2c::open(device, addresses, progress)?))],
        Bus::Spi { device, hertz, miso } => {
            vec![Box::new(SpiWire {
                controller: spi::open(device, *hertz)?,
                miso: *miso,
                no_op: chips[0].no_op(),
            })]
        }
        Bus::OwnLines(_) => Vec::new(),
    };
    Ok(chips.iter().zip(wires).map(|(chip, wire)| chip.driver(wire)).collect())
}

/// Fails if `open` would fail once the `held` buses are closed. Drives no pin.
pub fn check(bus: &Bus, held: &[&Bus]) -> Result<(), DeviceError> {
    let is_ours = |line| held.iter().flat_map(|bus| bus.lines()).any(|ours| ours == line);
    match bus {
        Bus::Gpio { .. } => {
            bus.lines().into_iter().filter(|line| !is_ours(*line)).try_for_each(gpio::check_free)
        }
        Bus::OwnLines(own) => own.lines().try_for_each(|line| own_lines::check(line, is_ours(&line.address))),
        Bus::I2c { device, addresses } => i2c::open_files(device, addresses).map(drop),
        // Closing the device again would wait for a transfer that is under way.
        Bus::Spi { device, .. } if held.contains(&bus) && device.exists() => Ok(()),
        Bus::Spi { device, .. } => spi::open_file(device).map(drop),
    }
}

/// Claims no line.
pub fn detect_computer() -> Computer {
    match Computer::from_device_tree() {
        Computer::Unknown if gpio::has_raspberry_pi_chip() => Computer::RaspberryPi,
        known => known,
    }
}
