//! Keeps each panel's base layer, notifications and input across a crash.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tracing::{debug, warn};

use super::directory::{Directory, Outlasts};
use crate::appliance::{SavedAppliance, Urgency};
use crate::clock::{PanelClock, monotonic};
use crate::daemon::parts::SimulatedInput;
use crate::daemon::running::RunningPanel;
use crate::display::panel::{SAVED_VERSION, SavedPanel, SavedPanelV1};
use crate::input::SavedInput;
use crate::limits::{ADVANCE_SECONDS, STATE_FILE_BYTES};
use crate::trees::CollectTree;

const NAME: &str = "state.json";
/// How long ordinary changes gather before they are saved.
pub const SAVE_DELAY: Duration = Duration::from_millis(500);

#[derive(PartialEq, Serialize, Deserialize)]
struct File<Panels> {
    version: u32,
    panels: Panels,
    /// How far a simulation's time had been advanced.
    #[serde(default)]
    advanced_by: Duration,
    #[serde(default)]
    inputs: BTreeMap<String, StoredInput>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct StoredInput {
    #[serde(flatten)]
    input: SavedInput,
    /// Version 4 lacks this field and the next.
    #[serde(default)]
    last_stop: Option<Duration>,
    #[serde(default)]
    has_asked_for_secret: bool,
    simulated_switches: BTreeSet<String>,
}

type SavedFile = File<BTreeMap<String, SavedPanel>>;

pub struct StateFile {
    directory: Option<PathBuf>,
    clock: PanelClock,
    saved: Option<SavedFile>,
    due: Option<Duration>,
    failing: bool,
}

impl StateFile {
    /// Without a directory nothing is kept.
    pub fn new(directory: Option<&Path>, clock: PanelClock) -> Self {
        Self { directory: directory.map(Path::to_owned), clock, saved: None, due: None, failing: false }
    }

    pub fn restore(&self, panels: &mut [RunningPanel], is_simulated: bool) {
        let Some(directory) = &self.directory else { return };
        let mut saved = match read(directory) {
            Ok(saved) => saved,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return,
            Err(error) => {
                return warn!(
                    "ignoring the saved state in {}: {}",
                    directory.join(NAME).display(),
                    error.to_string().escape_debug()
                );
            }
        };
        if is_simulated {
            self.clock.advance(saved.advanced_by.min(Duration::from_secs(ADVANCE_SECONDS)));
        }
        for running in panels {
            let name = &running.config().name;
            let StoredInput { input, last_stop, has_asked_for_secret, simulated_switches } =
                saved.inputs.remove(name).unwrap_or_default();
            if let Some(panel) = saved.panels.remove(name) {
                debug!("panel {name}: restoring the state that the last run saved");
                running.simulated_input.closed_switches = simulated_switches;
                running.simulate(SimulatedInput::close_switches);
                running.drive(|appliance, now| {
                    appliance.restore(SavedAppliance { panel, input, last_stop, has_asked_for_secret }, now)
                });
            }
        }
    }

    pub fn schedule(&mut self, urgency: Urgency) {
        match urgency {
            _ if self.directory.is_none() => {}
            Urgency::AtOnce => self.due = Some(Duration::ZERO),
            Urgency::Soon => _ = self.due.get_or_insert_with(|| monotonic() + SAVE_DELAY),
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.due
    }

    pub fn save_if_due(&mut self, panels: &[RunningPanel]) {
        if self.due.is_some_and(|due| due <= monotonic()) {
            self.save(panels);
        }
    }

    pub fn save(&mut self, panels: &[RunningPanel]) {
        self.due = None;
        let Some(directory) = &self.directory else { return };
        let save = |running: &RunningPanel| {
            let (name, SavedAppliance { panel, input, last_stop, has_asked_for_secret }) =
                (&running.config().name, running.appliance().save());
            let input = StoredInput {
                input,
                last_stop,
                has_asked_for_secret,
                simulated_switches: running.simulated_input.closed_switches.clone(),
            };
            ((name.clone(), panel), (name.clone(), input))
        };
        let (panels, inputs) = panels.iter().map(save).unzip();
        let saved = File { version: SAVED_VERSION, panels, advanced_by: self.clock.advanced_by(), inputs };
        if self.saved.as_ref() == Some(&saved) {
            return;
        }
        let bytes = serde_json::to_vec(&saved).map_err(io::Error::from);
        let written =
            bytes.and_then(|bytes| directory.replace(NAME, &bytes, STATE_FILE_BYTES, Outlasts::ACrash));
        if let Err(error) = &written {
            if !self.failing {
                warn!("cannot save the state in {}: {error}", directory.join(NAME).display());
                // After a crash, an old state would bring back what has been cancelled since.
                remove(&directory.join(NAME));
            }
            self.due = Some(monotonic() + SAVE_DELAY);
        }
        self.failing = written.is_err();
        self.saved = written.ok().map(|()| saved);
    }

    /// After a clean stop, the next start shows what the configuration says.
    pub fn discard(&mut self) {
        self.directory.take().inspect(|directory| remove(&directory.join(NAME)));
    }
}

/// In a directory that cannot be written, the file is emptied.
fn remove(path: &Path) {
    let emptied = |_| std::fs::File::options().write(true).truncate(true).open(path).map(drop);
    match std::fs::remove_file(path).or_else(emptied) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            warn!("cannot remove the saved state in {}: {error}", path.display());
        }
        _ => {}
    }
}

fn read(directory: &impl Directory) -> io::Result<SavedFile> {
    let bytes = directory.read(NAME, STATE_FILE_BYTES)?;
    match serde_json::from_slice::<File<serde::de::IgnoredAny>>(&bytes)?.version {
        1 => {
            let old: File<BTreeMap<String, SavedPanelV1>> = serde_json::from_slice(&bytes)?;
            let panels = old.panels.into_iter().map(|(name, panel)| (name, panel.into())).collect_tree();
            Ok(File { version: SAVED_VERSION, panels, advanced_by: Duration::ZERO, inputs: BTreeMap::new() })
        }
        2..=SAVED_VERSION => Ok(serde_json::from_slice(&bytes)?),
        other => Err(io::Error::other(format!(
            "its format is version {other}, and this release reads 1 to {SAVED_VERSION}"
        ))),
    }
}
