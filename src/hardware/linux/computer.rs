//! What kind of computer this is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computer {
    /// The lines beyond a Pi's header control the board itself, such as its Wi-Fi.
    RaspberryPi,
    /// A Compute Module that brings out GPIO0 to GPIO45. A CM4 and a CM5 use those lines as a Pi does.
    ComputeModule,
    Unknown,
}

impl Computer {
    pub(super) fn from_device_tree() -> Self {
        let compatible =
            std::fs::read_to_string("/sys/firmware/devicetree/base/compatible").unwrap_or_default();
        match compatible.split('\0').find_map(|board| board.strip_prefix("raspberrypi,")) {
            Some("compute-module" | "3-compute-module" | "4-compute-module-s") => Self::ComputeModule,
            Some(_) => Self::RaspberryPi,
            None => Self::Unknown,
        }
    }
}
