//! What goes into a panel's input, and what comes out.

use std::time::Duration;

use super::gesture::Gesture;
use crate::display::panel::{LayerId, Owner, WriteTarget};
use crate::hardware::contacts::ContactChange;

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
    Layer {
        id: LayerId,
        owner: Owner,
    },
    /// The question on a layer, whose owner hears nothing of the key.
    Question {
        layer: LayerId,
        owner: Owner,
    },
}

impl Recipient {
    /// The owner of the recipient's layer. `None` for the panel.
    pub fn owner(&self) -> Option<&Owner> {
        match self {
            Self::Panel => None,
            Self::Layer { owner, .. } | Self::Question { owner, .. } => Some(owner),
        }
    }

    pub fn target(&self) -> WriteTarget {
        match self {
            Self::Panel => WriteTarget::Base,
            Self::Layer { id, .. } | Self::Question { layer: id, .. } => WriteTarget::Layer(*id),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub recipient: Recipient,
    pub key: String,
    pub action: KeyAction,
    /// A stop key has an event for the panel, and one for each layer.
    pub is_stop: bool,
    /// True if the key has become part of a chord, or the panel has ended the keystroke before the key came up.
    /// Always true for a knob's key, which has no gestures.
    pub is_interrupted: bool,
    pub time: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SwitchEvent {
    pub name: String,
    pub is_on: bool,
    pub time: Duration,
}

/// A reload has taken away keys that this layer had grabbed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LostGrab {
    pub layer: LayerId,
    pub client: String,
    pub keys: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unheard {
    Woke,
    Acknowledged,
    Refused,
    /// The question that has the key cannot be seen.
    Unseen,
    Dropped,
}

/// What should happen because of some input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Counts as activity, which wakes the panel.
    Wake,
    KeyBeep,
    LockChanged,
    /// The lock has refused a press.
    Refusal,
    /// A press has ended the alarm. `key` is given if programs hear that press.
    Acknowledge {
        key: Option<String>,
    },
    /// A stop key has been pressed.
    Stop,
    OpenPreferences,
    /// A press goes to nobody.
    Unheard {
        key: String,
        reason: Unheard,
    },
    Key(KeyEvent),
    Switch(SwitchEvent),
    GrabLost(LostGrab),
}
