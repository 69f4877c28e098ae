use proptest::prelude::*;
use proptest::sample::select;

use super::*;

const PASSIVE: BuzzerKind = BuzzerKind::Passive { beep: Pitch::USUAL };

/// Each note's hertz, which are 0 for a rest, and its milliseconds.
fn notes(tune: &str) -> Vec<(u32, u128)> {
    let read = |note: &rtttl::Note| (note.pitch.map_or(0, Pitch::whole_hertz), note.length.as_millis());
    rtttl::parse(tune).unwrap().iter().map(read).collect()
}

/// Each change of the hertz, with its time in milliseconds.
fn heard(sound: &Sound, buzzer: BuzzerKind) -> Vec<(u128, u32)> {
    let (mut changes, mut elapsed) = (Vec::new(), Duration::ZERO);
    while let Some(Sounding { pitch, lasts }) = sound.at(elapsed, buzzer) {
        changes.push((elapsed.as_millis(), pitch.map_or(0, Pitch::whole_hertz)));
        elapsed += lasts;
    }
    changes.dedup_by_key(|(_, hertz)| *hertz);
    changes
}

#[test]
fn the_notes_are_those_of_equal_temperament_with_a4_at_440_hz() {
    let scale = notes(":o=4,b=240:c,c#,d,d#,e,f,f#,g,g#,a,a#,b,c5,p");
    let hertz: Vec<u32> = scale.iter().map(|(hertz, _)| *hertz).collect();
    assert_eq!(hertz, [262, 277, 294, 311, 330, 349, 370, 392, 415, 440, 466, 494, 523, 0]);
    assert_eq!(notes("::a"), [(1760, 952)]);
    assert_eq!(
        notes(":b=120:1a4,2a4,a4,8a4,16a4,32a4").iter().map(|it| it.1).collect::<Vec<_>>(),
        [2000, 1000, 500, 250, 125, 62]
    );
}

#[test]
fn every_form_that_real_tunes_have_plays() {
    for (tune, expected) in [
        ("dot before the octave:b=120:4a.4", (440, 750)),
        ("dot after it:b=120:4a4.", (440, 750)),
        ("dot after the length:b=120:4.a4", (440, 750)),
        ("dotted rest:b=120:8p.", (0, 375)),
        ("underscore:b=120:a_4", (466, 500)),
        ("e sharp:b=120:e#4", (349, 500)),
        ("b sharp:b=120:b#4", (523, 500)),
        ("german:b=120:h4", (494, 500)),
        ("octave 2:o=2,b=120:a", (110, 500)),
        ("a name of well over ten characters:b=120:a4", (440, 500)),
        ("Part 2: the colon:b=120:a4", (440, 500)),
        ("final comma:b=120:a4,", (440, 500)),
        ("other defaults:b=120,l=15,o=4,s=n,d=8:a", (440, 250)),
        (" spaces : d = 8 , b = 120 : 4 a# 4 \r\n", (466, 500)),
        ("CAPITALS:D=8,O=4,B=120:A#.", (466, 375)),
    ] {
        assert_eq!(notes(tune), [expected], "{tune}");
    }
    assert_eq!(Sound::tune(" Part 2: the colon ::a").unwrap().tune_name(), Some("Part 2: the colon"));
}

#[test]
fn a_tune_that_cannot_be_read_is_refused_with_the_place() {
    for (tune, problem) in [
        ("c,e,g", "use name:defaults:notes"),
        ("t::", "no note"),
        ("é:b=90:c, 8x5,g", "note 2, \"8x5\" at character 11: it needs a letter"),
        ("t::c,0d", "note 2, \"0d\" at character 6: its length must be from 1 to 64"),
        ("t::c55", "its octave must be from 0 to 9"),
        ("t::c..", "note 1"),
        ("t::c+5", "note 1"),
        ("t:d=4,b=0:c", "default 2, \"b=0\" at character 7: its tempo must be from 1 to 2000"),
        ("t:fast:c", "default 1, \"fast\" at character 3"),
        ("t::\u{1b}", "\"\\u{1b}\""),
    ] {
        let refusal = Sound::tune(tune).unwrap_err();
        assert!(
            matches!(&refusal, RequestError::InvalidArgument(text) if text.contains(problem)),
            "{refusal}"
        );
    }
    assert_eq!(notes(&format!("::{}", "c,".repeat(1024))).len(), 1024);
    assert!(matches!(Sound::tune(&format!("::{}", "c,".repeat(1025))), Err(RequestError::LimitExceeded(_))));
}

