//! What an input must bring about, and whether each event of the core has a right to be there.

use anyhow::{Context, Result, bail, ensure};

use super::model::{Hearer, Layer, MENU, Model, Presence, Question, Source};
use super::setups::{DEFAULT_TARGET, Key};
use super::sounds::KEY_BEEP_MS;
use super::steps::{QuestionKind, Slot};
use crate::appliance::Event;
use crate::display::panel::{LayerId, Owner};
use crate::input::{Gesture, KeyAction, KeyEvent, Recipient, Unheard};
use crate::question::{Outcome, QuestionChange, Value};

impl Model {
    /// For a key or a chord that is about to go down. `is_alone` is true if no other is down, or goes down with it.
    pub fn expect_press(&mut self, key: Key, is_alone: bool) {
        self.input.presses.push(key);
        self.key_beep_until = self.now + KEY_BEEP_MS;
        let ends_alarm = self.would_end_alarm(key);
        if ends_alarm && (is_alone || self.is_stop(key)) {
            self.input.owed_by_press = self.alarms.front().map(|alarm| alarm.id.clone());
        }
        let mut hearers = Vec::new();
        if self.is_stop(key) {
            let of_programs = self.present_layers().into_iter().filter(|(slot, _)| *slot != MENU);
            hearers = of_programs.map(|(_, layer)| Hearer::Layer(layer.id)).chain([Hearer::Panel]).collect();
            let questions = self.layers.values_mut().filter_map(|layer| layer.question.as_mut());
            questions.for_each(|question| question.is_stopped = true);
        } else if is_alone
            && !self.is_asleep
            && !self.is_recovering()
            && (!self.is_locked || self.setup.passes_lock(key))
            && (!ends_alarm || self.is_alarms_own(key))
        {
            hearers.push(self.claimant(key, !ends_alarm));
            hearers.retain(|&hearer| self.check_is_seen(hearer).is_ok());
        }
        self.input.owed_presses.extend(hearers.into_iter().map(|hearer| (hearer, key.to_owned())));
    }

    pub fn hear(&mut self, event: &Event) -> Result<()> {
        match event {
            Event::Key { event, .. } => self.hear_key(event)?,
            Event::Unheard { reason: Unheard::Refused, .. } => {
                ensure!(self.is_locked, "guarantee 8: a key was refused without the lock");
                if self.setup.lock_key.is_some() {
                    self.lock_text_until = self.now + 1000;
                }
            }
            // After a restart, the saved state decides the lock.
            Event::Lock { .. } if self.input.is_restart => {}
            Event::Lock { is_locked } => {
                let is_by_key = self.setup.lock_key.is_some_and(|key| self.input.presses.contains(&key));
                ensure!(*is_locked == self.is_locked || is_by_key, "guarantee 8: the lock changed by itself");
                (self.is_locked, self.lock_text_until) = (*is_locked, 0);
            }
            Event::Switch(switch) => {
                ensure!(switch.is_on != self.is_door_heard_shut, "guarantee 5: a switch's change came twice");
                self.is_door_heard_shut = switch.is_on;
            }
            Event::Content(content) if content.state.is_an_end() => {
                content.id.as_deref().map_or(Ok(()), |id| self.hear_end(id))?
            }
            Event::Question(question) => {
                if let QuestionChange::Ended { outcome, answer, .. } = &question.change {
                    self.hear_answer(&question.id, outcome, answer.as_ref())?;
                }
            }
            Event::Menu { is_open: true } => self.open_menu(),
            Event::Menu { is_open: false } => _ = self.layers.remove(&MENU),
            Event::SavePreferences(changes) if changes.contains_key("target") => {
                self.stored_target = changes["target"].as_ref().and_then(serde_json::Value::as_i64)
            }
            Event::Preference { name, value } if name == "target" => self.hear_target(value)?,
            _ => {}
        }
        Ok(())
    }

