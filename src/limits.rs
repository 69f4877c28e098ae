//! What keeps the daemon's memory bounded. `docs/dbus-api.md` states these to users.

pub const TEXT_CHARS: usize = 4096;
pub const LAYERS_PER_CLIENT: usize = 32;
pub const LAYERS: usize = 256;
pub const PANELS: usize = 64;
pub const CONFIG_BYTES: usize = 1 << 20;
pub const CALL_BYTES: usize = 64 << 10;
