//! A worker is a thread that owns some lines or a device. It sends differences, scans, refreshes and recovers.

mod mailbox;
mod own_lines;
mod scheduler;

#[cfg(test)]
mod tests;

use std::io;
use std::num::NonZeroU64;
use std::sync::{Arc, Weak};
use std::task::Waker;

use mailbox::Mailbox;
pub use mailbox::{Health, Statistics, WorkerHandle};
use own_lines::OwnLinesWorker;
use scheduler::ChipScheduler;
pub use scheduler::ScheduleConfig;
use tokio::sync::Notify;

use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::chip::Driver;
use crate::hardware::own_lines::{LineAccess, OwnLines};
use crate::hardware::progress::Progress;

pub struct Worker {
    mailbox: Arc<Mailbox>,
    /// The thread holds the other end until it has let go of its lines.
    is_running: Weak<()>,
}

impl Worker {
    /// Returns a handle for each of the `schedules`, which `drivers` drive. A chip is left alone until its
    /// handle has submitted a frame. `report_ready` is notified whenever a handle has a report.
    pub fn spawn(
        drivers: Vec<Box<dyn Driver>>,
        schedules: &[ScheduleConfig],
        report_ready: Arc<Notify>,
        progress: Progress,
    ) -> io::Result<(Self, Vec<WorkerHandle>)> {
        let mailbox = Mailbox::new(schedules.len(), report_ready, progress, Waker::noop().clone());
        let scheduler =
            |(driver, schedule): (_, &ScheduleConfig)| ChipScheduler::new(driver, schedule.clone());
        let schedulers: Vec<ChipScheduler> = drivers.into_iter().zip(schedules).map(scheduler).collect();
        let thread_name = format!("bus:{}", schedules[0].name);
        Self::start(thread_name, mailbox, |mailbox| run(schedulers, mailbox))
    }

    /// As `spawn`, with one handle. The lines have a thread of their own, so that no chip delays them.
    pub fn spawn_for_own_lines(
        name: &str,
        access: Box<dyn LineAccess>,
        lines: &OwnLines<LineAddress>,
        report_ready: Arc<Notify>,
    ) -> io::Result<(Self, Vec<WorkerHandle>)> {
        let mailbox = Mailbox::new(1, report_ready, Progress::default(), access.waker());
        let worker = OwnLinesWorker::new(name, access, lines);
        Self::start(name.to_owned(), mailbox, |mailbox| worker.run(mailbox))
    }

    fn start(
        thread_name: String,
        mailbox: Mailbox,
        work: impl FnOnce(&Mailbox) + Send + 'static,
    ) -> io::Result<(Self, Vec<WorkerHandle>)> {
        let mailbox = Arc::new(mailbox);
        let handles = mailbox.handles();
        let running = Arc::new(());
        let is_running = Arc::downgrade(&running);
        let shared_mailbox = mailbox.clone();
        std::thread::Builder::new().name(thread_name).spawn(move || {
            work(&shared_mailbox);
            drop(running);
            shared_mailbox.wake_daemon();
        })?;
        Ok((Self { mailbox, is_running }, handles))
    }

    /// Asks the thread to send what is pending and end.
    pub fn stop(&self) {
        self.mailbox.stop();
    }

    /// Whether the thread has let go of its lines. `report_ready` is notified when it does.
    pub fn has_finished(&self) -> bool {
        self.is_running.upgrade().is_none()
    }
}

fn run(mut schedulers: Vec<ChipScheduler>, mailbox: &Mailbox) {
    // The default slack of 50 us would be added to every wait on a slow line. If this call fails, such a line
    // is slower, and still correct.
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
