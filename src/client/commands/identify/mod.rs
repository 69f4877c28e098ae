//! `identify`: a conversation that maps an unknown board.
//!
//! Most boards are regular: a grid is a digit and a segment line a segment, or the reverse. So one
//! grid and one line are asked about, the rest is inferred, and a few pictures confirm it.

mod findings;
mod table;

use std::io::{Write, stderr, stdin};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use findings::{Findings, Led};

use super::{Destination, say};
use crate::api::PANEL;
use crate::client::connection::{Remote, Signals};
use crate::client::screen::sketch;
use crate::clock::monotonic;
use crate::config::Config;
use crate::display::board::{Board, Key, NAME_CHARS, PLAIN, is_name, same_name};
use crate::hardware::chip::Junction;
use crate::hardware::ram::Ram;

const KEY_PATIENCE: Duration = Duration::from_secs(20);

const INSTRUCTIONS: &str = "\
One LED lights at a time. Say which, counting from 1 at the left or top:

   aaa      3a          segment a of digit 3; p is the point
  f   b     2:          the colon after digit 2
   ggg      5,2         the pixel in column 5, row 2
  e   c     bar 4       the fourth step of a bar
   ddd  p   led NAME    any other LED, with a name of your choice
            (nothing)   if nothing lit
";

#[derive(Debug, Args)]
pub struct Identify {
    /// The name to give the board
    #[arg(default_value = "my-board")]
    name: String,
}

struct Interview<'a> {
    panel: &'a Remote,
    findings: Findings,
}

impl Identify {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let client = destination.client().await?;
        let (mut signals, panel) =
            (client.signals().await?, client.panel(destination.panel_name().as_deref()).await?);
        let layout = panel.board().await?;
        let mut interview = Interview { panel: &panel, findings: Findings::new(layout.chip) };
        interview.table(&self.name)?;
        if layout.name != PLAIN {
            eprintln!(
                "Only the keys of board {} can be found. For all, configure `chip` and no `board`.\n",
                layout.name
            );
        }
        eprintln!("{INSTRUCTIONS}");
        panel.call(PANEL, "SetEnabled", &true).await?;
        let mapped = interview.map_leds().await;
        panel.call(PANEL, "WriteRam", &(0u32, &panel.status.ram)).await?;
        panel.call(PANEL, "SetEnabled", &panel.status.enabled).await?;
        mapped?;
        interview.map_keys(&layout, &mut signals).await?;
        eprintln!("\nAdd this to the configuration, and board = \"{}\" to the panel:\n", self.name);
        say(interview.table(&self.name)?.trim_end())
    }
}

