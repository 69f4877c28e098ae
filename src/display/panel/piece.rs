//! Content that has been checked and laid out for its area, so that showing it cannot fail.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::area::Area;
use super::content::{Content, Direction, Kind, Overflow, Style, Timer};
use super::timing::{FASTEST_TICK, Passes, Phase, earliest, milliseconds};
use super::wall_clock;
use crate::clock::Now;
use crate::display::board::Board;
use crate::display::render::{Colons, Glyphs, Line, Picture, Reading, Rounding, Surface};
use crate::refusal::{Refusal, quoted};

const DIGIT_SCROLL: Duration = Duration::from_millis(300);
const COLUMN_SCROLL: Duration = Duration::from_millis(80);

#[derive(Clone, Debug)]
pub struct Piece {
    pub(super) area: Arc<Area>,
    pub(super) content: Content,
    source: Source,
}

/// Where its pictures come from.
#[derive(Clone, Debug)]
enum Source {
    Still(Picture),
    Frames { pictures: Vec<Picture>, passes: Passes },
    Written(Reading),
    Clock { format: String, tick: Duration },
    Timer(Timer),
}

/// A piece at one moment, before any blinking.
pub(super) struct Moment {
    pub picture: Picture,
    pub text: Arc<str>,
    /// A bit for each cell that `blink_digits` names.
    pub chosen_cells: u32,
    /// How long it stays as it is while it runs, if not for ever.
    pub lasts: Option<Duration>,
}

impl PartialEq for Piece {
    fn eq(&self, other: &Self) -> bool {
        self.area.place == other.area.place && self.content == other.content
    }
}

impl Piece {
    /// For the whole of `board`.
    pub fn for_board(content: Content, board: &Board, glyphs: &Arc<Glyphs>) -> Result<Self, Refusal> {
        Self::new(content, Arc::new(Area::whole(board, glyphs)))
    }

    pub(super) fn new(content: Content, area: Arc<Area>) -> Result<Self, Refusal> {
        content.check(&area)?;
        let piece = Self::lay_out(content, area);
        if piece.content.style.overflow == Overflow::Error {
            piece.check_fit()?;
        }
        Ok(piece)
    }

    /// For content that has been checked, perhaps for another area. It is shown as far as it can be.
    pub(super) fn lay_out(content: Content, area: Arc<Area>) -> Self {
        let setter = area.typesetter(content.style.align);
        let source = match &content.kind {
            Kind::Still(picture) => Source::Still(picture.clone()),
            Kind::Level(level) => Source::Still(area.surface.level(area.bars(), *level)),
            Kind::Text(text) => Source::Written(setter.set(text.clone())),
            Kind::Number { value, format } => Source::Written(format.set(*value, setter)),
            Kind::Clock(format) => Source::Clock { format: format.clone(), tick: wall_clock::tick(format) },
            Kind::Timer(timer) => Source::Timer(*timer),
            Kind::Frames { frames, frame_ms } => Source::Frames {
                pictures: frames.iter().map(|frame| frame_picture(frame, &area.surface)).collect(),
                passes: Passes {
                    steps: frames.len(),
                    interval: milliseconds(*frame_ms),
                    pause: Duration::ZERO,
                    repeat: content.style.repeat,
                },
            },
        };
        Self { area, content, source }
    }

    pub(super) fn style(&self) -> &Style {
        &self.content.style
    }

    pub(super) fn timer(&self) -> Option<&Timer> {
        match &self.source {
            Source::Timer(timer) => Some(timer),
            _ => None,
        }
    }

    pub(super) fn is_clock(&self) -> bool {
        matches!(self.source, Source::Clock { .. })
    }

