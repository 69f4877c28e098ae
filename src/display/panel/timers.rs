//! Pausing, changing and reading timers, and keeping countdowns aimed at their time of day.

use std::time::Duration;

use super::active::ActiveContent;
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
        if paused {
            active.laid_out.content.style.until = None;
        }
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

    /// A countdown stops at zero. One that has ended runs again, as new content with this `id`.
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
        active.laid_out.content.style.until = None;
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

    /// Aims each countdown at its time of day again. Call this when the system clock has been set, or may have been.
    pub fn aim_countdowns(&mut self, now: &Now) {
        let mut changes = Vec::new();
        for (target, contents) in self.all_contents_mut() {
            for active in contents.active.iter_mut().filter(|active| active.is_awaited) {
                if aim(active, now) {
                    changes.push(ContentEvent::current(target, active, now));
                }
            }
        }
        for event in changes {
            self.finish_write(event.target, Vec::new(), now);
            self.report(event);
        }
    }

    /// The hidden timers of every layer, each with its field's name and its time. Timers that have ended are included.
    pub fn hidden_timers(&self, now: &Now) -> impl Iterator<Item = (String, Duration)> {
        let all = self.all_contents().flat_map(|(_, contents)| &contents.active);
        all.filter(|active| active.area().is_hidden()).filter_map(|active| {
            Some((active.area().id.name(), active.laid_out.timer()?.time(active.age(now))))
        })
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
                "a layer may have {HIDDEN_TIMERS} hidden timers; clear one of those that `segpanel status` lists"
            ))),
        }
    }

    /// Returns the timer's index among the layer's contents, and the timer.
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

/// Returns true if `active` is a countdown to a time of day, and is still to end.
fn aim(active: &mut ActiveContent, now: &Now) -> bool {
    let (Some(until), Some(&timer)) = (active.laid_out.style().until, active.laid_out.timer()) else {
        return false;
    };
    // The time of day really passed while the daemon was down, however long ago.
    if active.has_ended(now) && until.moment <= now.wall {
        return false;
    }
    let until = until.after_clock_set(now);
    active.laid_out.content.style.until = Some(until);
    active.set_time(timer, until.time_left(now), now);
    true
}
