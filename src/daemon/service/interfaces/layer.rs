use super::panel::{SET_INDICATOR, SET_INDICATORS};
use crate::api;
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::table::ChangeSignal::{Announced, Never};
use crate::daemon::service::table::{Interface, Method, Property};
use crate::display::panel::{LayerId, WriteTarget};
use crate::errors::RequestError;
use crate::limits::{LAYERS, LAYERS_PER_CLIENT};

pub static LAYER: Interface = Interface {
    name: api::LAYER,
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

pub fn acquire(service: &mut Service, call: &Call) -> CallResult {
    let priority = call.arguments()?;
    let owner = call.sender();
    let layers = || service.panels.iter().flat_map(|object| object.running.panel.layers());
    for (count, limit, whose) in [
        (layers().filter(|layer| layer.owner == owner).count(), LAYERS_PER_CLIENT, "a client"),
        (layers().count(), LAYERS, "all clients together"),
    ] {
        if count >= limit {
            return Err(RequestError::LimitExceeded(format!(
                "{whose} may hold {limit} layers; release one first"
            ))
            .into());
        }
    }
    service.layers_made += 1;
    let id = LayerId(service.layers_made);
    let object = service.panel_object_mut(call)?;
    object.running.panel.add_layer(id, &owner, priority);
    object.announce_soon();
    let path = object.path_of(WriteTarget::Layer(id));
    service.reply(call, &path)
}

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
