//! `snapshot`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::Destination;
use crate::client::picture::{WatchedPanel, svg};
use crate::errors::quoted;

#[derive(Debug, Args)]
pub struct SnapshotCommand {
    /// The file to write [default: standard output]
    file: Option<PathBuf>,
}

impl SnapshotCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let client = destination.client().await?;
        let panels = WatchedPanel::all(&client, &destination.chosen_panels(&client).await?).await?;
        ensure!(!panels.is_empty(), "segpaneld has no panels");
        let picture = svg::snapshot(&panels.iter().map(WatchedPanel::still_picture).collect::<Vec<_>>());
        match self.file.filter(|file| file.as_os_str() != "-") {
            Some(file) => std::fs::write(&file, picture)
                .with_context(|| format!("cannot write {}", quoted(&file.to_string_lossy()))),
            None => Ok(stdout().write_all(picture.as_bytes())?),
        }
    }
}
