//! The terminal, taken over and given back.

use std::io::{self, stdout};

use anyhow::Result;
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event, KeyCode};
use ratatui::crossterm::execute;
use ratatui::crossterm::terminal::{Clear, ClearType, EnterAlternateScreen, enable_raw_mode};
use tokio::sync::mpsc;

pub struct TerminalSession {
    pub terminal: DefaultTerminal,
    pub input: mpsc::Receiver<Event>,
    has_mouse: bool,
}

impl TerminalSession {
    pub fn begin() -> io::Result<Self> {
        let (sender, input) = mpsc::channel(16);
        let session = Self { terminal: ratatui::try_init()?, input, has_mouse: false };
        let read = move || {
            while event::read().is_ok_and(|event| sender.blocking_send(event).is_ok()) {}
            // A terminal that has gone counts as a wish to quit.
            _ = sender.blocking_send(Event::Key(KeyCode::Esc.into()));
        };
        std::thread::Builder::new().name("input".into()).spawn(read)?;
        Ok(session)
    }

    /// While the mouse is captured, the terminal cannot select text.
    pub fn take_mouse(&mut self) -> io::Result<()> {
        self.has_mouse = true;
        execute!(self.terminal.backend_mut(), EnableMouseCapture)
    }

    /// Gives the terminal back during `pause`. The next picture is drawn whole.
    pub fn given_back_during(&mut self, pause: impl FnOnce() -> Result<()>) -> Result<()> {
        self.give_back();
        pause()?;
        enable_raw_mode()?;
        execute!(self.terminal.backend_mut(), EnterAlternateScreen, Clear(ClearType::All))?;
        // An empty picture, as the screen now is, for the next to be compared with.
        self.terminal.draw(|_| {})?;
        if self.has_mouse {
            self.take_mouse()?;
        }
        Ok(())
    }

    fn give_back(&mut self) {
        // After a hang-up there is no terminal to restore, and nowhere to say so.
        _ = execute!(stdout(), DisableMouseCapture);
        _ = self.terminal.show_cursor();
        _ = ratatui::try_restore();
    }
}

impl Drop for TerminalSession {
    fn drop(&mut self) {
        self.give_back();
    }
}
