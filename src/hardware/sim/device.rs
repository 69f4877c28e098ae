//! What every simulated chip has, whatever its interface.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::hardware::chip::Switch;

const LOG_DEPTH: usize = 32;

#[derive(Debug, Default)]
pub struct Device {
    pub ram: Vec<u8>,
    pub lit: bool,
    pub brightness: u8,
    /// How often each rule of the datasheet has been broken.
    pub violations: BTreeMap<&'static str, u64>,
    /// The latest transfers, oldest first.
    pub(super) log: VecDeque<Vec<u8>>,
    pub(super) connected: bool,
    /// What a power cycle loses.
    pub(super) volatile: Volatile,
    power_on_brightness: u8,
    closed: BTreeSet<Switch>,
    diodes: bool,
}

#[derive(Debug, Default)]
pub(super) struct Volatile {
    pub awake: bool,
    pub fixed_address: bool,
    pub read_mode: bool,
    pub transfer: Option<super::serial::Transfer>,
}

impl Device {
    pub(super) fn new(ram_bytes: usize, power_on_brightness: u8) -> Self {
        let mut device =
            Self { ram: vec![0; ram_bytes], connected: true, power_on_brightness, ..Self::default() };
        device.reset();
        device
    }

    pub(super) fn reset(&mut self) {
        fastrand::fill(&mut self.ram);
        self.lit = false;
        self.brightness = self.power_on_brightness;
        self.volatile = Volatile::default();
    }

    pub(super) fn require(&mut self, kept: bool, rule: &'static str) {
        if !kept {
            *self.violations.entry(rule).or_default() += 1;
        }
    }

    pub(super) fn store(&mut self, address: usize, byte: u8) {
        self.require(address < self.ram.len(), "overrun");
        if let Some(cell) = self.ram.get_mut(address) {
            *cell = byte;
        }
    }

    pub(super) fn record(&mut self, transfer: Vec<u8>) {
        if self.log.len() == LOG_DEPTH {
            self.log.pop_front();
        }
        self.log.push_back(transfer);
    }

    pub(super) fn set_key(&mut self, switch: Switch, down: bool, diodes: bool) {
        self.diodes = diodes;
        match down {
            true => self.closed.insert(switch),
            false => self.closed.remove(&switch),
        };
    }

    /// Whether the scan pulse on KS`output` arrives at K`input`, directly or round a rectangle.
    pub(super) fn conducts(&self, input: u8, output: u8) -> bool {
        let closed = |input, output| self.closed.contains(&Switch { input, output });
        let detour = |corner: &Switch| closed(input, corner.output) && closed(corner.input, output);
        closed(input, output) || (!self.diodes && self.closed.iter().any(detour))
    }
}
