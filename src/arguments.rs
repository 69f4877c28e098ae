//! Reading a program's command line.

use std::ffi::OsString;

use crate::errors::printable;

/// Exits with clap's message if `parse` refuses the process's arguments. clap quotes a bad one as it is, so
/// the message is made from the same arguments with their control characters escaped.
pub fn parse_or_exit<T>(parse: impl Fn(Vec<OsString>) -> Result<T, clap::Error>) -> T {
    parse(std::env::args_os().collect()).unwrap_or_else(|error| {
        let escaped = std::env::args_os().map(|word| printable(&word.to_string_lossy()).into());
        parse(escaped.collect()).err().unwrap_or(clap::Error::new(error.kind())).exit()
    })
}
