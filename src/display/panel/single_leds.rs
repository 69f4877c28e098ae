//! The LEDs of one layer that are set one by one: indicators, and raw bits that belong to nothing.

use crate::display::board::{Board, Indicator, LedDriver, Leds};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndicatorState {
    Off,
    On,
    Blink,
}

impl IndicatorState {
    pub const ALL: [Self; 3] = [Self::On, Self::Off, Self::Blink];

    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::On => "on",
            Self::Blink => "blink",
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SingleLeds {
    /// The LEDs that this layer has set. The rest are left to the layers beneath.
    pub decided: Leds,
    /// The LEDs that are on, including those that blink.
    pub on: Leds,
    pub blinking: Leds,
}

impl SingleLeds {
    pub fn set(&mut self, leds: Leds, state: IndicatorState) {
        self.forget(leds);
        self.decided |= leds;
        if state != IndicatorState::Off {
            self.on |= leds;
        }
        if state == IndicatorState::Blink {
            self.blinking |= leds;
        }
    }

    /// Moves these LEDs to `board`, from a board with the given `indicators` and `led_drivers`. An indicator is
    /// matched by its name. Any other bit stays if it is still the same LED, and belongs to no other indicator.
    pub fn carried_over(&self, indicators: &[Indicator], led_drivers: &[LedDriver], board: &Board) -> Self {
        let same_leds = board.leds_shared_with(led_drivers);
        let mut carried = *self;
        carried.forget(self.decided - (same_leds - board.face.leds()));
        let mut moved = Vec::new();
        for old in indicators {
            match board.indicator(&old.name).map(|index| &board.indicators[index]) {
                Ok(new) if new.bits == old.bits && same_leds.contains_all(&new.leds()) => continue,
                Ok(new) => moved.push((new.leds(), self.state_of(old))),
                // The indicator may only have been renamed.
                Err(_) if board.indicators.iter().any(|new| new.bits == old.bits) => continue,
                Err(_) => {}
            }
            carried.forget(old.leds());
        }
        for (leds, state) in moved {
            carried.forget(leds);
            state.into_iter().for_each(|state| carried.set(leds, state));
        }
        carried
    }

    /// `None` if the indicator is left to the layers beneath.
    pub fn state_of(&self, indicator: &Indicator) -> Option<IndicatorState> {
        let states = [
            (self.blinking, IndicatorState::Blink),
            (self.on, IndicatorState::On),
            (self.decided, IndicatorState::Off),
        ];
        states.into_iter().find(|(leds, _)| leds.contains_any(&indicator.bits)).map(|(_, state)| state)
    }

    fn forget(&mut self, leds: Leds) {
        self.decided -= leds;
        self.on -= leds;
        self.blinking -= leds;
    }
}
