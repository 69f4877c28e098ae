//! Pausing and reading the timers that are up.

use std::time::Duration;

use super::area::AreaId;
use super::{ContentEvent, Panel, Timer, WriteTarget};
use crate::clock::Now;
use crate::errors::RequestError;

#[derive(Debug)]
pub struct TimerState {
    pub time: Duration,
    pub is_paused: bool,
}

impl Panel {
    pub fn pause_timer(
        &mut self,
        target: WriteTarget,
        field: &str,
        paused: bool,
        now: &Now,
    ) -> Result<(), RequestError> {
        let (index, _) = self.find_timer(target, field)?;
        let active = &mut self.contents_mut(target)?.active[index];
        active.set_paused(paused, now);
        let leds = active.area().leds;
        if active.is_awaited {
            let event = ContentEvent::current(target, active, now);
            self.report(event);
        }
        self.written |= leds;
        self.finish_write(target, Vec::new(), now);
        Ok(())
    }

    pub fn timer(&self, target: WriteTarget, field: &str, now: &Now) -> Result<TimerState, RequestError> {
        let (index, timer) = self.find_timer(target, field)?;
        let active = &self.contents(target)?.active[index];
        Ok(TimerState { time: timer.time(active.age(now)), is_paused: active.is_paused })
    }

    /// Also gives its index among the layer's contents.
    fn find_timer(&self, target: WriteTarget, field: &str) -> Result<(usize, Timer), RequestError> {
        let area = self.area(&AreaId::given(field))?;
        for (index, active) in self.contents(target)?.active.iter().enumerate().rev() {
            if let Some(&timer) = active.laid_out.timer().filter(|_| active.area().region == area.region) {
                return Ok((index, timer));
            }
        }
        let name = if field.is_empty() { "the whole display".to_owned() } else { area.describe() };
        Err(RequestError::InvalidArgument(format!("{name} has no timer; start one first")))
    }
}
