//! One field's values in a batch, in the form that is cheapest for their source.

use std::sync::LazyLock;

use bumpalo::Bump;

use super::dictionary::Dictionary;
use super::scalar::ScalarType;
use super::selection::{Selection, Validity};
use super::text::{Cell, Text};
use super::values::Values;

/// A value for each row of a batch.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Flat(Values<'a>),
    /// Each row has the entry with its code.
    Coded {
        dictionary: &'a Dictionary,
        codes: &'a [u32],
    },
    /// All rows have the entry with this code.
    Constant {
        dictionary: &'a Dictionary,
        code: u32,
        rows: usize,
    },
}

impl<'a> From<Text<'a>> for Column<'a> {
    fn from(text: Text<'a>) -> Self {
        Self::Flat(Values::Text(text))
    }
}

impl<'a> Column<'a> {
    /// So many rows that all lack their value.
    pub(crate) fn missing(rows: usize) -> Self {
        static ONLY_MISSING: LazyLock<Dictionary> = LazyLock::new(|| {
            let mut dictionary = Dictionary::default();
            dictionary.push(&[]);
            dictionary
        });
        Self::Constant {
            dictionary: &ONLY_MISSING,
            code: 0,
            rows,
        }
    }

    /// `None` for text.
    pub(crate) fn scalar_type(self) -> Option<ScalarType> {
        match self {
            Self::Flat(Values::Text(_)) => None,
            Self::Flat(Values::Scalars(scalars)) => Some(scalars.scalar_type),
            Self::Coded { dictionary, .. } | Self::Constant { dictionary, .. } => {
                dictionary.scalar_type()
            }
        }
    }

    /// Whether some value may have blanks around it. It looks at no value.
    #[inline(always)]
    pub(crate) fn may_be_padded(self) -> bool {
        match self {
            Self::Flat(Values::Text(text)) => text.may_be_padded,
            Self::Flat(Values::Scalars(_)) => false,
            Self::Coded { dictionary, .. } | Self::Constant { dictionary, .. } => {
                dictionary.may_be_padded()
            }
        }
    }

    /// Whether it has a dictionary in which finding the entries that are new saves work. In a large
    /// one of scalars, that costs as much as the work.
    pub(crate) fn pays_per_entry(self) -> bool {
        const MAX_SCALAR_ENTRIES: usize = 8192;
        match self {
            Self::Flat(_) => false,
            Self::Coded { dictionary, .. } | Self::Constant { dictionary, .. } => {
                dictionary.scalar_type().is_none() || dictionary.len() <= MAX_SCALAR_ENTRIES
            }
        }
    }

    /// The selected rows, in the same form.
    pub(crate) fn take(self, selection: Selection, arena: &'a Bump) -> Self {
        match self {
            Self::Flat(values) => Self::Flat(values.take(selection, arena)),
            Self::Coded { dictionary, codes } => Self::Coded {
                dictionary,
                codes: selection.take(codes, arena),
            },
            Self::Constant {
                dictionary, code, ..
            } => Self::Constant {
                dictionary,
                code,
                rows: selection.len(),
            },
        }
    }

    /// The value of each row.
    #[inline(always)]
    pub(crate) fn flatten(self, arena: &'a Bump) -> Values<'a> {
        match self {
            Self::Flat(values) => values,
            Self::Coded { dictionary, codes } => dictionary.values(codes, arena),
            Self::Constant {
                dictionary,
                code,
                rows,
            } => dictionary.values(arena.alloc_slice_fill_copy(rows, code), arena),
        }
    }

    /// The text of each row. A dictionary's entries are printed only once.
    #[inline(always)]
    pub(crate) fn to_text(self, arena: &'a Bump) -> Text<'a> {
        match self {
            Self::Coded { dictionary, codes } => dictionary.text(codes, arena),
            Self::Flat(_) | Self::Constant { .. } => self.flatten(arena).to_text(arena),
        }
    }

    /// The text of one row.
    #[inline]
    pub(crate) fn cell(self, row: usize, arena: &'a Bump) -> Cell<'a> {
        if let Self::Flat(Values::Text(text)) = self {
            return text.cells[row];
        }
        let only_row = self.take(Selection::Rows(&[row as u32]), arena);
        only_row.flatten(arena).to_text(arena).cells[0]
    }

    #[inline(always)]
    pub(crate) fn validity(self, arena: &'a Bump) -> Validity<'a> {
        match self {
            Self::Flat(values) => values.validity(arena),
            Self::Coded { dictionary, codes } => dictionary.validity(codes, arena),
            Self::Constant {
                dictionary,
                code,
                rows,
            } => {
                let is_missing = dictionary.validity(&[code], arena).is_some();
                is_missing.then(|| &*arena.alloc_slice_fill_copy(rows, false))
            }
        }
    }
}