    /// Whether a viewer could not tell that `other` has taken its place.
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        match (&self.source, &other.source) {
            _ if self.area.place != other.area.place => false,
            (Source::Written(own), Source::Written(others)) => {
                own.text == others.text && self.style() == other.style()
            }
            (Source::Timer(_), _) => false,
            _ => self.content == other.content,
        }
    }

    /// How long it runs, if it has an end.
    pub(super) fn length(&self) -> Option<Duration> {
        match &self.source {
            Source::Timer(timer) => (timer.direction == Direction::Down).then_some(timer.start),
            Source::Frames { passes, .. } => passes.length(),
            Source::Written(reading) => match self.scroll_of(&reading.line) {
                Some(passes) => passes.length(),
                None => self.style().repeat.map(|_| Duration::ZERO),
            },
            Source::Still(_) | Source::Clock { .. } => None,
        }
    }

    /// How it scrolls, if it does.
    pub(super) fn scroll(&self, now: &Now) -> Option<Passes> {
        let (reading, _) = self.reading(Duration::ZERO, now)?;
        self.scroll_of(&reading.line)
    }

    /// How it looks when it has run for `age`.
    pub(super) fn moment(&self, age: Duration, colons: Colons, now: &Now) -> Moment {
        let blink_digits = &self.style().blink_digits;
        let named_cells = blink_digits.iter().fold(0, |cells, &digit| cells | 1_u32.unbounded_shl(digit));
        let Some((reading, lasts)) = self.reading(age, now) else {
            let (picture, lasts) = self.picture(age);
            return Moment { picture, text: Arc::default(), chosen_cells: named_cells, lasts };
        };
        let step = self.scroll_of(&reading.line).and_then(|passes| passes.step(age));
        let index = step.map_or(0, |step| step.index);
        Moment {
            picture: reading.line.draw(index, colons),
            text: reading.text.clone(),
            chosen_cells: reading.line.columns_of(blink_digits, index).unwrap_or(named_cells),
            lasts: earliest(lasts, step.map(|step| step.left)),
        }
    }

    /// Its text and how long that stays, unless it is made of pictures.
    fn reading(&self, age: Duration, now: &Now) -> Option<(Cow<'_, Reading>, Option<Duration>)> {
        let setter = self.area.typesetter(self.style().align);
        match &self.source {
            Source::Still(_) | Source::Frames { .. } => None,
            Source::Written(reading) => Some((Cow::Borrowed(reading), None)),
            Source::Clock { format, tick } => {
                let lasts = Phase::of(wall_clock::elapsed(now), *tick).left;
                Some((Cow::Owned(setter.set(wall_clock::text(format, now))), Some(lasts)))
            }
            Source::Timer(timer) => {
                let time = timer.time(age);
                let rounding = if timer.direction == Direction::Down { Rounding::Up } else { Rounding::Down };
                let (reading, tick) = timer.format.set(time, rounding, setter);
                Some((Cow::Owned(reading), timer.until_multiple(tick.max(FASTEST_TICK), age)))
            }
        }
    }

    fn picture(&self, age: Duration) -> (Picture, Option<Duration>) {
        match &self.source {
            Source::Still(picture) => (picture.clone(), None),
            Source::Frames { pictures, passes } => match passes.step(age).filter(|_| pictures.len() > 1) {
                Some(step) => (pictures[step.index].clone(), Some(step.left)),
                None => (pictures.last().cloned().unwrap_or_default(), None),
            },
            _ => (Picture::default(), None),
        }
    }

    fn scroll_of(&self, line: &Line) -> Option<Passes> {
        let style = self.style();
        let usual = match self.area.surface {
            Surface::Digits(_) => DIGIT_SCROLL,
            Surface::Matrix { .. } => COLUMN_SCROLL,
        };
        Some(Passes {
            steps: line.steps().filter(|_| style.overflow != Overflow::Clip)?,
            interval: style.scroll_ms.map_or(usual, milliseconds),
            pause: milliseconds(style.pause_ms),
            repeat: style.repeat,
        })
    }

    fn check_fit(&self) -> Result<(), Refusal> {
        let widest = match &self.source {
            Source::Written(reading) => Cow::Borrowed(reading),
            Source::Clock { format, .. } => {
                Cow::Owned(self.area.typesetter(self.style().align).set(wall_clock::widest_text(format)?))
            }
            _ => return Ok(()),
        };
        if widest.line.steps().is_none() {
            return Ok(());
        }
        Err(Refusal::InvalidArgument(format!(
            "text {} does not fit {} digits, and overflow is \"error\"",
            quoted(&widest.text),
            self.area.surface.digits()
        )))
    }
}

impl Timer {
    /// How long until the time on it is next a multiple of `unit`. `None` if it has run out.
    pub(super) fn until_multiple(&self, unit: Duration, age: Duration) -> Option<Duration> {
        let time = self.time(age);
        let phase = Phase::of(time, unit);
        match self.direction {
            Direction::Up => Some(phase.left),
            Direction::Down if time.is_zero() => None,
            Direction::Down if phase.spent.is_zero() => Some(unit),
            Direction::Down => Some(phase.spent),
        }
    }
}

fn frame_picture(frame: &[u32], surface: &Surface) -> Picture {
    match surface.is_empty() {
        true => Picture { bars: frame.iter().map(|&value| value != 0).collect(), ..Picture::default() },
        false => surface.picture(frame.to_vec()),
    }
}
