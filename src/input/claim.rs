//! Who wants which keys.

use crate::display::panel::{KeySet, Layer, LayerRank};

/// The place in the stack of a grab or of a question. A question is just above its own layer's grab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    pub rank: LayerRank,
    pub is_question: bool,
}

/// The layer's grab and then its question, if it has them, each with the keys that it wants.
pub fn claims_of(layer: &Layer) -> impl DoubleEndedIterator<Item = (Claim, &KeySet)> {
    let claim = |is_question| Claim { rank: layer.rank, is_question };
    let grab = (layer.grab != KeySet::NONE).then_some((claim(false), &layer.grab));
    grab.into_iter().chain(layer.is_asking().then_some((claim(true), &KeySet::EveryKey)))
}
