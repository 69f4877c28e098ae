//! A keystroke lasts from a key going down until its last gesture. Whoever gets the press also gets the release
//! and the gestures.

use std::time::Duration;

use super::claim::Claim;
use super::event::{Effect, KeyAction, KeyEvent, Recipient};
use super::gesture::{Gesture, GestureState, GestureTiming};

/// Who gets a keystroke, or why nobody does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    To(Recipient),
    /// A stop key goes to the panel, and to each layer that was there at the press.
    Stop(Vec<Recipient>),
    /// The press woke the panel or ended an alarm, and does nothing else.
    Waking,
    /// The lock refused the press, or came on while the key was down.
    Refused,
    /// The key is reserved for a layer that may come back after a crash.
    Withheld,
    /// The key is for a question that cannot be seen.
    Unseen,
    /// The recipient has gone, or the key is a chord that nobody may have.
    Dropped,
}

pub struct Keystroke {
    pub key: String,
    pub route: Route,
    /// The claim that won the press, even if its layer or its question has gone. `None` is below every layer.
    pub claim: Option<Claim>,
    /// When the key went down, if it is down.
    pub down_since: Option<Duration>,
    /// `None` if the keystroke is to have no more gestures.
    gestures: Option<(GestureState, GestureTiming)>,
}

impl Route {
    pub fn recipients(&self) -> &[Recipient] {
        match self {
            Self::To(recipient) => std::slice::from_ref(recipient),
            Self::Stop(recipients) => recipients,
            _ => &[],
        }
    }
}

impl Keystroke {
    /// A knob's detent has no `timing`, as it has no gestures. `previous` is the key's last keystroke, whose
    /// click may be still to come.
    pub fn begin(
        key: &str,
        (route, claim): (Route, Option<Claim>),
        timing: Option<GestureTiming>,
        mut previous: Option<Self>,
        time: Duration,
        effects: &mut Vec<Effect>,
    ) -> Self {
        previous.iter_mut().for_each(|keystroke| keystroke.send_due_gestures(time, effects));
        let gestures = match previous.filter(|keystroke| !keystroke.is_over()) {
            Some(tap) if tap.route == route => tap.gestures,
            // Two taps for different recipients are a click for each.
            tap => {
                tap.inspect(|tap| tap.send(KeyAction::Gesture(Gesture::Click), time, effects));
                timing.map(|timing| (GestureState::Idle, timing))
            }
        };
        let mut keystroke = Self { key: key.to_owned(), route, claim, down_since: Some(time), gestures };
        keystroke.send(KeyAction::Pressed, time, effects);
        keystroke.send_due_gestures(time, effects);
        keystroke
    }

    pub fn is_down(&self) -> bool {
        self.down_since.is_some()
    }

    pub fn is_over(&self) -> bool {
        !self.is_down() && self.deadline().is_none()
    }

    /// When the next gesture is due, if the key stays as it is.
    pub fn deadline(&self) -> Option<Duration> {
        self.gestures.and_then(|(state, timing)| state.deadline(&timing))
    }

    pub fn release(&mut self, time: Duration, effects: &mut Vec<Effect>) {
        if self.down_since.take().is_some() {
            self.send(KeyAction::Released, time, effects);
            self.send_due_gestures(time, effects);
        }
    }

    pub fn send_due_gestures(&mut self, now: Duration, effects: &mut Vec<Effect>) {
        let Some((mut state, timing)) = self.gestures else { return };
        state.update(self.is_down(), now, &timing, |gesture| {
            self.send(KeyAction::Gesture(gesture), now, effects)
        });
        self.gestures = Some((state, timing));
    }

    pub fn has_gestures(&self) -> bool {
        self.gestures.is_some()
    }

    pub fn drop_gestures(&mut self) {
        self.gestures = None;
    }

    /// Sends the release now. The rest of the keystroke takes `route`, which must have no recipients.
    pub fn cut_off(&mut self, route: Route, time: Duration, effects: &mut Vec<Effect>) {
        self.drop_gestures();
        if self.is_down() {
            self.send(KeyAction::Released, time, effects);
        }
        self.route = route;
    }

    /// Sends the release now to the recipients that have gone, and nothing more after that.
    pub fn drop_recipients(
        &mut self,
        has_gone: impl Fn(&Recipient) -> bool,
        time: Duration,
        effects: &mut Vec<Effect>,
    ) {
        for recipient in
            self.route.recipients().iter().filter(|recipient| self.is_down() && has_gone(recipient))
        {
            effects.push(self.event_for(recipient, KeyAction::Released, time));
        }
        match &mut self.route {
            Route::Stop(recipients) => recipients.retain(|recipient| !has_gone(recipient)),
            Route::To(recipient) if has_gone(recipient) => {
                (self.route, self.gestures) = (Route::Dropped, None)
            }
            _ => {}
        }
    }

    fn send(&self, action: KeyAction, time: Duration, effects: &mut Vec<Effect>) {
        effects
            .extend(self.route.recipients().iter().map(|recipient| self.event_for(recipient, action, time)));
    }

    fn event_for(&self, recipient: &Recipient, action: KeyAction, time: Duration) -> Effect {
        let is_stop = matches!(self.route, Route::Stop(_));
        let (recipient, key, is_interrupted) = (recipient.clone(), self.key.clone(), !self.has_gestures());
        Effect::Key(KeyEvent { recipient, key, action, is_stop, is_interrupted, time })
    }
}
