//! What every simulated chip has, whatever its interface.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::hardware::chip::Contact;

const LOG_DEPTH: usize = 32;

#[derive(Debug, Default)]
pub struct ChipState {
    pub ram: Vec<u8>,
    pub lit: bool,
    pub brightness: u8,
    /// How often each rule of the datasheet has been broken.
    pub violations: BTreeMap<&'static str, u64>,
    /// The latest transfers, oldest first.
    pub(super) log: VecDeque<Vec<u8>>,
    closed: BTreeSet<Contact>,
    diodes: bool,
}

impl ChipState {
    /// Dark, with random RAM.
    pub(super) fn power_on(&mut self, ram_bytes: usize, brightness: u8) {
        self.ram.resize(ram_bytes, 0);
        fastrand::fill(&mut self.ram);
        self.lit = false;
        self.brightness = brightness;
    }

    pub(super) fn require(&mut self, kept: bool, rule: &'static str) {
        if !kept {
            *self.violations.entry(rule).or_default() += 1;
        }
    }

    pub(super) fn store(&mut self, first: usize, bytes: &[u8]) {
        self.require(first + bytes.len() <= self.ram.len(), "overrun");
        for (cell, byte) in self.ram.iter_mut().skip(first).zip(bytes) {
            *cell = *byte;
        }
    }

    pub(super) fn record(&mut self, transfer: Vec<u8>) {
        if self.log.len() == LOG_DEPTH {
            self.log.pop_front();
        }
        self.log.push_back(transfer);
    }

    pub(super) fn set_key(&mut self, contact: Contact, down: bool, diodes: bool) {
        self.diodes = diodes;
        match down {
            true => self.closed.insert(contact),
            false => self.closed.remove(&contact),
        };
    }

    /// Whether the scan pulse on `output` arrives at `input`, directly or round a rectangle.
    pub(super) fn conducts(&self, input: u8, output: u8) -> bool {
        let closed = |input, output| self.closed.contains(&Contact { input, output });
        let detour = |corner: &Contact| closed(input, corner.output) && closed(corner.input, output);
        closed(input, output) || (!self.diodes && self.closed.iter().any(detour))
    }
}
