//! A daemon's panels, kept up to date by its signals, and their pictures.

use std::time::Duration;

use anyhow::Result;

use super::colors::{ALARM, FAINT, LEDS, Rgb};
use super::{Button, ButtonKind, Face, Picture, key_hints, shortcuts};
use crate::api::{OBJECT_MANAGER, PROPERTIES, ROOT};
use crate::client::connection::{Client, ObjectProxy, Properties, Signal, Signals};
use crate::clock::monotonic;
use crate::display::board::{Board, Indicator, Key, Leds};
use crate::display::panel::{BLINK, IdleState};
use crate::hardware::chip::ChipModel;
use crate::hardware::contacts::Turn;
use crate::hardware::worker::Health;

#[derive(Clone)]
pub struct WatchedPanel {
    pub proxy: ObjectProxy,
    pub board: Board,
    color: Rgb,
    /// When the buzzer last began to sound. A beep can be over before the next picture.
    pub last_beep: Option<Duration>,
    last_pitch: u32,
}

#[derive(Clone, Default)]
pub struct Watched {
    pub panels: Vec<WatchedPanel>,
    /// Why there are no panels.
    pub trouble: String,
}

pub struct PanelWatcher {
    client: Client,
    names: Vec<String>,
    signals: Signals,
}

pub enum Change {
    Properties {
        path: String,
        properties: Properties,
    },
    /// A panel or the daemon has come or gone.
    Panels,
}

impl Watched {
    pub fn update(&mut self, path: &str, properties: Properties) -> Result<()> {
        if let Some(panel) = self.panels.iter_mut().find(|panel| panel.proxy.path == path) {
            let was_beeping = panel.proxy.status.beeping;
            panel.proxy.status.update(properties)?;
            if panel.proxy.status.beeping && !was_beeping {
                panel.last_beep = Some(monotonic());
            }
            if panel.proxy.status.pitch != 0 {
                panel.last_pitch = panel.proxy.status.pitch;
            }
        }
        Ok(())
    }
}

impl PanelWatcher {
    /// Watches the panels with these names, or else all.
    pub async fn begin(client: &Client, names: &[String]) -> Result<(Self, Watched)> {
        let properties = format!("path_namespace='{ROOT}/panels',interface='{PROPERTIES}'");
        let signals = client.signals(&[properties, format!("interface='{OBJECT_MANAGER}'")]).await?;
        let panels = WatchedPanel::all(client, names).await?;
        let watcher = Self { client: client.clone(), names: names.to_vec(), signals };
        Ok((watcher, Watched { panels, trouble: "No panels are configured.".into() }))
    }

    /// Cancel-safe.
    pub async fn next(&mut self) -> Result<Change> {
        loop {
            match self.signals.next().await? {
                Signal::Changed { path, properties } => return Ok(Change::Properties { path, properties }),
                signal if signal.may_change_panels() => return Ok(Change::Panels),
                _ => {}
            }
        }
    }

    pub async fn read_panels(&self) -> Watched {
        match WatchedPanel::all(&self.client, &self.names).await {
            Ok(panels) => Watched { panels, trouble: "There is no such panel now.".into() },
            Err(error) => Watched { panels: Vec::new(), trouble: format!("Waiting: {error}") },
        }
    }
}

impl WatchedPanel {
    /// The panels with these names, as they are now. Without names, all panels, with those that have keys first.
    pub async fn all(client: &Client, names: &[String]) -> Result<Vec<Self>> {
        let (mut proxies, mut panels) = (client.panels().await?, Vec::new());
        proxies.sort_by_key(|proxy| proxy.status.keys.is_empty());
        // Every panel takes a colour, so that no panel's colour depends on which panels are shown.
        for (proxy, &color) in proxies.into_iter().zip(LEDS.iter().cycle()) {
            if names.is_empty() || names.contains(&proxy.status.name) {
                let (board, last_pitch) = (proxy.board().await?, proxy.status.pitch);
                panels.push(Self { board, proxy, color, last_beep: None, last_pitch });
            }
        }
        panels.sort_by_key(|panel| names.iter().position(|name| *name == panel.proxy.status.name));
        Ok(panels)
    }

    pub fn can_be_operated(&self) -> bool {
        self.proxy.status.simulated && self.board.keys_and_switches().next().is_some()
    }

    pub fn live_picture(&self) -> Picture {
        self.picture(&self.proxy.status.ram, (monotonic().as_millis() / BLINK.as_millis()).is_multiple_of(2))
    }

    /// A picture with every blinking LED lit. It is right only for a panel that `all` has just returned.
    pub fn still_picture(&self) -> Picture {
        self.picture(&self.proxy.status.steady_ram, true)
    }

