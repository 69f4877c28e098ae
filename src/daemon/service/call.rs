//! One method call, and the ways in which it can end.

use std::num::NonZeroU32;

use zbus::message::{Body, Flags};
use zbus::{DynamicType, Message};

use super::Service;
use super::objects::Object;
use crate::refusal::Refusal;

pub type Outcome = Result<(), Failure>;

/// An error reply.
#[derive(Debug)]
pub struct Failure {
    name: String,
    text: String,
}

impl Failure {
    /// One of the errors that the D-Bus specification names.
    pub fn standard(kind: &str, text: String) -> Self {
        Self { name: format!("org.freedesktop.DBus.Error.{kind}"), text }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        let (kind, text) = match refusal {
            Refusal::InvalidArgument(text) => ("InvalidArgument", text),
            Refusal::NotSupported(text) => ("NotSupported", text),
            Refusal::NoResponse(text) => ("NoResponse", text),
            Refusal::LimitExceeded(text) => ("LimitExceeded", text),
            Refusal::InvalidConfig(text) => ("InvalidConfig", text),
        };
        Self { name: format!("io.segpanel1.Error.{kind}"), text }
    }
}

impl From<zbus::Error> for Failure {
    fn from(error: zbus::Error) -> Self {
        Self::standard("Failed", error.to_string())
    }
}

#[derive(Clone)]
pub struct Call {
    pub message: Message,
    pub body: Body,
    pub object: Object,
}

/// Where a reply goes. Unlike the call, it is small whatever the arguments were.
pub struct Caller {
    name: String,
    serial: NonZeroU32,
}

/// A reply that is sent later, when it is known how the call has ended.
pub struct Reply {
    caller: Caller,
    success: Message,
}

impl Call {
    pub fn new(message: Message, service: &Service) -> Self {
        let object = message.header().path().map_or(Object::Missing, |path| Object::at(service, path));
        Self { body: message.body(), object, message }
    }

    pub fn arguments<'a, T: zbus::wire::DynamicDeserialize<'a>>(&'a self) -> Result<T, Refusal> {
        self.body
            .deserialize()
            .map_err(|error| Refusal::InvalidArgument(format!("cannot read the arguments: {error}")))
    }

    pub fn sender(&self) -> String {
        self.message.header().sender().map(ToString::to_string).unwrap_or_default()
    }

    /// `None` if no reply is wanted.
    pub fn caller(&self) -> Option<Caller> {
        let header = self.message.primary_header();
        (!header.flags().contains(Flags::NO_REPLY_EXPECTED))
            .then(|| Caller { name: self.sender(), serial: header.serial_num() })
    }

    /// `None` if no reply is wanted.
    pub fn deferred_reply(
        &self,
        body: &(impl serde::Serialize + DynamicType),
    ) -> zbus::Result<Option<Reply>> {
        let Some(caller) = self.caller() else { return Ok(None) };
        Ok(Some(Reply { caller, success: self.reply(body)? }))
    }

    pub fn reply(&self, body: &(impl serde::Serialize + DynamicType)) -> zbus::Result<Message> {
        Message::method_return(&self.message.header()).build(body)
    }
}

impl Caller {
    pub fn error(&self, failure: &Failure) -> zbus::Result<Message> {
        Message::error_for_serial(self.name.as_str(), self.serial, failure.name.as_str()).build(&failure.text)
    }
}

impl Reply {
    pub fn succeed(self) -> Message {
        self.success
    }

    pub fn fail(self, refusal: Refusal) -> zbus::Result<Message> {
        self.caller.error(&refusal.into())
    }
}
