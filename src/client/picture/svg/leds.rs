//! Digits, matrices, bars and lamps.

use std::ops::Range;

use maud::{Html, html};

use super::sheet::{MOST_WIDTH, PITCH, Sheet, cell_width, hex, label, text};
use crate::client::picture::colors::{FAINT, Rgb, dimmed};
use crate::client::picture::{Bar, DigitLeds, Led, Picture};
use crate::display::render::DigitKind;

const DIGIT_HEIGHT: usize = 88;
const COLON_WIDTH: usize = 14;
const DIGITS_PER_ROW: usize = 16;
const DOT_PITCH: usize = 22;

/// A segment's middle line, as x and y of one end and of the other.
type Stroke = [f32; 4];

/// From a to f.
const OUTER_SEGMENTS: [Stroke; 6] = [
    [14.0, 11.0, 52.0, 11.0],
    [52.0, 11.0, 52.0, 44.0],
    [52.0, 44.0, 52.0, 77.0],
    [14.0, 77.0, 52.0, 77.0],
    [14.0, 44.0, 14.0, 77.0],
    [14.0, 11.0, 14.0, 44.0],
];
const MIDDLE_SEGMENT: Stroke = [14.0, 44.0, 52.0, 44.0];
/// The halves of g, and then the upper three and the lower three from the left.
const INNER_SEGMENTS: [Stroke; 8] = [
    [14.0, 44.0, 33.0, 44.0],
    [33.0, 44.0, 52.0, 44.0],
    [17.5, 14.0, 30.0, 41.0],
    [33.0, 13.0, 33.0, 44.0],
    [48.5, 14.0, 36.0, 41.0],
    [17.5, 74.0, 30.0, 47.0],
    [33.0, 44.0, 33.0, 75.0],
    [48.5, 74.0, 36.0, 47.0],
];

/// Returns the part of the sheet's height that the display takes, which leaves out the lamps.
pub fn draw(picture: &Picture, sheet: &mut Sheet) -> Range<usize> {
    let face = &picture.face;
    let lamp = |(name, led): &(String, Led)| {
        html! {
            g role="img" aria-label={ (text(name)) (if *led == Led::Lit { ": on" } else { ": off" }) } {
                circle cy="8" r="7.5" fill="#000" {}
                (leds([(*led, dot(0.0, 8.0, 6.0))], picture.color, picture))
                text y="31" fill=(hex(FAINT)) { (label(name)) }
            }
        }
    };
    let lamp_width = cell_width(face.lamps.iter().map(|(name, _)| name));
    // On a narrow sheet the lamps shrink with the digits that they stand over.
    for lamps in face.lamps.chunks(MOST_WIDTH / lamp_width) {
        sheet.add_row((lamp_width, 32), &lamps.iter().map(lamp).collect::<Vec<_>>());
    }

    let top = sheet.height;
    let rows = face.digits.len().div_ceil(DIGITS_PER_ROW).max(1);
    for (row, digits) in face.digits.chunks(face.digits.len().div_ceil(rows).max(1)).enumerate() {
        let (mut width, mut drawn) = (0, Vec::new());
        for digit in digits {
            drawn.push(html! {
                g.digit transform={ "translate(" (width) ") skewX(-6)" } { (leds(shapes(digit), picture.color, picture)) }
            });
            width += PITCH + if digit.colon == Led::Absent { 0 } else { COLON_WIDTH };
        }
        let name = (row == 0).then_some(&*picture.text);
        sheet.add(
            width,
            DIGIT_HEIGHT,
            window(width, DIGIT_HEIGHT, name, html! { @for digit in drawn { (digit) } }),
        );
    }

    if let Some(first) = face.columns.first() {
        let centre = |index: usize| (index * DOT_PITCH + DOT_PITCH / 2 + 4) as f32;
        let dots = face.columns.iter().enumerate().flat_map(|(x, column)| {
            column.iter().enumerate().map(move |(y, &led)| (led, dot(centre(x), centre(y), 8.0)))
        });
        let (width, height) = (face.columns.len() * DOT_PITCH + 8, first.len() * DOT_PITCH + 8);
        sheet.add(
            width,
            height,
            window(width, height, Some(&picture.text), leds(dots, picture.color, picture)),
        );
    }
    face.bars.iter().for_each(|bar| draw_bar(bar, picture, sheet));
    top..sheet.height
}

