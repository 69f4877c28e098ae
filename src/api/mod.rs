//! The names and types of the D-Bus API, which the daemon and the client share.

mod layout;
pub mod value;

use std::time::Duration;

pub use layout::Layout;
use zbus::connection::Builder;
use zbus::{DBusError, Message};

pub const BUS_NAME: &str = "io.segpanel1";
pub const ROOT: &str = "/io/segpanel1";
/// Who the bus policy lets in, besides root.
pub const GROUP: &str = "segpanel";
/// How long a call waits for its reply. It is libdbus's default.
pub const CALL_TIMEOUT: Duration = Duration::from_secs(25);

pub const MANAGER: &str = "io.segpanel1.Manager";
pub const PANEL: &str = "io.segpanel1.Panel";
pub const DISPLAY: &str = "io.segpanel1.Display";
pub const MATRIX: &str = "io.segpanel1.Matrix";
pub const BUZZER: &str = "io.segpanel1.Buzzer";
pub const KEYPAD: &str = "io.segpanel1.Keypad";
pub const SWITCHES: &str = "io.segpanel1.Switches";
pub const LAYER: &str = "io.segpanel1.Layer";
pub const QUESTION: &str = "io.segpanel1.Question";
pub const PREFERENCES: &str = "io.segpanel1.Preferences";
pub const HISTORY: &str = "io.segpanel1.History";
pub const SIMULATOR: &str = "io.segpanel1.Simulator";

/// The bus's own name, which is also its interface's.
pub const DBUS: &str = "org.freedesktop.DBus";
pub const DBUS_PATH: &str = "/org/freedesktop/DBus";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
pub const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";

#[derive(Clone, Debug)]
pub enum BusAddress {
    System,
    Session,
    Other(String),
}

impl BusAddress {
    pub fn builder(&self) -> Builder<'_> {
        let builder = match self {
            Self::System => Builder::system(),
            Self::Session => Builder::session(),
            Self::Other(address) => Builder::address(address.as_str()),
        };
        builder.method_timeout(CALL_TIMEOUT)
    }
}

impl std::fmt::Display for BusAddress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::System => f.write_str("the system bus"),
            Self::Session => f.write_str("the session bus"),
            Self::Other(address) => write!(f, "the bus at {}", address.escape_debug()),
        }
    }
}

/// The last part of an error reply's name, and its text. zbus has two forms for such a reply.
pub fn error_reply(error: &zbus::Error) -> Option<(String, String)> {
    let (name, text) = match error {
        zbus::Error::MethodError(name, text, _) => (name.to_string(), text.as_deref()),
        zbus::Error::FDO(error) => (error.name().to_string(), error.description()),
        _ => return None,
    };
    Some((name.rsplit('.').next()?.to_owned(), text.unwrap_or(&name).to_owned()))
}

/// The name that has left the bus, if `message` is the bus's signal for that.
pub fn departed_name(message: &Message) -> Option<String> {
    let header = message.header();
    let is_from_bus = header.sender().is_some_and(|sender| sender == DBUS);
    if !is_from_bus || header.member().is_none_or(|member| member != "NameOwnerChanged") {
        return None;
    }
    let (name, _, new_owner): (String, String, String) = message.body().deserialize().ok()?;
    new_owner.is_empty().then_some(name)
}
