//! A panel's `preferences` and `preferences_key`.

use std::sync::Arc;

use super::Error;
use super::names::{KeyFinder, new_name};
use super::setting::Setting;
use super::table::Table;
use crate::clock::PanelClock;
use crate::display::board::{Board, same_name};
use crate::display::panel::{Content, ContentStyle, Panel, WriteTarget};
use crate::display::render::{Glyphs, NumberFormat, TimeFormat, TimeUnits};
use crate::errors::{RequestError, quoted};
use crate::limits::{CODE_DIGITS, ITEMS, PREFERENCES};
use crate::numerals;
use crate::question::{
    Keymap, LARGEST, Notation, NumberPrompt, NumberRange, Preference, Prompt, Purpose, Question, Value,
    ValueKind,
};

const NUMBER_STYLE_KEYS: &[&str] = &["prefix", "suffix", "base"];
const NUMBER_KEYS: &[&str] = &[
    "min",
    "max",
    "step",
    "wrap",
    "accelerate",
    "time",
    "format",
    "decimals",
    "zero_pad",
    "prefix",
    "suffix",
    "base",
];
const OTHER_KIND_KEYS: &[&str] = &["items", "time_of_day", "digits"];

/// The panel's `brightness` and `max_brightness`.
pub type Brightness = (u8, u8);

/// Each preference is tried out on a blank panel with this `board`.
pub fn read(
    panel: &Table<'_>,
    brightness: Brightness,
    board: &Board,
    glyphs: &Arc<Glyphs>,
) -> Result<Vec<Preference>, Error> {
    let mut scratch = None;
    let mut preferences: Vec<Preference> = Vec::new();
    for entry in panel.limited_entries_of("preferences", PREFERENCES)? {
        let name = new_name(&entry, entry.name, preferences.iter().map(|other| &other.name))?;
        let preference = read_one(&entry, name, brightness, board)?;
        let scratch = scratch
            .get_or_insert_with(|| Panel::new(board.clone(), glyphs.clone(), brightness.0, brightness.1));
        if !scratch.geometry().is_empty() {
            try_showing(&preference, scratch).map_err(|error| entry.error(error.to_string()))?;
        }
        preferences.push(preference);
    }
    Ok(preferences)
}

pub fn read_key(
    setting: &Setting<'_>,
    preferences: &[Preference],
    board: &Board,
    finder: &KeyFinder,
) -> Result<String, Error> {
    let key = finder.find(setting, setting.string()?.trim(), board)?;
    if preferences.iter().all(|preference| preference.is_hidden) || !board.has_display() {
        return Err(setting.error(
            "the menu needs `preferences` that are not hidden, and a display; add them, or remove this key",
        ));
    }
    let fix = "the menu needs a key named ok, and a knob or keys named up and down; see `key_names`";
    Keymap::for_preferences(board, &[]).map_err(|_| setting.error(fix))?;
    Ok(key.name.clone())
}

/// A sentence for each preference whose default its menu cannot show.
pub fn warnings(preferences: &[Preference], board: &Board, glyphs: &Arc<Glyphs>) -> Vec<String> {
    let listed: Vec<_> = preferences.iter().filter(|preference| !preference.is_hidden).collect();
    if listed.is_empty() || !board.has_display() {
        return Vec::new();
    }
    let scratch = Panel::new(board.clone(), glyphs.clone(), 0, 0);
    let misfits = listed.into_iter().filter(|it| at_default(it).position(&scratch) != Some(it.default));
    let describe = |Preference { name, prompt, default, .. }: &Preference| {
        let (value, name) = (prompt.value_kind.value_at(*default), quoted(name));
        format!(
            "the digits cannot show {value}, the default of preference {name}; change it, or set hidden = true"
        )
    };
    misfits.map(describe).collect()
}

fn read_one(
    entry: &Setting<'_>,
    name: String,
    (brightness, max_brightness): Brightness,
    board: &Board,
) -> Result<Preference, Error> {
    let table = Table::new(entry, &[&["label", "default", "hidden"], NUMBER_KEYS, OTHER_KIND_KEYS].concat())?;
    let purposes = [("brightness", Purpose::Brightness), ("key_beep", Purpose::KeyBeep)];
    let purpose = purposes
        .into_iter()
        .find(|(own, _)| same_name(own, &name))
        .map_or(Purpose::Programs, |(_, purpose)| purpose);
    if purpose != Purpose::Programs {
        table.forbid(
            &[NUMBER_KEYS, OTHER_KIND_KEYS].concat(),
            format!("{name} is the daemon's own, and needs only a label"),
        )?;
    }
    let (value_kind, usual_default) = match purpose {
        Purpose::Programs => {
            read_value_kind(&table).map(|value_kind| (value_kind.clone(), value_kind.bounds().0))?
        }
        Purpose::KeyBeep if board.buzzer.is_some() => (ValueKind::OnOrOff, 1),
        Purpose::KeyBeep => {
            return Err(entry.error("the panel has no `buzzer`; add one, or remove this preference"));
        }
        Purpose::Brightness => {
            let range = NumberRange { min: 0, max: max_brightness.into(), step: 1, decimals: 0 };
            let notation = Notation::Number(NumberFormat::default());
            (
                ValueKind::Number(NumberPrompt { range, notation, wraps: false, accelerates: false }),
                brightness.into(),
            )
        }
    };
    let read_default = |default: &Setting<'_>| {
        value_kind
            .position_of(&name, &Value::Text(default.as_written()?))
            .map_err(|error| default.error(error.to_string()))
    };
    let align = value_kind.usual_align();
    Ok(Preference {
        label: table.read("label", Setting::string)?.unwrap_or(&name).to_owned(),
        default: table.read("default", read_default)?.unwrap_or(usual_default),
        prompt: Prompt {
            value_kind,
            field: String::new(),
            style: ContentStyle { align, ..ContentStyle::default() },
        },
        is_hidden: table.read("hidden", Setting::boolean)? == Some(true),
        purpose,
        name,
    })
}

