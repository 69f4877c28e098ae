//! `menu`: one of several items.

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use serde::Serialize;

use super::QuestionFlags;
use crate::client::commands::show::options::TextStyle;
use crate::client::commands::{Destination, OutputFormat};
use crate::client::connection::{ContentArguments, ShowRequest};
use crate::client::parse;
use crate::question::Value;

#[derive(Debug, Args)]
pub struct MenuCommand {
    /// The items; down goes to the next, and from the last to the first
    #[arg(required = true, value_parser = parse::text())]
    items: Vec<String>,
    /// Start at this item
    #[arg(long, value_name = "ITEM", value_parser = parse::text())]
    default: Option<String>,
    /// Print the item's position, from 0, in place of its text
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    style: TextStyle,
    #[command(flatten)]
    flags: QuestionFlags,
}

#[derive(Serialize)]
struct Answer<'a> {
    item: &'a str,
    index: usize,
}

impl MenuCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.style.options().with_any("default", self.default);
        let question = ShowRequest::new(ContentArguments::AskMenu(self.items.clone()), options);
        let print = |value: &Value, format: OutputFormat| {
            let index: usize = value.to_string().parse()?;
            let answer = Answer { item: self.items.get(index).context("the daemon gave no item")?, index };
            if self.index { format.print(&answer, index) } else { format.print(&answer, answer.item) }
        };
        self.flags.run(destination, question, print).await
    }
}
