//! The real daemon on a private bus, with simulated chips, driven as clients drive it.

mod advance;
mod api;
mod client;
mod crashes;
mod dialogs;
mod fields;
mod grabs;
mod identify;
mod keypad_and_tunes;
mod layers;
mod lifecycle;
mod lock;
mod manual;
mod modules;
mod own_lines;
mod parts_as_sold;
mod reloads;
mod rig;
mod shell;
mod simulate;
mod stale;
mod stop_keys_and_alarms;
mod switches;
mod waiting;
mod wiring_pictures;
