//! From the names that people give to chips and lines, to devices and offsets.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use super::Chip;
use crate::errors::{not_allowed, quoted, unknown};
use crate::hardware::bus::{GpioController, LineAddress};
use crate::hardware::linux::{Computer, DeviceError, header};
use crate::trees::CollectTree;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipRef {
    /// The Raspberry Pi header, or on another machine the only chip.
    Header,
    Path(PathBuf),
    Label(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineRef {
    Offset(u32),
    Name(String),
}

impl fmt::Display for ChipRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header => f.write_str("the header"),
            Self::Path(path) => path.display().fmt(f),
            Self::Label(label) => write!(f, "chip {}", quoted(label)),
        }
    }
}

impl fmt::Display for LineRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => offset.fmt(f),
            Self::Name(name) => f.write_str(&quoted(name)),
        }
    }
}

impl LineRef {
    /// The line's offset on a Raspberry Pi header, where `GPIO17` is line 17.
    pub fn conventional_offset(&self) -> Option<u32> {
        match self {
            Self::Offset(offset) => Some(*offset),
            Self::Name(name) => Self::after_prefix(name)?.trim_start_matches([' ', '_', '-']).parse().ok(),
        }
    }

    /// What follows `GPIO` or `BCM`, in any case, if `name` starts with one of them.
    pub fn after_prefix(name: &str) -> Option<&str> {
        ["gpio", "bcm"].into_iter().find_map(|prefix| {
            let (start, rest) = name.trim().split_at_checked(prefix.len())?;
            start.eq_ignore_ascii_case(prefix).then_some(rest)
        })
    }
}

pub fn find_line(chip: &ChipRef, line: &LineRef) -> Result<LineAddress, DeviceError> {
    let mut chip = find_chip(chip)?;
    let named = match line {
        LineRef::Name(name) => (0..chip.line_count())
            .find(|&offset| chip.line_info(offset).is_ok_and(|info| info.name.eq_ignore_ascii_case(name))),
        LineRef::Offset(_) => None,
    };
    // Older kernels name some header lines after their function, such as SDA1 for GPIO2.
    let offset = named.or(line.conventional_offset()).filter(|&offset| offset < chip.line_count());
    let Some(offset) = offset else {
        let last = chip.line_count().saturating_sub(1);
        let allowed = format!("0 to {last}, or a name that gpioinfo lists for {}", chip.path().display());
        return Err(DeviceError::NoSuchLine(not_allowed(line, allowed)));
    };
    Ok(LineAddress { device: chip.path().to_owned(), offset, controller: header::controller(chip.label()) })
}

fn find_chip(wanted: &ChipRef) -> Result<Chip, DeviceError> {
    if let ChipRef::Path(path) = wanted {
        return Chip::open(&path.canonicalize().unwrap_or_else(|_| path.clone()));
    }
    let is_wanted = |chip: &Chip| match wanted {
        ChipRef::Label(label) => label.eq_ignore_ascii_case(chip.label()),
        _ => header::controller(chip.label()) != GpioController::Other,
    };
    let mut others = Vec::new();
    let mut failure = None;
    for device in devices() {
        match Chip::open(&device) {
            Ok(chip) if is_wanted(&chip) => return Ok(chip),
            Ok(chip) => others.push(chip),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    if let Some(error) = failure {
        return Err(error);
    }
    // Any chip may yet appear, as its driver can be a module, so none of this is the file's fault.
    let known: Vec<&str> = others.iter().map(Chip::label).collect();
    Err(DeviceError::Unavailable(match wanted {
        _ if known.is_empty() => "this machine has no /dev/gpiochip*; --simulate runs without hardware".into(),
        ChipRef::Label(label) => unknown("GPIO chip", label, known),
        _ if Computer::from_device_tree() != Computer::Unknown || known.iter().copied().any(is_internal_to_a_pi) => {
            "the GPIO chip of the Raspberry Pi's header has not appeared; see that its pinctrl driver is loaded".into()
        }
        _ if known.len() == 1 => return Ok(others.remove(0)),
        _ => format!("no Raspberry Pi header was found; set `gpiochip` to one of: {}", known.join(", ")),
    }))
}

/// Looks only at the chips that this user may open.
pub fn has_raspberry_pi_chip() -> bool {
    let is_a_pis =
        |label: &str| header::controller(label) != GpioController::Other || is_internal_to_a_pi(label);
    devices().iter().any(|device| Chip::open(device).is_ok_and(|chip| is_a_pis(chip.label())))
}

fn is_internal_to_a_pi(label: &str) -> bool {
    ["gpio-brcmstb", "raspberrypi-exp-gpio", "brcmvirt-gpio"].iter().any(|prefix| label.starts_with(prefix))
}

/// Each chip once, though a Raspberry Pi 5 links a second name to its header.
fn devices() -> BTreeSet<PathBuf> {
    let entries = Path::new("/dev").read_dir().into_iter().flatten().flatten();
    let chips = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"gpiochip"));
    chips.filter_map(|entry| entry.path().canonicalize().ok()).collect_tree()
}
