//! `snapshot`.

use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::Destination;
use super::output::UsageError;
use crate::client::picture::{WatchedPanel, svg};
use crate::errors::quoted;

/// A file with any other ending may be a temporary one, or a device.
const OTHER_FORMATS: [&str; 14] =
    ["avif", "bmp", "eps", "gif", "heic", "ico", "jpeg", "jpg", "pdf", "png", "svgz", "tif", "tiff", "webp"];

#[derive(Debug, Args)]
pub struct SnapshotCommand {
    /// The SVG file to write [default: standard output]
    file: Option<PathBuf>,
}

impl SnapshotCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        self.file.as_deref().map(refuse_other_format).transpose()?;
        let client = destination.client().await?;
        let panels = WatchedPanel::all(&client, &destination.chosen_panels(&client).await?).await?;
        ensure!(!panels.is_empty(), "segpaneld has no panels");
        let picture = svg::snapshot(&panels.iter().map(WatchedPanel::still_picture).collect::<Vec<_>>());
        match self.file.filter(|file| file.as_os_str() != "-") {
            Some(file) => std::fs::write(&file, picture)
                .with_context(|| format!("cannot write {}", quoted(&file.to_string_lossy()))),
            None => Ok(stdout().write_all(picture.as_bytes())?),
        }
    }
}

fn refuse_other_format(file: &Path) -> Result<(), UsageError> {
    let ending = file.extension().unwrap_or_default();
    let Some(format) = OTHER_FORMATS.iter().find(|format| ending.eq_ignore_ascii_case(format)) else {
        return Ok(());
    };
    Err(UsageError(format!("a snapshot is SVG, not {}; end the file's name in .svg", format.to_uppercase())))
}
