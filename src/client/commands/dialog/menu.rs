//! `menu`: one of several items.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::{Dialog, Question, StepDirection};
use crate::client::commands::show::options::TextStyle;
use crate::client::commands::{Destination, OutputFormat};
use crate::client::connection::{ContentArguments, Options, ShowRequest};
use crate::client::parse;
use crate::display::board::find_name;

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
    dialog: Dialog,
}

struct MenuQuestion {
    items: Vec<String>,
    index: usize,
    prints_index: bool,
    options: Options,
}

impl MenuCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let index = match &self.default {
            Some(item) => self.position_of(item)?,
            None => 0,
        };
        let question = MenuQuestion {
            items: self.items,
            index,
            prints_index: self.index,
            options: self.style.options(),
        };
        self.dialog.run(destination, question).await
    }

    /// Items may differ in letter case alone, since that changes their shapes.
    fn position_of(&self, item: &str) -> Result<usize> {
        match self.items.iter().position(|known| known == item) {
            Some(index) => Ok(index),
            None => Ok(find_name("item", item, self.items.iter().map(String::as_str))?),
        }
    }
}

impl Question for MenuQuestion {
    fn request(&self) -> ShowRequest {
        ShowRequest::new(ContentArguments::Text(self.items[self.index].clone()), self.options.clone())
    }

    fn step(&mut self, direction: StepDirection) {
        let count = self.items.len();
        self.index = match direction {
            StepDirection::Down => (self.index + 1) % count,
            StepDirection::Up => (self.index + count - 1) % count,
        };
    }

    fn print_answer(&self, format: OutputFormat) -> Result<()> {
        #[derive(Serialize)]
        struct Answer<'a> {
            item: &'a str,
            index: usize,
        }
        let answer = Answer { item: &self.items[self.index], index: self.index };
        match self.prints_index {
            true => format.print(&answer, answer.index),
            false => format.print(&answer, answer.item),
        }
    }
}
