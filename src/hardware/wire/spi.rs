//! An SPI controller as the wire of a chip with an STB pin.
//!
//! Chip select is STB, MISO is on DIO, and MOSI reaches DIO through a resistor, so that the chip can
//! pull against it. Only what the controllers of both the Pi 4 and the Pi 5 can do is used.

use super::{Fault, Wire};

/// The time from the last clock until STB may rise.
const STROBE_US: u16 = 1;
/// The time from a read command to its answer.
const READ_WAIT_US: u16 = 2;

/// Part of a message, as the controller sends it: in mode 3, most significant bit first.
pub struct SpiTransfer {
    /// What to send, and afterwards what was received.
    pub bytes: Vec<u8>,
    /// After the last clock, and before chip select changes.
    pub delay_us: u16,
    /// Whether to raise chip select before the next transfer. It always rises after the last.
    pub then_deselect: bool,
}

impl SpiTransfer {
    /// A `Wire` sends the least significant bit first, which neither controller can send.
    fn new(bytes: &[u8], delay_us: u16) -> Self {
        Self { bytes: bytes.iter().map(|byte| byte.reverse_bits()).collect(), delay_us, then_deselect: false }
    }

    fn received(&self) -> impl Iterator<Item = u8> {
        self.bytes.iter().map(|byte| byte.reverse_bits())
    }
}

pub trait SpiController: Send {
    /// Returns true if the mode had to be set.
    fn ensure_mode_3(&mut self) -> Result<bool, Fault> {
        Ok(false)
    }

    fn exchange(&mut self, message: &mut [SpiTransfer]) -> Result<(), Fault>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MisoWiring {
    /// MISO is on DIO, so it echoes every write.
    Wired,
    /// The chip never answers, so MISO need not be wired.
    Unused,
}

pub struct SpiWire<C> {
    pub controller: C,
    pub miso: MisoWiring,
    /// A transfer that does nothing to the chip.
    pub no_op: Vec<u8>,
}

impl<C: SpiController> SpiWire<C> {
    fn exchange(&mut self, message: &mut [SpiTransfer]) -> Result<(), Fault> {
        if self.controller.ensure_mode_3()? {
            self.set_clock_polarity()?;
        }
        self.controller.exchange(message)
    }

    /// A Pi 5 sets the clock's polarity only after chip select has fallen, which spoils the first
    /// transfer. The next whole frame undoes whatever the chip has made of it.
    fn set_clock_polarity(&mut self) -> Result<(), Fault> {
        self.controller.exchange(&mut [SpiTransfer::new(&self.no_op, STROBE_US)])
    }

    fn check_echo(&self, sent: &[u8], transfer: &SpiTransfer) -> Result<(), Fault> {
        if self.miso == MisoWiring::Unused || transfer.received().eq(sent.iter().copied()) {
            Ok(())
        } else if transfer.received().all(|byte| byte == 0xFF) {
            Err(Fault::EchoHigh)
        } else if transfer.received().all(|byte| byte == 0) {
            Err(Fault::EchoLow)
        } else {
            Err(Fault::EchoGarbled)
        }
    }
}

impl<C: SpiController> Wire for SpiWire<C> {
    fn recover(&mut self) -> Result<(), Fault> {
        self.controller.ensure_mode_3()?;
        self.set_clock_polarity()
    }

    /// One message holds a whole frame: at most 19 transfers, where about 32 are allowed.
    fn write(&mut self, transfers: &[Vec<u8>]) -> Result<(), Fault> {
        let mut message: Vec<SpiTransfer> =
            transfers.iter().map(|bytes| SpiTransfer::new(bytes, STROBE_US)).collect();
        let Some((_last, earlier)) = message.split_last_mut() else { return Ok(()) };
        earlier.iter_mut().for_each(|transfer| transfer.then_deselect = true);
        self.exchange(&mut message)?;
        transfers.iter().zip(&message).try_for_each(|(sent, transfer)| self.check_echo(sent, transfer))
    }

    fn read(&mut self, first: u8, answer: &mut [u8]) -> Result<(), Fault> {
        // Ones leave DIO to the chip, which only pulls low.
        answer.fill(0xFF);
        let mut message = [SpiTransfer::new(&[first], READ_WAIT_US), SpiTransfer::new(answer, STROBE_US)];
        self.exchange(&mut message)?;
        self.check_echo(&[first], &message[0])?;
        answer.iter_mut().zip(message[1].received()).for_each(|(to, from)| *to = from);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A controller whose MISO gives each sent byte, changed by the function.
    struct Echoing(fn(u8) -> u8);

    impl SpiController for Echoing {
        fn exchange(&mut self, message: &mut [SpiTransfer]) -> Result<(), Fault> {
            message
                .iter_mut()
                .flat_map(|transfer| &mut transfer.bytes)
                .for_each(|byte| *byte = self.0(*byte));
            Ok(())
        }
    }

    #[test]
    fn the_echo_tells_which_wire_is_missing() {
        for (controller, outcome) in [
            (Echoing(|byte| byte), Ok(())),
            (Echoing(|_| 0xFF), Err(Fault::EchoHigh)),
            (Echoing(|_| 0x00), Err(Fault::EchoLow)),
            (Echoing(|byte| byte >> 1), Err(Fault::EchoGarbled)),
        ] {
            let mut wire = SpiWire { controller, miso: MisoWiring::Wired, no_op: Vec::new() };
            assert_eq!(wire.write(&[vec![0x40], vec![0xC0, 0x06]]), outcome);
            assert_eq!(wire.read(0x42, &mut [0; 4]), outcome);
            wire.miso = MisoWiring::Unused;
            assert_eq!(wire.write(&[vec![0x40]]), Ok(()));
        }
    }
}
