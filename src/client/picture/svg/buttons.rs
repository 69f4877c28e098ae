//! Keys, chords, knobs and switches. In a live picture, their `data-` attributes tell the page what each does.

use maud::{Html, html};

use super::sheet::{Sheet, cell_width, hex, label, shortened, text, text_width};
use crate::client::picture::colors::{ACCENT, BACKGROUND, FAINT, FRAME, TEXT};
use crate::client::picture::{Button, ButtonKind, Picture};
use crate::display::board::same_name;
use crate::hardware::contacts::Turn;

const CAP: &str = "#34373d";
const STOP_CAP: &str = "#8f2418";
const CAP_HEIGHT: usize = 48;
const KNOB_SIZE: usize = 76;
/// A board has a key under each digit, or else a keypad of this many columns.
const KEYPAD_COLUMNS: usize = 4;
const KEYS_IN_A_ROW: usize = 8;
const CAPTION_CHARS: usize = 36;

pub fn draw(picture: &Picture, is_operable: bool, sheet: &mut Sheet) {
    let of_kind = |kind| picture.buttons.iter().filter(|button| button.kind == kind).collect::<Vec<_>>();
    let width_for = |buttons: &[&Button]| cell_width(buttons.iter().map(|button| &button.name));
    let (on_keypad, other_keys): (Vec<_>, Vec<_>) =
        of_kind(ButtonKind::Key).into_iter().partition(|key| key.keypad_place.is_some());
    if let Some((_, last_column)) = on_keypad.last().and_then(|key| key.keypad_place) {
        let width = width_for(&on_keypad);
        let caps = on_keypad.iter().map(|button| key(button, width, is_operable)).collect();
        sheet.add_grid((width, CAP_HEIGHT), last_column + 1, caps);
    }
    for buttons in [other_keys, of_kind(ButtonKind::Chord)] {
        let is_keypad = buttons.len() > KEYS_IN_A_ROW.max(picture.face.digits.len());
        let least_width = if is_keypad { (sheet.most_width / KEYPAD_COLUMNS).min(84) } else { 0 };
        // A caption's characters are smaller than a label's.
        let captions = buttons.iter().filter_map(|button| Some(text_width(&caption(button)?) * 5 / 6 + 16));
        let width = captions.fold(width_for(&buttons).max(least_width), usize::max);
        let caps = buttons.iter().map(|button| key(button, width, is_operable)).collect();
        sheet.add_grid((width, CAP_HEIGHT), if is_keypad { KEYPAD_COLUMNS } else { KEYS_IN_A_ROW }, caps);
    }

    let key_of = |knob, turn| of_kind(ButtonKind::Knob { knob, turn }).pop();
    let knobs: Vec<[&Button; 2]> = (0..)
        .map_while(|knob| Some([key_of(knob, Turn::Anticlockwise)?, key_of(knob, Turn::Clockwise)?]))
        .collect();
    let width = width_for(knobs.as_flattened());
    // No setting says which key is a knob's button, but a question takes `ok` for that button.
    let ok = of_kind(ButtonKind::Key).into_iter().find(|button| same_name(&button.name, "ok"));
    let push = ok.filter(|_| knobs.len() == 1 && is_operable);
    let width_with_keys = KNOB_SIZE + 2 * width + 16;
    if width_with_keys <= sheet.most_width {
        let drawn = knobs.iter().map(|&keys| knob_between_keys(keys, push, width, is_operable)).collect();
        sheet.add_grid((width_with_keys, KNOB_SIZE), usize::MAX, drawn);
    } else {
        for keys in knobs {
            sheet.add_row((KNOB_SIZE, KNOB_SIZE), &[knob(keys, push, is_operable)]);
            sheet.add_grid((width, CAP_HEIGHT), 2, keys.map(|button| key(button, width, is_operable)).into());
        }
    }

    let switches = of_kind(ButtonKind::Switch);
    let drawn = switches.iter().map(|button| switch(button, is_operable)).collect();
    sheet.add_grid((width_for(&switches).max(84), CAP_HEIGHT), usize::MAX, drawn);
}

fn key(button: &Button, cell_width: usize, is_operable: bool) -> Html {
    let cap = if button.is_stop_key { STOP_CAP } else { CAP };
    let (fill, ink) = if button.is_on { (hex(TEXT), BACKGROUND) } else { (cap.into(), TEXT) };
    let is_chord = button.kind == ButtonKind::Chord;
    let usual_edge = if is_chord { FAINT } else { FRAME };
    let width = cell_width - 6;
    let drawing = html! {
        rect.cap x={ "-" (width / 2) } width=(width) height=(CAP_HEIGHT) rx="8" fill=(fill)
            stroke=(hex(if button.ends_alarm { ACCENT } else { usual_edge })) stroke-width=[button.ends_alarm.then_some(3)]
            stroke-dasharray=[is_chord.then_some("4 3")] {}
        text y=(if is_chord { 21 } else { 29 }) fill=(hex(ink)) { (label(&button.name)) }
        @if let Some(caption) = caption(button) { text y="38" font-size="11" fill=(hex(ink)) { (caption) } }
    };
    control(button, is_operable, width / 2, drawing)
}

