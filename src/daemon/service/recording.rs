//! Adding calls to the history, once they have succeeded.

use super::Service;
use super::call::{Call, CallResult};
use crate::daemon::history::{Kind, place_name};

impl Service {
    /// Adds to the history of the panel that was called, with the caller as its program.
    pub(super) fn record(&mut self, call: &Call, kind: Kind, text: String) -> CallResult {
        self.panel_object_mut(call)?.running.history.record(kind, text, &call.sender);
        Ok(())
    }

    /// As `record`, for what has been written to a field, which is empty for the whole display.
    pub(super) fn record_content(
        &mut self,
        call: &Call,
        field: &str,
        describe: &dyn Fn() -> String,
    ) -> CallResult {
        self.record_write(call, field, field, describe)
    }

    /// As `record`, for any other write. It replaces those to the same `place`.
    pub(super) fn record_setting(
        &mut self,
        call: &Call,
        place: &str,
        describe: &dyn Fn() -> String,
    ) -> CallResult {
        self.record_write(call, place, "", describe)
    }

    fn record_write(
        &mut self,
        call: &Call,
        place: &str,
        field: &str,
        describe: &dyn Fn() -> String,
    ) -> CallResult {
        let (index, target) = call.object.panel()?;
        let in_full = || describe() + &place_name(target, field);
        self.panels[index].running.history.record_write((target, place), &in_full, &call.sender);
        Ok(())
    }

    pub(super) fn record_everywhere(&mut self, text: &str, connection: &str) {
        self.panels_mut()
            .for_each(|running| running.history.record(Kind::Daemon, text.to_owned(), connection));
    }
}
