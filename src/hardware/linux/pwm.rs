//! Tones through the kernel's PWM, in sysfs. A channel is found by its device, since its chip's number changes
//! between kernels.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::io::Errno;

use super::error::{DeviceError, RESTART, cannot_open};
use crate::hardware::bus::{GpioController, LineAddress};
use crate::hardware::pitch::Pitch;

const CLASS: &str = "/sys/class/pwm";
/// A Raspberry Pi 5's second controller, which is just like the header's.
const FAN: &str = "1f0009c000.pwm";
/// The header's lines that have hardware PWM.
const LINES: [u32; 4] = [12, 13, 18, 19];
/// The device of each Raspberry Pi's controller, and its channel for each of `LINES`.
const CONTROLLERS: [(&str, [u32; 4]); 4] = [
    ("2020c000.pwm", [0, 1, 0, 1]),
    ("3f20c000.pwm", [0, 1, 0, 1]),
    ("fe20c000.pwm", [0, 1, 0, 1]),
    ("1f00098000.pwm", [0, 1, 2, 3]),
];
/// udev gives a channel's files to their group some 30 ms after the export. A claim waits up to
/// `UDEV_TRIES` times as long.
const UDEV_TIME: Duration = Duration::from_millis(30);
const UDEV_TRIES: usize = 25;

/// A channel stays exported and enabled when it is dropped, as the level of a disabled channel is not defined.
pub struct PwmChannel {
    period: File,
    duty_cycle: File,
}

/// The address of a channel that the configuration names outright.
pub fn numbered_channel(chip: u32, channel: u32) -> LineAddress {
    let device = Path::new(CLASS).join(format!("pwmchip{chip}"));
    LineAddress { device, offset: channel, controller: GpioController::Other }
}

/// What `config.txt` needs for this line of the header to have PWM.
pub fn overlay_advice(offset: u32) -> String {
    match offset {
        12 | 13 => format!("add dtoverlay=pwm,pin={offset},func=4 to config.txt"),
        18 | 19 => format!("add dtoverlay=pwm,pin={offset},func=2 to config.txt"),
        _ => format!(
            "only GPIO12, 13, 18 and 19 have hardware PWM, so use one of those, or add dtoverlay=pwm-gpio,gpio={offset} to config.txt"
        ),
    }
}

/// Returns the chip's directory and the number of the channel.
pub fn find(line: &LineAddress) -> Result<(PathBuf, u32), DeviceError> {
    find_in(Path::new(CLASS), line).map_err(DeviceError::NoPwm)
}

fn find_in(class: &Path, line: &LineAddress) -> Result<(PathBuf, u32), String> {
    if line.device.starts_with(class) {
        return check_numbered(&line.device, line.offset).map(|()| (line.device.clone(), line.offset));
    }
    if line.controller == GpioController::Other {
        return Err(format!(
            "line {} of {} has no known PWM channel; name one with `pwmchip` and `channel`",
            line.offset,
            line.device.display()
        ));
    }
    let chips: Vec<PathBuf> =
        class.read_dir().into_iter().flatten().flatten().map(|chip| chip.path()).collect();
    let with_device =
        |name: &str| chips.iter().find(|chip| device_of(chip).as_deref() == Some(name)).cloned();
    let in_hardware = || {
        let place = LINES.iter().position(|&offset| offset == line.offset)?;
        CONTROLLERS.iter().find_map(|(device, channels)| Some((with_device(device)?, channels[place])))
    };
    // The overlay names the device after its line, in hex.
    let in_software = with_device(&format!("pwm_gpio@{:x}", line.offset)).map(|chip| (chip, 0));
    in_software
        .or_else(in_hardware)
        .ok_or_else(|| format!("GPIO{} has no PWM; {}, and reboot", line.offset, overlay_advice(line.offset)))
}

fn check_numbered(chip: &Path, channel: u32) -> Result<(), String> {
    if device_of(chip).as_deref() == Some(FAN) {
        return Err(format!("{} runs the fan; give the buzzer's `line` in its place", chip.display()));
    }
    match fs::read_to_string(chip.join("npwm")).ok().and_then(|count| count.trim().parse::<u32>().ok()) {
        None => Err(format!("there is no {}; switch its PWM on, or give another `pwmchip`", chip.display())),
        Some(count) if channel >= count => {
            Err(format!("{} has no channel {channel}; it has {count}, from 0", chip.display()))
        }
        Some(_) => Ok(()),
    }
}

/// A chip is a link to `.../DEVICE/pwm/pwmchipN`.
fn device_of(chip: &Path) -> Option<String> {
    Some(chip.read_link().ok()?.iter().nth_back(2)?.to_str()?.to_owned())
}

impl PwmChannel {
    /// Leaves the channel silent, whatever an earlier process left it doing.
    pub fn claim(line: &LineAddress, is_active_high: bool) -> Result<Self, DeviceError> {
        let (chip, number) = find(line)?;
        let directory = chip.join(format!("pwm{number}"));
        let name = format!("channel {number} of {}", chip.display());
        let held = |holder: &str| DeviceError::Held(format!("{name} is held by {holder}; use another line"));
        let refused = |error: io::Error| match Errno::from_io_error(&error) {
            Some(Errno::BUSY) => held("a kernel driver"),
            Some(Errno::ACCESS) => cannot_open(&chip.join("export"), &error, "gpio", ""),
            // The unit's sandbox admits only the chips that are there when it starts.
            Some(Errno::ROFS) => {
                DeviceError::Unavailable(format!("{} came after the daemon; {RESTART}", chip.display()))
            }
            _ => DeviceError::Unavailable(format!("cannot use {name}: {error}")),
        };
        if !directory.exists() {
            fs::write(chip.join("export"), number.to_string()).map_err(refused)?;
        }
        let channel = Self::open(&directory).map_err(refused)?;
        channel.duty_cycle.try_lock().map_err(|_| held("another buzzer, whose line has the same channel"))?;
        channel.enable(&directory, is_active_high).map_err(refused)?;
        Ok(channel)
    }

