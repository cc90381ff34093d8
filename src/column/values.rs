//! One field's values in a batch of rows.

use std::sync::atomic::{AtomicU64, Ordering};

use bumpalo::Bump;

use super::integers::print_integers;
use crate::base::bytes::has_plain_ends;
use crate::time::Moment;

/// The text of one field of one row. It borrows from the input or, if it had to be rewritten, from
/// the batch's arena. An empty cell stands for a missing value too.
pub(crate) type Cell<'a> = &'a [u8];

/// Makes one cell of another, with an arena for new text.
pub(crate) type CellMap =
    std::sync::Arc<dyn for<'a> Fn(Cell<'a>, &'a Bump) -> Cell<'a> + Send + Sync>;

/// One field's values, in the form that is cheapest for their source.
pub(crate) enum Column<'a> {
    Text(TextColumn<'a>),
    /// Each row's value is an entry of the dictionary.
    Dictionary {
        codes: &'a mut [u32],
        dictionary: &'a Dictionary,
    },
    /// None is missing. Each counts as its decimal text.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Integers(&'a mut [i64]),
    /// Only for a field that was requested as a time. `None` is an empty cell.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Times(&'a mut [Option<Moment>]),
}

/// A cell for each row.
#[derive(Default)]
pub(crate) struct TextColumn<'a> {
    pub(crate) cells: &'a mut [Cell<'a>],
    /// All cells are known to start and end with visible ASCII, so none is empty or padded.
    pub(crate) has_plain_ends: bool,
}

impl<'a> TextColumn<'a> {
    pub(crate) fn new(cells: &'a mut [Cell<'a>]) -> Self {
        Self {
            cells,
            has_plain_ends: false,
        }
    }

    /// Looks at the cells, unless the answer is known.
    pub(crate) fn all_have_plain_ends(&self) -> bool {
        self.has_plain_ends || self.cells.iter().all(|cell| has_plain_ends(cell))
    }
}

impl<'a> Column<'a> {
    /// The column as text, which codes and integers are turned into. `None` for times.
    pub(crate) fn make_text(&mut self, arena: &'a Bump) -> Option<&mut TextColumn<'a>> {
        if let Self::Dictionary { codes, dictionary } = self {
            let dictionary = *dictionary;
            let cells =
                arena.alloc_slice_fill_iter(codes.iter().map(|&code| dictionary.entry(code)));
            *self = Self::Text(TextColumn::new(cells));
        }
        if let Self::Integers(values) = self {
            *self = Self::Text(TextColumn {
                cells: print_integers(values, arena),
                has_plain_ends: true,
            });
        }
        match self {
            Self::Text(text) => Some(text),
            Self::Dictionary { .. } | Self::Integers(_) | Self::Times(_) => None,
        }
    }

    /// A copy that can be changed by itself.
    pub(super) fn duplicate(&self, arena: &'a Bump) -> Self {
        match self {
            Self::Text(text) => Self::Text(TextColumn {
                cells: arena.alloc_slice_copy(text.cells),
                has_plain_ends: text.has_plain_ends,
            }),
            Self::Dictionary { codes, dictionary } => Self::Dictionary {
                codes: arena.alloc_slice_copy(codes),
                dictionary,
            },
            Self::Integers(values) => Self::Integers(arena.alloc_slice_copy(values)),
            Self::Times(times) => Self::Times(arena.alloc_slice_copy(times)),
        }
    }

    /// The same column for a shorter time, so that it can stand beside one that lives less long.
    pub(crate) fn borrowed<'b>(self, arena: &'b Bump) -> Column<'b>
    where
        'a: 'b,
    {
        match self {
            Self::Text(text) => Column::Text(TextColumn {
                cells: arena.alloc_slice_copy(text.cells),
                has_plain_ends: text.has_plain_ends,
            }),
            Self::Dictionary { codes, dictionary } => Column::Dictionary { codes, dictionary },
            Self::Integers(values) => Column::Integers(values),
            Self::Times(times) => Column::Times(times),
        }
    }

    /// One row's text, for a message. Integers and times have none.
    pub(crate) fn cell(&self, row: usize) -> Cell<'a> {
        match self {
            Self::Text(text) => text.cells[row],
            Self::Dictionary { codes, dictionary } => dictionary.entry(codes[row]),
            Self::Integers(_) | Self::Times(_) => &[],
        }
    }

    /// Keeps the rows whose flag is set.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        match self {
            Self::Text(text) => retain(&mut text.cells, keep),
            Self::Dictionary { codes, .. } => retain(codes, keep),
            Self::Integers(values) => retain(values, keep),
            Self::Times(times) => retain(times, keep),
        }
    }
}

/// Shortens `items` to those whose flag is set.
pub(super) fn retain<T: Copy>(items: &mut &mut [T], keep: &[bool]) {
    let all = std::mem::take(items);
    let mut kept = 0;
    // No branch: a filter that passes half of the rows would be mispredicted half of the time.
    for (row, &is_kept) in keep.iter().enumerate() {
        all[kept] = all[row];
        kept += usize::from(is_kept);
    }
    *items = &mut all[..kept];
}

/// Values that rows refer to by number. Entries can be added but never changed, so what was worked
/// out for one stays true for as long as the dictionary's id is the same.
pub(crate) struct Dictionary {
    id: u64,
    bytes: Vec<u8>,
    /// Entry `n` lies between offsets `n` and `n + 1`.
    offsets: Vec<usize>,
}

impl Dictionary {
    /// An empty one, with room for so many entries of so many bytes in all.
    pub(crate) fn with_capacity(entries: usize, bytes: usize) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut offsets = Vec::with_capacity(entries + 1);
        offsets.push(0);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            bytes: Vec::with_capacity(bytes),
            offsets,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// No other dictionary of this process has the same.
    pub(crate) fn id(&self) -> u64 {
        self.id
    }

    /// Adds an entry, and returns its code.
    pub(crate) fn push(&mut self, entry: &[u8]) -> u32 {
        self.bytes.extend_from_slice(entry);
        self.offsets.push(self.bytes.len());
        (self.offsets.len() - 2) as u32
    }

    #[inline]
    pub(crate) fn entry(&self, code: u32) -> &[u8] {
        let code = code as usize;
        &self.bytes[self.offsets[code]..self.offsets[code + 1]]
    }
}
