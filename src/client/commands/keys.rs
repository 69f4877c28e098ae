//! `keys`, `wait-key` and `press`.

use std::collections::BTreeSet;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use clap::Args;

use super::{Destination, OutputFormat, TIMED_OUT};
use crate::api::SIMULATOR;
use crate::client::connection::{EventDetail, KeyEvent, KeyKind, PanelSubscription, Status};
use crate::client::parse;
use crate::display::board::{find_name, same_name};
use crate::errors::{printable, quoted};

#[derive(Debug, Args)]
pub struct KeysCommand {
    #[command(flatten)]
    filter: KeyFilter,
    #[command(flatten)]
    format: OutputFormat,
}

#[derive(Debug, Args)]
pub struct WaitKeyCommand {
    /// The keys or switches to wait for, as with --key [default: any key]
    #[arg(value_name = "KEYS")]
    names: Vec<String>,
    #[command(flatten)]
    filter: KeyFilter,
    /// Give up after this long, with exit status 124
    #[arg(long, value_name = "SECONDS", value_parser = parse::duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    format: OutputFormat,
}

#[derive(Debug, Args)]
pub struct PressCommand {
    /// The keys, as `status` lists them, one after the other
    #[arg(required = true)]
    keys: Vec<String>,
    /// How long to hold each
    #[arg(long, default_value_t = 100, value_name = "MS")]
    duration_ms: u32,
}

/// An empty list lets every key event through.
#[derive(Debug, Args)]
struct KeyFilter {
    /// Only these keys or switches
    #[arg(long = "key", value_name = "KEY,...")]
    keys: Vec<String>,
    /// Only these kinds of event
    #[arg(long = "kind", value_name = "KIND,...", value_delimiter = ',', ignore_case = true)]
    kinds: Vec<KeyKind>,
}

struct KeyListener {
    subscription: PanelSubscription,
    /// The filter, with the keys spelt as the panel spells them.
    filter: KeyFilter,
}

impl KeysCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let mut listener = KeyListener::new(destination, self.filter).await?;
        loop {
            let event = listener.next().await?;
            let about = match &event.detail {
                None => event.key.clone(),
                Some(EventDetail::Finished { field }) => field.clone(),
                Some(EventDetail::Preference { name, value } | EventDetail::Status { name, value }) => {
                    format!("{name} {}", printable(&value.to_string()))
                }
            };
            self.format.print(&event, format!("{} {about}", event.kind).trim_end())?;
        }
    }
}

impl WaitKeyCommand {
    pub async fn run(mut self, destination: &Destination) -> Result<ExitCode> {
        self.filter.keys.extend(self.names);
        if self.filter.kinds.is_empty() {
            self.filter.kinds.push(KeyKind::Pressed);
            if !self.filter.keys.is_empty() {
                self.filter.kinds.extend([KeyKind::On, KeyKind::Off]);
            }
        }
        let mut listener = KeyListener::new(destination, self.filter).await?;
        let timeout = self.timeout.unwrap_or(Duration::MAX);
        let Ok(event) = tokio::time::timeout(timeout, listener.next()).await else {
            return Ok(ExitCode::from(TIMED_OUT));
        };
        let event = event?;
        self.format.print(
            &event,
            if event.kind.has_no_key() { event.kind.to_string() } else { event.key.clone() },
        )?;
        Ok(ExitCode::SUCCESS)
    }
}

impl PressCommand {
    /// The daemon times each press, so the key comes up whatever becomes of this process.
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let duration = Duration::from_millis(self.duration_ms.into());
        let panel = destination.panel_for_calls_of(duration).await?;
        for key in key_names(&self.keys, &panel.status)? {
            panel.call(SIMULATOR, "Press", &(key, self.duration_ms)).await?;
        }
        Ok(())
    }
}

impl KeyListener {
    async fn new(destination: &Destination, mut filter: KeyFilter) -> Result<Self> {
        let usual = [KeyKind::Released, KeyKind::Click, KeyKind::On];
        let kinds = if filter.kinds.is_empty() { &usual[..] } else { &filter.kinds };
        let members: BTreeSet<&str> = kinds.iter().flat_map(|kind| kind.signals()).copied().collect();
        let subscription = destination.subscription(&Vec::from_iter(members)).await?;
        if !filter.keys.is_empty() || !filter.kinds.iter().any(|kind| kind.has_no_key()) {
            let status = &subscription.panel.status;
            filter.keys =
                spelled_as(&filter.keys, status.keys.iter().chain(status.switches.keys()).collect(), status)?;
        }
        Ok(Self { subscription, filter })
    }

    async fn next(&mut self) -> Result<KeyEvent> {
        let KeyFilter { keys, kinds } = &self.filter;
        loop {
            let event = self.subscription.next_key().await?;
            let is_wanted_key = keys.is_empty() || keys.contains(&event.key);
            let is_wanted_kind = kinds.is_empty() || kinds.contains(&event.kind);
            let is_wanted = if event.kind.has_no_key() {
                kinds.contains(&event.kind)
            } else {
                is_wanted_key && is_wanted_kind
            };
            if is_wanted {
                return Ok(event);
            }
        }
    }
}

/// The panel's spelling of each key.
pub fn key_names(typed: &[String], status: &Status) -> Result<Vec<String>> {
    if let Some(switch) =
        status.switches.keys().find(|switch| typed.iter().any(|name| same_name(name, switch)))
    {
        bail!("{} is a switch, not a key", quoted(switch));
    }
    spelled_as(typed, status.keys.iter().collect(), status)
}

/// Commas separate names, except in a name that contains a comma.
fn spelled_as(typed: &[String], known: Vec<&String>, status: &Status) -> Result<Vec<String>> {
    ensure!(!known.is_empty(), "panel {} has no keys", status.name);
    let find = |name: &str| {
        let index = find_name("key", name, known.iter().map(|name| name.as_str()))?;
        anyhow::Ok(known[index].clone())
    };
    let mut names = Vec::new();
    for word in typed {
        match find(word) {
            Ok(name) => names.push(name),
            Err(_) => names.extend(word.split(',').map(find).collect::<Result<Vec<_>>>()?),
        }
    }
    Ok(names)
}
