//! The daemon around the core: its clock, its files, its reloads and its crashes.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use jiff::SignedDuration;

use super::disk::Disk;
use super::model::{MENU, Model, Presence, REBUILD_MS};
use super::setups::{Chord, DEFAULT_TARGET, SETUPS, Setup};
use super::steps::{Field, Slot, Step};
use crate::appliance::{Appliance, Event, SavedAppliance, Urgency};
use crate::clock::Now;
use crate::config::PanelConfig;
use crate::display::panel::WriteTarget;
use crate::question::{StoredValues, apply_changes};
use crate::testing::at;

const SAVE_DELAY_MS: u64 = 500;

thread_local! {
    static CONFIGS: Vec<PanelConfig> = SETUPS.iter().map(Setup::config).collect();
}

pub struct World {
    pub appliance: Appliance,
    pub model: Model,
    /// The chords whose keys are all down, each with the time at which it is pressed.
    pub holds: Vec<(Chord, u64)>,
    /// The checkpoints that the programs have kept, each with the content that is in it.
    pub checkpoints: BTreeMap<Slot, (String, Option<Field>)>,
    pub ids_made: u64,
    saved: SavedAppliance,
    save_due: Option<u64>,
    disk: Disk,
    /// What the core has been given, with what it has saved since.
    stored_for_core: StoredValues,
}

impl World {
    pub fn new(setup: &'static Setup) -> Result<Self> {
        Self::boot(Model::new(setup), Disk::new())
    }

    /// Only what is on the `disk` comes back.
    fn boot(mut model: Model, mut disk: Disk) -> Result<Self> {
        disk.restart_daemon()?;
        follow_disk(&mut model, &disk.values());
        let appliance = Appliance::new(config_of(model.setup), disk.values(), &now_of(&model));
        let mut world = Self {
            saved: appliance.save(),
            appliance,
            model,
            holds: Vec::new(),
            checkpoints: BTreeMap::new(),
            ids_made: 0,
            save_due: None,
            stored_for_core: disk.values(),
            disk,
        };
        world.read_door()?;
        Ok(world)
    }

    pub fn take(&mut self, step: &Step) -> Result<()> {
        // No two steps are at the same moment, or the order of layers would be in doubt.
        self.pass_time(1)?;
        match *step {
            Step::Tap(key) => self.hold(key).and_then(|()| self.let_go(key)),
            Step::Hold(key) => self.hold(key),
            Step::LetGo(key) => self.let_go(key),
            Step::LetGoOfAll => self.buttons_down().into_iter().try_for_each(|key| self.let_go(key)),
            Step::Turn(key) => self.turn(key),
            Step::LoseKeys => self.buttons_down().into_iter().try_for_each(|key| self.lose(key)),
            Step::FlipDoor => {
                self.model.is_door_shut ^= true;
                self.read_door()
            }
            Step::WaitMs(ms) => self.wait(ms),
            Step::AdvanceMs(ms) => self.advance(ms),
            Step::SetClock(ms) => self.set_clock(ms),

            Step::Acquire { slot, priority } => {
                self.release(slot).and_then(|()| self.acquire(slot, priority))
            }
            Step::Show(slot, field) => self.show(slot, field),
            Step::Grab(slot, keys) => self.grab(slot, Some(keys)),
            Step::Ungrab(slot) => self.grab(slot, None),
            Step::Ask { slot, kind, field, timeout_ms } => self.ask(slot, kind, field, timeout_ms),
            Step::StartTimer { slot, ms } => self.start_timer(slot, ms),
            Step::WaitForMinute(slot) => self.wait_for_minute(slot),
            Step::Cancel(slot) => self.cancel(slot),
            Step::Release(slot) => self.release(slot),
            Step::ProgramDies(slot) => self.end_program(slot),
            Step::Rebuild(slot) => self.rebuild(slot),

            Step::Notify { field, priority, ms } => self.notify(field, priority, ms),
            Step::Alarm { field, priority, ms, keys, sound } => self.ring(field, priority, ms, keys, sound),
            Step::AlarmsPastTheLimit => self.ring_past_the_limit(),
            Step::Dismiss => self.dismiss(),
            Step::Play(kind) => self.play(kind),
            Step::OpenMenu => self.open_menu(),
            Step::SetTarget(value) => self.set_preferences(&["target"], value),
            Step::SetTargetAndCount(value) => self.set_preferences(&["target", "count"], value),
            Step::SetLocked(is_locked) => self.set_locked(is_locked),
            Step::SetEnabled(is_enabled) => self.set_enabled(is_enabled),

            Step::Reload { setup } => self.reload(&SETUPS[setup]),
            Step::Crash { setup } => self.crash(setup.map_or(self.model.setup, |setup| &SETUPS[setup])),
            Step::Move => self.move_to_new_connection(),
            Step::PowerCut { keeps_new_names, is_mounted_late } => {
                self.cut_power(keeps_new_names, is_mounted_late)
            }
            Step::DiskFails { after_steps } => {
                self.disk.device.fail_after(Some(after_steps));
                self.settle()
            }
            Step::DiskComesRight => {
                self.disk.device.fail_after(None);
                self.disk.device.set_mounted(true);
                self.disk.synchronise().and_then(|()| self.settle())
            }
        }
    }

