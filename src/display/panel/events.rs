//! What clients are told of content: that a timer has started or paused, and how content has ended.

use std::time::Duration;

use super::active::ActiveContent;
use super::layer_contents::LayerContents;
use super::{ContentId, Panel, WriteTarget, earliest};
use crate::clock::Now;

/// Enough for the clients that were away from the bus when their content ended.
const PAST_ENDINGS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContentState {
    Running,
    Paused,
    Completed,
    /// Replaced or removed before its end.
    Replaced,
    /// A notification has waited in vain for a key.
    TimedOut,
}

/// The signal that tells everyone of an end, whether or not the content has an id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EndSignal {
    Finished { field: String },
    // `key` is the key that ended an alarm, if programs hear that key.
    NotifyEnded { key: Option<String> },
    // A tune's end has no signal but `ContentChanged`.
    TuneEnded,
}

/// An event must be saved before it is signalled, so that no crash can take it back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContentEvent {
    pub target: WriteTarget,
    pub id: Option<String>,
    pub state: ContentState,
    /// Zero for anything but a timer that is still on its layer.
    pub time_on_timer: Duration,
    pub end_signal: Option<EndSignal>,
}

/// The end of a notification or a tune, or of content on the base layer.
#[derive(Debug)]
pub(super) struct PastEnding {
    pub event: ContentEvent,
    pub is_signalled: bool,
}

impl ContentState {
    const ALL: [Self; 5] = [Self::Running, Self::Paused, Self::Completed, Self::Replaced, Self::TimedOut];

    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Completed => "completed",
            Self::Replaced => "replaced",
            Self::TimedOut => "timed-out",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|state| state.name() == name)
    }

    pub fn is_an_end(self) -> bool {
        !matches!(self, Self::Running | Self::Paused)
    }
}

impl ContentEvent {
    /// The current state of content that is on a layer.
    pub(super) fn current(target: WriteTarget, active: &ActiveContent, now: &Now) -> Self {
        let state = match (active.is_awaited, active.is_paused) {
            (false, _) => ContentState::Completed,
            (true, false) => ContentState::Running,
            (true, true) => ContentState::Paused,
        };
        let time_on_timer = active.laid_out.timer().map(|timer| timer.time(active.age(now)));
        let id = active.id.as_ref().map(|id| id.name.clone());
        Self { target, id, state, time_on_timer: time_on_timer.unwrap_or_default(), end_signal: None }
    }

    pub(super) fn end(
        target: WriteTarget,
        id: Option<String>,
        state: ContentState,
        end_signal: Option<EndSignal>,
    ) -> Self {
        Self { target, id, state, time_on_timer: Duration::ZERO, end_signal }
    }

    fn running_tune(id: &str) -> Self {
        Self::end(WriteTarget::Base, Some(id.to_owned()), ContentState::Running, None)
    }

    fn end_of(target: WriteTarget, active: &ActiveContent, now: &Now) -> Self {
        let finished = || EndSignal::Finished { field: active.area().id.name() };
        let end_signal = active.laid_out.content.has_an_end().then(finished);
        let state = if active.has_ended(now) { ContentState::Completed } else { ContentState::Replaced };
        Self::end(target, active.id.as_ref().map(|id| id.name.clone()), state, end_signal)
    }
}

impl Panel {
    /// Ends the content that has run out by `now`.
    pub fn end_due_content(&mut self, now: &Now) {
        self.end_due_notifications(now);
        self.end_due_tune(now);
        let is_due =
            |contents: &LayerContents| contents.summary.next_end.is_some_and(|end| end <= now.monotonic);
        let mut endings = Vec::new();
        for (target, contents) in self.all_contents_mut().filter(|(_, contents)| is_due(contents)) {
            for active in
                contents.active.iter_mut().filter(|active| active.is_awaited && active.has_ended(now))
            {
                active.is_awaited = false;
                endings.push((ContentEvent::end_of(target, active, now), active.laid_out.timer().is_some()));
            }
        }
        for (ending, is_countdown) in endings {
            self.finish_write(ending.target, Vec::new(), now);
            self.report(ending);
            if is_countdown {
                self.wake(now);
            }
        }
    }

    /// When something next ends, or the panel dims or goes to sleep.
    pub fn next_event(&self, now: &Now) -> Option<Duration> {
        earliest(self.next_end(), self.next_idle_change(now))
    }

