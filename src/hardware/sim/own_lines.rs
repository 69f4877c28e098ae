//! A panel's own lines, with contacts that bounce, and outputs that keep what they were last given.

use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::time::Duration;

use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::chip::Contact;
use crate::hardware::lock;
use crate::hardware::own_lines::{
    DeviceKind, EdgeEvent, InputReading, LineAccess, LineFunction, OwnLines, Signal,
};
use crate::hardware::wire::Fault;

pub struct SimulatedOwnLines {
    lines: OwnLines<LineAddress>,
    state: Mutex<State>,
    changed: Condvar,
}

/// A closed contact, through which one end makes the other active.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    /// `None` is the rail that makes `to` active.
    from: Option<usize>,
    to: usize,
}

struct State {
    is_input: Vec<bool>,
    written: Vec<Signal>,
    paths: BTreeSet<Path>,
    unread: Vec<EdgeEvent>,
    is_woken: bool,
}

impl SimulatedOwnLines {
    pub fn new(lines: &OwnLines<LineAddress>) -> Arc<Self> {
        let state = State {
            is_input: lines.lines().map(|line| matches!(line.function, LineFunction::Input(_))).collect(),
            written: lines.lines().map(|_| Signal::Inactive).collect(),
            paths: BTreeSet::new(),
            unread: Vec::new(),
            is_woken: false,
        };
        Arc::new(Self { lines: lines.clone(), state: Mutex::new(state), changed: Condvar::new() })
    }

    /// Returns true if there is such a lamp or buzzer, and it is lit or sounding.
    pub fn is_on(&self, kind: DeviceKind) -> bool {
        let mut of_kind = self.lines.numbered_devices().filter(|(_, device)| device.kind == kind);
        of_kind.any(|(line, _)| lock(&self.state).written[line] != Signal::Inactive)
    }

    /// A knob turns by one detent as one of its keys goes down.
    pub fn set_key(&self, contact: Contact, is_down: bool) {
        // A device without keys has the same `first_key` as the next device, and comes before that device.
        let devices =
            self.lines.numbered_devices().filter(|(_, device)| device.first_key <= contact.number());
        let Some((first_line, device)) = devices.last() else { return };
        let (key, state) = (contact.number() - device.first_key, &mut *lock(&self.state));
        let from_rail = |line| Path { from: None, to: first_line + line };
        match device.kind {
            DeviceKind::Button { .. } => state.move_contact(&[from_rail(0)], is_down),
            DeviceKind::Knob { edges_per_detent } => {
                for _ in (0..edges_per_detent).filter(|_| is_down) {
                    // Clockwise, A leads and B follows.
                    let are_closed = [0, 1].map(|line| state.paths.contains(&from_rail(line)));
                    let moving = usize::from((are_closed[0] == are_closed[1]) != (key == 1));
                    state.move_contact(&[from_rail(moving)], !are_closed[moving]);
                }
            }
            DeviceKind::Keypad { rows, columns, diodes, .. } => {
                let (row, column) = (first_line + key / columns, first_line + rows + key % columns);
                let both_ways = [Path { from: Some(row), to: column }, Path { from: Some(column), to: row }];
                state.move_contact(if diodes { &both_ways[..1] } else { &both_ways }, is_down);
            }
            DeviceKind::Lamp { .. } | DeviceKind::Buzzer => {}
        }
        self.changed.notify_one();
    }
}

impl State {
    fn move_contact(&mut self, paths: &[Path], is_closed: bool) {
        for is_closed in [is_closed, !is_closed, is_closed] {
            self.change(|state| match is_closed {
                true => state.paths.extend(paths),
                false => state.paths.retain(|path| !paths.contains(path)),
            });
        }
    }

    /// Adds an edge for each input that the `change` moves.
    fn change(&mut self, change: impl FnOnce(&mut Self)) {
        let before = self.are_active();
        change(self);
        let levels = self.are_active().into_iter().enumerate();
        let moved = levels.filter(|&(line, is_active)| self.is_input[line] && is_active != before[line]);
        self.unread.extend(moved.map(|(line, is_active)| EdgeEvent {
            line,
            is_active: Some(is_active),
            time: monotonic(),
        }));
    }

    fn are_active(&self) -> Vec<bool> {
        let mut are_active: Vec<bool> =
            self.written.iter().map(|&signal| signal != Signal::Inactive).collect();
        while let Some(path) = self
            .paths
            .iter()
            .find(|path| !are_active[path.to] && path.from.is_none_or(|from| are_active[from]))
        {
            are_active[path.to] = true;
        }
        are_active
    }
}

impl Wake for SimulatedOwnLines {
    fn wake(self: Arc<Self>) {
        lock(&self.state).is_woken = true;
        self.changed.notify_one();
    }
}

impl LineAccess for Arc<SimulatedOwnLines> {
    fn waker(&self) -> Waker {
        self.clone().into()
    }

    fn claim(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn is_claimed(&self, _: usize) -> bool {
        true
    }

    fn read_inputs(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let is_quiet = |state: &mut State| !state.is_woken && state.unread.is_empty();
        let waited =
            self.changed.wait_timeout_while(lock(&self.state), timeout.unwrap_or(Duration::MAX), is_quiet);
        let state = &mut waited.unwrap_or_else(PoisonError::into_inner).0;
        state.is_woken = false;
        Ok(InputReading { edge_events: std::mem::take(&mut state.unread), are_active: state.are_active() })
    }

    fn read(&mut self, line: usize) -> Result<bool, Fault> {
        Ok(lock(&self.state).are_active()[line])
    }

    fn write(&mut self, line: usize, signal: Signal) -> Result<(), Fault> {
        lock(&self.state).change(|state| state.written[line] = signal);
        Ok(())
    }

    fn delay(&mut self, _: Duration) {}
}
