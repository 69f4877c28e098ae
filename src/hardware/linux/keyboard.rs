//! A uinput keyboard, so that programs that know nothing of D-Bus can read the keys.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, KeyCode, KeyEvent};

use super::DeviceError;
use super::error::cannot_open;
use crate::hardware::chip::Switch;
use crate::hardware::keypad::{Gesture, KeyAction, SwitchEvent};

pub const UINPUT: &str = "/dev/uinput";

pub struct Keyboard {
    device: VirtualDevice,
    codes: BTreeMap<Switch, KeyCode>,
}

impl Keyboard {
    /// Tells whether `new` would work.
    pub fn check() -> Result<(), DeviceError> {
        std::fs::File::options().read(true).write(true).open(UINPUT).map(drop).map_err(explain)
    }

    pub fn new(panel: &str, codes: &BTreeMap<Switch, KeyCode>) -> Result<Self, DeviceError> {
        let name = format!("segpanel {panel}");
        let keys: AttributeSet<_> = codes.values().copied().collect();
        let device =
            VirtualDevice::builder().and_then(|builder| builder.name(&name).with_keys(&keys)?.build());
        Ok(Self { device: device.map_err(explain)?, codes: codes.clone() })
    }

    pub fn send(&mut self, event: &SwitchEvent) -> io::Result<()> {
        let value = match event.action {
            KeyAction::Released => 0,
            KeyAction::Pressed => 1,
            KeyAction::Gesture(Gesture::Repeat) => 2,
            KeyAction::Gesture(_) => return Ok(()),
        };
        self.codes.get(&event.switch).map_or(Ok(()), |&code| self.device.emit(&[*KeyEvent::new(code, value)]))
    }
}

fn explain(error: io::Error) -> DeviceError {
    cannot_open(Path::new(UINPUT), &error, "segpaneld", "key_codes needs it: sudo modprobe uinput")
}
