//! The electrical side: lines with pull-ups and rise times, on a virtual clock.

use std::sync::{Arc, Mutex};

use super::socket::{Pins, Socket};
use crate::hardware::wire::gpio::Drive;

struct Net {
    drive: Drive,
    host_high: bool,
    /// The level that the chips see.
    level: bool,
    climbing_since: Option<u64>,
}

pub struct Circuit {
    pub sockets: Vec<Socket>,
    /// From release until the chips see a high level.
    pub rise_ns: u64,
    pub now: u64,
    nets: Vec<Net>,
}

impl Circuit {
    pub fn shared(sockets: Vec<Socket>, drives: &[Drive], rise_ns: u64) -> Arc<Mutex<Self>> {
        let net = |&drive| Net { drive, host_high: true, level: true, climbing_since: None };
        // The lines have been idle for a while.
        let now = 1_000_000;
        Arc::new(Mutex::new(Self { sockets, rise_ns, now, nets: drives.iter().map(net).collect() }))
    }

    pub fn drive(&mut self, line: usize, high: bool) {
        self.nets[line].host_high = high;
        self.resolve();
    }

    /// The host's threshold is lower than the chips', so it sees a rise at half time.
    pub fn host_sees_high(&self, line: usize) -> bool {
        let net = &self.nets[line];
        net.level || net.climbing_since.is_some_and(|since| self.now >= since + self.rise_ns / 2)
    }

    pub fn advance(&mut self, nanoseconds: u64) {
        let end = self.now + nanoseconds;
        while self.now < end {
            let arrivals = self.nets.iter().filter_map(|net| Some(net.climbing_since? + self.rise_ns));
            self.now = arrivals.fold(end, u64::min).max(self.now);
            self.resolve();
        }
    }

    /// Brings every level into line with who is driving it, and tells the chips of each edge.
    pub fn resolve(&mut self) {
        while let Some(line) = (0..self.nets.len()).find(|&line| self.update(line)) {
            for socket in &mut self.sockets {
                if let Pins::Serial(decoder) = &mut socket.pins {
                    decoder.edge(&mut socket.device, line, self.nets[line].level, self.now);
                }
            }
        }
    }

    /// Tells whether the level changed.
    fn update(&mut self, line: usize) -> bool {
        let net = &mut self.nets[line];
        let driven_high = net.host_high && net.drive == Drive::PushPull;
        let mut pulled_low = !net.host_high;
        for socket in &mut self.sockets {
            if matches!(&socket.pins, Pins::Serial(decoder) if decoder.pulls_low(line)) {
                socket.device.require(!driven_high, "contention");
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
}
