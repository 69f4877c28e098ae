//! What is known of a board's wiring, what follows from it, and the table that says it.

use std::collections::BTreeMap;

use crate::display::board::{
    Board, Cells, Colon, Digit, Face, Indicator, Key, MOST_CELLS, is_name, same_name,
};
use crate::hardware::chip::{Junction, Model};
use crate::hardware::ram::Bit;

/// What a RAM bit lights. Everything counts from 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Led {
    /// A digit and its segment, or a column and its row.
    Cell {
        is_pixel: bool,
        across: usize,
        within: usize,
    },
    Colon {
        digits_before: usize,
    },
    Bar(usize),
    Indicator(String),
}

impl Led {
    /// Reads an answer such as `3a`, `4,2`, `2:`, `bar 3` or `led power`.
    pub fn parse(answer: &str) -> Option<Self> {
        let position = |text: &str| {
            text.trim()
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=MOST_CELLS).contains(number))
                .map(|number| number - 1)
        };
        let lower = answer.to_ascii_lowercase();
        if lower.starts_with("led ") {
            return is_name(answer[4..].trim()).then(|| Self::Indicator(answer[4..].trim().to_owned()));
        }
        if let Some(number) = lower.strip_prefix("bar") {
            return position(number).map(Self::Bar);
        }
        if let Some((column, row)) = lower.split_once(',') {
            return Some(Self::Cell { is_pixel: true, across: position(column)?, within: position(row)? });
        }
        let (end, last) = lower.char_indices().next_back()?;
        let across = position(&lower[..end])?;
        match last {
            ':' => Some(Self::Colon { digits_before: across + 1 }),
            _ => Some(Self::Cell {
                is_pixel: false,
                across,
                within: "abcdefgp".find(if last == '.' { 'p' } else { last })?,
            }),
        }
    }

    pub fn position(&self) -> Option<(usize, usize)> {
        match *self {
            Self::Cell { across, within, .. } => Some((across, within)),
            _ => None,
        }
    }
}

pub struct Findings {
    pub chip: &'static Model,
    /// `None` where nothing lit.
    pub answered: BTreeMap<Junction, Option<Led>>,
    pub inferred: BTreeMap<Junction, Led>,
    pub keys: Vec<Key>,
}

impl Findings {
    pub fn new(chip: &'static Model) -> Self {
        Self { chip, answered: BTreeMap::new(), inferred: BTreeMap::new(), keys: Vec::new() }
    }

    /// The junctions that have been neither answered for nor inferred.
    pub fn open(&self) -> Vec<Junction> {
        let all = (0..self.chip.grids)
            .flat_map(|grid| (0..self.chip.segments).map(move |segment| Junction { grid, segment }));
        all.filter(|junction| !self.answered.contains_key(junction) && !self.inferred.contains_key(junction))
            .collect()
    }

    pub fn leds(&self) -> impl Iterator<Item = (Junction, &Led)> {
        let answered = self.answered.iter().filter_map(|(junction, led)| Some((junction, led.as_ref()?)));
        answered.chain(&self.inferred).map(|(junction, led)| (*junction, led))
    }

    /// Why `led` cannot be the next answer, if it cannot.
    pub fn objection(&self, led: &Led) -> Option<&'static str> {
        if matches!(led, Led::Indicator(name) if name.to_lowercase().starts_with("colon")) {
            return Some("Give a colon by the digit before it, as in 2:");
        }
        self.answered.values().flatten().find_map(|known| match (known, led) {
            (Led::Indicator(a), Led::Indicator(b)) if a != b && same_name(a, b) => {
                Some("Spell that name as before.")
            }
            (Led::Cell { is_pixel: a, .. }, Led::Cell { is_pixel: b, .. }) if a != b => {
                Some("A board has digits or pixels, not both.")
            }
            (Led::Cell { .. } | Led::Bar(_), _) if known == led => Some("Another bit lit that one."),
            _ => None,
        })
    }

    pub fn record(&mut self, junction: Junction, led: Option<Led>) {
        self.inferred.retain(|other, guess| *other != junction && Some(&*guess) != led.as_ref());
        self.answered.insert(junction, led);
    }

    /// Fills in the rest from the grid and the segment line that cross at `anchor`, where one of
    /// them keeps to a digit and the other to a segment.
    pub fn infer(&mut self, anchor: Junction) {
        for junction in self.open() {
            let at = |grid, segment| self.answered.get(&Junction { grid, segment })?.as_ref();
            let guess = || {
                let &Led::Cell { is_pixel, across, within } = at(anchor.grid, anchor.segment)? else {
                    return None;
                };
                let same_grid = at(anchor.grid, junction.segment)?.position()?;
                let same_segment = at(junction.grid, anchor.segment)?.position()?;
                let crossed = |same_across: (usize, usize), same_within: (usize, usize)| {
                    (same_across.0 == across && same_within.1 == within).then_some(Led::Cell {
                        is_pixel,
                        across: same_within.0,
                        within: same_across.1,
                    })
                };
                crossed(same_grid, same_segment).or_else(|| crossed(same_segment, same_grid))
            };
            if let Some(led) = guess().filter(|led| self.objection(led).is_none()) {
                self.inferred.insert(junction, led);
            }
        }
    }

    pub fn board(&self, name: &str) -> Board {
        let mut leds: Vec<(&Led, Bit)> =
            self.leds().filter_map(|(junction, led)| Some((led, self.chip.bit(junction)?))).collect();
        leds.sort();
        let positions = || leds.iter().filter_map(|(led, _)| led.position());
        let width = positions().map(|(across, _)| across + 1).max().unwrap_or(0);
        let height = positions().map(|(_, within)| within + 1).max().unwrap_or(0);
        let bit_at = |across, within| {
            leds.iter().find(|(led, _)| led.position() == Some((across, within))).map(|(_, bit)| *bit)
        };
        let is_matrix = matches!(leds.first(), Some((Led::Cell { is_pixel: true, .. }, _)));
        let cells = match is_matrix {
            true => Cells::Columns((0..width).map(|x| (0..height).map(|y| bit_at(x, y)).collect()).collect()),
            false => Cells::Digits(
                (0..width)
                    .map(|digit| Digit::new((0..8).map(|segment| bit_at(digit, segment).into())))
                    .collect(),
            ),
        };
        let (mut face, mut indicators) =
            (Face { cells, colons: Vec::new(), bars: Vec::new() }, Vec::<Indicator>::new());
        for group in leds.chunk_by(|a, b| a.0 == b.0) {
            let bits: Vec<Bit> = group.iter().map(|(_, bit)| *bit).collect();
            match group[0].0 {
                Led::Cell { .. } => {}
                Led::Bar(_) => face.bars.extend(bits),
                Led::Indicator(name) => indicators.push(Indicator { name: name.clone(), bits }),
                &Led::Colon { digits_before } => {
                    if !is_matrix && digits_before < width {
                        face.colons.push(Colon { digits_before, bits: bits.clone() });
                    }
                    let name = if indicators.is_empty() {
                        "colon".into()
                    } else {
                        format!("colon{}", indicators.len() + 1)
                    };
                    indicators.push(Indicator { name, bits });
                }
            }
        }
        Board {
            name: name.to_owned(),
            chip: self.chip,
            face,
            indicators,
            fields: Vec::new(),
            keys: self.keys.clone(),
            diodes: false,
        }
    }
}
