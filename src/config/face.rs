//! A board's digits, pixels and single LEDs, as RAM bits that each have one use.

use std::collections::BTreeMap;

use super::Error;
use super::setting::Setting;
use super::table::Table;
use crate::display::board::{Board, Cells, Digit, Leds};
use crate::display::render::DigitKind;
use crate::errors::quoted;
use crate::hardware::chip::{ChipModel, GridSegment};
use crate::hardware::ram::Bit;
use crate::limits::ROWS;

/// The most RAM that any one chip has.
const CHIP_RAM_BYTES: usize = 16;
/// The digits or columns of one board. A quarter turn makes rows of its columns.
pub const BOARD_CELLS: usize = ROWS;

/// What each of a chip's LEDs is used for, so that none is used twice.
pub struct LedAssignments {
    chip: &'static ChipModel,
    pub common_anode: bool,
    /// Whether `common_anode` has had any pins to act on.
    pub has_swapped_pins: bool,
    users: BTreeMap<Bit, String>,
}

impl LedAssignments {
    pub fn new(chip: &'static ChipModel, common_anode: bool) -> Self {
        Self { chip, common_anode, has_swapped_pins: false, users: BTreeMap::new() }
    }

    /// Starts with the bits that `board` uses already taken.
    pub fn beside(board: &Board, chip: &'static ChipModel) -> Self {
        let mut assignments = Self::new(chip, false);
        let mut reserve = |leds: Leds, part: String| {
            assignments.users.extend(leds.bits().map(|bit| (bit, format!("{part} of board {}", board.name))));
        };
        let cells = &board.face.cells;
        let kind = if matches!(cells, Cells::Digits(_)) { "digit" } else { "column" };
        for cell in 0..cells.count() {
            reserve(
                cells.wiring(cell..cell + 1).iter().map(|led| led.bit).collect(),
                format!("{kind} {cell}"),
            );
        }
        reserve(Leds::from(&board.face.bars[..]), "a bar".to_owned());
        for indicator in &board.indicators {
            reserve(indicator.leds(), format!("indicator {}", quoted(&indicator.name)));
        }
        assignments
    }

    /// A digit on each common that leaves the usual segment pins free.
    pub fn plain_digits(&self) -> Vec<Digit> {
        let segments = self.usual_segments();
        let junctions = |common| segments.iter().map(move |&segment| self.junction(common, segment));
        let is_free = |&common: &usize| {
            let clashes =
                |a: GridSegment| junctions(common).any(|b| self.chip.shared_pin(a.grid, b.segment).is_some());
            !junctions(common).any(clashes)
        };
        let digit =
            |common| Digit::new(junctions(common).map(|junction| Vec::from_iter(self.chip.bit(junction))));
        self.pins().0.into_iter().filter(is_free).map(digit).collect()
    }

    /// The pins of a to g and the point, unless a board says otherwise.
    fn usual_segments(&self) -> Vec<usize> {
        self.pins().1.into_iter().take(8).collect()
    }

    pub fn claim_list(&mut self, setting: &Setting<'_>) -> Result<Vec<Bit>, Error> {
        setting.list(1..=CHIP_RAM_BYTES * 8)?.iter().map(|item| self.claim_bit(item)).collect()
    }

    /// Takes a bit, or a list of bits that light together.
    pub fn claim_one_or_more(&mut self, setting: &Setting<'_>) -> Result<Vec<Bit>, Error> {
        if setting.is_list() { self.claim_list(setting) } else { Ok(vec![self.claim_bit(setting)?]) }
    }

    /// Takes a bit written as `"GRID1-SEG9"` or as `"ADDRESS.BIT"`.
    fn claim_bit(&mut self, setting: &Setting<'_>) -> Result<Bit, Error> {
        let by_pins = |text: &str| {
            let (grid, segment) = text.split_once('-')?;
            Some(GridSegment { grid: pin("GRID", grid)?, segment: pin("SEG", segment)? })
        };
        let by_address = |text: &str| {
            let (address, bit) = text.trim().split_once('.')?;
            let address = address.parse().ok().filter(|&address| address < CHIP_RAM_BYTES)?;
            Some(self.chip.junction(Bit::new(address, bit.parse().ok()?)?))
        };
        let junction = setting.as_str().and_then(|text| by_pins(text).or_else(|| by_address(text)));
        let allowed = "pins such as \"GRID1-SEG8\", or \"ADDRESS.BIT\" from \"0.0\" to \"15.7\"";
        self.claim(setting, setting.path.clone(), junction.ok_or_else(|| setting.refuse(allowed))?)
    }

