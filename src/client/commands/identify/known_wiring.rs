//! What is known of a board's wiring, and what follows from it.

use std::collections::BTreeMap;

use super::led_role::{Cell, CellKind, LedRole};
use super::module::ChosenModule;
use crate::display::board::{Key, same_name};
use crate::hardware::chip::{ChipModel, GridSegment};

pub struct KnownWiring {
    pub chip: &'static ChipModel,
    /// The junctions that can light, as the daemon drives the chip now.
    reachable: Vec<GridSegment>,
    /// `None` where nothing lit.
    pub answered: BTreeMap<GridSegment, Option<LedRole>>,
    pub inferred: BTreeMap<GridSegment, LedRole>,
    pub keys: Vec<Key>,
}

impl KnownWiring {
    pub fn new(module: &ChosenModule) -> Self {
        let chip = module.chip;
        let is_lost = |junction: &GridSegment, pin: &GridSegment| match pin.grid < module.grids {
            true => junction.segment == pin.segment,
            false => junction.grid == pin.grid,
        };
        let on_grid = |grid| (0..chip.segments).map(move |segment| GridSegment { grid, segment });
        let mut reachable: Vec<GridSegment> = (0..chip.grids).flat_map(on_grid).collect();
        reachable.retain(|junction| chip.bit(*junction).is_some());
        reachable.retain(|junction| !chip.shared_pins.iter().any(|pin| is_lost(junction, pin)));
        Self { chip, reachable, answered: BTreeMap::new(), inferred: BTreeMap::new(), keys: Vec::new() }
    }

    /// The junctions that have been neither answered for nor inferred.
    pub fn unknown_junctions(&self) -> Vec<GridSegment> {
        let is_known =
            |junction| self.answered.contains_key(junction) || self.inferred.contains_key(junction);
        self.reachable.iter().filter(|junction| !is_known(*junction)).copied().collect()
    }

    pub fn leds(&self) -> impl Iterator<Item = (GridSegment, &LedRole)> {
        let answered = self.answered.iter().filter_map(|(junction, led)| Some((junction, led.as_ref()?)));
        answered.chain(&self.inferred).map(|(junction, led)| (*junction, led))
    }

    /// Whether `led` has been given as an answer before.
    pub fn has(&self, led: &LedRole) -> bool {
        self.answered.values().flatten().any(|known| known == led)
    }

    /// Why `led` cannot be the next answer, if it cannot.
    pub fn objection(&self, led: &LedRole) -> Option<&'static str> {
        if matches!(led, LedRole::Indicator(name) if name.to_lowercase().starts_with("colon")) {
            return Some("Give a colon by the digit before it, as in 2:");
        }
        self.answered.values().flatten().find_map(|known| clash(known, led))
    }

    pub fn record(&mut self, junction: GridSegment, led: Option<LedRole>) {
        self.inferred.retain(|other, guess| *other != junction && Some(&*guess) != led.as_ref());
        self.answered.insert(junction, led);
    }

    /// Fills in the rest from the grid and the segment line that cross at `anchor`.
    pub fn infer(&mut self, anchor: GridSegment) {
        for junction in self.unknown_junctions() {
            let Some(guess) = self.guess(junction, anchor).map(LedRole::Cell) else { continue };
            if !self.has(&guess) && self.objection(&guess).is_none() {
                self.inferred.insert(junction, guess);
            }
        }
    }

    /// Works where one of the two lines through `anchor` keeps to a digit, and the other to a segment.
    fn guess(&self, junction: GridSegment, anchor: GridSegment) -> Option<Cell> {
        let at = |grid, segment| self.answered.get(&GridSegment { grid, segment })?.as_ref()?.cell();
        let corner = at(anchor.grid, anchor.segment)?;
        let same_grid = at(anchor.grid, junction.segment)?;
        let same_segment = at(junction.grid, anchor.segment)?;
        let crossed = |same_digit: Cell, same_part: Cell| {
            let is_regular = same_digit.across == corner.across && same_part.within == corner.within;
            is_regular.then_some(Cell { across: same_part.across, within: same_digit.within, ..corner })
        };
        crossed(same_grid, same_segment).or_else(|| crossed(same_segment, same_grid))
    }
}

fn clash(known: &LedRole, new: &LedRole) -> Option<&'static str> {
    if let Some((known_name, new_name)) = known.name().zip(new.name()) {
        return (known != new && same_name(&known_name, &new_name)).then_some("Spell that name as before.");
    }
    match (known, new) {
        (LedRole::Cell(a), LedRole::Cell(b)) if a.kind != b.kind => {
            Some("A board has digits or pixels, not both.")
        }
        (LedRole::Cell(Cell { kind: CellKind::Pixel, .. }), _) if known == new => {
            Some("Another bit lit that one.")
        }
        (LedRole::Bar(_), _) if known == new => {
            Some("Another bit lit that one. For a second colour, say: bar 4 green")
        }
        _ => None,
    }
}
