//! What can happen to an appliance. A step that makes no sense at its moment does nothing, so that any part of a
//! life is a life too, and a failure can be shrunk.

use proptest::prelude::*;
use proptest::sample::select;

use super::setups::{KNOB, Key, Keys, SETUPS};
use super::sounds::SoundKind;

/// Names one of the programs' layers. Layers 0 and 1 are one program's, and 2 and 3 each another's.
pub type Slot = usize;
pub const SLOTS: usize = 4;

pub type Field = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuestionKind {
    Number,
    Menu,
    Secret,
}

/// No `Keys` is every key.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Tap(Key),
    Hold(Key),
    LetGo(Key),
    LetGoOfAll,
    Turn(Key),
    /// The keys that are down can no longer be read.
    LoseKeys,
    FlipDoor,
    WaitMs(u64),
    /// Leaves the keys' time alone, as `segpanel advance` does.
    AdvanceMs(u64),
    /// Moves the system clock by this many milliseconds.
    SetClock(i64),

    Acquire {
        slot: Slot,
        priority: i32,
    },
    Show(Slot, Field),
    Grab(Slot, Keys),
    Ungrab(Slot),
    Ask {
        slot: Slot,
        kind: QuestionKind,
        field: Field,
        timeout_ms: Option<u64>,
    },
    /// On the panel itself, without a slot.
    StartTimer {
        slot: Option<Slot>,
        ms: u64,
    },
    /// A countdown to the next whole minute.
    WaitForMinute(Option<Slot>),
    Cancel(Slot),
    Release(Slot),
    ProgramDies(Slot),
    /// After a crash or a move, the slot's program makes its layer again.
    Rebuild(Slot),

    Notify {
        field: Field,
        priority: Option<i32>,
        ms: u64,
    },
    Alarm {
        field: Field,
        priority: Option<i32>,
        ms: Option<u64>,
        keys: Keys,
        sound: Option<SoundKind>,
    },
    AlarmsPastTheLimit,
    Dismiss,
    Play(SoundKind),
    OpenMenu,
    SetTarget(i64),
    /// Sets the target and the hidden count in one write.
    SetTargetAndCount(i64),
    SetLocked(bool),
    SetEnabled(bool),

    Reload {
        setup: usize,
    },
    /// Without a setup, the daemon starts again with the setup that it had.
    Crash {
        setup: Option<usize>,
    },
    /// The daemon changes to a new connection.
    Move,
    PowerCut {
        keeps_new_names: bool,
        is_mounted_late: bool,
    },
    DiskFails {
        after_steps: u8,
    },
    /// The disk is mounted, and works.
    DiskComesRight,
}

pub fn any_step() -> impl Strategy<Value = Step> {
    use prop::option::weighted;
    const BUTTONS: Keys =
        &["ok", "ok", "ok", "back", "start", "start", "stop", "snooze", "snooze", "1", "2", "erase"];
    const KEY_SETS: &[Keys] =
        &[&[], &[], &["start"], &["snooze", "ok"], &["stop", "up"], &["setup", "child"]];
    let button = || select(BUTTONS);
    let keys = || select(KEY_SETS);
    let slot = || 0..SLOTS;
    let setup = || 0..SETUPS.len();
    let field = || select(&["", "", "", "0-1", "2-3", "4-7", "side"][..]);
    let priority = || select(&[0, 5, 100, 100, 1000][..]);
    let ms = || select(&[50, 300, 600, 1100, 3000][..]);
    let sound = || select(&[SoundKind::Beeps, SoundKind::Tune][..]);
    let kind = select(&[QuestionKind::Number, QuestionKind::Menu, QuestionKind::Secret][..]);
    prop_oneof![
        40 => button().prop_map(Step::Tap),
        14 => button().prop_map(Step::Hold),
        4 => button().prop_map(Step::LetGo),
        10 => Just(Step::LetGoOfAll),
        14 => select(&KNOB[..]).prop_map(Step::Turn),
        1 => Just(Step::LoseKeys),
        3 => Just(Step::FlipDoor),
        16 => ms().prop_map(Step::WaitMs),
        4 => select(&[5000, 16_000][..]).prop_map(Step::WaitMs),
        2 => select(&[1000, 60_000][..]).prop_map(Step::AdvanceMs),
        5 => (slot(), priority()).prop_map(|(slot, priority)| Step::Acquire { slot, priority }),
        5 => (slot(), field()).prop_map(|(slot, field)| Step::Show(slot, field)),
        5 => (slot(), keys()).prop_map(|(slot, keys)| Step::Grab(slot, keys)),
        2 => slot().prop_map(Step::Ungrab),
        12 => (slot(), kind, field(), weighted(0.3, ms()))
            .prop_map(|(slot, kind, field, timeout_ms)| Step::Ask { slot, kind, field, timeout_ms }),
        4 => (weighted(0.5, slot()), ms()).prop_map(|(slot, ms)| Step::StartTimer { slot, ms }),
        3 => weighted(0.6, slot()).prop_map(Step::WaitForMinute),
        2 => select(&[-20_000, 7000, 90_000][..]).prop_map(Step::SetClock),
        2 => slot().prop_map(Step::Cancel),
        6 => slot().prop_map(Step::Release),
        2 => slot().prop_map(Step::ProgramDies),
        12 => slot().prop_map(Step::Rebuild),
        4 => (field(), weighted(0.3, priority()), ms())
            .prop_map(|(field, priority, ms)| Step::Notify { field, priority, ms }),
        6 => (field(), weighted(0.4, priority()), weighted(0.4, ms()), keys(), weighted(0.5, sound()))
            .prop_map(|(field, priority, ms, keys, sound)| Step::Alarm { field, priority, ms, keys, sound }),
        1 => select(&[Step::Dismiss, Step::Dismiss, Step::AlarmsPastTheLimit][..]),
        2 => Just(Step::Dismiss),
        6 => sound().prop_map(Step::Play),
        5 => Just(Step::OpenMenu),
        2 => (0..99_i64).prop_map(Step::SetTarget),
        2 => (0..99_i64).prop_map(Step::SetTargetAndCount),
        4 => prop::bool::weighted(0.25).prop_map(Step::SetLocked),
        5 => prop::bool::weighted(0.8).prop_map(Step::SetEnabled),
        3 => setup().prop_map(|setup| Step::Reload { setup }),
        2 => weighted(0.3, setup()).prop_map(|setup| Step::Crash { setup }),
        2 => Just(Step::Move),
        1 => any::<(bool, bool)>().prop_map(|(keeps_new_names, is_mounted_late)| Step::PowerCut { keeps_new_names, is_mounted_late }),
        2 => (0..8_u8).prop_map(|after_steps| Step::DiskFails { after_steps }),
        2 => Just(Step::DiskComesRight),
    ]
}