fn draw_bar(Bar { name, color, steps }: &Bar, picture: &Picture, sheet: &mut Sheet) {
    let pitch = ((MOST_WIDTH - 8) / steps.len()).clamp(10, 34);
    let width = steps.len() * pitch + 8;
    let step = |(index, &led)| (led, format!("M{} 7h{1}v30h-{1}z", index * pitch + 7, pitch - 6));
    let lit = steps.iter().filter(|&&led| led == Led::Lit).count();
    let drawing = html! {
        g role="img" aria-label={ (text(name.as_deref().unwrap_or("Bar"))) ": " (lit) " of " (steps.len()) } {
            (window(width, 44, None, leds(steps.iter().enumerate().map(step), color.unwrap_or(picture.color), picture)))
            @if let Some(name) = name { text x=(width / 2) y="59" fill=(hex(FAINT)) { (label(name)) } }
        }
    };
    sheet.add(width, if name.is_some() { 60 } else { 44 }, drawing);
}

/// The dark glass around some LEDs, which a screen reader knows by what they `say`.
fn window(width: usize, height: usize, says: Option<&str>, leds: Html) -> Html {
    html! {
        g role=[says.map(|_| "img")] aria-label=[says.map(|says| format!("Display: {}", text(says)))] {
            rect width=(width) height=(height) rx="5" fill="#060607" {}
            (leds)
        }
    }
}

/// One path for the unlit outlines and one for the lit, so that a large matrix is as few elements as a small one.
fn leds(outlines: impl IntoIterator<Item = (Led, String)>, color: Rgb, picture: &Picture) -> Html {
    let (mut unlit, mut lit) = (String::new(), String::new());
    for (led, outline) in outlines {
        match led {
            Led::Absent => {}
            Led::Dark => unlit += &outline,
            Led::Lit => lit += &outline,
        }
    }
    let shade = hex(dimmed(color, picture.brightness));
    html! {
        path.unlit d=(unlit) fill=(hex(color)) fill-opacity="0.13" {}
        path.lit d=(lit) fill=(shade) stroke=(shade) stroke-opacity="0.2" stroke-width="4" stroke-linejoin="round" {}
    }
}

fn shapes(digit: &DigitLeds) -> impl Iterator<Item = (Led, String)> {
    let (inner, thickness) = match digit.kind {
        DigitKind::Seven => (&[MIDDLE_SEGMENT][..], 7.5),
        DigitKind::Fourteen => (&INNER_SEGMENTS[..], 5.0),
    };
    let segments = OUTER_SEGMENTS.iter().chain(inner).map(move |&stroke| segment(stroke, thickness));
    let colon = [31.0, 57.0].map(|y| (digit.colon, dot(71.0, y, 4.0)));
    digit.segments.iter().copied().zip(segments.chain([dot(61.5, 78.0, 3.6)])).chain(colon)
}

/// A hexagon, whose points stop short of the stroke's ends so that neighbours stay apart.
fn segment([x0, y0, x1, y1]: Stroke, thickness: f32) -> String {
    let (length, half) = (((x1 - x0).powi(2) + (y1 - y0).powi(2)).sqrt(), thickness / 2.0);
    let (along_x, along_y) = ((x1 - x0) / length, (y1 - y0) / length);
    let (start, end) = (1.2, length - 1.2);
    let corners = [
        (start, 0.0),
        (start + half, half),
        (end - half, half),
        (end, 0.0),
        (end - half, -half),
        (start + half, -half),
    ];
    let point = |(along, across): (f32, f32)| {
        format!(
            "{:.1} {:.1}",
            x0 + along * along_x - across * along_y,
            y0 + along * along_y + across * along_x
        )
    };
    format!("M{}z", corners.map(point).join(" "))
}

fn dot(x: f32, y: f32, radius: f32) -> String {
    format!("M{} {y}a{radius} {radius} 0 1 0 0-.01z", x - radius)
}
