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
mod requests;
mod signals;
mod table;
mod time_advance;
mod unsaved;

use std::collections::VecDeque;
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

use super::history::{Kind, Programs};
use super::running::RunningPanel;
use super::storage::Storage;
use crate::api::{BusAddress, departed_name};
use crate::appliance::{Appliance, Event};
use crate::clock::{Now, PanelClock};
use crate::config::PanelConfig;
use crate::errors::RequestError;

/// With this many replies and signals owed, further calls are left with the bus until some have gone.
const MOST_WAITING: usize = 256;

/// Messages to send, in order.
#[derive(Default)]
pub struct Outbox {
    pub messages: Vec<Message>,
    /// Those of the `messages` that report an event, which no client could ask about later.
    pub events: Vec<Message>,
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

/// What the daemon keeps for D-Bus between calls.
pub struct Server {
    is_on_system_bus: bool,
    programs: Programs,
    bus_queries: BusQueries,
    unsaved: UnsavedMessages,
    all_interfaces: &'static [&'static Interface],
    /// One for each of the daemon's panels, in the same order.
    objects: Vec<PanelObject>,
    /// Keys' signals go ahead of what may be a long run of replies.
    key_outbox: Outbox,
    outbox: Outbox,
    layers_made: u64,
    /// The call for which the daemon is to reload next.
    reload: Option<Call>,
    /// The calls of reloads that are in force, and whose panels are not all lit yet.
    unanswered_reloads: Vec<Call>,
    /// The first advance is under way, and the others wait.
    time_advances: VecDeque<TimeAdvance>,
}

/// The server, with what it borrows from the daemon to do its work.
pub struct Service<'a> {
    pub server: &'a mut Server,
    pub panels: &'a mut [RunningPanel],
    pub storage: &'a mut Storage,
    pub clock: &'a PanelClock,
}

impl Server {
    pub fn new(bus: &BusAddress) -> Self {
        Self {
            is_on_system_bus: matches!(bus, BusAddress::System),
            programs: Programs::default(),
            bus_queries: BusQueries::new(),
            unsaved: UnsavedMessages::default(),
            all_interfaces: interfaces::ALL,
            objects: Vec::new(),
            key_outbox: Outbox::default(),
            outbox: Outbox::default(),
            layers_made: 0,
            reload: None,
            unanswered_reloads: Vec::new(),
            time_advances: VecDeque::new(),
        }
    }

    pub fn programs(&self) -> Programs {
        self.programs.clone()
    }

    /// Adds the object of a panel that the daemon puts after its other panels.
    pub fn add(&mut self, panel_name: &str) {
        self.objects.push(PanelObject::new(panel_name, self.all_interfaces));
    }

    pub fn takes_calls(&self) -> bool {
        let for_chips: usize = self.objects.iter().map(PanelObject::waiting_messages).sum();
        self.time_advances.front().is_none_or(TimeAdvance::takes_calls)
            && for_chips + self.unanswered_reloads.len() < MOST_WAITING
    }

    /// Whether a `Reload` call is waiting for `reloaded`.
    pub fn wants_reload(&self) -> bool {
        self.reload.is_some()
    }
}

