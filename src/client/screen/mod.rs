//! The live picture of a daemon's panels, for `watch`, `demo` and `simulate`.

mod arrange;
mod bitmap;
mod captured_output;
mod card;
mod content;
mod digits;
mod face;
mod held_keys;
mod job_control;
mod palette;
mod terminal;

use std::io::{IsTerminal, Write, stdin, stdout};
use std::pin::pin;
use std::time::Duration;

use anyhow::Result;
pub use captured_output::CapturedOutput;
use content::ScreenContent;
pub use face::plain_picture;
use job_control::StopRequests;
pub use job_control::unsubscribe_at_each_stop;
use palette::Palette;
use ratatui::crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind};
use terminal::TerminalSession;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{mpsc, watch};
use tokio::time::Instant;

use crate::client::connection::Client;
use crate::client::picture::{Change, PanelWatcher, WatchedPanel};
use crate::hardware::contacts::Turn;

const FRAME_TIME: Duration = Duration::from_millis(20);
const ANIMATION_TIME: Duration = Duration::from_millis(100);
const PRINTED_FRAMES: usize = 3;
const PRINTED_FRAME_TIME: Duration = Duration::from_millis(700);

pub struct Screen {
    pub client: Client,
    pub title: String,
    /// The panels to show, in order. An empty list means all panels.
    pub panels: Vec<String>,
    /// Lines under the picture.
    pub notes: Vec<String>,
    /// A program's output, to go under the `notes`.
    pub output: Option<watch::Receiver<CapturedOutput>>,
}

/// How the person at the terminal has asked to stop.
#[derive(Clone, Copy)]
pub enum QuitRequest {
    /// `q` or Escape.
    Key,
    CtrlC,
}

impl Screen {
    pub fn can_be_live() -> bool {
        stdout().is_terminal() && stdin().is_terminal()
    }

    /// Until the user quits. Without a terminal, prints a few frames and returns.
    pub async fn run(self) -> Result<()> {
        if !Self::can_be_live() {
            return self.print().await;
        }
        // Ending by a return, not by the signal, restores the terminal.
        let terminated = until_terminated()?;
        let end = async |mut quits: mpsc::UnboundedReceiver<QuitRequest>| {
            tokio::select! {
                _ = quits.recv() => Ok(()),
                () = terminated => Ok(()),
            }
        };
        self.show_until(end).await
    }

    /// Keeps the picture live until `end` returns. `end` receives each of the user's requests to quit.
    pub async fn show_until<T>(
        &self,
        end: impl AsyncFnOnce(mpsc::UnboundedReceiver<QuitRequest>) -> Result<T>,
    ) -> Result<T> {
        let (mut watcher, watched) = PanelWatcher::begin(&self.client, &self.panels).await?;
        let mut content = ScreenContent::new(self.title.clone(), self.notes.clone(), watched);
        let palette = Palette::from_environment();
        let mut stop_requests = StopRequests::take_over()?;
        let mut session = TerminalSession::begin()?;
        if content.watched.panels.iter().any(WatchedPanel::can_be_operated) {
            session.take_mouse()?;
        }
        let (quit, quits) = mpsc::unbounded_channel();
        let mut end = pin!(end(quits));
        let mut output = self.output.clone();
        let mut draw_at = Some(Instant::now());
        let outcome = loop {
            let wake = draw_at.into_iter().chain(content.held_keys.next_release()).min();
            tokio::select! {
                outcome = &mut end => break outcome,
                change = watcher.next() => match change? {
                    Change::Properties { path, properties } => content.watched.update(&path, properties)?,
                    Change::Panels => {
                        content.held_keys.release_all(&content.watched.panels).await;
                        content.watched = watcher.read_panels().await;
                    }
                },
                () = stop_requests.next() => {
                    content.held_keys.release_all(&content.watched.panels).await;
                    self.client.unsubscribed_during(|| session.given_back_during(job_control::stop)).await?;
                }
                Some(()) = more_of(output.as_mut()) => {}
                Some(event) = session.input.recv() => match as_quit(&event, &content) {
                    Some(how) => _ = quit.send(how),
                    None if is_ctrl_z(&event) => job_control::request_stop()?,
                    None => operate(event, &mut content).await,
                },
                () = tokio::time::sleep_until(wake.unwrap_or_else(Instant::now)), if wake.is_some() => {
                    content.held_keys.release_due(&content.watched.panels).await;
                    let output = self.output.as_ref().map(watch::Receiver::borrow);
                    // Check this before drawing, so that one more picture follows the end of an animation.
                    let is_animated = content.watched.panels.iter().any(card::is_animated);
                    session.terminal.draw(|frame| content.draw(frame.buffer_mut(), palette, output.as_deref()))?;
                    draw_at = is_animated.then(|| Instant::now() + ANIMATION_TIME);
                    continue;
                }
            }
            let soon = Instant::now() + FRAME_TIME;
            draw_at = Some(draw_at.map_or(soon, |planned| planned.min(soon)));
        };
        content.held_keys.release_all(&content.watched.panels).await;
        outcome
    }