    /// The kernel refuses a period below the duty cycle, so the duty cycle goes to 0 first.
    pub fn sound(&self, pitch: Option<Pitch>) -> io::Result<()> {
        write(&self.duty_cycle, 0)?;
        let Some(Pitch { period_ns }) = pitch else { return Ok(()) };
        write(&self.period, period_ns)?;
        write(&self.duty_cycle, period_ns / 2)
    }

    fn open(directory: &Path) -> io::Result<Self> {
        let open = |name: &str| File::options().write(true).open(directory.join(name));
        let is_forbidden =
            |name| open(name).is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied);
        for _ in 0..UDEV_TRIES {
            if !["period", "duty_cycle", "polarity", "enable"].into_iter().any(is_forbidden) {
                break;
            }
            std::thread::sleep(UDEV_TIME);
        }
        Ok(Self { period: open("period")?, duty_cycle: open("duty_cycle")? })
    }

    /// With its polarity right, a duty cycle of 0 is silence for either kind of buzzer.
    fn enable(&self, directory: &Path, is_active_high: bool) -> io::Result<()> {
        let read = |name: &str| fs::read_to_string(directory.join(name)).map(|text| text.trim().to_owned());
        // A channel that has never been used has no period, and refuses every other write.
        if read("period")? == "0" {
            write(&self.period, Pitch::USUAL.period_ns)?;
        }
        self.sound(None)?;
        let polarity = if is_active_high { "normal" } else { "inversed" };
        if read("polarity")? != polarity {
            fs::write(directory.join("enable"), "0")?;
            fs::write(directory.join("polarity"), polarity)?;
        }
        fs::write(directory.join("enable"), "1")
    }
}

fn write(file: &File, nanoseconds: u32) -> io::Result<()> {
    file.write_all_at(nanoseconds.to_string().as_bytes(), 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A `/sys/class/pwm` with these chips, each by its number and its device.
    fn class_with(chips: &[(u32, &str)]) -> tempfile::TempDir {
        let class = tempfile::tempdir().unwrap();
        for (number, device) in chips {
            let target = format!("devices/{device}/pwm/pwmchip{number}");
            fs::create_dir_all(class.path().join(&target)).unwrap();
            fs::write(class.path().join(&target).join("npwm"), "4\n").unwrap();
            std::os::unix::fs::symlink(target, class.path().join(format!("pwmchip{number}"))).unwrap();
        }
        class
    }

    fn found(class: &tempfile::TempDir, line: &LineAddress) -> String {
        let described =
            |(chip, channel): (PathBuf, u32)| format!("{} {channel}", chip.file_name().unwrap().display());
        find_in(class.path(), line).map_or_else(|problem| problem, described)
    }

    fn gpio(offset: u32) -> LineAddress {
        LineAddress { device: "/dev/gpiochip0".into(), offset, controller: GpioController::Pi5Header }
    }

    #[test]
    fn a_line_has_the_channel_of_its_device_whatever_the_chips_number() {
        let pi4 = class_with(&[(3, "fe20c000.pwm"), (0, "pwm_gpio@11")]);
        let pi5 = class_with(&[(0, "1f0009c000.pwm"), (2, "1f00098000.pwm"), (6, "pwm_gpio@d")]);
        let channels = |class, lines: [u32; 4]| lines.map(|line| found(class, &gpio(line)));
        assert_eq!(
            channels(&pi4, [12, 18, 19, 17]),
            ["pwmchip3 0", "pwmchip3 0", "pwmchip3 1", "pwmchip0 0"]
        );
        assert_eq!(
            channels(&pi5, [12, 18, 19, 13]),
            ["pwmchip2 0", "pwmchip2 2", "pwmchip2 3", "pwmchip6 0"]
        );
    }

    #[test]
    fn a_line_without_pwm_is_told_its_overlay_and_never_gets_the_fans() {
        let class = class_with(&[(0, "1f0009c000.pwm")]);
        for (line, overlay) in
            [(18, "pwm,pin=18,func=2"), (13, "pwm,pin=13,func=4"), (17, "pwm-gpio,gpio=17")]
        {
            let problem = found(&class, &gpio(line));
            assert!(
                problem.starts_with(&format!("GPIO{line} has no PWM")) && problem.contains(overlay),
                "{problem}"
            );
        }
    }

    #[test]
    fn a_numbered_channel_must_be_there_and_not_the_fans() {
        let class = class_with(&[(0, "1f0009c000.pwm"), (1, "other.pwm")]);
        for (chip, offset, expected) in
            [(1, 3, "pwmchip1 3"), (1, 4, "no channel 4"), (0, 0, "runs the fan"), (2, 0, "there is no")]
        {
            let device = class.path().join(format!("pwmchip{chip}"));
            let outcome = found(&class, &LineAddress { device, offset, controller: GpioController::Other });
            assert!(outcome.contains(expected), "{outcome}");
        }
    }
}
