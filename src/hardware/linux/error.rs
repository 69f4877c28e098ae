//! Why a device cannot be had, in words that end with the fix.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{Gid, Group};

#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    /// Missing or forbidden.
    #[error("{0}")]
    Unavailable(String),
    /// Another program or a kernel driver has it.
    #[error("{0}")]
    Held(String),
    /// The chip is there, and has no such line.
    #[error("{0}")]
    NoSuchLine(String),
}

/// Explains a device that would not open. `usual_group` is the one that the package gives it.
pub fn cannot_open(device: &Path, error: &io::Error, usual_group: &str, if_missing: &str) -> DeviceError {
    let fix = match error.kind() {
        io::ErrorKind::NotFound => format!("; {if_missing}"),
        io::ErrorKind::PermissionDenied => match owning_group(device) {
            Some(name) => format!("; join the group {name}: sudo usermod -aG {name} USER, then log in again"),
            None => format!(
                "; give it to the group {usual_group} with a udev rule, as the package does, and join that group"
            ),
        },
        _ => String::new(),
    };
    DeviceError::Unavailable(format!("cannot open {}: {error}{fix}", device.display()))
}

/// The group whose members may use `device`, if there is one.
fn owning_group(device: &Path) -> Option<String> {
    let file = device.metadata().ok()?;
    if file.gid() == 0 || file.mode() & 0o060 != 0o060 {
        return None;
    }
    Some(Group::from_gid(Gid::from_raw(file.gid())).ok()??.name)
}
