//! The programs that use the panel. They make their layers again as the command and the Python package do.

use std::time::Duration;

use anyhow::{Result, ensure};
use jiff::SignedDuration;

use super::model::{Layer, MOST_ALARMS, Notification, Presence, Question};
use super::setups::Keys;
use super::sounds::{Played, SoundKind};
use super::state_checks::LAYER_LETTERS;
use super::steps::{Field, QuestionKind, SLOTS, Slot};
use super::world::World;
use crate::appliance::Request;
use crate::appliance::tests::requests;
use crate::display::panel::{LayerId, NotifyOptions, WriteTarget};
use crate::question::{Value, ValueKind};

const PROGRAMS: [&str; SLOTS] = ["oven", "oven", "clock", "script"];

impl World {
    pub fn acquire(&mut self, slot: Slot, priority: i32) -> Result<()> {
        let id = self.new_layer(slot, priority);
        self.model.layers.insert(slot, Layer::new(id, priority, self.model.now));
        self.call_layer(slot, Request::Resume(None));
        self.settle()
    }

    pub fn rebuild(&mut self, slot: Slot) -> Result<()> {
        let gone = self.model.layers.get(&slot).filter(|layer| layer.presence != Presence::Here);
        let Some(priority) = gone.map(|layer| layer.priority) else { return Ok(()) };
        let (id, setup) = (self.new_layer(slot, priority), self.model.setup);
        let layer = self.model.layers.get_mut(&slot).unwrap();
        let is_awaited = layer.presence != Presence::Away || self.model.system_now < layer.reserved_until;
        (layer.id, layer.presence, layer.reserved_until) = (id, Presence::Here, 0);
        let (checkpoint, content) = &self.checkpoints[&slot];
        layer.content = content.filter(|field| setup.digits_of(field).is_some());
        let request = layer.question.as_ref().map(request_for);
        // Once the panel has given up waiting, it has no question until that is asked again.
        let unasked = layer.question.take_if(|_| !is_awaited);
        self.call_layer(slot, Request::Resume(Some(serde_json::from_str(checkpoint)?)));
        if unasked.is_some() {
            self.settle()?;
            self.model.layers.get_mut(&slot).unwrap().question = unasked;
        }
        if request.is_some_and(|request| !self.call_layer(slot, request)) {
            self.model.layers.get_mut(&slot).unwrap().question = None;
        }
        self.settle()
    }

    pub fn release(&mut self, slot: Slot) -> Result<()> {
        self.rebuild(slot)?;
        if self.model.layers.contains_key(&slot) {
            self.call_layer(slot, Request::ReleaseLayer);
            self.model.input.owed_ends = self.forget_layer(slot).into_iter().collect();
        }
        self.settle()
    }

    pub fn end_program(&mut self, slot: Slot) -> Result<()> {
        self.appliance.drop_clients(|client| client == PROGRAMS[slot], &self.now());
        let own = (0..SLOTS).filter(|&other| PROGRAMS[other] == PROGRAMS[slot]);
        self.model.input.idle_ends = own.flat_map(|slot| self.forget_layer(slot)).collect();
        self.settle()
    }

    pub fn show(&mut self, slot: Slot, field: Field) -> Result<()> {
        self.provide_layer(slot)?;
        self.call_layer(slot, Request::ClearField(String::new()));
        let content = requests::filled_with(LAYER_LETTERS[slot]);
        let is_shown = self.call_layer(slot, Request::Show { field: field.into(), content, id: None });
        self.model.layers.get_mut(&slot).unwrap().content = is_shown.then_some(field);
        self.settle()
    }

    pub fn grab(&mut self, slot: Slot, keys: Option<Keys>) -> Result<()> {
        self.provide_layer(slot)?;
        if self.call_layer(slot, keys.map_or(Request::UngrabKeys, requests::grab)) {
            self.model.layers.get_mut(&slot).unwrap().grab = keys;
        }
        self.settle()
    }

