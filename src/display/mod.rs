//! What a panel shows. Does no I/O and reads no clock: it is told the time.

pub mod board;
pub mod panel;
pub mod render;
pub mod sound;
