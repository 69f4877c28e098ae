//! A text is laid out once. Drawing a step of it then costs the same however long it is.

use std::sync::Arc;

use super::digits::DigitText;
use super::font::FontWidth;
use super::pixels::MatrixText;
use super::{Align, ColonState, Geometry, Glyphs, Picture, PlacedCharacter};

#[derive(Clone, Debug)]
pub struct TextLine {
    /// Stands still on the left of the text.
    label: Picture,
    label_characters: Vec<PlacedCharacter>,
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Digits(DigitText),
    Matrix(MatrixText),
}

/// A text, and how it looks.
#[derive(Clone, Debug)]
pub struct LaidOutText {
    pub text: Arc<str>,
    pub line: TextLine,
}

#[derive(Clone, Copy)]
pub struct TextRenderer<'a> {
    pub(super) geometry: &'a Geometry,
    glyphs: &'a Glyphs,
    align: Align,
    width: FontWidth,
}

impl<'a> TextRenderer<'a> {
    pub fn new(geometry: &'a Geometry, glyphs: &'a Glyphs, align: Align) -> Self {
        Self { geometry, glyphs, align, width: FontWidth::Usual }
    }

    /// A text that does not fit is laid out to scroll.
    pub fn lay_out(self, text: impl Into<Arc<str>>) -> LaidOutText {
        let text = text.into();
        let body = match *self.geometry {
            Geometry::Digits(ref digits) => {
                Body::Digits(DigitText::new(&text, digits, self.glyphs, self.align))
            }
            Geometry::Matrix { width, height } => {
                Body::Matrix(MatrixText::new(&text, width, height, self.width, self.glyphs, self.align))
            }
        };
        LaidOutText { text, line: TextLine { label: Picture::default(), label_characters: Vec::new(), body } }
    }

    /// The text without its last point, if no LED can light that point and the text fits only without it.
    /// Otherwise the whole text would scroll, to show an underscore.
    pub fn fit_without_last_point(self, whole: &LaidOutText) -> Option<LaidOutText> {
        let Geometry::Digits(digits) = self.geometry else { return None };
        if whole.line.steps().is_none() || digits.last()?.has_point() {
            return None;
        }
        self.fit(whole.text.trim_end_matches(['\r', '\n']).strip_suffix(['.', ',', ':'])?)
    }

    pub(super) fn fit(self, text: &str) -> Option<LaidOutText> {
        Some(self.lay_out(text)).filter(|text_layout| text_layout.line.steps().is_none())
    }

    /// Uses the narrow font if the text fits only in that font.
    pub fn lay_out_in_any_font(self, text: &str) -> LaidOutText {
        self.fit_in_any_font(text).unwrap_or_else(|| self.lay_out(text))
    }

    pub(super) fn fit_in_any_font(self, text: &str) -> Option<LaidOutText> {
        self.and_narrower().find_map(|renderer| renderer.fit(text))
    }

    /// This renderer, followed on a matrix by the same renderer with the narrow font.
    pub(super) fn and_narrower(self) -> impl Iterator<Item = Self> {
        let is_matrix = matches!(self.geometry, Geometry::Matrix { .. });
        [self].into_iter().chain(is_matrix.then_some(Self { width: FontWidth::Narrow, ..self }))
    }

    /// Puts `label` at the left edge, and what `lay_out_rest` makes in the room that is left.
    pub(super) fn labelled(
        self,
        label: &str,
        lay_out_rest: impl FnOnce(TextRenderer<'_>) -> Option<LaidOutText>,
    ) -> Option<LaidOutText> {
        if label.is_empty() {
            return lay_out_rest(self);
        }
        let cells = self.geometry.cells();
        let in_first = |count| TextRenderer { geometry: &self.geometry.part(0..count), ..self }.fit(label);
        let label_line = (1..cells).find_map(in_first)?.line;
        let mut picture = label_line.draw(0, ColonState::Lit);
        if let Geometry::Matrix { .. } = self.geometry {
            picture.cells.push(0);
        }
        let room = self.geometry.part(picture.cells.len()..cells);
        let rest = lay_out_rest(TextRenderer { geometry: &room, ..self })?;
        let text = format!("{label}{}", rest.text).into();
        Some(LaidOutText {
            text,
            line: TextLine {
                label: picture,
                label_characters: label_line.characters(),
                body: rest.line.body,
            },
        })
    }

    /// What stands for a value that cannot be shown: a dash wherever one can be drawn.
    pub fn dashes(self) -> LaidOutText {
        match self.geometry {
            Geometry::Digits(digits) => {
                let can_dash = digits.iter().map(|digit| digit.can_draw(digit.kind.adapt(0x40)));
                self.lay_out(can_dash.map(|can| if can { '-' } else { ' ' }).collect::<String>())
            }
            Geometry::Matrix { .. } => {
                let mut runs = (1..=self.geometry.digits().max(1)).rev().map(|count| "-".repeat(count));
                let longest = runs.find_map(|run| self.fit_in_any_font(&run));
                longest.unwrap_or_else(|| self.lay_out("-"))
            }
        }
    }
}

impl TextLine {
    /// How many steps one pass takes, if the text does not fit.
    pub fn steps(&self) -> Option<usize> {
        match &self.body {
            Body::Digits(text) => text.steps(),
            Body::Matrix(text) => text.steps(),
        }
    }

    pub fn draw(&self, step: usize, colons: ColonState) -> Picture {
        let mut picture = match &self.body {
            Body::Digits(text) => text.draw(step, colons),
            Body::Matrix(text) => text.draw(step, colons),
        };
        for digits_before in &mut picture.colons {
            *digits_before += self.label.cells.len();
        }
        picture.colons.extend(&self.label.colons);
        picture.cells.splice(..0, self.label.cells.iter().copied());
        picture
    }

    /// The characters that are in view before any scrolling, from the left.
    pub fn characters(&self) -> Vec<PlacedCharacter> {
        let in_body = match &self.body {
            Body::Digits(text) => text.characters(),
            Body::Matrix(text) => text.characters(),
        };
        let after_label = in_body.into_iter().map(|placed| placed.moved_right(self.label.cells.len()));
        self.label_characters.iter().cloned().chain(after_label).collect()
    }

    /// On a matrix, a bit for each column that shows one of these `characters`.
    pub fn columns_of(&self, characters: &[u32], step: usize) -> Option<u128> {
        let Body::Matrix(text) = &self.body else { return None };
        Some(text.columns_of(characters, step).unbounded_shl(self.label.cells.len() as u32))
    }

    /// How many points and colons take a digit of their own.
    pub(super) fn stray_punctuation(&self) -> usize {
        match &self.body {
            Body::Digits(text) => text.stray_punctuation(),
            Body::Matrix(_) => 0,
        }
    }
}
