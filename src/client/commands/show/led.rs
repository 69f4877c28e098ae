//! `led`.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use super::staying::{Until, show};
use crate::client::commands::{Destination, Misuse};
use crate::client::connection::{Content, Options, Place, Request, Status};
use crate::display::board::find_name;
use crate::refusal::{not_allowed, quoted};

#[derive(Debug, Args)]
#[command(override_usage = "segpanel led [OPTIONS] <NAME> <STATE> [<NAME> <STATE>]...")]
pub struct Led {
    /// An indicator, as `status` lists it, and on, off, blink or toggle; several change in one frame
    #[arg(required = true, value_name = "NAME STATE")]
    words: Vec<String>,
    /// Use a layer of this priority, which lasts as long as this command runs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
}

enum Change {
    /// In the API's word.
    To(&'static str),
    Toggle,
}

impl Led {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let changes = self.words.chunks(2).map(read_pair).collect::<Result<Vec<_>>>()?;
        let mut states = BTreeMap::new();
        for (name, change) in changes {
            let state = match change {
                Change::To(state) => state,
                Change::Toggle => opposite(name, &destination.panel().await?.status)?,
            };
            states.insert(name.to_owned(), state);
        }
        let place = self.priority.map_or(Place::Base, |priority| Place::Layer { priority });
        show(destination, Request::new(Content::Indicators(states), Options::default()), place, Until::Shown)
            .await
    }
}

fn read_pair(pair: &[String]) -> Result<(&str, Change)> {
    const STATES: &str = "on, off, blink or toggle";
    let [name, state] = pair else { bail!(Misuse(format!("{} needs a state: {STATES}", quoted(&pair[0])))) };
    let change = match state.to_lowercase().as_str() {
        "on" | "true" | "t" | "yes" | "y" | "1" => Change::To("on"),
        "off" | "false" | "f" | "no" | "n" | "0" => Change::To("off"),
        "blink" => Change::To("blink"),
        "toggle" => Change::Toggle,
        _ => bail!(Misuse(not_allowed(quoted(state), STATES))),
    };
    Ok((name, change))
}

/// An indicator that blinks counts as on.
fn opposite(name: &str, status: &Status) -> Result<&'static str> {
    let index = find_name("indicator", name, status.indicators.keys().map(String::as_str))?;
    Ok(if status.indicators.values().nth(index) == Some(&true) { "off" } else { "on" })
}