    pub fn ask(
        &mut self,
        slot: Slot,
        kind: QuestionKind,
        field: Field,
        timeout_ms: Option<u64>,
    ) -> Result<()> {
        self.provide_layer(slot)?;
        let question = Question::new(self.new_id("question"), Some(kind), field, timeout_ms, self.model.now);
        if self.call_layer(slot, request_for(&question)) {
            let earlier = self.model.layers.get_mut(&slot).unwrap().question.replace(question);
            self.model.input.owed_ends.extend(earlier.map(|earlier| earlier.id));
        }
        self.settle()
    }

    pub fn cancel(&mut self, slot: Slot) -> Result<()> {
        self.provide_layer(slot)?;
        let id = self.model.layers.get_mut(&slot).unwrap().question.take().map(|question| question.id);
        self.call_layer(slot, Request::CancelQuestion { id: id.clone().unwrap_or_default() });
        self.model.input.owed_ends.extend(id);
        self.settle()
    }

    pub fn start_timer(&mut self, slot: Option<Slot>, ms: u64) -> Result<()> {
        let id = self.new_id("timer");
        self.show_timer(slot, requests::hidden_timer(&id, ms), id, ms)
    }

    pub fn wait_for_minute(&mut self, slot: Option<Slot>) -> Result<()> {
        let (id, now) = (self.new_id("timer"), self.now());
        let ms = 60_000 - self.model.wall().rem_euclid(60_000);
        let time = (now.zone)().to_datetime(now.wall + SignedDuration::from_millis(ms)).time();
        self.model.times_of_day.insert(id.clone(), self.model.wall() + ms);
        self.show_timer(slot, requests::until(&id, time, &now), id, ms as u64)
    }

    fn show_timer(&mut self, slot: Option<Slot>, request: Request, id: String, ms: u64) -> Result<()> {
        match slot {
            Some(slot) => _ = self.provide_layer(slot).map(|()| self.call_layer(slot, request))?,
            None => _ = self.call_panel(request),
        }
        self.model.input.owed_ends = self.forget_timers(slot).into_iter().collect();
        self.model.timers.insert(id, (slot, self.model.now + ms));
        self.settle()
    }

    pub fn notify(&mut self, field: Field, priority: Option<i32>, ms: u64) -> Result<()> {
        let notice = Notification { ms: Some(ms), ..self.new_notification("notice", 'n', field, priority) };
        if self.call_panel(notify_request(&notice, None)) {
            self.model.input.owed_ends.extend(self.model.notice.replace(notice).map(|earlier| earlier.id));
        }
        self.settle()
    }

    pub fn ring(
        &mut self,
        field: Field,
        priority: Option<i32>,
        ms: Option<u64>,
        keys: Keys,
        sound: Option<SoundKind>,
    ) -> Result<()> {
        let letter = ['A', 'F', 'H'][self.ids_made as usize % 3];
        let alarm =
            Notification { ms, keys, sound, ..self.new_notification("alarm", letter, field, priority) };
        let is_taken = self.call_panel(notify_request(&alarm, Some(keys)));
        let model = &mut self.model;
        let is_possible = model.setup.has_display()
            && model.setup.digits_of(field).is_some()
            && keys.iter().all(|key| model.setup.has_key(key));
        let is_due = is_possible && model.alarms.len() < MOST_ALARMS;
        ensure!(
            is_taken == is_due,
            "guarantee 4: with {} alarms, another was taken: {is_taken}",
            model.alarms.len()
        );
        if is_taken {
            model.alarms.push_back(alarm);
        }
        self.settle()
    }

    pub fn ring_past_the_limit(&mut self) -> Result<()> {
        (0..=MOST_ALARMS).try_for_each(|_| self.ring("", None, Some(300), &[], None))
    }

    pub fn dismiss(&mut self) -> Result<()> {
        self.call_panel(Request::Dismiss);
        let all = self.model.alarms.drain(..).chain(self.model.notice.take());
        self.model.input.owed_ends = all.map(|notification| notification.id).collect();
        self.settle()
    }

    pub fn play(&mut self, kind: SoundKind) -> Result<()> {
        let id = (kind == SoundKind::Tune).then(|| self.new_id("tune"));
        self.call_panel(Request::Play {
            sound: kind.sound(),
            id: id.as_deref().and_then(requests::content_id),
        });
        let earlier = self.model.played.replace(Played { kind, since: self.model.now, id });
        self.model.input.owed_ends.extend(earlier.and_then(|earlier| earlier.id));
        self.settle()
    }

