//! `Simulator.Advance`. Time goes from one end or change of idle state to the next, and waits at each
//! until clients have been told. So the signals come in order, and a span costs only what happens in it.

use std::time::Duration;

use super::Service;
use super::call::{Call, CallResult};
use crate::appliance::{Appliance, Urgency};
use crate::clock::monotonic;
use crate::errors::RequestError;
use crate::limits::{ADVANCE_SECONDS, ADVANCES};

/// A stepwise advance goes on once no call has come for this long. A shell script needs this time to start a command.
const QUIET: Duration = Duration::from_millis(150);
/// A program that never stops calling must not hold up an advance for ever.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

pub struct TimeAdvance {
    call: Call,
    pub remaining: Duration,
    /// `None` unless the advance is stepwise.
    pause: Option<Pause>,
}

/// The wait after a step, in which programs can react to an end.
#[derive(Clone, Copy)]
struct Pause {
    since: Duration,
    last_call: Duration,
}

impl TimeAdvance {
    pub fn takes_calls(&self) -> bool {
        self.pause.is_some()
    }

    pub fn note_call(&mut self) {
        self.pause.iter_mut().for_each(|pause| pause.last_call = monotonic());
    }
}

impl Pause {
    fn begin() -> Self {
        Self { since: monotonic(), last_call: monotonic() }
    }

    fn end(self) -> Duration {
        (self.last_call + QUIET).min(self.since + LONGEST_PAUSE)
    }
}

impl Service<'_> {
    /// Unless the advance is stepwise, no other call is taken until `call` has been answered.
    pub(super) fn begin_time_advance(
        &mut self,
        call: &Call,
        span: Duration,
        is_stepwise: bool,
    ) -> CallResult {
        let advances = &mut self.server.time_advances;
        let to_come: Duration = advances.iter().map(|advance| advance.remaining).sum();
        if (self.clock.advanced_by() + to_come + span).as_secs() > ADVANCE_SECONDS {
            let problem = format!("a simulation can be advanced by {ADVANCE_SECONDS} seconds in all");
            return Err(RequestError::LimitExceeded(problem).into());
        }
        if advances.len() >= ADVANCES {
            return Err(
                RequestError::LimitExceeded(format!("{ADVANCES} advances are waiting already")).into()
            );
        }
        advances.push_back(TimeAdvance {
            call: call.clone(),
            remaining: span,
            pause: is_stepwise.then(Pause::begin),
        });
        Ok(())
    }

    /// When the next step is due. `None` while no advance is under way, or clients have yet to be told of the
    /// last step.
    pub(super) fn next_time_step(&self) -> Option<Duration> {
        let advance = self.server.time_advances.front()?;
        let mut panels = self.server.objects.iter().zip(&*self.panels);
        panels
            .all(|(object, running)| object.is_settled(running))
            .then(|| advance.pause.map_or(Duration::ZERO, Pause::end))
    }

    pub(super) fn step_time_advance(&mut self) {
        if self.next_time_step().is_none_or(|due| monotonic() < due) {
            return;
        }
        let Some(TimeAdvance { call, remaining, pause }) = self.server.time_advances.pop_front() else {
            return;
        };
        if remaining.is_zero() {
            self.storage.state.schedule(Urgency::AtOnce);
            return self.finish(&call, Ok(()));
        }
        let now = self.clock.now();
        let next_event = self.panels.iter().filter_map(|running| running.appliance().next_end(&now)).min();
        let step = next_event.map_or(remaining, |time| time.saturating_sub(now.monotonic).min(remaining));
        self.clock.advance(step);
        self.drive_all(Appliance::tick);
        let pause = pause.map(|_| Pause::begin());
        self.server.time_advances.push_front(TimeAdvance { call, remaining: remaining - step, pause });
    }
}
