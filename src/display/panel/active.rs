//! Content that is on a layer: how long it has run, and what it lights at a given moment.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::area::Area;
use super::blink::{BLINK, BlinkSource};
use super::content::{Content, ContentId, ContentKind, Direction, Timer};
use super::laid_out::LaidOutContent;
use super::timing::{IntervalPhase, earliest, milliseconds};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{ColonState, PlacedCharacter};

#[derive(Clone, Debug)]
pub struct ActiveContent {
    pub laid_out: LaidOutContent,
    pub id: Option<ContentId>,
    /// When the content was put on its layer, or was last paused or resumed.
    pub since: Duration,
    /// How long the content had run at the time `since`.
    pub run_before: Duration,
    pub is_paused: bool,
    /// When the content was last written, even if that changed nothing.
    pub written_at: Duration,
    /// Whether clients have yet to be told of the content's end.
    pub is_awaited: bool,
    /// The LEDs that have been set singly since the content was written. The content no longer controls them.
    pub overridden: Leds,
}

pub struct LedStates {
    /// The LEDs that the content controls. A colon that the content does not use is left to its indicator.
    pub decided: Leds,
    pub lit: Leds,
    /// The LEDs that are lit half of the time.
    pub blinking: Leds,
    /// The digits or columns that blink, lit or not.
    pub blinking_cells: Leds,
    pub text: Arc<str>,
    pub is_scrolling: bool,
    pub is_clipped: bool,
    /// If all these LEDs are covered, nothing of the text can be seen.
    pub text_leds: Leds,
    /// How long until the picture changes. `None` is never.
    pub lasts: Option<Duration>,
}

impl ActiveContent {
    pub fn new(laid_out: LaidOutContent, now: &Now) -> Self {
        Self {
            since: now.monotonic,
            written_at: now.monotonic,
            run_before: Duration::ZERO,
            is_paused: laid_out.timer().is_some_and(|timer| timer.starts_paused),
            is_awaited: laid_out.content.is_timed(),
            id: None,
            overridden: Leds::default(),
            laid_out,
        }
    }

    pub fn area(&self) -> &Arc<Area> {
        &self.laid_out.area
    }

    /// Lays the content out again, as after a change of board. Its age is kept.
    pub fn move_to(&mut self, area: Arc<Area>) {
        if area.leds != self.area().leds {
            self.overridden = Leds::default();
        }
        self.laid_out = LaidOutContent::lay_out(self.laid_out.content.clone(), area);
    }

    /// The writer of untimed content need not be told that it has replaced its own content. That keeps a stream
    /// of values cheap.
    pub fn is_untimed_and_written_by(&self, id: &ContentId) -> bool {
        !self.laid_out.content.is_timed() && self.id.as_ref().is_some_and(|own| own.writer == id.writer)
    }

    /// How long the content has run, without its pauses.
    pub fn age(&self, now: &Now) -> Duration {
        match self.is_paused {
            true => self.run_before,
            false => self.run_before.saturating_add(now.monotonic.saturating_sub(self.since)),
        }
    }

    pub fn set_paused(&mut self, is_paused: bool, now: &Now) {
        self.run_before = self.age(now);
        self.since = now.monotonic;
        self.is_paused = is_paused;
    }

    /// Sets the timer to `time`.
    pub fn set_time(&mut self, timer: Timer, time: Duration, now: &Now) {
        // A countdown keeps its start where it can, since the start decides its notation.
        let start = if timer.direction == Direction::Down { timer.start.max(time) } else { time };
        (self.since, self.run_before) = (now.monotonic, start - time);
        let content = Content {
            kind: ContentKind::Timer(Timer { start, ..timer }),
            style: self.laid_out.style().clone(),
        };
        self.laid_out = LaidOutContent::lay_out(content, self.area().clone());
    }

    /// When the content ends or ended. `None` if it is endless or paused.
    pub fn end(&self) -> Option<Duration> {
        let left = self.laid_out.length()?.saturating_sub(self.run_before);
        (left.is_zero() || !self.is_paused).then(|| self.since.saturating_add(left))
    }

    pub fn has_ended(&self, now: &Now) -> bool {
        self.end().is_some_and(|end| end <= now.monotonic)
    }

    /// Scrolls on from where `older` has got to.
    pub fn take_position_of(&mut self, older: &Self, now: &Now) {
        let step = older.laid_out.scroll(now).and_then(|playback| playback.step(older.age(now)));
        if let Some((playback, step)) = self.laid_out.scroll(now).zip(step) {
            self.run_before = playback.age_at(step);
        }
    }

