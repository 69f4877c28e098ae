//! The daemon's connection to the bus.

use std::num::NonZeroUsize;
use std::time::Duration;

use futures_util::StreamExt;
use zbus::fdo::{RequestNameFlags, RequestNameReply};
use zbus::{Connection, Message, MessageStream};

use crate::api::{BUS_NAME, BusAddress, DBUS, DBUS_PATH, error_reply};
use crate::daemon::SetupError;

/// Calls read ahead. The rest stay with the bus, which has quotas for them.
const READ_AHEAD: NonZeroUsize = NonZeroUsize::new(8).unwrap();
/// A bus that takes nothing for this long counts as lost.
const SEND_TIMEOUT: Duration = Duration::from_secs(20);

const DEPARTURES: &str = "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''";

pub struct BusConnection {
    connection: Connection,
    /// One stream for calls and departures keeps them in order.
    incoming: MessageStream,
}

impl BusConnection {
    pub async fn open(address: &BusAddress) -> Result<Self, SetupError> {
        let failed =
            |error: zbus::Error| SetupError::Unavailable(format!("cannot serve on {address}: {error}"));
        let connection = address.builder().max_queued(READ_AHEAD).build().await.map_err(failed)?;
        let incoming = MessageStream::from(&connection);
        let request = (BUS_NAME, RequestNameFlags::DO_NOT_QUEUE);
        let reply = match connection
            .call_method(Some(DBUS), DBUS_PATH, Some(DBUS), "RequestName", &request)
            .await
        {
            Err(error) if error_reply(&error).is_some_and(|(name, _)| name == "AccessDenied") => {
                let fix = "run it as root or as the segpaneld service, with io.segpanel1.conf in /usr/share/dbus-1/system.d";
                return Err(SetupError::Unavailable(format!(
                    "{address} does not let this user own {BUS_NAME}; {fix}"
                )));
            }
            reply => {
                reply.and_then(|reply| reply.body().deserialize::<RequestNameReply>()).map_err(failed)?
            }
        };
        if reply != RequestNameReply::PrimaryOwner {
            return Err(SetupError::Unavailable(format!(
                "another segpaneld already owns {BUS_NAME} on {address}"
            )));
        }
        // No reply is awaited, as it could be stuck behind calls that nobody is reading yet.
        let subscribe =
            Message::method_call(DBUS_PATH, "AddMatch").destination(DBUS).interface(DBUS).build(&DEPARTURES);
        connection.send(&subscribe.map_err(failed)?).await.map_err(failed)?;
        Ok(Self { connection, incoming })
    }

    pub async fn receive(&mut self) -> Result<Message, SetupError> {
        self.incoming.next().await.ok_or_else(|| lost("it closed the connection"))?.map_err(lost)
    }

    pub async fn send(&self, messages: &[Message]) -> Result<(), SetupError> {
        if messages.is_empty() {
            return Ok(());
        }
        tokio::time::timeout(SEND_TIMEOUT, self.connection.send_all(messages))
            .await
            .map_err(lost)?
            .map_err(lost)
    }
}

fn lost(cause: impl std::fmt::Display) -> SetupError {
    SetupError::Unavailable(format!("lost the bus ({cause}); exiting, to be started again"))
}
