//! The values after `in` and `not in`.

use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use bumpalo::Bump;
use encoding_rs::Encoding;

use super::fold::Folding;
use super::number::as_stored;
use crate::base::error::{Error, Result};
use crate::base::partition::{KeySet, table_hasher};
use crate::base::utf8::decode;

/// A set with more values than this is taken not to fit the cache.
const CACHED_VALUES: usize = 10_000;

/// Values that cells are looked up among.
#[derive(Default)]
pub(crate) struct ValueSet {
    values: KeySet,
    /// Some value is not ASCII.
    pub(super) needs_utf8: bool,
    /// Its values as stored numbers are written, if that changes any.
    respelled: OnceLock<Option<Arc<Self>>>,
}

impl ValueSet {
    pub(super) fn of<V: AsRef<[u8]>>(values: impl Iterator<Item = V>, folding: Folding) -> Self {
        let mut set = Self::default();
        let mut arena = Bump::new();
        for value in values {
            arena.reset();
            set.insert(folding.apply(value.as_ref(), &arena));
        }
        set
    }

    fn insert(&mut self, value: &[u8]) {
        self.needs_utf8 |= !value.is_ascii();
        self.values.intern(value, table_hasher().bytes(value).tag());
    }

    /// The set for a column of stored numbers.
    pub(super) fn as_stored_numbers(self: &Arc<Self>) -> Arc<Self> {
        let respell = || {
            let has_other_spelling = self.iter().any(|value| as_stored(value) != value);
            has_other_spelling
                .then(|| Self::of(self.iter().map(as_stored), Folding::default()).into())
        };
        Arc::clone(self.respelled.get_or_init(respell).as_ref().unwrap_or(self))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.values.len() as u32).map(|id| self.values.key(id))
    }

    pub(crate) fn contains(&self, cell: &[u8]) -> bool {
        let tag = table_hasher().bytes(cell).tag();
        self.values.find(cell, tag).is_some()
    }

    /// Whether each cell is among the values.
    pub(crate) fn find_each(&self, cells: &[&[u8]]) -> impl ExactSizeIterator<Item = bool> {
        let hasher = table_hasher();
        let tags: Vec<_> = cells.iter().map(|cell| hasher.bytes(cell).tag()).collect();
        if self.values.len() > CACHED_VALUES {
            self.values.prefetch_lookups(tags.iter().copied());
        }
        cells
            .iter()
            .zip(tags)
            .map(|(cell, tag)| self.values.find(cell, tag).is_some())
    }
}

impl fmt::Debug for ValueSet {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} values", self.values.len())
    }
}

/// The values of `a, b`. An error says what is wrong with the list.
pub(super) fn split_list(list: &str) -> Result<Vec<&str>, &'static str> {
    let values: Vec<_> = list.split(',').map(str::trim).collect();
    for (open, close) in [('(', ')'), ('[', ']')] {
        let is_opened = values[0].starts_with(open) && !values[0].contains(close);
        if is_opened && list.trim_end().ends_with(close) {
            return Err("write the values without brackets or quotes, as in COL in a,b");
        }
    }
    Ok(values)
}

/// The text of a file of values.
pub(super) fn read_file(path: &str) -> Result<String> {
    let unreadable = |cause: io::Error| {
        let remedy = if cause.kind() == io::ErrorKind::NotFound {
            "; a value that starts with @ has to be in such a file"
        } else {
            ""
        };
        Error::at(path, format!("{cause}{remedy}"))
    };
    let mut bytes = std::fs::read(path).map_err(unreadable)?;
    let (encoding, bom_bytes) = Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
    match decode(encoding, &mut bytes[bom_bytes..]) {
        (text, false) if !text.contains('\0') => Ok(text.into_owned()),
        _ => Err(Error::at(
            path,
            "a list of values must be uncompressed text, in UTF-8 or with a byte-order mark",
        )),
    }
}

/// The values in the text of a file: its lines, but for the empty ones.
pub(super) fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.is_empty())
}
