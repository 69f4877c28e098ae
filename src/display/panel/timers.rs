//! Pausing, changing and reading the timers that are up.

use std::time::Duration;

use super::area::{Area, AreaId};
use super::{ContentEvent, ContentId, Panel, Timer, WriteTarget};
use crate::clock::Now;
use crate::errors::RequestError;
use crate::limits::HIDDEN_TIMERS;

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

    /// Stops at zero. A countdown that has ended runs again, as new content with this `id`.
    pub fn add_to_timer(
        &mut self,
        target: WriteTarget,
        field: &str,
        seconds: f64,
        id: Option<ContentId>,
        now: &Now,
    ) -> Result<(), RequestError> {
        let (index, timer) = self.find_timer(target, field)?;
        let active = &mut self.contents_mut(target)?.active[index];
        let sum = timer.time(active.age(now)).as_secs_f64() + seconds;
        let time = Timer::seconds(if sum < 0.0 { 0.0 } else { sum })?;
        active.set_time(timer, time, now);
        if !active.is_awaited && !time.is_zero() {
            (active.is_awaited, active.id) = (true, id);
        }
        let is_paused = active.is_paused;
        self.pause_timer(target, field, is_paused, now)
    }

    pub fn timer(&self, target: WriteTarget, field: &str, now: &Now) -> Result<TimerState, RequestError> {
        let (index, timer) = self.find_timer(target, field)?;
        let active = &self.contents(target)?.active[index];
        Ok(TimerState { time: timer.time(active.age(now)), is_paused: active.is_paused })
    }

    pub(super) fn check_room_for_hidden_timer(
        &self,
        target: WriteTarget,
        area: &Area,
    ) -> Result<(), RequestError> {
        let others = self.contents(target)?.active.iter().map(|active| active.area());
        match others.filter(|other| other.is_hidden() && other.region != area.region).count() {
            ..HIDDEN_TIMERS => Ok(()),
            _ => Err(RequestError::LimitExceeded(format!(
                "a layer may have {HIDDEN_TIMERS} hidden timers; clear one first"
            ))),
        }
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
