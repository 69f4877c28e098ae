//! Carrying out a client's request.

use super::{Appliance, Event, Request, Urgency};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::panel::{Owner, WriteTarget};
use crate::errors::RequestError;

/// What the caller of a request that has been carried out needs to know.
pub struct Receipt {
    /// The LEDs that the request wrote to, whether or not they changed.
    pub written: Leds,
    /// A sentence for each part of a checkpoint that could not be brought back.
    pub losses: Vec<String>,
}

impl Appliance {
    /// A request that is refused changes nothing.
    pub fn request(
        &mut self,
        client: &str,
        target: WriteTarget,
        request: Request,
        now: &Now,
    ) -> Result<Receipt, RequestError> {
        if let Some(layer) = self.panel.layer(target).filter(|layer| layer.owner.client() != Some(client)) {
            let problem = format!("this layer belongs to {}; get your own with AcquireLayer", layer.owner);
            return Err(RequestError::InvalidArgument(problem));
        }
        self.panel.take_written();
        let losses = self.carry_out(client, target, &request, now)?;
        self.collect_events();
        self.events.push(Event::Accepted { target, request: Box::new(request) });
        self.events.push(Event::SaveState(Urgency::Soon));
        self.settle(now);
        Ok(Receipt { written: self.panel.take_written(), losses })
    }

    /// Returns a sentence for each part of a checkpoint that could not be restored.
    fn carry_out(
        &mut self,
        client: &str,
        target: WriteTarget,
        request: &Request,
        now: &Now,
    ) -> Result<Vec<String>, RequestError> {
        let panel = &mut self.panel;
        match request {
            Request::Show { field, content, id } => {
                panel.show(target, field, content.clone(), id.clone(), now)?
            }
            Request::PauseTimer { field, is_paused } => panel.pause_timer(target, field, *is_paused, now)?,
            Request::AddToTimer { field, seconds, id } => {
                panel.add_to_timer(target, field, *seconds, id.clone(), now)?
            }
            Request::SetSegments { first_digit, segments } => {
                panel.set_segments(target, *first_digit, segments, now)?
            }
            Request::SetWideSegments { first_digit, segments } => {
                panel.set_wide_segments(target, *first_digit, segments, now)?
            }
            Request::SetPixels(pixels) => panel.set_pixels(target, pixels, now)?,
            Request::SetIndicators(states) => panel.set_indicators(target, states, now)?,
            Request::ClearField(field) => panel.clear_field(target, field, now)?,

            Request::Notify { field, content, options } => {
                panel.notify(field, content.clone(), options.clone(), now)?
            }
            Request::Dismiss => panel.dismiss(now),
            Request::WriteRam { offset, bytes } => panel.write_ram(*offset, bytes, now)?,
            Request::Clear => panel.clear(now),
            Request::SetBrightness(level) => panel.set_brightness(*level)?,
            Request::SetEnabled(is_enabled) => panel.set_enabled(*is_enabled),
            Request::Play { sound, id } => panel.play(sound.clone(), id.clone(), now)?,
            Request::Wake => panel.wake(now),
            Request::SetLocked(is_locked) => self.set_locked(*is_locked, now),
            Request::SetPreferences(values) => self.preferences.set(values)?,
            Request::ResetPreferences => self.preferences.reset(),
            Request::OpenMenu => self.open_menu(now)?,
            Request::AcquireLayer { layer, priority } => {
                panel.add_layer(*layer, Owner::Client(client.to_owned()), *priority, now)
            }

            Request::ReleaseLayer => _ = panel.remove_layers(|layer| layer.target() == target, now),
            Request::GrabKeys(names) => panel.grab_keys(target, names)?,
            Request::UngrabKeys => panel.ungrab_keys(target),
            Request::KeepAwake(keeps_awake) => panel.keep_awake(target, *keeps_awake, now),
            Request::Resume(checkpoint) => return self.resume(client, target, checkpoint.clone(), now),
            Request::Ask(question) => {
                self.questions.ask(client, target, question, &self.config.input.chords, panel, now)?
            }
            Request::CancelQuestion { id } => self.questions.cancel(target, id, panel, now),
        }
        Ok(Vec::new())
    }
}
