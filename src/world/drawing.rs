//! A statement that draws, parsed. Its numbers are kept apart, since they may change with time.

use super::arguments::Arguments;
use super::context::Context;
use super::formula::{Domain, Formula};
use super::primitives;
use super::statements::{Figure, Primitive};
use crate::error::Result;
use crate::limits::Weight;
use crate::scene::GroupBuilder;
use crate::space::Vec3;
use std::sync::Arc;

/// The number of words in a label: X, Y, Z and the text.
const LABEL_WORDS: usize = 4;

pub enum Drawing {
    Primitive(Primitive),
    Label(Arc<str>),
    Formula(Box<Formula>),
}

impl Drawing {
    /// Returns how many words cannot be the colour, since a label may say `red` and a variable be
    /// `tan`.
    #[inline]
    pub fn words_before_color(figure: Figure) -> usize {
        match figure {
            Figure::Primitive(_) => 0,
            Figure::Label => LABEL_WORDS,
            Figure::Curve => Domain::Curve.words(),
            Figure::Surface => Domain::Surface.words(),
            // A volume takes no colour, because its field colours it.
            Figure::Volume => usize::MAX,
        }
    }

    /// Reads the words between the keyword and the colour.
    #[inline]
    pub fn parse(figure: Figure, arguments: &mut Arguments) -> Result<Self> {
        match figure {
            Figure::Primitive(primitive) => {
                arguments
                    .take_numbers(primitives::number_count(primitive, arguments.remaining()))?;
                Ok(Self::Primitive(primitive))
            }
            Figure::Label => {
                arguments.take_numbers(3)?;
                Ok(Self::Label(arguments.text("the text")?.into()))
            }
            Figure::Curve => Ok(Self::Formula(Formula::parse(Domain::Curve, arguments)?.into())),
            Figure::Volume => Ok(Self::Formula(Formula::parse(Domain::Volume, arguments)?.into())),
            Figure::Surface => {
                Ok(Self::Formula(Formula::parse(Domain::Surface, arguments)?.into()))
            }
        }
    }

    pub fn uses_time(&self) -> bool {
        matches!(self, Self::Formula(formula) if formula.uses_time())
    }

    /// Returns whether one such statement can add much to a scene.
    pub fn is_large(&self) -> bool {
        matches!(self, Self::Formula(_) | Self::Primitive(Primitive::Grid))
    }

    /// Returns about what a large drawing will weigh, so that it can be refused before it is built.
    pub fn estimate_weight(&self, numbers: &[f64]) -> Result<Weight> {
        match self {
            Self::Primitive(Primitive::Grid) => primitives::grid_weight(numbers),
            Self::Formula(formula) => formula.estimate_weight(numbers),
            Self::Primitive(_) | Self::Label(_) => Ok(Weight::default()),
        }
    }

    /// Draws into `builder`. If the drawing is large, [`Self::estimate_weight`] must have passed
    /// these numbers.
    #[inline]
    pub fn draw(
        &self,
        numbers: &[f64],
        seconds: f64,
        context: &Context,
        builder: &mut GroupBuilder,
    ) -> Result<()> {
        match self {
            Self::Primitive(primitive) => primitives::draw(*primitive, numbers, context, builder)?,
            Self::Label(text) => {
                builder.label(Vec3::from_column_slice(numbers), text.clone(), context.color);
            }
            Self::Formula(formula) => formula.draw(numbers, seconds, context.color, builder),
        }
        Ok(())
    }
}
