//! One browser. It is sent only the latest state, so one that is slow or has stalled holds up nobody.

use std::time::Duration;

use anyhow::Result;
use axum::extract::ws::{Message, WebSocket};
use futures_util::stream::SplitSink;
use futures_util::{SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::{mpsc, watch};

use super::commands::Operator;
use crate::client::picture::{Picture, Watched, WatchedPanel, svg};

const SEND_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub struct Sources {
    pub panels: watch::Receiver<Watched>,
    pub history: watch::Receiver<PageHistory>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum PageHistory {
    /// Newest first.
    Lines(Vec<String>),
    Unavailable(String),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Update {
    Panels(Vec<PagePanel>),
    /// Why there are no panels.
    Trouble(String),
    History(PageHistory),
    /// A command has been carried out or is under way, or has failed for this cause.
    Done(Option<String>),
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct PagePanel {
    name: String,
    /// `None` if it is as it was last sent.
    svg: Option<String>,
    is_simulated: bool,
    has_buzzer: bool,
    is_beeping: bool,
    /// In hertz, or 0 for a buzzer that has a pitch of its own.
    pitch: u32,
    /// It differs for each beep.
    last_beep: Option<f64>,
}

/// What the browser has of each panel.
type SentPictures = Vec<(Picture, bool, Option<Duration>)>;

pub async fn run(socket: WebSocket, sources: Sources) {
    let (sink, stream) = socket.split();
    let (outcomes, done) = mpsc::channel(16);
    let mut operator = Operator::new(sources.panels.clone());
    tokio::select! {
        _ = send_updates(sink, sources, done) => {}
        () = operator.obey(stream, outcomes) => {}
    }
    operator.release_all().await;
}

async fn send_updates(
    mut sink: SplitSink<WebSocket, Message>,
    Sources { mut panels, mut history }: Sources,
    mut done: mpsc::Receiver<Option<String>>,
) -> Result<()> {
    let mut sent = SentPictures::new();
    panels.mark_changed();
    history.mark_changed();
    loop {
        let next_blink = panels.borrow().panels.iter().filter_map(WatchedPanel::until_lamps_blink).min();
        let update = tokio::select! {
            changed = panels.changed() => changed.map(|()| panel_update(&panels.borrow(), &mut sent))?,
            () = tokio::time::sleep(next_blink.unwrap_or_default()), if next_blink.is_some() => {
                panel_update(&panels.borrow(), &mut sent)
            }
            changed = history.changed() => changed.map(|()| Some(Update::History(history.borrow().clone())))?,
            Some(failure) = done.recv() => Some(Update::Done(failure)),
        };
        if let Some(update) = update {
            tokio::time::timeout(SEND_TIMEOUT, sink.send(Message::text(serde_json::to_string(&update)?)))
                .await??;
        }
    }
}

/// `None` if the browser has all of it.
fn panel_update(watched: &Watched, sent: &mut SentPictures) -> Option<Update> {
    let now =
        watched.panels.iter().map(|panel| (panel.live_picture(), panel.can_be_operated(), panel.last_beep));
    let before = std::mem::replace(sent, now.collect());
    if sent.is_empty() {
        return Some(Update::Trouble(watched.trouble.clone()));
    }
    let page_panel = |(panel, drawn): (&WatchedPanel, &(Picture, bool, Option<Duration>))| PagePanel {
        name: drawn.0.name.clone(),
        svg: (!before.contains(drawn)).then(|| svg::live(&drawn.0, drawn.1)),
        is_simulated: panel.proxy.status.simulated,
        has_buzzer: panel.board.buzzer.is_some(),
        is_beeping: panel.proxy.status.beeping,
        pitch: drawn.0.pitch,
        last_beep: panel.last_beep.map(|time| time.as_secs_f64()),
    };
    (before != *sent).then(|| Update::Panels(watched.panels.iter().zip(&*sent).map(page_panel).collect()))
}
