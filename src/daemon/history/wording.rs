//! How the core's events read in the history.

use super::quantities::{describe_duration, describe_number, rounded};
use super::{History, Kind};
use crate::appliance::{Event, Request};
use crate::display::panel::{
    Content, ContentEvent, ContentKind, Direction, EndSignal, LayerId, Owner, Timer, WriteTarget,
};
use crate::display::sound::{Sound, SoundSource};
use crate::errors::{on_or_off, printable, quoted};
use crate::input::{Gesture, KeyAction, KeyEvent, SwitchEvent, Unheard};
use crate::question::{Outcome, QuestionChange, QuestionEvent, ValueKind};

const MENU: &str = "the menu of preferences";

impl History {
    /// `caller` is the connection whose request the event follows from, or is empty.
    pub fn record_event(&mut self, event: &Event, caller: &str) {
        match event {
            Event::Accepted { target, request } => self.record_request(*target, request, caller),
            Event::Key { event, is_secret: false } => self.record_key(event),
            Event::Unheard { key, reason, is_secret: false } => {
                self.record(Kind::Key, format!("{key} pressed, {}", describe_unheard(*reason)), "")
            }
            Event::Switch(SwitchEvent { name, is_on, .. }) => {
                self.record(Kind::Switch, format!("{name} {}", on_or_off(*is_on)), "")
            }
            Event::Lock { is_locked } => {
                self.record(Kind::Lock, if *is_locked { "locked" } else { "unlocked" }.into(), caller)
            }
            Event::Idle(state) => self.record(Kind::Idle, state.name().into(), ""),
            Event::Content(event) => self.record_end(event),
            Event::Question(event) => self.record_question(event),
            Event::Menu { is_open } => self.record(
                Kind::Question,
                format!("{MENU} {}", if *is_open { "opened" } else { "closed" }),
                "",
            ),
            Event::LayerLost { layer, client } => {
                self.record_layer(WriteTarget::Layer(*layer), "went with its program", client)
            }
            Event::Preference { name, value } => {
                self.record(Kind::Preference, format!("{name} {}", printable(&value.to_string())), caller)
            }
            Event::Warning(warning) => self.record(Kind::Daemon, printable(warning), ""),
            Event::Key { is_secret: true, .. }
            | Event::Unheard { is_secret: true, .. }
            | Event::Redrawn
            | Event::GrabLost(_)
            | Event::SavePreferences(_)
            | Event::SaveState(_) => {}
        }
    }

