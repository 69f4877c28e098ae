//! The worker of a panel's own lines. It sleeps until there is an edge or a frame, and knows no kind of device.

use std::ops::Range;
use std::time::Duration;

use tracing::{info, warn};

use super::mailbox::{FrameRequest, Health, Mailbox, WorkerReport};
use super::scheduler::RETRY;
use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::chip::{ClosedContacts, Frame};
use crate::hardware::own_lines::{DeviceDriver, DeviceLines, LineAccess, OwnLines, Signal};
use crate::hardware::wire::Fault;

/// The time between tries at a line that could not be claimed.
const CLAIM_INTERVAL: Duration = Duration::from_secs(1);

pub struct OwnLinesWorker {
    name: String,
    access: Box<dyn LineAccess>,
    devices: Vec<DrivenDevice>,
    frame: Frame,
    /// Why some lines are not claimed, and when to try them again.
    unclaimed: Option<(Fault, Duration)>,
    report: WorkerReport,
}

struct DrivenDevice {
    driver: Box<dyn DeviceDriver>,
    lines: Range<usize>,
    /// What the device's line puts out, if the device is an output.
    written: Signal,
    /// Whether the latest frame asked anything of the device.
    is_requested: bool,
}

impl DrivenDevice {
    fn has_its_lines(&self, access: &dyn LineAccess) -> bool {
        self.lines.clone().all(|line| access.is_claimed(line))
    }

    /// The signal that the device should put out for this frame, unless it does so already.
    fn missing_signal(&self, frame: &Frame) -> Option<Signal> {
        self.driver.signal(frame).filter(|&signal| signal != self.written)
    }
}

impl OwnLinesWorker {
    pub fn new(name: &str, access: Box<dyn LineAccess>, lines: &OwnLines<LineAddress>) -> Self {
        let devices = lines.numbered_devices().map(|(first_line, device)| DrivenDevice {
            driver: device.driver(),
            lines: first_line..first_line + device.lines.len(),
            written: Signal::Inactive,
            is_requested: false,
        });
        Self {
            name: name.to_owned(),
            access,
            devices: devices.collect(),
            frame: Frame::default(),
            unclaimed: None,
            report: WorkerReport::default(),
        }
    }

    pub fn run(mut self, mailbox: &Mailbox) {
        self.claim();
        // As with a chip, nothing is read before the first frame. A button may be down by then.
        mailbox.wait(None);
        let mut timeout = Some(Duration::ZERO);
        loop {
            let read = self.read_inputs(timeout);
            let stopping = mailbox.is_stopping();
            if let Some(request) = mailbox.take_request(0) {
                self.take_frame(request);
            }
            self.frame.pitch.take_if(|_| stopping);
            let failure = self.write_outputs().and(read).err();
            let has_failed = failure.is_some();
            if has_failed {
                self.lose_keys();
            }
            self.report.closed = self.closed();
            if stopping {
                self.lose_keys();
            }
            self.note_health(failure);
            mailbox.publish(0, &mut self.report);
            if stopping {
                return;
            }
            if has_failed {
                // A device that has gone fails at once, so it cannot be waited on.
                mailbox.wait(Some(monotonic() + RETRY));
            }
            let is_claim_due =
                has_failed || self.unclaimed.as_ref().is_some_and(|(_, due)| *due <= monotonic());
            if is_claim_due {
                self.claim();
            }
            timeout = if is_claim_due { Some(Duration::ZERO) } else { self.time_to_deadline() };
        }
    }

    fn claim(&mut self) {
        let lacking = self.devices.iter_mut().filter(|device| !device.has_its_lines(&*self.access));
        lacking.for_each(|device| device.written = Signal::Inactive);
        self.unclaimed = self.access.claim().err().map(|fault| (fault, monotonic() + CLAIM_INTERVAL));
    }

    fn time_to_deadline(&self) -> Option<Duration> {
        let of_devices = self.devices.iter().filter_map(|device| device.driver.deadline());
        let deadline = of_devices.chain(self.unclaimed.as_ref().map(|(_, due)| *due)).min()?;
        Some(deadline.saturating_sub(monotonic()))
    }

    fn read_inputs(&mut self, timeout: Option<Duration>) -> Result<(), Fault> {
        let mut reading = self.access.read_inputs(timeout)?;
        let (last_read, now) = (self.report.scanned_at.unwrap_or_default(), monotonic());
        // Kernels before 5.7 give the time of day, which is later than any `now`.
        reading.edge_events.iter_mut().for_each(|edge| edge.time = edge.time.clamp(last_read, now));
        let events = &mut self.report.events;
        for device in &mut self.devices {
            if device.has_its_lines(&*self.access) {
                let numbers = device.lines.clone();
                let mut lines = DeviceLines { access: &mut *self.access, reading: &reading, numbers };
                device.driver.read(&mut lines, now, events)?;
            } else {
                device.driver.lose_keys(now, events);
            }
        }
        events.sort_by_key(|event| event.time);
        self.report.scanned_at = Some(now);
        Ok(())
    }

    fn lose_keys(&mut self) {
        let now = monotonic();
        self.devices.iter_mut().for_each(|device| device.driver.lose_keys(now, &mut self.report.events));
    }

    fn closed(&self) -> Option<ClosedContacts> {
        self.devices
            .iter()
            .try_fold(ClosedContacts::default(), |all, device| Some(all | device.driver.closed()?))
    }

    /// A frame that changes nothing counts as a request to every device, so that a failed output is tried again.
    fn take_frame(&mut self, FrameRequest { frame, frame_number }: FrameRequest) {
        let is_changed =
            |device: &DrivenDevice| device.driver.signal(&frame) != device.driver.signal(&self.frame);
        let changes_nothing = !self.devices.iter().any(is_changed);
        for device in &mut self.devices {
            device.is_requested = changes_nothing || is_changed(device);
        }
        (self.frame, self.report.frame_number) = (frame, frame_number);
    }

    fn write_outputs(&mut self) -> Result<(), Fault> {
        for device in &mut self.devices {
            if let Some(signal) =
                device.missing_signal(&self.frame).filter(|_| device.has_its_lines(&*self.access))
            {
                self.access.write(device.lines.start, signal)?;
                device.written = signal;
            }
        }
        Ok(())
    }

    fn note_health(&mut self, failure: Option<Fault>) {
        let is_missed =
            |device: &DrivenDevice| device.is_requested && device.missing_signal(&self.frame).is_some();
        self.report.is_frame_unaffected = failure.is_none() && !self.devices.iter().any(is_missed);
        self.report.statistics.errors += u64::from(failure.is_some());
        let fault = failure.or_else(|| Some(self.unclaimed.as_ref()?.0.clone())).or_else(|| {
            self.devices.iter().find_map(|device| device.driver.problem()).map(Fault::OfOwnLines)
        });
        match (&self.report.fault, &fault) {
            (None, Some(fault)) => warn!("panel {}: no response: {}", self.name, fault.with_fix()),
            (Some(_), None) => info!("panel {}: its devices are open now", self.name),
            _ => {}
        }
        self.report.health = if fault.is_some() { Health::NoResponse } else { Health::Ok };
        self.report.fault = fault;
    }
}
