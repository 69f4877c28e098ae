//! A uinput keyboard, so that programs that know nothing of D-Bus can read the keys.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, KeyCode, KeyEvent};

use super::cannot_open;
use crate::daemon::SetupError;
use crate::hardware::chip::Switch;
use crate::hardware::keypad::{Action, Event, Gesture};

pub struct Keyboard {
    device: VirtualDevice,
    codes: BTreeMap<Switch, KeyCode>,
}

impl Keyboard {
    pub fn new(panel: &str, codes: &BTreeMap<Switch, KeyCode>) -> Result<Self, SetupError> {
        let (name, keys) =
            (format!("segpanel {panel}"), codes.values().copied().collect::<AttributeSet<_>>());
        let device =
            VirtualDevice::builder().and_then(|builder| builder.name(&name).with_keys(&keys)?.build());
        let explain = |error| {
            cannot_open(
                Path::new("/dev/uinput"),
                &error,
                "segpaneld",
                "key_codes needs it: sudo modprobe uinput",
            )
        };
        Ok(Self { device: device.map_err(explain)?, codes: codes.clone() })
    }

    pub fn send(&mut self, event: &Event) -> io::Result<()> {
        let value = match event.action {
            Action::Released => 0,
            Action::Pressed => 1,
            Action::Gesture(Gesture::Repeat) => 2,
            Action::Gesture(_) => return Ok(()),
        };
        self.codes.get(&event.switch).map_or(Ok(()), |&code| self.device.emit(&[*KeyEvent::new(code, value)]))
    }
}
