//! Guarantee 3, for any range, step, format and field: what a person reads on the lit digits is the answer.

use proptest::prelude::*;
use proptest::sample::select;

use super::state_checks::read_shape;
use crate::appliance::Request;
use crate::appliance::tests::{Bench, requests};
use crate::display::render::{NumberFormat, TimeFormat, TimeUnits};
use crate::question::{Notation, NumberPrompt, NumberRange, QuestionRequest, ValueKind};
use crate::testing::{panel_config, seeded};

const KEYS: [&str; 10] = ["up", "down", "0", "1", "5", "9", "-", "erase", ".", "ok"];

/// The seconds that each group of numerals may count, from the left. One more group is the decimals.
type TimeForm = &'static [&'static [f64]];
const HOURS_MINUTES_SECONDS: TimeForm = &[&[3600.0, 60.0, 1.0], &[60.0, 1.0]];
const TIME_FORMS: [(TimeUnits, TimeForm); 5] = [
    (TimeUnits::HoursMinutesSeconds, HOURS_MINUTES_SECONDS),
    (TimeUnits::HoursMinutes, &[&[3600.0, 60.0]]),
    (TimeUnits::MinutesSeconds, &[&[60.0, 1.0]]),
    (TimeUnits::Minutes, &[&[60.0]]),
    (TimeUnits::Seconds, &[&[1.0]]),
];

fn any_notation() -> impl Strategy<Value = Notation> {
    let number =
        (prop::option::of(0..4_usize), any::<bool>(), select(&["", "P"][..]), select(&["", "H", "HL"][..]))
            .prop_map(|(decimals, zero_pad, prefix, suffix)| NumberFormat {
                decimals,
                zero_pad,
                prefix: prefix.into(),
                suffix: suffix.into(),
                base: 10,
            });
    let in_base = select(&[2, 8, 16][..]).prop_map(|base| NumberFormat { base, ..NumberFormat::default() });
    let units = prop::option::of(select(TIME_FORMS.map(|(units, _)| units).to_vec()));
    let time = (units, 0..3_u32, any::<bool>()).prop_map(|(units, decimals, zero_pad)| {
        let has_seconds = units.is_none_or(TimeUnits::has_seconds);
        TimeFormat { units, decimals: if has_seconds { decimals } else { 0 }, zero_pad }
    });
    prop_oneof![3 => number.prop_map(Notation::Number), 1 => in_base.prop_map(Notation::Number), 4 => time.prop_map(Notation::Time)]
}

/// A prompt for a number, with the position to start at.
fn any_number() -> impl Strategy<Value = (NumberPrompt, i64)> {
    let units =
        || (0..1000_i64, 0..4_u32).prop_map(|(figures, zeros)| figures * 10_i64.pow(zeros) + figures % 7);
    let step = select(&[1, 1, 5, 10, 25, 60, 1000][..]);
    (any_notation(), [units(), units(), units()], any::<[bool; 2]>(), step, 0..3_u32).prop_map(
        |(notation, mut bounds, [is_signed, wraps], step, decimals)| {
            bounds[0] *= if is_signed && matches!(notation, Notation::Number(_)) { -1 } else { 1 };
            bounds.sort_unstable();
            let range = NumberRange { min: bounds[0], max: bounds[2], step, decimals };
            (NumberPrompt { range, notation, wraps, accelerates: false }, bounds[1])
        },
    )
}

/// A colon is a point on this board.
fn read_digits(bench: &Bench, width: usize) -> String {
    let scene = &bench.appliance.shown().scene;
    let cells = (scene.lit | scene.blinking).bytes(0..2 * width).step_by(2).collect::<Vec<u8>>();
    let read = |&bits: &u8| format!("{}{}", read_shape(bits & 0x7F), if bits & 0x80 == 0 { "" } else { "." });
    cells
        .iter()
        .map(read)
        .collect::<String>()
        .replace([' ', 'P', 'H', 'L'], "")
        .trim_end_matches('.')
        .to_owned()
}

fn read_number(text: &str, base: u32) -> Option<f64> {
    if base == 10 {
        text.parse().ok()
    } else {
        i64::from_str_radix(text, base).ok().map(|whole| whole as f64)
    }
}

fn read_time(text: &str, units: &[f64]) -> Option<f64> {
    let groups: Vec<&str> = text.splitn(units.len(), '.').collect();
    let seconds = groups.iter().zip(units).map(|(group, unit)| Some(group.parse::<f64>().ok()? * unit));
    seconds.sum::<Option<f64>>().filter(|_| groups.len() == units.len())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, ..seeded() })]

    #[test]
    fn the_answer_is_what_the_digits_read(
        (number, start) in any_number(),
        width in 1..=8_usize,
        has_point in any::<bool>(),
        attempts in prop::collection::vec(prop::collection::vec(select([&KEYS[..2], &KEYS[..9]].concat()), 0..6), 4),
    ) {
        let keys = KEYS.iter().filter(|&&key| has_point || key != ".");
        let lines = (5..).zip(keys).map(|(line, key)| format!("\nkeys.'{key}' = 'GPIO{line}'"));
        let mut bench = Bench::with(panel_config(&format!("board = 'led-and-key'{}", lines.collect::<String>())));
        let layer = bench.layer(100, []);
        let mut forms = TIME_FORMS.to_vec();
        for (attempt, keys) in attempts.into_iter().enumerate() {
            let field = format!("0-{}", width - 1);
            let question = requests::question(&attempt.to_string(), ValueKind::Number(number.clone()), &field);
            if let Err(refusal) = bench.try_call(layer, Request::Ask(QuestionRequest { start, ..question })) {
                prop_assert!(refusal.to_string().contains("can show no value"), "{refusal}");
                break;
            }
            keys.into_iter().filter(|&key| has_point || key != ".").for_each(|key| bench.press(key));
            let text = read_digits(&bench, width);
            bench.heard();
            bench.press("ok");
            let Some(answer) = bench.heard().strip_prefix("answered ").map(|it| it.parse::<f64>().unwrap()) else {
                prop_assert!(!bench.appliance.shown().scene.blinking.is_empty() || text.is_empty(), "no refusal");
                continue;
            };
            let [min, max] = [number.range.min, number.range.max].map(|units| number.range.number(units));
            prop_assert!((min..=max).contains(&answer), "{answer} is out of range");
            let is_answer = |reading: Option<f64>| reading.is_some_and(|reading| (reading - answer).abs() < 1e-7);
            let is_as_read = match &number.notation {
                Notation::Number(format) => is_answer(read_number(&text, format.base)),
                // One form must explain all the answers.
                Notation::Time(format) => {
                    forms.retain(|(units, form)| {
                        format.units.is_none_or(|asked| asked == *units)
                            && form.iter().any(|units| is_answer(read_time(&text, units)))
                    });
                    !forms.is_empty()
                }
            };
            prop_assert!(is_as_read, "guarantee 3: {text:?} was answered as {answer}");
        }
    }
}
