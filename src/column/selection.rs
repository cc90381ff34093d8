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
        if are_all_set(keep) {
            return self;
        }
        // No branch: a filter that passes half of the rows would be mispredicted half of the time.
        let kept = arena.alloc_slice_fill_copy(keep.len() + 8, 0);
        let mut count = 0;
        let (eights, rest) = keep.as_chunks();
        let last = std::array::from_fn(|index| rest.get(index) == Some(&true));
        for (eight, first) in eights.iter().chain([&last]).zip((0..).step_by(8)) {
            let mask = usize::from(mask_of(eight));
            kept[count..][..8].copy_from_slice(&SET_BITS[mask].indexes.map(|index| first + index));
            count += SET_BITS[mask].count as usize;
        }
        if let Self::Rows(rows) = self {
            for index in &mut kept[..count] {
                *index = rows[*index as usize];
            }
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

    /// Keeps the rows that are valid. There is a flag for each row of the batch.
    pub(crate) fn narrow_to(self, validity: Validity, arena: &'a Bump) -> Self {
        validity.map_or(self, |flags| self.narrow(self.take(flags, arena), arena))
    }

    /// Sets the flag of each selected row.
    pub(crate) fn mark(self, flags: &mut [bool]) {
        match self {
            Self::All(rows) => flags[..rows].fill(true),
            Self::Rows(rows) => rows.iter().for_each(|&row| flags[row as usize] = true),
        }
    }

    /// Sets the selected rows of `all` to `items`.
    pub(crate) fn put<T: Copy>(self, items: &[T], all: &mut [T]) {
        for (index, &item) in items.iter().enumerate() {
            all[self.row(index)] = item;
        }
    }

    /// Undoes [`Self::take`] for a batch of so many `rows`. The others get default items.
    pub(crate) fn spread<T: Copy + Default>(
        self,
        items: &'a [T],
        rows: usize,
        arena: &'a Bump,
    ) -> &'a [T] {
        if let Self::All(_) = self {
            return items;
        }
        let spread = arena.alloc_slice_fill_default(rows);
        self.put(items, spread);
        spread
    }
}

/// A bit for each flag. The first has the lowest.
#[inline(always)]
fn mask_of(flags: &[bool; 8]) -> u8 {
    // The product has the low bit of each byte in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    (u64::from_le_bytes(flags.map(u8::from)).wrapping_mul(GATHER) >> 56) as u8
}

/// Which bits of a byte are set.
#[derive(Clone, Copy)]
struct SetBits {
    indexes: [u32; 8],
    count: u32,
}

static SET_BITS: [SetBits; 256] = {
    let mut table = [SetBits {
        indexes: [0; 8],
        count: 0,
    }; 256];
    let mut step = 0;
    while step < 8 * table.len() {
        let (byte, bit) = (step / 8, step % 8);
        if byte >> bit & 1 == 1 {
            table[byte].indexes[table[byte].count as usize] = bit as u32;
            table[byte].count += 1;
        }
        step += 1;
    }
    table
};

/// A flag for each value, which is clear if the value is missing. `None` if none is.
pub(crate) type Validity<'a> = Option<&'a [bool]>;

#[inline(always)]
pub(crate) fn validity_of(
    flags: impl ExactSizeIterator<Item = bool>,
    arena: &Bump,
) -> Validity<'_> {
    let flags = &*arena.alloc_slice_fill_iter(flags);
    (!are_all_set(flags)).then_some(flags)
}

/// The values that are valid in both.
pub(crate) fn valid_in_both<'a>(
    first: Validity<'a>,
    second: Validity<'a>,
    arena: &'a Bump,
) -> Validity<'a> {
    let (Some(first), Some(second)) = (first, second) else {
        return first.or(second);
    };
    let pairs = first.iter().zip(second);
    Some(arena.alloc_slice_fill_iter(pairs.map(|(first, second)| first & second)))
}

/// With no early exit, this compiles to vector code.
#[inline(always)]
pub(super) fn are_all_set(flags: &[bool]) -> bool {
    flags.iter().fold(true, |are_all, &flag| are_all & flag)
}
