use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::time::Duration;

use zbus::Variant;

use crate::api;
use crate::appliance::Request;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::options::{self, Dictionary, Options};
use crate::daemon::dbus::table::ChangeSignal::{Announced, Never, Unannounced};
use crate::daemon::dbus::table::{Argument, Interface, Method, Property, PropertyContext, Scope};
use crate::daemon::running::RunningPanel;
use crate::display::panel::{Content, ContentKind, Direction, NotifyOptions, OwnClock, Until};
use crate::display::render::{Align, Geometry};
use crate::errors::RequestError;
use crate::trees::CollectTree;

const OPTIONS: Argument = ("options", "a{sv}");
const FIELD: Argument = ("field", "s");
const ID: Argument = ("id", "s");
const STATE: Argument = ("state", "s");
const SECONDS: Argument = ("seconds", "d");
const COMPLETED: Argument = ("completed", "b");

pub const GET_CONTENT_STATE: Method =
    Method::new("GetContentState", &[ID], get_content_state).giving(&[STATE, SECONDS]);
pub const CONTENT_CHANGED: (&str, &[Argument]) = ("ContentChanged", &[ID, STATE, SECONDS]);

pub static DISPLAY: Interface = Interface {
    name: api::DISPLAY,
    scope: Scope::Panel(|running, _| {
        let board = &running.config().board;
        // A panel with no chip has this interface for its hidden timers.
        board.has_display()
            || !board.face.bars.is_empty()
            || !board.fields.is_empty()
            || running.config().modules.is_empty()
    }),
    methods: &[
        Method::new("SetText", &[("text", "s")], set_text),
        Method::new("ShowText", &[("text", "s"), OPTIONS], show_text),
        Method::new("ShowNumber", &[("value", "d"), OPTIONS], show_number),
        Method::new("ShowClock", &[("format", "s"), OPTIONS], show_clock),
        Method::new("ShowTimer", &[SECONDS, OPTIONS], show_timer),
        Method::new("PauseTimer", &[FIELD, ("paused", "b")], pause_timer).giving(&[SECONDS]),
        Method::new("AddToTimer", &[SECONDS, OPTIONS], add_to_timer).giving(&[SECONDS]),
        Method::new("GetTimer", &[FIELD], get_timer).giving(&[SECONDS, ("paused", "b")]),
        Method::new("ShowFrames", &[("frames", "aau"), ("frame_ms", "u"), OPTIONS], show_frames),
        Method::new("ShowLevel", &[("level", "d"), OPTIONS], show_level),
        Method::new("Notify", &[("text", "s"), ("duration_ms", "u"), OPTIONS], notify),
        Method::new("SetLevel", &[("level", "d")], set_level),
        Method::new("SetSegments", &[("first_digit", "u"), ("segments", "ay")], set_segments),
        Method::new("SetWideSegments", &[("first_digit", "u"), ("segments", "aq")], set_wide_segments),
        Method::new("ClearField", &[FIELD], clear_field),
        GET_CONTENT_STATE,
    ],
    properties: &[
        Property::new("Text", "s", Announced, |running, context| context.scene(running).text().into()),
        Property::new("Fields", "a{ss}", Announced, fields),
        Property::new("BlinkingDigits", "au", Announced, blinking_digits),
        Property::new("LitDigits", "au", Unannounced, |running, context| {
            let scene = context.scene(running);
            running.appliance().cells_among(&(scene.lit | scene.blinking)).into()
        }),
        Property::new("Digits", "u", Never, |running, _| {
            (running.appliance().geometry().digits() as u32).into()
        }),
    ],
    signals: &[("Finished", &[FIELD, COMPLETED]), ("NotifyEnded", &[COMPLETED]), CONTENT_CHANGED],
};

pub static MATRIX: Interface = Interface {
    name: api::MATRIX,
    scope: Scope::Panel(|running, _| matches!(running.appliance().geometry(), Geometry::Matrix { .. })),
    methods: &[Method::new("SetPixels", &[("pixels", "ay")], set_pixels)],
    properties: &[
        Property::new("Width", "u", Never, |running, _| matrix_size(running).0.into()),
        Property::new("Height", "u", Never, |running, _| matrix_size(running).1.into()),
    ],
    signals: &[],
};

fn fields(running: &RunningPanel, context: &PropertyContext) -> Variant<'static> {
    let scene = context.scene(running);
    let named =
        running.config().board.fields.iter().map(|field| (field.name.clone(), scene.text_in(&field.region)));
    let texts: BTreeMap<String, String> =
        named.chain(scene.ranges_in_use()).map(|(name, text)| (name, text.to_string())).collect_tree();
    texts.into()
}

fn blinking_digits(running: &RunningPanel, context: &PropertyContext) -> Variant<'static> {
    running.appliance().cells_among(&context.scene(running).blinking_cells).into()
}

fn matrix_size(running: &RunningPanel) -> (u32, u32) {
    match *running.appliance().geometry() {
        Geometry::Matrix { width, height } => (width as u32, height as u32),
        Geometry::Digits(_) => (0, 0),
    }
}

