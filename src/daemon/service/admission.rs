//! When to take calls off the bus, and when to leave them there.

use std::time::Duration;

/// With this many replies owed, further calls wait until some have gone.
const MOST_WAITING: usize = 256;
/// With this many, somebody is writing faster than the wire can show.
const FLOOD_WAITING: usize = 8;
const FLOOD_MEMORY: Duration = Duration::from_millis(50);
/// A flood fills the bus's queues and the CPU, and a key signal would wait its turn in both. So it
/// is paused from this long before a key is expected until this long after.
const BEFORE_KEY: Duration = Duration::from_millis(10);
const AFTER_KEY: Duration = Duration::from_millis(6);

#[derive(Default)]
pub struct Admission {
    full: bool,
    flooded_until: Duration,
    paused_until: Option<Duration>,
}

impl Admission {
    pub fn update(&mut self, now: Duration, waiting_calls: usize, key_expected: Option<Duration>) {
        self.full = waiting_calls >= MOST_WAITING;
        if waiting_calls >= FLOOD_WAITING {
            self.flooded_until = now + FLOOD_MEMORY;
        }
        let imminent = key_expected.filter(|&at| now < self.flooded_until && at <= now + BEFORE_KEY);
        self.paused_until = self.paused_until.max(imminent.map(|at| at + AFTER_KEY)).filter(|&end| now < end);
    }

    pub fn is_open(&self) -> bool {
        !self.full && self.paused_until.is_none()
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.paused_until
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_wait_when_too_many_are_owed_and_for_a_key_only_in_a_flood() {
        let mut admission = Admission::default();
        for (now, waiting, key_expected, open) in [
            (100, 1, Some(108), true),
            (200, 256, None, false),
            (201, 0, None, true),
            (202, 0, Some(900), true),
            (203, 0, Some(211), false),
            (216, 0, None, false),
            (217, 0, None, true),
        ] {
            admission.update(Duration::from_millis(now), waiting, key_expected.map(Duration::from_millis));
            assert_eq!(admission.is_open(), open, "at {now} ms");
        }
    }
}
