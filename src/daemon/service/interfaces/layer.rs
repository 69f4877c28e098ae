use super::panel::SET_INDICATOR;
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Interface, Method, Property};
use crate::display::panel::{LayerId, Target};
use crate::limits::{LAYERS, LAYERS_PER_CLIENT};
use crate::refusal::Refusal;
use crate::{api, clock};

pub static LAYER: Interface = Interface {
    name: api::LAYER,
    methods: &[Method::new("Release", &[], release), SET_INDICATOR],
    properties: &[
        Property::new("Priority", "i", Never, |served, target| {
            served.running.panel.layer(target).map_or(0, |layer| layer.priority).into()
        }),
        Property::new("Visible", "b", Announced, |served, target| {
            (served.running.panel.visible(&clock::now()) == Some(target)).into()
        }),
    ],
    signals: &[],
};

pub fn acquire(service: &mut Service, call: &Call) -> Outcome {
    let (priority, owner) = (call.arguments()?, call.sender());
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
    let (id, served) = (LayerId(service.layers_made), &mut service.panels[call.object.panel()?.0]);
    served.running.panel.add_layer(id, &owner, priority);
    served.announce_soon();
    let path = served.path_of(Target::Layer(id));
    service.reply(call, &path)
}

fn release(service: &mut Service, call: &Call) -> Outcome {
    service.change(call, |panel, target, _| {
        panel.remove_layers(|layer| Target::Layer(layer.id) == target);
        Ok(())
    })
}