impl Interview<'_> {
    /// Fails unless the table loads.
    fn table(&self, name: &str) -> Result<String> {
        let table = table::table(&self.findings.board(name));
        Config::parse("the new table", table.as_bytes())?;
        Ok(table)
    }

    async fn map_leds(&mut self) -> Result<()> {
        if let Some(anchor) = self.find_anchor().await? {
            self.ask_each(self.open(|junction| junction.segment == anchor.segment)).await?;
            self.findings.infer(anchor);
            self.confirm_inferred().await?;
        }
        if self.anything_lit(self.open(|_| true)).await? {
            for segment in 0..self.findings.chip.segments {
                self.ask_if_lit(self.open(|junction| junction.segment == segment)).await?;
            }
        }
        Ok(())
    }

    /// Goes through the grids until one has a segment or a pixel on it.
    async fn find_anchor(&mut self) -> Result<Option<Junction>> {
        for grid in 0..self.findings.chip.grids {
            self.ask_if_lit(self.open(|junction| junction.grid == grid)).await?;
            if let Some((junction, _)) = self.findings.leds().find(|(_, led)| led.position().is_some()) {
                return Ok(Some(junction));
            }
        }
        Ok(None)
    }

    async fn confirm_inferred(&mut self) -> Result<()> {
        if self.passes_patterns().await? {
            return Ok(());
        }
        // Often one line is the exception, as when only some digits have points.
        for segment in 0..self.findings.chip.segments {
            let line: Vec<Junction> = self
                .findings
                .inferred
                .keys()
                .copied()
                .filter(|junction| junction.segment == segment)
                .collect();
            if !self.looks_right(&line).await? {
                self.ask_each(line).await?;
            }
        }
        if !self.passes_patterns().await? {
            self.ask_each(self.findings.inferred.keys().copied().collect()).await?;
        }
        Ok(())
    }

    /// Everything, then a pattern for each binary digit of a position: no two LEDs are lit in the
    /// same patterns, so any mistake shows in one.
    async fn passes_patterns(&self) -> Result<bool> {
        if self.findings.inferred.is_empty() {
            return Ok(true);
        }
        let code = |(across, within): (usize, usize)| across << 6 | within << 1 | 1;
        for bit in 0..11 {
            let chosen = self
                .findings
                .leds()
                .filter(|(_, led)| led.position().is_some_and(|position| code(position) >> bit & 1 == 1));
            if !self.looks_right(&chosen.map(|(junction, _)| junction).collect::<Vec<_>>()).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn looks_right(&self, junctions: &[Junction]) -> Result<bool> {
        if junctions.is_empty() {
            return Ok(true);
        }
        let ram = self.light(junctions).await?;
        eprint!("\n{}", sketch(&Board { indicators: Vec::new(), ..self.findings.board("") }, ram));
        yes_or_no("Does the panel look like this?")
    }

    async fn anything_lit(&self, junctions: Vec<Junction>) -> Result<bool> {
        self.light(&junctions).await?;
        Ok(!junctions.is_empty() && yes_or_no("Is anything lit?")?)
    }

    async fn ask_if_lit(&mut self, junctions: Vec<Junction>) -> Result<()> {
        if junctions.len() == 1 || self.anything_lit(junctions.clone()).await? {
            return self.ask_each(junctions).await;
        }
        junctions.into_iter().for_each(|junction| self.findings.record(junction, None));
        Ok(())
    }

    async fn ask_each(&mut self, junctions: Vec<Junction>) -> Result<()> {
        for junction in junctions {
            self.light(&[junction]).await?;
            let led = loop {
                let answer = ask(&format!("{junction}: what lit?"))?;
                match Led::parse(&answer).map(|led| (self.findings.objection(&led), led)) {
                    Some((None, led)) => break Some(led),
                    Some((Some(objection), _)) => eprintln!("{objection}"),
                    None if answer.is_empty() => break None,
                    None => eprintln!("Answer as in 3a, 3p, 2:, 5,2, bar 4 or led NAME, or with nothing."),
                }
            };
            self.findings.record(junction, led);
        }
        Ok(())
    }

    async fn map_keys(&mut self, layout: &Board, signals: &mut Signals) -> Result<()> {
        while self.findings.keys.len() < layout.keys.len() {
            let asked_at = monotonic().as_micros() as u64;
            let name = ask("Name a key, or nothing if there are no more:")?;
            if name.is_empty() {
                break;
            }
            if !is_name(&name) || self.findings.keys.iter().any(|key| same_name(&key.name, &name)) {
                eprintln!("Use a new name, of 1 to {NAME_CHARS} printable characters.");
                continue;
            }
            eprintln!("Press it now.");
            let press = async {
                loop {
                    let event = signals.next_key(&self.panel.path).await?;
                    if event.event == "pressed" && event.time_us >= asked_at {
                        return anyhow::Ok(layout.keys[layout.key(&event.key)?].switch);
                    }
                }
            };
            let Ok(switch) = tokio::time::timeout(KEY_PATIENCE, press).await else {
                eprintln!("No key was pressed.");
                continue;
            };
            let switch = switch?;
            match self.findings.keys.iter().find(|key| key.switch == switch) {
                Some(key) => eprintln!("That key is already called {}.", key.name),
                None => self.findings.keys.push(Key { name, switch }),
            }
        }
        Ok(())
    }

    fn open(&self, wanted: impl Fn(&Junction) -> bool) -> Vec<Junction> {
        self.findings.open().into_iter().filter(wanted).collect()
    }

    async fn light(&self, junctions: &[Junction]) -> Result<Ram> {
        let chip = self.findings.chip;
        let ram: Ram = junctions.iter().filter_map(|&junction| chip.bit(junction)).collect();
        self.panel.call(PANEL, "WriteRam", &(0u32, &ram[..chip.ram_bytes()])).await?;
        Ok(ram)
    }
}

/// Questions go to standard error, so that the table can be redirected.
fn ask(question: &str) -> Result<String> {
    write!(stderr(), "{question} ")?;
    let mut answer = String::new();
    ensure!(stdin().read_line(&mut answer)? > 0, "the input ended before the board was mapped");
    Ok(answer.trim().to_owned())
}

fn yes_or_no(question: &str) -> Result<bool> {
    loop {
        match ask(&format!("{question} [y/n]"))?.to_ascii_lowercase().as_str() {
            "y" | "yes" => return Ok(true),
            "n" | "no" => return Ok(false),
            _ => {}
        }
    }
}