fn caption(button: &Button) -> Option<String> {
    Some(shortened(button.how_to_make_chord.as_ref()?, CAPTION_CHARS))
}

fn knob_between_keys(keys: [&Button; 2], push: Option<&Button>, key_width: usize, is_operable: bool) -> Html {
    let (beside, key_top) = (KNOB_SIZE / 2 + key_width / 2 + 2, (KNOB_SIZE - CAP_HEIGHT) / 2);
    html! {
        g transform={ "translate(-" (beside) " " (key_top) ")" } { (key(keys[0], key_width, is_operable)) }
        (knob(keys, push, is_operable))
        g transform={ "translate(" (beside) " " (key_top) ")" } { (key(keys[1], key_width, is_operable)) }
    }
}

/// A click on the knob presses the key `push`.
fn knob([back, forth]: [&Button; 2], push: Option<&Button>, is_operable: bool) -> Html {
    let radius = KNOB_SIZE / 2;
    html! {
        g transform={ "translate(0 " (radius) ")" } role=(if is_operable { "spinbutton" } else { "img" })
            aria-label={ "Knob: " (text(&back.name)) " and " (text(&forth.name)) }
            tabindex=[is_operable.then_some(0)] data-action=[is_operable.then_some("turn")]
            data-back=[is_operable.then_some(&back.name)] data-forth=[is_operable.then_some(&forth.name)]
            data-push=[push.map(|push| &push.name)] {
            circle r=(radius - 3) fill="none" stroke=(hex(FRAME)) stroke-width="5" stroke-dasharray="3 2.5" {}
            circle.cap r=(radius - 5) fill=(CAP) stroke=(hex(FRAME)) {}
            path.pointer d="M0-12v-15" stroke=(hex(TEXT)) stroke-width="4" stroke-linecap="round" {}
            @if let Some(push) = push {
                circle r="15" fill=(CAP) stroke=(hex(FAINT)) {}
                text y="4.5" fill=(hex(TEXT)) { (push.name) }
            }
        }
    }
}

fn switch(button: &Button, is_operable: bool) -> Html {
    let drawing = html! {
        rect x="-38" width="76" height=(CAP_HEIGHT) fill-opacity="0" {}
        rect.cap x="-25" y="2" width="50" height="26" rx="13" stroke=(hex(FRAME))
            fill=(if button.is_on { hex(ACCENT) } else { CAP.into() }) {}
        circle cx=(if button.is_on { 12 } else { -12 }) cy="15" r="10" fill="#f4f4f4" {}
        text y="45" fill=(hex(TEXT)) { (label(&button.name)) }
    };
    control(button, is_operable, 40, drawing)
}

/// Gives `drawing` the button's name and action, and writes the shortcut at `right_edge`.
fn control(button: &Button, is_operable: bool, right_edge: usize, drawing: Html) -> Html {
    let (role, action, kind) = match button.kind {
        ButtonKind::Key => ("button", "hold", "Key"),
        ButtonKind::Chord => ("button", "press", "Chord"),
        ButtonKind::Knob { .. } => ("button", "press", "Turn"),
        ButtonKind::Switch => ("switch", "flip", "Switch"),
    };
    let (name, is_switch) = (text(&button.name), button.kind == ButtonKind::Switch);
    let shortcut = button.shortcut.map(String::from);
    let purposes = [
        (button.is_stop_key, "Stop key"),
        (button.ends_alarm, "Ends the alarm"),
        (button.is_spare, "Not named in the configuration"),
    ];
    let purpose = purposes.into_iter().find_map(|(applies, purpose)| applies.then_some(purpose));
    let description = purpose.map(String::from).or(button.how_to_make_chord.as_deref().map(text));
    let opacity = (button.is_spare && !button.is_on).then_some("0.4");
    html! {
        @if is_operable {
            g role=(role) tabindex="0" aria-label=(name) aria-checked=[is_switch.then_some(button.is_on)]
                aria-keyshortcuts=[&shortcut] aria-description=[description] opacity=[opacity]
                data-action=(action) data-name=(button.name)
                data-spare=[button.is_spare.then_some("")] data-chord=[button.how_to_make_chord.as_ref().map(|_| "")] {
                (drawing)
                @if let Some(shortcut) = shortcut.filter(|shortcut| *shortcut != name) {
                    text.shortcut x=(right_edge - 8) y="12" font-size="10" fill=(hex(ACCENT)) { (shortcut) }
                }
            }
        } @else {
            g role="img" aria-label={ (kind) " " (name) (if button.is_on { ": on" } else { ": off" }) } opacity=[opacity] {
                (drawing)
            }
        }
    }
}
