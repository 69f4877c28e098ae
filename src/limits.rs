//! What keeps the daemon's memory bounded. `docs/dbus-api.md` states these to users.

pub const TEXT_CHARS: usize = 4096;
pub const FRAMES: usize = 512;
/// A little over 31 years.
pub const TIMER_SECONDS: u32 = 1_000_000_000;
/// How far a simulation's time can be advanced, by all calls together.
pub const ADVANCE_SECONDS: u64 = 10_000_000_000;
/// The advances that wait behind a stepwise one.
pub const ADVANCES: usize = 64;
/// The named fields of one panel. A layer's ranges need no limit, as they cannot overlap.
pub const NAMED_FIELDS: usize = 128;
/// The chips of one panel.
pub const CHIPS: usize = 16;
/// The digits or columns of one panel. A set of them is held in a `u128`.
pub const CELLS: usize = 128;
/// The rows of a matrix. A column of pixels is held in a `u32`.
pub const ROWS: usize = 32;
/// The lines of one panel, for all its own devices.
pub const OWN_LINES: usize = 64;
/// The rows of a keypad, and its columns. A set of columns is held in a `u8`.
pub const KEYPAD_SIDE: usize = 8;
pub const CHORDS: usize = 64;
pub const BEEP_STEPS: usize = 64;
pub const BEEP_SECONDS: u64 = 60;
pub const TUNE_NOTES: usize = 1024;
pub const GLYPHS: usize = 4096;
/// The presses under way on one simulated panel.
pub const PRESSES: usize = 128;
pub const LAYERS_PER_CLIENT: usize = 32;
pub const LAYERS: usize = 256;
/// The hidden timers of one layer.
pub const HIDDEN_TIMERS: usize = 64;
/// The alarms of one panel: the one that rings, and those that wait their turns.
pub const ALARMS: usize = 8;
/// The items of a menu or of a preference.
pub const ITEMS: usize = 10_000;
pub const MENU_BYTES: usize = 1 << 20;
/// The digits of a code, which is held in an `i64`.
pub const CODE_DIGITS: usize = 18;
/// The preferences of one panel.
pub const PREFERENCES: usize = 64;
/// The replies and signals that wait for preferences to reach the disk.
pub const UNSAVED_CHANGES: usize = 1024;
/// The entries in the history of one panel.
pub const HISTORY_ENTRIES: usize = 1500;
/// The entries in one reply. A reply with all of them would take as much memory again as the history.
pub const HISTORY_PAGE: usize = 128;
pub const HISTORY_TEXT_CHARS: usize = 160;
pub const PANELS: usize = 64;
pub const CONFIG_BYTES: usize = 1 << 20;
pub const PREFERENCES_FILE_BYTES: usize = 4 << 20;
pub const STATE_FILE_BYTES: usize = 64 << 20;
pub const CALL_BYTES: usize = 64 << 10;
/// More than the fields and digits of any board. Only a checkpoint could bring more.
pub const CONTENTS_ON_A_LAYER: usize = 512;
/// More than any panel has. Only a checkpoint could bring more.
pub const KEYS_IN_A_GRAB: usize = 1024;
pub const CHECKPOINT_BYTES: usize = 4 << 20;