    fn record_request(&mut self, target: WriteTarget, request: &Request, caller: &str) {
        // A write can replace the entries of earlier writes to the same `place`.
        let mut write = |place: &str, field: &str, describe: &dyn Fn() -> String| {
            self.record_write((target, place), &|| describe() + &place_name(target, field), caller);
        };
        match request {
            Request::Show { field, content, .. } => write(field, field, &|| describe_content(content)),
            Request::PauseTimer { field, is_paused } => {
                write(field, field, &|| if *is_paused { "timer paused" } else { "timer resumed" }.into())
            }
            Request::AddToTimer { field, seconds, .. } => {
                let sign = if *seconds < 0.0 { "minus" } else { "plus" };
                write(field, field, &|| format!("timer {sign} {}", describe_duration(seconds.abs())))
            }
            Request::SetSegments { first_digit, segments } => {
                write("", "", &|| format!("segments {segments:02X?} from digit {first_digit}"))
            }
            Request::SetWideSegments { first_digit, segments } => {
                write("", "", &|| format!("segments {segments:04X?} from digit {first_digit}"))
            }
            Request::SetPixels(_) => write("", "", &|| "pixels".into()),
            Request::SetIndicators(states) => {
                write(states.first().map_or("led", |(name, _)| name), "", &|| {
                    let states = states.iter().map(|(name, state)| format!("{name} {}", state.name()));
                    format!("led {}", states.collect::<Vec<_>>().join(", "))
                })
            }
            Request::ClearField(field) => write(field, field, &|| "clear".into()),
            Request::Notify { field, content, options } => {
                let text = if let ContentKind::Text(text) = &content.kind { &**text } else { "" };
                let until = match options.until_key.as_deref() {
                    None => String::new(),
                    Some([]) => " until a key".into(),
                    Some(keys) => format!(" until {}", keys.join(" or ")),
                };
                write(field, field, &|| format!("notify {}{until}", quoted(text)));
                if !options.sound.is_empty() {
                    let beep = describe_sound(&options.sound) + ", while the notification lasts";
                    self.record(Kind::Beep, beep, caller);
                }
            }
            Request::Dismiss => write("", "", &|| "dismiss".into()),
            Request::WriteRam { offset, bytes } => {
                write("ram", "", &|| format!("ram {bytes:02X?} at {offset}"))
            }
            Request::Clear => write("", "", &|| "clear".into()),
            Request::SetBrightness(level) => write("brightness", "", &|| format!("brightness {level}")),
            Request::SetEnabled(is_on) => write("display", "", &|| format!("display {}", on_or_off(*is_on))),
            Request::Play { sound, .. } => self.record(Kind::Beep, describe_sound(sound), caller),
            Request::AcquireLayer { layer, priority } => self.record_layer(
                WriteTarget::Layer(*layer),
                &format!("acquired, at priority {priority}"),
                caller,
            ),
            Request::ReleaseLayer => self.record_layer(target, "released", caller),
            Request::GrabKeys(keys) if keys.is_empty() => {
                self.record_layer(target, "grabs every key", caller)
            }
            Request::GrabKeys(keys) => {
                self.record_layer(target, &format!("grabs {}", keys.join(", ")), caller)
            }
            Request::UngrabKeys => self.record_layer(target, "grabs no keys", caller),
            // These requests cause an event of their own, or are not worth an entry.
            Request::Wake
            | Request::SetLocked(_)
            | Request::SetPreferences(_)
            | Request::ResetPreferences
            | Request::OpenMenu
            | Request::KeepAwake(_)
            | Request::Resume(_)
            | Request::Ask(_)
            | Request::CancelQuestion { .. } => {}
        }
    }

    /// The entry's kind stands before its text, and says "layer".
    fn record_layer(&mut self, layer: WriteTarget, what: &str, client: &str) {
        if let WriteTarget::Layer(LayerId(number)) = layer {
            self.record(Kind::Layer, format!("{number} {what}"), client);
        }
    }

    fn record_key(&mut self, KeyEvent { recipient, key, action, is_stop, .. }: &KeyEvent) {
        let action = match action {
            KeyAction::Pressed => "pressed",
            KeyAction::Gesture(Gesture::LongPress) => "long-pressed",
            KeyAction::Gesture(Gesture::DoubleClick) => "double-clicked",
            KeyAction::Released | KeyAction::Gesture(_) => return,
        };
        let (outcome, client) = match (recipient.owner(), recipient.target()) {
            (None, _) if *is_stop => ("for everyone, as a stop key".into(), ""),
            _ if *is_stop => return,
            (Some(Owner::Daemon), _) => (format!("for {MENU}"), ""),
            (Some(Owner::Client(client)), WriteTarget::Layer(LayerId(number))) => {
                (format!("for layer {number}"), client.as_str())
            }
            // The bus does not tell who listens to a signal.
            _ => ("announced in case a program listens".into(), ""),
        };
        self.record(Kind::Key, format!("{key} {action}, {outcome}"), client);
    }

    fn record_question(&mut self, QuestionEvent { client, change, .. }: &QuestionEvent) {
        let text = match change {
            QuestionChange::Asked(value_kind) => format!("asked for {}", describe_value_kind(value_kind)),
            QuestionChange::Progressed { .. } => return,
            QuestionChange::Ended { outcome, written, .. } => match (outcome, written) {
                (Outcome::Chosen(_), Some(answer)) => format!("answered {}", quoted(answer)),
                (Outcome::Chosen(_), None) => "answered with a secret".into(),
                (Outcome::Cancelled, _) => "cancelled".into(),
                (Outcome::TimedOut, _) => "timed out".into(),
                (Outcome::Failed(cause), _) => format!("failed: {cause}"),
            },
        };
        self.record(Kind::Question, text, client);
    }

