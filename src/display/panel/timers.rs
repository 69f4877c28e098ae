//! Pausing and reading the timers that are up.

use std::time::Duration;

use super::area::Place;
use super::{Panel, Target, Timer};
use crate::clock::Now;
use crate::refusal::Refusal;

#[derive(Debug)]
pub struct TimerState {
    pub time: Duration,
    pub is_paused: bool,
}

impl Panel {
    pub fn pause_timer(
        &mut self,
        target: Target,
        field: &str,
        paused: bool,
        now: &Now,
    ) -> Result<(), Refusal> {
        let (index, _) = self.find_timer(target, field)?;
        self.sheet_mut(target).showings[index].set_paused(paused, now);
        self.changed(target, Vec::new(), now);
        Ok(())
    }

    pub fn timer(&self, target: Target, field: &str, now: &Now) -> Result<TimerState, Refusal> {
        let (index, timer) = self.find_timer(target, field)?;
        let showing = &self.sheet(target).showings[index];
        Ok(TimerState { time: timer.time(showing.age(now)), is_paused: showing.is_paused })
    }

    /// Also gives its place among the layer's showings.
    fn find_timer(&self, target: Target, field: &str) -> Result<(usize, Timer), Refusal> {
        let area = self.area(&Place::given(field))?;
        for (index, showing) in self.sheet(target).showings.iter().enumerate().rev() {
            if let Some(&timer) = showing.piece.timer().filter(|_| showing.area().region == area.region) {
                return Ok((index, timer));
            }
        }
        let place = if field.is_empty() { "the whole display".to_owned() } else { area.describe() };
        Err(Refusal::InvalidArgument(format!("{place} has no timer; start one first")))
    }
}
