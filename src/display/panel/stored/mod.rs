//! What is brought back after a crash. The daemon keeps the base layer and the notifications, and each
//! layer's owner keeps that layer. Times are on the monotonic clock, so a running timer changes nothing here.

mod convert;
mod format;
mod version_1;

use convert::{
    checked_name, load_active, load_area_id, load_content, load_ending, load_indicators, load_led_driver,
    load_leds, store_content, store_ending, store_indicator, store_led_driver, store_leds,
    store_notification,
};
pub use format::{SAVED_VERSION, SavedLayer, SavedPanel};
use format::{StoredAreaId, StoredContent, StoredIndicator, StoredLeds, StoredNotification};
pub use version_1::SavedPanelV1;

use super::key_set::KeySet;
use super::layer_contents::LayerContents;
use super::single_leds::SingleLeds;
use super::{
    ActiveContent, AreaId, ContentEvent, ContentState, EndSignal, LaidOutContent, Notification, Panel,
    WriteTarget,
};
use crate::clock::Now;
use crate::display::board::{Indicator, KeyPins, LedDriver};
use crate::display::sound::Sound;
use crate::errors::{RequestError, quoted};
use crate::limits::{ALARMS, CONTENTS_ON_A_LAYER};

/// A sentence for each part that could not be brought back as it was.
pub type Losses = Vec<String>;

impl Panel {
    pub fn save(&self) -> SavedPanel {
        SavedPanel {
            chip: self.first_chip().to_owned(),
            board: self.board.name.clone(),
            led_drivers: self.board.led_drivers.iter().map(store_led_driver).collect(),
            contents: self.base.active.iter().map(store_content).collect(),
            on: store_leds(&self.base.single_leds.on),
            blinking: store_leds(&self.base.single_leds.blinking),
            indicators: self.store_indicators(&self.base.single_leds),
            brightness: self.brightness,
            enabled: self.enabled,
            notification: self.notice.as_ref().map(store_notification),
            alarms: self.alarms.iter().map(store_notification).collect(),
            endings: self.past_endings.iter().map(store_ending).collect(),
        }
    }

    pub fn restore(&mut self, saved: SavedPanel, now: &Now) -> Losses {
        let notifications = saved.notification.into_iter().chain(saved.alarms);
        let mut losses = Losses::new();
        if saved.chip != self.first_chip() || saved.board != self.board.name {
            losses
                .push("ignoring all of it but its alarms, as it was saved for another chip or board".into());
            self.restore_notifications(notifications.filter(|stored| stored.waits_for_key), &mut losses, now);
            return losses;
        }
        self.past_endings = saved.endings.into_iter().map(load_ending).collect();
        let unsignalled = self.past_endings.iter().filter(|past| !past.is_signalled);
        self.events.extend(unsignalled.map(|past| past.event.clone()));

        // The configuration's start-up content stays only if the content that replaced it cannot be restored.
        if saved.contents.iter().all(|stored| load_area_id(&stored.area_id) != AreaId::Whole) {
            self.base.active.clear();
        }
        let mut led_drivers: Vec<LedDriver> = saved.led_drivers.into_iter().map(load_led_driver).collect();
        if led_drivers.is_empty() {
            led_drivers.extend(self.board.led_drivers.first().cloned());
        }
        self.base.single_leds = self.load_single_leds(
            [&saved.on, &saved.on, &saved.blinking],
            saved.indicators,
            &led_drivers,
            &mut losses,
        );
        self.restore_contents(WriteTarget::Base, saved.contents, &mut losses, now);
        self.restore_notifications(notifications, &mut losses, now);
        self.enabled = saved.enabled;
        self.brightness = saved.brightness.min(self.max_brightness);
        self.finish_write(WriteTarget::Base, Vec::new(), now);
        losses
    }

