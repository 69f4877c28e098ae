//! Whether the user may reach the daemon, and the daemon its devices.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{self, Gid, Group, User};

use crate::api::GROUP;
use crate::hardware::linux::{SERVICE_USER, owning_group};

const POLICY_DIRECTORIES: [&str; 2] = ["/usr/share/dbus-1/system.d", "/etc/dbus-1/system.d"];

pub fn check_group() -> Result<String, String> {
    let Ok(Some(group)) = Group::from_name(GROUP) else {
        return Err(format!(
            "there is no group {GROUP}; install the package, or run: sudo groupadd --system {GROUP}"
        ));
    };
    let user = User::from_uid(unistd::getuid()).ok().flatten().map_or("$USER".into(), |user| user.name);
    if unistd::getuid().is_root()
        || unistd::getgid() == group.gid
        || unistd::getgroups().is_ok_and(|ours| ours.contains(&group.gid))
    {
        Ok(format!("{user} may use the daemon"))
    } else if group.mem.contains(&user) {
        Err(format!("{user} joined {GROUP} after this session began; log in again"))
    } else {
        Err(format!(
            "{user} is not in the group {GROUP}; run `sudo usermod -aG {GROUP} {user}` and log in again"
        ))
    }
}

pub fn check_policy() -> Result<String, String> {
    let installed = POLICY_DIRECTORIES
        .iter()
        .map(|directory| format!("{directory}/io.segpanel1.conf"))
        .find(|file| Path::new(file).exists());
    installed.ok_or_else(|| {
        format!(
            "it is missing; install the package, or copy dbus/io.segpanel1.conf to {}",
            POLICY_DIRECTORIES[0]
        )
    })
}

/// Passes also where the service has no user, and the daemon is run some other way.
pub fn check_service_may_use(device: &Path) -> Result<(), String> {
    let (Ok(Some(user)), Ok(file)) = (User::from_name(SERVICE_USER), device.metadata()) else {
        return Ok(());
    };
    let group = Group::from_gid(Gid::from_raw(file.gid())).ok().flatten();
    let is_member = group.is_some_and(|group| group.gid == user.gid || group.mem.contains(&user.name));
    let needed = if is_member { 0o060 } else { 0o006 };
    if file.mode() & needed == needed {
        return Ok(());
    }
    let fix = match owning_group(device) {
        Some(group) => format!("run: sudo usermod -aG {group} {SERVICE_USER}"),
        None => "install the package's udev rules and run: sudo udevadm trigger".into(),
    };
    Err(format!("the user {SERVICE_USER} may not open {}; {fix}", device.display()))
}
