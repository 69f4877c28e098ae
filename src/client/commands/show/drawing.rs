//! `segments`, `pixels` and `frames`.

use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;

use super::options::{BlinkFlags, FieldAndLayer, PassesAndWait};
use super::wait::{WaitUntil, show};
use crate::client::commands::{Destination, UsageError};
use crate::client::connection::{ContentArguments, ShowRequest, Status};
use crate::client::parse::{self, PixelRows, Words};
use crate::display::board::{Board, Cells, Digit, Region};
use crate::display::render::DigitKind;

const USUAL_FRAME_MS: u32 = 100;

#[derive(Debug, Args)]
pub struct SegmentsCommand {
    /// The first digit to change, counted from 0 at the left
    first_digit: u32,
    /// A byte in hex or 0b binary for each digit: bits 0 to 6 are segments a to g, and bit 7 the point
    #[arg(required = true, value_parser = check_segments)]
    segments: Vec<String>,
    /// Take 15 bits for each digit, for 14 segments and the point
    #[arg(long)]
    wide: bool,
    #[command(flatten)]
    target: FieldAndLayer,
}

#[derive(Debug, Args)]
pub struct PixelsCommand {
    /// The rows from the top, with # or 1 for a lit pixel and . or 0 for a dark one
    #[arg(required = true)]
    rows: Vec<String>,
    #[command(flatten)]
    target: FieldAndLayer,
}

#[derive(Debug, Args)]
#[command(after_help = "A spinner in the first digit: segpanel frames --field 0 01 02 04 08 10 20")]
pub struct FramesCommand {
    /// Each has a number in hex for every digit or column, as in 3F,06, or rows of pixels, as in #./.#
    #[arg(required = true)]
    frames: Vec<String>,
    /// How long each frame is shown
    #[arg(long, default_value_t = USUAL_FRAME_MS, value_name = "MS")]
    frame_ms: u32,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    passes: PassesAndWait,
    #[command(flatten)]
    blink: BlinkFlags,
}

impl SegmentsCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let content = match &self.target.field {
            Some(field) => still(self.frame(field, &destination.panel().await?.board().await?)?),
            None if self.wide => {
                ContentArguments::WideSegments { first_digit: self.first_digit, digits: self.words()? }
            }
            None => ContentArguments::Segments { first_digit: self.first_digit, digits: self.bytes()? },
        };
        show_still(destination, content, &self.target).await
    }

    /// A field is written whole, so the digits that are not given are dark.
    fn frame(&self, field: &str, board: &Board) -> Result<Words> {
        let (Region::Cells(range), Cells::Digits(all)) = (board.field(field)?.region, &board.face.cells)
        else {
            bail!("field {field} has no digits");
        };
        let digits = &all[range];
        let first = digits.len().min(self.first_digit as usize);
        let mut frame = vec![0; first];
        if self.wide {
            frame.extend(self.words()?.into_iter().map(u32::from));
        } else {
            let kind_at = |index: usize| digits.get(index).map_or(DigitKind::Seven, Digit::kind);
            frame.extend((first..).zip(self.bytes()?).map(|(index, byte)| kind_at(index).adapt(byte)));
        }
        ensure!(frame.len() <= digits.len(), "field {field} has only {} digits", digits.len());
        frame.resize(digits.len(), 0);
        Ok(frame)
    }

    fn bytes(&self) -> Result<Vec<u8>> {
        parse::bytes(&self.segments.join(" "))
            .map_err(|problem| anyhow!(UsageError(format!("{problem}; or add --wide"))))
    }

    fn words(&self) -> Result<Vec<u16>> {
        let words = parse::words(&self.segments.join(" ")).ok();
        let narrowed = words.and_then(|words| words.into_iter().map(|word| word.try_into().ok()).collect());
        narrowed.ok_or_else(|| anyhow!(UsageError("use a number up to 7FFF for each digit".into())))
    }
}

impl PixelsCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let picture = PixelRows::parse(&self.rows.join(" "))?;
        let (width, height) = matrix_size(&destination.panel().await?.status)?;
        let content = match self.target.field {
            Some(_) => still(picture.columns(height)?),
            None => ContentArguments::Pixels(picture.pixels(width, height)?),
        };
        show_still(destination, content, &self.target).await
    }
}

impl FramesCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let status = destination.panel().await?.status;
        let mut frames = Vec::new();
        for (number, frame) in (1..).zip(&self.frames) {
            frames.push(read_frame(frame, &status).with_context(|| format!("frame {number}"))?);
        }
        let options = self.target.options().and(self.passes.options()).and(self.blink.options());
        let request = ShowRequest::new(ContentArguments::Frames { frames, frame_ms: self.frame_ms }, options);
        show(destination, request, self.target.session_layer(), self.passes.until()?).await
    }
}

/// Whether the segments are read as bytes or as words depends on `--wide`, which is not known yet.
fn check_segments(text: &str) -> Result<String, &'static str> {
    match parse::bytes(text) {
        Err(problem) if parse::words(text).is_err() => Err(problem),
        _ => Ok(text.to_owned()),
    }
}

fn read_frame(text: &str, status: &Status) -> Result<Words> {
    if !text.contains(['#', '.', '/']) {
        return parse::words(text).map_err(anyhow::Error::msg);
    }
    let (_, height) = matrix_size(status)?;
    PixelRows::parse(text)?.columns(height)
}

async fn show_still(
    destination: &Destination,
    content: ContentArguments,
    target: &FieldAndLayer,
) -> Result<ExitCode> {
    show(destination, ShowRequest::new(content, target.options()), target.session_layer(), WaitUntil::Shown)
        .await
}

/// Only an animation can put segments or pixels in a field.
fn still(frame: Words) -> ContentArguments {
    ContentArguments::Frames { frames: vec![frame], frame_ms: USUAL_FRAME_MS }
}

fn matrix_size(status: &Status) -> Result<(usize, usize)> {
    let (width, height) = status.width.zip(status.height).context("this panel has no matrix")?;
    Ok((width as usize, height as usize))
}
