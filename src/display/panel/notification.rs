//! Notifications, which lie over the layers for a while. One that waits for a key is an *alarm*, and any other is
//! a *notice*. A notice replaces the one before. Alarms take turns.

use std::time::Duration;

use super::active::ActiveContent;
use super::area::AreaId;
use super::content::cannot_go_stale;
use super::scene::{SceneLayer, Source};
use super::timing::IntervalPhase;
use super::{
    Content, ContentEvent, ContentId, ContentKind, ContentState, EndSignal, KeySet, LaidOutContent, Panel,
    WriteTarget, layer_contents,
};
use crate::clock::Now;
use crate::display::board::BuzzerKind;
use crate::display::sound::{Sound, Sounding};
use crate::errors::RequestError;
use crate::limits::ALARMS;

/// The least time that a notification gets when its length is left to the daemon.
pub const READING_TIME: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub struct Notification {
    pub(super) active: ActiveContent,
    /// Only an alarm can be without a duration. An alarm's duration counts from the start of its turn.
    pub(super) duration: Option<Duration>,
    /// The notification lies under the layers of a higher priority.
    pub(super) priority: i32,
    /// The sound repeats while the notification lasts.
    pub(super) sound: Sound,
    /// The keys that end an alarm. A notice has none.
    pub keys: KeySet,
}

#[derive(Clone, Default)]
pub struct NotifyOptions {
    /// Without a duration, a notice lasts until it has been shown in full, and an alarm until its key.
    pub duration: Option<Duration>,
    /// Without a priority, the notification covers every layer.
    pub priority: Option<i32>,
    pub id: Option<ContentId>,
    pub sound: Sound,
    /// Makes the notification an alarm, which these keys end. No names means every key.
    pub until_key: Option<Vec<String>>,
}

impl Notification {
    pub fn text(&self) -> &str {
        if let ContentKind::Text(text) = &self.active.laid_out.content.kind { text } else { "" }
    }

    pub fn is_audible(&self) -> bool {
        !self.sound.audible_length().is_zero()
    }

    pub(super) fn end(&self) -> Option<Duration> {
        Some(self.active.since.saturating_add(self.duration?))
    }

    pub(super) fn scene_layer(&self, source: Source, priority: i32) -> SceneLayer<'_> {
        let active = std::slice::from_ref(&self.active);
        SceneLayer { source, priority: Some(priority), active, single_leds: None }
    }

    fn has_run_out(&self, now: &Now) -> bool {
        self.end().is_some_and(|end| end <= now.monotonic)
    }

    /// `None` if the notification makes no sound.
    pub(super) fn sounding(&self, buzzer: BuzzerKind, now: &Now) -> Option<Sounding> {
        if !self.is_audible() || self.has_run_out(now) {
            return None;
        }
        let phase = IntervalPhase::of(now.monotonic.saturating_sub(self.active.since), self.sound.length());
        self.sound.at(phase.spent, buzzer)
    }
}

impl Panel {
    pub fn notify(
        &mut self,
        field: &str,
        content: Content,
        NotifyOptions { duration, priority, id, sound, until_key }: NotifyOptions,
        now: &Now,
    ) -> Result<(), RequestError> {
        if content.style.stale_ms.is_some() {
            return Err(cannot_go_stale());
        }
        if !sound.is_empty() {
            self.check_has_buzzer()?;
        }
        let is_alarm = until_key.is_some();
        let keys = until_key.map_or(Ok(KeySet::NONE), |names| KeySet::on_board(&names, &self.board))?;
        let laid_out = LaidOutContent::new(content, self.area(&AreaId::given(field))?)?;
        self.written |= laid_out.area.leds;
        if self.report_if_repeated(WriteTarget::Base, id.as_ref(), now) {
            return Ok(());
        }
        if is_alarm && self.alarms.len() >= ALARMS {
            let problem =
                format!("a panel may have {ALARMS} alarms; end one with its key, or all with dismiss");
            return Err(RequestError::LimitExceeded(problem));
        }
        let scroll_time =
            laid_out.scroll(now).map(|playback| playback.length().unwrap_or(playback.one_pass()));
        let older = self.notice.as_ref().map(|notice| std::slice::from_ref(&notice.active));
        let active = ActiveContent {
            id,
            is_awaited: true,
            ..layer_contents::begin(laid_out, older.unwrap_or_default(), now)
        };
        let until_read = scroll_time.unwrap_or_default().saturating_sub(active.run_before).max(READING_TIME);
        let start = ContentEvent::current(WriteTarget::Base, &active, now);
        let duration = duration.or((!is_alarm).then_some(until_read));
        let notification =
            Notification { active, duration, priority: priority.unwrap_or(i32::MAX), sound, keys };
        // An alarm that has to wait its turn leaves the notice alone.
        if !is_alarm || self.alarms.is_empty() {
            self.end_notice(now);
        }
        match is_alarm {
            true => self.alarms.push_back(notification),
            false => self.notice = Some(notification),
        }
        self.update_blink_phases(now);
        self.report(start);
        Ok(())
    }

