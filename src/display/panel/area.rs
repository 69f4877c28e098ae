//! The part of a board that one content is drawn on. The whole display is just the widest area.

use std::ops::Range;
use std::sync::Arc;

use crate::display::board::{Board, CellLed, Leds, NamedField, Region};
use crate::display::render::{Align, Geometry, Glyphs, Picture, TextRenderer};
use crate::errors::RequestError;
use crate::hardware::ram::Bit;

/// Where a client put something, in terms that outlast a change of board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AreaId {
    Whole,
    /// A field's name as the board spells it, or a range as it was given.
    Field(String),
    /// One digit's own segments, over whatever else is there.
    Digit(usize),
}

#[derive(Debug)]
pub struct Area {
    pub id: AreaId,
    pub region: Region,
    pub geometry: Geometry,
    /// Every LED that the area covers.
    pub leds: Leds,
    /// The LEDs of the area's digits or pixels.
    pub cell_leds: Leds,
    cell_wiring: Vec<CellLed>,
    /// Each colon's LEDs, after the number of this area's digits on its left.
    colons: Vec<(usize, Vec<Bit>)>,
    /// The board's bars, or a field's indicators.
    bars: Vec<Vec<Bit>>,
    glyphs: Arc<Glyphs>,
}

impl AreaId {
    /// The area that a call's option `field` names.
    pub fn given(field: &str) -> Self {
        if field.is_empty() { Self::Whole } else { Self::Field(field.to_owned()) }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Whole => String::new(),
            Self::Field(name) => name.clone(),
            Self::Digit(digit) => digit.to_string(),
        }
    }
}

impl Area {
    /// On a board that has nothing but indicators, the whole display is the first field.
    pub fn whole(board: &Board, glyphs: &Arc<Glyphs>) -> Self {
        let count = board.face.cells.count();
        let region = match board.fields.first() {
            Some(field) if count == 0 && board.face.bars.is_empty() => field.region.clone(),
            _ => Region::Cells(0..count),
        };
        Self::new(board, glyphs, AreaId::Whole, region)
    }

    pub fn at(board: &Board, glyphs: &Arc<Glyphs>, area_id: &AreaId) -> Result<Self, RequestError> {
        match area_id {
            AreaId::Whole => Ok(Self::whole(board, glyphs)),
            AreaId::Field(given) => {
                let NamedField { name, region } = board.field(given)?;
                Ok(Self::new(board, glyphs, AreaId::Field(name), region))
            }
            AreaId::Digit(digit) => {
                let region = Region::Cells(board.range(&digit.to_string())?);
                Ok(Self::new(board, glyphs, area_id.clone(), region))
            }
        }
    }

    fn new(board: &Board, glyphs: &Arc<Glyphs>, area_id: AreaId, region: Region) -> Self {
        let face = &board.face;
        let span = span(&region);
        let mut geometry = face.geometry().part(span.clone());
        let mut colons = Vec::new();
        if let Geometry::Digits(digits) = &mut geometry {
            // A colon at a field's edge lies between two fields, and belongs to neither.
            if let Some(last) = digits.last_mut() {
                last.colon_after = matches!(area_id, AreaId::Digit(_)) && last.point_is_colon();
            }
            for colon in &face.colons {
                let digits_before = colon.digits_before.saturating_sub(span.start);
                if digits_before > 0 && digits.get(digits_before - 1).is_some_and(|digit| digit.colon_after) {
                    colons.push((digits_before, colon.bits.clone()));
                }
            }
        }
        let bars: Vec<Vec<Bit>> = match &region {
            Region::Indicators(indicators) => {
                indicators.iter().map(|&index| board.indicators[index].bits.clone()).collect()
            }
            Region::Cells(_) if area_id == AreaId::Whole => face.bars.iter().map(|&bit| vec![bit]).collect(),
            Region::Cells(_) | Region::Hidden(_) => Vec::new(),
        };
        let cell_wiring = face.cells.wiring(span);
        let cell_leds: Leds = cell_wiring.iter().map(|led| led.bit).collect();
        let other_leds: Leds = colons.iter().map(|(_, bits)| bits).chain(&bars).flatten().copied().collect();
        let leds = cell_leds | other_leds;
        let glyphs = glyphs.clone();
        Self { id: area_id, region, geometry, leds, cell_leds, cell_wiring, colons, bars, glyphs }
    }

