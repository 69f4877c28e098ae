//! The live picture of a daemon's panels, for `watch` and `demo`.

mod card;
mod face;
mod palette;
mod scene;
mod terminal;

use std::collections::BTreeMap;
use std::io::{IsTerminal, Write, stdin, stdout};
use std::time::Duration;

use anyhow::Result;
use card::Card;
pub use face::sketch;
use palette::{LEDS, Palette};
use ratatui::crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind};
use scene::{Button, Scene};
use terminal::Session;
use tokio::signal::unix::{SignalKind, signal};
use tokio::time::Instant;

use crate::api::SIMULATOR;
use crate::client::connection::{Client, Signal};

/// A terminal reports no key releases, so a keystroke is a press of this length.
const TAP: Duration = Duration::from_millis(90);
const FRAME_TIME: Duration = Duration::from_millis(20);
const PRINTED_FRAMES: usize = 3;
const PRINTED_FRAME_TIME: Duration = Duration::from_millis(700);

pub struct Screen {
    pub client: Client,
    pub title: String,
    /// The panels to show, in order; all of them if empty.
    pub panels: Vec<String>,
    /// Lines under the picture.
    pub notes: Vec<String>,
}

/// The simulated keys that are down, and when each is due up. The mouse's has no such time.
type Held = BTreeMap<Button, Option<Instant>>;

impl Screen {
    /// Without a terminal, prints a few frames and returns.
    pub async fn run(self) -> Result<()> {
        let scene = Scene::new(self.title.clone(), self.notes.clone());
        let (mut hangup, mut terminate, mut interrupt) = (
            signal(SignalKind::hangup())?,
            signal(SignalKind::terminate())?,
            signal(SignalKind::interrupt())?,
        );
        let show = async {
            if stdout().is_terminal() && stdin().is_terminal() {
                self.interact(scene).await
            } else {
                self.print(scene).await
            }
        };
        // Ending by a return, not by the signal, restores the terminal.
        tokio::select! {
            outcome = show => outcome,
            _ = hangup.recv() => Ok(()),
            _ = terminate.recv() => Ok(()),
            _ = interrupt.recv() => Ok(()),
        }
    }

    async fn print(&self, mut scene: Scene) -> Result<()> {
        for frame in 0..PRINTED_FRAMES {
            if frame > 0 {
                tokio::time::sleep(PRINTED_FRAME_TIME).await;
            }
            scene.cards = self.cards().await?;
            writeln!(stdout(), "{}", scene.text())?;
        }
        Ok(writeln!(stdout(), "In a terminal this picture is live.")?)
    }

    async fn interact(&self, mut scene: Scene) -> Result<()> {
        let mut signals = self.client.signals().await?;
        scene.cards = self.cards().await?;
        scene.trouble = "No panels are configured.".into();
        let mut session = Session::begin(scene.cards.iter().any(Card::has_buttons))?;
        let (palette, mut held) = (Palette::from_environment(), Held::new());
        let mut draw_at = Some(Instant::now());
        loop {
            let wake = held.values().copied().chain([draw_at]).flatten().min();
            tokio::select! {
                signal = signals.next() => self.follow(signal?, &mut scene).await?,
                event = session.input.recv() => match event {
                    Some(event) if !is_quit(&event) => operate(&event, &mut scene, &mut held).await,
                    _ => break,
                },
                () = tokio::time::sleep_until(wake.unwrap_or_else(Instant::now)), if wake.is_some() => {
                    release(&scene, &mut held, |due| due.is_some_and(|due| due <= Instant::now())).await;
                    session.terminal.draw(|frame| scene.draw(frame.buffer_mut(), palette))?;
                    draw_at = None;
                    continue;
                }
            }
            draw_at.get_or_insert_with(|| Instant::now() + FRAME_TIME);
        }
        release(&scene, &mut held, |_| true).await;
        Ok(())
    }

    async fn follow(&self, signal: Signal, scene: &mut Scene) -> Result<()> {
        match signal {
            Signal::Changed { path, properties } => {
                if let Some(card) = scene.cards.iter_mut().find(|card| card.remote.path == path) {
                    card.remote.status.update(properties)?;
                }
            }
            Signal::Rearranged => match self.cards().await {
                Ok(cards) => (scene.cards, scene.trouble) = (cards, "There is no such panel now.".into()),
                Err(error) => (scene.cards, scene.trouble) = (Vec::new(), format!("Waiting: {error}")),
            },
            Signal::Key { .. } => {}
        }
        Ok(())
    }

    async fn cards(&self) -> Result<Vec<Card>> {
        let mut remotes = self.client.panels().await?;
        let rank = |name: &String| self.panels.iter().position(|wanted| wanted == name);
        remotes.retain(|remote| self.panels.is_empty() || rank(&remote.status.name).is_some());
        remotes.sort_by_key(|remote| rank(&remote.status.name));
        let mut cards = Vec::new();
        for (remote, &color) in remotes.into_iter().zip(LEDS.iter().cycle()) {
            cards.push(Card { board: remote.board().await?, remote, color });
        }
        Ok(cards)
    }
}

fn is_quit(event: &Event) -> bool {
    event.as_key_press_event().is_some_and(|key| {
        matches!(
            (key.code, key.modifiers),
            (KeyCode::Esc | KeyCode::Char('q'), _) | (KeyCode::Char('c'), KeyModifiers::CONTROL)
        )
    })
}

async fn operate(event: &Event, scene: &mut Scene, held: &mut Held) {
    let press = match event {
        Event::Key(key) if key.code == KeyCode::Tab => return scene.focus_turns += 1,
        Event::Key(key) => key
            .code
            .as_char()
            .and_then(|shortcut| scene.button_for(shortcut))
            .map(|button| (button, Some(Instant::now() + TAP))),
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::Down(MouseButton::Left) => {
            scene.button_at((mouse.column, mouse.row).into()).map(|button| (button, None))
        }
        // Even the quickest click has to last long enough to be scanned.
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::Up(MouseButton::Left) => {
            return held.values_mut().for_each(|due| *due = due.or(Some(Instant::now() + TAP)));
        }
        _ => None,
    };
    if let Some((button, due)) = press {
        held.insert(button, due);
        set_key(scene, button, true).await;
    }
}

async fn release(scene: &Scene, held: &mut Held, is_due: impl Fn(Option<Instant>) -> bool) {
    let due: Vec<Button> = held.iter().filter(|(_, due)| is_due(**due)).map(|(button, _)| *button).collect();
    for button in due {
        held.remove(&button);
        set_key(scene, button, false).await;
    }
}

async fn set_key(scene: &Scene, (card, key): Button, down: bool) {
    if let Some((card, key)) = scene.cards.get(card).and_then(|card| Some((card, card.board.keys.get(key)?)))
    {
        let _panel_may_have_gone = card.remote.call(SIMULATOR, "SetKey", &(&key.name, down)).await;
    }
}
