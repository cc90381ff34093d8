//! Joins several columns into one of tuples, in the form of [`tuple`](crate::base::tuple).

use bumpalo::Bump;

use super::form::Column;
use super::selection::Selection;
use super::text::{Cell, Text};
use crate::base::bytes::{WIDE_COPY_BYTES, copy_wide};
use crate::base::sys::with_wide_vectors;

/// The tuple of each row of `members`, of which there is at least one.
#[inline]
pub(crate) fn join_columns<'a>(members: &[Column<'a>], arena: &'a Bump) -> Column<'a> {
    // A tuple of one is the cell itself.
    if let [only] = members {
        return *only;
    }
    let text_of = |member: &Column<'a>| member.to_text(arena);
    join(
        arena.alloc_slice_fill_iter(members.iter().map(text_of)),
        arena,
    )
    .into()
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
    arena: &'a Bump,
) -> &'a [Cell<'a>] {
    if members.is_empty() {
        return arena.alloc_slice_fill_default(selection.len());
    }
    let tuples = join_columns(take_each(members, selection, arena), arena);
    tuples.to_text(arena).cells
}

fn join<'a>(members: &[Text], arena: &'a Bump) -> Text<'a> {
    let [first_members @ .., last_member] = members else {
        return Text::new(&[]);
    };
    let rows = last_member.cells.len();
    let bytes_of = |member: &Text| member.cells.iter().map(|cell| cell.len()).sum::<usize>();
    let cell_bytes: usize = members.iter().map(bytes_of).sum();
    let length_bytes = size_of::<u32>() * first_members.len() * rows;
    let region = arena.alloc_slice_fill_copy(cell_bytes + length_bytes + WIDE_COPY_BYTES, 0);

    let ends = arena.alloc_slice_fill_copy(rows, 0);
    with_wide_vectors(
        #[inline(always)]
        || {
            let mut end = 0;
            for (row, (row_end, last_cell)) in ends.iter_mut().zip(last_member.cells).enumerate() {
                for member in first_members {
                    let cell = member.cells[row];
                    let length = (cell.len() as u32).to_le_bytes();
                    region[end..end + length.len()].copy_from_slice(&length);
                    end += length.len();
                    copy_wide(cell, member.region, &mut region[end..]);
                    end += cell.len();
                }
                copy_wide(last_cell, last_member.region, &mut region[end..]);
                end += last_cell.len();
                *row_end = end;
            }
        },
    );
    let region = &*region;
    let mut start = 0;
    let cells = arena.alloc_slice_fill_iter(
        ends.iter()
            .map(|&end| &region[std::mem::replace(&mut start, end)..end]),
    );
    Text {
        region,
        ..Text::new(cells)
    }
}
