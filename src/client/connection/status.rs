//! A panel's properties. The field names are those of `segpanel status --json`.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use zbus::OwnedVariant;

pub type Properties = HashMap<String, OwnedVariant>;

/// What the panel's hardware lacks is `None` or empty.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Status {
    pub name: String,
    pub chip: String,
    pub board: String,
    pub simulated: bool,
    pub health: String,
    /// Why the health is `no-response`, with the fix; else empty.
    pub problem: String,
    pub enabled: bool,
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
    pub pressed: Vec<String>,
    pub ram: Vec<u8>,
}

impl Status {
    pub fn update(&mut self, properties: Properties) -> zbus::Result<()> {
        for (name, value) in properties {
            match name.as_str() {
                "Name" => self.name = value.try_into()?,
                "Chip" => self.chip = value.try_into()?,
                "Board" => self.board = value.try_into()?,
                "Simulated" => self.simulated = value.try_into()?,
                "Health" => self.health = value.try_into()?,
                "Problem" => self.problem = value.try_into()?,
                "Fields" => self.fields = value.try_into()?,
                "Blinking" => self.blinking = value.try_into()?,
                "BlinkingDigits" => self.blinking_digits = value.try_into()?,
                "Enabled" => self.enabled = value.try_into()?,
                "Brightness" => self.brightness = value.try_into()?,
                "MaxBrightness" => self.max_brightness = value.try_into()?,
                "Text" => self.text = Some(value.try_into()?),
                "Digits" => self.digits = Some(value.try_into()?),
                "Width" => self.width = Some(value.try_into()?),
                "Height" => self.height = Some(value.try_into()?),
                "Indicators" => self.indicators = value.try_into()?,
                "Keys" => self.keys = value.try_into()?,
                "Pressed" => self.pressed = value.try_into()?,
                "Ram" => self.ram = value.try_into()?,
                _ => {}
            }
        }
        Ok(())
    }
}
