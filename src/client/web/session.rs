//! One browser. It is sent only the latest state, so one that is slow or has stalled holds up nobody.

use std::time::Duration;

use anyhow::Result;
use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use futures_util::stream::SplitSink;
use futures_util::{SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::{mpsc, watch};

use super::commands::{Departure, Operator};
use crate::client::picture::{Picture, Watched, WatchedPanel, svg};

pub const MESSAGE_BYTES: usize = 1024;
const SEND_TIMEOUT: Duration = Duration::from_secs(10);
/// The time that a browser gets to answer the close frame.
const CLOSE_TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Sources {
    pub panels: watch::Receiver<Watched>,
    pub history: watch::Receiver<PageHistory>,
    /// Changes once, to a sentence about why the server is ending.
    pub end: watch::Receiver<String>,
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
    /// The last update.
    Ended(String),
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct PagePanel {
    name: String,
    /// `None` if the picture is as it was last sent.
    svg: Option<String>,
    is_simulated: bool,
    has_buzzer: bool,
    is_beeping: bool,
    /// In hertz, or 0 for a buzzer that has a pitch of its own.
    pitch: u32,
    /// Differs for each beep, so that the page can tell a new beep.
    last_beep: Option<f64>,
}

/// What the browser has of each panel.
type SentPictures = Vec<(Picture, bool, Option<Duration>)>;

pub async fn run(socket: WebSocket, sources: Sources) {
    let (mut sink, mut stream) = socket.split();
    let (outcomes, done) = mpsc::channel(16);
    let (width_sender, page_width) = watch::channel(usize::MAX);
    let mut operator = Operator::new(sources.panels.clone(), width_sender);
    let (code, reason) = tokio::select! {
        _ = send_updates(&mut sink, sources, page_width, done) => (close_code::AWAY, String::new()),
        departure = operator.run_commands(&mut stream, outcomes) => match departure {
            Departure::Gone => (close_code::NORMAL, String::new()),
            Departure::Unreadable => (close_code::POLICY, format!("a command is text of up to {MESSAGE_BYTES} bytes")),
        },
    };
    operator.release_all().await;
    let close = async {
        _ = sink.send(Message::Close(Some(CloseFrame { code, reason: reason.into() }))).await;
        // Closing with data unread would reset the connection, and the browser could lose the last update.
        match code {
            // After a read error, the browser's answer cannot be read.
            close_code::POLICY => std::future::pending().await,
            _ => stream.count().await,
        }
    };
    _ = tokio::time::timeout(CLOSE_TIMEOUT, close).await;
}

async fn send_updates(
    sink: &mut SplitSink<WebSocket, Message>,
    Sources { mut panels, mut history, mut end }: Sources,
    mut page_width: watch::Receiver<usize>,
    mut done: mpsc::Receiver<Option<String>>,
) -> Result<()> {
    let mut sent = SentPictures::new();
    panels.mark_changed();
    history.mark_changed();
    loop {
        let next_blink = panels.borrow().panels.iter().filter_map(WatchedPanel::until_lamps_blink).min();
        let width = *page_width.borrow();
        let update = tokio::select! {
            changed = panels.changed() => changed.map(|()| panel_update(&panels.borrow(), width, &mut sent))?,
            () = tokio::time::sleep(next_blink.unwrap_or_default()), if next_blink.is_some() => {
                panel_update(&panels.borrow(), width, &mut sent)
            }
            Ok(()) = page_width.changed() => {
                sent.clear();
                panel_update(&panels.borrow(), *page_width.borrow(), &mut sent)
            }
            changed = history.changed() => changed.map(|()| Some(Update::History(history.borrow().clone())))?,
            Some(failure) = done.recv() => Some(Update::Done(failure)),
            changed = end.changed() => break changed?,
        };
        if let Some(update) = update {
            send(sink, update).await?;
        }
    }
    let (last_history, sentence) = (history.borrow().clone(), end.borrow().clone());
    send(sink, Update::History(last_history)).await?;
    send(sink, Update::Ended(sentence)).await
}

async fn send(sink: &mut SplitSink<WebSocket, Message>, update: Update) -> Result<()> {
    let message = Message::text(serde_json::to_string(&update)?);
    Ok(tokio::time::timeout(SEND_TIMEOUT, sink.send(message)).await??)
}

/// `None` if the browser is up to date.
fn panel_update(watched: &Watched, page_width: usize, sent: &mut SentPictures) -> Option<Update> {
    let now =
        watched.panels.iter().map(|panel| (panel.live_picture(), panel.can_be_operated(), panel.last_beep));
    let before = std::mem::replace(sent, now.collect());
    if sent.is_empty() {
        return Some(Update::Trouble(watched.trouble.clone()));
    }
    let page_panel = |(panel, drawn): (&WatchedPanel, &(Picture, bool, Option<Duration>))| PagePanel {
        name: drawn.0.name.clone(),
        svg: (!before.contains(drawn)).then(|| svg::live(&drawn.0, drawn.1, page_width)),
        is_simulated: panel.proxy.status.simulated,
        has_buzzer: panel.board.buzzer.is_some(),
        is_beeping: panel.proxy.status.beeping,
        pitch: drawn.0.pitch,
        last_beep: panel.last_beep.map(|time| time.as_secs_f64()),
    };
    (before != *sent).then(|| Update::Panels(watched.panels.iter().zip(&*sent).map(page_panel).collect()))
}