    /// Ends the notice and every alarm.
    pub fn dismiss(&mut self, now: &Now) {
        self.end_due_notifications(now);
        self.end_notice(now);
        while !self.alarms.is_empty() {
            self.end_alarm(ContentState::Replaced, None, now);
        }
    }

    /// The first alarm is current, and the others wait for their turns.
    pub fn alarms(&self) -> impl Iterator<Item = &Notification> {
        self.alarms.iter()
    }

    /// Ends the current alarm after a press. `key` is given if programs may know the key.
    pub fn acknowledge(&mut self, key: Option<String>, now: &Now) {
        self.end_alarm(ContentState::Completed, key, now);
    }

    /// The notice, and the alarm that has its turn.
    pub(super) fn running_notifications(&self) -> impl Iterator<Item = &Notification> {
        self.notice.iter().chain(self.alarms.front())
    }

    /// The running notifications, lowest first, each with its priority. A notice is never under the alarm, as a
    /// notice has only a short time in which to be read.
    pub(super) fn current_notifications(
        &self,
        now: &Now,
    ) -> impl Iterator<Item = (Source, i32, &Notification)> {
        let [alarm, notice] =
            [self.alarms.front(), self.notice.as_ref()].map(|it| it.filter(|it| !it.has_run_out(now)));
        let least_priority = alarm.map_or(i32::MIN, |alarm| alarm.priority);
        let notice = notice.map(|notice| (Source::Notice, notice.priority.max(least_priority), notice));
        alarm.map(|alarm| (Source::Alarm, alarm.priority, alarm)).into_iter().chain(notice)
    }

    pub(super) fn end_due_notifications(&mut self, now: &Now) {
        if self.notice.as_ref().is_some_and(|notice| notice.has_run_out(now)) {
            self.end_notice(now);
        }
        if self.alarms.front().is_some_and(|alarm| alarm.has_run_out(now)) {
            self.end_alarm(ContentState::TimedOut, None, now);
        }
    }

    /// Fits the notifications to a new board. An alarm is never lost: if its field has gone it takes the whole
    /// display, and if its keys have gone it takes any key.
    pub(super) fn fit_notifications(&mut self, now: &Now) {
        let mut alarms = std::mem::take(&mut self.alarms);
        for alarm in &mut alarms {
            alarm.active.move_to(self.area(&alarm.active.area().id).unwrap_or_else(|_| self.whole.clone()));
            if !self.board.keys.iter().any(|key| alarm.keys.has(&key.name)) {
                alarm.keys = KeySet::EveryKey;
            }
        }
        self.alarms = alarms;
        match self.notice.as_ref().map(|notice| self.area(&notice.active.area().id)) {
            Some(Ok(area)) => self.notice.iter_mut().for_each(|notice| notice.active.move_to(area.clone())),
            Some(Err(_)) => self.end_notice(now),
            None => {}
        }
        if self.board.buzzer.is_none() {
            self.notice
                .iter_mut()
                .chain(&mut self.alarms)
                .for_each(|notification| notification.sound = Sound::default());
        }
    }

    fn end_notice(&mut self, now: &Now) {
        let Some(notice) = self.notice.take() else { return };
        let state = if notice.has_run_out(now) { ContentState::Completed } else { ContentState::Replaced };
        self.report_end(notice, state, None, now);
    }

    fn end_alarm(&mut self, state: ContentState, key: Option<String>, now: &Now) {
        let Some(alarm) = self.alarms.pop_front() else { return };
        if let Some(next) = self.alarms.front_mut() {
            next.active.since = now.monotonic;
        }
        self.report_end(alarm, state, key, now);
    }

    fn report_end(
        &mut self,
        notification: Notification,
        state: ContentState,
        key: Option<String>,
        now: &Now,
    ) {
        // The notification has kept the panel awake, so the idle time starts now.
        self.wake(now);
        self.update_blink_phases(now);
        let id = notification.active.id.map(|id| id.name);
        self.report(ContentEvent::end(WriteTarget::Base, id, state, Some(EndSignal::NotifyEnded { key })));
    }
}
