//! What people type and pipe, into values.

mod bits;
mod hyphens;
mod text;

pub use crate::numerals::{duration, fraction, number, number_or_time, seconds};
pub use bits::{Bytes, PixelRows, Words, bytes, offset, words};
pub use hyphens::set_values_apart;
pub use text::{lines, text};
