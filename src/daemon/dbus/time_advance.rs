//! `Simulator.Advance`. Time goes from one end or change of idle state to the next, and waits at each
//! until clients have been told. So the signals come in order, and a span costs only what happens in it.

use std::time::Duration;

use super::Service;
use super::call::{Call, CallResult};
use crate::appliance::{Appliance, Urgency};
use crate::errors::RequestError;
use crate::limits::ADVANCE_SECONDS;

pub struct TimeAdvance {
    call: Call,
    pub remaining: Duration,
}

impl Service<'_> {
    /// No other call is taken until this has been answered.
    pub(super) fn begin_time_advance(&mut self, call: &Call, span: Duration) -> CallResult {
        if (self.clock.advanced_by() + span).as_secs() > ADVANCE_SECONDS {
            let problem = format!("a simulation can be advanced by {ADVANCE_SECONDS} seconds in all");
            return Err(RequestError::LimitExceeded(problem).into());
        }
        self.server.time_advance = Some(TimeAdvance { call: call.clone(), remaining: span });
        Ok(())
    }

    pub(super) fn can_step_time_advance(&self) -> bool {
        self.server.time_advance.is_some()
            && self
                .server
                .objects
                .iter()
                .zip(&*self.panels)
                .all(|(object, running)| object.is_settled(running))
    }

    pub(super) fn step_time_advance(&mut self) {
        if !self.can_step_time_advance() {
            return;
        }
        let Some(TimeAdvance { call, remaining }) = self.server.time_advance.take() else { return };
        if remaining.is_zero() {
            self.storage.state.schedule(Urgency::AtOnce);
            return self.finish(&call, Ok(()));
        }
        let now = self.clock.now();
        let next_event = self.panels.iter().filter_map(|running| running.appliance().next_end(&now)).min();
        let step = next_event.map_or(remaining, |time| time.saturating_sub(now.monotonic).min(remaining));
        self.clock.advance(step);
        self.drive_all(Appliance::tick);
        self.server.time_advance = Some(TimeAdvance { call, remaining: remaining - step });
    }
}
