//! Content that has an end gives exactly one `Ending`, however it goes.

use std::time::Duration;

use super::active::ActiveContent;
use super::{Panel, WriteTarget};
use crate::clock::Now;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Content { target: WriteTarget, field: String, completed: bool },
    Notification { completed: bool },
}

impl Panel {
    /// Notes what has run out by `now`.
    pub fn advance(&mut self, now: &Now) {
        if self.next_end().is_none_or(|end| now.monotonic < end) {
            return;
        }
        if self.notification.as_ref().is_some_and(|notification| notification.end <= now.monotonic) {
            self.dismiss(now);
        }
        for target in self.targets() {
            let mut endings = Vec::new();
            for active in &mut self.contents_mut(target).active {
                if active.is_awaited && active.has_ended(now) {
                    active.is_awaited = false;
                    endings.push(ending(target, active, now));
                }
            }
            self.endings.append(&mut endings);
        }
        self.update_blink_phases(now);
    }

    /// In the order in which they came.
    pub fn take_endings(&mut self) -> Vec<Ending> {
        std::mem::take(&mut self.endings)
    }

    /// Ends everything that a client may be waiting for.
    pub fn close(&mut self, now: &Now) {
        self.dismiss(now);
        self.remove_layers(|_| true, now);
        self.clear(now);
    }

    /// Follows every change to a layer. `removed` is the content that it lost.
    pub(super) fn changed(&mut self, target: WriteTarget, removed: Vec<ActiveContent>, now: &Now) {
        let awaited = removed.iter().filter(|active| active.is_awaited);
        self.endings.extend(awaited.map(|active| ending(target, active, now)));
        self.update_blink_phases(now);
    }

    /// Covered content counts too.
    pub(super) fn next_end(&self) -> Option<Duration> {
        let active = self.all_contents().flat_map(|(_, contents)| &contents.active);
        let ends = active.filter(|active| active.is_awaited).filter_map(ActiveContent::end);
        ends.chain(self.notification.as_ref().map(|notification| notification.end)).min()
    }
}

fn ending(target: WriteTarget, active: &ActiveContent, now: &Now) -> Ending {
    Ending::Content { target, field: active.area().id.name(), completed: active.has_ended(now) }
}
