//! A matrix keypad. Its rows are open-drain outputs, so no two outputs can meet, and its columns are inputs.
//!
//! Between scans every row is selected, so any key that goes down gives an edge on its column. The keypad is scanned
//! after such an edge and while a key is down, and costs nothing otherwise.

use std::time::Duration;

use super::driver::{DeviceDriver, DeviceLines};
use super::line::Signal;
use crate::hardware::chip::{ClosedContacts, Contact};
use crate::hardware::contacts::{ContactEvent, Debouncer, KeyTiming};
use crate::hardware::wire::Fault;

/// A released column climbs only through the host's pull-up. The column is read this often until it is high.
const CLIMB_POLL: Duration = Duration::from_micros(5);
/// A column that is low after this many reads is stuck. The reads take at least 1 ms, which is more than metres
/// of cable need.
const MOST_CLIMB_POLLS: usize = 200;
/// In a long cable, a row that falls pulls the column beside it down for a moment.
const CROSSTALK_TIME: Duration = Duration::from_micros(25);
/// A scan can miss a key that is bouncing, so the scan is repeated this often, for the debounce time.
const BOUNCE_POLL: Duration = Duration::from_micros(200);

/// A bit for each column.
type Columns = u8;

pub struct Keypad {
    first_key: usize,
    rows: usize,
    columns: usize,
    /// The debouncer's contacts have the column as `input`, and the row as `output`.
    debouncer: Debouncer,
    debounce: Duration,
    /// When a column last went up or down with every row selected.
    last_move: Duration,
    /// `None` until the rows have been selected.
    last_scan: Option<Scan>,
}

#[derive(Clone, Copy)]
struct Scan {
    time: Duration,
    /// The columns that were active with every row selected.
    active: Columns,
    /// The columns that were active with no row selected.
    stuck: Columns,
    /// The columns in which a key was found.
    with_key: Columns,
    closed: ClosedContacts,
}

impl Keypad {
    pub fn new(first_key: usize, rows: usize, columns: usize, diodes: bool, timing: KeyTiming) -> Self {
        let debouncer = Debouncer::new(&contacts(rows, columns).collect::<Vec<_>>(), diodes, timing);
        Self {
            first_key,
            rows,
            columns,
            debouncer,
            debounce: timing.debounce,
            last_move: Duration::ZERO,
            last_scan: None,
        }
    }

    /// A scan makes edges itself, so it is the columns' levels that tell of a key. A column whose key is bouncing
    /// is left until its debounce time is over, as each bounce would begin that time anew.
    fn needs_scan(&self, active: Columns, now: Duration) -> bool {
        let Some(last_scan) = &self.last_scan else { return true };
        let bouncing = self.debouncer.changing().fold(0, |columns, contact| columns | 1 << contact.input);
        (active ^ last_scan.active) & !bouncing != 0 || self.deadline().is_some_and(|due| due <= now)
    }

    /// Only the `active` columns can have a key down, so only they are read.
    fn scan(&self, lines: &mut DeviceLines<'_>, active: Columns, time: Duration) -> Result<Scan, Fault> {
        let mut scan = Scan { time, active, stuck: 0, with_key: 0, closed: ClosedContacts::default() };
        if active == 0 {
            return Ok(scan);
        }
        self.write_rows(lines, Signal::Inactive)?;
        scan.stuck = self.await_climb(lines, active)?;
        for row in 0..self.rows {
            let closed = self.read_row(lines, row, active & !scan.stuck)?;
            self.each_of(closed).for_each(|column| scan.closed.set(contact(row, column), true));
            scan.with_key |= closed;
            lines.write(row, Signal::Inactive)?;
            scan.stuck |= self.await_climb(lines, closed)?;
        }
        self.select_all_rows(lines)?;
        Ok(scan)
    }

    /// Selects the row, and returns those of the `columns` that it reaches.
    fn read_row(&self, lines: &mut DeviceLines<'_>, row: usize, columns: Columns) -> Result<Columns, Fault> {
        lines.write(row, Signal::Active)?;
        // A Pi 4 or a Pi 5 may hold the write back until a read.
        lines.read(row)?;
        let reached = self.read_columns(lines, columns)?;
        if reached != 0 {
            lines.delay(CROSSTALK_TIME);
        }
        self.read_columns(lines, reached)
    }

