//! A simulated I2C controller.

use std::sync::{Arc, Mutex};

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use super::circuit::Circuit;
use super::socket::{Pins, Socket};
use crate::hardware::lock;

pub struct SimI2c(pub Arc<Mutex<Circuit>>);

impl ErrorType for SimI2c {
    type Error = ErrorKind;
}

impl I2c for SimI2c {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let mut circuit = lock(&self.0);
        for operation in operations {
            if !circuit.sockets.iter_mut().any(|socket| acknowledges(socket, address, operation)) {
                return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
            }
        }
        Ok(())
    }
}

fn acknowledges(socket: &mut Socket, address: u8, operation: &mut Operation<'_>) -> bool {
    let Socket { device, pins: Pins::I2c(logic), .. } = socket else { return false };
    match operation {
        Operation::Write(bytes) => {
            device.record([&[address], *bytes].concat());
            logic.write(device, address, bytes)
        }
        Operation::Read(_) => false,
    }
}
