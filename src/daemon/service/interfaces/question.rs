use std::time::Duration;

use crate::api;
use crate::daemon::history::Kind;
use crate::daemon::service::Service;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::options::{self, Dictionary, Options};
use crate::daemon::service::table::{Argument, Interface, Method, Scope};
use crate::display::panel::WriteTarget;
use crate::errors::RequestError;
use crate::limits::MENU_BYTES;
use crate::question::{Keymap, Notation, NumberPrompt, NumberRange, Prompt, Question, Subject, Value};

const OPTIONS: Argument = ("options", "a{sv}");
const ID: Argument = ("id", "s");
const VALUE: Argument = ("value", "v");

pub static QUESTION: Interface = Interface {
    name: api::QUESTION,
    scope: Scope::Panel(|running, target| {
        target != WriteTarget::Base && !running.panel.board().keys.is_empty()
    }),
    methods: &[
        Method { most_bytes: MENU_BYTES, ..Method::new("AskMenu", &[("items", "as"), OPTIONS], ask_menu) },
        Method::new("AskNumber", &[OPTIONS], ask_number),
        Method::new("AskTimeOfDay", &[OPTIONS], ask_time_of_day),
        Method::new("AskDigits", &[("count", "u"), OPTIONS], ask_digits),
    ],
    properties: &[],
    signals: &[("Answered", &[ID, ("outcome", "s"), VALUE]), ("ValueChanged", &[ID, VALUE])],
};

fn ask_menu(service: &mut Service, call: &Call) -> CallResult {
    let (items, given) = call.arguments()?;
    let (subject, options) = (Subject::menu(items)?, Options::new(given, options::ASK_MENU)?);
    let start = start_of(&subject, "default", &options)?;
    ask(service, call, subject, start, &options)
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
        (range.units(start), options.flag("wrap")?, options.flag("accelerate")?);
    ask(
        service,
        call,
        Subject::number(NumberPrompt { range, notation, wraps, accelerates })?,
        start,
        &options,
    )
}

fn ask_time_of_day(service: &mut Service, call: &Call) -> CallResult {
    let options = Options::new(call.arguments()?, options::ASK_TIME_OF_DAY)?;
    ask(service, call, Subject::TimeOfDay, start_of(&Subject::TimeOfDay, "start", &options)?, &options)
}

fn ask_digits(service: &mut Service, call: &Call) -> CallResult {
    let (count, given): (u32, _) = call.arguments()?;
    let options = Options::new(given, options::ASK_DIGITS)?;
    if options.flag("secret")? && options.flag("live")? {
        return Err(
            RequestError::InvalidArgument("a secret cannot be live; leave one of them out".into()).into()
        );
    }
    ask(service, call, Subject::code(count as usize, options.flag("secret")?)?, 0, &options)
}

fn start_of(subject: &Subject, option: &str, options: &Options<'_>) -> Result<i64, RequestError> {
    if options.has(option) {
        subject.position_of(option, &Value::Text(options.text(option)?.to_owned()))
    } else {
        Ok(0)
    }
}

fn ask(
    service: &mut Service,
    call: &Call,
    subject: Subject,
    start: i64,
    options: &Options<'_>,
) -> CallResult {
    let style = options.style(subject.usual_align())?;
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
    let chosen_keys =
        [options.names("up")?, options.names("down")?, options.names("ok")?, options.names("back")?];
    let id = options.id(String::new)?.map(|id| id.name).unwrap_or_default();
    let asked = match subject {
        Subject::Menu(_) | Subject::OnOrOff => "an item",
        Subject::Number(_) => "a number",
        Subject::TimeOfDay => "a time of day",
        Subject::Code { is_secret: false, .. } => "a code",
        Subject::Code { is_secret: true, .. } => "a secret, whose keys are left out",
    };
    let (prompt, is_live) =
        (Prompt { subject, field: options.field()?.to_owned(), style }, options.flag("live")?);
    service.change_running(call, |running, layer, now| {
        let keymap = Keymap::new(&chosen_keys, running.panel.board(), prompt.subject.can_be_typed())?;
        let mut question = Question::new(prompt, keymap, start, timeout, now);
        question.type_ahead(options.text("typed")?, &running.panel)?;
        if running.questions.ask((layer, id), (question, chosen_keys, is_live), &mut running.panel, now)? {
            running.history.record(Kind::Question, format!("asked for {asked}"), &call.sender);
        }
        Ok(())
    })
}
