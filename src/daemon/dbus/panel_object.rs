//! A running panel's D-Bus object: its signals, and the replies that wait for the wire.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use zbus::Message;

use super::Outbox;
use super::announce::PropertyAnnouncer;
use super::call::{CallResult, DeferredReply};
use super::checkpoints::CheckpointSchedule;
use super::paths::PanelPaths;
use super::signals;
use super::table::Interface;
use crate::appliance::{Event, Request};
use crate::clock::Now;
use crate::config::{PanelConfig, PartKind};
use crate::daemon::parts::{ActionId, ActionOutcome, SimulatedInput, Submission};
use crate::daemon::running::RunningPanel;
use crate::display::panel::{ContentEvent, earliest};
use crate::errors::RequestError;
use crate::limits::PRESSES;

/// A message that goes out once the frames of `submission` have been tried.
struct QueuedMessage {
    submission: Submission,
    message: ReplyOrSignal,
}

enum ReplyOrSignal {
    Reply(DeferredReply),
    Event(ContentEvent),
    Checkpoint(zbus::Result<Message>),
    Question(zbus::Result<Message>),
}

/// Which changes of properties may be announced now. The rest wait, and only their last values are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Announcing {
    All,
    /// Time is being advanced, and each step would change every timer of every layer.
    NoLayers,
    /// The bus has yet to take what was sent before.
    OnlyBeforeReplies,
}

pub struct PanelObject {
    pub paths: PanelPaths,
    checkpoints: CheckpointSchedule,
    /// Each client that has read the history, with the last id at that time. A reader is told only once that
    /// there is more, so no signals pile up for a reader that has stopped.
    pub history_readers: Vec<(String, u64)>,
    /// Replies, content's signals and checkpoints share one queue, as clients rely on their order.
    waiting: VecDeque<QueuedMessage>,
    /// The replies to simulated presses and flips that are under way.
    simulating: BTreeMap<ActionId, Option<DeferredReply>>,
    announcer: PropertyAnnouncer,
    announce_at: Option<Duration>,
    owes_announcement: bool,
}

