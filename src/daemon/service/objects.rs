//! The object tree: what is at which path, with which interfaces.

use std::collections::BTreeMap;

use zbus::message::Header;
use zbus::{ObjectPath, Variant};

use super::error_reply::ErrorReply;
use super::table::{Interface, Method, Scope};
use super::{PanelObject, Service};
use crate::api::ROOT;
use crate::display::panel::WriteTarget;
use crate::errors::{quoted, unknown};

pub type PropertyValues = BTreeMap<&'static str, Variant<'static>>;

#[derive(Clone, Copy, Debug)]
pub enum ObjectRef {
    Missing,
    /// A path that only leads to others.
    Branch,
    Manager,
    /// A panel, by its index, or one of its layers.
    Panel(usize, WriteTarget),
}

impl ObjectRef {
    pub fn at(service: &Service, path: &str) -> Self {
        let within = |(index, object): (usize, &PanelObject)| {
            object
                .targets()
                .find(|&target| object.is_at(target, path))
                .map(|target| Self::Panel(index, target))
        };
        match service.panels.iter().enumerate().find_map(within) {
            Some(object) => object,
            None if path == ROOT => Self::Manager,
            None if children(service, path).is_empty() => Self::Missing,
            None => Self::Branch,
        }
    }

    pub fn panel(self) -> Result<(usize, WriteTarget), ErrorReply> {
        match self {
            Self::Panel(index, target) => Ok((index, target)),
            _ => Err(ErrorReply::standard("UnknownObject", "this object is not a panel".into())),
        }
    }

    pub fn panel_object(self, service: &Service) -> Option<(&PanelObject, WriteTarget)> {
        self.panel().ok().map(|(index, target)| (&service.panels[index], target))
    }

    pub fn interfaces(self, service: &Service) -> Vec<&'static Interface> {
        let is_offered = |interface: &&Interface| match (interface.scope, self) {
            (Scope::EveryPath, _) | (Scope::Manager, Self::Manager) => true,
            (Scope::EveryObject, _) => !matches!(self, Self::Missing),
            (Scope::Panel(has_it), Self::Panel(index, target)) => {
                has_it(&service.panels[index].running, target)
            }
            _ => false,
        };
        service.all_interfaces.iter().copied().filter(is_offered).collect()
    }

    /// The interfaces called `name`; all of them if it is empty, as the specification allows.
    pub fn interfaces_named(
        self,
        service: &Service,
        name: &str,
    ) -> Result<Vec<&'static Interface>, ErrorReply> {
        let all = self.interfaces(service);
        let named: Vec<_> =
            all.iter().copied().filter(|interface| name.is_empty() || interface.name == name).collect();
        match self {
            _ if !named.is_empty() => Ok(named),
            Self::Missing => {
                let panels: Vec<&str> = service.panels.iter().map(|object| object.path.as_str()).collect();
                Err(ErrorReply::standard(
                    "UnknownObject",
                    format!("no such object; the panels are: {}", panels.join(", ")),
                ))
            }
            _ => Err(ErrorReply::standard(
                "UnknownInterface",
                unknown("interface", name, all.iter().map(|known| known.name)),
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
    let objects = service
        .panels
        .iter()
        .flat_map(|object| object.targets().map(|target| object.path_of(target).to_string()));
    let child = |object: String| Some(object.strip_prefix(&prefix)?.split('/').next()?.to_owned());
    let mut names: Vec<String> = objects.chain([ROOT.to_owned()]).filter_map(child).collect();
    names.sort();
    names.dedup();
    names
}

pub fn values(interface: &Interface, of: Option<(&PanelObject, WriteTarget)>) -> PropertyValues {
    interface.properties.iter().filter_map(|property| Some((property.name, property.value(of)?))).collect()
}

impl PanelObject {
    /// The panel itself, then its layers.
    pub(super) fn targets(&self) -> impl Iterator<Item = WriteTarget> {
        [WriteTarget::Base]
            .into_iter()
            .chain(self.running.panel.layers().iter().map(|layer| WriteTarget::Layer(layer.id)))
    }

    pub(super) fn path_of(&self, target: WriteTarget) -> ObjectPath<'static> {
        ObjectPath::from_string_unchecked(match target {
            WriteTarget::Base => self.path.clone(),
            WriteTarget::Layer(id) => format!("{ROOT}/layers/{}", id.0),
        })
    }

    fn is_at(&self, target: WriteTarget, path: &str) -> bool {
        match target {
            WriteTarget::Base => self.path == path,
            WriteTarget::Layer(_) => path.contains("/layers/") && self.path_of(target).as_str() == path,
        }
    }

    /// Only those that the hardware supports.
    pub(super) fn interfaces(&self, target: WriteTarget) -> Vec<&'static Interface> {
        let is_offered = |interface: &&Interface| matches!(interface.scope, Scope::Panel(has_it) if has_it(&self.running, target));
        self.all_interfaces.iter().copied().filter(is_offered).collect()
    }

    /// Every property of `target`, by interface.
    pub(super) fn describe(&self, target: WriteTarget) -> BTreeMap<&'static str, PropertyValues> {
        self.interfaces(target)
            .into_iter()
            .map(|interface| (interface.name, values(interface, Some((self, target)))))
            .collect()
    }
}
