//! Interfaces as data, which dispatch, properties and introspection all read.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fmt::{self, Write};

use zbus::Variant;

use super::Service;
use super::call::{Call, CallResult};
use crate::appliance::Request;
use crate::daemon::running::RunningPanel;
use crate::display::panel::{Scene, WriteTarget};
use crate::errors::RequestError;
use crate::limits::CALL_BYTES;
use crate::trees::CollectTree;

/// A name and a type.
pub type Argument = (&'static str, &'static str);

pub type PropertyValues = BTreeMap<&'static str, Variant<'static>>;

pub struct Interface {
    pub name: &'static str,
    pub scope: Scope,
    pub methods: &'static [Method],
    pub properties: &'static [Property],
    pub signals: &'static [(&'static str, &'static [Argument])],
}

/// Which objects have an interface.
#[derive(Clone, Copy)]
pub enum Scope {
    /// Even a path at which there is no object.
    EveryPath,
    EveryObject,
    Manager,
    /// The panels and the layers for which the function returns true.
    Panel(fn(&RunningPanel, WriteTarget) -> bool),
}

pub struct Method {
    pub name: &'static str,
    pub takes: &'static [Argument],
    pub gives: &'static [Argument],
    /// The limit on the size of the method's arguments.
    pub most_bytes: usize,
    /// Replies through the service, unless it fails.
    pub handler: Handler,
}

pub type Handler = fn(&mut Service, &Call) -> CallResult;
type Setter = fn(&Variant<'_>) -> Result<Request, RequestError>;

pub struct Property {
    pub name: &'static str,
    signature: &'static str,
    pub source: PropertyGetter,
    pub changes: ChangeSignal,
    pub set: Option<Setter>,
}

pub enum PropertyGetter {
    Text(&'static str),
    Panel(fn(&RunningPanel, &PropertyContext) -> Variant<'static>),
}

/// The panel or the layer whose properties are being read.
pub struct PropertyContext {
    pub target: WriteTarget,
    /// A layer's own picture, which several properties need.
    own_scene: OnceCell<Scene>,
}

impl PropertyContext {
    pub fn new(target: WriteTarget) -> Self {
        Self { target, own_scene: OnceCell::new() }
    }

    /// A panel's properties describe what is shown, and a layer's properties describe the layer's own content.
    pub fn scene<'a>(&'a self, running: &'a RunningPanel) -> &'a Scene {
        match self.target {
            WriteTarget::Base => &running.appliance().shown().scene,
            layer => {
                self.own_scene.get_or_init(|| running.appliance().own_scene(layer, &running.clock.now()))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ChangeSignal {
    Never,
    Announced,
    /// Announced at most 30 times a second.
    Throttled,
    /// The property changes, but is worked out only when a client reads it.
    Unannounced,
}

impl Method {
    pub const fn new(name: &'static str, takes: &'static [Argument], handler: Handler) -> Self {
        Self { name, takes, gives: &[], most_bytes: CALL_BYTES, handler }
    }

    pub const fn giving(self, gives: &'static [Argument]) -> Self {
        Self { gives, ..self }
    }

    pub fn signature(&self) -> String {
        self.takes.iter().map(|(_, signature)| *signature).collect()
    }

    pub fn has_signature(&self, given: &str) -> bool {
        self.takes.iter().try_fold(given, |rest, (_, signature)| rest.strip_prefix(signature)) == Some("")
    }
}

impl Property {
    pub const fn new(
        name: &'static str,
        signature: &'static str,
        changes: ChangeSignal,
        get: fn(&RunningPanel, &PropertyContext) -> Variant<'static>,
    ) -> Self {
        Self { name, signature, source: PropertyGetter::Panel(get), changes, set: None }
    }

    pub const fn text(name: &'static str, value: &'static str) -> Self {
        Self {
            name,
            signature: "s",
            source: PropertyGetter::Text(value),
            changes: ChangeSignal::Never,
            set: None,
        }
    }

    pub const fn writable(self, set: Setter) -> Self {
        Self { set: Some(set), ..self }
    }

    /// `None` if the property belongs to a panel, and `of` is `None`.
    pub fn value(&self, of: Option<(&RunningPanel, &PropertyContext)>) -> Option<Variant<'static>> {
        match self.source {
            PropertyGetter::Text(text) => Some(text.into()),
            PropertyGetter::Panel(get) => of.map(|(running, context)| get(running, context)),
        }
    }
}

impl Interface {
    /// Whether this panel or layer has the interface. A panel has only the interfaces that its hardware supports.
    pub fn is_on(&self, running: &RunningPanel, target: WriteTarget) -> bool {
        matches!(self.scope, Scope::Panel(has_it) if has_it(running, target))
    }

    pub fn values(&self, of: Option<(&RunningPanel, &PropertyContext)>) -> PropertyValues {
        self.properties
            .iter()
            .filter_map(|property| Some((property.name, property.value(of)?)))
            .collect_tree()
    }

    pub fn introspect(&self, xml: &mut String) -> fmt::Result {
        writeln!(xml, r#" <interface name="{}">"#, self.name)?;
        for method in self.methods {
            writeln!(xml, r#"  <method name="{}">"#, method.name)?;
            for (direction, arguments) in [("in", method.takes), ("out", method.gives)] {
                for (name, signature) in arguments {
                    writeln!(xml, r#"   <arg name="{name}" type="{signature}" direction="{direction}"/>"#)?;
                }
            }
            writeln!(xml, "  </method>")?;
        }
        for (name, arguments) in self.signals {
            writeln!(xml, r#"  <signal name="{name}">"#)?;
            for (name, signature) in *arguments {
                writeln!(xml, r#"   <arg name="{name}" type="{signature}"/>"#)?;
            }
            writeln!(xml, "  </signal>")?;
        }
        for Property { name, signature, changes, set, .. } in self.properties {
            let access = if set.is_some() { "readwrite" } else { "read" };
            writeln!(xml, r#"  <property name="{name}" type="{signature}" access="{access}">"#)?;
            if let ChangeSignal::Never | ChangeSignal::Unannounced = changes {
                let emits = if *changes == ChangeSignal::Never { "const" } else { "false" };
                writeln!(
                    xml,
                    r#"   <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="{emits}"/>"#
                )?;
            }
            writeln!(xml, "  </property>")?;
        }
        writeln!(xml, " </interface>")
    }
}

/// Every property of a panel or a layer, by interface.
pub fn describe(
    interfaces: &[&'static Interface],
    running: &RunningPanel,
    target: WriteTarget,
) -> BTreeMap<&'static str, PropertyValues> {
    let context = PropertyContext::new(target);
    let offered = interfaces.iter().filter(|interface| interface.is_on(running, target));
    offered.map(|interface| (interface.name, interface.values(Some((running, &context))))).collect_tree()
}
