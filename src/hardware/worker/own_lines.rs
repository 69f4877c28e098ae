//! The worker of a panel's own lines. It sleeps until there is an edge or a frame.

use std::time::Duration;

use tracing::{info, warn};

use super::mailbox::{FrameRequest, Health, Mailbox, WorkerReport};
use super::own_inputs::OwnInputs;
use super::scheduler::RETRY;
use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::own_lines::{OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;

/// The time between tries at a line that could not be claimed.
const CLAIM_INTERVAL: Duration = Duration::from_secs(1);

pub struct OwnLinesWorker {
    name: String,
    device: Box<dyn OwnLinesDevice>,
    inputs: OwnInputs,
    /// The lamps, and then the buzzer.
    outputs: Vec<Output>,
    lamps: usize,
    /// Why some lines are not claimed, and when to try them again.
    unclaimed: Option<(Fault, Duration)>,
    report: WorkerReport,
}

struct Output {
    is_active_high: bool,
    is_wanted: bool,
    /// Its line is claimed inactive.
    is_active: bool,
    /// Whether the latest frame asked anything of it.
    is_requested: bool,
}

impl OwnLinesWorker {
    pub fn new(name: &str, mut device: Box<dyn OwnLinesDevice>, lines: &OwnLines<LineAddress>) -> Self {
        let output = |is_active_high| Output {
            is_active_high,
            is_wanted: false,
            is_active: false,
            is_requested: false,
        };
        Self {
            name: name.to_owned(),
            unclaimed: claim(&mut *device),
            device,
            inputs: OwnInputs::new(lines),
            outputs: lines.outputs().map(|line| output(line.is_active_high)).collect(),
            lamps: lines.lamps.len(),
            report: WorkerReport::default(),
        }
    }

    pub fn run(mut self, mailbox: &Mailbox) {
        // As with a chip, nothing is read before the first frame. A button may be down by then.
        mailbox.wait(None);
        let mut timeout = Some(Duration::ZERO);
        loop {
            if self.unclaimed.as_ref().is_some_and(|(_, due)| *due <= monotonic()) {
                self.unclaimed = claim(&mut *self.device);
                timeout = Some(Duration::ZERO);
            }
            let read = self.read_inputs(timeout);
            let stopping = mailbox.is_stopping();
            if let Some(request) = mailbox.take_request(0) {
                self.take_frame(request);
            }
            self.outputs[self.lamps..].iter_mut().for_each(|buzzer| buzzer.is_wanted &= !stopping);
            let failure = self.write_outputs().and(read).err();
            let has_failed = failure.is_some();
            if has_failed {
                self.inputs.lose_all(monotonic(), &mut self.report.events);
            }
            self.report.closed = self.inputs.closed();
            if stopping {
                self.inputs.lose_all(monotonic(), &mut self.report.events);
            }
            self.note_health(failure);
            mailbox.publish(0, &mut self.report);
            if stopping {
                return;
            }
            let deadline =
                self.inputs.deadline().into_iter().chain(self.unclaimed.as_ref().map(|(_, due)| *due)).min();
            timeout = deadline.map(|deadline| deadline.saturating_sub(monotonic()));
            if has_failed {
                // A device that has gone fails at once, so it cannot be waited on.
                mailbox.wait(Some(monotonic() + RETRY));
                timeout = Some(Duration::ZERO);
            }
        }
    }

    fn read_inputs(&mut self, timeout: Option<Duration>) -> Result<(), Fault> {
        let reading = self.device.read(timeout)?;
        let now = monotonic();
        self.report.events.extend(self.inputs.decode(&reading, now));
        self.report.scanned_at = Some(now);
        Ok(())
    }

    /// A frame that changes nothing is another try at all of it.
    fn take_frame(&mut self, FrameRequest { frame, frame_number }: FrameRequest) {
        self.report.frame_number = frame_number;
        let lamps = (0..self.lamps).map(|lamp| frame.ram[lamp / 8] >> (lamp % 8) & 1 == 1);
        for (output, is_wanted) in self.outputs.iter_mut().zip(lamps.chain([frame.is_beeping])) {
            output.is_requested = std::mem::replace(&mut output.is_wanted, is_wanted) != is_wanted;
        }
        if !self.outputs.iter().any(|output| output.is_requested) {
            self.outputs.iter_mut().for_each(|output| output.is_requested = true);
        }
    }

    fn write_outputs(&mut self) -> Result<(), Fault> {
        for (index, output) in self.outputs.iter_mut().enumerate() {
            if output.is_active != output.is_wanted
                && self.device.write(index, output.is_wanted == output.is_active_high)?
            {
                output.is_active = output.is_wanted;
            }
        }
        Ok(())
    }

    fn note_health(&mut self, failure: Option<Fault>) {
        let is_missed = |output: &Output| output.is_requested && output.is_active != output.is_wanted;
        self.report.is_frame_unaffected = failure.is_none() && !self.outputs.iter().any(is_missed);
        self.report.statistics.errors += u64::from(failure.is_some());
        let fault = failure.or_else(|| Some(self.unclaimed.as_ref()?.0.clone()));
        match (&self.report.fault, &fault) {
            (None, Some(fault)) => warn!("panel {}: no response: {}", self.name, fault.with_fix()),
            (Some(_), None) => info!("panel {}: its devices are open now", self.name),
            _ => {}
        }
        self.report.health = if fault.is_some() { Health::NoResponse } else { Health::Ok };
        self.report.fault = fault;
    }
}

fn claim(device: &mut dyn OwnLinesDevice) -> Option<(Fault, Duration)> {
    Some((device.claim().err()?, monotonic() + CLAIM_INTERVAL))
}
