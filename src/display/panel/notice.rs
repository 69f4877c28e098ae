//! The notification, which lies above every layer for a while.

use std::time::Duration;

use super::area::Place;
use super::showing::Showing;
use super::{Content, Ending, Panel, Piece, sheet};
use crate::clock::Now;
use crate::refusal::Refusal;

/// The least time that a notification gets when its length is left to the daemon.
const READING_TIME: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Notice {
    pub showing: Showing,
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
    ) -> Result<(), Refusal> {
        let piece = Piece::new(content, self.area(&Place::given(field))?)?;
        let passes = piece.scroll(now).map(|passes| passes.length().unwrap_or(passes.one_pass()));
        let older = self.notice.as_ref().map(|notice| std::slice::from_ref(&notice.showing));
        let showing = sheet::begin(piece, older.unwrap_or_default(), now);
        let until_read = passes.unwrap_or_default().saturating_sub(showing.run_before).max(READING_TIME);
        let end = now.monotonic.saturating_add(duration.unwrap_or(until_read));
        self.replace_notice(Some(Notice { showing, end }), now);
        Ok(())
    }

    pub fn dismiss(&mut self, now: &Now) {
        self.replace_notice(None, now);
    }

    fn replace_notice(&mut self, notice: Option<Notice>, now: &Now) {
        if let Some(older) = std::mem::replace(&mut self.notice, notice) {
            self.endings.push(Ending::Notification { completed: older.end <= now.monotonic });
        }
        self.tune_beats(now);
    }
}
