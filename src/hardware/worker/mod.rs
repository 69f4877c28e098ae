//! A thread for each bus. It owns the lines: it sends differences, scans, refreshes and recovers.

mod link;
mod unit;

#[cfg(test)]
mod tests;

use std::io;
use std::num::NonZeroU64;
use std::sync::Arc;

use link::Mailbox;
pub use link::{Health, Link, Statistics};
use tokio::sync::{Notify, oneshot};
pub use unit::Duties;
use unit::Unit;

use crate::clock::monotonic;
use crate::hardware::chip::Driver;
use crate::hardware::progress::Progress;

pub struct Worker {
    mailbox: Arc<Mailbox>,
    /// Closes when the thread has let go of its lines.
    finished: oneshot::Receiver<()>,
}

impl Worker {
    /// Gives a link for each of the `panels`, which `drivers` drive. A chip is left alone until its
    /// link has submitted a frame. `news` is notified whenever a link has a report.
    pub fn spawn(
        drivers: Vec<Box<dyn Driver>>,
        panels: &[Duties],
        news: Arc<Notify>,
        progress: Progress,
    ) -> io::Result<(Self, Vec<Link>)> {
        let mailbox = Arc::new(Mailbox::new(panels.len(), news, progress));
        let links = (0..panels.len()).map(|index| Link::new(mailbox.clone(), index)).collect();
        let units = drivers.into_iter().zip(panels).map(|(driver, duties)| Unit::new(driver, duties.clone()));
        let units: Vec<Unit> = units.collect();
        let (running, finished) = oneshot::channel();
        let inbox = mailbox.clone();
        std::thread::Builder::new().name(format!("bus:{}", panels[0].name)).spawn(move || {
            run(units, &inbox);
            drop(running);
        })?;
        Ok((Self { mailbox, finished }, links))
    }

    /// Asks the thread to send what is pending and end.
    pub fn stop(&self) {
        self.mailbox.stop();
    }

    pub async fn finished(self) {
        _ = self.finished.await;
    }
}

fn run(mut units: Vec<Unit>, mailbox: &Mailbox) {
    // The default slack of 50 us would be added to every wait on a slow line.
    // Without this, such a line is slower and no less right.
    _ = rustix::thread::set_current_timer_slack(NonZeroU64::new(1000));
    loop {
        let stopping = mailbox.wait(units.iter().filter_map(Unit::deadline).min());
        for (index, unit) in units.iter_mut().enumerate() {
            unit.step(mailbox.take_request(index), &monotonic);
            if stopping {
                unit.retire(monotonic());
            }
            mailbox.publish(index, &mut unit.report);
        }
        if stopping {
            return;
        }
    }
}
