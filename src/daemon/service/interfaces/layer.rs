use super::panel::{SET_INDICATOR, SET_INDICATORS};
use crate::api;
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Interface, Method, Property};
use crate::display::panel::{LayerId, Target};
use crate::limits::{LAYERS, LAYERS_PER_CLIENT};
use crate::refusal::Refusal;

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
        Property::new("Priority", "i", Never, |served, target| {
            served.running.panel.layer(target).map_or(0, |layer| layer.priority).into()
        }),
        Property::new("Visible", "b", Announced, |served, target| {
            served.running.shown.scene.shows(target).into()
        }),
    ],
    signals: &[],
};

pub fn acquire(service: &mut Service, call: &Call) -> Outcome {
    let priority = call.arguments()?;
    let owner = call.sender();
    let layers = || service.panels.iter().flat_map(|served| served.running.panel.layers());
    for (count, limit, whose) in [
        (layers().filter(|layer| layer.owner == owner).count(), LAYERS_PER_CLIENT, "a client"),
        (layers().count(), LAYERS, "all clients together"),
    ] {
        if count >= limit {
            return Err(Refusal::LimitExceeded(format!(
                "{whose} may hold {limit} layers; release one first"
            ))
            .into());
        }
    }
    service.layers_made += 1;
    let id = LayerId(service.layers_made);
    let served = service.served_mut(call)?;
    served.running.panel.add_layer(id, &owner, priority);
    served.announce_soon();
    let path = served.path_of(Target::Layer(id));
    service.reply(call, &path)
}

fn release(service: &mut Service, call: &Call) -> Outcome {
    service.change(call, |panel, target, now| {
        panel.remove_layers(|layer| Target::Layer(layer.id) == target, now);
        Ok(())
    })
}

fn grab_keys(service: &mut Service, call: &Call) -> Outcome {
    let names: Vec<&str> = call.arguments()?;
    service.change(call, |panel, target, _| panel.grab_keys(target, &names))
}

fn ungrab_keys(service: &mut Service, call: &Call) -> Outcome {
    service.change(call, |panel, target, _| {
        panel.ungrab_keys(target);
        Ok(())
    })
}
