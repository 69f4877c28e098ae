//! What has happened on a panel, in a ring of bounded size.

mod programs;
mod quantities;
mod wording;

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
pub use programs::{Program, Programs};

use crate::clock::{Now, PanelClock};
use crate::display::panel::WriteTarget;
use crate::limits::{HISTORY_ENTRIES, HISTORY_TEXT_CHARS};

/// This many writes in a row to one place get an entry each. Further writes count as a stream.
const WRITES_BEFORE_A_STREAM: u32 = 10;
/// A stream gets one entry in each such interval, and ends after a pause as long.
const STREAM_INTERVAL: Duration = Duration::from_secs(10);
const STREAMS: usize = 32;
/// A smaller difference between the two clocks comes only from reading one after the other.
const CLOCK_STEP: SignedDuration = SignedDuration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Key,
    Switch,
    Lock,
    Write,
    End,
    Beep,
    Question,
    Preference,
    Idle,
    Layer,
    Health,
    Daemon,
}

/// In the order of `Kind`.
const KIND_NAMES: [&str; 12] = [
    "key",
    "switch",
    "lock",
    "write",
    "end",
    "beep",
    "question",
    "preference",
    "idle",
    "layer",
    "health",
    "daemon",
];

pub struct Entry {
    /// Microseconds on the system's monotonic clock, so that ids go on rising through a restart.
    pub id: u64,
    /// Microseconds on the panel's monotonic clock. A Pi often learns the time of day only after it has started.
    time_us: u64,
    pub kind: Kind,
    pub text: Box<str>,
    pub program: Option<Rc<Program>>,
    /// How many writes the entry stands for. Its text is that of the last write.
    pub count: u32,
}

/// What a write replaces: on one layer, a field or some other thing that has a name.
type Place<'a> = (WriteTarget, &'a str);

/// One program's recent writes to one place.
struct Stream {
    target: WriteTarget,
    place: String,
    program: String,
    writes_in_a_row: u32,
    last_write: Duration,
    entry_id: u64,
    entry_began: Duration,
}

pub struct History {
    pub programs: Programs,
    clock: PanelClock,
    is_kept: bool,
    names_numerals: bool,
    /// Oldest first.
    entries: VecDeque<Entry>,
    entries_of_kind: [usize; KIND_NAMES.len()],
    /// The last problem that was recorded, which is empty while all is well.
    problem: String,
    streams: Vec<Stream>,
    last_id: u64,
    /// The id of the last entry that is not a write.
    last_event: u64,
    /// The time of day at which the monotonic clock was at zero.
    epoch: Timestamp,
}

impl Kind {
    pub fn name(self) -> &'static str {
        KIND_NAMES[self as usize]
    }
}

impl History {
    pub fn new(clock: PanelClock, programs: Programs, is_kept: bool) -> Self {
        Self {
            programs,
            clock,
            is_kept,
            names_numerals: true,
            // Growing would leave holes in the heap, where memory that is untouched costs nothing.
            entries: VecDeque::with_capacity(HISTORY_ENTRIES),
            entries_of_kind: Default::default(),
            problem: String::new(),
            streams: Vec::new(),
            last_id: 0,
            last_event: 0,
            epoch: Timestamp::UNIX_EPOCH,
        }
    }

    /// `connection` is that of the program which caused or received the event, or is empty.
    pub fn record(&mut self, kind: Kind, text: String, connection: &str) {
        if self.is_kept {
            let text = if kind == Kind::Key && !self.names_numerals { without_numeral(&text) } else { text };
            self.last_event = self.push(kind, text, self.programs.get(connection), 1, &self.clock.now());
        }
    }

    /// Hides numeral keys from now on, and in the existing entries too, as a secret can be begun before it is
    /// asked for.
    pub fn leave_out_numerals(&mut self) {
        if std::mem::take(&mut self.names_numerals) {
            for entry in self.entries.iter_mut().filter(|entry| entry.kind == Kind::Key) {
                entry.text = without_numeral(&entry.text).into();
            }
        }
    }

