//! One table and its handlers for each interface. `dbus/io.segpanel1.xml` documents the members.

pub mod display;
pub mod keypad;
pub mod layer;
pub mod manager;
pub mod panel;
pub mod simulator;
pub mod standard;
