//! A panel's properties. The field names are those of `segpanel status --json`.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use serde::Serialize;
use zbus::OwnedVariant;

use crate::hardware::chip::ChipModel;

pub type Properties = HashMap<String, OwnedVariant>;

/// What the panel's hardware lacks is `None` or empty.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Status {
    /// Why the preferences are not on the disk.
    #[serde(skip)]
    pub save_problem: String,
    #[serde(skip)]
    pub warnings: Vec<String>,
    pub name: String,
    pub chip: String,
    pub board: String,
    pub simulated: bool,
    pub health: String,
    /// Why the health is `no-response`, with the fix; else empty.
    pub problem: String,
    /// From the left. Empty from a daemon older than 0.3.
    pub modules: Vec<ModuleStatus>,
    pub enabled: bool,
    /// `awake`, `dim` or `asleep`.
    pub idle: String,
    pub beeping: bool,
    /// In hertz, while a passive buzzer sounds; else 0.
    pub pitch: u32,
    pub brightness: u32,
    pub max_brightness: u32,
    pub text: Option<String>,
    /// The text in each named field, and in each range that is in use.
    pub fields: BTreeMap<String, String>,
    pub digits: Option<u32>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub indicators: BTreeMap<String, bool>,
    pub blinking: Vec<String>,
    pub blinking_digits: Vec<u32>,
    pub keys: Vec<String>,
    pub stop_keys: Vec<String>,
    pub pressed: Vec<String>,
    pub locked: bool,
    pub switches: BTreeMap<String, bool>,
    /// From the top.
    pub layers: Vec<LayerStatus>,
    /// The alarms' texts. The first alarm is current.
    pub alarms: Vec<String>,
    /// The first alarm's own keys.
    pub alarm_keys: Vec<String>,
    /// The seconds on each hidden timer, by its field.
    pub hidden_timers: BTreeMap<String, f64>,
    pub ram: Vec<u8>,
    /// The RAM with every blinking LED lit. No signal keeps this up to date.
    #[serde(skip)]
    pub steady_ram: Vec<u8>,
}

#[derive(Clone, Debug, Serialize)]
pub struct LayerStatus {
    pub priority: i32,
    pub program: String,
    /// The keys that the layer has grabbed.
    pub keys: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ModuleStatus {
    pub chip: String,
    pub board: String,
    /// Where the module's RAM is in the panel's.
    pub ram_offset: usize,
    pub ram_bytes: usize,
    pub health: String,
    pub problem: String,
}

impl ModuleStatus {
    pub fn addresses(&self) -> Range<usize> {
        self.ram_offset..self.ram_offset + self.ram_bytes
    }

    /// How many chips the module has in series.
    pub fn chain(&self) -> usize {
        ChipModel::named(&self.chip).map_or(1, |chip| self.ram_bytes / chip.ram_bytes())
    }
}

impl Status {
    /// Such as `tm1637 + 2 x vk1638`.
    pub fn chips(&self) -> String {
        let describe = |alike: &[ModuleStatus]| match alike.iter().map(ModuleStatus::chain).sum() {
            1 => alike[0].chip.clone(),
            count => format!("{count} x {}", alike[0].chip),
        };
        let runs = self.modules.chunk_by(|a, b| a.chip == b.chip).map(describe);
        runs.reduce(|list, run| format!("{list} + {run}")).unwrap_or_else(|| self.chip.clone())
    }

    pub fn update(&mut self, properties: Properties) -> zbus::Result<()> {
        for (name, value) in properties {
            match name.as_str() {
                "Name" => self.name = value.try_into()?,
                "Chip" => self.chip = value.try_into()?,
                "Board" => self.board = value.try_into()?,
                "Simulated" => self.simulated = value.try_into()?,
                "Health" => self.health = value.try_into()?,
                "Problem" => self.problem = value.try_into()?,
                "Modules" => self.modules = modules(value.try_into()?),
                "Fields" => self.fields = value.try_into()?,
                "Blinking" => self.blinking = value.try_into()?,
                "BlinkingDigits" => self.blinking_digits = value.try_into()?,
                "Enabled" => self.enabled = value.try_into()?,
                "Idle" => self.idle = value.try_into()?,
                "Beeping" => self.beeping = value.try_into()?,
                "Pitch" => self.pitch = value.try_into()?,
                "Brightness" => self.brightness = value.try_into()?,
                "MaxBrightness" => self.max_brightness = value.try_into()?,
                "Text" => self.text = Some(value.try_into()?),
                "Digits" => self.digits = Some(value.try_into()?),
                "Width" => self.width = Some(value.try_into()?),
                "Height" => self.height = Some(value.try_into()?),
                "Indicators" => self.indicators = value.try_into()?,
                "Keys" => self.keys = value.try_into()?,
                "StopKeys" => self.stop_keys = value.try_into()?,
                "Alarms" => self.alarms = value.try_into()?,
                "AlarmKeys" => self.alarm_keys = value.try_into()?,
                "HiddenTimers" => self.hidden_timers = value.try_into()?,
                "Pressed" => self.pressed = value.try_into()?,
                "Locked" => self.locked = value.try_into()?,
                "Switches" => self.switches = value.try_into()?,
                "Warnings" => self.warnings = value.try_into()?,
                "SaveProblem" => self.save_problem = value.try_into()?,
                "Ram" => self.ram = value.try_into()?,
                "SteadyRam" => self.steady_ram = value.try_into()?,
                "Layers" => {
                    let layers: Vec<(i32, String, Vec<String>)> = value.try_into()?;
                    let layer = |(priority, program, keys)| LayerStatus { priority, program, keys };
                    self.layers = layers.into_iter().map(layer).collect();
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn modules(property: Vec<(String, String, u32, String, String)>) -> Vec<ModuleStatus> {
    let mut modules: Vec<ModuleStatus> = Vec::new();
    for (chip, board, ram_bytes, health, problem) in property {
        let ram_offset = modules.last().map_or(0, |left| left.addresses().end);
        modules.push(ModuleStatus {
            chip,
            board,
            ram_offset,
            ram_bytes: ram_bytes as usize,
            health,
            problem,
        });
    }
    modules
}