    pub fn open_menu(&mut self) -> Result<()> {
        self.call_panel(Request::OpenMenu);
        self.settle()
    }

    pub fn set_preferences(&mut self, names: &[&str], value: i64) -> Result<()> {
        let values = names.iter().map(|&name| (name.to_owned(), Value::Whole(value)));
        if self.call_panel(Request::SetPreferences(values.collect())) {
            self.model.change_target(value);
        }
        self.settle()
    }

    pub fn set_locked(&mut self, is_locked: bool) -> Result<()> {
        self.call_panel(Request::SetLocked(is_locked));
        self.model.is_locked = is_locked;
        self.settle()
    }

    pub fn set_enabled(&mut self, is_enabled: bool) -> Result<()> {
        self.call_panel(Request::SetEnabled(is_enabled));
        self.settle()
    }

    /// Returns true if the request was carried out.
    fn call_panel(&mut self, request: Request) -> bool {
        self.appliance.request(PROGRAMS[0], WriteTarget::Base, request, &self.now()).is_ok()
    }

    /// Returns true if the request was carried out.
    fn call_layer(&mut self, slot: Slot, request: Request) -> bool {
        let layer = WriteTarget::Layer(self.model.layers[&slot].id);
        self.appliance.request(PROGRAMS[slot], layer, request, &self.now()).is_ok()
    }

    fn provide_layer(&mut self, slot: Slot) -> Result<()> {
        if self.model.layers.contains_key(&slot) { self.rebuild(slot) } else { self.acquire(slot, 100) }
    }

    fn new_layer(&mut self, slot: Slot, priority: i32) -> LayerId {
        self.ids_made += 1;
        let layer = LayerId(self.ids_made);
        let request = Request::AcquireLayer { layer, priority };
        self.appliance.request(PROGRAMS[slot], WriteTarget::Base, request, &self.now()).unwrap();
        layer
    }

    fn new_id(&mut self, what: &str) -> String {
        self.ids_made += 1;
        format!("{what} {}", self.ids_made)
    }

    fn new_notification(
        &mut self,
        what: &str,
        letter: char,
        field: Field,
        priority: Option<i32>,
    ) -> Notification {
        let (id, priority) = (self.new_id(what), priority.unwrap_or(i32::MAX));
        Notification {
            id,
            letter,
            field,
            priority,
            shown_since: self.model.now,
            ms: None,
            keys: &[],
            sound: None,
        }
    }

    /// Returns the ids of the layer's timer and question.
    fn forget_layer(&mut self, slot: Slot) -> Vec<String> {
        let question = self.model.layers.remove(&slot).and_then(|layer| layer.question);
        self.forget_timers(Some(slot)).into_iter().chain(question.map(|question| question.id)).collect()
    }

    fn forget_timers(&mut self, slot: Option<Slot>) -> Vec<String> {
        let own =
            self.model.timers.iter().filter(|(_, (own, _))| *own == slot).map(|(id, _)| id.clone()).collect();
        self.model.timers.retain(|_, (own, _)| *own != slot);
        own
    }
}

fn request_for(Question { id, kind, field, timeout_ms, .. }: &Question) -> Request {
    let value_kind = match kind.unwrap() {
        QuestionKind::Number => requests::number_up_to(20),
        QuestionKind::Menu => ValueKind::menu(["1", "2", "3"].map(String::from).into()).unwrap(),
        QuestionKind::Secret => ValueKind::code(2, true).unwrap(),
    };
    requests::ask(id, value_kind, field, *timeout_ms)
}

fn notify_request(notification: &Notification, until_key: Option<Keys>) -> Request {
    let options = NotifyOptions {
        duration: notification.ms.map(Duration::from_millis),
        priority: Some(notification.priority),
        id: requests::content_id(&notification.id),
        sound: notification.sound.map(SoundKind::sound).unwrap_or_default(),
        until_key: until_key.map(requests::names),
    };
    Request::Notify {
        field: notification.field.into(),
        content: requests::filled_with(notification.letter),
        options,
    }
}
