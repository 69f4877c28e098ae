//! What one layer holds: content in areas, and indicators.

use super::area::Area;
use super::piece::Piece;
use super::showing::Showing;
use crate::clock::Now;
use crate::display::board::Leds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lamp {
    Off,
    On,
    Blink,
}

#[derive(Debug, Default)]
pub struct Sheet {
    /// Lowest first.
    pub showings: Vec<Showing>,
    pub marks: Marks,
}

/// LEDs that are set one by one: indicators, and raw bits that belong to nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The rest are left to the layers beneath.
    pub decided: Leds,
    /// Those that blink are among them.
    pub on: Leds,
    pub blinking: Leds,
}

impl Sheet {
    /// Gives what it has displaced. A piece that is already up and running carries on.
    pub fn put(&mut self, piece: Piece, now: &Now) -> Vec<Showing> {
        let mut displaced = self.take(|older| piece.area.displaces(older));
        let same = displaced.iter().position(|older| older.piece.looks_like(&piece) && !older.has_ended(now));
        let showing = match same {
            Some(index) => Showing { piece, yielded: Leds::default(), ..displaced.remove(index) },
            None => begin(piece, &displaced, now),
        };
        self.showings.push(showing);
        displaced
    }

    pub fn take(&mut self, is_unwanted: impl Fn(&Area) -> bool) -> Vec<Showing> {
        self.showings.extract_if(.., |showing| is_unwanted(showing.area())).collect()
    }

    /// Content that lights the same LEDs gives them up, as the later word counts.
    pub fn mark(&mut self, leds: Leds, lamp: Lamp) {
        self.marks.forget(leds);
        self.marks.decided |= leds;
        if lamp != Lamp::Off {
            self.marks.on |= leds;
        }
        if lamp == Lamp::Blink {
            self.marks.blinking |= leds;
        }
        for showing in &mut self.showings {
            showing.yielded |= leds & showing.area().leds;
        }
    }
}

impl Marks {
    pub fn forget(&mut self, leds: Leds) {
        self.decided -= leds;
        self.on -= leds;
        self.blinking -= leds;
    }
}

/// Starts `piece` in the place of the `displaced`.
pub fn begin(piece: Piece, displaced: &[Showing], now: &Now) -> Showing {
    let mut showing = Showing::new(piece, now);
    if showing.piece.style().keep_position
        && let Some(older) = displaced.iter().rfind(|older| older.area().region == showing.area().region)
    {
        showing.take_position_of(older, now);
    }
    showing
}
