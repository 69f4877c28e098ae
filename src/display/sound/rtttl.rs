//! RTTTL, as people write it: `name:d=4,o=6,b=63:8c#5,p,a.`

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::errors::{RequestError, quoted};
use crate::hardware::pitch::Pitch;
use crate::limits::TUNE_NOTES;

/// How many notes of this length make a whole one.
const DIVISIONS: RangeInclusive<u32> = 1..=64;
const OCTAVES: RangeInclusive<u32> = 0..=9;
const BEATS_A_MINUTE: RangeInclusive<u32> = 1..=2000;
/// The length of a whole note at one beat a minute.
const WHOLE_NOTE: Duration = Duration::from_secs(240);
const A4_HERTZ: f64 = 440.0;
/// The semitones from `c0` to `a4`.
const A4_SEMITONE: i32 = 57;
/// The twelfth root of 2. Working it out would load the C library's mathematics, which is 350 kB of memory.
const SEMITONE_RATIO: f64 = 1.059_463_094_359_295_3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// `None` is a rest.
    pub pitch: Option<Pitch>,
    pub length: Duration,
}

struct Defaults {
    division: u32,
    octave: u32,
    beats_a_minute: u32,
}

/// A name may have colons of its own.
pub fn name(text: &str) -> &str {
    text.rsplitn(3, ':').nth(2).unwrap_or_default().trim()
}

pub fn parse(text: &str) -> Result<Vec<Note>, RequestError> {
    let [written_notes, written_defaults, name] = text.rsplitn(3, ':').collect::<Vec<_>>()[..] else {
        let allowed = "name:defaults:notes, such as \"ok:d=8,o=5,b=180:c,e,g\"";
        return Err(RequestError::invalid("tune", quoted(text), allowed));
    };
    let mut defaults = Defaults { division: 4, octave: 6, beats_a_minute: 63 };
    let start_of_defaults = name.len() + 1;
    for (number, item) in (1..).zip(items(written_defaults, start_of_defaults)) {
        defaults.read(&item.cleaned()).map_err(|problem| item.error(text, "default", number, &problem))?;
    }
    let mut notes = Vec::new();
    for (number, item) in (1..).zip(items(written_notes, start_of_defaults + written_defaults.len() + 1)) {
        if number > TUNE_NOTES {
            return Err(RequestError::LimitExceeded(format!("a tune may have {TUNE_NOTES} notes")));
        }
        notes.push(
            read_note(&item.cleaned(), &defaults)
                .map_err(|problem| item.error(text, "note", number, &problem))?,
        );
    }
    match notes.is_empty() {
        true => Err(RequestError::InvalidArgument("tune: there is no note after the last colon".into())),
        false => Ok(notes),
    }
}

/// What stands between two commas.
struct Item<'a> {
    written: &'a str,
    /// Where the item begins, in bytes from the start of the tune.
    offset: usize,
}

/// The items of `section`, without empty ones. `section` begins at `offset` in the tune.
fn items(section: &str, mut offset: usize) -> impl Iterator<Item = Item<'_>> {
    section.split(',').filter_map(move |written| {
        let item =
            Item { written: written.trim(), offset: offset + written.len() - written.trim_start().len() };
        offset += written.len() + 1;
        (!item.written.is_empty()).then_some(item)
    })
}

impl Item<'_> {
    fn cleaned(&self) -> String {
        self.written.split_whitespace().collect::<String>().to_ascii_lowercase()
    }

    fn error(&self, tune: &str, noun: &str, number: usize, problem: &str) -> RequestError {
        let (written, character) = (quoted(self.written), 1 + tune[..self.offset].chars().count());
        RequestError::InvalidArgument(format!(
            "tune: {noun} {number}, {written} at character {character}: {problem}"
        ))
    }
}

impl Defaults {
    /// Defaults of other names, such as a volume, are ignored.
    fn read(&mut self, item: &str) -> Result<(), String> {
        match item.split_once('=').ok_or("write it as d=4, o=6 or b=63")? {
            ("d", value) => self.division = number_in(value, "length", DIVISIONS)?,
            ("o", value) => self.octave = number_in(value, "octave", OCTAVES)?,
            ("b", value) => self.beats_a_minute = number_in(value, "tempo", BEATS_A_MINUTE)?,
            _ => {}
        }
        Ok(())
    }
}

/// A length, a letter, a sharp and an octave, of which only the letter is needed. One dot may stand anywhere.
fn read_note(item: &str, defaults: &Defaults) -> Result<Note, String> {
    let undotted = item.replacen('.', "", 1);
    let after_length = undotted.trim_start_matches(|character: char| character.is_ascii_digit());
    let division = match &undotted[..undotted.len() - after_length.len()] {
        "" => defaults.division,
        written => number_in(written, "length", DIVISIONS)?,
    };
    let mut characters = after_length.chars();
    let semitone_in_octave = match characters.next() {
        Some('c') => Some(0),
        Some('d') => Some(2),
        Some('e') => Some(4),
        Some('f') => Some(5),
        Some('g') => Some(7),
        Some('a') => Some(9),
        Some('b' | 'h') => Some(11),
        Some('p') => None,
        _ => return Err("it needs a letter from a to h, or p for a rest".into()),
    };
    let after_sharp = characters.as_str().strip_prefix(['#', '_']);
    let octave = match after_sharp.unwrap_or(characters.as_str()) {
        "" => defaults.octave,
        written => number_in(written, "octave", OCTAVES)?,
    };
    let pitch = semitone_in_octave
        .map(|semitone| pitch_of(12 * octave + semitone + u32::from(after_sharp.is_some())));
    let length = WHOLE_NOTE / (defaults.beats_a_minute * division);
    Ok(Note { pitch, length: if item.contains('.') { length * 3 / 2 } else { length } })
}

fn pitch_of(semitone: u32) -> Pitch {
    Pitch::from_hertz(A4_HERTZ * SEMITONE_RATIO.powi(semitone as i32 - A4_SEMITONE))
}

fn number_in(written: &str, what: &str, range: RangeInclusive<u32>) -> Result<u32, String> {
    let number = written.parse().ok().filter(|number| range.contains(number) && !written.starts_with('+'));
    number.ok_or_else(|| format!("its {what} must be from {} to {}", range.start(), range.end()))
}
