//! Content that has an end gives exactly one `Ending`, however it goes.

use std::time::Duration;

use super::showing::Showing;
use super::{Panel, Target};
use crate::clock::Now;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Content { target: Target, field: String, completed: bool },
    Notification { completed: bool },
}

impl Panel {
    /// Notes what has run out by `now`.
    pub fn advance(&mut self, now: &Now) {
        if self.next_end().is_none_or(|end| now.monotonic < end) {
            return;
        }
        if self.notice.as_ref().is_some_and(|notice| notice.end <= now.monotonic) {
            self.dismiss(now);
        }
        for target in self.targets() {
            let mut endings = Vec::new();
            for showing in &mut self.sheet_mut(target).showings {
                if showing.is_awaited && showing.has_ended(now) {
                    showing.is_awaited = false;
                    endings.push(ending(target, showing, now));
                }
            }
            self.endings.append(&mut endings);
        }
        self.tune_beats(now);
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
    pub(super) fn changed(&mut self, target: Target, removed: Vec<Showing>, now: &Now) {
        let awaited = removed.iter().filter(|showing| showing.is_awaited);
        self.endings.extend(awaited.map(|showing| ending(target, showing, now)));
        self.tune_beats(now);
    }

    /// Covered content counts too.
    pub(super) fn next_end(&self) -> Option<Duration> {
        let showings = self.sheets().flat_map(|(_, sheet)| &sheet.showings);
        let ends = showings.filter(|showing| showing.is_awaited).filter_map(Showing::end);
        ends.chain(self.notice.as_ref().map(|notice| notice.end)).min()
    }
}

fn ending(target: Target, showing: &Showing, now: &Now) -> Ending {
    Ending::Content { target, field: showing.area().place.name(), completed: showing.has_ended(now) }
}
