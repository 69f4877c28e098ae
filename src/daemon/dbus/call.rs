//! One method call, and the ways in which it can end.

use std::num::NonZeroU32;

use tracing::debug;
use zbus::message::{Body, Flags};
use zbus::{DynamicType, Message};

use super::error_reply::ErrorReply;
use crate::display::panel::WriteTarget;
use crate::errors::{RequestError, printable};

pub type CallResult = Result<(), ErrorReply>;

#[derive(Clone)]
pub struct Call {
    pub message: Message,
    pub body: Body,
    pub object: ObjectRef,
    /// The unique name of the caller's connection.
    pub sender: String,
}

/// What is at the path that was called.
#[derive(Clone, Copy, Debug)]
pub enum ObjectRef {
    Missing,
    /// A path that has no object, and only leads to other paths.
    Branch,
    Manager,
    /// A panel, by its index, or one of its layers.
    Panel(usize, WriteTarget),
}

/// Where a reply goes. Unlike a `Call`, a `Caller` is small whatever the arguments were.
pub struct Caller {
    name: String,
    serial: NonZeroU32,
}

/// A reply that is sent later, when it is known how the call has ended.
pub struct DeferredReply {
    caller: Caller,
    success: Message,
}

impl ObjectRef {
    pub fn panel(self) -> Result<(usize, WriteTarget), ErrorReply> {
        match self {
            Self::Panel(index, target) => Ok((index, target)),
            _ => Err(ErrorReply::standard("UnknownObject", "this object is not a panel".into())),
        }
    }
}

impl Call {
    pub fn new(object: ObjectRef, message: Message) -> Self {
        let sender = message.header().sender().map(ToString::to_string).unwrap_or_default();
        Self { body: message.body(), object, sender, message }
    }

    /// The arguments are left out, as they can hold a secret. So are the calls that press simulated keys, whose
    /// count could give a secret away.
    pub fn log(&self, method: &str) {
        if tracing::enabled!(tracing::Level::DEBUG)
            && !matches!(method, "Press" | "SetKey")
            && let Some(path) = self.message.header().path()
        {
            debug!("{} calls {method} on {path}", self.sender);
        }
    }

    pub fn arguments<'a, T: zbus::wire::DynamicDeserialize<'a>>(&'a self) -> Result<T, RequestError> {
        self.body
            .deserialize()
            .map_err(|error| RequestError::InvalidArgument(format!("cannot read the arguments: {error}")))
    }

    /// `None` if no reply is wanted.
    pub fn caller(&self) -> Option<Caller> {
        let header = self.message.primary_header();
        (!header.flags().contains(Flags::NO_REPLY_EXPECTED))
            .then(|| Caller { name: self.sender.clone(), serial: header.serial_num() })
    }

    /// `None` if no reply is wanted.
    pub fn deferred_reply(
        &self,
        body: &(impl serde::Serialize + DynamicType),
    ) -> zbus::Result<Option<DeferredReply>> {
        let Some(caller) = self.caller() else { return Ok(None) };
        Ok(Some(DeferredReply { caller, success: self.reply(body)? }))
    }

    pub fn reply(&self, body: &(impl serde::Serialize + DynamicType)) -> zbus::Result<Message> {
        Message::method_return(&self.message.header()).build(body)
    }
}

impl Caller {
    pub fn error(&self, error_reply: &ErrorReply) -> zbus::Result<Message> {
        debug!("{} gets {}: {}", self.name, error_reply.name, printable(&error_reply.text));
        Message::error_for_serial(self.name.as_str(), self.serial, error_reply.name.as_str())
            .build(&error_reply.text)
    }
}

impl DeferredReply {
    pub fn succeed(self) -> Message {
        self.success
    }

    pub fn fail(self, error: RequestError) -> zbus::Result<Message> {
        self.caller.error(&error.into())
    }
}