    /// The events since the last call, oldest first.
    pub fn take_events(&mut self) -> Vec<ContentEvent> {
        std::mem::take(&mut self.events)
    }

    /// An end that has not been signalled is reported again after a crash.
    pub fn note_signalled(&mut self, event: &ContentEvent) {
        if let Some(past) =
            self.past_endings.iter_mut().find(|past| !past.is_signalled && past.event == *event)
        {
            past.is_signalled = true;
        }
        while self.past_endings.len() > PAST_ENDINGS && self.past_endings[0].is_signalled {
            self.past_endings.pop_front();
        }
    }

    /// The state of the content with this `id`. `None` if the id is unknown, or its content ended long ago.
    pub fn content_state(&self, target: WriteTarget, id: &str, now: &Now) -> Option<ContentEvent> {
        let notification = self.notice.iter().chain(&self.alarms).filter(|_| target == WriteTarget::Base);
        let mut up = self
            .contents(target)
            .ok()?
            .active
            .iter()
            .chain(notification.map(|notification| &notification.active));
        if let Some(active) = up.find(|active| active.id.as_ref().is_some_and(|own| own.name == id)) {
            return Some(ContentEvent::current(target, active, now));
        }
        if target == WriteTarget::Base && self.buzzer.is_playing(id) {
            return Some(ContentEvent::running_tune(id));
        }
        let ending = self.past_ending(id).filter(|ending| ending.target == target)?;
        Some(ContentEvent { end_signal: None, ..ending.clone() })
    }

    /// The key that ended the alarm with this `id`, if programs hear that key.
    pub fn alarm_key(&self, id: &str) -> Option<&str> {
        match &self.past_ending(id)?.end_signal {
            Some(EndSignal::NotifyEnded { key }) => key.as_deref(),
            _ => None,
        }
    }

    /// Ends everything that a client may be waiting for, as the panel is being removed.
    pub fn close(&mut self, now: &Now) {
        self.dismiss(now);
        self.end_sound(now);
        let unfinished =
            |active: &mut ActiveContent| active.is_awaited && active.laid_out.content.has_an_end();
        let mut removed = Vec::new();
        for (target, contents) in self.all_contents_mut() {
            removed.push((target, contents.active.extract_if(.., unfinished).collect()));
        }
        removed.into_iter().for_each(|(target, removed)| self.finish_write(target, removed, now));
    }

    /// A client repeats a call that a crash left unanswered. If the first call took effect, this only reports
    /// the state of its content, and returns true.
    pub(super) fn report_if_repeated(
        &mut self,
        target: WriteTarget,
        id: Option<&ContentId>,
        now: &Now,
    ) -> bool {
        let known = id.and_then(|id| self.content_state(target, &id.name, now));
        let is_repeated = known.is_some();
        self.events.extend(known);
        is_repeated
    }

    pub(super) fn report(&mut self, event: ContentEvent) {
        if event.target == WriteTarget::Base && event.state.is_an_end() {
            self.past_endings.push_back(PastEnding { event: event.clone(), is_signalled: false });
        }
        // A stand-in layer reports nothing, since its successor will report the same events.
        if self.layer(event.target).is_none_or(|layer| layer.leaves_at.is_none()) {
            self.events.push(event);
        }
    }

    /// The last step of every write to a layer: reports the end of the `removed` content, and brings the
    /// layer's summary up to date.
    pub(super) fn finish_write(&mut self, target: WriteTarget, removed: Vec<ActiveContent>, now: &Now) {
        for active in removed.iter().filter(|active| active.is_awaited) {
            self.report(ContentEvent::end_of(target, active, now));
        }
        let whole = self.whole.clone();
        self.contents_mut(target).into_iter().for_each(|contents| contents.summarize(&whole.leds, now));
        self.layer_mut(target).into_iter().for_each(|layer| layer.revision += 1);
        self.update_blink_phases(now);
    }

    fn past_ending(&self, id: &str) -> Option<&ContentEvent> {
        self.past_endings.iter().map(|past| &past.event).rfind(|event| event.id.as_deref() == Some(id))
    }

    /// When content next ends, covered or not.
    fn next_end(&self) -> Option<Duration> {
        let ends = self.all_contents().filter_map(|(_, contents)| contents.summary.next_end);
        let of_notifications = self.running_notifications().filter_map(|notification| notification.end());
        ends.chain(of_notifications).chain(self.buzzer.next_end()).min()
    }
}
