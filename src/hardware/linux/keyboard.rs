//! A uinput keyboard, so that programs that know nothing of D-Bus can read the keys.

use std::io;
use std::path::Path;

use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, KeyCode, KeyEvent};

use super::DeviceError;
use super::error::cannot_open;

pub const UINPUT: &str = "/dev/uinput";

pub struct Keyboard(VirtualDevice);

/// The values of an `EV_KEY` event.
#[derive(Clone, Copy)]
pub enum EvKeyValue {
    Up = 0,
    Down = 1,
    Repeat = 2,
}

impl Keyboard {
    /// Fails if `new` would fail.
    pub fn check() -> Result<(), DeviceError> {
        std::fs::File::options().read(true).write(true).open(UINPUT).map(drop).map_err(explain)
    }

    pub fn new(panel: &str, codes: impl Iterator<Item = KeyCode>) -> Result<Self, DeviceError> {
        let name = format!("segpanel {panel}");
        let keys: AttributeSet<_> = codes.collect();
        let device =
            VirtualDevice::builder().and_then(|builder| builder.name(&name).with_keys(&keys)?.build());
        device.map(Self).map_err(explain)
    }

    pub fn send(&mut self, code: KeyCode, value: EvKeyValue) -> io::Result<()> {
        self.0.emit(&[*KeyEvent::new(code, value as i32)])
    }
}

fn explain(error: io::Error) -> DeviceError {
    cannot_open(Path::new(UINPUT), &error, "segpaneld", "key_codes needs it: sudo modprobe uinput")
}
