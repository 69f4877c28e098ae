//! `history`.

use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::{Destination, OutputFormat};
use crate::client::connection::{HistoryFollower, HistoryRange};
use crate::client::parse;

#[derive(Debug, Args)]
pub struct HistoryCommand {
    /// Only the last stretch of this length, such as 90, 10m or 1h
    #[arg(long, value_name = "TIME", value_parser = parse::duration)]
    since: Option<Duration>,
    /// Go on, and print what happens next
    #[arg(long, short)]
    follow: bool,
    #[command(flatten)]
    format: OutputFormat,
}

impl HistoryCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let client = destination.client().await?;
        let mut follower = HistoryFollower::new(&client, &destination.chosen_panels(&client).await?).await?;
        let everything = HistoryRange { only_new: true, ..HistoryRange::default() };
        let mut entries = follower.read(HistoryRange { since: self.since, ..everything }).await?;
        loop {
            for entry in entries {
                self.format.print(&entry, entry.line(follower.has_several_panels()))?;
            }
            if !self.follow {
                return Ok(());
            }
            entries = follower.read_more(everything).await?;
        }
    }
}
