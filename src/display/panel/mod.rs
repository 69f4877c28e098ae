//! A panel's state: given a time, its frame and its next deadline.
//!
//! There is one mechanism. `Content` is checked and laid out for an `Area`, which makes a `LaidOutContent`;
//! the whole display, a field and a single digit are all areas. Once on a layer, it is an `ActiveContent`.
//! A layer keeps those and its indicators in `LayerContents`, and the layers together make a `Scene`.

mod active;
mod area;
mod blink;
mod buzzer;
mod content;
mod events;
mod fitting;
mod idle;
mod key_set;
mod laid_out;
mod layer;
mod layer_contents;
mod lock_overlay;
mod notification;
mod partly_covered;
mod picture;
mod raw;
mod scene;
mod single_leds;
mod stack;
mod stored;
mod timers;
mod timing;
mod until;
mod wall_clock;

#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use active::ActiveContent;
use area::{Area, AreaId};
pub use blink::BLINK;
use blink::BlinkPhases;
use buzzer::Buzzer;
pub use buzzer::BuzzerState;
pub use content::{Content, ContentId, ContentKind, ContentStyle, Direction, Overflow, Timer};
use events::PastEnding;
pub use events::{ContentEvent, ContentState, EndSignal};
pub use idle::{IdleSettings, IdleState};
pub use key_set::KeySet;
pub use laid_out::LaidOutContent;
pub use layer::{Layer, LayerId, LayerRank, Owner, WriteTarget};
use layer_contents::LayerContents;
pub use lock_overlay::LockOverlay;
pub use notification::{Notification, NotifyOptions, READING_TIME};
pub use picture::RenderedPanel;
pub use scene::{Scene, Source};
pub use single_leds::IndicatorState;
pub use stored::{SAVED_VERSION, SavedLayer, SavedPanel, SavedPanelV1};
pub use timers::TimerState;
pub use timing::earliest;
pub use until::Until;
pub use wall_clock::OwnClock;

use crate::clock::Now;
use crate::display::board::{Board, Leds};
use crate::display::render::{Geometry, Glyphs};
use crate::errors::RequestError;
use crate::trees::CollectTree;

#[derive(Debug)]
pub struct Panel {
    board: Board,
    glyphs: Arc<Glyphs>,
    whole: Arc<Area>,
    base: LayerContents,
    /// Lowest first.
    layers: Vec<Layer>,
    notice: Option<Notification>,
    alarms: VecDeque<Notification>,
    pub lock_overlay: LockOverlay,
    blink_phases: BlinkPhases,
    events: Vec<ContentEvent>,
    past_endings: VecDeque<PastEnding>,
    brightness: u8,
    /// Used in place of `brightness` while someone is choosing a brightness in the menu.
    pub brightness_preview: Option<u8>,
    max_brightness: u8,
    enabled: bool,
    /// The LEDs that have been written to since `take_written`, whether or not that changed them.
    written: Leds,
    pub idle_settings: IdleSettings,
    last_activity: Duration,
    buzzer: Buzzer,
}

impl Panel {
    pub fn new(board: Board, glyphs: Arc<Glyphs>, brightness: u8, max_brightness: u8) -> Self {
        Self {
            whole: Arc::new(Area::whole(&board, &glyphs)),
            board,
            glyphs,
            base: LayerContents::default(),
            layers: Vec::new(),
            notice: None,
            alarms: VecDeque::new(),
            lock_overlay: LockOverlay::default(),
            blink_phases: BlinkPhases::default(),
            events: Vec::new(),
            past_endings: VecDeque::new(),
            brightness,
            brightness_preview: None,
            max_brightness,
            enabled: true,
            written: Leds::default(),
            idle_settings: IdleSettings::default(),
            last_activity: Duration::ZERO,
            buzzer: Buzzer::default(),
        }
    }

    pub fn board(&self) -> &Board {
        &self.board
    }

    pub fn geometry(&self) -> &Geometry {
        &self.whole.geometry
    }

    /// The digits or columns that have any of these LEDs.
    pub fn cells_among(&self, leds: &Leds) -> Vec<u32> {
        self.whole.cells_among(leds)
    }

    /// Keeps the content whose field is still there, drawn anew, and the indicators. A field
    /// that has moved counts as newly written, so it replaces what it now overlaps.
    pub fn replace_board(&mut self, board: Board, glyphs: Arc<Glyphs>, now: &Now) {
        self.whole = Arc::new(Area::whole(&board, &glyphs));
        let old = std::mem::replace(&mut self.board, board.clone());
        self.glyphs = glyphs.clone();
        if board.buzzer.is_none() {
            self.end_sound(now);
        }
        let lay_out_again = |active: &mut ActiveContent| {
            Area::at(&board, &glyphs, &active.area().id).map(|area| active.move_to(Arc::new(area)))
        };
        let mut dropped = Vec::new();
        for (target, contents) in self.all_contents_mut() {
            contents.single_leds =
                contents.single_leds.carried_over(&old.indicators, &old.led_drivers, &board);
            dropped.push((target, contents.lay_out_again(lay_out_again)));
        }
        dropped.into_iter().for_each(|(target, dropped)| self.finish_write(target, dropped, now));
        self.fit_notifications(now);
    }

    /// The brightness that clients have set, before any dimming.
    pub fn brightness(&self) -> u8 {
        self.brightness.min(self.max_brightness)
    }

    pub fn set_brightness(&mut self, level: i128) -> Result<(), RequestError> {
        let allowed = u8::try_from(level).ok().filter(|&level| level <= self.max_brightness);
        let error = || RequestError::invalid("brightness", level, format!("0 to {}", self.max_brightness));
        self.brightness = allowed.ok_or_else(error)?;
        self.written |= self.leds_in_ram();
        Ok(())
    }

