//! The steps of reading and replacing a file. They are a trait so that a test can fail each step, or cut the power.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlasts {
    ACrash,
    APowerCut,
}

pub trait Directory {
    /// The file's path, for messages.
    fn path_of(&self, name: &str) -> PathBuf;
    fn has(&self, name: &str) -> bool;
    fn read_at_most(&self, name: &str, bytes: usize) -> io::Result<Vec<u8>>;
    fn write(&self, name: &str, bytes: &[u8], outlasts: Outlasts) -> io::Result<()>;
    fn rename(&self, from: &str, to: &str) -> io::Result<()>;
    /// Makes the directory's current entries outlast a power cut.
    fn sync(&self) -> io::Result<()>;

    /// A file that is over the `limit` gives `InvalidData`.
    fn read(&self, name: &str, limit: usize) -> io::Result<Vec<u8>> {
        let bytes = self.read_at_most(name, limit + 1)?;
        check_size(&bytes, limit).map(|()| bytes)
    }

    /// A reader finds the old file or the new, and never a part. Nothing is written that `read` would refuse.
    fn replace(&self, name: &str, bytes: &[u8], limit: usize, outlasts: Outlasts) -> io::Result<()> {
        check_size(bytes, limit)?;
        let draft = name.replace(".json", ".new");
        self.write(&draft, bytes, outlasts)?;
        self.rename(&draft, name)?;
        if outlasts == Outlasts::APowerCut { self.sync() } else { Ok(()) }
    }
}

impl Directory for PathBuf {
    fn path_of(&self, name: &str) -> PathBuf {
        self.join(name)
    }

    fn has(&self, name: &str) -> bool {
        self.join(name).symlink_metadata().is_ok()
    }

    fn read_at_most(&self, name: &str, bytes: usize) -> io::Result<Vec<u8>> {
        let mut contents = Vec::new();
        File::open(self.join(name))?.take(bytes as u64).read_to_end(&mut contents)?;
        Ok(contents)
    }

    /// Only the daemon's user can read the file, as the digits in it can be a PIN.
    fn write(&self, name: &str, bytes: &[u8], outlasts: Outlasts) -> io::Result<()> {
        let mut file =
            File::options().write(true).create(true).truncate(true).mode(0o600).open(self.join(name))?;
        file.write_all(bytes)?;
        if outlasts == Outlasts::APowerCut { file.sync_all() } else { Ok(()) }
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        std::fs::rename(self.join(from), self.join(to))
    }

    fn sync(&self) -> io::Result<()> {
        File::open(self)?.sync_all()
    }
}

fn check_size(bytes: &[u8], limit: usize) -> io::Result<()> {
    match bytes.len() > limit {
        true => Err(io::Error::new(
            io::ErrorKind::InvalidData,
            format!("it is over the limit of {} MiB", limit >> 20),
        )),
        false => Ok(()),
    }
}
