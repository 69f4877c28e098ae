//! Interfaces as data, which dispatch, properties and introspection all read.

use std::fmt::{self, Write};

use zbus::Variant;

use super::call::{Call, Outcome};
use super::{Served, Service};
use crate::display::panel::{Panel, Target};
use crate::refusal::Refusal;

/// A name and a type.
pub type Argument = (&'static str, &'static str);

pub struct Interface {
    pub name: &'static str,
    pub methods: &'static [Method],
    pub properties: &'static [Property],
    pub signals: &'static [(&'static str, &'static [Argument])],
}

pub struct Method {
    pub name: &'static str,
    pub takes: &'static [Argument],
    pub gives: &'static [Argument],
    /// Replies through the service, unless it fails.
    pub handler: Handler,
}

type Handler = fn(&mut Service, &Call) -> Outcome;
type Setter = fn(&mut Panel, &Variant<'_>) -> Result<(), Refusal>;

pub struct Property {
    pub name: &'static str,
    signature: &'static str,
    pub source: Source,
    pub changes: Changes,
    pub set: Option<Setter>,
}

pub enum Source {
    Text(&'static str),
    Panel(fn(&Served, Target) -> Variant<'static>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    Never,
    Announced,
    /// At most 30 times a second.
    Throttled,
}

impl Method {
    pub const fn new(name: &'static str, takes: &'static [Argument], handler: Handler) -> Self {
        Self { name, takes, gives: &[], handler }
    }

    pub const fn giving(self, gives: &'static [Argument]) -> Self {
        Self { gives, ..self }
    }

    pub fn signature(&self) -> String {
        self.takes.iter().map(|(_, signature)| *signature).collect()
    }
}

impl Property {
    pub const fn new(
        name: &'static str,
        signature: &'static str,
        changes: Changes,
        get: fn(&Served, Target) -> Variant<'static>,
    ) -> Self {
        Self { name, signature, source: Source::Panel(get), changes, set: None }
    }

    pub const fn text(name: &'static str, value: &'static str) -> Self {
        Self { name, signature: "s", source: Source::Text(value), changes: Changes::Never, set: None }
    }

    pub const fn writable(self, set: Setter) -> Self {
        Self { set: Some(set), ..self }
    }

    /// `None` if it is a panel's property and there is no panel.
    pub fn value(&self, of: Option<(&Served, Target)>) -> Option<Variant<'static>> {
        match self.source {
            Source::Text(text) => Some(text.into()),
            Source::Panel(get) => of.map(|(served, target)| get(served, target)),
        }
    }
}

impl Interface {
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
            if *changes == Changes::Never {
                writeln!(
                    xml,
                    r#"   <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>"#
                )?;
            }
            writeln!(xml, "  </property>")?;
        }
        writeln!(xml, " </interface>")
    }
}
