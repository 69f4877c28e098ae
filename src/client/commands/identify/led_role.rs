//! What a RAM bit lights, as the person looking at the board says it.

use crate::config::BOARD_CELLS;
use crate::display::board::is_name;
use crate::display::render::DigitKind;

/// Everything counts from 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LedRole {
    Cell(Cell),
    Colon {
        digits_before: usize,
    },
    Bar(usize),
    /// A step of one colour, in a bar that has several.
    ColoredBar {
        color: String,
        step: usize,
    },
    Indicator(String),
}

/// A digit and its segment, or a column and its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub kind: CellKind,
    pub across: usize,
    /// Segments are numbered as on a 14-segment digit, whose `g1` stands for a whole `g`.
    pub within: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellKind {
    Segment,
    Pixel,
}

const LONGEST_COLOR: usize = 16;

impl LedRole {
    /// Reads an answer such as `3a`, `3g2`, `4,2`, `2:`, `bar 3`, `bar 3 red` or `led power`.
    pub fn parse(answer: &str) -> Option<Self> {
        let lower = answer.to_ascii_lowercase();
        if lower.starts_with("led ") {
            let name = answer["led ".len()..].trim();
            return is_name(name).then(|| Self::Indicator(name.to_owned()));
        }
        if let Some(rest) = lower.strip_prefix("bar") {
            return parse_bar(rest);
        }
        if let Some((column, row)) = lower.split_once(',') {
            return Some(Self::Cell(Cell {
                kind: CellKind::Pixel,
                across: position(column)?,
                within: position(row)?,
            }));
        }
        let (digit, part) = lower.split_at(lower.find(|c: char| !c.is_ascii_digit())?);
        let across = position(digit)?;
        let name = match part.trim() {
            ":" => return Some(Self::Colon { digits_before: across + 1 }),
            "." => "p",
            "g" => "g1",
            name => name,
        };
        let within = DigitKind::Fourteen.segment_names().iter().position(|&known| known == name)?;
        Some(Self::Cell(Cell { kind: CellKind::Segment, across, within }))
    }

    pub fn cell(&self) -> Option<Cell> {
        match *self {
            Self::Cell(cell) => Some(cell),
            _ => None,
        }
    }

    /// The name of the indicator that this LED becomes, unless it is a colon.
    pub fn name(&self) -> Option<String> {
        match self {
            Self::Indicator(name) => Some(name.clone()),
            Self::ColoredBar { color, step } => Some(format!("{color}{}", step + 1)),
            _ => None,
        }
    }
}

fn parse_bar(text: &str) -> Option<LedRole> {
    let is_color = |word: &str| word.len() <= LONGEST_COLOR && word.chars().all(|c| c.is_ascii_alphabetic());
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [step] => position(step).map(LedRole::Bar),
        [step, color] if is_color(color) && color != "colon" => {
            Some(LedRole::ColoredBar { color: color.to_owned(), step: position(step)? })
        }
        _ => None,
    }
}

/// People count from 1.
fn position(text: &str) -> Option<usize> {
    let number: usize = text.trim().parse().ok()?;
    (1..=BOARD_CELLS).contains(&number).then(|| number - 1)
}
