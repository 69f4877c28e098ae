mod chords;
mod keystrokes;
mod lock;
mod restarts;

use super::*;
use crate::config::PanelConfig;
use crate::display::panel::{LayerId, WriteTarget};
use crate::testing::{at, client, panel_config};

/// A panel and its input, on a fake clock.
struct Bench {
    input: Input,
    panel: Panel,
    now: u64,
}

fn config(settings: &str) -> PanelConfig {
    panel_config(&format!("board = 'led-and-key'\n{settings}"))
}

impl Bench {
    fn new(settings: &str) -> Self {
        let config = config(settings);
        let input = Input::new(&config.input);
        let mut panel = Panel::new(config.board, config.glyphs, 2, 7);
        panel.idle_settings = config.idle_settings;
        Self { input, panel, now: 0 }
    }

    /// The layer's number is also its priority. No `keys` is every key.
    fn grab(&mut self, layer: u64, keys: &[&str]) {
        self.panel.add_layer(LayerId(layer), client(), layer as i32, &at(self.now));
        self.panel.grab_keys(WriteTarget::Layer(LayerId(layer)), keys).unwrap();
    }

    fn remove_layer(&mut self, layer: u64) {
        self.panel.remove_layers(|it| it.id == LayerId(layer), &at(self.now));
    }

    fn reload(&mut self, settings: &str) -> Vec<Effect> {
        let (config, now) = (config(settings), at(self.now));
        self.panel.replace_board(config.board, config.glyphs, &now);
        self.input.reconfigure(&config.input, &self.panel, now.system_monotonic)
    }

    /// The layers go with the daemon.
    fn crash(&mut self) {
        let (saved, now) = (self.input.save(&self.panel), at(self.now));
        self.panel.remove_layers(|_| true, &now);
        self.input = Input::new(&self.input.config);
        self.input.restore(
            serde_json::from_str(&serde_json::to_string(&saved).unwrap()).unwrap(),
            now.system_monotonic,
        );
    }

    /// Lets the time pass as the daemon does, and then gives the `events`: `+S1` is down, `-S1` up,
    /// `!S1` lost and `~up` a detent.
    fn effects(&mut self, milliseconds: u64, events: &str) -> Vec<Effect> {
        let mut effects = Vec::new();
        while let Some(due) = self.input.deadline().filter(|&due| due < at(milliseconds).system_monotonic) {
            effects.extend(self.update(due.as_millis() as u64, ""));
        }
        effects.extend(self.update(milliseconds, events));
        effects
    }

    fn update(&mut self, milliseconds: u64, events: &str) -> Vec<Effect> {
        self.now = milliseconds;
        let now = at(milliseconds);
        let changes = [ContactChange::Down, ContactChange::Up, ContactChange::Lost, ContactChange::Detent];
        let event = |word: &str| InputEvent {
            name: word[1..].to_owned(),
            change: changes["+-!~".find(&word[..1]).unwrap()],
            time: now.system_monotonic,
        };
        let mut effects = self.input.follow_layers(&self.panel, now.system_monotonic);
        for event in events.split_whitespace().map(event) {
            effects.extend(self.fire_due());
            effects.extend(self.act(|input, view| input.take(event, view)));
        }
        effects.extend(self.fire_due());
        effects
    }

    fn fire_due(&mut self) -> Vec<Effect> {
        let time = at(self.now).system_monotonic;
        let batches = std::iter::repeat_with(|| self.act(|input, view| input.fire_due(view, time, time)));
        batches.take_while(|effects| !effects.is_empty()).flatten().collect()
    }

    fn act(&mut self, act: impl FnOnce(&mut Input, PanelView<'_>) -> Vec<Effect>) -> Vec<Effect> {
        let now = at(self.now);
        let effects = act(&mut self.input, PanelView { panel: &self.panel, shown: &self.panel.render(&now) });
        if effects.contains(&Effect::Wake) {
            self.panel.wake(&now);
        }
        effects
    }

    /// Each step is a time, the events at that time, and what has been heard since the step before.
    #[track_caller]
    fn assert_steps(&mut self, steps: &[(u64, &str, &str)]) {
        for &(milliseconds, events, expected) in steps {
            assert_eq!(heard(&self.effects(milliseconds, events)), expected, "at {milliseconds} ms");
        }
    }
}

/// Such as `+S1 -S1 click:S1`. What goes to a layer ends in `@` and its number.
fn heard(effects: &[Effect]) -> String {
    let word = |effect: &Effect| match effect {
        Effect::Wake | Effect::KeyBeep | Effect::Unheard { .. } => None,
        Effect::LockChanged => Some("lock".into()),
        Effect::Acknowledge { .. } => Some("acknowledged".into()),
        Effect::Stop => Some("stop".into()),
        Effect::OpenPreferences => Some("preferences".into()),
        Effect::Refusal => Some("refused".into()),
        Effect::Switch(SwitchEvent { name, is_on, .. }) => {
            Some(format!("{}:{name}", if *is_on { "on" } else { "off" }))
        }
        Effect::GrabLost(LostGrab { layer, keys, .. }) => {
            Some(format!("lost:{}@{}", keys.join(","), layer.0))
        }
        Effect::Key(KeyEvent { recipient, key, action, .. }) => {
            let event = match action {
                KeyAction::Pressed => format!("+{key}"),
                KeyAction::Released => format!("-{key}"),
                KeyAction::Gesture(gesture) => format!("{}:{key}", gesture.name()),
            };
            Some(match recipient {
                Recipient::Panel => event,
                Recipient::Layer { id, .. } | Recipient::Question { layer: id, .. } => {
                    format!("{event}@{}", id.0)
                }
            })
        }
    };
    effects.iter().filter_map(word).collect::<Vec<_>>().join(" ")
}
