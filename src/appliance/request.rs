//! What a client can ask of a panel or of a layer.

use serde::{Deserialize, Serialize};

use crate::display::panel::{Content, ContentId, IndicatorState, LayerId, NotifyOptions, SavedLayer};
use crate::display::sound::Sound;
use crate::question::{QuestionRequest, SavedQuestion, Value};

/// An empty `field` is the whole display, and a grab of no names takes every key.
pub enum Request {
    Show { field: String, content: Content, id: Option<ContentId> },
    PauseTimer { field: String, is_paused: bool },
    AddToTimer { field: String, seconds: f64, id: Option<ContentId> },
    SetSegments { first_digit: usize, segments: Vec<u8> },
    SetWideSegments { first_digit: usize, segments: Vec<u16> },
    SetPixels(Vec<u8>),
    SetIndicators(Vec<(String, IndicatorState)>),
    ClearField(String),

    // These requests act on the whole panel.
    Notify { field: String, content: Content, options: NotifyOptions },
    Dismiss,
    WriteRam { offset: usize, bytes: Vec<u8> },
    Clear,
    SetBrightness(i128),
    SetEnabled(bool),
    Play { sound: Sound, id: Option<ContentId> },
    Wake,
    SetLocked(bool),
    SetPreferences(Vec<(String, Value)>),
    ResetPreferences,
    OpenMenu,
    AcquireLayer { layer: LayerId, priority: i32 },

    // These requests need a layer.
    ReleaseLayer,
    GrabKeys(Vec<String>),
    UngrabKeys,
    KeepAwake(bool),
    Resume(Option<Checkpoint>),
    Ask(QuestionRequest),
    CancelQuestion { id: String },
}

/// All that it takes to make a layer again. The layer's client keeps it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint {
    #[serde(flatten)]
    pub(super) layer: SavedLayer,
    #[serde(default)]
    pub(super) question: Option<SavedQuestion>,
}
