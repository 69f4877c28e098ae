//! The D-Bus objects: validate, hand over, and reply in order. Messages go in and come out; nothing here waits.
//!
//! Calls are dispatched from tables, not by zbus's object server. That server either spawns calls
//! unordered and without limit, or runs each to its reply before the next, and it always spawns
//! property writes. Here every call takes effect at once and in order, and only its reply waits
//! for the wire.

mod announce;
mod bus_queries;
mod call;
mod checkpoints;
mod error_reply;
mod interfaces;
mod objects;
mod options;
mod panel_object;
mod paths;
mod recording;
mod signals;
mod table;
mod time_advance;
mod unsaved;

use std::time::Duration;

use bus_queries::BusQueries;
use call::{Call, CallResult, ObjectRef};
use error_reply::ErrorReply;
use panel_object::{Announcing, PanelObject};
use table::Interface;
use time_advance::TimeAdvance;
use unsaved::{AfterSaving, UnsavedMessages};
use zbus::Message;
use zbus::message::Type;

use super::history::{History, Kind, target_name};
use super::preferences_file::PreferencesFile;
use super::programs::Programs;
use super::running::RunningPanel;
use crate::api::{BusAddress, departed_name};
use crate::clock::{Now, PanelClock};
use crate::config::PanelConfig;
use crate::display::panel::{Layer, LayerId, Panel, WriteTarget};
use crate::errors::{RequestError, printable};

/// With this many replies and signals owed, further calls are left with the bus until some have gone.
const MOST_WAITING: usize = 256;

/// Messages to send, in order.
#[derive(Default)]
pub struct Outbox {
    pub messages: Vec<Message>,
    /// Those of them that tell of something that has happened, which no client could ask about later.
    pub events: Vec<Message>,
    /// They tell of something that a crash must not take back, so the state is to be saved first.
    pub needs_saved_state: bool,
}

impl Outbox {
    fn push(&mut self, message: zbus::Result<Message>) {
        match message {
            Ok(message) => self.messages.push(message),
            Err(error) => tracing::error!("cannot build a message: {error}"),
        }
    }

    fn push_event(&mut self, message: zbus::Result<Message>) {
        self.events.extend(message.as_ref().ok().cloned());
        self.push(message);
    }
}

pub struct Service {
    pub clock: PanelClock,
    pub preferences_file: PreferencesFile,
    is_on_system_bus: bool,
    keeps_history: bool,
    programs: Programs,
    bus_queries: BusQueries,
    unsaved: UnsavedMessages,
    all_interfaces: &'static [&'static Interface],
    panels: Vec<PanelObject>,
    outbox: Outbox,
    layers_made: u64,
    reload: Option<Call>,
    time_advance: Option<TimeAdvance>,
    changed: bool,
}

impl Service {
    pub fn new(preferences_file: PreferencesFile, bus: &BusAddress, keeps_history: bool) -> Self {
        Self {
            clock: PanelClock::default(),
            preferences_file,
            is_on_system_bus: matches!(bus, BusAddress::System),
            keeps_history,
            programs: Programs::default(),
            bus_queries: BusQueries::new(),
            unsaved: UnsavedMessages::default(),
            all_interfaces: interfaces::ALL,
            panels: Vec::new(),
            outbox: Outbox::default(),
            layers_made: 0,
            reload: None,
            time_advance: None,
            changed: false,
        }
    }

    pub fn panels(&self) -> impl Iterator<Item = &RunningPanel> {
        self.panels.iter().map(|object| &object.running)
    }

    pub fn panels_mut(&mut self) -> impl Iterator<Item = &mut RunningPanel> {
        self.panels.iter_mut().map(|object| &mut object.running)
    }

    pub fn add(&mut self, config: PanelConfig) {
        let stored = self.preferences_file.values_of(&config.name);
        let mut history = History::new(self.clock.clone(), self.programs.clone(), self.keeps_history);
        history.record(Kind::Daemon, "started".into(), "");
        let running = RunningPanel::new(config, self.clock.clone(), stored, history);
        self.panels.push(PanelObject::new(running, self.all_interfaces));
    }

    pub fn remove(&mut self, name: &str) {
        for mut object in self.panels.extract_if(.., |object| object.running.config.name == name) {
            object.close(&self.clock.now(), &mut self.outbox);
        }
    }