#[test]
fn equal_notes_are_parted_and_an_active_buzzer_parts_them_all() {
    let tune = Sound::tune(":o=4,b=120:a,a,a5,p,a").unwrap();
    assert_eq!(
        heard(&tune, PASSIVE),
        [(0, 440), (485, 0), (500, 440), (1000, 880), (1500, 0), (2000, 440), (2485, 0)]
    );
    let starts_and_ends: Vec<u128> = heard(&tune, BuzzerKind::Active).iter().map(|(time, _)| *time).collect();
    assert_eq!(starts_and_ends, [0, 485, 500, 985, 1000, 1485, 2000, 2485]);
    assert_eq!(tune.length(), Duration::from_millis(2500));
}

#[test]
fn a_beep_has_the_buzzers_own_pitch_and_no_gap() {
    let buzzer = BuzzerKind::Passive { beep: Pitch::from_hertz(3000.0) };
    assert_eq!(heard(&Sound::beeps(&[100, 50, 200]).unwrap(), buzzer), [(0, 3000), (100, 0), (150, 3000)]);
    assert_eq!(heard(&Sound::beeps(&[100, 0, 200]).unwrap(), buzzer), [(0, 3000)]);
}

/// A note as it may be written, its hertz, and how many whole notes it lasts.
fn any_note() -> impl Strategy<Value = (String, f64, f64)> {
    // The hertz of octave 4.
    const LETTERS: &[(&str, f64)] = &[
        ("c", 261.63),
        ("c#", 277.18),
        ("d_", 311.13),
        ("E", 329.63),
        ("e#", 349.23),
        ("F#", 369.99),
        ("g", 392.0),
        ("a", 440.0),
        ("h", 493.88),
        ("b#", 523.25),
        ("p", 0.0),
    ];
    let length = prop::option::of(select(&[1, 2, 4, 8, 16, 32][..]));
    (length, select(LETTERS), prop::option::of(2..=8), prop::option::of(1..=3_usize), select(&["", " "][..]))
        .prop_map(|(length, (letter, hertz), octave, dot, space)| {
            let written = |number: Option<i32>| number.map(|number| number.to_string()).unwrap_or_default();
            let mut pieces = vec![written(length), letter.to_owned(), written(octave)];
            dot.into_iter().for_each(|place| pieces.insert(place, ".".into()));
            let wholes = if dot.is_some() { 1.5 } else { 1.0 } / f64::from(length.unwrap_or(8));
            (pieces.join(space), hertz * 2_f64.powi(octave.unwrap_or(5) - 4), wholes)
        })
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn a_tune_reads_as_it_was_meant_however_it_is_written(
        name in "\\PC{0,20}",
        tempo in 25..=900_u32,
        meant in prop::collection::vec(any_note(), 1..40),
    ) {
        let written: Vec<&str> = meant.iter().map(|(written, ..)| written.as_str()).collect();
        let read = rtttl::parse(&format!("{name}:o=5,b={tempo},d=8:{}", written.join(","))).unwrap();
        prop_assert_eq!(read.len(), meant.len());
        for (note, (written, hertz, wholes)) in read.iter().zip(&meant) {
            let read_hertz = note.pitch.map_or(0.0, |pitch| 1e9 / f64::from(pitch.period_ns));
            prop_assert!((read_hertz - hertz).abs() <= hertz / 10_000.0, "{written} is {read_hertz} Hz");
            let seconds = wholes * 240.0 / f64::from(tempo);
            prop_assert!((note.length.as_secs_f64() - seconds).abs() < 1e-6, "{written} lasts {:?}", note.length);
        }
    }

    #[test]
    fn any_text_is_refused_or_plays_to_its_end(text in "\\PC{0,3}:([dob]=[0-9]{1,5},){0,2}:([0-9]{0,2}[a-ipé][#_.]?[0-9]?[ ,])+") {
        match Sound::tune(&text) {
            Ok(tune) => prop_assert!(!heard(&tune, PASSIVE).is_empty() && tune.at(tune.length(), PASSIVE).is_none()),
            Err(refusal) => prop_assert!(refusal.to_string().contains("at character"), "{refusal}"),
        }
    }
}
