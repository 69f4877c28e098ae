//! A simulated I2C controller.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use embedded_hal::i2c::{ErrorType, I2c, Operation};

use super::circuit::Circuit;
use super::socket::{ChipSocket, SocketInterface};
use crate::hardware::lock;
use crate::hardware::wire::Fault;

/// These chips scan their keys over milliseconds, which pass outside any transfer. So they go by
/// the `clock` that the worker does, and not by the circuit's.
pub struct SimI2c<C> {
    pub circuit: Arc<Mutex<Circuit>>,
    pub clock: C,
}

impl<C> ErrorType for SimI2c<C> {
    type Error = Fault;
}

impl<C: Fn() -> Duration> I2c for SimI2c<C> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), Fault> {
        let now_ns = (self.clock)().as_nanos() as u64;
        let mut circuit = lock(&self.circuit);
        for operation in operations {
            if !circuit.sockets.iter_mut().any(|socket| acknowledges(socket, address, operation, now_ns)) {
                return Err(Fault::NoAck);
            }
        }
        Ok(())
    }
}

fn acknowledges(socket: &mut ChipSocket, address: u8, operation: &mut Operation<'_>, now_ns: u64) -> bool {
    let ChipSocket { state, pins: SocketInterface::I2c(logic), .. } = socket else { return false };
    match operation {
        Operation::Write(bytes) => {
            state.record([&[address], *bytes].concat());
            logic.write(state, address, bytes)
        }
        Operation::Read(answer) => logic.read(state, address, answer, now_ns),
    }
}
