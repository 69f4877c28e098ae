//! The pitch of a tone, in the unit that the kernel's PWM takes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pitch {
    pub period_ns: u32,
}

impl Pitch {
    /// The pitch of a plain beep, unless the configuration gives another.
    pub const USUAL: Self = Self { period_ns: 500_000 };

    pub fn from_hertz(hertz: f64) -> Self {
        Self { period_ns: (1e9 / hertz).round() as u32 }
    }

    pub fn whole_hertz(self) -> u32 {
        (1e9 / f64::from(self.period_ns)).round() as u32
    }
}
