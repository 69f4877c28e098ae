//! A running panel's face on the bus: its signals, and the replies that wait for the wire.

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
use crate::clock::Now;
use crate::config::{PanelConfig, PartKind};
use crate::daemon::parts::Submission;
use crate::daemon::running::RunningPanel;
use crate::daemon::simulated_input::{ActionId, ActionOutcome, SimulatedInput};
use crate::display::panel::{ContentEvent, Layer, LayerId, WriteTarget, earliest};
use crate::errors::RequestError;
use crate::input::{InputConfig, SavedInput};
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
    pub running: RunningPanel,
    pub paths: PanelPaths,
    pub checkpoints: CheckpointSchedule,
    /// Who has read the history, and its last id then. Each is told once that there is more, so nothing piles up
    /// for one that has stopped.
    pub history_readers: Vec<(String, u64)>,
    /// Replies, content's signals and checkpoints share one queue, as clients rely on their order.
    waiting: VecDeque<QueuedMessage>,
    /// The replies to simulated presses and flips that are under way.
    simulating: BTreeMap<ActionId, Option<DeferredReply>>,
    /// As it was when a save was last asked for.
    saved_input: SavedInput,
    announcer: PropertyAnnouncer,
    announce_at: Option<Duration>,
    owes_announcement: bool,
}

