use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::time::Duration;

use zbus::{Message, Variant};

use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::options::{self, Dictionary, Options};
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Argument, Interface, Method, Property};
use crate::daemon::service::{Served, Service};
use crate::display::panel::{Content, Ending, Kind, Scene, Target};
use crate::display::render::{Align, Surface};
use crate::refusal::Refusal;
use crate::{api, clock};

const OPTIONS: Argument = ("options", "a{sv}");
const FIELD: Argument = ("field", "s");
const COMPLETED: Argument = ("completed", "b");

pub static DISPLAY: Interface = Interface {
    name: api::DISPLAY,
    methods: &[
        Method::new("SetText", &[("text", "s")], set_text),
        Method::new("ShowText", &[("text", "s"), OPTIONS], show_text),
        Method::new("ShowNumber", &[("value", "d"), OPTIONS], show_number),
        Method::new("ShowClock", &[("format", "s"), OPTIONS], show_clock),
        Method::new("ShowTimer", &[("seconds", "d"), OPTIONS], show_timer),
        Method::new("PauseTimer", &[FIELD, ("paused", "b")], pause_timer).giving(&[("seconds", "d")]),
        Method::new("GetTimer", &[FIELD], get_timer).giving(&[("seconds", "d"), ("paused", "b")]),
        Method::new("ShowFrames", &[("frames", "aau"), ("frame_ms", "u"), OPTIONS], show_frames),
        Method::new("ShowLevel", &[("level", "d"), OPTIONS], show_level),
        Method::new("Notify", &[("text", "s"), ("duration_ms", "u"), OPTIONS], notify),
        Method::new("SetLevel", &[("level", "d")], set_level),
        Method::new("SetSegments", &[("first_digit", "u"), ("segments", "ay")], set_segments),
        Method::new("SetWideSegments", &[("first_digit", "u"), ("segments", "aq")], set_wide_segments),
        Method::new("ClearField", &[FIELD], clear_field),
    ],
    properties: &[
        Property::new("Text", "s", Announced, |served, target| inspect(served, target, Scene::text).into()),
        Property::new("Fields", "a{ss}", Announced, fields),
        Property::new("BlinkingDigits", "au", Announced, blinking_digits),
        Property::new("Digits", "u", Never, |served, _| {
            (served.running.panel.surface().digits() as u32).into()
        }),
    ],
    signals: &[("Finished", &[FIELD, COMPLETED]), ("NotifyEnded", &[COMPLETED])],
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

pub fn signal(served: &Served, ending: &Ending) -> zbus::Result<Message> {
    match ending {
        Ending::Content { target, field, completed } => {
            Message::signal(served.path_of(*target), api::DISPLAY, "Finished").build(&(field, completed))
        }
        Ending::Notification { completed } => {
            Message::signal(served.path_of(Target::Base), api::DISPLAY, "NotifyEnded").build(completed)
        }
    }
}

/// A panel tells of what is shown, and a layer of its own content.
fn inspect<T>(served: &Served, target: Target, look: impl FnOnce(&Scene) -> T) -> T {
    match target {
        Target::Base => look(&served.running.shown.scene),
        Target::Layer(_) => look(&served.running.panel.own_scene(target, &clock::now())),
    }
}

fn fields(served: &Served, target: Target) -> Variant<'static> {
    let fields = &served.running.panel.board().fields;
    let texts: BTreeMap<String, String> = inspect(served, target, |scene| {
        fields.iter().map(|field| (field.name.clone(), scene.text_in(&field.region).to_string())).collect()
    });
    texts.into()
}

fn blinking_digits(served: &Served, target: Target) -> Variant<'static> {
    let blinking = inspect(served, target, |scene| scene.blinking_cells);
    served.running.panel.cells_among(blinking).into()
}

fn matrix_size(served: &Served) -> (u32, u32) {
    match *served.running.panel.surface() {
        Surface::Matrix { width, height } => (width as u32, height as u32),
        Surface::Digits(_) => (0, 0),
    }
}

