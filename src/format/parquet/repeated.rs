//! Reads whole rows of a leaf that lies within lists or maps.
//!
//! Such a leaf has an *entry* for each value, and one for each list that is empty or null. An entry's
//! *repetition level* is the depth of the outermost list in which it starts a new element, or 0 if it
//! starts a row. Without those levels the leaf reads like a flat column of entries. A row may go on in
//! the next page.

use bumpalo::Bump;

use super::Checked;
use super::chunk::ChunkCursor;
use super::page::{DataPage, Levels};
use crate::column::{Column, Text};

/// The entries of some rows.
pub(super) struct Entries<'a> {
    pub(super) values: Column<'a>,
    pub(super) repetitions: &'a [u8],
    /// Empty unless they are asked for.
    pub(super) definitions: &'a [u8],
}

/// A reader's place in a column chunk, which it reads from the start.
pub(super) struct RepeatedCursor<'f> {
    chunk: ChunkCursor<'f>,
    wants_definitions: bool,
    /// Those that have been loaded and may have entries left.
    pages: Vec<OpenPage>,
    loaded_pages: usize,
}

struct OpenPage {
    page: DataPage,
    levels: Levels,
    /// How many of its entries have been taken.
    taken: usize,
}

impl<'f> RepeatedCursor<'f> {
    pub(super) fn new(chunk: ChunkCursor<'f>, wants_definitions: bool) -> Self {
        Self {
            chunk,
            wants_definitions,
            pages: Vec::new(),
            loaded_pages: 0,
        }
    }

    pub(super) fn take<'a>(&'a mut self, rows: usize, arena: &'a Bump) -> Checked<Entries<'a>> {
        self.pages.retain(|open| open.page.rows_left > 0);
        let counts = self.count_entries(rows)?;
        let mut parts = Vec::new();
        for (open, count) in self.pages.iter_mut().zip(counts).filter(|pair| pair.1 > 0) {
            let range = open.taken..open.taken + count;
            open.taken = range.end;
            parts.push(Entries {
                values: self.chunk.take_from(&mut open.page, count, arena)?,
                repetitions: &open.levels.repetitions[range.clone()],
                definitions: open.levels.definitions.get(range).unwrap_or_default(),
            });
        }
        let entries = match parts.len() {
            1 => parts.remove(0),
            _ => join(&parts, arena),
        };
        if entries.repetitions.first() != Some(&0) {
            return Err("a list starts in its middle".into());
        }
        Ok(entries)
    }

    /// How many entries of each page belong to the next `rows`. It loads the pages that this takes.
    fn count_entries(&mut self, mut rows: usize) -> Checked<Vec<usize>> {
        let mut counts = Vec::new();
        while counts.len() < self.pages.len() || self.load_page()? {
            let open = &self.pages[counts.len()];
            let unread = &open.levels.repetitions[open.taken..];
            if let Some(end) = start_of_row(unread, &mut rows) {
                counts.push(end);
                return Ok(counts);
            }
            counts.push(unread.len());
        }
        if rows > 0 {
            return Err("a column has fewer rows than its row group".into());
        }
        Ok(counts)
    }

    /// Returns false if there is none left.
    fn load_page(&mut self) -> Checked<bool> {
        let Some((page, levels)) = self
            .chunk
            .load_repeated(self.loaded_pages, self.wants_definitions)?
        else {
            return Ok(false);
        };
        self.loaded_pages += 1;
        self.pages.push(OpenPage {
            page,
            levels,
            taken: 0,
        });
        Ok(true)
    }
}

/// The entry at which a row starts after so many `rows` have. It counts those down on its way.
fn start_of_row(repetitions: &[u8], rows: &mut usize) -> Option<usize> {
    const BLOCK: usize = 64;
    let mut passed = 0;
    for block in repetitions.chunks(BLOCK) {
        let starts = block.iter().map(|&level| u8::from(level == 0)).sum::<u8>();
        let Some(left) = rows.checked_sub(starts.into()) else {
            return Some(passed + memchr::memchr_iter(0, block).nth(*rows)?);
        };
        *rows = left;
        passed += block.len();
    }
    None
}

/// The entries of several pages as one.
fn join<'a>(parts: &[Entries<'a>], arena: &'a Bump) -> Entries<'a> {
    let concat = |levels_of: fn(&Entries<'a>) -> &'a [u8]| {
        let levels: Vec<_> = parts.iter().map(levels_of).collect();
        &*arena.alloc_slice_copy(&levels.concat())
    };
    Entries {
        values: join_codes(parts, arena).unwrap_or_else(|| {
            let cells = parts
                .iter()
                .flat_map(|part| part.values.to_text(arena).cells);
            Text::new(arena.alloc_slice_copy(&Vec::from_iter(cells.copied()))).into()
        }),
        repetitions: concat(|part| part.repetitions),
        definitions: concat(|part| part.definitions),
    }
}

/// `None` unless all have codes. A chunk has one dictionary.
fn join_codes<'a>(parts: &[Entries<'a>], arena: &'a Bump) -> Option<Column<'a>> {
    let mut all_codes = Vec::new();
    let mut shared = None;
    for part in parts {
        let Column::Coded { dictionary, codes } = part.values else {
            return None;
        };
        shared = Some(dictionary);
        all_codes.extend_from_slice(codes);
    }
    Some(Column::Coded {
        dictionary: shared?,
        codes: arena.alloc_slice_copy(&all_codes),
    })
}