    /// With every finger lifted, the keys must soon have nothing more to do.
    pub fn come_to_rest(&mut self) -> Result<()> {
        self.take(&Step::LetGoOfAll)?;
        self.wait(REBUILD_MS + 1000)?;
        ensure!(self.appliance.keys_deadline().is_none(), "guarantee 7: the keys never come to rest");
        Ok(())
    }

    pub fn now(&self) -> Now {
        now_of(&self.model)
    }

    /// Follows the core's events as the daemon does, and then checks everything.
    pub fn settle(&mut self) -> Result<()> {
        self.follow_events()?;
        self.model.check(&self.appliance)?;
        self.model.is_disk_bad = self.disk.device.is_failing() || !self.disk.device.is_mounted();
        let stored = self.disk.values();
        if stored != self.stored_for_core {
            follow_disk(&mut self.model, &stored);
            self.appliance.load_preferences(stored.clone(), &self.now());
            self.stored_for_core = stored;
            return self.settle();
        }
        let is_lock_to_keep = self.model.is_locked && self.model.setup.keeps_lock;
        ensure!(stored.contains_key("LOCKED") == is_lock_to_keep, "guarantee 8: the stored lock is wrong");
        Ok(())
    }

    /// Ends with whatever has become due at once, such as the timer of a layer that is back.
    fn follow_events(&mut self) -> Result<()> {
        loop {
            let events = self.appliance.take_events();
            if events.is_empty() {
                match self.appliance.deadline() {
                    Some(deadline) if deadline <= self.now().monotonic => self.appliance.tick(&self.now()),
                    _ => break,
                }
            }
            for event in events {
                self.model.hear(&event)?;
                match event {
                    Event::Content(event) => self.appliance.note_signalled(&event),
                    Event::SavePreferences(changes) => {
                        apply_changes(&mut self.stored_for_core, &changes);
                        self.disk.save(changes)?
                    }
                    Event::SaveState(Urgency::AtOnce) => self.save_due = Some(0),
                    Event::SaveState(Urgency::Soon) => {
                        _ = self.save_due.get_or_insert(self.model.system_now + SAVE_DELAY_MS)
                    }
                    _ => {}
                }
            }
        }
        if self.save_due.take_if(|due| *due <= self.model.system_now).is_some() {
            self.saved = self.appliance.save();
        }
        Ok(())
    }

    /// Wakes only when the core has asked for that, so that a deadline which it forgets is a violation.
    fn wait(&mut self, ms: u64) -> Result<()> {
        let end = self.model.system_now + ms;
        while self.model.system_now < end {
            self.pass_time(self.ms_to_deadline().clamp(1, end - self.model.system_now))?;
        }
        self.press_held_chords();
        self.settle()
    }

    fn pass_time(&mut self, ms: u64) -> Result<()> {
        let is_awaited = self.ms_to_deadline() <= ms;
        self.model.system_now += ms;
        self.model.now += ms;
        self.model.drop_overdue_layers();
        if is_awaited {
            self.settle()?;
            self.press_held_chords();
            self.appliance.take_contacts(Vec::new(), self.now().system_monotonic, &self.now());
            self.settle()?;
        }
        Ok(())
    }

    fn ms_to_deadline(&self) -> u64 {
        let for_display =
            self.appliance.deadline().map(|time| (time.as_millis() as u64).saturating_sub(self.model.now));
        let for_keys = self
            .appliance
            .keys_deadline()
            .map(|time| (time.as_millis() as u64).saturating_sub(self.model.system_now));
        for_display.into_iter().chain(for_keys).min().unwrap_or(u64::MAX)
    }

    fn advance(&mut self, ms: u64) -> Result<()> {
        let end = self.model.now + ms;
        while self.model.now < end {
            let next_end = self.appliance.next_end(&self.now()).map_or(end, |time| time.as_millis() as u64);
            self.model.now = next_end.clamp(self.model.now + 1, end);
            self.model.drop_overdue_layers();
            self.appliance.tick(&self.now());
            self.settle()?;
        }
        Ok(())
    }

    fn set_clock(&mut self, ms: i64) -> Result<()> {
        let model = &mut self.model;
        model.clock_error += ms;
        for (id, wall_end) in &model.times_of_day {
            let end = (wall_end - model.clock_error).max(0) as u64;
            model.timers.entry(id.clone()).and_modify(|(_, own)| *own = end);
        }
        self.appliance.note_clock_set(&self.now());
        self.settle()
    }

    fn reload(&mut self, setup: &'static Setup) -> Result<()> {
        self.appliance.reconfigure(config_of(setup), &self.now());
        self.change_setup(setup);
        self.read_door()
    }

