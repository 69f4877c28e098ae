//! The object tree: what is at which path, with which interfaces.

use zbus::Message;
use zbus::message::Header;

use super::call::ObjectRef;
use super::error_reply::ErrorReply;
use super::table::{Interface, Method, PropertyContext, Scope};
use super::{PanelObject, Service, paths};
use crate::api::ROOT;
use crate::daemon::running::RunningPanel;
use crate::display::panel::WriteTarget;
use crate::errors::{quoted, unknown};

impl ObjectRef {
    /// The object that is called.
    pub fn of(service: &Service, call: &Message) -> Self {
        let header = call.header();
        let Some(path) = header.path().map(|path| path.as_str()) else { return Self::Missing };
        let layer = paths::layer_at(path);
        let within = |(index, object): (usize, &PanelObject)| match layer {
            Some(layer) => {
                service.panels[index].appliance().client_layer(layer).map(|_| Self::Panel(index, layer))
            }
            None => (object.paths.panel == path).then_some(Self::Panel(index, WriteTarget::Base)),
        };
        match service.server.objects.iter().enumerate().find_map(within) {
            Some(object) => object,
            None if path == ROOT => Self::Manager,
            None if children(service, path).is_empty() => Self::Missing,
            None => Self::Branch,
        }
    }

    pub fn property_context<'a>(self, service: &'a Service) -> Option<(&'a RunningPanel, PropertyContext)> {
        self.panel().ok().map(|(index, target)| (&service.panels[index], PropertyContext::new(target)))
    }

    pub fn interfaces(self, service: &Service) -> Vec<&'static Interface> {
        service
            .server
            .all_interfaces
            .iter()
            .copied()
            .filter(|interface| self.offers(interface, service))
            .collect()
    }

    fn offers(self, interface: &Interface, service: &Service) -> bool {
        match (interface.scope, self) {
            (Scope::EveryPath, _) | (Scope::Manager, Self::Manager) => true,
            (Scope::EveryObject, _) => !matches!(self, Self::Missing),
            (Scope::Panel(has_it), Self::Panel(index, target)) => has_it(&service.panels[index], target),
            _ => false,
        }
    }

    /// The interfaces called `name`; all of them if it is empty, as the specification allows.
    pub fn interfaces_named(
        self,
        service: &Service,
        name: &str,
    ) -> Result<Vec<&'static Interface>, ErrorReply> {
        let is_named = |interface: &&Interface| name.is_empty() || interface.name == name;
        let named = service.server.all_interfaces.iter().copied().filter(is_named);
        let named: Vec<_> = named.filter(|interface| self.offers(interface, service)).collect();
        match self {
            _ if !named.is_empty() => Ok(named),
            Self::Missing => {
                let panels: Vec<&str> =
                    service.server.objects.iter().map(|object| object.paths.panel.as_str()).collect();
                Err(ErrorReply::standard(
                    "UnknownObject",
                    format!("no such object; the panels are: {}", panels.join(", ")),
                ))
            }
            _ => Err(ErrorReply::standard(
                "UnknownInterface",
                unknown("interface", name, self.interfaces(service).iter().map(|known| known.name)),
            )),
        }
    }

    pub fn method(self, service: &Service, call: &Header<'_>) -> Result<&'static Method, ErrorReply> {
        let interfaces = self.interfaces_named(service, call.interface().map_or("", |name| name.as_str()))?;
        let member = call.member().map_or("", |name| name.as_str());
        let found =
            interfaces.iter().flat_map(|interface| interface.methods).find(|method| method.name == member);
        found.ok_or_else(|| {
            ErrorReply::standard("UnknownMethod", format!("unknown method {}", quoted(member)))
        })
    }
}

/// The names directly under `path`.
pub fn children(service: &Service, path: &str) -> Vec<String> {
    let prefix = format!("{}/", path.trim_end_matches('/'));
    let panels = service.server.objects.iter().zip(&*service.panels);
    let objects = panels.flat_map(|(object, running)| {
        running.appliance().targets().map(|target| object.paths.of(target).to_string())
    });
    let child = |object: String| Some(object.strip_prefix(&prefix)?.split('/').next()?.to_owned());
    let mut names: Vec<String> = objects.chain([ROOT.to_owned()]).filter_map(child).collect();
    names.sort_unstable();
    names.dedup();
    names
}
