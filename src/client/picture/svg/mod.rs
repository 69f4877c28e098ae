//! Pictures as SVG, with nothing but shapes and text. `html!` escapes whatever is put into it.

mod buttons;
mod leds;
mod sheet;

use maud::{Html, html};
use sheet::{CHARACTER_WIDTH, Sheet, hex, label};

use super::Picture;
use super::colors::{ACCENT, FAINT, FRAME, TEXT};

const PADDING: usize = 14;
const HEADING_HEIGHT: usize = 36;
/// The room beside the name, for the state and the marks.
const STATE_WIDTH: usize = 170;
const GAP: usize = 12;
/// Panels that do not fit this width go in another row.
const SNAPSHOT_WIDTH: usize = 820;

struct Drawing {
    width: usize,
    height: usize,
    shapes: Html,
}

/// A document with these panels, side by side as far as they fit.
pub fn snapshot(pictures: &[Picture]) -> String {
    let (mut x, mut y, mut width, mut height, mut placed) = (0, 0, 0, 0, Vec::new());
    for drawing in pictures.iter().map(|picture| draw(picture, false, usize::MAX)) {
        if x + drawing.width > SNAPSHOT_WIDTH {
            (x, y) = (0, height + GAP);
        }
        placed.push(html! { g transform={ "translate(" (x) " " (y) ")" } { (drawing.shapes) } "\n" });
        (width, height) = (width.max(x + drawing.width), height.max(y + drawing.height));
        x += drawing.width + GAP;
    }
    document(Drawing { width, height, shapes: html! { "\n" @for panel in placed { (panel) } } }) + "\n"
}

/// One panel for the page. If the panel `is_operable`, its keys are buttons, and are laid out to fit `page_width`.
pub fn live(picture: &Picture, is_operable: bool, page_width: usize) -> String {
    document(draw(picture, is_operable, if is_operable { page_width } else { usize::MAX }))
}

fn document(Drawing { width, height, shapes }: Drawing) -> String {
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            font-family="system-ui, sans-serif" font-size="13" text-anchor="middle" { (shapes) }
    };
    svg.into_string()
}

fn draw(picture: &Picture, is_operable: bool, room: usize) -> Drawing {
    let mut sheet = Sheet::new(room.saturating_sub(2 * PADDING));
    let display = leds::draw(picture, &mut sheet);
    buttons::draw(picture, is_operable, &mut sheet);
    let name = label(&picture.name);
    let heading_width = name.chars().count() * (CHARACTER_WIDTH + 2) + STATE_WIDTH;
    let width = sheet.width.max(heading_width).clamp(240, sheet.most_width) + 2 * PADDING;
    let height = HEADING_HEIGHT + sheet.height + 4;
    let marks = [(picture.is_beeping, "♪ "), (picture.has_alarm, "alarm "), (picture.is_locked, "locked ")];
    let shapes = html! {
        g role="group" aria-label=(picture.name) {
            rect x="0.5" y="0.5" width=(width - 1) height=(height - 1) rx="12" fill="#1b1d21" stroke=(hex(FRAME)) {}
            text x=(PADDING) y="23" text-anchor="start" font-size="15" font-weight="bold" fill=(hex(TEXT)) { (name) }
            text x=(width - PADDING) y="23" text-anchor="end" fill=(hex(picture.state_color)) {
                tspan fill=(hex(ACCENT)) { @for (is_shown, mark) in marks { @if is_shown { (mark) } } }
                tspan { (picture.state) }
            }
            g transform={ "translate(" (width / 2) " " (HEADING_HEIGHT) ")" } fill=(hex(FAINT)) {
                @for row in sheet.rows { (row) }
                // This element is there even while empty, since the page lets go of its keys when elements come or go.
                @if is_operable && !display.is_empty() {
                    text y=(display.start.midpoint(display.end)) font-size="14" fill=(hex(TEXT)) {
                        @if picture.is_asleep { "Asleep. Press a key to wake it." }
                    }
                }
            }
        }
    };
    Drawing { width, height, shapes }
}
