//! The interfaces that the D-Bus specification defines.

use std::collections::BTreeMap;
use std::fmt::Write;

use zbus::Variant;

use crate::api;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::error_reply::ErrorReply;
use crate::daemon::dbus::objects;
use crate::daemon::dbus::table::{self, Argument, Interface, Method, Property, PropertyValues, Scope};
use crate::daemon::dbus::{PanelObject, Service};
use crate::errors::{quoted, unknown};
use crate::trees::CollectTree;

const INTERFACE: Argument = ("interface_name", "s");
const PROPERTY: Argument = ("property_name", "s");

pub static PEER: Interface = Interface {
    name: "org.freedesktop.DBus.Peer",
    scope: Scope::EveryPath,
    methods: &[
        Method::new("Ping", &[], |service, call| service.reply(call, &())),
        Method::new("GetMachineId", &[], get_machine_id).giving(&[("machine_uuid", "s")]),
    ],
    properties: &[],
    signals: &[],
};

pub static INTROSPECTABLE: Interface = Interface {
    name: "org.freedesktop.DBus.Introspectable",
    scope: Scope::EveryObject,
    methods: &[Method::new("Introspect", &[], introspect).giving(&[("xml_data", "s")])],
    properties: &[],
    signals: &[],
};

pub static PROPERTIES: Interface = Interface {
    name: api::PROPERTIES,
    scope: Scope::EveryObject,
    methods: &[
        Method::new("Get", &[INTERFACE, PROPERTY], get).giving(&[("value", "v")]),
        Method::new("GetAll", &[INTERFACE], get_all).giving(&[("properties", "a{sv}")]),
        Method::new("Set", &[INTERFACE, PROPERTY, ("value", "v")], set),
    ],
    properties: &[],
    signals: &[(
        "PropertiesChanged",
        &[INTERFACE, ("changed_properties", "a{sv}"), ("invalidated_properties", "as")],
    )],
};

pub static OBJECT_MANAGER: Interface = Interface {
    name: api::OBJECT_MANAGER,
    scope: Scope::Manager,
    methods: &[
        Method::new("GetManagedObjects", &[], get_managed_objects).giving(&[("objects", "a{oa{sa{sv}}}")])
    ],
    properties: &[],
    signals: &[
        ("InterfacesAdded", &[("object_path", "o"), ("interfaces_and_properties", "a{sa{sv}}")]),
        ("InterfacesRemoved", &[("object_path", "o"), ("interfaces", "as")]),
    ],
};

fn get_machine_id(service: &mut Service, call: &Call) -> CallResult {
    let id = zbus::fdo::machine_id().map_err(|error| ErrorReply::standard("Failed", error.to_string()))?;
    service.reply(call, &id)
}

fn introspect(service: &mut Service, call: &Call) -> CallResult {
    let mut xml = String::from("<node>\n");
    let children = objects::children(service, call.message.header().path().map_or("/", |path| path.as_str()));
    let interfaces =
        call.object.interfaces(service).iter().try_for_each(|interface| interface.introspect(&mut xml));
    let written = interfaces
        .and_then(|()| children.iter().try_for_each(|name| writeln!(xml, r#" <node name="{name}"/>"#)));
    written.map_err(|error| ErrorReply::standard("Failed", error.to_string()))?;
    service.reply(call, &(xml + "</node>\n"))
}

fn find_property(
    service: &Service,
    call: &Call,
    interface: &str,
    name: &str,
) -> Result<&'static Property, ErrorReply> {
    let interfaces = call.object.interfaces_named(service, interface)?;
    let properties = || interfaces.iter().flat_map(|interface| interface.properties);
    let unknown_property = || {
        ErrorReply::standard(
            "UnknownProperty",
            unknown("property", name, properties().map(|known| known.name)),
        )
    };
    properties().find(|property| property.name == name).ok_or_else(unknown_property)
}

fn get(service: &mut Service, call: &Call) -> CallResult {
    let (interface, name) = call.arguments()?;
    let context = call.object.property_context(service);
    let value = find_property(service, call, interface, name)?
        .value(context.as_ref().map(|(running, context)| (*running, context)));
    service.reply(call, &value.ok_or_else(|| ErrorReply::standard("UnknownProperty", quoted(name)))?)
}

fn get_all(service: &mut Service, call: &Call) -> CallResult {
    let interfaces = call.object.interfaces_named(service, call.arguments()?)?;
    let context = call.object.property_context(service);
    let values: PropertyValues = interfaces
        .iter()
        .flat_map(|interface| {
            interface.values(context.as_ref().map(|(running, context)| (*running, context)))
        })
        .collect_tree();
    service.reply(call, &values)
}

fn set(service: &mut Service, call: &Call) -> CallResult {
    let (interface, name, value): (_, &str, Variant<'_>) = call.arguments()?;
    let read_only = || ErrorReply::standard("PropertyReadOnly", format!("{name} cannot be written"));
    let set = find_property(service, call, interface, name)?.set.ok_or_else(read_only)?;
    service.request(call, set(&value)?)
}

fn get_managed_objects(service: &mut Service, call: &Call) -> CallResult {
    let interfaces = service.server.all_interfaces;
    let objects = service.server.objects.iter().zip(&*service.panels).flat_map(
        |(PanelObject { paths, .. }, running)| {
            running
                .appliance()
                .targets()
                .map(|target| (paths.of(target), table::describe(interfaces, running, target)))
        },
    );
    service.reply(call, &objects.collect_tree::<BTreeMap<_, _>>())
}
