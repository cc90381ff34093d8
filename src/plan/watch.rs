//! What a run keeps an eye on in its values, and how closely.

use std::sync::{Mutex, OnceLock};

use super::bound::Plan;
use super::padding::PaddingLog;
use super::spellings::Spellings;
use crate::base::bytes::trim;
use crate::base::findings::Position;
use crate::column::Batch;
use crate::format::{Extent, Sample};

/// About so many cells at the start of a file are searched for odd spellings.
const SEARCHED_CELLS: usize = 10_000;
/// The bounds of the part of a file that is taken to hold them. The upper one is the sample.
const FEWEST_SEARCHED_BYTES: usize = 16 << 10;
const MOST_SEARCHED_BYTES: usize = 1 << 20;
/// Later files are not searched, so that many small ones take no longer.
const SEARCHED_FILES: usize = 4;

/// One for a run. All its plans share it.
#[derive(Debug, Default)]
pub(crate) struct Watch {
    focus: OnceLock<Focus>,
    pub(crate) padding: PaddingLog,
    /// One for each counted column, or none at all before the first rows.
    pub(crate) spellings: Mutex<Vec<Spellings>>,
}

/// What the first rows of the first file decide. It is settled before any worker starts.
#[derive(Debug)]
struct Focus {
    /// For each count, whether its first rows have padding.
    watched: Vec<bool>,
    searched_bytes: u64,
}

impl Watch {
    /// Whether all values of the count are looked at for their padding.
    pub(crate) fn is_watched(&self, count: usize) -> bool {
        self.focus.get().is_some_and(|focus| focus.watched[count])
    }

    /// Whether the row at `position` is searched for odd spellings.
    pub(crate) fn is_searched(&self, position: Position) -> bool {
        let searched_bytes = self.focus.get().map_or(0, |focus| focus.searched_bytes);
        position.file.is_among_first(SEARCHED_FILES) && position.offset < searched_bytes
    }
}

impl Plan {
    /// Settles the run's focus from this file. Calls after the first do nothing.
    pub(crate) fn focus_watch<'s>(&self, sample: impl FnOnce() -> Option<Box<dyn Sample + 's>>) {
        self.watch.focus.get_or_init(|| self.focus_on(sample()));
    }

    /// The slots that the focus depends on.
    pub(crate) fn counted_text_slots(&self) -> Vec<usize> {
        let mut slots = self.counted.concat();
        slots.retain(|&slot| self.keeps_padding() && !self.slots[slot].has_typed_numbers);
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    fn focus_on(&self, sample: Option<Box<dyn Sample + '_>>) -> Focus {
        let mut watched = vec![false; self.counted.len()];
        let mut head_cells = 0;
        let mut head_bytes = 0;
        if let Some(sample) = sample {
            sample.read(Extent::Head, &mut |rows| {
                head_cells += rows.len() * self.slots.len();
                head_bytes = rows.text.len();
                for (is_watched, slots) in watched.iter_mut().zip(&self.counted) {
                    *is_watched |= slots.iter().any(|&slot| self.has_padding(rows, slot));
                }
            });
        }
        let searched_bytes = SEARCHED_CELLS * head_bytes / head_cells.max(1);
        Focus {
            watched,
            searched_bytes: searched_bytes.clamp(FEWEST_SEARCHED_BYTES, MOST_SEARCHED_BYTES) as u64,
        }
    }

    fn has_padding(&self, rows: &Batch, slot: usize) -> bool {
        let mut cells = (0..rows.len()).map(|row| rows.columns[slot].cell(row));
        self.keeps_padding() && cells.any(|cell| trim(cell).len() != cell.len())
    }
}
