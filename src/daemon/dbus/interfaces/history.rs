use std::time::Duration;

use crate::api;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::{Interface, Method, Scope};
use crate::display::panel::WriteTarget;
use crate::errors::RequestError;
use crate::limits::HISTORY_PAGE;

pub static HISTORY: Interface = Interface {
    name: api::HISTORY,
    scope: Scope::Panel(|_, target| target == WriteTarget::Base),
    methods: &[Method::new(
        "GetHistory",
        &[("after", "t"), ("seconds", "d"), ("most", "u")],
        |service, call| service.for_root_only(call, get_history),
    )
    .giving(&[("entries", "a(txsssu)")])],
    properties: &[],
    signals: &[("HistoryChanged", &[])],
};

fn get_history(service: &mut Service, call: &Call) -> CallResult {
    let (after, seconds, most): (u64, f64, u32) = call.arguments()?;
    if seconds.is_nan() || seconds < 0.0 {
        return Err(RequestError::invalid("seconds", seconds, "0 or more").into());
    }
    let or_all = |limit: f64| Duration::try_from_secs_f64(limit).ok().filter(|limit| !limit.is_zero());
    let (running, object) = service.panel_mut(call)?;
    object.history_readers.retain(|(reader, _)| *reader != call.sender);
    object.history_readers.push((call.sender.clone(), running.history.last_id()));
    let entries = running.history.read(after, or_all(seconds).unwrap_or(Duration::MAX));
    let skipped = if most == 0 { 0 } else { entries.clone().count().saturating_sub(most as usize) };
    let rows = entries.skip(skipped).take(HISTORY_PAGE).map(|(time, entry)| {
        let program = entry.program.as_ref().map_or("", |program| program.name());
        (
            entry.id,
            time.as_microsecond(),
            entry.kind.name(),
            entry.text.to_string(),
            program.to_owned(),
            entry.count,
        )
    });
    let rows: Vec<_> = rows.collect();
    service.reply(call, &rows)
}
