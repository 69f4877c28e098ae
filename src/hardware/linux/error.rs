//! Why a device cannot be had, in words that end with the fix.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{self, Gid, Group, User};
use rustix::io::Errno;

/// The user that the package runs the daemon as.
pub const SERVICE_USER: &str = "segpaneld";
pub const RESTART: &str = "sudo systemctl restart segpaneld";

#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    /// Missing or forbidden.
    #[error("{0}")]
    Unavailable(String),
    /// Another program or a kernel driver has the device.
    #[error("{0}")]
    Held(String),
    /// The chip is there, and has no such line.
    #[error("{0}")]
    NoSuchLine(String),
    /// A passive buzzer has no channel, most likely for want of its overlay.
    #[error("{0}")]
    NoPwm(String),
}

/// Explains a device that would not open. `usual_group` is the group that the package gives the device.
pub fn cannot_open(device: &Path, error: &io::Error, usual_group: &str, if_missing: &str) -> DeviceError {
    let fix = match Errno::from_io_error(error) {
        Some(Errno::NOENT | Errno::NODEV | Errno::NXIO) => format!("; {if_missing}"),
        Some(Errno::ACCESS) => format!("; {}", how_to_get_access(device, usual_group)),
        // A sandbox learns a class of device only if its driver is loaded when the unit starts.
        Some(Errno::PERM) => format!("; {RESTART}, now that its driver is loaded"),
        _ => String::new(),
    };
    DeviceError::Unavailable(format!("cannot open {}: {error}{fix}", device.display()))
}

fn how_to_get_access(device: &Path, usual_group: &str) -> String {
    let Some(group) = owning_group(device) else {
        return format!(
            "give it to the group {usual_group} with a udev rule, as the package does, and join that group"
        );
    };
    let user = User::from_uid(unistd::getuid()).ok().flatten().map_or("USER".into(), |user| user.name);
    let then = if user == SERVICE_USER { RESTART } else { "log in again" };
    format!("join the group {group}: sudo usermod -aG {group} {user}, then {then}")
}

/// The group whose members may use `device`, if there is one.
pub fn owning_group(device: &Path) -> Option<String> {
    let file = device.metadata().ok()?;
    if file.gid() == 0 || file.mode() & 0o060 != 0o060 {
        return None;
    }
    Some(Group::from_gid(Gid::from_raw(file.gid())).ok()??.name)
}
