//! Finding the LEDs.
//!
//! Most boards are regular: a grid is a digit and a segment line a segment, or the reverse. So one
//! grid and one line are asked about, the rest is inferred, and a few pictures confirm it.

use anyhow::Result;

use super::board::board;
use super::known_wiring::KnownWiring;
use super::led_role::{Cell, LedRole};
use super::prompt::{ask, yes_or_no};
use crate::api::PANEL;
use crate::client::connection::ObjectProxy;
use crate::client::screen::plain_picture;
use crate::config::BOARD_CELLS;
use crate::display::board::{Board, Leds};
use crate::hardware::chip::GridSegment;

/// The binary digits of a position, across or within.
const POSITION_BITS: u32 = BOARD_CELLS.ilog2();

pub struct LedMapper<'a> {
    pub panel: &'a ObjectProxy,
    pub ram_offset: usize,
    pub known_wiring: &'a mut KnownWiring,
}

impl LedMapper<'_> {
    pub async fn map_leds(&mut self) -> Result<()> {
        if let Some(anchor) = self.find_anchor().await? {
            self.ask_each(self.unknown_junctions(|junction| junction.segment == anchor.segment)).await?;
            self.known_wiring.infer(anchor);
            self.confirm_inferred().await?;
        }
        if self.anything_lit(self.unknown_junctions(|_| true)).await? {
            for segment in 0..self.known_wiring.chip.segments {
                self.ask_if_lit(self.unknown_junctions(|junction| junction.segment == segment)).await?;
            }
        }
        Ok(())
    }

    /// Goes through the grids until one has a segment or a pixel on it.
    async fn find_anchor(&mut self) -> Result<Option<GridSegment>> {
        for grid in 0..self.known_wiring.chip.grids {
            self.ask_if_lit(self.unknown_junctions(|junction| junction.grid == grid)).await?;
            if let Some((junction, _)) = self.known_wiring.leds().find(|(_, led)| led.cell().is_some()) {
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
        for segment in 0..self.known_wiring.chip.segments {
            let mut line: Vec<GridSegment> = self.known_wiring.inferred.keys().copied().collect();
            line.retain(|junction| junction.segment == segment);
            if !self.looks_right(&line).await? {
                self.ask_each(line).await?;
            }
        }
        if !self.passes_patterns().await? {
            self.ask_each(self.known_wiring.inferred.keys().copied().collect()).await?;
        }
        Ok(())
    }

    /// Everything, then a pattern for each binary digit of a position: no two LEDs are lit in the
    /// same patterns, so any mistake shows in one.
    async fn passes_patterns(&self) -> Result<bool> {
        if self.known_wiring.inferred.is_empty() {
            return Ok(true);
        }
        let code = |cell: Cell| (cell.across << POSITION_BITS | cell.within) << 1 | 1;
        for bit in 0..=2 * POSITION_BITS {
            let is_chosen = |led: &LedRole| led.cell().is_some_and(|cell| code(cell) >> bit & 1 == 1);
            let chosen = self.known_wiring.leds().filter(|(_, led)| is_chosen(led));
            let junctions: Vec<GridSegment> = chosen.map(|(junction, _)| junction).collect();
            if !self.looks_right(&junctions).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn looks_right(&self, junctions: &[GridSegment]) -> Result<bool> {
        if junctions.is_empty() {
            return Ok(true);
        }
        let lit = self.light(junctions).await?;
        let face_only = Board { indicators: Vec::new(), fields: Vec::new(), ..board(self.known_wiring, "") };
        eprint!("\n{}", plain_picture(&face_only, lit));
        yes_or_no("Does the panel look like this?")
    }

    async fn anything_lit(&self, junctions: Vec<GridSegment>) -> Result<bool> {
        self.light(&junctions).await?;
        Ok(!junctions.is_empty() && yes_or_no("Is anything lit?")?)
    }

    async fn ask_if_lit(&mut self, junctions: Vec<GridSegment>) -> Result<()> {
        if junctions.len() == 1 || self.anything_lit(junctions.clone()).await? {
            return self.ask_each(junctions).await;
        }
        for junction in junctions {
            self.known_wiring.record(junction, None);
        }
        Ok(())
    }

    async fn ask_each(&mut self, junctions: Vec<GridSegment>) -> Result<()> {
        for junction in junctions {
            self.light(&[junction]).await?;
            let led = self.ask_what_lit(junction)?;
            self.known_wiring.record(junction, led);
        }
        Ok(())
    }

    fn ask_what_lit(&self, junction: GridSegment) -> Result<Option<LedRole>> {
        loop {
            let answer = ask(&format!("{junction}: what lit?"))?;
            if answer.is_empty() {
                return Ok(None);
            }
            let Some(led) = LedRole::parse(&answer) else {
                eprintln!("Answer as in 3a, 3p, 2:, 5,2, bar 4 or led NAME, or with nothing.");
                continue;
            };
            if let Some(objection) = self.known_wiring.objection(&led) {
                eprintln!("{objection}");
                continue;
            }
            let is_repeated = led.cell().is_some() && self.known_wiring.has(&led);
            if !is_repeated || yes_or_no("Another bit lit that segment. Is it made of several LEDs?")? {
                return Ok(Some(led));
            }
        }
    }

    fn unknown_junctions(&self, wanted: impl Fn(&GridSegment) -> bool) -> Vec<GridSegment> {
        self.known_wiring.unknown_junctions().into_iter().filter(wanted).collect()
    }

    /// The rest of the panel is dark meanwhile.
    async fn light(&self, junctions: &[GridSegment]) -> Result<Leds> {
        let chip = self.known_wiring.chip;
        let lit: Leds = junctions.iter().filter_map(|&junction| chip.bit(junction)).collect();
        let mut ram = vec![0; self.panel.status.ram.len()];
        ram.iter_mut()
            .skip(self.ram_offset)
            .zip(lit.bytes(0..chip.ram_bytes()))
            .for_each(|(to, from)| *to = from);
        self.panel.call(PANEL, "WriteRam", &(0u32, ram)).await?;
        Ok(lit)
    }
}
