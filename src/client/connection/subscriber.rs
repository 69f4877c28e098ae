//! The client's match rules on the bus, and the messages that they bring, in order.

use std::sync::PoisonError;

use anyhow::Result;
use futures_util::StreamExt;
use tokio::sync::mpsc;
use zbus::message::Type;
use zbus::{Connection, Message, MessageStream};

use super::Client;
use super::owner_check::{OwnerCheck, owner_in};
use crate::api::{BUS_NAME, DBUS};

pub enum Incoming {
    Message(Message),
    /// Who has the daemon's name at this place among the signals.
    Owner(Option<String>),
    Resubscribed,
}

/// What the client needs to end the subscription of one `Signals`, and to make it again.
#[derive(Clone)]
pub struct Subscriber {
    rules: Vec<String>,
    incoming: mpsc::WeakUnboundedSender<Incoming>,
}

impl Client {
    pub(super) async fn subscribe(&self, rules: &[String]) -> Result<mpsc::UnboundedReceiver<Incoming>> {
        let (sender, incoming) = mpsc::unbounded_channel();
        let rules = rules.iter().map(|rule| format!("type='signal',sender='{BUS_NAME}',{rule}")).collect();
        let subscriber = Subscriber { rules, incoming: sender.downgrade() };
        // A stream that nobody polls would stall the replies behind it.
        tokio::spawn(forward(MessageStream::from(&self.connection), sender));
        let owners = format!("type='signal',sender='{DBUS}',member='NameOwnerChanged',arg0='{BUS_NAME}'");
        for rule in [&owners].into_iter().chain(&subscriber.rules) {
            self.call_bus("AddMatch", rule).await?;
        }
        self.subscribers.lock().unwrap_or_else(PoisonError::into_inner).push(subscriber);
        Ok(incoming)
    }

    /// The bus keeps none of the daemon's broadcasts for this client during `pause`.
    pub async fn unsubscribed_during(&self, pause: impl FnOnce() -> Result<()>) -> Result<()> {
        let subscribers = self.subscribers.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let rules = || subscribers.iter().flat_map(|subscriber| &subscriber.rules);
        for rule in rules() {
            self.call_bus("RemoveMatch", rule).await?;
        }
        pause()?;
        for rule in rules() {
            self.call_bus("AddMatch", rule).await?;
        }
        for incoming in subscribers.iter().filter_map(|subscriber| subscriber.incoming.upgrade()) {
            _ = incoming.send(Incoming::Resubscribed);
        }
        Ok(())
    }
}

/// Ends with the connection, or with the `Signals`.
async fn forward(mut stream: MessageStream, sender: mpsc::UnboundedSender<Incoming>) -> Option<()> {
    let (connection, mut owner_check) = (Connection::from(&stream), OwnerCheck::default());
    loop {
        let message = stream.next().await?.ok()?;
        if owner_check.note(&message, &connection).await.ok()? {
            sender.send(Incoming::Owner(owner_in(&message))).ok()?;
        } else if message.message_type() == Type::Signal || lists_preferences(&message) {
            sender.send(Incoming::Message(message)).ok()?;
        }
    }
}

/// Goes by the signature, which no other reply has.
pub fn lists_preferences(message: &Message) -> bool {
    message.message_type() == Type::MethodReturn && message.body().signature() == "a(sv)"
}