    fn hear_key(&mut self, KeyEvent { recipient, key, action, .. }: &KeyEvent) -> Result<()> {
        let hearer = match *recipient {
            Recipient::Panel => Hearer::Panel,
            Recipient::Layer { ref owner, .. } if *owner == Owner::Daemon => {
                bail!("{key} went to no program")
            }
            Recipient::Layer { id, .. } => Hearer::Layer(id),
            Recipient::Question { layer, .. } => Hearer::Question(layer),
        };
        let press = (hearer, key.clone());
        match action {
            KeyAction::Pressed => self.hear_press(&press)?,
            KeyAction::Released => {
                let had_press = self.heard_down.remove(&press).is_some();
                ensure!(had_press, "guarantee 5: {hearer:?} got a release of {key} without its press");
                if !(self.acts_at_release(key)
                    && self.input.is_tap_of_ok
                    && self.check_is_seen(hearer).is_ok())
                {
                    return Ok(());
                }
            }
            KeyAction::Gesture(Gesture::Repeat) => {
                ensure!(self.heard_down.contains_key(&press), "guarantee 5: {key} repeated while it was up")
            }
            KeyAction::Gesture(gesture) => {
                for _ in 0..if *gesture == Gesture::DoubleClick { 2 } else { 1 } {
                    let earlier = self.presses_without_gesture.iter().rposition(|earlier| *earlier == press);
                    let problem =
                        || format!("guarantee 5: {hearer:?} got {gesture:?} of {key} without its press");
                    self.presses_without_gesture.remove(earlier.with_context(problem)?);
                }
            }
        }
        if let Hearer::Layer(id) | Hearer::Question(id) = hearer {
            ensure!(self.slot_of(id).is_some(), "guarantee 7: {key} went to a layer that has gone");
        }
        if let Some(slot) = self.check_is_seen(hearer)? {
            let (now, is_early) = (self.now, self.acts_at_release(key) && *action != KeyAction::Released);
            let question =
                self.question_mut(slot).context("guarantee 7: a question that has ended got a key")?;
            question.last_key_event = now;
            if *action == KeyAction::Pressed {
                question.last_press = now;
            }
            if !is_early {
                let shown = question.last_seen.take();
                self.input.keyed.insert(slot, shown);
            }
        }
        Ok(())
    }

    fn hear_press(&mut self, press @ (hearer, key): &(Hearer, String)) -> Result<()> {
        let was_owed = self.input.owed_presses.remove(press);
        let is_stop = self.is_stop(key);
        if is_stop {
            ensure!(was_owed, "guarantee 1: {hearer:?} got a stop that was not its due");
            self.lock_text_until = 0;
        } else {
            ensure!(!self.is_locked || self.setup.passes_lock(key), "guarantee 8: {key} has passed the lock");
            ensure!(!self.is_kept_from(*hearer, key), "guarantee 2: {key} was for a layer that is away");
            let may_have = |with_questions| self.claimant(key, with_questions) == *hearer;
            let is_claimant = may_have(true) || (self.input.has_ended_alarm && may_have(false));
            ensure!(is_claimant, "guarantee 7: {key} went to {hearer:?}, not {:?}", self.claimant(key, true));
        }
        ensure!(
            self.heard_down.insert(press.clone(), is_stop).is_none(),
            "guarantee 5: {key} was pressed twice"
        );
        self.presses_without_gesture.push(press.clone());
        Ok(())
    }

    /// Gives the slot of a question, which must be seen.
    fn check_is_seen(&self, hearer: Hearer) -> Result<Option<Slot>> {
        let Hearer::Question(id) = hearer else { return Ok(None) };
        let slot = self.slot_of(id).filter(|&slot| self.is_seen(Source::Question(slot)));
        slot.map(Some).context("guarantee 2: a question that cannot be seen got a key")
    }

    fn is_foreseen_end(&mut self, id: &str) -> bool {
        self.input.owed_ends.remove(id) || self.input.idle_ends.remove(id)
    }

