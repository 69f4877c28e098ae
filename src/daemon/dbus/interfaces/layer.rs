use super::panel::{GET_OWN_INDICATORS, SET_INDICATOR, SET_INDICATORS};
use crate::api;
use crate::appliance::{Checkpoint, Request};
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::{Announced, Never};
use crate::daemon::dbus::table::{Argument, Interface, Method, Property, Scope};
use crate::display::panel::WriteTarget;
use crate::errors::{RequestError, quoted};
use crate::limits::CHECKPOINT_BYTES;

const CHECKPOINT: Argument = ("checkpoint", "s");

pub static LAYER: Interface = Interface {
    name: api::LAYER,
    scope: Scope::Panel(|_, target| target != WriteTarget::Base),
    methods: &[
        Method::new("Release", &[], |service, call| service.request(call, Request::ReleaseLayer)),
        SET_INDICATOR,
        SET_INDICATORS,
        GET_OWN_INDICATORS,
        Method::new("GrabKeys", &[("keys", "as")], grab_keys),
        Method::new("UngrabKeys", &[], |service, call| service.request(call, Request::UngrabKeys)),
        Method::new("KeepAwake", &[("keep_awake", "b")], keep_awake),
        Method {
            most_bytes: CHECKPOINT_BYTES,
            ..Method::new("Resume", &[CHECKPOINT], resume).giving(&[("losses", "as")])
        },
    ],
    properties: &[
        Property::new("Priority", "i", Never, |running, context| {
            running.appliance().client_layer(context.target).map_or(0, |layer| layer.rank.priority).into()
        }),
        Property::new("Visible", "b", Announced, |running, context| {
            running.appliance().shown().scene.shows(context.target).into()
        }),
    ],
    signals: &[("Checkpoint", &[CHECKPOINT]), ("GrabLost", &[("keys", "as")])],
};

fn grab_keys(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::GrabKeys(call.arguments()?))
}

fn keep_awake(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::KeepAwake(call.arguments()?))
}

fn resume(service: &mut Service, call: &Call) -> CallResult {
    let checkpoint: &str = call.arguments()?;
    let saved = (!checkpoint.is_empty()).then(|| serde_json::from_str::<Checkpoint>(checkpoint)).transpose();
    let saved = saved.map_err(|_| {
        RequestError::invalid(
            "checkpoint",
            quoted(checkpoint),
            "one from the signal Checkpoint, or an empty one",
        )
    })?;
    let pending = service.carry_out(call, Request::Resume(saved))?;
    service.reply_when_sent(call, &pending, &pending.losses)
}
