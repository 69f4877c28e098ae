//! What goes into a panel's input, and what comes out.

use std::time::Duration;

use super::gesture::Gesture;
use crate::display::panel::{LayerId, WriteTarget};
use crate::hardware::keypad::ContactChange;

/// What a part has reported, by the name that the configuration gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputEvent {
    pub name: String,
    pub change: ContactChange,
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAction {
    Pressed,
    Released,
    Gesture(Gesture),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recipient {
    Panel,
    Layer { id: LayerId, owner: String },
}

impl Recipient {
    pub fn target(&self) -> WriteTarget {
        match self {
            Self::Panel => WriteTarget::Base,
            Self::Layer { id, .. } => WriteTarget::Layer(*id),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub recipient: Recipient,
    pub key: String,
    pub action: KeyAction,
    pub time: Duration,
}

/// What clients are to be told.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputSignal {
    Key(KeyEvent),
    Switch {
        name: String,
        is_on: bool,
        time: Duration,
    },
    /// A reload has taken away keys that this layer had grabbed.
    GrabLost {
        layer: LayerId,
        owner: String,
        keys: Vec<String>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unheard {
    Woke,
    Acknowledged,
    Refused,
    Dropped,
}

/// What should happen because of some input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// There has been activity.
    Wake,
    KeyBeep,
    LockChanged,
    /// The lock has refused a press.
    Refusal,
    /// A press has answered the notification that waited for one.
    Acknowledge,
    OpenPreferences,
    /// A press goes to nobody.
    Unheard {
        key: String,
        reason: Unheard,
    },
    Signal(InputSignal),
}
