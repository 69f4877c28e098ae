//! The electrical side: lines with pull-ups and rise times, on a virtual clock.

use std::sync::{Arc, Mutex};

use super::interconnect::Interconnect;
use super::link::{DelayedWrite, PcieLink};
use super::socket::{ChipSocket, SocketInterface};
use crate::hardware::wire::gpio::Drive;

/// An RC curve reaches a host's 0.45 VDD in this part of the time that it takes to a chip's 0.7 VDD.
/// It is a constant because one logarithm would load libm, a tenth of the daemon's memory.
const USUAL_HOST_SHARE: f64 = 0.4966;

struct Net {
    drive: Drive,
    host_high: bool,
    /// The level that the chips see.
    level: bool,
    climbing_since: Option<u64>,
}

pub struct Circuit {
    pub sockets: Vec<ChipSocket>,
    /// The time from release until the chips see a high level.
    pub rise_ns: u64,
    /// The share of `rise_ns` after which the host sees a high level.
    pub host_share: f64,
    /// At most one of `interconnect` and `link` lies between the host and its pins.
    pub interconnect: Option<Interconnect>,
    pub link: Option<PcieLink>,
    pub now: u64,
    nets: Vec<Net>,
}

impl Circuit {
    pub fn shared(sockets: Vec<ChipSocket>, drives: &[Drive], rise_ns: u64) -> Arc<Mutex<Self>> {
        let net = |&drive| Net { drive, host_high: true, level: true, climbing_since: None };
        // The lines have been idle for a while.
        let now = 1_000_000;
        Arc::new(Mutex::new(Self {
            sockets,
            rise_ns,
            host_share: USUAL_HOST_SHARE,
            interconnect: None,
            link: None,
            now,
            nets: drives.iter().map(net).collect(),
        }))
    }

    pub fn write(&mut self, line: usize, high: bool) {
        self.land_held_write(u64::MAX);
        if self.interconnect.as_mut().is_some_and(|interconnect| interconnect.holds(line, high, self.now)) {
            return;
        }
        match &mut self.link {
            Some(link) if self.nets[line].drive == Drive::PushPull => {
                let arrival = link.access(self.now);
                link.writes.push_back(DelayedWrite { arrival, line, high });
                self.deliver_writes();
            }
            _ => {
                self.cross_link();
                self.drive(line, high);
            }
        }
    }

    /// The host's threshold is lower than the chips', so it sees a rise earlier on the RC curve.
    pub fn read(&mut self, line: usize) -> bool {
        self.land_held_write(u64::MAX);
        self.cross_link();
        let net = &self.nets[line];
        let Some(since) = net.climbing_since else { return net.level };
        (self.now - since) as f64 >= self.rise_ns as f64 * self.host_share
    }

    pub fn run_for(&mut self, nanoseconds: u64) {
        let end = self.now + nanoseconds;
        while self.now < end {
            let rises = self.nets.iter().filter_map(|net| Some(net.climbing_since? + self.rise_ns));
            let queued = self.link.as_ref().and_then(|link| link.writes.front());
            let held = self.interconnect.as_ref().and_then(|interconnect| interconnect.held.as_ref());
            self.now =
                rises.chain(queued.or(held).map(|write| write.arrival)).fold(end, u64::min).max(self.now);
            self.resolve();
            self.deliver_writes();
            self.land_held_write(self.now);
        }
    }

    fn land_held_write(&mut self, due_by: u64) {
        if let Some(interconnect) = &mut self.interconnect
            && let Some(DelayedWrite { line, high, .. }) =
                interconnect.held.take_if(|write| write.arrival <= due_by)
        {
            self.drive(line, high);
        }
    }

    /// Waits until an access that is made now has arrived, and with it every earlier access.
    fn cross_link(&mut self) {
        if let Some(link) = &mut self.link {
            let arrival = link.access(self.now);
            self.run_for(arrival - self.now);
        }
    }

    fn deliver_writes(&mut self) {
        while let Some(link) = &mut self.link
            && let Some(&DelayedWrite { arrival, line, high }) = link.writes.front()
            && arrival <= self.now
        {
            link.writes.pop_front();
            self.drive(line, high);
        }
    }

    fn drive(&mut self, line: usize, high: bool) {
        self.nets[line].host_high = high;
        self.resolve();
    }

    /// Brings every level into line with who is driving it, and tells the chips of each edge.
    pub fn resolve(&mut self) {
        while let Some(line) = (0..self.nets.len()).find(|&line| self.update(line)) {
            for socket in &mut self.sockets {
                socket.edge(line, self.nets[line].level, self.now);
            }
        }
    }

    /// Returns true if the level changed.
    fn update(&mut self, line: usize) -> bool {
        let net = &mut self.nets[line];
        let driven_high = net.host_high && net.drive == Drive::PushPull;
        let mut pulled_low = !net.host_high;
        for socket in &mut self.sockets {
            if matches!(&socket.pins, SocketInterface::Serial(decoder) if decoder.pulls_low(line)) {
                socket.state.require(!driven_high, "contention");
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
