//! Beeps and tunes, and which of them the buzzer sounds.

use super::*;
use crate::display::sound::Sound;

const PASSIVE: &str = "board = 'led-and-key'
    buzzer = { line = 18, passive = true, hz = 3000 }
    key_beep_ms = 20";
/// Half a second each of 440 Hz and 880 Hz.
const TUNE: &str = "up:o=4,b=120:a,a5";

fn play(id: &str) -> Request {
    Request::Play { sound: Sound::tune(TUNE).unwrap(), id: requests::content_id(id) }
}

fn beep(pattern_ms: &[u32]) -> Request {
    Request::Play { sound: requests::beeps(pattern_ms), id: None }
}

impl Bench {
    fn hertz_after(&mut self, milliseconds: u64) -> u32 {
        self.wait(milliseconds);
        self.appliance.shown().buzzer.pitch.map_or(0, |pitch| pitch.whole_hertz())
    }
}

#[test]
fn a_tune_ends_once_and_a_call_that_is_repeated_does_not_begin_it_again() {
    let mut bench = Bench::with(panel_config(PASSIVE));
    bench.call(play("tune"));
    assert_eq!(bench.hertz_after(400), 440);
    bench.call(play("tune"));
    assert_eq!((bench.hertz_after(200), bench.heard().as_str()), (880, ""));
    assert_eq!(bench.appliance.next_end(&bench.time()), Some(Duration::from_secs(1)));
    assert_eq!((bench.hertz_after(400), bench.heard().as_str()), (0, "tune completed"));
    bench.call(beep(&[]));
    assert_eq!(bench.heard(), "");
}

#[test]
fn a_tune_and_a_beep_replace_each_other_and_a_keys_beep_replaces_neither() {
    let mut bench = Bench::with(panel_config(PASSIVE));
    bench.call(beep(&[60_000]));
    assert_eq!(bench.hertz_after(0), 3000);
    bench.call(play("first"));
    bench.press("S1");
    assert_eq!([0, 20, 1000].map(|ms| bench.hertz_after(ms)), [3000, 440, 0]);
    bench.heard();
    bench.call(play("second"));
    bench.call(beep(&[10]));
    assert_eq!((bench.hertz_after(10), bench.heard().as_str()), (0, "second replaced"));
}

#[test]
fn an_alarms_tune_repeats_outlasts_a_crash_and_is_not_mixed_with_another() {
    let mut bench = Bench::with(panel_config(PASSIVE));
    bench.notify("End", NotifyOptions { sound: Sound::tune(":o=6,b=120:a,p").unwrap(), ..alarm(&[]) });
    bench.call(play("tune"));
    assert_eq!([0, 500, 500].map(|ms| bench.hertz_after(ms)), [1760, 0, 1760]);
    assert_eq!(bench.heard(), "tune completed");
    bench.call(play("lost"));
    bench.crash(panel_config(PASSIVE));
    assert_eq!(bench.hertz_after(0), 1760);
    bench.call(Request::Dismiss);
    assert_eq!(bench.hertz_after(0), 0);
}

#[test]
fn a_tune_goes_on_through_a_reload_unless_that_takes_the_buzzer_away() {
    let mut bench = Bench::with(panel_config(PASSIVE));
    bench.call(play("tune"));
    bench.reload(panel_config(&PASSIVE.replace("3000", "1000")));
    assert_eq!(bench.hertz_after(500), 880);
    bench.reload(panel_config("board = 'led-and-key'"));
    assert_eq!((bench.hertz_after(0), bench.heard().as_str()), (0, "tune replaced"));
    assert!(matches!(bench.try_call(WriteTarget::Base, play("other")), Err(RequestError::NotSupported(_))));
}