    /// As `claim_bit`, with `""` for an LED that is not fitted.
    fn claim_if_fitted(&mut self, setting: &Setting<'_>) -> Result<Option<Bit>, Error> {
        (setting.as_str() != Some("")).then(|| self.claim_bit(setting)).transpose()
    }

    fn claim(&mut self, setting: &Setting<'_>, user: String, junction: GridSegment) -> Result<Bit, Error> {
        let Some(bit) = self.chip.bit(junction) else {
            let ChipModel { name, grids, .. } = self.chip;
            let segments = segment_ranges(self.chip);
            return Err(setting.error(format!(
                "{user} needs {junction}, which a {name} lacks; it has GRID1 to GRID{grids} and {segments}"
            )));
        };
        if let Some(first) = self.users.insert(bit, user.clone()) {
            return Err(setting.error(format!("{bit} ({junction}) is used twice: by {first} and by {user}")));
        }
        for (&other_bit, other_user) in &self.users {
            let other = (self.chip.junction(other_bit), other_user);
            self.check_shared_pin((junction, &user), other).map_err(|problem| setting.error(problem))?;
            self.check_shared_pin(other, (junction, &user)).map_err(|problem| setting.error(problem))?;
        }
        Ok(bit)
    }

    /// Refuses a grid whose scanning would take the pin of another LED's segment.
    fn check_shared_pin(
        &self,
        (scanned, grid_user): (GridSegment, &String),
        (lit, segment_user): (GridSegment, &String),
    ) -> Result<(), String> {
        let Some(pin) = self.chip.shared_pin(scanned.grid, lit.segment) else { return Ok(()) };
        Err(format!(
            "GRID{} and SEG{} are one pin of a {}: {grid_user} ({scanned}) needs it as a grid, and {segment_user} ({lit}) as a segment",
            pin.grid + 1,
            pin.segment + 1,
            self.chip.name
        ))
    }

    /// The pins that can be digits' commons, and those that can be their segments.
    fn pins(&self) -> (Vec<usize>, Vec<usize>) {
        let grids = (0..self.chip.grids).collect();
        let segments = self.chip.segment_pins().collect();
        if self.common_anode { (segments, grids) } else { (grids, segments) }
    }

    fn junction(&self, common: usize, segment: usize) -> GridSegment {
        match self.common_anode {
            true => GridSegment { grid: segment, segment: common },
            false => GridSegment { grid: common, segment },
        }
    }
}

pub fn read_cells(table: &Table<'_>, assignments: &mut LedAssignments) -> Result<Cells, Error> {
    if let Some(pixels) = table.get("pixels") {
        table.forbid(&["digits", "segments", "rows", "columns"], "`pixels` already describes the display")?;
        return read_pixels(pixels, assignments);
    }
    match (table.get("rows"), table.get("columns")) {
        (Some(rows), Some(columns)) => {
            table.forbid(&["digits", "segments"], "a board has digits or a matrix, not both")?;
            read_crossing(rows, columns, assignments)
        }
        (Some(lone), None) | (None, Some(lone)) => {
            Err(lone.error("a matrix needs both `rows` and `columns`"))
        }
        (None, None) => read_digits(table, assignments).map(Cells::Digits),
    }
}

fn read_digits(table: &Table<'_>, assignments: &mut LedAssignments) -> Result<Vec<Digit>, Error> {
    let segments = match table.get("segments") {
        Some(list) => segment_entries(list)?.iter().map(pin_numbers).collect::<Result<_, _>>()?,
        None => default_segments(assignments),
    };
    let mut digits = Vec::new();
    for entry in table.read("digits", |list| list.list(1..=BOARD_CELLS))?.unwrap_or_default() {
        digits.push(match entry.is_list() {
            true => read_digit_by_bits(&entry, assignments)?,
            false => read_digit_by_pin(&entry, &segments, assignments)?,
        });
    }
    Ok(digits)
}

fn default_segments(assignments: &LedAssignments) -> Vec<Vec<usize>> {
    let pins = match assignments.usual_segments() {
        // Too few pins for a digit. Claiming the missing pins then gives the error.
        usual if usual.len() < 7 => (0..7).collect(),
        usual => usual,
    };
    pins.into_iter().map(|pin| vec![pin]).collect()
}

