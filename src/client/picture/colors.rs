//! The colours of a picture.

pub type Rgb = [u8; 3];

pub const BACKGROUND: Rgb = [18, 18, 18];
pub const UNLIT: Rgb = [40, 40, 40];
pub const FRAME: Rgb = [88, 88, 88];
pub const FAINT: Rgb = [138, 138, 138];
pub const TEXT: Rgb = [218, 218, 218];
pub const ACCENT: Rgb = [255, 175, 0];
pub const ALARM: Rgb = [255, 70, 50];
const BLUE: Rgb = [70, 200, 255];
const GREEN: Rgb = [80, 235, 110];
/// No chip says what colour its LEDs are, so panels take these in turn.
pub const LEDS: [Rgb; 4] = [ALARM, ACCENT, BLUE, GREEN];

pub fn named(name: &str) -> Option<Rgb> {
    match name.to_lowercase().as_str() {
        "red" => Some(ALARM),
        "amber" | "orange" | "yellow" => Some(ACCENT),
        "green" => Some(GREEN),
        "blue" => Some(BLUE),
        "white" => Some(TEXT),
        _ => None,
    }
}

/// `color` at a brightness from 0 to 1. The dimmest is still plainly lit.
pub fn dimmed(color: Rgb, brightness: f32) -> Rgb {
    color.map(|value| (f32::from(value) * (0.5 + 0.5 * brightness.sqrt())) as u8)
}
