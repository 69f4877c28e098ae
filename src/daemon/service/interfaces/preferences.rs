use zbus::Variant;

use crate::api::{self, value};
use crate::daemon::running::RunningPanel;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::table::ChangeSignal::Announced;
use crate::daemon::service::table::{Interface, Method, Property, Scope};
use crate::daemon::service::unsaved::AfterSaving;
use crate::daemon::service::{Service, options};
use crate::display::panel::WriteTarget;
use crate::errors::RequestError;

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
        running.preferences.save_problem.clone().into()
    })],
    signals: &[("PreferenceChanged", &[("name", "s"), ("value", "v"), ("time_us", "t")])],
};

fn get(service: &mut Service, call: &Call) -> CallResult {
    let values = service.running(call)?.preferences.values.values();
    service
        .reply(call, &values.iter().map(|(name, value)| (name, value::to_variant(value))).collect::<Vec<_>>())
}

fn set(service: &mut Service, call: &Call) -> CallResult {
    let (name, given): (&str, Variant<'_>) = call.arguments()?;
    let wrong_type = || options::wrong_type("value", &given, "a boolean, a number, a string or (yy)");
    let value = value::from_variant(&given).ok_or_else(wrong_type)?;
    change_and_save(service, call, |running| running.preferences.set(name, &value, &mut running.panel))
}

fn reset(service: &mut Service, call: &Call) -> CallResult {
    change_and_save(service, call, |running| {
        running.preferences.reset(&mut running.panel);
        Ok(())
    })
}

fn open_menu(service: &mut Service, call: &Call) -> CallResult {
    service.change_running(call, |running, _, now| running.preferences.open_menu(&mut running.panel, now))
}

/// The reply waits for the disk, and not for the chips.
fn change_and_save(
    service: &mut Service,
    call: &Call,
    change: impl FnOnce(&mut RunningPanel) -> Result<(), RequestError>,
) -> CallResult {
    service.unsaved.check_room()?;
    let running = &mut service.panel_object_mut(call)?.running;
    change(running)?;
    running.redraw(&running.clock.now());
    let revision = service.save_preferences(call.object.panel()?.0, &call.sender).unwrap_or_default();
    if let Some(reply) = call.deferred_reply(&())? {
        service.unsaved.push(revision, AfterSaving::Reply(reply));
    }
    Ok(())
}
