//! The ways in which bytes reach a chip. Knows their timing, and nothing of their meaning.

pub mod gpio;
pub mod i2c;
pub mod spi;

/// The way to one chip. A transfer is its bytes as they are on the wire, so on I2C the first is
/// the 7-bit address.
pub trait Wire: Send {
    /// Ends whatever transfer the chip was left in, and does what `measure` does.
    fn recover(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Learns the timing of the lines, which changes with the module that is plugged in.
    fn measure(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn write(&mut self, transfers: &[Vec<u8>]) -> Result<(), Fault>;

    /// Sends `first`, then fills `answer` in the same transfer.
    fn read(&mut self, first: u8, answer: &mut [u8]) -> Result<(), Fault>;
}

/// How a bit-serial chip tells one transfer from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A transfer lasts while STB is low.
    Strobed,
    /// A transfer lies between start and stop conditions.
    TwoWire,
    /// As `TwoWire`, with an acknowledge on a ninth clock.
    TwoWireAck,
}

/// Why a transfer failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the chip does not acknowledge")]
    NoAck,
    #[error("key reads give all ones, as when no chip is there")]
    AllOnes,
    #[error("the data line is stuck low")]
    StuckLow,
    #[error("SPI writes echo as all ones")]
    EchoHigh,
    #[error("SPI writes echo as all zeros")]
    EchoLow,
    #[error("SPI writes echo with wrong bits")]
    EchoGarbled,
    #[error("the I2C bus is stuck: transfers time out, as when SCL is held low")]
    I2cTimeout,
    #[error("the I2C bus is stuck: transfers lose arbitration, as when SDA is held low")]
    I2cArbitrationLost,
    #[error("the bus is too slow: a frame takes over a second")]
    SlowBus,
    #[error("the SPI controller refuses mode 3")]
    SpiModeRefused,
    /// A fault of a panel's own lines. The text includes the fix.
    #[error("{0}")]
    OfOwnLines(String),
    #[error("the device failed: {0}")]
    Device(String),
}

impl Fault {
    /// The cause, and what to do about it.
    pub fn with_fix(&self) -> String {
        let fix = match self {
            Self::NoAck | Self::AllOnes => {
                "check its power and ground, and that the wires are on the configured pins"
            }
            Self::StuckLow => "look for a short to ground, and for a module without power",
            Self::EchoHigh => "join MOSI to DIO through a resistor of 1 k",
            Self::EchoLow => "wire MISO to DIO, and look for a module without power",
            Self::EchoGarbled => "wire MISO to DIO, shorten the cable, or lower clock_khz",
            Self::I2cTimeout | Self::I2cArbitrationLost => {
                "look for a short to ground, and for a device on that bus that has no power or needs a power cycle"
            }
            Self::SlowBus => {
                "look for a device or a program that keeps the bus busy, and for a very low clock rate"
            }
            Self::SpiModeRefused => "use SPI0, as a Pi 4's SPI1 lacks that mode",
            Self::OfOwnLines(_) => return self.to_string(),
            Self::Device(_) => "look in the kernel's log, with dmesg",
        };
        format!("{self}; {fix}")
    }

    #[cold]
    pub fn device(error: impl std::fmt::Display) -> Self {
        Self::Device(error.to_string())
    }
}
