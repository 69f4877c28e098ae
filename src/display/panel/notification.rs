//! The notification, which lies over the layers for a while.

use std::time::Duration;

use super::active::ActiveContent;
use super::area::AreaId;
use super::content::cannot_go_stale;
use super::{
    Content, ContentEvent, ContentId, EndSignal, LaidOutContent, Panel, WriteTarget, layer_contents,
};
use crate::clock::Now;
use crate::errors::RequestError;

/// The least time that a notification gets when its length is left to the daemon.
pub const READING_TIME: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Notification {
    pub active: ActiveContent,
    pub duration: Duration,
    /// It lies under the layers of a higher priority.
    pub priority: i32,
}

#[derive(Default)]
pub struct NotifyOptions {
    /// Without one, it lasts until it has been shown in full.
    pub duration: Option<Duration>,
    /// Without one, it covers every layer.
    pub priority: Option<i32>,
    pub id: Option<ContentId>,
}

impl Notification {
    pub fn end(&self) -> Duration {
        self.active.since.saturating_add(self.duration)
    }
}

impl Panel {
    pub fn notify(
        &mut self,
        field: &str,
        content: Content,
        NotifyOptions { duration, priority, id }: NotifyOptions,
        now: &Now,
    ) -> Result<(), RequestError> {
        if content.style.stale_ms.is_some() {
            return Err(cannot_go_stale());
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
        let duration = duration.unwrap_or(until_read);
        self.replace_notification(
            Some(Notification { active, duration, priority: priority.unwrap_or(i32::MAX) }),
            now,
        );
        self.report(start);
        Ok(())
    }

    pub fn dismiss(&mut self, now: &Now) {
        self.replace_notification(None, now);
    }

    fn replace_notification(&mut self, notification: Option<Notification>, now: &Now) {
        if let Some(older) = std::mem::replace(&mut self.notification, notification) {
            // It has kept the panel awake.
            self.wake(now);
            let is_completed = older.end() <= now.monotonic;
            let id = older.active.id.map(|id| id.name);
            self.report(ContentEvent::end(WriteTarget::Base, id, is_completed, Some(EndSignal::NotifyEnded)));
        }
        self.update_blink_phases(now);
    }
}
