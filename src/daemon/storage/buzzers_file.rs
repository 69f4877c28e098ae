//! The lines of the buzzers in use. A tone belongs to no process, and a freed output keeps its level, so a daemon that
//! is killed leaves its buzzer sounding. The unit then runs `segpaneld --silence`, which reads this file, as the
//! configuration may have changed meanwhile.

use std::io;
use std::path::{Path, PathBuf};

use tracing::warn;

use super::directory::{Directory, Outlasts};
use crate::daemon::plan::WorkerPlan;
use crate::hardware::bus::{Bus, LineAddress};
use crate::hardware::linux;
use crate::hardware::own_lines::{DeviceKind, Line};

const NAME: &str = "buzzers.json";
/// Far more than the file needs with a buzzer on each panel.
const MOST_BYTES: usize = 1 << 20;

pub fn record(directory: &PathBuf, workers: &[WorkerPlan]) {
    let devices = workers.iter().flat_map(|worker| match &worker.bus {
        Bus::OwnLines(own) => &own.devices[..],
        _ => &[],
    });
    let lines: Vec<_> =
        devices.filter(|device| device.kind == DeviceKind::Buzzer).flat_map(|it| &it.lines).collect();
    if lines.is_empty() && !directory.has(NAME) {
        return;
    }
    let bytes = serde_json::to_vec(&lines).map_err(io::Error::from);
    if let Err(error) = bytes.and_then(|bytes| directory.replace(NAME, &bytes, MOST_BYTES, Outlasts::ACrash))
    {
        warn!(
            "cannot write {}, so a kill may leave a buzzer sounding: {error}",
            directory.path_of(NAME).display()
        );
    }
}

/// A buzzer that cannot be claimed now is in another program's hands, or has gone, so that is no failure.
pub fn silence(directory: &Path) {
    let Ok(bytes) = directory.to_owned().read(NAME, MOST_BYTES) else { return };
    let lines: Vec<Line<LineAddress>> = serde_json::from_slice(&bytes).unwrap_or_default();
    if let Ok(Err(fault)) = linux::open_own_lines(lines).map(|mut access| access.claim()) {
        warn!("a buzzer was not silenced: {fault}");
    }
}
