//! Whether what is written to a directory outlasts a boot.

use std::path::Path;

use nix::sys::statfs::{OVERLAYFS_SUPER_MAGIC, Statfs, TMPFS_MAGIC, statfs};
use nix::sys::statvfs::FsFlags;

/// A sentence for the user, if preferences in `directory` would not outlast a boot.
pub fn warning_for(directory: &Path) -> Option<String> {
    let file_system = statfs(directory).ok()?;
    let state = match file_system.filesystem_type() {
        _ if file_system.flags().contains(FsFlags::ST_RDONLY) => "read-only",
        TMPFS_MAGIC => "only in memory",
        OVERLAYFS_SUPER_MAGIC if writes_to_tmpfs(&file_system) => "under an overlay in memory",
        _ => return None,
    };
    Some(format!(
        "{} is {state}, so changes to preferences are lost at the next boot; mount a writable partition there",
        directory.display()
    ))
}

/// An overlay reports the size of the file system that takes its writes. The path of that file system is less
/// use, since an initramfs or a sandbox can hide it. A hidden tmpfs of the default size is as large as /dev/shm.
fn writes_to_tmpfs(overlay: &Statfs) -> bool {
    let size = |file_system: &Statfs| (file_system.blocks(), file_system.files());
    let mounts = std::fs::read("/proc/self/mounts").unwrap_or_default();
    String::from_utf8_lossy(&mounts).lines().any(|mount| match mount.split(' ').collect::<Vec<_>>()[..] {
        [_, place, "tmpfs", ..] => statfs(place)
            .is_ok_and(|found| found.filesystem_type() == TMPFS_MAGIC && size(&found) == size(overlay)),
        _ => false,
    })
}
