//! The system's clocks.

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use rustix::io::Errno;
use rustix::time::{self, ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec};

/// A moment. In a simulation, `monotonic` and `wall` may have been advanced.
#[derive(Clone, Copy, Debug)]
pub struct Now {
    pub monotonic: Duration,
    pub wall: Timestamp,
    /// `CLOCK_MONOTONIC` itself, which no simulation advances. Keys, workers and waits go by this time.
    pub system_monotonic: Duration,
    /// A function, since looking up the time zone reads files and is needed only for the time of day.
    pub zone: fn() -> TimeZone,
}

/// `CLOCK_MONOTONIC`, which `Instant` would hide from the clients who compare it with their own.
pub fn monotonic() -> Duration {
    let time = time::clock_gettime(ClockId::Monotonic);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The time that panels go by. Its clones share it.
#[derive(Clone, Default)]
pub struct PanelClock {
    advanced_by: Rc<Cell<Duration>>,
}

impl PanelClock {
    pub fn now(&self) -> Now {
        // In this order, a countdown to a time of day can never end before that time.
        let (wall, system_monotonic, ahead) = (Timestamp::now(), monotonic(), self.advanced_by());
        Now {
            monotonic: system_monotonic + ahead,
            wall: if ahead.is_zero() { wall } else { wall.checked_add(ahead).unwrap_or(wall) },
            system_monotonic,
            zone: TimeZone::system,
        }
    }

    /// The sum of every `advance`.
    pub fn advanced_by(&self) -> Duration {
        self.advanced_by.get()
    }

    pub fn advance(&self, span: Duration) {
        self.advanced_by.set(self.advanced_by() + span);
    }

    /// The system's monotonic time at which this clock will read `time`.
    pub fn system_monotonic_of(&self, time: Duration) -> Duration {
        time.saturating_sub(self.advanced_by())
    }
}

/// Calls `report` each time the system clock is set, so that a displayed clock need not poll.
pub fn watch_wall_clock(report: impl Fn() + Send + 'static) -> io::Result<()> {
    let timer = time::timerfd_create(TimerfdClockId::Realtime, TimerfdFlags::CLOEXEC)?;
    let at = |tv_sec| Timespec { tv_sec, tv_nsec: 0 };
    // Centuries away: the timer exists only to be cancelled.
    let never = Itimerspec { it_interval: at(0), it_value: at(1 << 33) };
    time::timerfd_settime(&timer, TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET, &never)?;
    let watch = move || {
        while let Err(Errno::CANCELED | Errno::INTR) = rustix::io::read(&timer, &mut [0; 8]) {
            report();
        }
    };
    std::thread::Builder::new().name("wall-clock".into()).spawn(watch).map(drop)
}