impl PanelObject {
    pub fn new(panel_name: &str, all_interfaces: &'static [&'static Interface]) -> Self {
        let paths = PanelPaths::new(panel_name);
        Self {
            announcer: PropertyAnnouncer::new(paths.clone(), all_interfaces),
            paths,
            checkpoints: CheckpointSchedule::default(),
            history_readers: Vec::new(),
            waiting: VecDeque::new(),
            simulating: BTreeMap::new(),
            announce_at: None,
            owes_announcement: false,
        }
    }

    pub fn announce_soon(&mut self) {
        self.announce_at = Some(Duration::ZERO);
    }

    /// The daemon has a new connection, on which clients have been told nothing.
    pub fn announce_afresh(&mut self) {
        self.announcer.forget();
        self.announce_soon();
    }

    pub fn queue_reply(&mut self, reply: DeferredReply, submission: Submission) {
        self.waiting.push_back(QueuedMessage { submission, message: ReplyOrSignal::Reply(reply) });
    }

    /// Sends the `reply` once the action that `begin` adds is over.
    pub fn simulate(
        &mut self,
        running: &mut RunningPanel,
        reply: Option<DeferredReply>,
        begin: impl FnOnce(&mut SimulatedInput, &PanelConfig) -> ActionId,
    ) -> CallResult {
        if self.simulating.len() >= PRESSES {
            let problem = format!("a panel may have {PRESSES} presses under way; wait for one to return");
            return Err(RequestError::LimitExceeded(problem).into());
        }
        self.simulating
            .insert(running.simulate(|input, contacts| begin(input, contacts.appliance.config())), reply);
        Ok(())
    }

    pub fn waiting_messages(&self) -> usize {
        self.waiting.len()
    }

    /// Whether the panel's parts have tried the latest picture, and nothing waits to be sent.
    pub fn is_settled(&self, running: &RunningPanel) -> bool {
        self.waiting.is_empty() && running.parts.has_tried(running.parts.last_change())
    }

    pub fn deadline(&self) -> Option<Duration> {
        earliest(self.announce_at, self.checkpoints.deadline())
    }

    /// The signals of keys and switches wait for nothing. Those of content and questions wait until the chips
    /// have been sent the change.
    pub fn follow(&mut self, event: Event, running: &RunningPanel, key_outbox: &mut Outbox) {
        match event {
            Event::Key { event, .. } => {
                signals::key(&event, &self.paths).into_iter().for_each(|signal| key_outbox.push_event(signal))
            }
            Event::Switch(event) => key_outbox.push_event(signals::switch(&event, &self.paths)),
            Event::GrabLost(lost) => key_outbox.push_event(signals::grab_lost(&lost, &self.paths)),
            Event::Content(event) => {
                self.checkpoints.make_due(event.target);
                self.queue(running, ReplyOrSignal::Event(event));
            }
            Event::Question(event) => {
                self.checkpoints.make_due(event.layer);
                if let Some(signal) = signals::question(&event, &self.paths) {
                    self.queue(running, ReplyOrSignal::Question(signal));
                }
            }
            Event::Accepted { target, request } => match *request {
                Request::Resume(_) => self.checkpoints.make_due(target),
                _ if running
                    .appliance()
                    .client_layer(target)
                    .is_some_and(|layer| layer.keeps_checkpoints) =>
                {
                    self.checkpoints.note_change(target)
                }
                _ => {}
            },
            _ => {}
        }
    }

    pub fn queue_due_checkpoints(&mut self, running: &RunningPanel) {
        for layer in self.checkpoints.take_due() {
            if let Some(signal) = signals::checkpoint(running.appliance(), layer, &self.paths) {
                self.queue(running, ReplyOrSignal::Checkpoint(signal));
            }
        }
    }

    /// Sends what no longer has to wait.
    pub fn poll(
        &mut self,
        running: &mut RunningPanel,
        now: &Now,
        announcing: Announcing,
        outbox: &mut Outbox,
    ) {
        self.owes_announcement |= running.take_changed();
        self.owes_announcement |= self.announce_at.take_if(|at| *at <= now.system_monotonic).is_some();
        // Changes are announced before the replies, so that a caller's cached properties are up to date. A
        // switch that has yet to be read is not announced as off.
        if self.owes_announcement
            && (announcing != Announcing::OnlyBeforeReplies || !self.waiting.is_empty())
            && running.contacts().are_switches_read()
        {
            self.announce(running, now, announcing, outbox);
        }
        let tried =
            self.waiting.iter().take_while(|queued| running.parts.has_tried(queued.submission)).count();
        self.send_waiting(running, tried, outbox);
        for outcome in running.poll_simulated_input(now) {
            self.answer_action(running, outcome, outbox);
        }
    }

    pub fn tell_history_readers(&mut self, running: &RunningPanel, outbox: &mut Outbox) {
        self.history_readers.retain(|(reader, last_read)| {
            let has_more = *last_read < running.history.last_id();
            if has_more {
                outbox.push(signals::history_changed(reader, &self.paths));
            }
            !has_more
        });
    }

    pub fn note_reload(&mut self, running: &RunningPanel, has_new_constants: bool, outbox: &mut Outbox) {
        if has_new_constants {
            // Clients take properties such as Keys to be constant, so the objects are announced afresh.
            self.announcer.withdraw(outbox, |_| true);
        }
        // Calls from before the reload must never be repeated on the new board.
        running.appliance().targets().for_each(|layer| self.checkpoints.make_due(layer));
    }

    /// Sends every reply that is owed, as the panel is being removed.
    pub fn close(mut self, running: &mut RunningPanel, outbox: &mut Outbox) {
        self.send_waiting(running, self.waiting.len(), outbox);
        while let Some(&id) = self.simulating.keys().next() {
            self.answer_action(running, ActionOutcome { id, was_reported: false }, outbox);
        }
        self.announcer.withdraw(outbox, |_| true);
    }

    fn queue(&mut self, running: &RunningPanel, message: ReplyOrSignal) {
        self.waiting.push_back(QueuedMessage { submission: running.parts.last_change(), message });
    }

    fn announce(&mut self, running: &RunningPanel, now: &Now, announcing: Announcing, outbox: &mut Outbox) {
        let mut held_back = self.announcer.announce_panel(running, now, outbox);
        self.owes_announcement = announcing == Announcing::NoLayers;
        if !self.owes_announcement {
            held_back = earliest(held_back, self.announcer.announce_layers(running, now, outbox));
        }
        // A refresh brings no report, but it can change a simulated chip's properties.
        let refreshes = running.config().modules.iter().map(|module| now.system_monotonic + module.refresh);
        let after_refresh = refreshes.min().filter(|_| running.parts.is_simulated());
        self.announce_at = earliest(held_back, after_refresh);
    }

    fn send_waiting(&mut self, running: &mut RunningPanel, count: usize, outbox: &mut Outbox) {
        for queued in self.waiting.drain(..count) {
            match queued.message {
                ReplyOrSignal::Reply(reply) => outbox.push(match no_response(running, queued.submission) {
                    Some(error) => reply.fail(error),
                    None => Ok(reply.succeed()),
                }),
                ReplyOrSignal::Checkpoint(signal) => outbox.push(signal),
                ReplyOrSignal::Question(signal) => outbox.push_event(signal),
                ReplyOrSignal::Event(event) => {
                    signals::content(&event, &self.paths.of(event.target))
                        .for_each(|signal| outbox.push_event(signal));
                    running.drive(|appliance, _| appliance.note_signalled(&event));
                }
            }
        }
    }

    fn answer_action(&mut self, running: &RunningPanel, outcome: ActionOutcome, outbox: &mut Outbox) {
        let Some(reply) = self.simulating.remove(&outcome.id).flatten() else { return };
        outbox.push(match outcome.was_reported {
            true => Ok(reply.succeed()),
            false => reply.fail(RequestError::NoResponse(format!(
                "panel {} did not report the key or the switch; its chip is unplugged, or other keys that are down hide it",
                running.config().name
            ))),
        });
    }
}

/// The error to reply with, if one of the `submission`'s parts has missed its frame.
fn no_response(running: &RunningPanel, submission: Submission) -> Option<RequestError> {
    let part = running.parts.among(submission).find(|part| part.connection.has_missed_frame())?;
    let culprit = match part.config.kind {
        PartKind::Module { chip } => format!("the {chip} of panel {} does not answer", part.config.name),
        PartKind::OwnLines => format!("panel {} cannot use its own lines", running.config().name),
    };
    let problem = part.connection.problem();
    Some(RequestError::NoResponse(format!(
        "{culprit}: {problem}; the change is kept and will show when it is back"
    )))
}
