//! A text is laid out once. Drawing a step of it then costs the same however long it is.

use std::sync::Arc;

use super::digits::Row;
use super::font::{Font, Width};
use super::pixels::Strip;
use super::{Align, Glyphs, Picture, Surface};

/// Whether what stands in for a colon is lit: a point, a digit, or a matrix's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colons {
    Lit,
    Dark,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// Stands still on the left of the text.
    label: Picture,
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Digits(Row),
    Matrix(Strip),
}

/// A text, and how it looks.
#[derive(Clone, Debug)]
pub struct Reading {
    pub text: Arc<str>,
    pub line: Line,
}

/// Lays text out on one surface.
#[derive(Clone, Copy)]
pub struct Typesetter<'a> {
    pub(super) surface: &'a Surface,
    glyphs: &'a Glyphs,
    align: Align,
    width: Width,
}

impl<'a> Typesetter<'a> {
    pub fn new(surface: &'a Surface, glyphs: &'a Glyphs, align: Align) -> Self {
        Self { surface, glyphs, align, width: Width::Usual }
    }

    /// A text that does not fit is laid out to scroll.
    pub fn set(self, text: impl Into<Arc<str>>) -> Reading {
        let text = text.into();
        let body = match *self.surface {
            Surface::Digits(ref slots) => Body::Digits(Row::new(&text, slots, self.glyphs, self.align)),
            Surface::Matrix { width, height } => {
                let font = Font::choose(height, self.width);
                Body::Matrix(Strip::new(&text, width, height, font, self.glyphs, self.align))
            }
        };
        Reading { text, line: Line { label: Picture::default(), body } }
    }

    pub(super) fn fit(self, text: &str) -> Option<Reading> {
        Some(self.set(text)).filter(|reading| reading.line.steps().is_none())
    }

    /// Itself, and on a matrix then itself with the narrow font.
    pub(super) fn and_narrower(self) -> impl Iterator<Item = Self> {
        let is_matrix = matches!(self.surface, Surface::Matrix { .. });
        [self].into_iter().chain(is_matrix.then_some(Self { width: Width::Narrow, ..self }))
    }

    /// Puts `label` at the left edge, and what `set_rest` makes in the room that is left.
    pub(super) fn labelled(
        self,
        label: &str,
        set_rest: impl FnOnce(Typesetter<'_>) -> Option<Reading>,
    ) -> Option<Reading> {
        if label.is_empty() {
            return set_rest(self);
        }
        let cells = self.surface.cells();
        let in_first = |count| Typesetter { surface: &self.surface.part(0..count), ..self }.fit(label);
        let mut picture = (1..cells).find_map(in_first)?.line.draw(0, Colons::Lit);
        if let Surface::Matrix { .. } = self.surface {
            picture.cells.push(0);
        }
        let room = self.surface.part(picture.cells.len()..cells);
        let rest = set_rest(Typesetter { surface: &room, ..self })?;
        let text = format!("{label}{}", rest.text).into();
        Some(Reading { text, line: Line { label: picture, body: rest.line.body } })
    }

    /// What stands for a value that cannot be shown: a dash wherever one can be drawn.
    pub(super) fn dashes(self) -> Reading {
        match self.surface {
            Surface::Digits(slots) => {
                let can_dash = slots.iter().map(|slot| slot.can_draw(slot.kind.adapt(0x40)));
                self.set(can_dash.map(|can| if can { '-' } else { ' ' }).collect::<String>())
            }
            Surface::Matrix { .. } => {
                let mut runs = (1..=self.surface.digits().max(1)).rev().map(|count| "-".repeat(count));
                let fitting = runs.find_map(|run| self.and_narrower().find_map(|setter| setter.fit(&run)));
                fitting.unwrap_or_else(|| self.set("-"))
            }
        }
    }
}

impl Line {
    /// How many steps one pass takes, if the text does not fit.
    pub fn steps(&self) -> Option<usize> {
        match &self.body {
            Body::Digits(row) => row.steps(),
            Body::Matrix(strip) => strip.steps(),
        }
    }

    pub fn draw(&self, step: usize, colons: Colons) -> Picture {
        let mut picture = match &self.body {
            Body::Digits(row) => row.draw(step, colons),
            Body::Matrix(strip) => strip.draw(step, colons),
        };
        for digits_before in &mut picture.colons {
            *digits_before += self.label.cells.len();
        }
        picture.colons.extend(&self.label.colons);
        picture.cells.splice(..0, self.label.cells.iter().copied());
        picture
    }

    /// On a matrix, a bit for each column that shows one of these `characters`.
    pub fn columns_of(&self, characters: &[u32], step: usize) -> Option<u32> {
        let Body::Matrix(strip) = &self.body else { return None };
        Some(strip.columns_of(characters, step).unbounded_shl(self.label.cells.len() as u32))
    }

    /// How many points and colons take a digit of their own.
    pub(super) fn stray_marks(&self) -> usize {
        match &self.body {
            Body::Digits(row) => row.stray_marks(),
            Body::Matrix(_) => 0,
        }
    }
}
