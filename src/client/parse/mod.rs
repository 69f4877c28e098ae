//! What people type and pipe, into values.

mod bits;
mod hyphens;
mod text;

pub use crate::numerals::{duration, fraction, number, seconds};
pub use bits::{Bytes, PixelRows, Words, bytes, offset, words};
pub use hyphens::set_values_apart;
pub use text::{lines, text};