    pub fn first_cell(&self) -> usize {
        span(&self.region).start
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.region, Region::Hidden(_))
    }

    pub fn bars(&self) -> usize {
        self.bars.len()
    }

    pub fn text_renderer(&self, align: Align) -> TextRenderer<'_> {
        TextRenderer::new(&self.geometry, &self.glyphs, align)
    }

    /// Whether content written here takes the place of what is in `older`, on the same layer.
    pub fn displaces(&self, older: &Self) -> bool {
        match (&self.id, &older.id) {
            (AreaId::Whole, _) => !older.is_hidden(),
            (newer, older) if newer == older => true,
            (AreaId::Digit(_), _) | (_, AreaId::Whole) => false,
            _ => self.region.overlaps(&older.region),
        }
    }

    /// What to call the area in a message.
    pub fn describe(&self) -> String {
        match self.id {
            AreaId::Whole => "this board".to_owned(),
            _ => format!("field {:?}", self.id.name()),
        }
    }

    pub fn paint(&self, picture: &Picture) -> Leds {
        let is_lit = |led: &&CellLed| {
            picture.cells.get(usize::from(led.cell)).is_some_and(|cell| cell >> led.position & 1 == 1)
        };
        let in_cells = self.cell_wiring.iter().filter(is_lit).map(|led| &led.bit);
        let lit_bars = self.bars.iter().zip(&picture.bars).filter(|(_, is_lit)| **is_lit);
        in_cells.chain(lit_bars.flat_map(|(bits, _)| bits)).chain(self.lit_colons(picture)).copied().collect()
    }

    pub fn colons_of(&self, picture: &Picture) -> Leds {
        self.lit_colons(picture).copied().collect()
    }

    pub fn bar_leds(&self) -> Leds {
        self.bars.iter().flatten().copied().collect()
    }

    /// The LEDs of the cells that have their bit set in `chosen`.
    pub fn leds_of_cells(&self, chosen: u128) -> Leds {
        self.cell_wiring.iter().filter(|led| chosen >> led.cell & 1 == 1).map(|led| led.bit).collect()
    }

    /// The cells that have any of these LEDs.
    pub fn cells_among(&self, leds: &Leds) -> Vec<u32> {
        if leds.is_empty() {
            return Vec::new();
        }
        (0..).zip(self.read(leds).cells).filter(|&(_, lit)| lit != 0).map(|(cell, _)| cell).collect()
    }

    /// The smallest picture that lights all of this area's LEDs that are in `lit`.
    pub fn read(&self, lit: &Leds) -> Picture {
        let mut cells = vec![0; self.geometry.cells()];
        for led in self.cell_wiring.iter().filter(|led| lit.contains(led.bit)) {
            cells[usize::from(led.cell)] |= 1 << led.position;
        }
        let lit_colons = self.colons.iter().filter(|(_, bits)| lit.contains_any(bits));
        Picture {
            cells,
            colons: lit_colons.map(|(digits_before, _)| *digits_before).collect(),
            bars: self.bars.iter().map(|bits| lit.contains_any(bits)).collect(),
        }
    }

    fn lit_colons(&self, picture: &Picture) -> impl Iterator<Item = &Bit> {
        let used = self.colons.iter().filter(|(digits_before, _)| picture.colons.contains(digits_before));
        used.flat_map(|(_, bits)| bits)
    }
}

fn span(region: &Region) -> Range<usize> {
    match region {
        Region::Cells(cells) => cells.clone(),
        Region::Indicators(_) | Region::Hidden(_) => 0..0,
    }
}
