//! Joins several columns into one of tuples, in the form of [`tuple::join`](crate::plan::tuple::join).

use bumpalo::Bump;

use crate::column::Cell;

/// A member up to this long is copied together with what follows it.
const WIDE_COPY_BYTES: usize = 48;

/// What an empty member does to its tuple.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EmptyMembers {
    Kept,
    /// So that the tuple does not count.
    EmptyTheTuple,
}

/// The tuple of each row. There is at least one member. Most cells lie in `text`.
pub(super) fn join<'a>(
    mut members: impl ExactSizeIterator<Item = &'a [Cell<'a>]>,
    empty_members: EmptyMembers,
    text: &[u8],
    arena: &'a Bump,
) -> &'a [Cell<'a>] {
    // A tuple of one is the cell itself.
    if members.len() == 1 {
        return members.next().unwrap_or_default();
    }
    let members = &*arena.alloc_slice_fill_iter(members);
    let [first_members @ .., last_member] = members else {
        return &[];
    };
    let cells = members.iter().copied().flatten();
    let cell_bytes: usize = cells.map(|cell| cell.len()).sum();
    let length_bytes = size_of::<u32>() * first_members.len() * last_member.len();
    let mut free = arena.alloc_slice_fill_copy(cell_bytes + length_bytes + WIDE_COPY_BYTES, 0);

    let tuples = arena.alloc_slice_fill_with(last_member.len(), |row| {
        let mut end = 0;
        for member in first_members {
            let length = (member[row].len() as u32).to_le_bytes();
            free[end..end + length.len()].copy_from_slice(&length);
            end += length.len();
            end += copy(member[row], text, &mut free[end..]);
        }
        end += copy(last_member[row], text, &mut free[end..]);
        let (tuple, rest) = std::mem::take(&mut free).split_at_mut(end);
        free = rest;
        &*tuple
    });
    if empty_members == EmptyMembers::EmptyTheTuple {
        for member in members {
            for (tuple, cell) in tuples.iter_mut().zip(*member) {
                *tuple = &tuple[..tuple.len() * usize::from(!cell.is_empty())];
            }
        }
    }
    tuples
}

/// Copies `cell` to the start of `out`, and returns its length. What follows it there is spoilt.
///
/// A copy of just its length would branch on that, and lengths are seldom predictable.
#[inline(always)]
fn copy(cell: Cell, text: &[u8], out: &mut [u8]) -> usize {
    let offset = cell.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    let onward = text.get(offset..).unwrap_or_default();
    if cell.len() <= WIDE_COPY_BYTES
        && let Some(wide) = onward.first_chunk::<WIDE_COPY_BYTES>()
        && let Some(out) = out.first_chunk_mut()
    {
        *out = *wide;
    } else if let 8..=16 = cell.len() {
        // Most labels of times are this long.
        let last = cell.len() - 8;
        out[..8].copy_from_slice(&cell[..8]);
        out[last..][..8].copy_from_slice(&cell[last..][..8]);
    } else {
        out[..cell.len()].copy_from_slice(cell);
    }
    cell.len()
}
