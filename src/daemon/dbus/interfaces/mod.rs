//! One table and its handlers for each interface. `dbus/io.segpanel1.xml` documents the members.

mod buzzer;
mod display;
mod history;
mod input;
mod layer;
mod manager;
mod panel;
mod preferences;
mod question;
mod simulator;
mod standard;

use super::table::Interface;

pub static ALL: &[&Interface] = &[
    &manager::MANAGER,
    &standard::OBJECT_MANAGER,
    // Before `PANEL`, so that a tone's `Pitch` is announced before its `Beeping`.
    &buzzer::BUZZER,
    &panel::PANEL,
    &layer::LAYER,
    &display::DISPLAY,
    &display::MATRIX,
    &input::KEYPAD,
    &input::SWITCHES,
    &question::QUESTION,
    &preferences::PREFERENCES,
    &history::HISTORY,
    &simulator::SIMULATOR,
    &standard::PROPERTIES,
    &standard::INTROSPECTABLE,
    &standard::PEER,
];
