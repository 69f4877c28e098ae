//! `identify`: a conversation that maps an unknown board.

mod board;
mod keys;
mod known_wiring;
mod led_mapper;
mod led_role;
mod module;
mod prompt;
mod table;

use anyhow::Result;
use clap::Args;
use known_wiring::KnownWiring;
use led_mapper::LedMapper;
use module::ChosenModule;

use super::{Destination, say};
use crate::api::PANEL;
use crate::client::connection::{KeyKind, ObjectProxy};
use crate::config::Config;
use crate::display::board::PLAIN;

const INSTRUCTIONS: &str = "\
One LED lights at a time. Say which, counting from 1 at the left or top:

   aaa      aaaaa     3a         segment a of digit 3; p is the point
  f   b    fh j kb    3g2        on 14 segments, g1 and g2 are the halves of g
  f   b    f hjk b    2:         the colon after digit 2
   ggg      g1 g2     5,2        the pixel in column 5, row 2
  e   c    e lmn c    bar 4      the fourth step of a bar
  e   c    el m nc    bar 4 red  the same, where the steps have several colours
   ddd  p   ddddd  p  led NAME   any other LED, with a name of your choice
                      (nothing)  if nothing lit
";

#[derive(Debug, Args)]
pub struct IdentifyCommand {
    /// The name to give the board
    #[arg(default_value = "my-board")]
    name: String,
    /// Which module of the panel, from 1 at the left
    #[arg(long, value_name = "N")]
    module: Option<usize>,
}

impl IdentifyCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let mut subscription = destination.subscription(KeyKind::Released.signals()).await?;
        let module = ChosenModule::of(&subscription.panel, self.module).await?;
        let mut known_wiring = KnownWiring::new(&module);
        // A bad name is refused before any question.
        self.table(&known_wiring)?;
        explain_reach(&module);
        eprintln!("{INSTRUCTIONS}");
        map_leds(&subscription.panel, module.ram_offset, &mut known_wiring).await?;
        known_wiring.keys = keys::map_keys(&module, &mut subscription).await?;
        eprintln!(
            "\nAdd this to the configuration, and board = \"{}\" to the panel or its module:\n",
            self.name
        );
        say(self.table(&known_wiring)?.trim_end())
    }

    /// Fails unless the table loads.
    fn table(&self, known_wiring: &KnownWiring) -> Result<String> {
        let table = table::table(&board::board(known_wiring, &self.name), known_wiring.chip);
        Config::parse("the new table", table.as_bytes())?;
        Ok(table)
    }
}

/// Leaves the panel as it found it.
async fn map_leds(panel: &ObjectProxy, ram_offset: usize, known_wiring: &mut KnownWiring) -> Result<()> {
    panel.call(PANEL, "SetEnabled", &true).await?;
    let mapped = LedMapper { panel, ram_offset, known_wiring }.map_leds().await;
    panel.call(PANEL, "WriteRam", &(0u32, &panel.status.ram)).await?;
    panel.call(PANEL, "SetEnabled", &panel.status.enabled).await?;
    mapped
}

/// The daemon drives the chip to suit the board that the module has now.
fn explain_reach(module: &ChosenModule) {
    if module.board_name != PLAIN {
        eprintln!(
            "Only the keys of board {} can be found. For all, configure `chip` and no `board`.\n",
            module.board_name
        );
    }
    let chip = module.chip;
    let mut shared_pins = chip.shared_pins.iter().filter(|pin| pin.grid < chip.grids).peekable();
    let Some(fewest_grids) = shared_pins.peek().map(|pin| pin.grid) else { return };
    for pin in shared_pins {
        let grid = format!("GRID{}", pin.grid + 1);
        let segment = format!("SEG{}", pin.segment + 1);
        let role = if pin.grid < module.grids { &grid } else { &segment };
        eprintln!("{grid} and {segment} are one pin, which is now {role}.");
    }
    eprintln!(
        "If some LEDs never light, try again with `digits` from {fewest_grids} to {} in the panel.\n",
        chip.grids
    );
}