    pub fn handle(&mut self, message: Message) {
        match message.message_type() {
            Type::MethodCall => {
                let call = Call::new(ObjectRef::of(self, &message), message);
                self.identify_caller(&call);
                if let Err(error_reply) = self.dispatch(&call) {
                    self.finish(&call, Err(error_reply));
                }
            }
            Type::Signal => self.notice_departure(&message),
            Type::MethodReturn | Type::Error => self.take_answer(&message),
        }
    }

    pub fn takes_calls(&self) -> bool {
        self.time_advance.is_none()
            && self.panels.iter().map(PanelObject::waiting_messages).sum::<usize>() < MOST_WAITING
    }

    /// Takes in the workers' reports and runs the animations. Gives what is now to be sent.
    pub fn poll(&mut self, is_bus_congested: bool) -> Outbox {
        let now = &self.clock.now();
        let announcing = match &self.time_advance {
            _ if is_bus_congested => Announcing::OnlyBeforeReplies,
            Some(advance) if !advance.remaining.is_zero() => Announcing::NoLayers,
            _ => Announcing::All,
        };
        // Keys go ahead of what may be a long run of replies.
        let mut keys = Outbox::default();
        for object in &mut self.panels {
            object.poll(now, announcing, &mut keys, &mut self.outbox);
        }
        (0..self.panels.len()).for_each(|index| _ = self.save_preferences(index, ""));
        self.follow_preferences_file();
        self.step_time_advance();
        self.panels.iter_mut().for_each(|object| object.tell_history_readers(&mut self.outbox));
        self.outbox.messages.splice(..0, keys.messages);
        self.outbox.events.splice(..0, keys.events);
        std::mem::take(&mut self.outbox)
    }

    pub fn note_clock_set(&mut self) {
        for object in &mut self.panels {
            object.running.panel.note_clock_set();
            object.running.redraw(&self.clock.now());
        }
    }

    /// The daemon has a new connection. `clients` are the connections that are on the bus now.
    pub fn begin_again(&mut self, clients: &[String]) {
        self.panels.iter_mut().for_each(|object| object.begin_again(&self.clock.now()));
        self.remove_layers(|layer| layer.id != LayerId::PREFERENCES && !clients.contains(&layer.owner));
        self.programs.keep_identified(clients);
        self.bus_queries.clear();
        self.record_everywhere("moved to a new connection, as a client did not read its signals", "");
    }

