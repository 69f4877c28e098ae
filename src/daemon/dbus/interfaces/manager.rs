use crate::api;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::{Interface, Method, Property, Scope};

pub static MANAGER: Interface = Interface {
    name: api::MANAGER,
    scope: Scope::Manager,
    methods: &[Method::new("Reload", &[], reload)],
    properties: &[Property::text("Version", env!("CARGO_PKG_VERSION"))],
    signals: &[],
};

/// The daemon reloads before it takes the next call, and replies once the panels are lit.
fn reload(service: &mut Service, call: &Call) -> CallResult {
    service.server.reload = Some(call.clone());
    Ok(())
}
