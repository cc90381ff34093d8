//! `--value-type`: how a cell becomes the bytes that are hashed.

use bumpalo::Bump;

use super::number::parse_integer;

/// The type that another system has for the values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ValueType {
    #[default]
    Text,
    Int2,
    Int4,
    Int8,
    Uuid,
}

/// What a system hashes for a value that is not text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ValueForm {
    /// The value as it is usually printed: `7` for `007`, and a UUID in lower case with hyphens.
    #[default]
    Printed,
    /// An integer's two, four or eight bytes, least significant first, and a UUID's sixteen.
    Stored,
    /// Eight bytes for any integer. A UUID is printed.
    Widened,
}

impl ValueType {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Int2 => "int2",
            Self::Int4 => "int4",
            Self::Int8 => "int8",
            Self::Uuid => "uuid",
        }
    }

    /// `None` if the cell is no value of this type.
    #[inline]
    pub(crate) fn encode<'a>(
        self,
        cell: &'a [u8],
        form: ValueForm,
        arena: &'a Bump,
    ) -> Option<&'a [u8]> {
        let width = match self {
            Self::Text => return Some(cell),
            Self::Uuid => return encode_uuid(cell.trim_ascii(), form, arena),
            Self::Int2 => 2,
            Self::Int4 => 4,
            Self::Int8 => 8,
        };
        let value = parse_integer(cell.trim_ascii())?;
        // It fits if all bits from the sign bit up are alike.
        if !matches!(value >> (8 * width - 1), 0 | -1) {
            return None;
        }
        Some(match form {
            ValueForm::Printed => {
                arena.alloc_slice_copy(itoa::Buffer::new().format(value).as_bytes())
            }
            ValueForm::Stored => &arena.alloc(value.to_le_bytes())[..width],
            ValueForm::Widened => arena.alloc(value.to_le_bytes()),
        })
    }
}

fn encode_uuid<'a>(text: &[u8], form: ValueForm, arena: &'a Bump) -> Option<&'a [u8]> {
    let uuid = uuid::Uuid::try_parse_ascii(text).ok()?;
    if form == ValueForm::Stored {
        return Some(arena.alloc(uuid.into_bytes()));
    }
    Some(
        uuid.hyphenated()
            .encode_lower(arena.alloc([0; uuid::fmt::Hyphenated::LENGTH]))
            .as_bytes(),
    )
}
