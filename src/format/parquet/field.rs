//! A wanted field, which is one leaf of the schema or lies within a nested column.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;

use super::Checked;
use super::adjustment::Adjustment;
use super::chunk::ChunkCursor;
use super::nested;
use super::page::WantedColumn;
use super::repeated::RepeatedCursor;
use super::route::Step;
use crate::column::{Column, List};

/// A field, and the leaves that it is made of.
#[derive(Clone)]
pub(super) struct Selected {
    /// The first has the values. There are none if those are replaced, and lie in no list of the file.
    pub(super) leaves: Vec<WantedColumn>,
    pub(super) reading: Reading,
    /// Those of each leaf, if the reading is [`Reading::Whole`].
    pub(super) lacking_levels: Vec<Vec<u8>>,
    pub(super) adjustment: Option<Adjustment>,
    /// Some row has had the keys that it takes of maps.
    pub(super) is_seen: Arc<AtomicBool>,
}

/// How a field is made of its leaves.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Reading {
    Flat,
    /// The further leaves are those of the keys.
    Steps(Vec<Step>),
    /// All leaves of a nested column, as one text.
    Whole,
}

impl Selected {
    pub(super) fn new(leaves: Vec<WantedColumn>, reading: Reading) -> Self {
        let takes_key = matches!(reading, Reading::Steps(_)) && leaves.len() > 1;
        Self {
            leaves,
            reading,
            lacking_levels: Vec::new(),
            adjustment: None,
            is_seen: Arc::new(AtomicBool::new(!takes_key)),
        }
    }

    /// Its leaf, if the field is just what that stores.
    pub(super) fn plain_leaf(&self) -> Option<&WantedColumn> {
        if self.reading != Reading::Flat || self.adjustment.is_some() {
            return None;
        }
        self.leaves.first()
    }
}

/// One reader's place in a field.
pub(super) struct FieldCursor<'f> {
    selected: &'f Selected,
    leaves: LeafCursors<'f>,
}

enum LeafCursors<'f> {
    None,
    Flat(Box<ChunkCursor<'f>>),
    Nested(Vec<RepeatedCursor<'f>>),
}

impl<'f> FieldCursor<'f> {
    /// `chunks` are those of its leaves.
    pub(super) fn new(selected: &'f Selected, mut chunks: Vec<ChunkCursor<'f>>) -> Self {
        let repeated = |chunk| RepeatedCursor::new(chunk, selected.reading == Reading::Whole);
        let leaves = match selected.reading {
            _ if chunks.is_empty() => LeafCursors::None,
            Reading::Flat => LeafCursors::Flat(Box::new(chunks.remove(0))),
            Reading::Steps(_) | Reading::Whole => {
                LeafCursors::Nested(chunks.into_iter().map(repeated).collect())
            }
        };
        Self { selected, leaves }
    }

    /// How many rows can be taken at once, which is at least 1.
    pub(super) fn rows_at_hand(&mut self) -> Checked<usize> {
        match &mut self.leaves {
            LeafCursors::Flat(chunk) => chunk.rows_at_hand(),
            LeafCursors::None | LeafCursors::Nested(_) => Ok(usize::MAX),
        }
    }

    /// The next rows. If the list has no levels, its values are a plain column.
    pub(super) fn take<'a>(&'a mut self, rows: usize, arena: &'a Bump) -> Checked<List<'a>> {
        let selected = self.selected;
        let stored = self.take_stored(rows, arena)?;
        Ok(match &selected.adjustment {
            Some(adjustment) => adjustment.apply(stored, rows, arena),
            None => stored,
        })
    }

    fn take_stored<'a>(&'a mut self, rows: usize, arena: &'a Bump) -> Checked<List<'a>> {
        let plain = |values| List {
            values,
            starts: &[],
        };
        let selected = self.selected;
        let cursors = match &mut self.leaves {
            LeafCursors::None => return Ok(plain(Column::missing(rows))),
            LeafCursors::Flat(chunk) => return chunk.take(rows, arena).map(plain),
            LeafCursors::Nested(cursors) => cursors,
        };
        let leaves = cursors.iter_mut().map(|cursor| cursor.take(rows, arena));
        let leaves = leaves.collect::<Checked<Vec<_>>>()?;
        if let Reading::Steps(steps) = &selected.reading {
            let see = || selected.is_seen.store(true, Relaxed);
            return nested::follow(steps, &leaves, rows, arena, see);
        }
        let leaves: Vec<_> = leaves.into_iter().zip(&selected.lacking_levels).collect();
        Ok(plain(nested::whole_values(&leaves, rows, arena)))
    }
}
