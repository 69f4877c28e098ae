//! D-Bus's named errors.

use crate::errors::RequestError;

#[derive(Debug)]
pub struct ErrorReply {
    pub name: String,
    pub text: String,
}

impl ErrorReply {
    /// One of the errors that the D-Bus specification names.
    pub fn standard(kind: &str, text: String) -> Self {
        Self { name: format!("org.freedesktop.DBus.Error.{kind}"), text }
    }
}

impl From<RequestError> for ErrorReply {
    fn from(error: RequestError) -> Self {
        let (kind, text) = match error {
            RequestError::InvalidArgument(text) => ("InvalidArgument", text),
            RequestError::NotSupported(text) => ("NotSupported", text),
            RequestError::NoResponse(text) => ("NoResponse", text),
            RequestError::LimitExceeded(text) => ("LimitExceeded", text),
            RequestError::InvalidConfig(text) => ("InvalidConfig", text),
            RequestError::NotSaved(text) => ("NotSaved", text),
        };
        Self { name: format!("io.segpanel1.Error.{kind}"), text }
    }
}

impl From<zbus::Error> for ErrorReply {
    fn from(error: zbus::Error) -> Self {
        Self::standard("Failed", error.to_string())
    }
}
