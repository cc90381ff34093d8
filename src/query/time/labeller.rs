//! Turns a column of times into a column of bucket labels.

use std::ops::Range;

use bumpalo::Bump;

use super::{DAY, TimeFault, TimeReader, Unit};
use crate::query::fold::trim;

const CACHED_LABELS: usize = 4096;

/// Remembers the labels it has made.
pub(crate) struct Labeller {
    unit: Unit,
    cache: Vec<CachedLabel>,
}

#[derive(Clone, Copy)]
struct CachedLabel {
    step: i64,
    text: [u8; 16],
    length: u8,
}

impl Labeller {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { unit, cache: Vec::new() }
    }

    /// A cell that is empty, or is added to `faults`, gets an empty label.
    ///
    /// Neighbours in one bucket share one slice, which lets the grouping see a run at a glance.
    #[inline(never)]
    pub(crate) fn label_cells<'a>(
        &mut self,
        cells: &[&[u8]],
        times: &mut TimeReader,
        faults: &mut Vec<(usize, TimeFault)>,
        arena: &'a Bump,
    ) -> &'a mut [&'a [u8]] {
        let mut labels = bumpalo::collections::Vec::with_capacity_in(cells.len(), arena);
        let (mut label, mut span) = (&[][..], 0..0);
        while let [cell, rest @ ..] = &cells[labels.len()..] {
            let read = times.read(cell).or_else(|_| times.read_padded(cell));
            let local = read.map(|moment| times.localize(moment));
            let is_in_run = local.is_ok_and(|local| span.contains(&local));
            if !is_in_run {
                (label, span) = local
                    .and_then(|local| self.label(local, arena).ok_or(TimeFault::Unreadable))
                    .unwrap_or_else(|fault| {
                        faults.extend((!trim(cell).is_empty()).then_some((labels.len(), fault)));
                        (&[], 0..0)
                    });
            }
            labels.push(label);
            if is_in_run {
                labels.resize(labels.len() + times.count_within_day(rest, &span), label);
            }
        }
        labels.into_bump_slice_mut()
    }

    /// The label, and a span around `local` that has the same.
    #[inline]
    fn label<'a>(&mut self, local: i64, arena: &'a Bump) -> Option<(&'a [u8], Range<i64>)> {
        // Dividing by a constant is a multiplication.
        let step = match self.unit {
            Unit::Minute => local.div_euclid(Unit::Minute.step()),
            Unit::Hour => local.div_euclid(Unit::Hour.step()),
            _ => local.div_euclid(DAY),
        };
        let cached = match self.cache.get(step as usize & self.cache.len().wrapping_sub(1)) {
            Some(cached) if cached.step == step => *cached,
            _ => self.make(step, local)?,
        };
        let start = step * self.unit.step();
        Some((&arena.alloc(cached.text)[..cached.length.into()], start..start + self.unit.step()))
    }

    #[cold]
    fn make(&mut self, step: i64, local: i64) -> Option<CachedLabel> {
        let label = self.unit.label(local)?;
        let mut made = CachedLabel { step, text: [0; 16], length: label.len() as u8 };
        made.text[..label.len()].copy_from_slice(label.as_bytes());
        // The cache doubles on each miss, so a small file does not pay for a large one.
        let size = (2 * self.cache.len()).clamp(1, CACHED_LABELS);
        self.cache.resize(size, made);
        self.cache[step as usize & (size - 1)] = made;
        Some(made)
    }
}
