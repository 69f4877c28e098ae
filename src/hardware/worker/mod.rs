//! A thread for each bus. It owns the lines: it sends differences, scans, refreshes and recovers.

mod mailbox;
mod scheduler;

#[cfg(test)]
mod tests;

use std::io;
use std::num::NonZeroU64;
use std::sync::Arc;

use mailbox::Mailbox;
pub use mailbox::{Health, Statistics, WorkerHandle};
use scheduler::ChipScheduler;
pub use scheduler::ScheduleConfig;
use tokio::sync::{Notify, oneshot};

use crate::clock::monotonic;
use crate::hardware::chip::Driver;
use crate::hardware::progress::Progress;

pub struct Worker {
    mailbox: Arc<Mailbox>,
    /// Closes when the thread has let go of its lines.
    finished: oneshot::Receiver<()>,
}

impl Worker {
    /// Gives a handle for each of the `schedules`, which `drivers` drive. A chip is left alone until its
    /// handle has submitted a frame. `report_ready` is notified whenever a handle has a report.
    pub fn spawn(
        drivers: Vec<Box<dyn Driver>>,
        schedules: &[ScheduleConfig],
        report_ready: Arc<Notify>,
        progress: Progress,
    ) -> io::Result<(Self, Vec<WorkerHandle>)> {
        let mailbox = Arc::new(Mailbox::new(schedules.len(), report_ready, progress));
        let handles = (0..schedules.len()).map(|index| WorkerHandle::new(mailbox.clone(), index)).collect();
        let schedulers = drivers
            .into_iter()
            .zip(schedules)
            .map(|(driver, schedule)| ChipScheduler::new(driver, schedule.clone()));
        let schedulers: Vec<ChipScheduler> = schedulers.collect();
        let (running, finished) = oneshot::channel();
        let inbox = mailbox.clone();
        std::thread::Builder::new().name(format!("bus:{}", schedules[0].name)).spawn(move || {
            run(schedulers, &inbox);
            drop(running);
        })?;
        Ok((Self { mailbox, finished }, handles))
    }

    /// Asks the thread to send what is pending and end.
    pub fn stop(&self) {
        self.mailbox.stop();
    }

    pub async fn finished(self) {
        _ = self.finished.await;
    }
}

fn run(mut schedulers: Vec<ChipScheduler>, mailbox: &Mailbox) {
    // The default slack of 50 us would be added to every wait on a slow line.
    // Without this, such a line is slower and no less right.
    _ = rustix::thread::set_current_timer_slack(NonZeroU64::new(1000));
    loop {
        let stopping = mailbox.wait(schedulers.iter().filter_map(ChipScheduler::deadline).min());
        for (index, scheduler) in schedulers.iter_mut().enumerate() {
            scheduler.step(mailbox.take_request(index), &monotonic);
            if stopping {
                scheduler.retire(monotonic());
            }
            mailbox.publish(index, &mut scheduler.report);
        }
        if stopping {
            return;
        }
    }
}