    /// Returns those of the `columns` that never become inactive.
    fn await_climb(&self, lines: &mut DeviceLines<'_>, mut columns: Columns) -> Result<Columns, Fault> {
        for _ in 0..MOST_CLIMB_POLLS {
            columns = self.read_columns(lines, columns)?;
            if columns == 0 {
                break;
            }
            lines.delay(CLIMB_POLL);
        }
        Ok(columns)
    }

    /// Returns those of the `columns` that are active.
    fn read_columns(&self, lines: &mut DeviceLines<'_>, columns: Columns) -> Result<Columns, Fault> {
        self.each_of(columns).try_fold(0, |active, column| {
            Ok(active | Columns::from(lines.read(self.rows + column)?) << column)
        })
    }

    fn select_all_rows(&self, lines: &mut DeviceLines<'_>) -> Result<(), Fault> {
        self.write_rows(lines, Signal::Active)?;
        lines.read(self.rows - 1).map(drop)
    }

    fn write_rows(&self, lines: &mut DeviceLines<'_>, signal: Signal) -> Result<(), Fault> {
        (0..self.rows).try_for_each(|row| lines.write(row, signal))
    }

    fn each_of(&self, columns: Columns) -> impl Iterator<Item = usize> + use<> {
        (0..self.columns).filter(move |column| columns >> column & 1 == 1)
    }

    fn key_at(&self, Contact { input: column, output: row }: Contact) -> Contact {
        Contact::numbered(self.first_key + usize::from(row) * self.columns + usize::from(column))
    }

    fn name_keys_in(&self, events: &mut [ContactEvent]) {
        events.iter_mut().for_each(|event| event.contact = self.key_at(event.contact));
    }
}

impl DeviceDriver for Keypad {
    fn read(
        &mut self,
        lines: &mut DeviceLines<'_>,
        now: Duration,
        events: &mut Vec<ContactEvent>,
    ) -> Result<(), Fault> {
        let active = match self.last_scan {
            Some(_) => (0..self.columns)
                .map(|column| Columns::from(lines.was_active(self.rows + column)) << column)
                .sum(),
            None => {
                self.select_all_rows(lines)?;
                self.read_columns(lines, Columns::MAX)?
            }
        };
        if self.needs_scan(active, now) {
            let (scan, earlier) = (self.scan(lines, active, now)?, events.len());
            self.debouncer.scanned(scan.closed, now, events);
            self.name_keys_in(&mut events[earlier..]);
            if self.last_scan.replace(scan).is_none_or(|before| before.active != active) {
                self.last_move = now;
            }
        }
        Ok(())
    }

    /// A key in a column that is active already gives no edge, so such a column is polled.
    fn deadline(&self) -> Option<Duration> {
        let Scan { time, active, stuck, with_key, .. } = self.last_scan?;
        match active & !stuck {
            0 => self.debouncer.next_confirmation(),
            pressed if pressed != with_key && time < self.last_move + self.debounce => {
                Some(time + BOUNCE_POLL)
            }
            _ => Some(self.debouncer.next_scan(time, false)),
        }
    }

    fn lose_keys(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        let earlier = events.len();
        self.debouncer.lose_all(now, events);
        self.name_keys_in(&mut events[earlier..]);
        self.last_scan = None;
    }

    fn closed(&self) -> Option<ClosedContacts> {
        let closed = self.debouncer.closed()?;
        let down = contacts(self.rows, self.columns).filter(|&contact| closed.contains(contact));
        Some(down.map(|contact| self.key_at(contact)).collect())
    }

    fn problem(&self) -> Option<String> {
        let column = 1 + self.each_of(self.last_scan?.stuck).next()?;
        Some(format!(
            "column {column} of the keypad stays low; look for a short to ground, and check its line"
        ))
    }
}

fn contact(row: usize, column: usize) -> Contact {
    Contact { input: column as u8, output: row as u8 }
}

fn contacts(rows: usize, columns: usize) -> impl Iterator<Item = Contact> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| contact(row, column)))
}
