//! The daemon's own file of preferences, on a disk that fails. Guarantee 6 says what may be found there.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::daemon::storage::preferences_file::PreferencesFile;
use crate::daemon::storage::tests::fake_disk::FakeDisk;
use crate::question::{StoredChanges, StoredValues};

const FIRST_FILE: &str = r#"{"version": 1, "panels": {"p": {"target": 40, "count": 7}}}"#;

/// Each name with its value as JSON.
type Values = BTreeMap<String, String>;

pub struct Disk {
    pub device: FakeDisk,
    file: PreferencesFile<FakeDisk>,
    /// Since the daemon started. `None` has removed a value.
    chosen: BTreeMap<String, Option<String>>,
    /// Every file that a power cut may rightly leave: the last that was acknowledged, and those tried since.
    possible: BTreeSet<Values>,
}

impl Disk {
    pub fn new() -> Self {
        let device = FakeDisk::with_file("preferences.json", FIRST_FILE);
        let first = [("target", "40"), ("count", "7")].map(|(name, value)| (name.into(), value.into()));
        Self {
            file: PreferencesFile::new(device.clone()),
            device,
            chosen: BTreeMap::new(),
            possible: [first.into()].into(),
        }
    }

    pub fn restart_daemon(&mut self) -> Result<()> {
        self.file = PreferencesFile::new(self.device.clone());
        self.chosen.clear();
        self.synchronise()
    }

    pub fn save(&mut self, changes: StoredChanges) -> Result<()> {
        let written =
            changes.iter().map(|(name, value)| (name.clone(), value.as_ref().map(ToString::to_string)));
        self.chosen.extend(written);
        self.file.change("p", changes);
        self.synchronise()
    }

    /// What the daemon takes to be stored.
    pub fn values(&self) -> StoredValues {
        self.file.panels().get("p").cloned().unwrap_or_default()
    }

    pub fn synchronise(&mut self) -> Result<()> {
        let is_whole = self.file.synchronise(Duration::ZERO).is_ok() && self.device.is_mounted();
        let values: Values =
            self.values().into_iter().map(|(name, value)| (name, value.to_string())).collect();
        let due: BTreeSet<Values> = self.possible.iter().map(|file| self.with_chosen(file)).collect();
        let is_right = if is_whole { due.contains(&values) } else { self.with_chosen(&values) == values };
        ensure!(is_right, "guarantee 6: the daemon has {values:?}, and should have one of {due:?}");
        match is_whole && !self.chosen.is_empty() {
            true => self.possible = [values].into(),
            false => self.possible.extend(due),
        }
        Ok(())
    }

    fn with_chosen(&self, file: &Values) -> Values {
        let kept = file.clone().into_iter().filter(|(name, _)| !self.chosen.contains_key(name));
        kept.chain(self.chosen.iter().filter_map(|(name, value)| Some((name.clone(), value.clone()?))))
            .collect()
    }
}
