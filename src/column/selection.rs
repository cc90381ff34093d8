//! Which rows of a batch are still wanted, and which have a value.

use bumpalo::Bump;

/// Some rows, by their indexes.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    /// All of so many rows.
    All(usize),
    Rows(&'a [u32]),
}

impl<'a> Selection<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::All(rows) => rows,
            Self::Rows(rows) => rows.len(),
        }
    }

    /// The row that is at `index` among those selected.
    pub(crate) fn row(self, index: usize) -> usize {
        match self {
            Self::All(_) => index,
            Self::Rows(rows) => rows[index] as usize,
        }
    }

    /// Keeps the rows whose flag is set. There is one flag for each selected row.
    pub(crate) fn narrow(self, keep: &[bool], arena: &'a Bump) -> Self {
        if !keep.contains(&false) {
            return self;
        }
        let kept = arena.alloc_slice_fill_copy(keep.len(), 0);
        let mut count = 0;
        // No branch: a filter that passes half of the rows would be mispredicted half of the time.
        for (index, &is_kept) in keep.iter().enumerate() {
            kept[count] = self.row(index) as u32;
            count += usize::from(is_kept);
        }
        Self::Rows(&kept[..count])
    }

    /// The items of the selected rows. They are copied only if some row is left out.
    #[inline]
    pub(crate) fn take<'i, T: Copy>(self, items: &'i [T], arena: &'i Bump) -> &'i [T] {
        match self {
            Self::All(_) => items,
            Self::Rows(rows) => {
                arena.alloc_slice_fill_iter(rows.iter().map(|&row| items[row as usize]))
            }
        }
    }

    /// Some of the selected rows, by their indexes among those.
    pub(crate) fn take_rows(self, some: Self, arena: &'a Bump) -> Self {
        match self {
            Self::All(_) => some,
            Self::Rows(rows) => Self::Rows(some.take(rows, arena)),
        }
    }

    /// Undoes [`Self::take`] for a batch of so many `rows`. The others get default items.
    pub(crate) fn spread<T: Copy + Default>(
        self,
        items: &'a [T],
        rows: usize,
        arena: &'a Bump,
    ) -> &'a [T] {
        let Self::Rows(selected) = self else {
            return items;
        };
        let spread = arena.alloc_slice_fill_default(rows);
        for (&row, &item) in selected.iter().zip(items) {
            spread[row as usize] = item;
        }
        spread
    }
}

/// A flag for each value, which is clear if the value is missing. `None` if none is.
pub(crate) type Validity<'a> = Option<&'a [bool]>;

#[inline(always)]
pub(crate) fn validity_of(
    flags: impl ExactSizeIterator<Item = bool>,
    arena: &Bump,
) -> Validity<'_> {
    let flags = &*arena.alloc_slice_fill_iter(flags);
    flags.contains(&false).then_some(flags)
}
