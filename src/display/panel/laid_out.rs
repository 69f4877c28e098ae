//! Content that has been checked and laid out for its area, so that showing it cannot fail.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::area::Area;
use super::content::{Content, ContentKind, ContentStyle, Direction, Overflow, Timer};
use super::timing::{FASTEST_TICK, IntervalPhase, Playback, earliest, milliseconds};
use super::wall_clock;
use crate::clock::Now;
use crate::display::board::Board;
use crate::display::render::{
    ColonState, Geometry, Glyphs, LaidOutText, Picture, PlacedCharacter, Rounding, TextLine, TextRenderer,
};
use crate::errors::{RequestError, quoted};

const DIGIT_SCROLL: Duration = Duration::from_millis(300);
const COLUMN_SCROLL: Duration = Duration::from_millis(80);

#[derive(Clone, Debug)]
pub struct LaidOutContent {
    pub(super) area: Arc<Area>,
    pub(super) content: Content,
    source: PictureSource,
}

/// Where the content's pictures come from.
#[derive(Clone, Debug)]
enum PictureSource {
    Still(Picture),
    Frames { pictures: Vec<Picture>, playback: Playback },
    Written(LaidOutText),
    Clock { format: String, tick: Duration },
    Timer(Timer),
}

/// How content looks at one moment, before any blinking.
pub(super) struct CurrentPicture {
    pub picture: Picture,
    pub text: Arc<str>,
    /// A bit for each cell that `blink_digits` names.
    pub chosen_cells: u128,
    pub is_scrolling: bool,
    /// Whether the end of the text is never shown.
    pub is_clipped: bool,
    /// How long until the picture changes, if the content is running. `None` is never.
    pub lasts: Option<Duration>,
}

impl PartialEq for LaidOutContent {
    fn eq(&self, other: &Self) -> bool {
        self.area.id == other.area.id && self.content == other.content
    }
}

impl LaidOutContent {
    /// Lays `content` out for the whole of `board`.
    pub fn for_board(content: Content, board: &Board, glyphs: &Arc<Glyphs>) -> Result<Self, RequestError> {
        Self::new(content, Arc::new(Area::whole(board, glyphs)))
    }

    pub(super) fn new(content: Content, area: Arc<Area>) -> Result<Self, RequestError> {
        content.check_values()?;
        content.check_suits(&area)?;
        let laid_out = Self::lay_out(content, area);
        if laid_out.content.style.overflow == Overflow::Error {
            laid_out.check_fit()?;
        }
        Ok(laid_out)
    }

    /// `content` must have been checked, though perhaps for another area. It is shown as far as `area` allows.
    pub(super) fn lay_out(content: Content, area: Arc<Area>) -> Self {
        let renderer = area.text_renderer(content.style.align);
        let source = match &content.kind {
            ContentKind::Still(picture) => PictureSource::Still(picture.clone()),
            ContentKind::Level(level) => PictureSource::Still(area.geometry.level(area.bars(), *level)),
            ContentKind::Text(text) => {
                let whole = renderer.lay_out(text.clone());
                // `check_fit` refuses a text that would lose its point.
                let may_shorten = content.style.overflow != Overflow::Error;
                let shortened = renderer.fit_without_last_point(&whole).filter(|_| may_shorten);
                PictureSource::Written(shortened.unwrap_or(whole))
            }
            ContentKind::Number { value, format } => PictureSource::Written(format.lay_out(*value, renderer)),
            ContentKind::Clock(format) => {
                PictureSource::Clock { format: format.clone(), tick: wall_clock::tick(format) }
            }
            ContentKind::Timer(timer) => PictureSource::Timer(*timer),
            ContentKind::Frames { frames, frame_ms } => PictureSource::Frames {
                pictures: frames.iter().map(|frame| frame_picture(frame, &area.geometry)).collect(),
                playback: Playback {
                    steps: frames.len(),
                    interval: milliseconds(*frame_ms),
                    pause: Duration::ZERO,
                    repeat: content.style.repeat,
                },
            },
        };
        Self { area, content, source }
    }

    pub(super) fn style(&self) -> &ContentStyle {
        &self.content.style
    }

    pub(super) fn timer(&self) -> Option<&Timer> {
        match &self.source {
            PictureSource::Timer(timer) => Some(timer),
            _ => None,
        }
    }

    pub(super) fn is_clock(&self) -> bool {
        matches!(self.source, PictureSource::Clock { .. })
    }

