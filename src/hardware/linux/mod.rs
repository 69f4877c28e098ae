//! The real back end: GPIO, I2C, SPI and uinput.

mod delay;
mod error;
mod gpio;
pub mod header;
mod i2c;
mod keyboard;
mod spi;

pub use error::{DeviceError, SERVICE_USER, owning_group};
pub use gpio::{ChipRef, LineRef, find_line};
pub use keyboard::{Keyboard, UINPUT};

use super::bus::Bus;
use super::chip::{Driver, Fitting};
use super::wire::Wire;
use super::wire::gpio::Lines;
use super::wire::i2c::I2cWire;
use super::wire::spi::SpiWire;

/// Gives a driver for each of the `chips` on `bus`.
pub fn open(bus: &Bus, chips: &[Fitting]) -> Result<Vec<Box<dyn Driver>>, DeviceError> {
    let wires: Vec<Box<dyn Wire>> = match bus {
        Bus::Gpio { lines, ports, arrival } => {
            let mut pins = Vec::new();
            for (line, drive) in lines {
                pins.push((gpio::claim(line, *drive)?, *drive));
            }
            Lines::new(pins, delay::PreciseClock, *arrival).into_wires(ports)
        }
        Bus::I2c { device, addresses } => vec![Box::new(I2cWire(i2c::open(device, addresses)?))],
        Bus::Spi { device, hertz, miso } => {
            vec![Box::new(SpiWire { controller: spi::open(device, *hertz)?, miso: *miso })]
        }
    };
    Ok(chips.iter().zip(wires).map(|(chip, wire)| chip.driver(wire)).collect())
}

/// Tells whether `open` would work once the `held` buses are closed, without driving a pin.
pub fn check(bus: &Bus, held: &[&Bus]) -> Result<(), DeviceError> {
    match bus {
        Bus::Gpio { .. } => {
            let is_ours = |line| held.iter().flat_map(|bus| bus.lines()).any(|ours| ours == line);
            bus.lines().filter(|line| !is_ours(*line)).try_for_each(gpio::check_free)
        }
        Bus::I2c { device, addresses } => i2c::open(device, addresses).map(drop),
        Bus::Spi { device, .. } => spi::open_file(device).map(drop),
    }
}
