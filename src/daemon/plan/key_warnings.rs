//! Keys, switches and chords that a file may have, and that their chip cannot read as meant.

use crate::config::{ModuleConfig, PanelConfig};
use crate::display::board::Key;
use crate::errors::quoted;
use crate::hardware::chip::Contact;

pub fn of_panel(panel: &PanelConfig) -> Vec<String> {
    let mut warnings = Vec::new();
    for key in panel.board.keys_and_switches() {
        let Some((module, contact)) = module_of(key, panel) else { continue };
        let (name, chip) = (quoted(&key.name), module.chip);
        let is_switch = panel.board.switches.contains(key);
        if !chip.has_pins_for(contact) {
            let what = if is_switch {
                format!("switch {name} can never be on")
            } else {
                format!("key {name} can never be pressed")
            };
            warnings.push(format!(
                "{what}, as a {} lacks a pin of {}",
                chip.name,
                chip.contact_name(contact)
            ));
        } else if is_switch && chip.family.reads_one_key && module.part.contacts.len() > 1 {
            warnings.push(format!(
                "a {} reads one key at a time, so switch {name} and its other keys hide each other; put the switch on a GPIO line",
                chip.name
            ));
        }
    }
    for chord in &panel.input.chords {
        let keys = chord.keys.iter().filter_map(|name| panel.board.key(name).ok());
        let modules: Vec<_> = keys.filter_map(|key| Some(module_of(key, panel)?.0)).collect();
        let has_two = |module: &ModuleConfig| {
            modules.iter().filter(|other| other.part.name == module.part.name).count() > 1
        };
        if let Some(module) =
            modules.iter().find(|module| module.chip.family.reads_one_key && has_two(module))
        {
            warnings.push(format!(
                "chord {} can never be pressed, as a {} reads one key at a time; use one key with hold_ms, or a button on a GPIO line",
                quoted(&chord.name),
                module.chip.name
            ));
        }
    }
    warnings.iter().map(|warning| format!("panels.{}: {warning}", panel.name)).collect()
}

fn module_of<'a>(key: &Key, panel: &'a PanelConfig) -> Option<(&'a ModuleConfig, Contact)> {
    panel.modules.iter().find_map(|module| Some((module, module.part.contact_of(&key.pins)?)))
}
