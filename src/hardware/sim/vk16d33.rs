//! A VK16D33's registers, behind a simulated I2C controller.

use std::sync::{Arc, Mutex};

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use super::Device;
use super::circuit::Circuit;
use crate::hardware::lock;

pub struct SimI2c(pub Arc<Mutex<Circuit>>);

impl ErrorType for SimI2c {
    type Error = ErrorKind;
}

impl I2c for SimI2c {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let mut circuit = lock(&self.0);
        let addressed = circuit.i2c_address == Some(address);
        let device = &mut circuit.devices[0];
        for operation in operations {
            match operation {
                Operation::Write(bytes) if addressed && device.connected => write(device, bytes),
                _ => return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
            }
        }
        Ok(())
    }
}

fn write(device: &mut Device, bytes: &[u8]) {
    device.record(bytes.to_vec());
    match *bytes {
        [0x12, state @ 0..=3] => (device.volatile.awake, device.lit) = (state % 2 == 1, state == 3),
        _ if !device.volatile.awake => device.require(false, "while_shut_down"),
        [0x10, current @ 0..=15] => device.brightness = current,
        [0x11, 0..=15] => {}
        [first @ 0..=15, ref data @ ..] => {
            for (address, &byte) in (usize::from(first)..).zip(data) {
                device.store(address, byte);
            }
        }
        _ => device.require(false, "bad_command"),
    }
}
