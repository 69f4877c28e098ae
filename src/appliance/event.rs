//! What comes out of the core. Frames, signals, the history, the files and uinput all follow this one list.

use super::request::Request;
use crate::display::panel::{ContentEvent, IdleState, LayerId, WriteTarget};
use crate::input::{KeyEvent, LostGrab, SwitchEvent, Unheard};
use crate::question::{QuestionEvent, StoredChanges, Value};

pub enum Event {
    /// A request has been carried out.
    Accepted {
        target: WriteTarget,
        request: Box<Request>,
    },
    /// `Appliance::shown` has been rendered again.
    Redrawn,
    /// With `is_secret`, the key may be part of a secret, and must be kept nowhere.
    Key {
        event: KeyEvent,
        is_secret: bool,
    },
    /// A press has gone to nobody.
    Unheard {
        key: String,
        reason: Unheard,
        is_secret: bool,
    },
    Switch(SwitchEvent),
    GrabLost(LostGrab),
    Lock {
        is_locked: bool,
    },
    Idle(IdleState),
    Content(ContentEvent),
    Question(QuestionEvent),
    Menu {
        is_open: bool,
    },
    /// A layer has gone because its client has.
    LayerLost {
        layer: LayerId,
        client: String,
    },
    /// These changes are to be on the disk, all or none, before anyone is told of a later `Preference`.
    SavePreferences(StoredChanges),
    Preference {
        name: String,
        value: Value,
    },
    /// `Appliance::save` has something new.
    SaveState(Urgency),
    /// A sentence for the log and the history.
    Warning(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// Save before sending any more messages, so that no crash takes back what a client has heard.
    AtOnce,
    /// Ordinary writes may gather first.
    Soon,
}
