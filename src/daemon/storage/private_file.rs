//! Replacing a file so that a reader finds the old one or the new, and never a part.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlasts {
    ACrash,
    APowerCut,
}

/// Only the daemon's user can read it, as digits can be a PIN.
pub fn replace(path: &Path, bytes: &[u8], outlasts: Outlasts) -> io::Result<()> {
    let sync = |file: &File| if outlasts == Outlasts::APowerCut { file.sync_all() } else { Ok(()) };
    let draft = path.with_extension("new");
    let mut file = File::options().write(true).create(true).truncate(true).mode(0o600).open(&draft)?;
    file.write_all(bytes)?;
    sync(&file)?;
    std::fs::rename(draft, path)?;
    sync(&File::open(path.with_file_name("."))?)
}
