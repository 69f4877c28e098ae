//! The object tree: what is at which path, with which interfaces.

use std::collections::BTreeMap;

use zbus::message::Header;
use zbus::{ObjectPath, Variant};

use super::call::Failure;
use super::interfaces::{display, keypad, layer, manager, panel, simulator, standard};
use super::table::{Interface, Method};
use super::{Served, Service};
use crate::api::ROOT;
use crate::display::panel::Target;
use crate::display::render::Surface;
use crate::refusal::{quoted, unknown};

pub type Values = BTreeMap<&'static str, Variant<'static>>;

#[derive(Clone, Copy, Debug)]
pub enum Object {
    Missing,
    /// A path that only leads to others.
    Branch,
    Manager,
    /// A panel, by its index, or one of its layers.
    Panel(usize, Target),
}

impl Object {
    pub fn at(service: &Service, path: &str) -> Self {
        let within = |(index, served): (usize, &Served)| {
            served
                .targets()
                .find(|&target| served.is_at(target, path))
                .map(|target| Self::Panel(index, target))
        };
        match service.panels.iter().enumerate().find_map(within) {
            Some(object) => object,
            None if path == ROOT => Self::Manager,
            None if children(service, path).is_empty() => Self::Missing,
            None => Self::Branch,
        }
    }

    pub fn panel(self) -> Result<(usize, Target), Failure> {
        match self {
            Self::Panel(index, target) => Ok((index, target)),
            _ => Err(Failure::standard("UnknownObject", "this object is not a panel".into())),
        }
    }

    pub fn served(self, service: &Service) -> Option<(&Served, Target)> {
        self.panel().ok().map(|(index, target)| (&service.panels[index], target))
    }

    pub fn interfaces(self, service: &Service) -> Vec<&'static Interface> {
        let mut interfaces = match self {
            Self::Missing => return vec![&standard::PEER],
            Self::Branch => Vec::new(),
            Self::Manager => vec![&manager::MANAGER, &standard::OBJECT_MANAGER],
            Self::Panel(index, target) => service.panels[index].interfaces(target),
        };
        interfaces.extend([&standard::PROPERTIES, &standard::INTROSPECTABLE, &standard::PEER]);
        interfaces
    }

    /// The interfaces called `name`; all of them if it is empty, as the specification allows.
    pub fn interfaces_named(self, service: &Service, name: &str) -> Result<Vec<&'static Interface>, Failure> {
        let all = self.interfaces(service);
        let named: Vec<_> =
            all.iter().copied().filter(|interface| name.is_empty() || interface.name == name).collect();
        match self {
            _ if !named.is_empty() => Ok(named),
            Self::Missing => {
                let panels: Vec<&str> = service.panels.iter().map(|served| served.path.as_str()).collect();
                Err(Failure::standard(
                    "UnknownObject",
                    format!("no such object; the panels are: {}", panels.join(", ")),
                ))
            }
            _ => Err(Failure::standard(
                "UnknownInterface",
                unknown("interface", name, all.iter().map(|known| known.name)),
            )),
        }
    }

    pub fn method(self, service: &Service, call: &Header<'_>) -> Result<&'static Method, Failure> {
        let interfaces = self.interfaces_named(service, call.interface().map_or("", |name| name.as_str()))?;
        let member = call.member().map_or("", |name| name.as_str());
        let found =
            interfaces.iter().flat_map(|interface| interface.methods).find(|method| method.name == member);
        found.ok_or_else(|| Failure::standard("UnknownMethod", format!("unknown method {}", quoted(member))))
    }
}

/// The names directly under `path`.
pub fn children(service: &Service, path: &str) -> Vec<String> {
    let prefix = format!("{}/", path.trim_end_matches('/'));
    let objects = service
        .panels
        .iter()
        .flat_map(|served| served.targets().map(|target| served.path_of(target).to_string()));
    let child = |object: String| Some(object.strip_prefix(&prefix)?.split('/').next()?.to_owned());
    let mut names: Vec<String> = objects.chain([ROOT.to_owned()]).filter_map(child).collect();
    names.sort();
    names.dedup();
    names
}

pub fn values(interface: &Interface, of: Option<(&Served, Target)>) -> Values {
    interface.properties.iter().filter_map(|property| Some((property.name, property.value(of)?))).collect()
}

pub fn panel_path(name: &str) -> String {
    format!("{ROOT}/panels/{}", name.replace('-', "_"))
}

impl Served {
    /// The panel itself, then its layers.
    pub(super) fn targets(&self) -> impl Iterator<Item = Target> {
        [Target::Base]
            .into_iter()
            .chain(self.running.panel.layers().iter().map(|layer| Target::Layer(layer.id)))
    }

    pub(super) fn path_of(&self, target: Target) -> ObjectPath<'static> {
        ObjectPath::from_string_unchecked(match target {
            Target::Base => self.path.clone(),
            Target::Layer(id) => format!("{ROOT}/layers/{}", id.0),
        })
    }

    fn is_at(&self, target: Target, path: &str) -> bool {
        match target {
            Target::Base => self.path == path,
            Target::Layer(_) => path.contains("/layers/") && self.path_of(target).as_str() == path,
        }
    }

    /// Only those that the hardware supports.
    pub(super) fn interfaces(&self, target: Target) -> Vec<&'static Interface> {
        let board = self.running.panel.board();
        let surface = self.running.panel.surface();
        let is_panel = target == Target::Base;
        let offers = [
            (&panel::PANEL, is_panel),
            (&layer::LAYER, !is_panel),
            (
                &display::DISPLAY,
                !surface.is_empty() || !board.face.bars.is_empty() || !board.fields.is_empty(),
            ),
            (&display::MATRIX, matches!(surface, Surface::Matrix { .. })),
            (&keypad::KEYPAD, !board.keys.is_empty()),
            (&simulator::SIMULATOR, is_panel && self.running.attachment.simulated().is_some()),
        ];
        offers.into_iter().filter_map(|(interface, offered)| offered.then_some(interface)).collect()
    }

    /// Every property of `target`, by interface.
    pub(super) fn describe(&self, target: Target) -> BTreeMap<&'static str, Values> {
        self.interfaces(target)
            .into_iter()
            .map(|interface| (interface.name, values(interface, Some((self, target)))))
            .collect()
    }
}
