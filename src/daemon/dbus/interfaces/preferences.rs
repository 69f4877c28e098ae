use zbus::Variant;

use crate::api::{self, value};
use crate::appliance::Request;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::Announced;
use crate::daemon::dbus::table::{Interface, Method, Property, Scope};
use crate::daemon::dbus::{Service, options};
use crate::display::panel::WriteTarget;

pub static PREFERENCES: Interface = Interface {
    name: api::PREFERENCES,
    scope: Scope::Panel(|_, target| target == WriteTarget::Base),
    methods: &[
        Method::new("GetPreferences", &[], get).giving(&[("values", "a(sv)")]),
        Method::new("SetPreference", &[("name", "s"), ("value", "v")], set),
        Method::new("ResetPreferences", &[], reset),
        Method::new("OpenMenu", &[], open_menu),
    ],
    properties: &[Property::new("SaveProblem", "s", Announced, |running, _| {
        running.save_problem.clone().into()
    })],
    signals: &[("PreferenceChanged", &[("name", "s"), ("value", "v"), ("time_us", "t")])],
};

fn get(service: &mut Service, call: &Call) -> CallResult {
    let values = service.appliance(call)?.preferences();
    service
        .reply(call, &values.iter().map(|(name, value)| (name, value::to_variant(value))).collect::<Vec<_>>())
}

fn set(service: &mut Service, call: &Call) -> CallResult {
    let (name, given): (String, Variant<'_>) = call.arguments()?;
    let wrong_type = || options::wrong_type("value", &given, "a boolean, a number, a string or (yy)");
    let value = value::from_variant(&given).ok_or_else(wrong_type)?;
    service.request_and_save(call, Request::SetPreference { name, value })
}

fn reset(service: &mut Service, call: &Call) -> CallResult {
    service.request_and_save(call, Request::ResetPreferences)
}

fn open_menu(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::OpenMenu)
}
