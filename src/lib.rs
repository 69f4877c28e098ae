//! The code behind `segpaneld` and `segpanel`. The public interface is D-Bus, not this library.
//!
//! `docs/architecture.md` maps the modules.

mod api;
mod appliance;
mod arguments;
mod client;
mod clock;
mod config;
mod daemon;
mod display;
mod errors;
mod hardware;
mod input;
mod limits;
mod numerals;
mod question;
mod trees;

#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use client::main as client_main;
#[doc(hidden)]
pub use daemon::main as daemon_main;