    /// `None` if there is no such layer.
    pub fn save_layer(&self, target: WriteTarget) -> Option<SavedLayer> {
        let layer = self.layer(target)?;
        let SingleLeds { decided, on, blinking } = &layer.contents.single_leds;
        Some(SavedLayer {
            version: SAVED_VERSION,
            board: self.board.name.clone(),
            led_drivers: self.board.led_drivers.iter().map(store_led_driver).collect(),
            acquired_at: layer.rank.acquired_at,
            keeps_awake: layer.keeps_awake,
            contents: layer.contents.active.iter().map(store_content).collect(),
            decided: store_leds(decided),
            on: store_leds(on),
            blinking: store_leds(blinking),
            indicators: self.store_indicators(&layer.contents.single_leds),
            grabbed_keys: layer.grab.names(),
        })
    }

    /// Replaces all that the layer holds.
    pub fn restore_layer(
        &mut self,
        target: WriteTarget,
        saved: SavedLayer,
        now: &Now,
    ) -> Result<Losses, RequestError> {
        if !(3..=SAVED_VERSION).contains(&saved.version) {
            let (given, allowed) = (format!("version {}", saved.version), format!("3 to {SAVED_VERSION}"));
            return Err(RequestError::invalid("checkpoint", given, allowed));
        }
        if saved.contents.len() > CONTENTS_ON_A_LAYER {
            return Err(RequestError::LimitExceeded(
                "the checkpoint has more content than a layer can".into(),
            ));
        }
        let mut losses = Losses::new();
        let is_this_board = saved.board == self.board.name;
        let led_drivers: Vec<LedDriver> =
            saved.led_drivers.into_iter().filter(|_| is_this_board).map(load_led_driver).collect();
        let single_leds = self.load_single_leds(
            [&saved.decided, &saved.on, &saved.blinking],
            saved.indicators,
            &led_drivers,
            &mut losses,
        );
        let grab = self.load_grab(saved.grabbed_keys, saved.version, &mut losses);
        if let Some(layer) = self.layer_mut(target) {
            layer.grab = grab;
            layer.rank.acquired_at = saved.acquired_at.min(now.monotonic);
            let replaced = std::mem::replace(
                &mut layer.contents,
                LayerContents { single_leds, ..LayerContents::default() },
            );
            self.sort_layers();
            self.keep_awake(target, saved.keeps_awake, now);
            self.finish_write(target, replaced.active, now);
            self.restore_contents(target, saved.contents, &mut losses, now);
        }
        Ok(losses)
    }

    /// Empty on a panel with no chip, whose first LED may be a lamp's.
    fn first_chip(&self) -> &str {
        let first = self.board.led_drivers.first().filter(|_| self.board.ram_bytes > 0);
        first.map_or("", |driver| &driver.name)
    }

    fn load_grab(&self, mut keys: Option<Vec<String>>, version: u32, losses: &mut Losses) -> KeySet {
        for key in keys.iter_mut().flatten().filter(|_| version == 3) {
            if let Some(name) = self.board.name_at(&KeyPins::new(key)) {
                *key = name.to_owned();
            }
        }
        let grab = KeySet::from_names(keys);
        let lost = grab.names().into_iter().flatten().filter(|key| self.board.key(key).is_err());
        losses.extend(
            lost.map(|key| format!("the grab of key {} is lost, as there is no such key now", quoted(&key))),
        );
        grab
    }

    fn store_indicators(&self, single_leds: &SingleLeds) -> Vec<StoredIndicator> {
        let set = self.board.indicators.iter().filter(|indicator| single_leds.state_of(indicator).is_some());
        set.map(store_indicator).collect()
    }

    /// `indicators` and `led_drivers` describe the board on which the `stored` LEDs were set.
    fn load_single_leds(
        &self,
        stored: [&StoredLeds; 3],
        indicators: Vec<StoredIndicator>,
        led_drivers: &[LedDriver],
        losses: &mut Losses,
    ) -> SingleLeds {
        let [decided, on, blinking] = stored.map(load_leds);
        let indicators = load_indicators(indicators);
        let still_named = indicators.iter().filter(|indicator| self.board.indicator(&indicator.name).is_ok());
        let known = self.board.leds_shared_with(led_drivers) | still_named.map(Indicator::leds).collect();
        if !known.contains_all(&decided) {
            losses.push("ignoring the indicators that were set on another board".into());
        }
        SingleLeds { decided, on: on & decided, blinking: blinking & on & decided }.carried_over(
            &indicators,
            led_drivers,
            &self.board,
        )
    }

