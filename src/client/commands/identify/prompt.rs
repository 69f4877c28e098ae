//! Questions at the terminal.

use std::io::{Write, stderr, stdin};

use anyhow::{Result, ensure};

/// Questions go to standard error, so that the table can be redirected.
pub fn ask(question: &str) -> Result<String> {
    write!(stderr(), "{question} ")?;
    let mut answer = String::new();
    ensure!(stdin().read_line(&mut answer)? > 0, "the input ended before the board was mapped");
    Ok(answer.trim().to_owned())
}

pub fn yes_or_no(question: &str) -> Result<bool> {
    loop {
        match ask(&format!("{question} [y/n]"))?.to_ascii_lowercase().as_str() {
            "y" | "yes" => return Ok(true),
            "n" | "no" => return Ok(false),
            _ => {}
        }
    }
}
