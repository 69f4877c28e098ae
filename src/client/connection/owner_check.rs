//! Finds out who has the daemon's name, after the bus may have dropped the signal that told of a new owner.
//!
//! dbus-daemon drops all messages for a client whose queue is full, as after a long stop. That client then has
//! a long run of signals to read. So it asks for the owner after every few signals.

use std::num::NonZeroU32;

use zbus::message::Type;
use zbus::{Connection, Message};

use crate::api::{BUS_NAME, DBUS, DBUS_PATH};

/// Fewer than a socket holds, so that the queue has room for the last answer.
const SIGNALS_BETWEEN_QUESTIONS: u64 = 32;

#[derive(Default)]
pub struct OwnerCheck {
    signals: u64,
    /// The serials of the questions, oldest first.
    unanswered: Vec<NonZeroU32>,
}

impl OwnerCheck {
    /// Takes each message of the `connection`. Returns true if the message answers a question about the owner.
    pub async fn note(&mut self, message: &Message, connection: &Connection) -> zbus::Result<bool> {
        if message.message_type() != Type::Signal {
            let header = message.header();
            let serial = header.reply_serial().filter(|_| header.sender().is_some_and(|it| it == DBUS));
            let answered = self.unanswered.iter().position(|asked| Some(*asked) == serial);
            return Ok(answered.map(|index| self.unanswered.drain(..=index)).is_some());
        }
        self.signals += 1;
        if self.signals.is_multiple_of(SIGNALS_BETWEEN_QUESTIONS) {
            let question = Message::method_call(DBUS_PATH, "GetNameOwner")
                .destination(DBUS)
                .interface(DBUS)
                .build(&BUS_NAME)?;
            self.unanswered.push(question.primary_header().serial_num());
            connection.send(&question).await?;
        }
        Ok(false)
    }
}

/// `None` if the daemon is not running.
pub fn owner_in(answer: &Message) -> Option<String> {
    answer.body().deserialize().ok().filter(|_| answer.message_type() == Type::MethodReturn)
}
