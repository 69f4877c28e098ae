use std::time::Duration;

use crate::api;
use crate::appliance::Request;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::options::{self, Dictionary, Options};
use crate::daemon::dbus::table::{Argument, Interface, Method, Scope};
use crate::display::panel::WriteTarget;
use crate::errors::RequestError;
use crate::limits::MENU_BYTES;
use crate::question::{Notation, NumberPrompt, NumberRange, Prompt, QuestionRequest, Value, ValueKind};

const OPTIONS: Argument = ("options", "a{sv}");
const ID: Argument = ("id", "s");
const VALUE: Argument = ("value", "v");

pub static QUESTION: Interface = Interface {
    name: api::QUESTION,
    scope: Scope::Panel(|running, target| {
        target != WriteTarget::Base && !running.config().board.keys.is_empty()
    }),
    methods: &[
        Method { most_bytes: MENU_BYTES, ..Method::new("AskMenu", &[("items", "as"), OPTIONS], ask_menu) },
        Method::new("AskNumber", &[OPTIONS], ask_number),
        Method::new("AskTimeOfDay", &[OPTIONS], ask_time_of_day),
        Method::new("AskDigits", &[("count", "u"), OPTIONS], ask_digits),
        Method::new("Cancel", &[ID], cancel),
    ],
    properties: &[],
    signals: &[("Answered", &[ID, ("outcome", "s"), VALUE]), ("ValueChanged", &[ID, VALUE])],
};

fn ask_menu(service: &mut Service, call: &Call) -> CallResult {
    let (items, given) = call.arguments()?;
    let (value_kind, options) = (ValueKind::menu(items)?, Options::new(given, options::ASK_MENU)?);
    let start = start_of(&value_kind, "default", &options)?;
    ask(service, call, value_kind, start, &options)
}

fn ask_number(service: &mut Service, call: &Call) -> CallResult {
    let given: Dictionary<'_> = call.arguments()?;
    let is_time = given.get("time").map(|flag| options::boolean("time", flag)).transpose()? == Some(true);
    let options = Options::new(given, if is_time { options::ASK_TIME } else { options::ASK_NUMBER })?;
    let min = options.decimal("min")?.unwrap_or(NumberRange::USUAL_MIN);
    let start = options.decimal("start")?.unwrap_or(min);
    let (max, step) = (
        options.decimal("max")?.unwrap_or(NumberRange::USUAL_MAX),
        options.decimal("step")?.unwrap_or(NumberRange::USUAL_STEP),
    );
    let range = NumberRange::new([min, max, step, start], "")?;
    let notation = if is_time {
        let mut format = options.time_format()?;
        format.decimals = if options.has("decimals") { format.decimals } else { range.decimals };
        Notation::Time(format)
    } else {
        let mut format = options.number_format()?;
        format.decimals = format.decimals.or((!options.has("base")).then_some(range.decimals as usize));
        Notation::Number(format)
    };
    let (start, wraps, accelerates) =
        (range.nearest_position(start), options.flag("wrap")?, options.flag("accelerate")?);
    ask(
        service,
        call,
        ValueKind::number(NumberPrompt { range, notation, wraps, accelerates })?,
        start,
        &options,
    )
}

fn ask_time_of_day(service: &mut Service, call: &Call) -> CallResult {
    let options = Options::new(call.arguments()?, options::ASK_TIME_OF_DAY)?;
    ask(service, call, ValueKind::TimeOfDay, start_of(&ValueKind::TimeOfDay, "start", &options)?, &options)
}

fn ask_digits(service: &mut Service, call: &Call) -> CallResult {
    let (count, given): (u32, _) = call.arguments()?;
    let options = Options::new(given, options::ASK_DIGITS)?;
    if options.flag("secret")? && options.flag("live")? {
        return Err(
            RequestError::InvalidArgument("a secret cannot be live; leave one of them out".into()).into()
        );
    }
    ask(service, call, ValueKind::code(count as usize, options.flag("secret")?)?, 0, &options)
}

fn cancel(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::CancelQuestion { id: call.arguments()? })
}

fn start_of(value_kind: &ValueKind, option: &str, options: &Options<'_>) -> Result<i64, RequestError> {
    if options.has(option) {
        value_kind.position_of(option, &Value::Text(options.text(option)?.to_owned()))
    } else {
        Ok(0)
    }
}

fn ask(
    service: &mut Service,
    call: &Call,
    value_kind: ValueKind,
    start: i64,
    options: &Options<'_>,
) -> CallResult {
    let style = options.style(value_kind.usual_align())?;
    if style.stale_ms.is_some() {
        return Err(RequestError::InvalidArgument(
            "stale_ms: a question cannot go stale; give it a timeout".into(),
        )
        .into());
    }
    let timeout = match options.decimal("timeout")? {
        Some(seconds) if seconds.is_nan() || seconds < 0.0 => {
            return Err(RequestError::invalid("timeout", seconds, "0 or more seconds").into());
        }
        seconds => seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
    };
    let question = QuestionRequest {
        chosen_keys: [
            options.names("up")?,
            options.names("down")?,
            options.names("ok")?,
            options.names("back")?,
        ],
        id: options.id(String::new)?.map(|id| id.name).unwrap_or_default(),
        prompt: Prompt { value_kind, field: options.field()?.to_owned(), style },
        is_live: options.flag("live")?,
        typed: options.text("typed")?.to_owned(),
        start,
        timeout,
    };
    service.request(call, Request::Ask(question))
}
