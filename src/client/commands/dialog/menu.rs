//! `menu`: one of several items.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::{Dialog, Direction, Question};
use crate::client::commands::show::options::TextStyle;
use crate::client::commands::{Destination, Format};
use crate::client::connection::{Content, Options, Request};
use crate::client::typed;
use crate::display::board::find_name;

#[derive(Debug, Args)]
pub struct Menu {
    /// The items; down goes to the next, and from the last to the first
    #[arg(required = true, value_parser = typed::text())]
    items: Vec<String>,
    /// Start at this item
    #[arg(long, value_name = "ITEM", value_parser = typed::text())]
    default: Option<String>,
    /// Print the item's position, from 0, in place of its text
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    style: TextStyle,
    #[command(flatten)]
    dialog: Dialog,
}

struct Choice {
    items: Vec<String>,
    index: usize,
    prints_index: bool,
    options: Options,
}

impl Menu {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let index = match &self.default {
            Some(item) => self.position_of(item)?,
            None => 0,
        };
        let choice =
            Choice { items: self.items, index, prints_index: self.index, options: self.style.options() };
        self.dialog.run(destination, choice).await
    }

    /// Items may differ in letter case alone, since that changes their shapes.
    fn position_of(&self, item: &str) -> Result<usize> {
        match self.items.iter().position(|known| known == item) {
            Some(index) => Ok(index),
            None => Ok(find_name("item", item, self.items.iter().map(String::as_str))?),
        }
    }
}

impl Question for Choice {
    fn request(&self) -> Request {
        Request::new(Content::Text(self.items[self.index].clone()), self.options.clone())
    }

    fn step(&mut self, direction: Direction) {
        let count = self.items.len();
        self.index = match direction {
            Direction::Down => (self.index + 1) % count,
            Direction::Up => (self.index + count - 1) % count,
        };
    }

    fn print_answer(&self, format: Format) -> Result<()> {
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
