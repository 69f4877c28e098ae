//! `play`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use super::wait::{WaitUntil, show};
use crate::client::commands::Destination;
use crate::client::connection::{ContentArguments, Options, SessionLayer, ShowRequest};

#[derive(Debug, Args)]
pub struct PlayCommand {
    /// In RTTTL, such as 'ok:d=8,o=5,b=180:c,e,g'. An active buzzer plays its rhythm. `beep 0` stops it
    tune: String,
    /// Return at the end, with 1 if it was replaced first
    #[arg(long)]
    wait: bool,
}

impl PlayCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let request = ShowRequest::new(ContentArguments::Tune(self.tune), Options::default());
        show(destination, request, SessionLayer::Base, WaitUntil::from_flag(self.wait)).await
    }
}