fn show(service: &mut Service, call: &Call, kind: Kind, options: &Options<'_>) -> Outcome {
    let usual_align = match kind {
        Kind::Number { .. } | Kind::Timer(_) => Align::Right,
        _ => Align::Left,
    };
    let content = Content { kind, style: options.style(usual_align)? };
    let field = options.field()?;
    service.change(call, |panel, target, now| panel.show(target, field, content, now))
}

fn set_text(service: &mut Service, call: &Call) -> Outcome {
    let text: &str = call.arguments()?;
    show(service, call, Kind::Text(text.into()), &Options::default())
}

fn show_text(service: &mut Service, call: &Call) -> Outcome {
    let (text, given): (&str, _) = call.arguments()?;
    show(service, call, Kind::Text(text.into()), &Options::new(given, options::TEXT)?)
}

fn show_number(service: &mut Service, call: &Call) -> Outcome {
    let (value, given) = call.arguments()?;
    let options = Options::new(given, options::NUMBER)?;
    show(service, call, Kind::Number { value, format: options.number_format()? }, &options)
}

fn show_clock(service: &mut Service, call: &Call) -> Outcome {
    let (format, given) = call.arguments()?;
    show(service, call, Kind::Clock(format), &Options::new(given, options::CLOCK)?)
}

fn show_timer(service: &mut Service, call: &Call) -> Outcome {
    let (seconds, given) = call.arguments()?;
    let options = Options::new(given, options::TIMER)?;
    show(service, call, Kind::Timer(options.timer(seconds)?), &options)
}

fn pause_timer(service: &mut Service, call: &Call) -> Outcome {
    let (field, paused) = call.arguments()?;
    service.change(call, |panel, target, now| {
        panel.pause_timer(target, field, paused, now)?;
        Ok(panel.timer(target, field, now)?.time.as_secs_f64())
    })
}

fn get_timer(service: &mut Service, call: &Call) -> Outcome {
    let (_, target) = call.object.panel()?;
    let timer = service.served(call)?.running.panel.timer(target, call.arguments()?, &clock::now())?;
    service.reply(call, &(timer.time.as_secs_f64(), timer.is_paused))
}

fn show_frames(service: &mut Service, call: &Call) -> Outcome {
    let (frames, frame_ms, given) = call.arguments()?;
    let frame_ms = NonZeroU32::new(frame_ms).ok_or_else(|| Refusal::invalid("frame_ms", 0, "1 or more"))?;
    show(service, call, Kind::Frames { frames, frame_ms }, &Options::new(given, options::FRAMES)?)
}

fn show_level(service: &mut Service, call: &Call) -> Outcome {
    let (level, given) = call.arguments()?;
    show(service, call, Kind::Level(level), &Options::new(given, options::LEVEL)?)
}

fn set_level(service: &mut Service, call: &Call) -> Outcome {
    show(service, call, Kind::Level(call.arguments()?), &Options::default())
}

fn notify(service: &mut Service, call: &Call) -> Outcome {
    let (text, duration_ms, given): (&str, u32, Dictionary<'_>) = call.arguments()?;
    let options = Options::new(given, options::TEXT)?;
    let content = Content { kind: Kind::Text(text.into()), style: options.style(Align::Left)? };
    let field = options.field()?;
    let duration = (duration_ms > 0).then(|| Duration::from_millis(duration_ms.into()));
    service.change(call, |panel, _, now| panel.notify(field, content, duration, now))
}

fn set_segments(service: &mut Service, call: &Call) -> Outcome {
    let (first, segments): (u32, Vec<u8>) = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_segments(target, first as usize, &segments, now))
}

fn set_wide_segments(service: &mut Service, call: &Call) -> Outcome {
    let (first, segments): (u32, Vec<u16>) = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_wide_segments(target, first as usize, &segments, now))
}

fn clear_field(service: &mut Service, call: &Call) -> Outcome {
    let field = call.arguments()?;
    service.change(call, |panel, target, now| panel.clear_field(target, field, now))
}

fn set_pixels(service: &mut Service, call: &Call) -> Outcome {
    let pixels: Vec<u8> = call.arguments()?;
    service.change(call, |panel, target, now| panel.set_pixels(target, &pixels, now))
}