    fn restore_notifications(
        &mut self,
        notifications: impl Iterator<Item = StoredNotification>,
        losses: &mut Losses,
        now: &Now,
    ) {
        for StoredNotification { mut content, duration, priority, beep, tune, waits_for_key, keys } in
            notifications
        {
            if waits_for_key && self.area(&load_area_id(&content.area_id)).is_err() {
                content.area_id = StoredAreaId::Whole;
            }
            let sound =
                tune.map_or_else(|| Sound::beeps(&beep), |tune| Sound::tune(&tune)).unwrap_or_default();
            let keys = if waits_for_key { KeySet::from_names(keys) } else { KeySet::NONE };
            let id = checked_name(content.id.clone());
            match self.load(content, losses, now).map(|active| Notification {
                active,
                duration,
                priority,
                sound,
                keys,
            }) {
                Some(notice) if !waits_for_key => self.notice = Some(notice),
                Some(alarm) if self.alarms.len() < ALARMS => self.alarms.push_back(alarm),
                _ => {
                    let signal = Some(EndSignal::NotifyEnded { key: None });
                    self.report(ContentEvent::end(WriteTarget::Base, id, ContentState::Replaced, signal))
                }
            }
        }
        self.fit_notifications(now);
        self.update_blink_phases(now);
    }

    fn restore_contents(
        &mut self,
        target: WriteTarget,
        contents: Vec<StoredContent>,
        losses: &mut Losses,
        now: &Now,
    ) {
        for stored in contents {
            let end_if_lost = stored.awaited.then(|| end_of_lost(target, &stored, now));
            match self.load(stored, losses, now).zip(self.contents_mut(target).ok()) {
                Some((active, layer_contents)) => {
                    // The configuration may have moved this content's field onto another field.
                    let displaced = layer_contents.insert(active);
                    let overlapped =
                        displaced.iter().map(|older| &older.area().id).filter(|id| **id != AreaId::Whole);
                    losses
                        .extend(overlapped.map(|id| {
                            format!("ignoring {}, as another field now overlaps it", describe(id))
                        }));
                    self.finish_write(target, displaced, now);
                }
                None => end_if_lost.into_iter().for_each(|event| self.report(event)),
            }
        }
    }

    /// As after a reload, content that no longer suits its field is shown as far as it can be.
    fn load(&self, stored: StoredContent, losses: &mut Losses, now: &Now) -> Option<ActiveContent> {
        let area_id = load_area_id(&stored.area_id);
        let loaded = load_content(&stored, now).and_then(|content| Ok((content, self.area(&area_id)?)));
        let (content, area) =
            loaded.map_err(|error| losses.push(format!("ignoring {}: {error}", describe(&area_id)))).ok()?;
        if let Err(error) = content.check_suits(&area) {
            losses.push(format!("ignoring a part of {}: {error}", describe(&area_id)));
        }
        Some(load_active(stored, LaidOutContent::lay_out(content, area), now))
    }
}

fn end_of_lost(target: WriteTarget, stored: &StoredContent, now: &Now) -> ContentEvent {
    let field = checked_name(Some(load_area_id(&stored.area_id).name())).unwrap_or_default();
    let had_an_end = load_content(stored, now).is_ok_and(|content| content.has_an_end());
    let id = checked_name(stored.id.clone());
    ContentEvent::end(target, id, ContentState::Replaced, had_an_end.then_some(EndSignal::Finished { field }))
}

fn describe(area_id: &AreaId) -> String {
    match area_id {
        AreaId::Whole => "the whole display's content".into(),
        _ => format!("the content of field {}", quoted(&area_id.name())),
    }
}
