//! The commands that put content on a display, or a tune on a buzzer.

mod drawing;
mod led;
mod notify;
pub mod options;
mod play;
mod timer;
mod wait;
mod writing;

use std::process::ExitCode;

use anyhow::Result;
use clap::Subcommand;

use super::Destination;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show text
    Text(writing::TextCommand),
    /// Show a number, right-aligned, or dashes if it does not fit
    Number(writing::NumberCommand),
    /// Show the local time, and keep it running
    Clock(writing::ClockCommand),
    /// Count down or up, or pause and resume the count
    Timer(timer::TimerCommand),
    /// Show text over everything else for a while
    Notify(notify::NotifyCommand),
    /// Show a bar
    Level(writing::LevelCommand),
    /// Light segments by number, whatever the wiring
    Segments(drawing::SegmentsCommand),
    /// Draw on a matrix
    Pixels(drawing::PixelsCommand),
    /// Play an animation
    Frames(drawing::FramesCommand),
    /// Turn indicators on or off, or make them blink
    Led(led::LedCommand),
    /// Play a tune on the buzzer
    Play(play::PlayCommand),
}

impl Command {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        match self {
            Self::Text(command) => command.run(destination).await,
            Self::Number(command) => command.run(destination).await,
            Self::Clock(command) => command.run(destination).await,
            Self::Timer(command) => command.run(destination).await,
            Self::Notify(command) => command.run(destination).await,
            Self::Level(command) => command.run(destination).await,
            Self::Segments(command) => command.run(destination).await,
            Self::Pixels(command) => command.run(destination).await,
            Self::Frames(command) => command.run(destination).await,
            Self::Led(command) => command.run(destination).await,
            Self::Play(command) => command.run(destination).await,
        }
    }
}
