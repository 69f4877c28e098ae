//! `segpanel`: the connection to the daemon, the commands, and the pictures for a terminal and a browser.

mod commands;
mod connection;
mod parse;
mod picture;
mod screen;
mod simulation;
mod web;

pub use commands::main;
