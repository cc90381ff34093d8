//! Values of one type, side by side.

use bumpalo::Bump;

use super::print::print_all;
use super::scalar::Scalars;
use super::selection::{Selection, Validity, validity_of};
use super::text::Text;

/// The values of some rows, or some entries of a dictionary.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    Text(Text<'a>),
    Scalars(Scalars<'a>),
}

impl<'a> Values<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Text(text) => text.cells.len(),
            Self::Scalars(scalars) => scalars.words.len(),
        }
    }

    pub(crate) fn take(self, selection: Selection, arena: &'a Bump) -> Self {
        match self {
            Self::Text(text) => Self::Text(Text {
                cells: selection.take(text.cells, arena),
                ..text
            }),
            Self::Scalars(scalars) => Self::Scalars(scalars.take(selection, arena)),
        }
    }

    /// The text that each value counts as.
    #[inline(always)]
    pub(crate) fn to_text(self, arena: &'a Bump) -> Text<'a> {
        match self {
            Self::Text(text) => text,
            Self::Scalars(scalars) => print_all(scalars, arena),
        }
    }

    #[inline(always)]
    pub(crate) fn validity(self, arena: &'a Bump) -> Validity<'a> {
        match self {
            Self::Scalars(scalars) => scalars.validity,
            Self::Text(text) if text.may_be_empty => {
                validity_of(text.cells.iter().map(|cell| !cell.is_empty()), arena)
            }
            Self::Text(_) => None,
        }
    }
}
