use super::panel::{GET_OWN_INDICATORS, SET_INDICATOR, SET_INDICATORS};
use crate::api;
use crate::daemon::history::{Kind, target_name};
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::checkpoints::Checkpoint;
use crate::daemon::service::table::ChangeSignal::{Announced, Never};
use crate::daemon::service::table::{Argument, Interface, Method, Property, Scope};
use crate::display::panel::WriteTarget;
use crate::errors::{RequestError, quoted};
use crate::limits::CHECKPOINT_BYTES;

const CHECKPOINT: Argument = ("checkpoint", "s");

pub static LAYER: Interface = Interface {
    name: api::LAYER,
    scope: Scope::Panel(|_, target| target != WriteTarget::Base),
    methods: &[
        Method::new("Release", &[], release),
        SET_INDICATOR,
        SET_INDICATORS,
        GET_OWN_INDICATORS,
        Method::new("GrabKeys", &[("keys", "as")], grab_keys),
        Method::new("UngrabKeys", &[], ungrab_keys),
        Method::new("KeepAwake", &[("keep_awake", "b")], keep_awake),
        Method {
            most_bytes: CHECKPOINT_BYTES,
            ..Method::new("Resume", &[CHECKPOINT], resume).giving(&[("losses", "as")])
        },
    ],
    properties: &[
        Property::new("Priority", "i", Never, |running, subject| {
            running.panel.layer(subject.target).map_or(0, |layer| layer.rank.priority).into()
        }),
        Property::new("Visible", "b", Announced, |running, subject| {
            running.shown.scene.shows(subject.target).into()
        }),
    ],
    signals: &[("Checkpoint", &[CHECKPOINT]), ("GrabLost", &[("keys", "as")])],
};

fn record(service: &mut Service, call: &Call, what: &str) -> CallResult {
    service.record(call, Kind::Layer, format!("{} {what}", target_name(call.object.panel()?.1)))
}

fn release(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, target, now| {
        panel.remove_layers(|layer| WriteTarget::Layer(layer.id) == target, now);
        Ok(())
    })?;
    record(service, call, "released")
}

fn grab_keys(service: &mut Service, call: &Call) -> CallResult {
    let names: Vec<&str> = call.arguments()?;
    service.change(call, |panel, target, _| panel.grab_keys(target, &names))?;
    record(
        service,
        call,
        &format!("grabs {}", if names.is_empty() { "every key".into() } else { names.join(", ") }),
    )
}

fn ungrab_keys(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, target, _| {
        panel.ungrab_keys(target);
        Ok(())
    })?;
    record(service, call, "grabs no keys")
}

fn keep_awake(service: &mut Service, call: &Call) -> CallResult {
    let keeps_awake = call.arguments()?;
    service.change(call, |panel, target, now| {
        panel.keep_awake(target, keeps_awake, now);
        Ok(())
    })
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
    service.change_running(call, |running, target, now| {
        let Some(Checkpoint { layer, question }) = saved else { return Ok(Vec::new()) };
        let losses = running.panel.restore_layer(target, layer, now)?;
        question.into_iter().for_each(|saved| running.questions.restore(target, saved, &mut running.panel));
        Ok(losses)
    })?;
    let (_, layer) = call.object.panel()?;
    let object = service.panel_object_mut(call)?;
    object.checkpoints.subscribe(layer, |older| object.running.panel.layer(older).is_some());
    Ok(())
}