    /// Records a change of health. An empty `problem` means that all is well.
    pub fn record_problem(&mut self, problem: &str) {
        if self.problem != problem {
            problem.clone_into(&mut self.problem);
            let health = if problem.is_empty() { "ok".into() } else { format!("no response: {problem}") };
            self.record(Kind::Health, health, "");
        }
    }

    /// In a stream, a write replaces the entry of the write before, unless something else has happened between the two.
    fn record_write(&mut self, place: Place<'_>, describe: &dyn Fn() -> String, connection: &str) {
        if !self.is_kept {
            return;
        }
        let (moment, program) = (self.clock.now(), self.programs.get(connection));
        let now = moment.monotonic;
        let mut stream = self.take_stream(place, program.as_deref(), now);
        let follows_directly = stream.entry_id > self.last_event;
        stream.writes_in_a_row = stream.writes_in_a_row.saturating_add(follows_directly.into());
        let is_merged = follows_directly
            && stream.writes_in_a_row > WRITES_BEFORE_A_STREAM
            && now < stream.entry_began + STREAM_INTERVAL;
        let earlier = is_merged.then(|| self.entries.iter().rposition(|entry| entry.id == stream.entry_id));
        let count = match earlier.flatten().and_then(|index| self.remove(index)) {
            Some(earlier) => earlier.count.saturating_add(1),
            None => {
                stream.entry_began = now;
                1
            }
        };
        stream.entry_id = self.push(Kind::Write, describe(), program, count, &moment);
        stream.last_write = now;
        self.streams.push(stream);
    }

    pub fn last_id(&self) -> u64 {
        self.last_id
    }

    /// The entries after the id `after` that are no older than `age`, oldest first, each with its time of day.
    pub fn read(&mut self, after: u64, age: Duration) -> impl Iterator<Item = (Timestamp, &Entry)> + Clone {
        let now = self.clock.now();
        let epoch = now.wall.checked_sub(now.monotonic).unwrap_or(self.epoch);
        if epoch.duration_since(self.epoch).abs() > CLOCK_STEP {
            self.epoch = epoch;
        }
        let epoch = self.epoch;
        let timed = move |entry| {
            let &Entry { id, time_us, .. } = entry;
            let time = Duration::from_micros(time_us);
            let is_wanted = id > after && now.monotonic.saturating_sub(time) <= age;
            is_wanted.then(|| (epoch.checked_add(time).unwrap_or(now.wall), entry))
        };
        self.entries.iter().filter_map(timed)
    }

    fn take_stream(
        &mut self,
        (target, place): Place<'_>,
        program: Option<&Program>,
        now: Duration,
    ) -> Stream {
        // A script's commands each have a connection of their own, and the same name.
        let program = program.filter(|program| program.is_identified()).map_or("", Program::name);
        self.streams.retain(|stream| now < stream.last_write + STREAM_INTERVAL);
        let is_same =
            |stream: &Stream| (stream.target, &*stream.place, &*stream.program) == (target, place, program);
        if let Some(index) = self.streams.iter().position(is_same) {
            return self.streams.remove(index);
        }
        self.streams.drain(..self.streams.len().saturating_sub(STREAMS - 1));
        Stream {
            target,
            place: place.to_owned(),
            program: program.to_owned(),
            writes_in_a_row: 0,
            last_write: now,
            entry_id: 0,
            entry_began: now,
        }
    }

    /// When the ring is full, the kind with the most entries loses its oldest. So a flood of one kind pushes
    /// out only entries of that kind.
    fn push(
        &mut self,
        kind: Kind,
        mut text: String,
        program: Option<Rc<Program>>,
        count: u32,
        now: &Now,
    ) -> u64 {
        if self.entries.len() == HISTORY_ENTRIES {
            let most = self.entries_of_kind.iter().max().copied().unwrap_or(0);
            let oldest =
                self.entries.iter().position(|entry| self.entries_of_kind[entry.kind as usize] == most);
            oldest.and_then(|index| self.remove(index));
        }
        if let Some((end, _)) = text.char_indices().nth(HISTORY_TEXT_CHARS) {
            text.replace_range(end.., "...");
        }
        self.last_id = (now.system_monotonic.as_micros() as u64).max(self.last_id + 1);
        let (id, time_us) = (self.last_id, now.monotonic.as_micros() as u64);
        self.entries_of_kind[kind as usize] += 1;
        self.entries.push_back(Entry { id, time_us, kind, text: text.as_str().into(), program, count });
        id
    }

