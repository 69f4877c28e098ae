//! Where the log goes, how much it says, and its lines about keys.

use clap::ValueEnum;
use tracing::debug;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::appliance::Event;
use crate::display::panel::{LayerId, Owner};
use crate::errors::{on_or_off, printable};
use crate::input::{KeyAction, Recipient};

/// The target of the lines that name keys.
const KEYS: &str = "segpanel::keys";

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum LogLevel {
    /// Only what is wrong
    Warn,
    /// Also starts, reloads and recoveries
    Info,
    /// Also calls, keys, switches and failed transfers
    Debug,
}

/// Logs to the journal, with levels, if standard error goes to the journal anyway.
pub fn start(level: LogLevel, names_keys: bool) {
    let stderr =
        nix::sys::stat::fstat(std::io::stderr()).ok().map(|file| format!("{}:{}", file.st_dev, file.st_ino));
    let to_journal = stderr.is_some() && stderr == std::env::var("JOURNAL_STREAM").ok();
    let journal = to_journal.then(tracing_journald::layer).and_then(Result::ok);
    let plain = || {
        tracing_subscriber::fmt::layer()
            .with_writer(std::io::stderr)
            .with_target(false)
            .without_time()
            .log_internal_errors(false)
    };
    let level = match level {
        LogLevel::Warn => LevelFilter::WARN,
        LogLevel::Info => LevelFilter::INFO,
        LogLevel::Debug => LevelFilter::DEBUG,
    };
    // A library's debug lines could hold a message, and so a secret.
    let filter = Targets::new()
        .with_default(level.min(LevelFilter::INFO))
        .with_target("segpanel", level)
        .with_target(KEYS, if names_keys { level } else { LevelFilter::OFF });
    tracing_subscriber::registry().with(filter).with(journal.is_none().then(plain)).with(journal).init();
}

/// Logs the events of keys, switches, the lock and sleep.
pub fn input_event(panel: &str, event: &Event) {
    match event {
        Event::Key { event, is_secret: false } => debug!(
            target: KEYS,
            "panel {panel}: {} {}, for {}",
            describe_key(&event.key),
            match event.action {
                KeyAction::Pressed => "pressed",
                KeyAction::Released => "released",
                KeyAction::Gesture(gesture) => gesture.name(),
            },
            describe_recipient(&event.recipient)
        ),
        Event::Unheard { key, reason, is_secret: false } => {
            debug!(target: KEYS, "panel {panel}: {} pressed, for nobody: {reason:?}", describe_key(key))
        }
        Event::Switch(switch) => {
            debug!("panel {panel}: switch {} {}", printable(&switch.name), on_or_off(switch.is_on))
        }
        Event::Lock { is_locked } => {
            debug!("panel {panel}: {}", if *is_locked { "locked" } else { "unlocked" })
        }
        Event::Idle(state) => debug!("panel {panel}: {}", state.name()),
        _ => {}
    }
}

/// A secret can be begun before it is asked for, and a line of the log cannot be taken back.
fn describe_key(key: &str) -> String {
    match key.as_bytes() {
        [b'0'..=b'9'] => "a numeral".into(),
        _ => format!("key {}", printable(key)),
    }
}

fn describe_recipient(recipient: &Recipient) -> String {
    match recipient {
        Recipient::Panel => "the panel".into(),
        Recipient::Layer { id: LayerId(number), owner }
        | Recipient::Question { layer: LayerId(number), owner } => match owner {
            Owner::Client(client) => format!("layer {number} of {client}"),
            Owner::Daemon => "the menu of preferences".into(),
        },
    }
}