    /// The rates at which the content blinks in step with the rest of the panel.
    pub fn blink_intervals(&self, now: &Now) -> impl Iterator<Item = Duration> + use<> {
        let style = self.laid_out.style();
        let whole = (style.blink && style.blink_digits.is_empty()).then(|| self.blink_interval());
        whole.into_iter().chain(self.colon_blinks(now).then_some(BLINK))
    }

    /// For a running timer, how long until it is on a whole or a half second.
    pub fn until_half_second(&self, now: &Now) -> Option<Duration> {
        let timer = self.laid_out.timer().filter(|_| !self.is_paused)?;
        let wait = timer.until_multiple(BLINK, self.age(now))?;
        Some(if wait == BLINK { Duration::ZERO } else { wait })
    }

    pub fn led_states(&self, blink_source: BlinkSource<'_>, now: &Now) -> LedStates {
        let area = self.area();
        let colon_phase = self.colon_blinks(now).then(|| blink_source.phase(BLINK, now));
        let colons =
            if colon_phase.is_some_and(IntervalPhase::is_dark) { ColonState::Dark } else { ColonState::Lit };
        let current_picture = self.shown(now).current_picture(self.age(now), colons, now);
        let steady = area.paint(&current_picture.picture);
        let colon_leds = area.colons_of(&current_picture.picture);
        let characters = steady & area.cell_leds;
        let mut led_states = LedStates {
            decided: (area.cell_leds | area.bar_leds() | colon_leds) - self.overridden,
            lit: steady,
            blinking: Leds::default(),
            blinking_cells: Leds::default(),
            text: current_picture.text,
            is_scrolling: current_picture.is_scrolling,
            is_clipped: current_picture.is_clipped,
            text_leds: if current_picture.is_scrolling || characters.is_empty() {
                area.cell_leds
            } else {
                characters
            },
            lasts: earliest(current_picture.lasts.filter(|_| !self.is_paused), self.fresh_for(now)),
        };
        if let Some(phase) = colon_phase {
            led_states.blink(steady & colon_leds, phase);
            if phase.is_dark() {
                // A point that stands in for a colon is left out of the picture itself.
                let with_points = self.shown(now).current_picture(self.age(now), ColonState::Lit, now);
                led_states.blinking |= area.paint(&with_points.picture) - steady;
            }
        }
        if !self.laid_out.style().blink_digits.is_empty() {
            // These digits blink from the time of the write, so that a digit that is being edited is lit at
            // each change.
            let phase = IntervalPhase::of(now.monotonic.saturating_sub(self.since), self.blink_interval());
            led_states.blinking_cells = area.leds_of_cells(current_picture.chosen_cells);
            led_states.blink(steady & led_states.blinking_cells, phase);
        } else if self.laid_out.style().blink {
            led_states.blinking_cells = area.cell_leds;
            led_states.blink(steady, blink_source.phase(self.blink_interval(), now));
        }
        led_states
    }

    /// How long until the text changes by itself. `None` is never.
    pub fn text_lasts(&self, now: &Now) -> Option<Duration> {
        let is_ticking = self.laid_out.is_clock() || (self.laid_out.timer().is_some() && !self.is_paused);
        if is_ticking && !self.area().is_hidden() {
            self.laid_out.current_picture(self.age(now), ColonState::Lit, now).lasts
        } else {
            self.fresh_for(now)
        }
    }

    /// Where the characters are while the text does not scroll.
    pub fn characters(&self, now: &Now) -> Vec<PlacedCharacter> {
        self.shown(now).characters(self.age(now), now)
    }

    fn shown(&self, now: &Now) -> Cow<'_, LaidOutContent> {
        match self.laid_out.style().stale_ms.is_some() && self.fresh_for(now).is_none() {
            true => Cow::Owned(self.laid_out.when_stale()),
            false => Cow::Borrowed(&self.laid_out),
        }
    }

    /// How long until the content goes stale, if that is yet to come.
    fn fresh_for(&self, now: &Now) -> Option<Duration> {
        let stale_at = self.written_at + milliseconds(self.laid_out.style().stale_ms?);
        stale_at.checked_sub(now.monotonic).filter(|left| !left.is_zero())
    }

    /// A timer's colon blinks only while it runs.
    fn colon_blinks(&self, now: &Now) -> bool {
        self.laid_out.style().blink_colon && !self.is_paused && !self.has_ended(now)
    }

    fn blink_interval(&self) -> Duration {
        self.laid_out.style().blink_ms.map_or(BLINK, milliseconds)
    }
}

impl LedStates {
    fn blink(&mut self, leds: Leds, phase: IntervalPhase) {
        self.blinking |= leds;
        if phase.is_dark() {
            self.lit -= leds;
        }
        self.lasts = earliest(self.lasts, Some(phase.left));
    }
}