    fn remove(&mut self, index: usize) -> Option<Entry> {
        self.entries.remove(index).inspect(|entry| self.entries_of_kind[entry.kind as usize] -= 1)
    }
}

/// A key's entry begins with the key's name.
fn without_numeral(text: &str) -> String {
    match text.as_bytes() {
        [b'0'..=b'9', b' ', ..] => format!("a numeral{}", &text[1..]),
        _ => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    fn history() -> History {
        History::new(PanelClock::default(), Programs::default(), true)
    }

    fn write(history: &mut History, field: &str, value: u32) {
        history.record_write((WriteTarget::Base, field), &|| format!("{field} {value}"), "");
    }

    fn texts(history: &mut History, kind: Kind) -> Vec<String> {
        let entries = history.read(0, Duration::MAX).filter(|(_, entry)| entry.kind == kind);
        entries.map(|(_, entry)| entry.text.to_string()).collect()
    }

    #[test]
    fn two_sensors_at_twenty_writes_a_second_leave_an_hour_of_themselves_and_every_key() {
        let mut history = history();
        for tick in 0..20 * 3600 {
            if tick % (20 * 60) == 0 {
                history.record(Kind::Key, format!("key {tick}"), "");
            }
            write(&mut history, "left", tick);
            write(&mut history, "right", tick);
            history.clock.advance(Duration::from_millis(50));
        }
        assert_eq!(texts(&mut history, Kind::Key).len(), 60);
        let writes = texts(&mut history, Kind::Write);
        assert_eq!((&*writes[0], &*writes[writes.len() - 1]), ("left 0", "right 71999"));
        let counted: u32 = history.read(0, Duration::MAX).map(|(_, entry)| entry.count).sum();
        assert_eq!(counted, 60 + 2 * 72_000);
    }

    #[test]
    fn ten_writes_in_a_row_and_those_between_keys_have_an_entry_each() {
        let mut history = history();
        (0..13).for_each(|value| write(&mut history, "a", value));
        assert_eq!(texts(&mut history, Kind::Write)[8..], ["a 8", "a 9", "a 12"]);
        history.clock.advance(STREAM_INTERVAL);
        for value in 0..50 {
            history.record(Kind::Key, "up".into(), "");
            write(&mut history, "a", value);
        }
        (50..52).for_each(|value| write(&mut history, "a", value));
        assert_eq!(texts(&mut history, Kind::Write).len(), 11 + 52);
    }

    #[test]
    fn a_flood_of_one_kind_is_bounded_and_costs_the_others_nothing() {
        let mut history = history();
        history.record(Kind::Switch, "door on".into(), "");
        (0..700).for_each(|number| history.record(Kind::Key, number.to_string(), ""));
        (0..5000).for_each(|_| history.record(Kind::Beep, "é".repeat(500), ""));
        assert_eq!(history.entries.len(), 1500);
        assert_eq!(texts(&mut history, Kind::Key).len(), 700);
        assert_eq!(texts(&mut history, Kind::Switch), ["door on"]);
        assert_eq!(texts(&mut history, Kind::Beep)[0], "é".repeat(160) + "...");
        assert!(history.entries.iter().is_sorted_by(|a, b| a.id < b.id));
    }

    #[test]
    fn an_entry_keeps_its_time_and_is_found_by_its_age_or_after_an_id() {
        let mut history = history();
        history.record(Kind::Key, "old".into(), "");
        let time = history.read(0, HOUR).next().unwrap().0;
        let id = history.last_id();
        history.clock.advance(2 * HOUR);
        history.record(Kind::Key, "new".into(), "");
        assert_eq!(history.read(0, 3 * HOUR).next().unwrap().0, time);
        for (after, age) in [(0, HOUR), (id, 3 * HOUR)] {
            let [(new_time, entry)] = history.read(after, age).collect::<Vec<_>>()[..] else {
                panic!("not one entry")
            };
            assert!(&*entry.text == "new" && new_time >= time + 2 * HOUR);
        }
    }
}