    /// No signal tells of the blinks of a lamp that is on a GPIO line, so the picture makes its own.
    pub fn until_lamps_blink(&self) -> Option<Duration> {
        let blinks = self.lamps_on_lines().any(|lamp| self.proxy.status.blinking.contains(&lamp.name));
        blinks.then(|| BLINK - Duration::from_millis((monotonic().as_millis() % BLINK.as_millis()) as u64))
    }

    pub fn buttons(&self) -> Vec<Button> {
        let status = &self.proxy.status;
        let names: Vec<&str> = self.board.keys_and_switches().map(|key| key.name.as_str()).collect();
        let spare_keys = key_hints::spare_keys(&self.board);
        let button = |(key @ Key { name, pins }, shortcut): (&Key, Option<char>)| {
            let (is_stop_key, ends_alarm) =
                (status.stop_keys.contains(name), status.alarm_keys.contains(name));
            let switch = status.switches.get(name).copied();
            let kind = match self.board.knobs.as_flattened().iter().position(|known| known == pins) {
                Some(place) => ButtonKind::Knob {
                    knob: place / 2,
                    turn: [Turn::Anticlockwise, Turn::Clockwise][place % 2],
                },
                None if switch.is_some() => ButtonKind::Switch,
                None if pins.is_chord() => ButtonKind::Chord,
                None => ButtonKind::Key,
            };
            Button {
                name: name.clone(),
                kind,
                keypad_place: self.board.place_on_keypad(pins),
                is_on: switch.unwrap_or(status.pressed.contains(name)),
                is_stop_key,
                ends_alarm,
                is_spare: spare_keys.contains(&key) && !is_stop_key && !ends_alarm,
                how_to_make_chord: key_hints::how_to_make_chord(key, &self.board),
                shortcut,
            }
        };
        self.board.keys_and_switches().zip(shortcuts::assign(&names)).map(button).collect()
    }

    fn picture(&self, ram: &[u8], lights_blinking_lamps: bool) -> Picture {
        let status = &self.proxy.status;
        let is_lit = status.enabled && status.idle != IdleState::Asleep.name();
        let is_dim = status.idle == IdleState::Dim.name();
        // Lamps on a panel with no chip have but one brightness.
        let brightness = ChipModel::named(&status.chip)
            .map_or(1.0, |chip| status.brightness as f32 / f32::from(chip.max_brightness()));
        let (state, state_color) = match status.health == Health::NoResponse.name() {
            true => ("no response".into(), ALARM),
            false if !status.enabled => ("off".into(), FAINT),
            false if is_dim || !is_lit => (status.idle.clone(), FAINT),
            false if status.chip.is_empty() => (String::new(), FAINT),
            false => (format!("☼ {}/{}", status.brightness, status.max_brightness), FAINT),
        };
        let lit = if is_lit { self.lit_leds(ram, lights_blinking_lamps) } else { Leds::default() };
        Picture {
            name: status.name.clone(),
            chips: status.chips(),
            state,
            state_color,
            text: status.text.clone().filter(|_| is_lit).unwrap_or_default(),
            color: self.color,
            brightness: if is_dim { 0.0 } else { brightness },
            is_asleep: status.enabled && !is_lit,
            is_locked: status.locked,
            is_beeping: status.beeping,
            pitch: self.last_pitch,
            has_alarm: !status.alarms.is_empty(),
            face: Face::new(&self.board, &lit),
            buttons: self.buttons(),
        }
    }

    /// A module that does not respond is dark.
    fn lit_leds(&self, ram: &[u8], lights_blinking_lamps: bool) -> Leds {
        let status = &self.proxy.status;
        let failed = status.modules.iter().filter(|module| module.health == Health::NoResponse.name());
        let dark: Leds =
            failed.map(|module| Leds::from_bytes(module.ram_offset, &vec![0xFF; module.ram_bytes])).collect();
        let is_lit = |Indicator { name, .. }: &&Indicator| {
            status.indicators.get(name) == Some(&true)
                && (lights_blinking_lamps || !status.blinking.contains(name))
        };
        (Leds::from_bytes(0, ram) - dark)
            | self.lamps_on_lines().filter(is_lit).map(Indicator::leds).collect()
    }

    /// The lamps on GPIO lines, which are in no chip's RAM.
    fn lamps_on_lines(&self) -> impl Iterator<Item = &Indicator> {
        let is_beyond_ram =
            |indicator: &&Indicator| indicator.bits.iter().any(|bit| bit.address() >= self.board.ram_bytes);
        self.board.indicators.iter().filter(is_beyond_ram)
    }
}