impl Service<'_> {
    pub fn handle(&mut self, message: Message) {
        match message.message_type() {
            Type::MethodCall => {
                let call = Call::new(ObjectRef::of(self, &message), message);
                self.identify_caller(&call);
                self.server.time_advances.front_mut().into_iter().for_each(TimeAdvance::note_call);
                if let Err(error_reply) = self.dispatch(&call) {
                    self.finish(&call, Err(error_reply));
                }
            }
            Type::Signal => self.notice_departure(&message),
            Type::MethodReturn | Type::Error => self.take_answer(&message),
        }
    }

    /// Runs the panels, and returns the messages that are now to be sent.
    pub fn poll(&mut self, is_bus_congested: bool, are_workers_settled: bool) -> Outbox {
        let now = &self.clock.now();
        let announcing = match self.server.time_advances.front() {
            _ if is_bus_congested => Announcing::OnlyBeforeReplies,
            Some(advance) if !advance.remaining.is_zero() && !advance.takes_calls() => Announcing::NoLayers,
            _ => Announcing::All,
        };
        for index in 0..self.panels.len() {
            self.panels[index].poll(now);
            self.publish(index);
            self.server.objects[index].poll(
                &mut self.panels[index],
                now,
                announcing,
                &mut self.server.outbox,
            );
            // An end that is being signalled has to be saved as signalled.
            self.publish(index);
        }
        if are_workers_settled
            && !self.server.unanswered_reloads.is_empty()
            && self.panels.iter().all(RunningPanel::is_lit)
        {
            std::mem::take(&mut self.server.unanswered_reloads)
                .iter()
                .for_each(|call| self.finish(call, Ok(())));
        }
        self.follow_preferences_file();
        self.step_time_advance();
        let Server { objects, key_outbox, outbox, .. } = &mut *self.server;
        for (object, running) in objects.iter_mut().zip(&*self.panels) {
            object.tell_history_readers(running, outbox);
        }
        outbox.messages.splice(..0, key_outbox.messages.drain(..));
        outbox.events.splice(..0, key_outbox.events.drain(..));
        std::mem::take(outbox)
    }

    /// When `poll` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let next_step = self.next_time_step();
        let of_objects = self.server.objects.iter().filter_map(PanelObject::deadline);
        self.panels.iter().filter_map(RunningPanel::deadline).chain(of_objects).chain(next_step).min()
    }

    /// The daemon has a new connection. `clients` are the connections that are on the bus now.
    pub fn note_reconnection(&mut self, clients: &[String]) {
        self.drive_all(|appliance, now| {
            appliance.note_reconnection(now);
            appliance.drop_clients(|client| clients.iter().all(|present| present != client), now);
        });
        self.server.objects.iter_mut().for_each(PanelObject::announce_afresh);
        self.server.programs.keep_identified(clients);
        self.server.bus_queries.clear();
        self.record_everywhere("moved to a new connection, as a client did not read its signals", "");
    }

    pub fn reconfigure(&mut self, index: usize, config: PanelConfig) {
        let old = self.panels[index].config();
        let has_new_constants = config.board != old.board || config.input.stop_keys != old.input.stop_keys;
        self.panels[index].reconfigure(config);
        self.publish(index);
        self.server.objects[index].note_reload(
            &self.panels[index],
            has_new_constants,
            &mut self.server.outbox,
        );
    }

    /// Call this before the daemon removes the panel. Answers every client that is waiting for the panel.
    pub fn remove(&mut self, index: usize) {
        self.panels[index].drive(Appliance::close);
        self.publish(index);
        self.server.objects.remove(index).close(&mut self.panels[index], &mut self.server.outbox);
    }

    pub fn reloaded(&mut self, result: Result<(), RequestError>) {
        let call = self.server.reload.take();
        let text =
            result.as_ref().map_or_else(|error| format!("not reloaded: {error}"), |()| "reloaded".into());
        self.record_everywhere(&text, call.as_ref().map_or("", |call| &call.sender));
        match (call, result) {
            (Some(call), Err(error)) => self.finish(&call, Err(error.into())),
            (call, _) => self.server.unanswered_reloads.extend(call),
        }
    }

    /// Hands a panel's new events to the files, and turns them into signals.
    fn publish(&mut self, index: usize) {
        let Server { objects, key_outbox, unsaved, .. } = &mut *self.server;
        let (running, object) = (&mut self.panels[index], &mut objects[index]);
        for event in running.take_events() {
            self.storage.follow(&running.config().name, &event);
            if let Event::Preference { name, value } = &event {
                let signal = signals::preference(name, value, &object.paths);
                unsaved.push(self.storage.preferences.revision(), AfterSaving::Signal(signal));
            }
            object.follow(event, running, key_outbox);
        }
        object.queue_due_checkpoints(running);
    }

    fn drive_all(&mut self, input: impl Fn(&mut Appliance, &Now)) {
        for index in 0..self.panels.len() {
            self.panels[index].drive(&input);
            self.publish(index);
        }
    }

    fn record_everywhere(&mut self, text: &str, connection: &str) {
        for running in self.panels.iter_mut() {
            running.history.record(Kind::Daemon, text.to_owned(), connection);
        }
    }

    fn follow_preferences_file(&mut self) {
        if self.storage.preferences.take_report() {
            for index in 0..self.panels.len() {
                let values = self.storage.preferences.values_of(&self.panels[index].config().name);
                self.panels[index].drive(|appliance, now| appliance.load_preferences(values, now));
                self.publish(index);
                self.server.objects[index].announce_soon();
            }
        }
        let report = self.storage.preferences.report();
        self.server.unsaved.send_due(report, &mut self.server.outbox);
        for (running, object) in self.panels.iter_mut().zip(&mut self.server.objects) {
            if running.note_save_report(&report.problem, &report.warnings) {
                object.announce_soon();
            }
        }
    }

    fn dispatch(&mut self, call: &Call) -> CallResult {
        let method = call.object.method(self, &call.message.header())?;
        call.log(method.name);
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
            self.server.outbox.push(match outcome {
                Ok(()) => call.reply(&()),
                Err(error_reply) => caller.error(&error_reply),
            });
        }
    }

    /// Replies at once.
    fn reply(&mut self, call: &Call, body: &(impl serde::Serialize + zbus::DynamicType)) -> CallResult {
        if call.caller().is_some() {
            self.server.outbox.push(call.reply(body));
        }
        Ok(())
    }

    fn running(&self, call: &Call) -> Result<&RunningPanel, ErrorReply> {
        Ok(&self.panels[call.object.panel()?.0])
    }

    fn appliance(&self, call: &Call) -> Result<&Appliance, ErrorReply> {
        self.running(call).map(RunningPanel::appliance)
    }

    fn panel_mut(&mut self, call: &Call) -> Result<(&mut RunningPanel, &mut PanelObject), ErrorReply> {
        let (index, _) = call.object.panel()?;
        Ok((&mut self.panels[index], &mut self.server.objects[index]))
    }

    /// Drops the layers of a client that has left the bus.
    fn notice_departure(&mut self, signal: &Message) {
        let Some(name) = departed_name(signal) else { return };
        self.drive_all(|appliance, now| appliance.drop_clients(|client| client == name, now));
        for object in &mut self.server.objects {
            object.history_readers.retain(|(reader, _)| *reader != name);
        }
        self.server.programs.remove(&name);
    }
}
