//! Finding and claiming lines. The only module that speaks the GPIO character device's uAPI v1.

use std::collections::BTreeSet;
use std::error::Error as _;
use std::fs::File;
use std::path::{Path, PathBuf};

use gpio_cdev::{Chip, Line, LineRequestFlags};
use linux_embedded_hal::CdevPin;

use super::cannot_open;
use crate::config::{ChipRef, LineRef, Located};
use crate::daemon::SetupError;
use crate::daemon::plan::{LineAddress, Resolver};
use crate::hardware::wire::Drive;
use crate::refusal::{not_allowed, quoted, unknown};

const CONSUMER: &str = "segpaneld";
/// Chip numbers change between kernels; these labels do not.
const HEADER_LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];
/// `GPIOHANDLE_REQUEST_BIAS_PULL_UP`, for which `gpio-cdev` has no name.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);

pub struct GpioResolver;

impl Resolver for GpioResolver {
    type Error = SetupError;

    fn resolve(
        &mut self,
        chip: &Located<ChipRef>,
        line: &Located<LineRef>,
    ) -> Result<LineAddress, SetupError> {
        let chip = find_chip(chip)?;
        let is_named = |candidate: &Line, name: &str| {
            candidate
                .info()
                .is_ok_and(|info| info.name().is_some_and(|known| known.eq_ignore_ascii_case(name)))
        };
        let (named, written) = match &line.value {
            LineRef::Name(name) => (chip.lines().find(|candidate| is_named(candidate, name)), quoted(name)),
            LineRef::Offset(offset) => (None, offset.to_string()),
        };
        // Older kernels name some header lines after their function, such as SDA1 for GPIO2.
        let offset = named.map(|line| line.offset()).or(line.value.conventional_offset());
        let (device, last) = (chip.path().to_owned(), chip.num_lines().saturating_sub(1));
        match offset.filter(|&offset| offset <= last) {
            Some(offset) => Ok(LineAddress { device, offset }),
            None => {
                let allowed = format!("0 to {last}, or a name that gpioinfo lists for {}", device.display());
                Err(line.error(not_allowed(written, allowed)).into())
            }
        }
    }
}

fn find_chip(wanted: &Located<ChipRef>) -> Result<Chip, SetupError> {
    let labels = match &wanted.value {
        ChipRef::Path(path) => return open_chip(&path.canonicalize().unwrap_or_else(|_| path.clone())),
        ChipRef::Label(label) => &[label.as_str()][..],
        ChipRef::Header => &HEADER_LABELS,
    };
    let (mut others, mut failure) = (Vec::new(), None);
    for device in devices() {
        match open_chip(&device) {
            Ok(chip) if labels.iter().any(|label| label.eq_ignore_ascii_case(chip.label())) => {
                return Ok(chip);
            }
            Ok(chip) => others.push(chip),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    let known: Vec<&str> = others.iter().map(Chip::label).collect();
    match (failure, &wanted.value, others.len()) {
        (Some(error), ..) => Err(error),
        (None, _, 0) => Err(SetupError::Unavailable(
            "this machine has no /dev/gpiochip*; --simulate runs without hardware".into(),
        )),
        (None, ChipRef::Header, 1) => Ok(others.remove(0)),
        (None, ChipRef::Label(label), _) => Err(wanted.error(unknown("GPIO chip", label, known)).into()),
        (None, ..) => {
            let problem =
                format!("no Raspberry Pi header was found; set `gpiochip` to one of: {}", known.join(", "));
            Err(wanted.error(problem).into())
        }
    }
}

/// Each chip once, though a Raspberry Pi 5 links a second name to its header.
fn devices() -> BTreeSet<PathBuf> {
    let entries = Path::new("/dev").read_dir().into_iter().flatten().flatten();
    let chips = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"gpiochip"));
    chips.filter_map(|entry| entry.path().canonicalize().ok()).collect()
}

fn open_chip(device: &Path) -> Result<Chip, SetupError> {
    // gpio-cdev hides the kind of an error, so the file is tried first.
    File::open(device).map_err(|error| cannot_open(device, &error, "gpio", "gpiodetect lists the chips"))?;
    Chip::new(device)
        .map_err(|error| SetupError::Unavailable(format!("{} is not a GPIO chip: {error}", device.display())))
}

pub fn check_free(address: &LineAddress) -> Result<(), SetupError> {
    free_line(address).map(drop)
}

/// Takes the line as an output that starts high.
pub fn claim(address: &LineAddress, drive: Drive) -> Result<CdevPin, SetupError> {
    let flags = match drive {
        Drive::PushPull => LineRequestFlags::OUTPUT,
        // Reading such an output gives the real level, so it never has to change direction.
        Drive::OpenDrain => LineRequestFlags::OUTPUT | LineRequestFlags::OPEN_DRAIN | PULL_UP,
    };
    free_line(address)?
        .request(flags, 1, CONSUMER)
        .and_then(CdevPin::new)
        .map_err(|error| refused(address, &error))
}

fn free_line(address: &LineAddress) -> Result<Line, SetupError> {
    let line =
        open_chip(&address.device)?.get_line(address.offset).map_err(|error| refused(address, &error))?;
    let info = line.info().map_err(|error| refused(address, &error))?;
    if !info.is_kernel() {
        return Ok(line);
    }
    let name = info.name().map_or(String::new(), |name| format!(" ({})", name.escape_debug()));
    let holder = info.consumer().map_or("the kernel".into(), quoted);
    let (offset, device) = (address.offset, address.device.display());
    Err(SetupError::Unavailable(format!(
        "line {offset}{name} of {device} is held by {holder}; stop that, or use another line"
    )))
}

fn refused(address: &LineAddress, error: &gpio_cdev::Error) -> SetupError {
    // gpio-cdev gives the errno only as a type of its own version of nix, so it is read by name.
    let hint = match error.source().is_some_and(|cause| cause.to_string().starts_with("EINVAL")) {
        true => "; segpanel needs Linux 5.5 or later, built with GPIO uAPI v1 (CONFIG_GPIO_CDEV_V1)",
        false => "",
    };
    SetupError::Unavailable(format!(
        "cannot use line {} of {}: {error}{hint}",
        address.offset,
        address.device.display()
    ))
}
