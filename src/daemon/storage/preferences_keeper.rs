//! Keeps every panel's preferences on the disk. A thread of its own does that, so a slow disk delays nothing.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tracing::{info, warn};

use super::durability;
use super::preferences_file::{Panels, PreferencesFile};
use crate::clock::monotonic;
use crate::question::{StoredChanges, StoredValues, apply_changes};

/// How often to retry a write that has failed, and to look for a file that has appeared.
const LOOK_AGAIN: Duration = Duration::from_secs(5);
/// The time that the last write gets at a stop.
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

/// The state of the file after the changes up to `revision`.
#[derive(Clone, Default, PartialEq)]
pub struct SaveReport {
    pub revision: u64,
    /// Empty if the changes have reached the disk.
    pub problem: String,
    pub warnings: Vec<String>,
    panels: Panels,
}

struct Change {
    revision: u64,
    panel: String,
    changes: StoredChanges,
}

pub struct PreferencesKeeper {
    /// The latest report that `take_report` has taken.
    report: SaveReport,
    /// The values, including the changes that have no report yet.
    panels: Panels,
    /// Goes up with each change.
    revision: u64,
    /// The writer is kept here until its thread starts.
    writer: Option<Writer>,
    /// `None` while no thread runs.
    changes: Option<mpsc::Sender<Change>>,
    reports: watch::Receiver<SaveReport>,
}

impl PreferencesKeeper {
    /// Without a directory nothing is kept. `report_ready` is notified at each new report.
    pub fn open(directory: Option<PathBuf>, report_ready: Arc<Notify>) -> Self {
        let (sender, reports) = watch::channel(SaveReport::default());
        let mut writer = directory.map(|directory| Writer {
            file: PreferencesFile::new(directory.clone()),
            directory,
            reports: sender,
            report_ready,
        });
        writer.iter_mut().for_each(|writer| writer.synchronise(0, None));
        let report = reports.borrow().clone();
        Self { panels: report.panels.clone(), report, revision: 0, writer, changes: None, reports }
    }

    /// The first directory in `STATE_DIRECTORY`.
    pub fn usual_directory() -> Option<PathBuf> {
        std::env::split_paths(&std::env::var_os("STATE_DIRECTORY").filter(|list| !list.is_empty())?).next()
    }

    /// The thread is started only once there is something to keep or to try again.
    pub fn start_thread(&mut self) {
        let Some(writer) = self.writer.take() else { return };
        let (changes, received) = mpsc::channel();
        match std::thread::Builder::new().name("preferences".into()).spawn(move || writer.run(&received)) {
            Ok(_) => self.changes = Some(changes),
            Err(error) => {
                self.report.problem = format!("cannot start a thread to save the preferences: {error}")
            }
        }
    }

    pub fn values_of(&self, panel: &str) -> StoredValues {
        self.panels.get(panel).cloned().unwrap_or_default()
    }

    pub fn save(&mut self, panel: &str, changes: &StoredChanges) {
        self.start_thread();
        apply_changes(self.panels.entry(panel.to_owned()).or_default(), changes);
        self.revision += 1;
        let change = Change { revision: self.revision, panel: panel.to_owned(), changes: changes.clone() };
        if self.changes.as_ref().is_none_or(|changes| changes.send(change).is_err()) {
            self.report.revision = self.revision;
        }
    }

    /// The revision whose report tells whether all that has been saved so far is on the disk.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn report(&self) -> &SaveReport {
        &self.report
    }

    /// Returns true if the disk has brought new values for `values_of`.
    pub fn take_report(&mut self) -> bool {
        if !self.reports.has_changed().unwrap_or(false) {
            return false;
        }
        self.report = self.reports.borrow_and_update().clone();
        // A report of an earlier revision would take back the changes that have been made since.
        let has_news = self.report.revision == self.revision && self.report.panels != self.panels;
        if has_news {
            self.panels.clone_from(&self.report.panels);
        }
        has_news
    }

    /// Waits for a write that is under way.
    pub async fn finish(&self) {
        let mut reports = self.reports.clone();
        _ = tokio::time::timeout(STOP_TIMEOUT, reports.wait_for(|report| report.revision == self.revision))
            .await;
    }
}

struct Writer {
    file: PreferencesFile<PathBuf>,
    directory: PathBuf,
    reports: watch::Sender<SaveReport>,
    report_ready: Arc<Notify>,
}

impl Writer {
    /// The changes that gather during one write all go into the next write.
    fn run(mut self, changes: &mpsc::Receiver<Change>) {
        let mut revision = 0;
        loop {
            // The disk is checked only on this thread, since a daemon without preferences has none to lose.
            self.synchronise(revision, durability::warning_for(&self.directory));
            let first = match changes.recv_timeout(LOOK_AGAIN) {
                Err(RecvTimeoutError::Disconnected) => return,
                received => received.ok(),
            };
            for change in first.into_iter().chain(changes.try_iter()) {
                revision = change.revision;
                self.file.change(&change.panel, change.changes);
            }
        }
    }

    fn synchronise(&mut self, revision: u64, disk_warning: Option<String>) {
        let problem = self.file.synchronise(monotonic()).err().unwrap_or_default();
        let report = SaveReport {
            revision,
            problem,
            warnings: self.file.warnings().into_iter().chain(disk_warning).collect(),
            panels: self.file.panels().clone(),
        };
        let last = self.reports.borrow().clone();
        match (&*last.problem, &*report.problem) {
            (before, now) if before == now => {}
            (_, "") => info!("the preferences are on the disk again"),
            (_, problem) => warn!("{problem}"),
        }
        report
            .warnings
            .iter()
            .filter(|it| !last.warnings.contains(it))
            .for_each(|warning| warn!("{warning}"));
        if report != last {
            self.reports.send_replace(report);
            self.report_ready.notify_one();
        }
    }
}