impl PanelObject {
    pub fn new(running: RunningPanel, all_interfaces: &'static [&'static Interface]) -> Self {
        let paths = PanelPaths::new(&running.config.name);
        Self {
            announcer: PropertyAnnouncer::new(paths.clone(), all_interfaces),
            paths,
            running,
            checkpoints: CheckpointSchedule::default(),
            history_readers: Vec::new(),
            waiting: VecDeque::new(),
            simulating: BTreeMap::new(),
            saved_input: SavedInput::default(),
            announce_at: None,
            owes_announcement: false,
        }
    }

    pub fn announce_soon(&mut self) {
        self.announce_at = Some(Duration::ZERO);
    }

    /// Follows the signals for what the call has started and ended.
    pub fn reply_when_sent(&mut self, reply: Option<DeferredReply>, submission: Submission, now: &Now) {
        self.queue_signals(now);
        if let Some(reply) = reply {
            self.waiting.push_back(QueuedMessage { submission, message: ReplyOrSignal::Reply(reply) });
        }
    }

    /// Sends the `reply` once the action that `begin` adds is over.
    pub fn simulate(
        &mut self,
        reply: Option<DeferredReply>,
        begin: impl FnOnce(&mut SimulatedInput, &PanelConfig) -> ActionId,
    ) -> CallResult {
        if self.simulating.len() >= PRESSES {
            let problem = format!("a panel may have {PRESSES} presses under way; wait for one to return");
            return Err(RequestError::LimitExceeded(problem).into());
        }
        self.simulating.insert(begin(&mut self.running.simulated_input, &self.running.config), reply);
        Ok(())
    }

    pub fn waiting_messages(&self) -> usize {
        self.waiting.len()
    }

    /// Whether its parts have its picture, and nothing waits to be sent.
    pub fn is_settled(&self) -> bool {
        self.waiting.is_empty() && self.running.parts.has_tried(self.running.parts.last_change())
    }

    pub fn deadline(&self) -> Option<Duration> {
        [self.running.deadline(), self.announce_at, self.checkpoints.deadline()].into_iter().flatten().min()
    }

    pub fn poll(&mut self, now: &Now, announcing: Announcing, keys: &mut Outbox, outbox: &mut Outbox) {
        self.running.poll(now);
        self.signal_input(keys);
        self.queue_signals(now);
        if self.running.take_changed() {
            self.owes_announcement = true;
            let input = self.running.save_input();
            outbox.needs_saved_state |= std::mem::replace(&mut self.saved_input, input) != self.saved_input;
        }
        self.owes_announcement |= self.announce_at.take_if(|at| *at <= now.real).is_some();
        // Changes are announced before the replies, so that a caller's cached properties are up to date. A
        // switch that has yet to be read is not announced as off.
        if self.owes_announcement
            && (announcing != Announcing::OnlyBeforeReplies || !self.waiting.is_empty())
            && self.running.contacts().are_switches_read()
        {
            self.announce(now, announcing, outbox);
        }
        let tried =
            self.waiting.iter().take_while(|queued| self.running.parts.has_tried(queued.submission)).count();
        self.send_waiting(tried, outbox);
        for outcome in self.running.poll_simulated_input(now) {
            self.answer_action(outcome, outbox);
        }
    }

    pub fn tell_history_readers(&mut self, outbox: &mut Outbox) {
        self.history_readers.retain(|(reader, last_read)| {
            let has_more = *last_read < self.running.history.last_id();
            if has_more {
                outbox.push(signals::history_changed(reader, &self.paths));
            }
            !has_more
        });
    }

    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now, outbox: &mut Outbox) {
        let is_new_board = config.board != self.running.config.board;
        self.running.reconfigure(config, now);
        self.signal_input(outbox);
        if is_new_board {
            // Clients hold properties such as Keys for constant, so the objects are announced afresh.
            self.announcer.withdraw(outbox, |_| true);
        }
        // Calls from before the reload must never be repeated on the new board.
        self.running.panel.targets().for_each(|layer| self.checkpoints.make_due(layer));
    }

    /// The daemon has a new connection, which clients take for a restart. Those that keep checkpoints will make
    /// their layers again, so these go without a word. The other layers stay.
    pub fn begin_again(&mut self, now: &Now) {
        let is_remade = |layer: &Layer| self.checkpoints.is_subscribed(WriteTarget::Layer(layer.id));
        let RunningPanel { panel, input, .. } = &mut self.running;
        input.reserve(panel.layers().filter(|layer| is_remade(layer)), now.real);
        panel.remove_layers(is_remade, now);
        panel.take_events();
        self.running.redraw(now);
        self.announcer.forget();
        self.announce_soon();
    }

    /// The panel is being removed, so nobody is left waiting for it.
    pub fn close(&mut self, now: &Now, outbox: &mut Outbox) {
        self.running.reconfigure_input(&InputConfig::default(), now);
        self.signal_input(outbox);
        self.running.panel.close(now);
        self.queue_signals(now);
        self.send_waiting(self.waiting.len(), outbox);
        while let Some(&id) = self.simulating.keys().next() {
            self.answer_action(ActionOutcome { id, was_reported: false }, outbox);
        }
        self.announcer.withdraw(outbox, |_| true);
    }

    fn queue(&mut self, message: ReplyOrSignal) {
        self.waiting.push_back(QueuedMessage { submission: self.running.parts.last_change(), message });
    }

    fn queue_signals(&mut self, now: &Now) {
        let is_on_the_bus = |event: &ContentEvent| event.target != WriteTarget::Layer(LayerId::PREFERENCES);
        for event in self.running.panel.take_events().into_iter().filter(is_on_the_bus) {
            self.running.history.record_end(&event);
            self.checkpoints.make_due(event.target);
            self.queue(ReplyOrSignal::Event(event));
        }
        for signal in self.running.questions.take_signals() {
            let owner = self.running.panel.layer(signal.layer).map_or("", |layer| &layer.owner);
            self.running.history.record_answer(&signal, owner);
            self.checkpoints.make_due(signal.layer);
            if let Some(message) = signals::question(&signal, &self.running.panel, &self.paths) {
                self.queue(ReplyOrSignal::Question(message));
            }
        }
        for layer in self.checkpoints.take_due(now.real) {
            if let Some(signal) = signals::checkpoint(&self.running, layer, self.paths.of(layer)) {
                self.queue(ReplyOrSignal::Checkpoint(signal));
            }
        }
    }

    fn signal_input(&mut self, outbox: &mut Outbox) {
        for signal in self.running.input_signals.drain(..) {
            outbox.push_event(signals::input(&signal, &self.paths));
        }
    }

    fn announce(&mut self, now: &Now, announcing: Announcing, outbox: &mut Outbox) {
        let mut held_back = self.announcer.announce_panel(&self.running, now, outbox);
        self.owes_announcement = announcing == Announcing::NoLayers;
        if !self.owes_announcement {
            held_back = earliest(held_back, self.announcer.announce_layers(&self.running, now, outbox));
        }
        // A refresh brings no report, but it can change a simulated chip's properties.
        let refreshes = self.running.config.modules.iter().map(|module| now.real + module.refresh);
        let after_refresh = refreshes.min().filter(|_| self.running.parts.is_simulated());
        self.announce_at = earliest(held_back, after_refresh);
    }

    fn send_waiting(&mut self, count: usize, outbox: &mut Outbox) {
        for queued in self.waiting.drain(..count).collect::<Vec<_>>() {
            match queued.message {
                ReplyOrSignal::Reply(reply) => {
                    outbox.push(match no_response(&self.running, queued.submission) {
                        Some(error) => reply.fail(error),
                        None => Ok(reply.succeed()),
                    })
                }
                ReplyOrSignal::Checkpoint(signal) => outbox.push(signal),
                ReplyOrSignal::Question(signal) => outbox.push_event(signal),
                ReplyOrSignal::Event(event) => {
                    signals::content(&event, &self.paths.of(event.target))
                        .for_each(|signal| outbox.push_event(signal));
                    self.running.panel.note_signalled(&event);
                    outbox.needs_saved_state |= event.target == WriteTarget::Base;
                }
            }
        }
    }

    fn answer_action(&mut self, outcome: ActionOutcome, outbox: &mut Outbox) {
        let Some(reply) = self.simulating.remove(&outcome.id).flatten() else { return };
        outbox.push(match outcome.was_reported {
            true => Ok(reply.succeed()),
            false => reply.fail(RequestError::NoResponse(format!(
                "panel {} did not report the key or the switch; its chip is unplugged, or other keys that are down hide it",
                self.running.config.name
            ))),
        });
    }
}

/// The error for a change that one of its parts has not taken.
fn no_response(running: &RunningPanel, submission: Submission) -> Option<RequestError> {
    let part = running.parts.among(submission).find(|part| part.connection.has_missed_frame())?;
    let culprit = match part.config.kind {
        PartKind::Module { chip } => format!("the {chip} of panel {} does not answer", part.config.name),
        PartKind::OwnLines => format!("panel {} cannot use its own lines", running.config.name),
    };
    let problem = part.connection.problem();
    Some(RequestError::NoResponse(format!(
        "{culprit}: {problem}; the change is kept and will show when it is back"
    )))
}