fn read_digit_by_bits(entry: &Setting<'_>, assignments: &mut LedAssignments) -> Result<Digit, Error> {
    let mut leds = Vec::new();
    for item in segment_entries(entry)? {
        leds.push(if item.as_str() == Some("") {
            Vec::new()
        } else {
            assignments.claim_one_or_more(&item)?
        });
    }
    Ok(Digit::new(leds))
}

/// `segments` has the pins of each segment.
fn read_digit_by_pin(
    entry: &Setting<'_>,
    segments: &[Vec<usize>],
    assignments: &mut LedAssignments,
) -> Result<Digit, Error> {
    assignments.has_swapped_pins = true;
    let common = pin_number(entry)?;
    let mut leds = Vec::new();
    for (pins, name) in segments.iter().zip(DigitKind::with_entries(segments.len()).segment_names()) {
        let mut segment = Vec::new();
        for &pin in pins {
            let user = format!("segment {name} of {}", entry.path);
            segment.push(assignments.claim(entry, user, assignments.junction(common, pin))?);
        }
        leds.push(segment);
    }
    Ok(Digit::new(leds))
}

/// A list with an entry for each segment, and perhaps one for the point.
fn segment_entries<'a>(list: &Setting<'a>) -> Result<Vec<Setting<'a>>, Error> {
    let entries = list.list(7..=8).or_else(|_| list.list(14..=15));
    entries.map_err(|_| list.refuse("a list of 7 or 14 segments in [ ], and perhaps the point"))
}

fn pin_numbers(setting: &Setting<'_>) -> Result<Vec<usize>, Error> {
    match setting.is_list() {
        true => setting.list(1..=16)?.iter().map(pin_number).collect(),
        false => Ok(vec![pin_number(setting)?]),
    }
}

fn pin_number(setting: &Setting<'_>) -> Result<usize, Error> {
    Ok(setting.integer(1..=16_usize)? - 1)
}

/// A matrix with a pin for each row and each column.
fn read_crossing(
    rows: &Setting<'_>,
    columns: &Setting<'_>,
    assignments: &mut LedAssignments,
) -> Result<Cells, Error> {
    let rows = rows.list(1..=BOARD_CELLS)?;
    let columns = columns.list(1..=BOARD_CELLS)?;
    let rows_are_grids = rows[0].as_str().and_then(|text| pin("GRID", text)).is_some();
    let pin_of = |setting: &Setting<'_>, kind: &str| {
        let allowed =
            format!("a pin such as \"{kind}1\": rows are GRID pins and columns SEG pins, or the reverse");
        setting.as_str().and_then(|text| pin(kind, text)).ok_or_else(|| setting.refuse(allowed))
    };
    assignments.has_swapped_pins = true;
    let mut pixel = |row: &Setting<'_>, column: &Setting<'_>| {
        let (grid, segment) = if rows_are_grids { (row, column) } else { (column, row) };
        let junction = assignments.junction(pin_of(grid, "GRID")?, pin_of(segment, "SEG")?);
        assignments.claim(column, format!("{} with {}", row.path, column.path), junction).map(Some)
    };
    let columns = columns.iter().map(|column| rows.iter().map(|row| pixel(row, column)).collect());
    columns.collect::<Result<_, _>>().map(Cells::Columns)
}

/// A matrix given bit by bit, in rows from the top.
fn read_pixels(setting: &Setting<'_>, assignments: &mut LedAssignments) -> Result<Cells, Error> {
    let rows = setting.list(1..=BOARD_CELLS)?;
    let width = rows[0].list(1..=BOARD_CELLS)?.len();
    let mut columns = vec![Vec::new(); width];
    for row in rows {
        for (column, item) in columns.iter_mut().zip(row.list(width..=width)?) {
            column.push(assignments.claim_if_fitted(&item)?);
        }
    }
    Ok(Cells::Columns(columns))
}

/// Such as `SEG1 to SEG10 and SEG12 to SEG14`.
fn segment_ranges(chip: &ChipModel) -> String {
    let pins: Vec<usize> = chip.segment_pins().map(|pin| pin + 1).collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("SEG{first} to SEG{last}"),
        _ => format!("SEG{}", run[0]),
    };
    pins.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(" and ")
}

/// The index of a pin such as `GRID3`.
fn pin(kind: &str, text: &str) -> Option<usize> {
    let number: u8 = text.trim().to_ascii_uppercase().strip_prefix(kind)?.parse().ok()?;
    number.checked_sub(1).map(usize::from)
}
