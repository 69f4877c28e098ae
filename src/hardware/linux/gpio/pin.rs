//! A claimed line, through either uAPI.

use embedded_hal::digital::{self, ErrorKind, ErrorType, InputPin, OutputPin, PinState};
use gpiocdev::Request;
use gpiocdev::line::Value;
use linux_embedded_hal::CdevPin;

pub enum ClaimedLine {
    V1(CdevPin),
    V2(Box<Request>),
}

/// Boxed, so that the result of a pin call fits in registers.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct LineError(Box<dyn std::error::Error>);

impl LineError {
    #[cold]
    fn new(error: impl std::error::Error + 'static) -> Self {
        Self(Box::new(error))
    }
}

impl digital::Error for LineError {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Other
    }
}

impl ErrorType for ClaimedLine {
    type Error = LineError;
}

impl OutputPin for ClaimedLine {
    fn set_low(&mut self) -> Result<(), LineError> {
        self.set_state(PinState::Low)
    }

    fn set_high(&mut self) -> Result<(), LineError> {
        self.set_state(PinState::High)
    }

    #[inline(always)]
    fn set_state(&mut self, state: PinState) -> Result<(), LineError> {
        match self {
            Self::V1(pin) => pin.set_state(state).map_err(LineError::new),
            Self::V2(request) => request.set_lone_value(bool::from(state).into()).map_err(LineError::new),
        }
    }
}

impl InputPin for ClaimedLine {
    #[inline(always)]
    fn is_high(&mut self) -> Result<bool, LineError> {
        match self {
            Self::V1(pin) => pin.is_high().map_err(LineError::new),
            Self::V2(request) => Ok(request.lone_value().map_err(LineError::new)? == Value::Active),
        }
    }

    fn is_low(&mut self) -> Result<bool, LineError> {
        Ok(!self.is_high()?)
    }
}
