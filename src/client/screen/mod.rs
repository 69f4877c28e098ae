//! The live picture of a daemon's panels, for `watch`, `demo` and `simulate`.

mod arrange;
mod bitmap;
mod captured_output;
mod card;
mod content;
mod digits;
mod face;
mod held_keys;
mod palette;
mod shortcuts;
mod terminal;

use std::io::{IsTerminal, Write, stdin, stdout};
use std::pin::pin;
use std::time::Duration;

use anyhow::Result;
pub use captured_output::CapturedOutput;
use card::PanelCard;
use content::ScreenContent;
pub use face::plain_picture;
use palette::{LEDS, Palette};
use ratatui::crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind};
use terminal::TerminalSession;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{mpsc, watch};
use tokio::time::Instant;

use crate::api::{OBJECT_MANAGER, PROPERTIES, ROOT};
use crate::client::connection::{Client, Signal};
use crate::hardware::keypad::Turn;

const FRAME_TIME: Duration = Duration::from_millis(20);
const ANIMATION_TIME: Duration = Duration::from_millis(100);
const PRINTED_FRAMES: usize = 3;
const PRINTED_FRAME_TIME: Duration = Duration::from_millis(700);

pub struct Screen {
    pub client: Client,
    pub title: String,
    /// The panels to show, in order; all of them if empty.
    pub panels: Vec<String>,
    /// Lines under the picture.
    pub notes: Vec<String>,
    /// A program's output, to go under those.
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
        let mut hangup = signal(SignalKind::hangup())?;
        let mut terminate = signal(SignalKind::terminate())?;
        let mut interrupt = signal(SignalKind::interrupt())?;
        let end = async |mut quits: mpsc::UnboundedReceiver<QuitRequest>| {
            tokio::select! {
                _ = quits.recv() => Ok(()),
                _ = hangup.recv() => Ok(()),
                _ = terminate.recv() => Ok(()),
                _ = interrupt.recv() => Ok(()),
            }
        };
        self.show_until(end).await
    }

    /// Keeps the picture live until `end` returns. That is told each time the user asks to quit.
    pub async fn show_until<T>(
        &self,
        end: impl AsyncFnOnce(mpsc::UnboundedReceiver<QuitRequest>) -> Result<T>,
    ) -> Result<T> {
        let mut signals = self
            .client
            .signals(&[
                format!("path_namespace='{ROOT}/panels',interface='{PROPERTIES}'"),
                format!("interface='{OBJECT_MANAGER}'"),
            ])
            .await?;
        let mut content = ScreenContent::new(self.title.clone(), self.notes.clone());
        content.cards = self.cards().await?;
        content.trouble = "No panels are configured.".into();
        let palette = Palette::from_environment();
        let mut session = TerminalSession::begin()?;
        if content.cards.iter().any(PanelCard::has_buttons) {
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
                signal = signals.next() => self.follow(signal?, &mut content).await?,
                Some(()) = more_of(output.as_mut()) => {}
                Some(event) = session.input.recv() => match as_quit(&event, &content) {
                    Some(how) => _ = quit.send(how),
                    None => operate(event, &mut content).await,
                },
                () = tokio::time::sleep_until(wake.unwrap_or_else(Instant::now)), if wake.is_some() => {
                    content.held_keys.release_due(&content.cards).await;
                    let output = self.output.as_ref().map(watch::Receiver::borrow);
                    // Asked first, so that a picture follows the end of an animation.
                    let is_animated = content.cards.iter().any(PanelCard::is_animated);
                    session.terminal.draw(|frame| content.draw(frame.buffer_mut(), palette, output.as_deref()))?;
                    draw_at = is_animated.then(|| Instant::now() + ANIMATION_TIME);
                    continue;
                }
            }
            let soon = Instant::now() + FRAME_TIME;
            draw_at = Some(draw_at.map_or(soon, |planned| planned.min(soon)));
        };
        content.held_keys.release_all(&content.cards).await;
        outcome
    }

    /// The panels as they are now, in plain text.
    pub async fn text(&self) -> Result<String> {
        Ok(content::text(&self.cards().await?))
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

    async fn follow(&self, signal: Signal, content: &mut ScreenContent) -> Result<()> {
        let card_at = |path: &str| content.cards.iter().position(|card| card.proxy.path == path);
        match signal {
            Signal::Changed { path, properties } => {
                if let Some(card) = card_at(&path) {
                    content.cards[card].update(properties)?;
                }
            }
            Signal::Removed { path } if card_at(&path).is_some() => self.rebuild_cards(content).await,
            Signal::PanelAdded | Signal::DaemonCame | Signal::DaemonLeft => self.rebuild_cards(content).await,
            Signal::Removed { .. }
            | Signal::Key { .. }
            | Signal::Finished { .. }
            | Signal::Content(_)
            | Signal::Question(_)
            | Signal::Checkpoint(_) => {}
        }
        Ok(())
    }

    async fn rebuild_cards(&self, content: &mut ScreenContent) {
        content.held_keys.release_all(&content.cards).await;
        let cards = self.cards().await;
        content.trouble = match &cards {
            Ok(_) => "There is no such panel now.".into(),
            Err(error) => format!("Waiting: {error}"),
        };
        content.cards = cards.unwrap_or_default();
    }

    async fn cards(&self) -> Result<Vec<PanelCard>> {
        let mut proxies = self.client.panels().await?;
        let rank = |name: &String| self.panels.iter().position(|wanted| wanted == name);
        proxies.retain(|proxy| self.panels.is_empty() || rank(&proxy.status.name).is_some());
        proxies.sort_by_key(|proxy| rank(&proxy.status.name));
        let mut cards = Vec::new();
        for (proxy, &color) in proxies.into_iter().zip(LEDS.iter().cycle()) {
            cards.push(PanelCard::new(proxy.clone(), proxy.board().await?, color));
        }
        Ok(cards)
    }
}

/// `None` if no more can come.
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
                    return content.held_keys.hold(button, &content.cards).await;
                }
                (MouseEventKind::Up(MouseButton::Left), _) => return content.held_keys.let_go(),
                _ => None,
            }
        }
        _ => None,
    };
    if let Some(button) = tapped {
        content.held_keys.tap(button, &content.cards).await;
    }
}
