use super::panel::{SET_INDICATOR, SET_INDICATORS};
use crate::api;
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::table::ChangeSignal::{Announced, Never};
use crate::daemon::service::table::{Interface, Method, Property, Scope};
use crate::display::panel::WriteTarget;

pub static LAYER: Interface = Interface {
    name: api::LAYER,
    scope: Scope::Panel(|_, target| target != WriteTarget::Base),
    methods: &[
        Method::new("Release", &[], release),
        SET_INDICATOR,
        SET_INDICATORS,
        Method::new("GrabKeys", &[("keys", "as")], grab_keys),
        Method::new("UngrabKeys", &[], ungrab_keys),
    ],
    properties: &[
        Property::new("Priority", "i", Never, |object, target| {
            object.running.panel.layer(target).map_or(0, |layer| layer.priority).into()
        }),
        Property::new("Visible", "b", Announced, |object, target| {
            object.running.shown.scene.shows(target).into()
        }),
    ],
    signals: &[],
};

fn release(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, target, now| {
        panel.remove_layers(|layer| WriteTarget::Layer(layer.id) == target, now);
        Ok(())
    })
}

fn grab_keys(service: &mut Service, call: &Call) -> CallResult {
    let names: Vec<&str> = call.arguments()?;
    service.change(call, |panel, target, _| panel.grab_keys(target, &names))
}

fn ungrab_keys(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, target, _| {
        panel.ungrab_keys(target);
        Ok(())
    })
}
