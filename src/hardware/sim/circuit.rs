//! The electrical side: lines with pull-ups and rise times, on a virtual clock.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use super::Device;
use super::serial::Decoder;
use crate::hardware::chip::SerialChip;
use crate::hardware::lock;
use crate::hardware::wire::{Clock, Drive};

struct Net {
    drive: Drive,
    host_high: bool,
    /// The level that the chips see.
    level: bool,
    climbing_since: Option<u64>,
}

#[derive(Default)]
pub struct Circuit {
    pub devices: Vec<Device>,
    /// One for each serial device.
    pub decoders: Vec<Decoder>,
    pub i2c_address: Option<u8>,
    /// From release until the chips see a high level.
    pub rise_ns: u64,
    nets: Vec<Net>,
    now: u64,
}

impl Circuit {
    pub fn serial(drives: &[Drive], chips: &[SerialChip], rise_ns: u64) -> Self {
        let net = |&drive| Net { drive, host_high: true, level: true, climbing_since: None };
        Self {
            devices: chips.iter().map(|chip| Device::new(chip.model.ram_bytes(), 0)).collect(),
            decoders: chips.iter().map(Decoder::new).collect(),
            nets: drives.iter().map(net).collect(),
            rise_ns,
            // The lines have been idle for a while.
            now: 1_000_000,
            i2c_address: None,
        }
    }

    pub fn i2c(address: u8) -> Self {
        Self { devices: vec![Device::new(16, 15)], i2c_address: Some(address), ..Self::default() }
    }

    /// Brings every level into line with who is driving it, and tells the chips of each edge.
    pub fn resolve(&mut self) {
        while let Some(line) = (0..self.nets.len()).find(|&line| self.update(line)) {
            let level = self.nets[line].level;
            for (decoder, device) in self.decoders.iter_mut().zip(&mut self.devices) {
                decoder.edge(device, line, level, self.now);
            }
        }
    }

    /// Tells whether the level changed.
    fn update(&mut self, line: usize) -> bool {
        let net = &mut self.nets[line];
        let driven_high = net.host_high && net.drive == Drive::PushPull;
        let mut pulled_low = !net.host_high;
        for (decoder, device) in self.decoders.iter().zip(&mut self.devices) {
            if decoder.pulls_low(device, line) {
                device.require(!driven_high, "contention");
                pulled_low = true;
            }
        }
        let floating = !driven_high && !pulled_low;
        net.climbing_since = (floating && !net.level).then(|| net.climbing_since.unwrap_or(self.now));
        let level = match net.climbing_since {
            Some(since) => self.now >= since + self.rise_ns,
            None => driven_high || floating,
        };
        std::mem::replace(&mut net.level, level) != level
    }

    fn advance(&mut self, nanoseconds: u64) {
        let end = self.now + nanoseconds;
        while self.now < end {
            let arrivals = self.nets.iter().filter_map(|net| Some(net.climbing_since? + self.rise_ns));
            self.now = arrivals.fold(end, u64::min).max(self.now);
            self.resolve();
        }
    }

    /// The host's threshold is lower than the chips', so it sees a rise at half time.
    fn host_sees_high(&self, line: usize) -> bool {
        let net = &self.nets[line];
        net.level || net.climbing_since.is_some_and(|since| self.now >= since + self.rise_ns / 2)
    }
}

pub struct SimPin {
    circuit: Arc<Mutex<Circuit>>,
    line: usize,
}

impl SimPin {
    /// Takes a line and sets it high, as requesting a real one does.
    pub fn claim(circuit: &Arc<Mutex<Circuit>>, line: usize) -> Self {
        let mut pin = Self { circuit: circuit.clone(), line };
        let Ok(()) = pin.set_high();
        pin
    }

    fn drive(&mut self, high: bool) -> Result<(), Infallible> {
        let mut circuit = lock(&self.circuit);
        circuit.nets[self.line].host_high = high;
        circuit.resolve();
        Ok(())
    }
}

impl ErrorType for SimPin {
    type Error = Infallible;
}

impl OutputPin for SimPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.drive(true)
    }
}

impl InputPin for SimPin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(lock(&self.circuit).host_sees_high(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

pub struct SimClock(pub Arc<Mutex<Circuit>>);

impl DelayNs for SimClock {
    fn delay_ns(&mut self, nanoseconds: u32) {
        lock(&self.0).advance(nanoseconds.into());
    }
}

impl Clock for SimClock {
    fn now_ns(&mut self) -> u64 {
        lock(&self.0).now
    }
}
