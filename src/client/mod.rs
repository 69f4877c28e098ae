//! `segpanel`: the connection to the daemon, the commands and the live picture.

mod commands;
mod connection;
mod screen;
mod simulation;
mod typed;

pub use commands::main;