    fn crash(&mut self, setup: &'static Setup) -> Result<()> {
        self.keep_checkpoints();
        let saved = SavedAppliance {
            panel: through_json(&self.saved.panel),
            input: through_json(&self.saved.input),
            ..self.saved
        };
        self.disk.restart_daemon()?;
        self.stored_for_core = self.disk.values();
        self.appliance = Appliance::new(config_of(setup), self.disk.values(), &self.now());
        self.appliance.restore(saved, &self.now());

        let model = &mut self.model;
        model.input.is_restart = true;
        follow_stored_target(model, &self.stored_for_core);
        model.crashed_at = Some(model.system_now);
        model.layers.remove(&MENU);
        for layer in model.layers.values_mut() {
            if layer.presence != Presence::Away || model.system_now < layer.reserved_until {
                layer.reserved_until = model.system_now + REBUILD_MS;
            }
            layer.go_away();
        }
        // Clients make up the releases that went with the daemon.
        model.heard_down.clear();
        model.presses_without_gesture.clear();
        model.is_door_heard_shut = false;
        model.played = None;
        if setup.board != model.setup.board {
            model.notice = None;
            model.timers.retain(|_, (slot, _)| slot.is_some());
        }
        self.change_setup(setup);

        let held = self.buttons_down();
        self.model.down.clear();
        self.holds.clear();
        self.read_door()?;
        held.into_iter().try_for_each(|key| self.hold(key))
    }

    fn cut_power(&mut self, keeps_new_names: bool, is_mounted_late: bool) -> Result<()> {
        let disk = std::mem::replace(&mut self.disk, Disk::new());
        disk.device.cut_power(keeps_new_names);
        disk.device.set_mounted(!is_mounted_late);
        let Model { setup, now, system_now, is_door_shut, .. } = self.model;
        *self = Self::boot(Model { now, system_now, is_door_shut, ..Model::new(setup) }, disk)?;
        Ok(())
    }

    fn move_to_new_connection(&mut self) -> Result<()> {
        self.keep_checkpoints();
        self.appliance.note_reconnection(&self.now());
        for (_, layer) in
            self.model.layers.range_mut(..MENU).filter(|(_, layer)| layer.presence == Presence::Here)
        {
            layer.presence = Presence::Leaving { until: self.model.now + REBUILD_MS };
        }
        self.settle()
    }

    /// Programs are sent a checkpoint at each change, so their checkpoints are up to date.
    fn keep_checkpoints(&mut self) {
        for (&slot, layer) in
            self.model.layers.range(..MENU).filter(|(_, layer)| layer.presence == Presence::Here)
        {
            let checkpoint = self.appliance.checkpoint(WriteTarget::Layer(layer.id)).unwrap();
            self.checkpoints.insert(slot, (serde_json::to_string(&checkpoint).unwrap(), layer.content));
        }
    }

    fn change_setup(&mut self, setup: &'static Setup) {
        let model = &mut self.model;
        let old = std::mem::replace(&mut model.setup, setup);
        model.input.is_reload = true;
        model.is_locked &= old.lock_key.is_none() || setup.lock_key.is_some();
        model.lock_text_until = 0;
        let keys_of_chord =
            |setup: &Setup, name| setup.chords.iter().find(|it| it.name == name).map(|it| it.keys);
        model.down.retain(|&key| setup.has_key(key) && keys_of_chord(setup, key) == keys_of_chord(old, key));
        self.holds.retain(|(chord, _)| setup.chords.contains(chord));
        for layer in model.layers.values_mut() {
            layer.content.take_if(|field| setup.digits_of(field).is_none());
            layer.question.iter_mut().for_each(|question| question.last_seen = None);
        }
        for alarm in &mut model.alarms {
            alarm.field = setup.digits_of(alarm.field).map_or("", |_| alarm.field);
            if !alarm.keys.iter().any(|key| setup.has_key(key)) {
                alarm.keys = &[];
            }
        }
    }
}

/// `Disk` has checked that these values are right.
fn follow_disk(model: &mut Model, stored: &StoredValues) {
    follow_stored_target(model, stored);
    if model.setup.keeps_lock {
        model.is_locked = stored.contains_key("LOCKED");
    }
}

fn follow_stored_target(model: &mut Model, stored: &StoredValues) {
    model.stored_target = stored.get("target").and_then(serde_json::Value::as_i64);
    model.change_target(model.stored_target.unwrap_or(DEFAULT_TARGET));
}

fn now_of(model: &Model) -> Now {
    let wall = at(model.now).wall + SignedDuration::from_millis(model.clock_error);
    Now { system_monotonic: Duration::from_millis(model.system_now), wall, ..at(model.now) }
}

fn config_of(setup: &'static Setup) -> PanelConfig {
    let index = SETUPS.iter().position(|known| std::ptr::eq(known, setup)).unwrap();
    CONFIGS.with(|configs| configs[index].clone())
}

fn through_json<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}
