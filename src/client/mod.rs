//! `segpanel`: the connection to the daemon, the commands and the live picture.

mod commands;
mod connection;
mod screen;

pub use commands::main;