    fn hear_end(&mut self, id: &str) -> Result<()> {
        if self.is_foreseen_end(id) || self.notice.take_if(|notice| notice.id == id).is_some() {
            return Ok(());
        }
        if let Some(played) = self.played.take_if(|played| played.id.as_deref() == Some(id)) {
            ensure!(played.since + played.kind.length() <= self.now, "guarantee 5: {id} ended early");
            return Ok(());
        }
        if let Some((_, end)) = self.timers.remove(id) {
            ensure!(end <= self.now, "guarantee 5: {id} ended early");
            return Ok(());
        }
        ensure!(self.alarms.iter().any(|alarm| alarm.id == id), "guarantee 5: {id} ended twice");
        let is_by_press = self.input.presses.iter().any(|key| self.would_end_alarm(key));
        let has_run_out = self.alarms[0].ends_at().is_some_and(|end| end <= self.now);
        ensure!(self.alarms[0].id == id && (is_by_press || has_run_out), "guarantee 4: {id} was lost");
        self.input.owed_by_press.take_if(|owed| owed == id);
        self.input.has_ended_alarm = true;
        self.alarms.pop_front();
        if let Some(next) = self.alarms.front_mut() {
            next.shown_since = self.now;
        }
        Ok(())
    }

    fn hear_answer(&mut self, id: &str, outcome: &Outcome, answer: Option<&Value>) -> Result<()> {
        if self.is_foreseen_end(id) {
            ensure!(
                *outcome == Outcome::Cancelled,
                "guarantee 7: {id} was given up, and ended as {outcome:?}"
            );
            return Ok(());
        }
        let take =
            |(&slot, layer): (&Slot, &mut Layer)| Some((slot, layer.question.take_if(|it| it.id == id)?));
        let (slot, question) = self
            .layers
            .iter_mut()
            .find_map(take)
            .with_context(|| format!("guarantee 5: {id} was answered twice"))?;
        let shown = self.input.keyed.get(&slot);
        let has_cause = match outcome {
            Outcome::Cancelled => question.is_stopped || shown.is_some(),
            Outcome::Chosen(_) => !question.is_stopped && shown.is_some(),
            Outcome::TimedOut => question.timeout_ms.is_some_and(|ms| question.last_press + ms <= self.now),
            Outcome::Failed(_) => self.input.is_reload,
        };
        ensure!(has_cause, "guarantee 2: {id} ended as {outcome:?} for no reason");
        let meant = match (question.kind, answer) {
            (Some(QuestionKind::Number), Some(Value::Whole(number))) => number.to_string(),
            // The menu's items are 1, 2 and 3.
            (Some(QuestionKind::Menu), Some(Value::Whole(index))) => (index + 1).to_string(),
            _ => return Ok(()),
        };
        let shown = shown.cloned().flatten();
        ensure!(
            shown.as_ref().is_none_or(|shown| *shown == meant),
            "guarantee 3: {shown:?} was answered as {meant}"
        );
        Ok(())
    }

    fn open_menu(&mut self) {
        let priority = self.present_layers().first().map_or(100, |(_, top)| top.priority.max(100));
        let question = Question::new("the menu of preferences".into(), None, "", Some(15_000), self.now);
        let layer = Layer { question: Some(question), ..Layer::new(LayerId(0), priority, self.now) };
        self.layers.insert(MENU, layer);
    }

    fn hear_target(&mut self, value: &Value) -> Result<()> {
        let &Value::Whole(value) = value else { bail!("guarantee 6: the target became {value}") };
        ensure!(
            self.stored_target.unwrap_or(DEFAULT_TARGET) == value,
            "guarantee 6: {value} was told before it was on the disk"
        );
        if let Some(shown) = self.input.keyed.get(&MENU) {
            let is_as_shown = shown.as_ref().is_none_or(|shown| *shown == value.to_string());
            ensure!(is_as_shown, "guarantee 3: {shown:?} was saved as {value}");
            self.target = value;
        }
        ensure!(self.target == value, "guarantee 6: nobody chose {value}");
        Ok(())
    }

    /// The layers that the daemon no longer waits for go without a word.
    pub fn drop_overdue_layers(&mut self) {
        for layer in self.layers.values_mut() {
            if matches!(layer.presence, Presence::Leaving { until } if until <= self.now) {
                layer.go_away();
            }
        }
    }
}
