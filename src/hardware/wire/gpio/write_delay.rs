//! When a write reaches its pin, which differs between computers.
//!
//! Time that passes after a delayed write proves nothing about the pin. So such an edge is timed
//! from a later call that flushes it, and a read always does.

use super::Drive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteDelay {
    /// A write arrives before its call returns, as up to a Raspberry Pi 3.
    None,
    /// Any write may be held until the next access of any kind, as on a Raspberry Pi 4.
    UntilNextAccess,
    /// Writes queue on a PCIe link, as on a Raspberry Pi 5. A change of direction, which is how open
    /// drain is made, waits for that queue.
    Posted,
    /// Any write may be late, and only a read is known to flush it.
    Unknown,
}

impl WriteDelay {
    /// Whether a write to such a line may arrive after its call has returned.
    pub(super) fn applies_to(self, drive: Drive) -> bool {
        match self {
            Self::None => false,
            Self::Posted => drive == Drive::PushPull,
            Self::UntilNextAccess | Self::Unknown => true,
        }
    }
}