    /// Whether a viewer could not tell this content from `other`.
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        match (&self.source, &other.source) {
            _ if self.area.id != other.area.id => false,
            (PictureSource::Written(own), PictureSource::Written(others)) => {
                own.text == others.text && self.style() == other.style()
            }
            (PictureSource::Timer(_), _) => false,
            _ => self.content == other.content,
        }
    }

    /// How long the content runs, if it has an end.
    pub(super) fn length(&self) -> Option<Duration> {
        match &self.source {
            PictureSource::Timer(timer) => (timer.direction == Direction::Down).then_some(timer.start),
            PictureSource::Frames { playback, .. } => playback.length(),
            PictureSource::Written(text_layout) => match self.scroll_of(&text_layout.line) {
                Some(playback) => playback.length(),
                None => self.style().repeat.map(|_| Duration::ZERO),
            },
            PictureSource::Still(_) | PictureSource::Clock { .. } => None,
        }
    }

    /// How the content scrolls, if it does.
    pub(super) fn scroll(&self, now: &Now) -> Option<Playback> {
        let (text_layout, _) = self.text_layout(Duration::ZERO, now)?;
        self.scroll_of(&text_layout.line)
    }

    /// How the content looks when it has run for `age`.
    pub(super) fn current_picture(&self, age: Duration, colons: ColonState, now: &Now) -> CurrentPicture {
        let blink_digits = &self.style().blink_digits;
        let named_cells = blink_digits.iter().fold(0, |cells, &digit| cells | 1_u128.unbounded_shl(digit));
        let Some((text_layout, lasts)) = self.text_layout(age, now) else {
            let (picture, lasts) = self.picture(age);
            return CurrentPicture {
                picture,
                text: Arc::default(),
                chosen_cells: named_cells,
                is_scrolling: false,
                is_clipped: false,
                lasts,
            };
        };
        let step = self.scroll_of(&text_layout.line).and_then(|playback| playback.step(age));
        let index = step.map_or(0, |step| step.index);
        CurrentPicture {
            picture: text_layout.line.draw(index, colons),
            text: text_layout.text.clone(),
            chosen_cells: text_layout.line.columns_of(blink_digits, index).unwrap_or(named_cells),
            is_scrolling: step.is_some(),
            is_clipped: self.style().overflow == Overflow::Clip && text_layout.line.steps().is_some(),
            lasts: earliest(lasts, step.map(|step| step.left)),
        }
    }

    /// What is shown once the content has gone stale: dashes, or an empty bar.
    pub(super) fn when_stale(&self) -> Self {
        let source = match self.content.kind {
            ContentKind::Level(_) => PictureSource::Still(Picture::default()),
            _ => PictureSource::Written(self.renderer().dashes()),
        };
        Self { area: self.area.clone(), content: self.content.clone(), source }
    }

    /// Where the characters are while the text does not scroll.
    pub(super) fn characters(&self, age: Duration, now: &Now) -> Vec<PlacedCharacter> {
        self.text_layout(age, now).map(|(text_layout, _)| text_layout.line.characters()).unwrap_or_default()
    }

    fn renderer(&self) -> TextRenderer<'_> {
        self.area.text_renderer(self.style().align)
    }

    /// The text, and how long until it changes. `None` for content that is made of pictures.
    fn text_layout(&self, age: Duration, now: &Now) -> Option<(Cow<'_, LaidOutText>, Option<Duration>)> {
        let renderer = self.renderer();
        match &self.source {
            PictureSource::Still(_) | PictureSource::Frames { .. } => None,
            PictureSource::Written(text_layout) => Some((Cow::Borrowed(text_layout), None)),
            PictureSource::Clock { format, tick } => {
                let now = &self.style().own_clock.map_or(*now, |clock| clock.read(now));
                let lasts = IntervalPhase::of(wall_clock::elapsed(now), *tick).left;
                let whole = renderer.lay_out_in_any_font(&wall_clock::text(format, now));
                Some((Cow::Owned(renderer.fit_without_last_point(&whole).unwrap_or(whole)), Some(lasts)))
            }
            PictureSource::Timer(timer) => {
                let time = timer.time(age);
                let rounding = if timer.direction == Direction::Down { Rounding::Up } else { Rounding::Down };
                let (text_layout, tick) = timer.format.lay_out(time, timer.start, rounding, renderer);
                Some((Cow::Owned(text_layout), timer.until_multiple(tick.max(FASTEST_TICK), age)))
            }
        }
    }

    fn picture(&self, age: Duration) -> (Picture, Option<Duration>) {
        match &self.source {
            PictureSource::Still(picture) => (picture.clone(), None),
            PictureSource::Frames { pictures, playback } => {
                match playback.step(age).filter(|_| pictures.len() > 1) {
                    Some(step) => (pictures[step.index].clone(), Some(step.left)),
                    None => (pictures.last().cloned().unwrap_or_default(), None),
                }
            }
            _ => (Picture::default(), None),
        }
    }

    fn scroll_of(&self, line: &TextLine) -> Option<Playback> {
        let style = self.style();
        let usual = match self.area.geometry {
            Geometry::Digits(_) => DIGIT_SCROLL,
            Geometry::Matrix { .. } => COLUMN_SCROLL,
        };
        Some(Playback {
            steps: line.steps().filter(|_| style.overflow != Overflow::Clip)?,
            interval: style.scroll_ms.map_or(usual, milliseconds),
            pause: milliseconds(style.pause_ms),
            repeat: style.repeat,
        })
    }

    fn check_fit(&self) -> Result<(), RequestError> {
        let widest = match &self.source {
            PictureSource::Written(text_layout) => Cow::Borrowed(text_layout),
            PictureSource::Clock { format, .. } => {
                Cow::Owned(self.renderer().lay_out_in_any_font(&wall_clock::widest_text(format)?))
            }
            _ => return Ok(()),
        };
        if widest.line.steps().is_none() {
            return Ok(());
        }
        Err(RequestError::InvalidArgument(format!(
            "text {} does not fit {} digits, and overflow is \"error\"",
            quoted(&widest.text),
            self.area.geometry.digits()
        )))
    }
}

impl Timer {
    /// How long until the timer next shows a multiple of `unit`. `None` if the timer has run out.
    pub(super) fn until_multiple(&self, unit: Duration, age: Duration) -> Option<Duration> {
        let time = self.time(age);
        let phase = IntervalPhase::of(time, unit);
        match self.direction {
            Direction::Up => Some(phase.left),
            Direction::Down if time.is_zero() => None,
            Direction::Down if phase.spent.is_zero() => Some(unit),
            Direction::Down => Some(phase.spent),
        }
    }
}

fn frame_picture(frame: &[u32], geometry: &Geometry) -> Picture {
    match geometry.is_empty() {
        true => Picture { bars: frame.iter().map(|&value| value != 0).collect(), ..Picture::default() },
        false => geometry.picture(frame.to_vec()),
    }
}
