//! Joins several columns into one of tuples, in the form of [`tuple`](crate::base::tuple).

use bumpalo::Bump;

use super::form::Column;
use super::selection::Selection;
use super::text::{Cell, Text};

/// A member up to this long is copied together with what follows it.
const WIDE_COPY_BYTES: usize = 48;

/// The tuple of each row of `members`, of which there is at least one. Most cells lie in `text`.
#[inline]
pub(crate) fn join_columns<'a>(members: &[Column<'a>], text: &[u8], arena: &'a Bump) -> Column<'a> {
    // A tuple of one is the cell itself.
    if let [only] = members {
        return *only;
    }
    let members = members.iter().map(|member| member.to_text(arena).cells);
    Text::new(join(arena.alloc_slice_fill_iter(members), text, arena)).into()
}

/// The selected rows of each member.
pub(crate) fn take_each<'a>(
    members: &[Column<'a>],
    selection: Selection,
    arena: &'a Bump,
) -> &'a [Column<'a>] {
    arena.alloc_slice_fill_iter(members.iter().map(|member| member.take(selection, arena)))
}

/// The text of the tuple in each selected row. That of no members is empty.
pub(crate) fn tuple_texts<'a>(
    members: &[Column<'a>],
    selection: Selection,
    text: &[u8],
    arena: &'a Bump,
) -> &'a [Cell<'a>] {
    if members.is_empty() {
        return arena.alloc_slice_fill_default(selection.len());
    }
    let tuples = join_columns(take_each(members, selection, arena), text, arena);
    tuples.to_text(arena).cells
}

fn join<'a>(members: &[&[Cell]], text: &[u8], arena: &'a Bump) -> &'a [Cell<'a>] {
    let [first_members @ .., last_member] = members else {
        return &[];
    };
    let cells = members.iter().copied().flatten();
    let cell_bytes: usize = cells.map(|cell| cell.len()).sum();
    let length_bytes = size_of::<u32>() * first_members.len() * last_member.len();
    let mut free = arena.alloc_slice_fill_copy(cell_bytes + length_bytes + WIDE_COPY_BYTES, 0);

    arena.alloc_slice_fill_with(last_member.len(), |row| {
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
    })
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