    /// Only what has an end of its own is recorded: a countdown, content with `repeat`, or a notification.
    fn record_end(&mut self, ContentEvent { target, state, end_signal, .. }: &ContentEvent) {
        let state = state.name().replace('-', " ");
        let text = match end_signal {
            Some(EndSignal::Finished { field }) => {
                format!("content {state}{}", place_name(*target, field))
            }
            Some(EndSignal::NotifyEnded { .. }) => format!("notification {state}"),
            Some(EndSignal::TuneEnded) | None => return,
        };
        self.record(Kind::End, text, "");
    }
}

fn describe_unheard(reason: Unheard) -> &'static str {
    match reason {
        Unheard::Woke => "only woke the panel",
        Unheard::Acknowledged => "ended the notification",
        Unheard::Refused => "refused by the lock",
        Unheard::Unseen => "for a question that could not be seen",
        Unheard::Dropped => "for nobody",
    }
}

fn describe_value_kind(value_kind: &ValueKind) -> &'static str {
    match value_kind {
        ValueKind::Menu(_) | ValueKind::OnOrOff => "an item",
        ValueKind::Number(_) => "a number",
        ValueKind::TimeOfDay => "a time of day",
        ValueKind::Code { is_secret: false, .. } => "a code",
        ValueKind::Code { is_secret: true, .. } => "a secret, whose keys are left out",
    }
}

/// Describes content in the words of the command line.
fn describe_content(Content { kind, style }: &Content) -> String {
    let what = match kind {
        ContentKind::Still(_) => "pixels".into(),
        ContentKind::Text(text) => format!("text {}", quoted(text)),
        ContentKind::Number { value, format } => printable(&format!(
            "number {}{}{}",
            format.prefix,
            describe_number(*value, format.decimals),
            format.suffix
        )),
        ContentKind::Clock(format) => format!("clock {}", quoted(format)),
        ContentKind::Timer(_) if let Some(until) = style.until => {
            format!("timer until {}", until.time.strftime("%H:%M"))
        }
        ContentKind::Timer(Timer { start, direction, starts_paused, .. }) => {
            let up = if *direction == Direction::Up { " up from" } else { "" };
            let paused = if *starts_paused { ", paused" } else { "" };
            format!("timer{up} {}{paused}", describe_duration(start.as_secs_f64()))
        }
        ContentKind::Level(level) => format!("level {}", rounded(*level, 2)),
        ContentKind::Frames { frames, .. } => format!("animation of {} frames", frames.len()),
    };
    if style.blink || !style.blink_digits.is_empty() { what + ", blinking" } else { what }
}

fn describe_sound(sound: &Sound) -> String {
    match sound.source() {
        SoundSource::Beeps(pattern_ms) => describe_beep(pattern_ms),
        SoundSource::Tune(_) => format!("tune {}", quoted(sound.tune_name().unwrap_or_default())),
    }
}

/// Such as `3 beeps: 200 100 200 100 600 ms`.
fn describe_beep(pattern_ms: &[u32]) -> String {
    let steps: Vec<String> = pattern_ms.iter().map(u32::to_string).collect();
    match pattern_ms.iter().step_by(2).filter(|&&length| length > 0).count() {
        0 => "silence".into(),
        1 => format!("1 beep: {} ms", steps.join(" ")),
        sounds => format!("{sounds} beeps: {} ms", steps.join(" ")),
    }
}

/// Such as ` (field 0-3, layer 2)`. It is empty for the whole of the panel's own display.
fn place_name(target: WriteTarget, field: &str) -> String {
    match (target, field) {
        (WriteTarget::Base, "") => String::new(),
        (WriteTarget::Base, _) => format!(" (field {field})"),
        (WriteTarget::Layer(LayerId(number)), "") => format!(" (layer {number})"),
        (WriteTarget::Layer(LayerId(number)), _) => format!(" (field {field}, layer {number})"),
    }
}
