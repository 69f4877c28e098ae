//! `preference`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use clap::Args;
use zbus::Variant;

use super::{OutputFormat, UsageError};
use crate::api::PREFERENCES;
use crate::client::connection::ObjectProxy;
use crate::client::parse;
use crate::display::board::find_name;
use crate::errors::{printable, quoted};

#[derive(Debug, Args)]
pub struct PreferenceCommand {
    /// The preference, as the configuration names it [default: all]
    name: Option<String>,
    /// The value to save. More names and values may follow, and then all are saved or none.
    #[arg(value_parser = parse::text(), value_name = "VALUE")]
    values: Vec<String>,
    /// Go back to the defaults
    #[arg(long, conflicts_with = "name")]
    reset: bool,
    /// Open their menu on the panel, and return at once
    #[arg(long, conflicts_with_all = ["name", "reset"])]
    menu: bool,
    #[command(flatten)]
    format: OutputFormat,
}

impl PreferenceCommand {
    pub async fn run(self, panel: &ObjectProxy) -> Result<()> {
        match (&self.name, &self.values[..]) {
            _ if self.reset => panel.call(PREFERENCES, "ResetPreferences", &()).await,
            _ if self.menu => panel.call(PREFERENCES, "OpenMenu", &()).await,
            (Some(name), [value]) => {
                panel.call(PREFERENCES, "SetPreference", &(name, Variant::from(value))).await
            }
            (Some(name), [value, rest @ ..]) => {
                let mut values = BTreeMap::from([(name, Variant::from(value))]);
                for pair in rest.chunks(2) {
                    let [name, value] = pair else {
                        bail!(UsageError(format!(
                            "{} has no value; give one after each name",
                            quoted(&pair[0])
                        )))
                    };
                    if values.insert(name, Variant::from(value)).is_some() {
                        bail!(UsageError(format!("{} is given twice; give it once", quoted(name))));
                    }
                }
                panel.call(PREFERENCES, "SetPreferences", &values).await
            }
            (Some(name), []) => {
                let values = panel.preferences().await?;
                let (_, value) =
                    &values[find_name("preference", name, values.iter().map(|(name, _)| name.as_str()))?];
                self.format.print(value, printable(&value.to_string()))
            }
            (None, _) => {
                let values = panel.preferences().await?;
                let lines: Vec<String> =
                    values.iter().map(|(name, value)| printable(&format!("{name} {value}"))).collect();
                let by_name: BTreeMap<_, _> = values.into_iter().collect();
                self.format.print(
                    &by_name,
                    if lines.is_empty() { "this panel has no preferences".into() } else { lines.join("\n") },
                )
            }
        }
    }
}
