//! The notification, which lies above every layer for a while.

use std::time::Duration;

use super::active::ActiveContent;
use super::area::AreaId;
use super::{Content, Ending, LaidOutContent, Panel, layer_contents};
use crate::clock::Now;
use crate::errors::RequestError;

/// The least time that a notification gets when its length is left to the daemon.
const READING_TIME: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Notification {
    pub active: ActiveContent,
    pub end: Duration,
}

impl Panel {
    /// Without a `duration` it lasts until it has been shown in full.
    pub fn notify(
        &mut self,
        field: &str,
        content: Content,
        duration: Option<Duration>,
        now: &Now,
    ) -> Result<(), RequestError> {
        let laid_out = LaidOutContent::new(content, self.area(&AreaId::given(field))?)?;
        let playback = laid_out.scroll(now).map(|playback| playback.length().unwrap_or(playback.one_pass()));
        let older = self.notification.as_ref().map(|notification| std::slice::from_ref(&notification.active));
        let active = layer_contents::begin(laid_out, older.unwrap_or_default(), now);
        let until_read = playback.unwrap_or_default().saturating_sub(active.run_before).max(READING_TIME);
        let end = now.monotonic.saturating_add(duration.unwrap_or(until_read));
        self.replace_notification(Some(Notification { active, end }), now);
        Ok(())
    }

    pub fn dismiss(&mut self, now: &Now) {
        self.replace_notification(None, now);
    }

    fn replace_notification(&mut self, notification: Option<Notification>, now: &Now) {
        if let Some(older) = std::mem::replace(&mut self.notification, notification) {
            self.endings.push(Ending::Notification { completed: older.end <= now.monotonic });
        }
        self.update_blink_phases(now);
    }
}