fn read_value_kind(table: &Table<'_>) -> Result<ValueKind, Error> {
    let time_of_day = table.get("time_of_day").filter(|flag| flag.boolean().ok() != Some(false));
    let on_or_off = table.get("default").filter(|default| default.boolean().is_ok());
    let of_number = NUMBER_KEYS.iter().find_map(|key| table.get(key));
    let kinds = [table.get("items"), time_of_day, table.get("digits"), of_number, on_or_off];
    if let [first, second, ..] = kinds.iter().flatten().collect::<Vec<_>>()[..] {
        return Err(
            second.error(format!("this and `{}` make a preference of two kinds; keep one", first.name))
        );
    }
    let value_kind = match kinds {
        [Some(items), ..] => {
            ValueKind::menu(items.list(1..=ITEMS)?.iter().map(Setting::as_written).collect::<Result<_, _>>()?)
        }
        [_, Some(flag), ..] => Ok(flag.boolean().map(|_| ValueKind::TimeOfDay)?),
        [_, _, Some(digits), ..] => ValueKind::code(digits.integer(1..=CODE_DIGITS)?, false),
        [.., Some(_)] => Ok(ValueKind::OnOrOff),
        _ => ValueKind::number(read_number(table)?),
    };
    value_kind.map_err(|error| table.whole.error(error.to_string()))
}

fn read_number(table: &Table<'_>) -> Result<NumberPrompt, Error> {
    let number = |setting: &Setting<'_>| {
        numerals::number_or_time(&setting.as_written()?)
            .ok()
            .filter(|number| number.abs() <= LARGEST)
            .ok_or_else(|| setting.refuse(format!("a number from -{LARGEST} to {LARGEST}, or a time")))
    };
    let flag = |key| Ok::<_, Error>(table.read(key, Setting::boolean)? == Some(true));
    let text = |key| Ok::<_, Error>(table.read(key, Setting::string)?.unwrap_or_default().to_owned());
    let (min, max) = (
        table.read("min", number)?.unwrap_or(NumberRange::USUAL_MIN),
        table.read("max", number)?.unwrap_or(NumberRange::USUAL_MAX),
    );
    // A default that is out of range is refused later, with an error that points at the default.
    let start = table.read("default", number)?.filter(|default| (min..=max).contains(default)).unwrap_or(min);
    let range = NumberRange::new(
        [min, max, table.read("step", number)?.unwrap_or(NumberRange::USUAL_STEP), start],
        "",
    )
    .map_err(|error| table.whole.error(error.to_string()))?;
    let decimals = table.read("decimals", |count| count.integer(0..=6))?;
    let zero_pad = flag("zero_pad")?;
    let notation = if flag("time")? {
        table.forbid(NUMBER_STYLE_KEYS, "this is a time")?;
        let units = table.read("format", |format| format.choice("format", &TimeUnits::BY_NAME))?;
        Notation::Time(TimeFormat { units, decimals: decimals.unwrap_or(range.decimals), zero_pad })
    } else {
        table.forbid(&["format"], "only a preference with time = true has a format")?;
        let base = table.read("base", |base| base.integer(2..=16))?;
        let decimals = decimals.or(base.is_none().then_some(range.decimals)).map(|count| count as usize);
        Notation::Number(NumberFormat {
            decimals,
            zero_pad,
            prefix: text("prefix")?,
            suffix: text("suffix")?,
            base: base.unwrap_or(10),
        })
    };
    Ok(NumberPrompt { range, notation, wraps: flag("wrap")?, accelerates: flag("accelerate")? })
}

fn try_showing(preference: &Preference, scratch: &mut Panel) -> Result<(), RequestError> {
    let now = &PanelClock::default().now();
    let items = if let ValueKind::Menu(items) = &preference.prompt.value_kind { &items[..] } else { &[] };
    for text in items.iter().chain([&preference.label]) {
        scratch.show(WriteTarget::Base, "", Content::plain_text(text), None, now)?;
    }
    match preference.is_hidden {
        true => Ok(()),
        false => {
            scratch.show(WriteTarget::Base, "", at_default(preference).picture(scratch, now)?, None, now)
        }
    }
}

fn at_default(Preference { prompt, default, .. }: &Preference) -> Question {
    Question::new(prompt.clone(), Keymap::default(), *default, None, &PanelClock::default().now())
}
