//! What a panel looks like, worked out once. The terminal and the SVG draw that, and a browser shows the SVG.

pub mod colors;
mod face;
mod key_hints;
pub mod shortcuts;
pub mod svg;
mod watched;

use colors::Rgb;
pub use face::{Bar, DigitLeds, Face, Led};
pub use watched::{Change, PanelWatcher, Watched, WatchedPanel};

use crate::hardware::contacts::Turn;

#[derive(Clone, PartialEq)]
pub struct Picture {
    pub name: String,
    pub chips: String,
    /// The brightness, or why the display is dark or dim.
    pub state: String,
    pub state_color: Rgb,
    /// What the display says, for someone who cannot see it.
    pub text: String,
    pub color: Rgb,
    /// From 0 to 1.
    pub brightness: f32,
    pub is_asleep: bool,
    pub is_locked: bool,
    pub is_beeping: bool,
    /// The hertz of a passive buzzer's latest tone; else 0.
    pub pitch: u32,
    pub has_alarm: bool,
    pub face: Face,
    /// The keys, and then the switches.
    pub buttons: Vec<Button>,
}

#[derive(Clone, PartialEq)]
pub struct Button {
    pub name: String,
    pub kind: ButtonKind,
    /// The row and the column of a keypad's key.
    pub keypad_place: Option<(usize, usize)>,
    /// Whether a key is down, or a switch is on.
    pub is_on: bool,
    pub is_stop_key: bool,
    /// Whether the alarm names this key.
    pub ends_alarm: bool,
    /// Whether the configuration seems to have no use for this key.
    pub is_spare: bool,
    pub how_to_make_chord: Option<String>,
    /// The keyboard character that works the button.
    pub shortcut: Option<char>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ButtonKind {
    Key,
    Chord,
    Knob { knob: usize, turn: Turn },
    Switch,
}