fn show(service: &mut Service, call: &Call, kind: ContentKind, options: &Options<'_>) -> CallResult {
    let usual_align = match kind {
        ContentKind::Number { .. } | ContentKind::Timer(_) => Align::Right,
        _ => Align::Left,
    };
    let mut content = Content { kind, style: options.style(usual_align)? };
    if let Some(time) = options.time_of_day("start")? {
        content.style.own_clock = Some(OwnClock::starting_at(time, &service.clock.now()));
    }
    if let (Some(time), ContentKind::Timer(timer)) = (options.time_of_day("until")?, &mut content.kind) {
        if !timer.start.is_zero() || timer.direction == Direction::Up || timer.starts_paused {
            let problem = "until counts down to a time of day; give no seconds, up or paused with it";
            return Err(RequestError::InvalidArgument(problem.into()).into());
        }
        let now = service.clock.now();
        let until = Until::next(time, &now);
        (timer.start, content.style.until) = (until.time_left(&now), Some(until));
    }
    let (field, id) = (options.field()?.to_owned(), options.id(|| call.sender.clone())?);
    service.request(call, Request::Show { field, content, id })
}

fn set_text(service: &mut Service, call: &Call) -> CallResult {
    let text: &str = call.arguments()?;
    show(service, call, ContentKind::Text(text.into()), &Options::default())
}

fn show_text(service: &mut Service, call: &Call) -> CallResult {
    let (text, given): (&str, _) = call.arguments()?;
    show(service, call, ContentKind::Text(text.into()), &Options::new(given, options::TEXT)?)
}

fn show_number(service: &mut Service, call: &Call) -> CallResult {
    let (value, given) = call.arguments()?;
    let options = Options::new(given, options::NUMBER)?;
    show(service, call, ContentKind::Number { value, format: options.number_format()? }, &options)
}

fn show_clock(service: &mut Service, call: &Call) -> CallResult {
    let (format, given) = call.arguments()?;
    show(service, call, ContentKind::Clock(format), &Options::new(given, options::CLOCK)?)
}

fn show_timer(service: &mut Service, call: &Call) -> CallResult {
    let (seconds, given) = call.arguments()?;
    let options = Options::new(given, options::TIMER)?;
    show(service, call, ContentKind::Timer(options.timer(seconds)?), &options)
}

fn pause_timer(service: &mut Service, call: &Call) -> CallResult {
    let (field, is_paused): (&str, bool) = call.arguments()?;
    change_timer(service, call, field, Request::PauseTimer { field: field.to_owned(), is_paused })
}

fn add_to_timer(service: &mut Service, call: &Call) -> CallResult {
    let (seconds, given) = call.arguments()?;
    let options = Options::new(given, options::ADD_TO_TIMER)?;
    let (field, id) = (options.field()?, options.id(|| call.sender.clone())?);
    change_timer(service, call, field, Request::AddToTimer { field: field.to_owned(), seconds, id })
}

/// Replies with the seconds that are then on the timer.
fn change_timer(service: &mut Service, call: &Call, field: &str, request: Request) -> CallResult {
    let pending = service.carry_out(call, request)?;
    let timer = service.appliance(call)?.timer(call.object.panel()?.1, field, &pending.time)?;
    service.reply_when_sent(call, &pending, &timer.time.as_secs_f64())
}

fn get_timer(service: &mut Service, call: &Call) -> CallResult {
    let (_, target) = call.object.panel()?;
    let timer = service.appliance(call)?.timer(target, call.arguments()?, &service.clock.now())?;
    service.reply(call, &(timer.time.as_secs_f64(), timer.is_paused))
}

fn get_content_state(service: &mut Service, call: &Call) -> CallResult {
    let (_, target) = call.object.panel()?;
    let known = service.appliance(call)?.content_state(target, call.arguments()?, &service.clock.now());
    let state =
        known.map_or(("unknown", 0.0), |known| (known.state.name(), known.time_on_timer.as_secs_f64()));
    service.reply(call, &state)
}

fn show_frames(service: &mut Service, call: &Call) -> CallResult {
    let (frames, frame_ms, given) = call.arguments()?;
    let frame_ms =
        NonZeroU32::new(frame_ms).ok_or_else(|| RequestError::invalid("frame_ms", 0, "1 or more"))?;
    show(service, call, ContentKind::Frames { frames, frame_ms }, &Options::new(given, options::FRAMES)?)
}

fn show_level(service: &mut Service, call: &Call) -> CallResult {
    let (level, given) = call.arguments()?;
    show(service, call, ContentKind::Level(level), &Options::new(given, options::LEVEL)?)
}

fn set_level(service: &mut Service, call: &Call) -> CallResult {
    show(service, call, ContentKind::Level(call.arguments()?), &Options::default())
}

fn notify(service: &mut Service, call: &Call) -> CallResult {
    let (text, duration_ms, given): (&str, u32, Dictionary<'_>) = call.arguments()?;
    let options = Options::new(given, options::NOTIFY)?;
    let content = Content { kind: ContentKind::Text(text.into()), style: options.style(Align::Left)? };
    let field = options.field()?.to_owned();
    let options = NotifyOptions {
        duration: (duration_ms > 0).then(|| Duration::from_millis(duration_ms.into())),
        sound: options.sound()?,
        priority: options.priority()?,
        id: options.id(|| call.sender.clone())?,
        until_key: options.until_key()?,
    };
    service.request(call, Request::Notify { field, content, options })
}

fn set_segments(service: &mut Service, call: &Call) -> CallResult {
    let (first, segments): (u32, _) = call.arguments()?;
    service.request(call, Request::SetSegments { first_digit: first as usize, segments })
}

fn set_wide_segments(service: &mut Service, call: &Call) -> CallResult {
    let (first, segments): (u32, _) = call.arguments()?;
    service.request(call, Request::SetWideSegments { first_digit: first as usize, segments })
}

fn clear_field(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::ClearField(call.arguments()?))
}

fn set_pixels(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::SetPixels(call.arguments()?))
}
