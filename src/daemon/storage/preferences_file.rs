//! The file of preferences. It is read again before each write, since a disk can be mounted over it at any time.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::directory::{Directory, Outlasts};
use crate::limits::PREFERENCES_FILE_BYTES;
use crate::question::{StoredChanges, StoredValues, apply_changes};

const NAME: &str = "preferences.json";
const VERSION: u32 = 1;
/// No person at a panel makes this many writes in `WEAR_TIME`.
const WEAR_WRITES: usize = 100;
const WEAR_TIME: Duration = Duration::from_secs(600);

/// The stored values, by the panels' names.
pub type Panels = BTreeMap<String, StoredValues>;

/// Version 1. A change here needs a new version and a migration.
#[derive(Serialize, Deserialize)]
struct Contents {
    version: u32,
    panels: Panels,
}

pub struct PreferencesFile<D> {
    directory: D,
    /// What was last read, with `changes` on top.
    panels: Panels,
    /// Every change since the start, as a disk that is mounted later must get them all.
    changes: BTreeMap<String, StoredChanges>,
    /// The file's contents, if this process has written and synced them. Other contents may not outlast a power cut.
    synced: Option<Panels>,
    recent_writes: VecDeque<Duration>,
    damage: Option<String>,
    wear: Option<String>,
}

impl<D: Directory> PreferencesFile<D> {
    /// There are no values until `synchronise` has run.
    pub fn new(directory: D) -> Self {
        Self {
            directory,
            panels: Panels::new(),
            changes: BTreeMap::new(),
            synced: None,
            recent_writes: VecDeque::new(),
            damage: None,
            wear: None,
        }
    }

    pub fn panels(&self) -> &Panels {
        &self.panels
    }

    /// Warnings about problems that do no harm at the moment.
    pub fn warnings(&self) -> Vec<String> {
        self.damage.iter().chain(&self.wear).cloned().collect()
    }

    pub fn change(&mut self, panel: &str, changes: StoredChanges) {
        apply_changes(self.panels.entry(panel.to_owned()).or_default(), &changes);
        self.changes.entry(panel.to_owned()).or_default().extend(changes);
    }

    /// Reads the values on the disk, and writes the changes that the disk lacks. After `Ok`, every change
    /// outlasts a power cut.
    pub fn synchronise(&mut self, now: Duration) -> Result<(), String> {
        let path = self.directory.path_of(NAME);
        let found = self.read().map_err(|error| {
            format!(
                "cannot read {}: {error}; it is left alone, and changes hold until it can be",
                path.display()
            )
        })?;
        if let Some(found) = &found {
            self.panels.clone_from(found);
            for (panel, changes) in &self.changes {
                apply_changes(self.panels.entry(panel.clone()).or_default(), changes);
            }
        }
        let is_on_disk = found == self.synced && self.synced.as_ref() == Some(&self.panels);
        if !self.changes.is_empty() && !is_on_disk {
            self.write().map_err(|error| {
                let path = path.display();
                format!("cannot save the preferences in {path}: {error}; they hold until the daemon stops")
            })?;
            self.count_write(now);
        }
        Ok(())
    }

    /// `None` if there is no file, or the file was damaged and has been set aside.
    fn read(&mut self) -> io::Result<Option<Panels>> {
        match self.directory.read(NAME, PREFERENCES_FILE_BYTES).and_then(|bytes| parse(&bytes)) {
            Ok(panels) => Ok(Some(panels)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => self.set_aside(&error).map(|()| None),
            Err(error) => Err(error),
        }
    }

    fn write(&mut self) -> io::Result<()> {
        self.synced = None;
        let bytes = serde_json::to_vec_pretty(&Contents { version: VERSION, panels: self.panels.clone() })?;
        self.directory.replace(NAME, &bytes, PREFERENCES_FILE_BYTES, Outlasts::APowerCut)?;
        self.synced = Some(self.panels.clone());
        Ok(())
    }

    /// Moves a damaged file to a name that no earlier damaged file has.
    fn set_aside(&mut self, damage: &io::Error) -> io::Result<()> {
        let mut names = (1..).map(|number: u32| format!("preferences.damaged-{number}.json"));
        let aside = names.find(|name| !self.directory.has(name)).unwrap_or_default();
        let cause = damage.to_string().escape_debug().to_string();
        self.directory
            .rename(NAME, &aside)
            .map_err(|error| io::Error::other(format!("{cause}, and it cannot be set aside: {error}")))?;
        let aside = self.directory.path_of(&aside);
        self.damage = Some(format!(
            "the file of preferences was damaged, and has been set aside as {}: {cause}; set the values again",
            aside.display()
        ));
        Ok(())
    }

    fn count_write(&mut self, now: Duration) {
        self.recent_writes.push_back(now);
        if self.recent_writes.len() >= WEAR_WRITES
            && self.recent_writes.pop_front().is_some_and(|oldest| now < oldest + WEAR_TIME)
        {
            let minutes = WEAR_TIME.as_secs() / 60;
            self.wear = Some(format!(
                "preferences were written {WEAR_WRITES} times within {minutes} minutes, which wears an SD card out; \
                 let the program save less often"
            ));
        }
    }
}

fn parse(bytes: &[u8]) -> io::Result<Panels> {
    let cause = match serde_json::from_slice(bytes) {
        Ok(Contents { version: VERSION, panels }) => return Ok(panels),
        Ok(Contents { version, .. }) => {
            format!("its format is version {version}, and this release reads {VERSION}")
        }
        Err(error) => error.to_string(),
    };
    Err(io::Error::new(io::ErrorKind::InvalidData, cause))
}