    pub fn set_enabled(&mut self, enabled: bool) {
        self.enabled = enabled;
        self.written |= self.leds_in_ram();
    }

    pub fn take_written(&mut self) -> Leds {
        std::mem::take(&mut self.written)
    }

    /// The system clock has been set, so every layer's text may have changed.
    pub fn note_clock_set(&mut self, now: &Now) {
        self.aim_countdowns(now);
        self.layers.iter_mut().for_each(|layer| layer.revision += 1);
    }

    /// Sets a new maximum, and a new level if `level` is given.
    pub fn configure_brightness(&mut self, level: Option<u8>, max_brightness: u8) {
        self.max_brightness = max_brightness;
        self.brightness = level.unwrap_or(self.brightness).min(max_brightness);
    }

    /// `field` is a name, a range, or empty for the whole display.
    pub fn show(
        &mut self,
        target: WriteTarget,
        field: &str,
        content: Content,
        id: Option<ContentId>,
        now: &Now,
    ) -> Result<(), RequestError> {
        let laid_out = LaidOutContent::new(content, self.area(&AreaId::given(field))?)?;
        if laid_out.area.is_hidden() {
            self.check_room_for_hidden_timer(target, &laid_out.area)?;
        }
        self.written |= laid_out.area.leds;
        if !self.report_if_repeated(target, id.as_ref(), now) {
            self.put(target, laid_out, id, now)?;
        }
        Ok(())
    }

    /// `laid_out` must have been made for this panel's board, and must not be timed.
    pub fn put_on_base(&mut self, laid_out: LaidOutContent, now: &Now) {
        let (_, displaced) = self.base.put(laid_out, now);
        self.finish_write(WriteTarget::Base, displaced, now);
    }

    pub fn clear_field(&mut self, target: WriteTarget, field: &str, now: &Now) -> Result<(), RequestError> {
        let area = self.area(&AreaId::given(field))?;
        self.written |= area.leds;
        let removed = self.contents_mut(target)?.take(|older| area.displaces(older));
        self.finish_write(target, removed, now);
        Ok(())
    }

    /// Empties the base layer, but for its hidden timers.
    pub fn clear(&mut self, now: &Now) {
        self.written |= self.leds_in_ram();
        let removed = self.base.take(|area| !area.is_hidden());
        self.base.single_leds = Default::default();
        self.finish_write(WriteTarget::Base, removed, now);
    }

    /// Sets all of the indicators, or none.
    pub fn set_indicators(
        &mut self,
        target: WriteTarget,
        states: &[(impl AsRef<str>, IndicatorState)],
        now: &Now,
    ) -> Result<(), RequestError> {
        let mut single_leds = Vec::new();
        for (name, state) in states {
            single_leds.push((self.board.indicators[self.board.indicator(name.as_ref())?].leds(), *state));
        }
        for (leds, state) in single_leds {
            self.contents_mut(target)?.set_single_leds(leds, state);
            self.written |= leds;
        }
        self.finish_write(target, Vec::new(), now);
        Ok(())
    }

    fn leds_in_ram(&self) -> Leds {
        Leds::from_bytes(0, &vec![0xFF; self.board.ram_bytes])
    }

    fn area(&self, area_id: &AreaId) -> Result<Arc<Area>, RequestError> {
        match area_id {
            AreaId::Whole => Ok(self.whole.clone()),
            _ => Area::at(&self.board, &self.glyphs, area_id).map(Arc::new),
        }
    }

    fn put(
        &mut self,
        target: WriteTarget,
        laid_out: LaidOutContent,
        id: Option<ContentId>,
        now: &Now,
    ) -> Result<(), RequestError> {
        self.written |= laid_out.area.leds;
        let (newest, mut displaced) = self.contents_mut(target)?.put(laid_out, now);
        let mut earlier_id = None;
        if let Some(id) = id {
            displaced.retain(|older| !older.is_untimed_and_written_by(&id));
            // Content that carries on passes to its latest writer.
            let tells_earlier_writer = !newest.is_untimed_and_written_by(&id);
            earlier_id = newest.id.replace(id).filter(|_| tells_earlier_writer);
            newest.is_awaited = true;
        }
        let start = newest.laid_out.content.is_timed().then(|| ContentEvent::current(target, newest, now));
        self.finish_write(target, displaced, now);
        let handover =
            earlier_id.map(|id| ContentEvent::end(target, Some(id.name), ContentState::Replaced, None));
        handover.into_iter().chain(start).for_each(|event| self.report(event));
        Ok(())
    }

    /// A blink that begins beside a running timer keeps in step with the timer's seconds.
    fn update_blink_phases(&mut self, now: &Now) {
        let of_each_layer = self.stack().map(|(.., contents)| &contents.summary.blink_intervals);
        let on_layers = of_each_layer.filter(|intervals| !intervals.is_empty()).flatten().copied();
        let in_use: BTreeSet<Duration> = on_layers
            .chain(
                self.running_notifications()
                    .flat_map(|notification| notification.active.blink_intervals(now)),
            )
            .collect_tree();
        let start = |interval: Duration| {
            let mut all =
                self.all_contents().flat_map(|(_, contents)| &contents.active).filter(|_| interval == BLINK);
            now.monotonic + all.find_map(|active| active.until_half_second(now)).unwrap_or_default()
        };
        self.blink_phases = self.blink_phases.for_rates(in_use, start);
    }
}
