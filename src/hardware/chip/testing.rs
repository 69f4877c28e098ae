//! Drivers on a wire that gives a fixed answer.

use super::{Addressing, ChipModel, DriverConfig};
use crate::hardware::wire::{Fault, Wire};
use crate::testing::hex;

/// The chip with every grid and every key.
pub fn with_every_grid_and_key(chip: &str) -> DriverConfig {
    let model = ChipModel::named(chip).unwrap();
    let contacts = model.contacts().collect();
    DriverConfig { model, chain: 1, address: 0, addressing: Addressing::Auto, grids: model.grids, contacts }
}

struct Answering(Vec<u8>);

impl Wire for Answering {
    fn write(&mut self, _: &[Vec<u8>]) -> Result<(), Fault> {
        Ok(())
    }

    /// Panics unless the driver reads exactly as many bytes as the answer has.
    fn read(&mut self, _: u8, answer: &mut [u8]) -> Result<(), Fault> {
        answer.copy_from_slice(&self.0);
        Ok(())
    }
}

fn scan(chip: &str, answer: Vec<u8>) -> Result<Option<String>, Fault> {
    let driver_config = with_every_grid_and_key(chip);
    let Some(closed) = driver_config.driver(Box::new(Answering(answer))).scan()? else { return Ok(None) };
    let pressed = driver_config.model.contacts().filter(|&contact| closed.contains(contact));
    Ok(Some(pressed.map(|contact| driver_config.model.contact_name(contact)).collect::<Vec<_>>().join(" ")))
}

/// The names of the keys that the driver takes these bytes for.
pub fn keys_for(chip: &str, answer: &str) -> Result<Option<String>, Fault> {
    scan(chip, hex(answer))
}

/// For each byte of a scan, the bits that the driver takes for keys.
pub fn key_bits(chip: &str, bytes: usize) -> Vec<u8> {
    let is_key = |byte: usize, mask: u8| {
        let mut answer = vec![0; bytes];
        answer[byte] = mask;
        scan(chip, answer).unwrap().is_some_and(|names| !names.is_empty())
    };
    (0..bytes).map(|byte| (0..8).map(|bit| 1 << bit).filter(|&mask| is_key(byte, mask)).sum()).collect()
}
