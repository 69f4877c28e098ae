//! `led`.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use super::wait::{WaitUntil, show};
use crate::client::commands::{Destination, UsageError};
use crate::client::connection::{ContentArguments, ObjectProxy, Options, SessionLayer, ShowRequest};
use crate::display::board::find_name;
use crate::errors::{not_allowed, on_or_off, quoted};

#[derive(Debug, Args)]
#[command(override_usage = "segpanel led [OPTIONS] <NAME> <STATE> [<NAME> <STATE>]...")]
pub struct LedCommand {
    /// An indicator, as `status` lists it, and on, off, blink or toggle; several change in one frame
    #[arg(required = true, value_name = "NAME STATE")]
    words: Vec<String>,
    /// Use a layer of this priority, which lasts as long as this command runs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
}

enum IndicatorChange {
    /// The new state: `on`, `off` or `blink`.
    To(&'static str),
    Toggle,
}

impl LedCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let changes = self.words.chunks(2).map(read_pair).collect::<Result<Vec<_>>>()?;
        let mut states = BTreeMap::new();
        for (name, change) in changes {
            let state = match change {
                IndicatorChange::To(state) => state,
                IndicatorChange::Toggle => self.opposite(name, &destination.panel().await?).await?,
            };
            states.insert(name.to_owned(), state);
        }
        let request = ShowRequest::new(ContentArguments::Indicators(states), Options::default());
        show(destination, request, SessionLayer::of_priority(self.priority), WaitUntil::Shown).await
    }

    /// An indicator that blinks counts as on. A new layer has no state of its own, so a toggle goes by what is shown.
    async fn opposite(&self, name: &str, panel: &ObjectProxy) -> Result<&'static str> {
        let states = if self.priority.is_some() {
            panel.status.indicators.clone()
        } else {
            panel.own_indicators().await?
        };
        let index = find_name("indicator", name, states.keys().map(String::as_str))?;
        Ok(on_or_off(states.values().nth(index) != Some(&true)))
    }
}

fn read_pair(pair: &[String]) -> Result<(&str, IndicatorChange)> {
    const STATES: &str = "on, off, blink or toggle";
    let [name, state] = pair else {
        bail!(UsageError(format!("{} needs a state: {STATES}", quoted(&pair[0]))))
    };
    let change = match state.to_lowercase().as_str() {
        "on" | "true" | "t" | "yes" | "y" | "1" => IndicatorChange::To("on"),
        "off" | "false" | "f" | "no" | "n" | "0" => IndicatorChange::To("off"),
        "blink" => IndicatorChange::To("blink"),
        "toggle" => IndicatorChange::Toggle,
        _ => bail!(UsageError(not_allowed(quoted(state), STATES))),
    };
    Ok((name, change))
}