    /// The panels as they are now, in plain text.
    pub async fn text(&self) -> Result<String> {
        Ok(content::text(&WatchedPanel::all(&self.client, &self.panels).await?))
    }

    async fn print(&self) -> Result<()> {
        for frame in 0..PRINTED_FRAMES {
            if frame > 0 {
                tokio::time::sleep(PRINTED_FRAME_TIME).await;
            }
            writeln!(stdout(), "{}", self.text().await?)?;
        }
        Ok(writeln!(stdout(), "In a terminal this picture is live.")?)
    }
}

/// Takes over SIGHUP, SIGINT and SIGTERM at once, and ends at the first of them.
pub fn until_terminated() -> Result<impl Future<Output = ()>> {
    let mut hangup = signal(SignalKind::hangup())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = hangup.recv() => {}
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

/// `None` if no more output can come.
async fn more_of(output: Option<&mut watch::Receiver<CapturedOutput>>) -> Option<()> {
    output?.changed().await.ok()
}

fn as_quit(event: &Event, content: &ScreenContent) -> Option<QuitRequest> {
    let key = event.as_key_press_event()?;
    match key.code {
        KeyCode::Esc => Some(QuitRequest::Key),
        KeyCode::Char('q') if content.button_for('q').is_none() => Some(QuitRequest::Key),
        KeyCode::Char('c') if key.modifiers == KeyModifiers::CONTROL => Some(QuitRequest::CtrlC),
        _ => None,
    }
}

fn is_ctrl_z(event: &Event) -> bool {
    event
        .as_key_press_event()
        .is_some_and(|key| key.code.is_char('z') && key.modifiers == KeyModifiers::CONTROL)
}

async fn operate(event: Event, content: &mut ScreenContent) {
    let tapped = match event {
        Event::Key(key) => match key.code {
            KeyCode::Tab => return content.focus_turns += 1,
            KeyCode::Down => content.knob_button(0, Turn::Anticlockwise),
            KeyCode::Up => content.knob_button(0, Turn::Clockwise),
            KeyCode::Left => content.knob_button(1, Turn::Anticlockwise),
            KeyCode::Right => content.knob_button(1, Turn::Clockwise),
            code => code.as_char().and_then(|shortcut| content.button_for(shortcut)),
        },
        Event::Mouse(mouse) => {
            let position = (mouse.column, mouse.row).into();
            match (mouse.kind, content.button_at(position)) {
                (MouseEventKind::ScrollDown, _) => content.knob_button_near(position, Turn::Anticlockwise),
                (MouseEventKind::ScrollUp, _) => content.knob_button_near(position, Turn::Clockwise),
                (MouseEventKind::Down(MouseButton::Left), Some(button)) => {
                    return content.held_keys.hold(button, &content.watched.panels).await;
                }
                (MouseEventKind::Up(MouseButton::Left), _) => return content.held_keys.let_go(),
                _ => None,
            }
        }
        _ => None,
    };
    if let Some(button) = tapped {
        content.held_keys.tap(button, &content.watched.panels).await;
    }
}
