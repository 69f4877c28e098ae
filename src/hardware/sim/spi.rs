//! A simulated SPI controller, which makes edges for the same chip models as GPIO does.

use std::sync::{Arc, Mutex};

use super::circuit::Circuit;
use super::socket::ChipSocket;
use crate::hardware::chip::DriverConfig;
use crate::hardware::lock;
use crate::hardware::wire::gpio::{ChipPins, Drive, LineId};
use crate::hardware::wire::spi::{MisoWiring, SpiController, SpiTransfer};
use crate::hardware::wire::{Fault, Framing};

const SCLK: usize = 0;
const DIO: usize = 1;
const CHIP_SELECT: usize = 2;

/// The rise time through the resistor from MOSI, which like a pull-up lets the chip win.
const RISE_NS: u64 = 100;
const DESELECTED_NS: u64 = 10_000;

pub struct SimSpi {
    pub circuit: Arc<Mutex<Circuit>>,
    half_period_ns: u64,
}

impl SimSpi {
    pub fn new(chip: &DriverConfig, hertz: u32, miso: MisoWiring) -> Self {
        let chip_pins = ChipPins {
            framing: Framing::Strobed,
            clk: LineId(SCLK),
            dio: LineId(DIO),
            dout: LineId(DIO),
            stb: Some(LineId(CHIP_SELECT)),
            period_ns: 0,
            rise_ns: None,
        };
        // A chip that never answers needs no resistor.
        let data = if miso == MisoWiring::Wired { Drive::OpenDrain } else { Drive::PushPull };
        let drives = [Drive::PushPull, data, Drive::PushPull];
        let circuit = Circuit::shared(vec![ChipSocket::new(chip, Some(chip_pins))], &drives, RISE_NS);
        Self { circuit, half_period_ns: 500_000_000 / u64::from(hertz) }
    }

    /// Mode 3: data changes as the clock falls, and is taken as it rises.
    fn exchange_byte(&self, circuit: &mut Circuit, sent: u8) -> u8 {
        let mut received = 0;
        for bit in (0..8).rev() {
            circuit.run_for(self.half_period_ns);
            circuit.write(SCLK, false);
            circuit.write(DIO, sent >> bit & 1 == 1);
            circuit.run_for(self.half_period_ns);
            received |= u8::from(circuit.read(DIO)) << bit;
            circuit.write(SCLK, true);
        }
        received
    }
}

impl SpiController for SimSpi {
    fn exchange(&mut self, message: &mut [SpiTransfer]) -> Result<(), Fault> {
        let circuit = &mut *lock(&self.circuit);
        let last = message.len().saturating_sub(1);
        for (index, transfer) in message.iter_mut().enumerate() {
            circuit.write(CHIP_SELECT, false);
            transfer.bytes.iter_mut().for_each(|byte| *byte = self.exchange_byte(circuit, *byte));
            circuit.run_for(1000 * u64::from(transfer.delay_us));
            // On the last transfer, the request to deselect means the opposite.
            if transfer.then_deselect != (index == last) {
                circuit.write(CHIP_SELECT, true);
                circuit.run_for(DESELECTED_NS);
            }
        }
        Ok(())
    }
}
