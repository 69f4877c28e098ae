use std::collections::BTreeMap;

use zbus::Variant;

use crate::api::{self, value};
use crate::appliance::Request;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::Announced;
use crate::daemon::dbus::table::{Interface, Method, Property, Scope};
use crate::daemon::dbus::{Service, options};
use crate::display::panel::WriteTarget;
use crate::errors::{RequestError, quoted};
use crate::question::Value;

pub static PREFERENCES: Interface = Interface {
    name: api::PREFERENCES,
    scope: Scope::Panel(|_, target| target == WriteTarget::Base),
    methods: &[
        Method::new("GetPreferences", &[], get).giving(&[("values", "a(sv)")]),
        Method::new("SetPreference", &[("name", "s"), ("value", "v")], set),
        Method::new("SetPreferences", &[("values", "a{sv}")], set_several),
        Method::new("ResetPreferences", &[], reset),
        Method::new("OpenMenu", &[], open_menu),
    ],
    properties: &[
        Property::new("SaveProblem", "s", Announced, |running, _| running.save_problem.clone().into()),
        Property::new("Warnings", "as", Announced, |running, _| {
            let misfits = running.appliance().misfit_preferences();
            running.file_warnings.iter().cloned().chain(misfits).collect::<Vec<_>>().into()
        }),
    ],
    signals: &[("PreferenceChanged", &[("name", "s"), ("value", "v"), ("time_us", "t")])],
};

fn get(service: &mut Service, call: &Call) -> CallResult {
    let values = service.appliance(call)?.preferences();
    service
        .reply(call, &values.iter().map(|(name, value)| (name, value::to_variant(value))).collect::<Vec<_>>())
}

fn set(service: &mut Service, call: &Call) -> CallResult {
    let (name, given): (String, Variant<'_>) = call.arguments()?;
    let value = read_value("value", &given)?;
    service.request_and_save(call, Request::SetPreferences(vec![(name, value)]))
}

fn set_several(service: &mut Service, call: &Call) -> CallResult {
    let given: BTreeMap<String, Variant<'_>> = call.arguments()?;
    let read =
        |(name, given): (String, Variant<'_>)| read_value(&quoted(&name), &given).map(|value| (name, value));
    service.request_and_save(
        call,
        Request::SetPreferences(given.into_iter().map(read).collect::<Result<_, _>>()?),
    )
}

fn read_value(name: &str, given: &Variant<'_>) -> Result<Value, RequestError> {
    value::from_variant(given)
        .ok_or_else(|| options::wrong_type(name, given, "a boolean, a number, a string or (yy)"))
}

fn reset(service: &mut Service, call: &Call) -> CallResult {
    service.request_and_save(call, Request::ResetPreferences)
}

fn open_menu(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::OpenMenu)
}
