//! Keeps every panel's preferences on the disk. A thread of its own writes them, so a slow disk delays nothing.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, watch};
use tracing::{info, warn};

use super::private_file::{self, Outlasts};
use crate::question::StoredValues;

const VERSION: u32 = 1;
const RETRY: Duration = Duration::from_secs(10);
/// The time that the last write gets at a stop.
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

/// Version 1. A change here needs a new version and a migration.
#[derive(Clone, Serialize, Deserialize)]
struct Contents {
    version: u32,
    panels: BTreeMap<String, StoredValues>,
}

/// How the latest write has ended.
#[derive(Clone, Default)]
pub struct SaveReport {
    pub revision: u64,
    /// Empty if it has reached the disk.
    pub problem: String,
}

pub struct PreferencesFile {
    path: Option<PathBuf>,
    contents: Contents,
    /// It goes up with each write that is asked for.
    revision: u64,
    /// Whether a file is in the way that could be neither read nor set aside.
    is_blocked: bool,
    /// The thread starts with the first write.
    requests: Option<mpsc::Sender<(u64, Contents)>>,
    reports: watch::Sender<SaveReport>,
    report_ready: Arc<Notify>,
}

impl PreferencesFile {
    /// Without a directory nothing is kept. `report_ready` is notified after each write.
    pub fn open(directory: Option<&Path>, report_ready: Arc<Notify>) -> Self {
        let path = directory.map(|directory| directory.join("preferences.json"));
        let (mut contents, mut is_blocked) = (Contents { version: VERSION, panels: BTreeMap::new() }, false);
        if let Some(path) = &path {
            match read(path) {
                Ok(saved) => contents = saved,
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => {
                    let cause = error.to_string();
                    warn!(
                        "the preferences have their defaults, as {} cannot be read: {}",
                        path.display(),
                        cause.escape_debug()
                    );
                    is_blocked = set_aside(path).is_err();
                }
            }
        }
        Self {
            path,
            contents,
            revision: 0,
            is_blocked,
            requests: None,
            reports: watch::Sender::default(),
            report_ready,
        }
    }

    /// Where `STATE_DIRECTORY` says.
    pub fn usual_directory() -> Option<PathBuf> {
        std::env::split_paths(&std::env::var_os("STATE_DIRECTORY").filter(|list| !list.is_empty())?).next()
    }

    pub fn values_of(&self, panel: &str) -> StoredValues {
        self.contents.panels.get(panel).cloned().unwrap_or_default()
    }

    /// Nothing is written if these `values` are on the disk, or will be.
    pub fn save(&mut self, panel: &str, values: &StoredValues) {
        let is_same = self.contents.panels.get(panel).map_or(values.is_empty(), |saved| saved == values);
        if is_same && self.report().problem.is_empty() {
            return;
        }
        self.contents.panels.insert(panel.to_owned(), values.clone());
        self.revision += 1;
        match self.request_write() {
            Ok(true) => {}
            outcome => {
                self.note(outcome.err().map(|error| format!("cannot start a thread to save them: {error}")))
            }
        }
    }

    /// The revision whose report tells whether all that has been saved so far is on the disk.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn report(&self) -> SaveReport {
        self.reports.borrow().clone()
    }

    /// Waits for a write that is under way.
    pub async fn finish(&self) {
        let mut reports = self.reports.subscribe();
        _ = tokio::time::timeout(STOP_TIMEOUT, reports.wait_for(|report| report.revision == self.revision))
            .await;
    }

    fn note(&self, problem: Option<String>) {
        self.reports
            .send_replace(SaveReport { revision: self.revision, problem: problem.unwrap_or_default() });
    }

    /// Tells whether there is a file to write.
    fn request_write(&mut self) -> io::Result<bool> {
        let Some(path) = self.path.clone() else { return Ok(false) };
        if self.requests.is_none() {
            let (requests, received) = mpsc::channel();
            let writer = Writer {
                path,
                is_blocked: self.is_blocked,
                reports: self.reports.clone(),
                report_ready: self.report_ready.clone(),
            };
            std::thread::Builder::new().name("preferences".into()).spawn(move || writer.run(&received))?;
            self.requests = Some(requests);
        }
        let request = (self.revision, self.contents.clone());
        Ok(self.requests.as_ref().is_some_and(|requests| requests.send(request).is_ok()))
    }
}

struct Writer {
    path: PathBuf,
    is_blocked: bool,
    reports: watch::Sender<SaveReport>,
    report_ready: Arc<Notify>,
}

impl Writer {
    /// Writes only the latest request, and tries it again for as long as it fails.
    fn run(mut self, requests: &mpsc::Receiver<(u64, Contents)>) {
        let mut failed = None;
        loop {
            let had_failed = failed.is_some();
            let (revision, contents) = match (
                requests.recv_timeout(if had_failed { RETRY } else { Duration::MAX }),
                failed.take(),
            ) {
                (Ok(request), _) => requests.try_iter().last().unwrap_or(request),
                (Err(RecvTimeoutError::Timeout), Some(request)) => request,
                _ => return,
            };
            let problem = self.write(&contents).err().map(|error| {
                format!(
                    "cannot save the preferences in {}: {error}; they hold until the daemon stops",
                    self.path.display()
                )
            });
            match (&problem, had_failed) {
                (Some(problem), false) => warn!("{problem}"),
                (None, true) => info!("the preferences have been saved"),
                _ => {}
            }
            failed = problem.is_some().then_some((revision, contents));
            self.reports.send_replace(SaveReport { revision, problem: problem.unwrap_or_default() });
            self.report_ready.notify_one();
        }
    }

    /// A power cut at any moment leaves the old file or the new one.
    fn write(&mut self, contents: &Contents) -> io::Result<()> {
        if self.is_blocked {
            set_aside(&self.path)?;
            self.is_blocked = false;
        }
        private_file::replace(&self.path, &serde_json::to_vec_pretty(contents)?, Outlasts::APowerCut)
    }
}

fn read(path: &Path) -> io::Result<Contents> {
    match serde_json::from_slice(&std::fs::read(path)?)? {
        contents @ Contents { version: VERSION, .. } => Ok(contents),
        Contents { version, .. } => Err(io::Error::other(format!(
            "its format is version {version}, and this release reads {VERSION}"
        ))),
    }
}

/// Under a name that no earlier one has.
fn set_aside(path: &Path) -> io::Result<()> {
    let mut names = (1..).map(|number: u32| path.with_extension(format!("damaged-{number}.json")));
    let aside = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    match std::fs::rename(path, &aside) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => {
            outcome.inspect(|()| warn!("{} has been set aside as {}", path.display(), aside.display()))
        }
    }
}