    /// When `poll` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let next_step = self.can_step_time_advance().then_some(Duration::ZERO);
        self.panels.iter().filter_map(PanelObject::deadline).chain(next_step).min()
    }

    /// Whether a call has changed a panel since this was last asked.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Whether a `Reload` call is waiting for `reloaded`.
    pub fn wants_reload(&self) -> bool {
        self.reload.is_some()
    }

    pub fn reloaded(&mut self, result: Result<(), RequestError>) {
        let call = self.reload.take();
        let text =
            result.as_ref().map_or_else(|error| format!("not reloaded: {error}"), |()| "reloaded".into());
        self.record_everywhere(&text, call.as_ref().map_or("", |call| &call.sender));
        if let Some(call) = call {
            self.finish(&call, result.map_err(ErrorReply::from));
        }
    }

    /// Gives the panel of that name its new configuration.
    pub fn reconfigure(&mut self, config: PanelConfig) {
        if let Some(object) = self.panels.iter_mut().find(|object| object.running.config.name == config.name)
        {
            object.reconfigure(config, &self.clock.now(), &mut self.outbox);
        }
    }

    /// Gives the revision of the file that has this panel's preferences, if any has been set or has changed.
    fn save_preferences(&mut self, index: usize, connection: &str) -> Option<u64> {
        let PanelObject { running, paths, .. } = &mut self.panels[index];
        let changes = running.preferences.values.take_changes();
        if !running.preferences.take_needs_saving() && changes.is_empty() {
            return None;
        }
        // The saved state has the brightness too, and a crash must not bring back the old one.
        self.outbox.needs_saved_state = true;
        let revision = self.preferences_file.save(&running.config.name, running.preferences.values.stored());
        for (name, value) in changes {
            running.history.record(
                Kind::Preference,
                format!("{name} {}", printable(&value.to_string())),
                connection,
            );
            self.unsaved.push(revision, AfterSaving::Signal(signals::preference(&name, &value, paths)));
        }
        Some(revision)
    }

    fn follow_preferences_file(&mut self) {
        let report = self.preferences_file.report();
        self.unsaved.send_due(&report, &mut self.outbox);
        for object in
            self.panels.iter_mut().filter(|object| object.running.preferences.save_problem != report.problem)
        {
            object.running.preferences.save_problem.clone_from(&report.problem);
            object.announce_soon();
        }
    }

    fn dispatch(&mut self, call: &Call) -> CallResult {
        let method = call.object.method(self, &call.message.header())?;
        // Decoding can take many times the size of a message.
        if call.body.len() > method.most_bytes {
            let problem = format!(
                "the call has {} bytes of arguments; the limit is {}",
                call.body.len(),
                method.most_bytes
            );
            return Err(RequestError::LimitExceeded(problem).into());
        }
        let given = call.body.signature().to_string_no_parens();
        if !method.has_signature(&given) {
            let wanted = method.signature();
            return Err(RequestError::invalid(
                method.name,
                format!("signature {given:?}"),
                format!("{wanted:?}"),
            )
            .into());
        }
        (method.handler)(self, call)
    }

    fn finish(&mut self, call: &Call, outcome: CallResult) {
        if let Some(caller) = call.caller() {
            self.outbox.push(match outcome {
                Ok(()) => call.reply(&()),
                Err(error_reply) => caller.error(&error_reply),
            });
        }
    }

    /// Replies at once.
    fn reply(&mut self, call: &Call, body: &(impl serde::Serialize + zbus::DynamicType)) -> CallResult {
        if call.caller().is_some() {
            self.outbox.push(call.reply(body));
        }
        Ok(())
    }

    /// Changes the panel or layer that was called, and replies once the chip has been sent that.
    fn change<T: serde::Serialize + zbus::DynamicType>(
        &mut self,
        call: &Call,
        change: impl FnOnce(&mut Panel, WriteTarget, &Now) -> Result<T, RequestError>,
    ) -> CallResult {
        self.change_running(call, |running, target, now| change(&mut running.panel, target, now))
    }

    /// As `change`, for more than what is shown.
    fn change_running<T: serde::Serialize + zbus::DynamicType>(
        &mut self,
        call: &Call,
        change: impl FnOnce(&mut RunningPanel, WriteTarget, &Now) -> Result<T, RequestError>,
    ) -> CallResult {
        let (index, target) = call.object.panel()?;
        let object = &mut self.panels[index];
        let now = self.clock.now();
        if let Some(layer) = object.running.panel.layer(target).filter(|layer| layer.owner != call.sender) {
            let problem = format!("this layer belongs to {}; get your own with AcquireLayer", layer.owner);
            return Err(RequestError::InvalidArgument(problem).into());
        }
        object.running.panel.take_written();
        let result = change(&mut object.running, target, &now)?;
        let submission = object.running.redraw_written(&now);
        self.changed = true;
        object.checkpoints.note_change(target, now.real);
        object.reply_when_sent(call.deferred_reply(&result)?, submission, &now);
        Ok(())
    }

    fn running(&self, call: &Call) -> Result<&RunningPanel, ErrorReply> {
        Ok(&self.panels[call.object.panel()?.0].running)
    }

    fn panel_object_mut(&mut self, call: &Call) -> Result<&mut PanelObject, ErrorReply> {
        Ok(&mut self.panels[call.object.panel()?.0])
    }

    /// Drops the layers of a client that has left the bus.
    fn notice_departure(&mut self, signal: &Message) {
        if let Some(name) = departed_name(signal) {
            self.remove_layers(|layer| layer.owner == name);
            self.panels
                .iter_mut()
                .for_each(|object| object.history_readers.retain(|(reader, _)| *reader != name));
            self.programs.remove(&name);
        }
    }

    fn remove_layers(&mut self, is_unwanted: impl Fn(&Layer) -> bool) {
        let now = self.clock.now();
        for running in self.panels_mut() {
            for layer in running.panel.layers().filter(|layer| is_unwanted(layer)) {
                let text = format!("{} went with its program", target_name(WriteTarget::Layer(layer.id)));
                running.history.record(Kind::Layer, text, &layer.owner);
            }
            if running.panel.remove_layers(&is_unwanted, &now) {
                running.redraw(&now);
            }
        }
    }
}
