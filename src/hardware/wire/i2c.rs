//! An I2C bus as a wire.

use embedded_hal::i2c::{Error, ErrorKind, I2c, NoAcknowledgeSource};

use super::{Fault, Wire};

pub struct I2cWire<I>(pub I);

impl<I: I2c<Error = Fault> + Send> Wire for I2cWire<I> {
    fn write(&mut self, transfers: &[Vec<u8>]) -> Result<(), Fault> {
        for (&address, bytes) in transfers.iter().filter_map(|transfer| transfer.split_first()) {
            self.0.write(address, bytes)?;
        }
        Ok(())
    }

    fn read(&mut self, address: u8, answer: &mut [u8]) -> Result<(), Fault> {
        self.0.read(address, answer)
    }
}

impl Error for Fault {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::NoAck => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown),
            Self::I2cArbitrationLost => ErrorKind::ArbitrationLoss,
            _ => ErrorKind::Other,
        }
    }
}
