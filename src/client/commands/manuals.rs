//! Man pages and completions, from the same definitions as `--help`.

use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;

use super::{Arguments, say};
use crate::daemon;

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "segpanel", &mut script);
    say(String::from_utf8(script)?.trim_end())
}

pub fn man_pages(directory: &Path) -> Result<()> {
    let daemon_page = clap_mangen::Man::new(daemon::Arguments::command()).section("8");
    let written = clap_mangen::generate_to(Arguments::command(), directory)
        .and_then(|()| daemon_page.generate_to(directory));
    written.map(drop).with_context(|| format!("cannot write to {}", directory.display()))
}
