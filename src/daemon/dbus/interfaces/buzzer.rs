use super::display::{CONTENT_CHANGED, GET_CONTENT_STATE};
use crate::api;
use crate::appliance::Request;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::options::{self, Options};
use crate::daemon::dbus::table::ChangeSignal::Announced;
use crate::daemon::dbus::table::{Interface, Method, Property, Scope};
use crate::display::board::BuzzerKind;
use crate::display::panel::WriteTarget;
use crate::display::sound::Sound;
use crate::hardware::pitch::Pitch;

pub static BUZZER: Interface = Interface {
    name: api::BUZZER,
    scope: Scope::Panel(|running, target| {
        target == WriteTarget::Base && running.config().board.buzzer.is_some()
    }),
    methods: &[Method::new("Play", &[("tune", "s"), ("options", "a{sv}")], play), GET_CONTENT_STATE],
    properties: &[Property::new("Pitch", "u", Announced, |running, _| {
        let is_passive = matches!(running.config().board.buzzer, Some(BuzzerKind::Passive { .. }));
        running.appliance().shown().buzzer.pitch.filter(|_| is_passive).map_or(0, Pitch::whole_hertz).into()
    })],
    signals: &[CONTENT_CHANGED],
};

/// Replies without waiting for a worker, so that a stuck bus cannot hold up the caller.
pub fn beep(service: &mut Service, call: &Call) -> CallResult {
    let sound = Sound::beeps(&call.arguments::<Vec<u32>>()?)?;
    service.carry_out(call, Request::Play { sound, id: None })?;
    service.reply(call, &())
}

/// Replies without waiting for a worker, as `beep` does.
fn play(service: &mut Service, call: &Call) -> CallResult {
    let (tune, given) = call.arguments()?;
    let id = Options::new(given, options::PLAY)?.id(|| call.sender.clone())?;
    service.carry_out(call, Request::Play { sound: Sound::tune(tune)?, id })?;
    service.reply(call, &())
}
