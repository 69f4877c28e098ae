//! What people type and pipe, into values.

mod bits;
mod hyphens;
mod number;
mod text;

pub use bits::{Bytes, PixelRows, Words, bytes, offset, words};
pub use hyphens::set_values_apart;
pub use number::{duration, fraction, number, seconds};
pub use text::{lines, text};
