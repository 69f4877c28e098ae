//! What kind of computer this is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computer {
    /// Its lines beyond the header work the board itself, such as its Wi-Fi.
    RaspberryPi,
    /// It brings more lines out than the header has.
    ComputeModule,
    Unknown,
}

impl Computer {
    pub(super) fn from_device_tree() -> Self {
        let compatible =
            std::fs::read_to_string("/sys/firmware/devicetree/base/compatible").unwrap_or_default();
        match compatible.split('\0').find(|board| board.starts_with("raspberrypi,")) {
            Some(board) if board.contains("compute-module") => Self::ComputeModule,
            Some(_) => Self::RaspberryPi,
            None => Self::Unknown,
        }
    }
}
