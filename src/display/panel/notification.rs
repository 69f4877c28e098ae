//! The notification, which lies over the layers for a while.

use std::time::Duration;

use super::active::ActiveContent;
use super::area::AreaId;
use super::content::cannot_go_stale;
use super::timing::{IntervalPhase, milliseconds};
use super::{
    Content, ContentEvent, ContentId, ContentState, EndSignal, LaidOutContent, Panel, WriteTarget,
    layer_contents,
};
use crate::clock::Now;
use crate::errors::RequestError;

/// The least time that a notification gets when its length is left to the daemon.
pub const READING_TIME: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Notification {
    pub active: ActiveContent,
    /// `None` only if it waits for a key.
    pub duration: Option<Duration>,
    /// It lies under the layers of a higher priority.
    pub priority: i32,
    /// Milliseconds of sound and of silence, which repeat.
    pub beep: Vec<u32>,
    pub waits_for_key: bool,
}

#[derive(Clone, Default)]
pub struct NotifyOptions {
    /// Without one, it lasts until it has been shown in full, or until its key.
    pub duration: Option<Duration>,
    /// Without one, it covers every layer.
    pub priority: Option<i32>,
    pub id: Option<ContentId>,
    pub beep: Vec<u32>,
    pub waits_for_key: bool,
}

impl Notification {
    pub fn end(&self) -> Option<Duration> {
        Some(self.active.since.saturating_add(self.duration?))
    }

    pub fn has_run_out(&self, now: &Now) -> bool {
        self.end().is_some_and(|end| end <= now.monotonic)
    }

    /// Whether its beep sounds, and when that next changes.
    pub fn ringing(&self, now: &Now) -> Option<(bool, Duration)> {
        let steps = || self.beep.iter().map(|&length| milliseconds(length));
        let period =
            Some(steps().sum::<Duration>()).filter(|period| !period.is_zero() && !self.has_run_out(now))?;
        let mut step_end =
            now.monotonic - IntervalPhase::of(now.monotonic.saturating_sub(self.active.since), period).spent;
        steps().zip([true, false].into_iter().cycle()).find_map(|(length, is_sound)| {
            step_end += length;
            (now.monotonic < step_end).then_some((is_sound, step_end))
        })
    }
}

impl Panel {
    pub fn notify(
        &mut self,
        field: &str,
        content: Content,
        NotifyOptions { duration, priority, id, beep, waits_for_key }: NotifyOptions,
        now: &Now,
    ) -> Result<(), RequestError> {
        if content.style.stale_ms.is_some() {
            return Err(cannot_go_stale());
        }
        if !beep.is_empty() {
            self.check_can_beep(&beep)?;
        }
        if waits_for_key && self.board.keys.is_empty() {
            return Err(RequestError::NotSupported("until_key: this board has no keys".into()));
        }
        let laid_out = LaidOutContent::new(content, self.area(&AreaId::given(field))?)?;
        self.written |= laid_out.area.leds;
        if self.report_if_repeated(WriteTarget::Base, id.as_ref(), now) {
            return Ok(());
        }
        let scroll_time =
            laid_out.scroll(now).map(|playback| playback.length().unwrap_or(playback.one_pass()));
        let older = self.notification.as_ref().map(|notification| std::slice::from_ref(&notification.active));
        let active = ActiveContent {
            id,
            is_awaited: true,
            ..layer_contents::begin(laid_out, older.unwrap_or_default(), now)
        };
        let until_read = scroll_time.unwrap_or_default().saturating_sub(active.run_before).max(READING_TIME);
        let start = ContentEvent::current(WriteTarget::Base, &active, now);
        let duration = duration.or((!waits_for_key).then_some(until_read));
        self.replace_notification(
            Some(Notification {
                active,
                duration,
                priority: priority.unwrap_or(i32::MAX),
                beep,
                waits_for_key,
            }),
            now,
        );
        self.report(start);
        Ok(())
    }

    pub fn dismiss(&mut self, now: &Now) {
        self.replace_notification(None, now);
    }

    /// Whether the next press is to end the notification, and to do nothing else.
    pub fn waits_for_key(&self) -> bool {
        self.notification.as_ref().is_some_and(|notification| notification.waits_for_key)
    }

    /// That press has come.
    pub fn acknowledge(&mut self, now: &Now) {
        self.end_notification(ContentState::Completed, now);
        self.update_blink_phases(now);
    }

    fn replace_notification(&mut self, notification: Option<Notification>, now: &Now) {
        let state = match &self.notification {
            Some(older) if older.has_run_out(now) && older.waits_for_key => ContentState::TimedOut,
            Some(older) if older.has_run_out(now) => ContentState::Completed,
            _ => ContentState::Replaced,
        };
        self.end_notification(state, now);
        self.notification = notification;
        self.update_blink_phases(now);
    }

    fn end_notification(&mut self, state: ContentState, now: &Now) {
        let Some(older) = self.notification.take() else { return };
        // It has kept the panel awake.
        self.wake(now);
        let id = older.active.id.map(|id| id.name);
        self.report(ContentEvent::end(WriteTarget::Base, id, state, Some(EndSignal::NotifyEnded)));
    }
}
