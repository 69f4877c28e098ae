//! How a running panel's input, states, content and endings read in its history.

use super::{History, Kind};
use crate::display::panel::{
    Content, ContentEvent, ContentKind, Direction, EndSignal, IdleState, LayerId, Timer, WriteTarget,
};
use crate::errors::{printable, quoted};
use crate::input::{Effect, Gesture, InputSignal, KeyAction, KeyEvent, Recipient, Unheard};
use crate::question::{Outcome, QuestionSignal};

impl History {
    /// The caller must leave out the keys of a secret.
    pub fn record_key(&mut self, effect: &Effect) {
        match effect {
            Effect::Signal(InputSignal::Key(KeyEvent { recipient, key, action, .. })) => {
                let action = match action {
                    KeyAction::Pressed => "pressed",
                    KeyAction::Gesture(gesture @ (Gesture::LongPress | Gesture::DoubleClick)) => {
                        gesture.name()
                    }
                    KeyAction::Released | KeyAction::Gesture(_) => return,
                };
                let owner = if let Recipient::Layer { owner, .. } = recipient { owner } else { "" };
                self.record(
                    Kind::Key,
                    format!("{key} {action}, for {}", target_name(recipient.target())),
                    owner,
                );
            }
            Effect::Unheard { key, reason } => {
                let outcome = match reason {
                    Unheard::Woke => "only woke the panel",
                    Unheard::Acknowledged => "ended the notification",
                    Unheard::Refused => "refused by the lock",
                    Unheard::Dropped => "for nobody",
                };
                self.record(Kind::Key, format!("{key} pressed, {outcome}"), "");
            }
            _ => {}
        }
    }

    pub fn record_switch(&mut self, name: &str, is_on: bool) {
        self.record(Kind::Switch, format!("{name} {}", if is_on { "on" } else { "off" }), "");
    }

    pub fn record_lock(&mut self, is_locked: bool, connection: &str) {
        self.record_state(Kind::Lock, if is_locked { "locked" } else { "unlocked" }, "unlocked", connection);
    }

    pub fn record_idle_state(&mut self, state: IdleState) {
        self.record_state(Kind::Idle, state.name(), IdleState::Awake.name(), "");
    }

    pub fn record_problem(&mut self, problem: &str) {
        let health = if problem.is_empty() { "ok" } else { &format!("no response: {problem}") };
        self.record_state(Kind::Health, health, "ok", "");
    }

    pub fn record_preferences_menu(&mut self, is_open: bool) {
        const CLOSED: &str = "the menu of preferences closed";
        self.record_state(
            Kind::Question,
            if is_open { "the menu of preferences opened" } else { CLOSED },
            CLOSED,
            "",
        );
    }

    pub fn record_answer(&mut self, signal: &QuestionSignal, connection: &str) {
        let text = match (&signal.outcome, &signal.written) {
            (None, _) => return,
            (Some(Outcome::Chosen(_)), Some(answer)) => format!("answered {}", quoted(answer)),
            (Some(Outcome::Chosen(_)), None) => "answered with a secret".into(),
            (Some(Outcome::Cancelled), _) => "cancelled".into(),
            (Some(Outcome::TimedOut), _) => "timed out".into(),
            (Some(Outcome::Failed(cause)), _) => format!("failed: {cause}"),
        };
        self.record(Kind::Question, text, connection);
    }

    /// Only what has an end of its own is recorded: a countdown, content with `repeat`, or a notification.
    pub fn record_end(&mut self, ContentEvent { target, state, end_signal, .. }: &ContentEvent) {
        let text = match end_signal {
            Some(EndSignal::Finished { field }) => {
                format!("content{} {}", place_name(*target, field), state.name())
            }
            Some(EndSignal::NotifyEnded) => format!("notification {}", state.name()),
            None => return,
        };
        self.record(Kind::End, text, "");
    }
}

/// In the words of the command line.
pub fn describe_content(Content { kind, style }: &Content) -> String {
    let what = match kind {
        ContentKind::Still(_) => "pixels".into(),
        ContentKind::Text(text) => format!("text {}", quoted(text)),
        ContentKind::Number { value, format } => {
            printable(&format!("number {}{value}{}", format.prefix, format.suffix))
        }
        ContentKind::Clock(format) => format!("clock {}", quoted(format)),
        ContentKind::Timer(Timer { start, direction, starts_paused, .. }) => {
            let up = if *direction == Direction::Up { " up from" } else { "" };
            format!("timer{up} {} s{}", start.as_secs_f64(), if *starts_paused { " paused" } else { "" })
        }
        ContentKind::Level(level) => format!("level {level}"),
        ContentKind::Frames { frames, .. } => format!("frames, {} of them", frames.len()),
    };
    if style.blink || !style.blink_digits.is_empty() { what + " blinking" } else { what }
}

/// Such as `3 beeps: 200 100 200 100 600 ms`.
pub fn describe_beep(pattern_ms: &[u32]) -> String {
    let steps: Vec<String> = pattern_ms.iter().map(u32::to_string).collect();
    match pattern_ms.iter().step_by(2).filter(|&&length| length > 0).count() {
        0 => "silence".into(),
        1 => format!("1 beep: {} ms", steps.join(" ")),
        sounds => format!("{sounds} beeps: {} ms", steps.join(" ")),
    }
}

pub fn target_name(target: WriteTarget) -> String {
    match target {
        WriteTarget::Base => "the panel".into(),
        WriteTarget::Layer(LayerId::PREFERENCES) => "the menu of preferences".into(),
        WriteTarget::Layer(LayerId(number)) => format!("layer {number}"),
    }
}

/// Such as ` in 0-3 on layer 2`. It is empty for the whole of the panel's own display.
pub fn place_name(target: WriteTarget, field: &str) -> String {
    let field = if field.is_empty() { String::new() } else { format!(" in {field}") };
    if target == WriteTarget::Base { field } else { format!("{field} on {}", target_name(target)) }
}
