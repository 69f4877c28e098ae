use std::time::Duration;

use zbus::Variant;

use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::options::{self, BLINK, CLOCK, Dictionary, NUMBER, Options, PLACEMENT};
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Argument, Interface, Method, Property};
use crate::daemon::service::{Served, Service};
use crate::display::panel::{Content, Style, Target};
use crate::display::render::{Align, Surface};
use crate::refusal::Refusal;
use crate::{api, clock};

const OPTIONS: Argument = ("options", "a{sv}");

pub static DISPLAY: Interface = Interface {
    name: api::DISPLAY,
    methods: &[
        Method::new("SetText", &[("text", "s")], set_text),
        Method::new("ShowText", &[("text", "s"), OPTIONS], show_text),
        Method::new("ShowNumber", &[("value", "d"), OPTIONS], show_number),
        Method::new("ShowClock", &[("format", "s"), OPTIONS], show_clock),
        Method::new("Notify", &[("text", "s"), ("duration_ms", "u"), OPTIONS], notify),
        Method::new("SetLevel", &[("level", "d")], set_level),
        Method::new("SetSegments", &[("first_digit", "u"), ("segments", "ay")], set_segments),
    ],
    properties: &[
        Property::new("Text", "s", Announced, text),
        Property::new("Digits", "u", Never, |served, _| {
            (served.running.panel.surface().digits() as u32).into()
        }),
    ],
    signals: &[],
};

pub static MATRIX: Interface = Interface {
    name: api::MATRIX,
    methods: &[Method::new("SetPixels", &[("pixels", "ay")], set_pixels)],
    properties: &[
        Property::new("Width", "u", Never, |served, _| matrix_size(served).0.into()),
        Property::new("Height", "u", Never, |served, _| matrix_size(served).1.into()),
    ],
    signals: &[],
};

fn text(served: &Served, target: Target) -> Variant<'static> {
    match target {
        Target::Base => served.running.shown.text.clone().into(),
        Target::Layer(_) => served.running.panel.text(target, &clock::now()).into(),
    }
}

fn matrix_size(served: &Served) -> (u32, u32) {
    match *served.running.panel.surface() {
        Surface::Matrix { width, height } => (width as u32, height as u32),
        Surface::Digits(_) => (0, 0),
    }
}

fn show(service: &mut Service, call: &Call, content: Content) -> Outcome {
    service.change(call, |panel, target, now| panel.show(target, content, now))
}

fn styled(text: String, options: Dictionary<'_>) -> Result<Content, Refusal> {
    Ok(Content::Text { text, style: Options::new(options, &[PLACEMENT, BLINK])?.style()? })
}

fn set_text(service: &mut Service, call: &Call) -> Outcome {
    show(service, call, Content::plain_text(call.arguments()?))
}

fn show_text(service: &mut Service, call: &Call) -> Outcome {
    let (text, options) = call.arguments()?;
    show(service, call, styled(text, options)?)
}

fn show_number(service: &mut Service, call: &Call) -> Outcome {
    let (value, options) = call.arguments()?;
    let options = Options::new(options, &[NUMBER, BLINK])?;
    let text = options.number_format()?.text(value, service.served(call)?.running.panel.surface());
    let style = Style { align: Align::Right, ..options.style()? };
    show(service, call, Content::Text { text, style })
}

fn show_clock(service: &mut Service, call: &Call) -> Outcome {
    let (format, options) = call.arguments()?;
    let style = Options::new(options, &[CLOCK, PLACEMENT, BLINK])?.style()?;
    show(service, call, Content::Clock { format, style })
}

fn notify(service: &mut Service, call: &Call) -> Outcome {
    let (text, duration_ms, options): (_, u32, _) = call.arguments()?;
    let duration = Duration::from_millis(options::interval("duration_ms", &duration_ms.into())?.get().into());
    let content = styled(text, options)?;
    service.change(call, |panel, _, now| panel.notify(content, duration, now))
}

fn set_level(service: &mut Service, call: &Call) -> Outcome {
    let level = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_level(target, level, now))
}

fn set_segments(service: &mut Service, call: &Call) -> Outcome {
    let (first, segments): (u32, Vec<u8>) = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_segments(target, first as usize, &segments, now))
}

fn set_pixels(service: &mut Service, call: &Call) -> Outcome {
    let pixels: Vec<u8> = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_pixels(target, &pixels, now))
}
