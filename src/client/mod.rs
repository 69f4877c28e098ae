//! `segpanel`: the connection to the daemon, the commands and the live picture.

mod commands;
mod connection;
mod parse;
mod screen;
mod simulation;

pub use commands::main;
