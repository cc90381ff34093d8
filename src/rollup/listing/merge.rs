//! Reads sorted runs as one, through a tree of losers.
//!
//! The runs' current values play a tournament, and each node of the tree keeps the run that lost there.
//! When the winner moves on, only the matches on its way up are played again.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::order::{ListOrder, Listed, SortKey};
use crate::base::error::Result;
use crate::distinct::exact::{RunReader, RunStore, SortedRun};

/// The values of some runs, in order.
pub(super) struct Merge<'a> {
    order: &'a ListOrder,
    readers: Vec<RunReader<'a>>,
    /// That of each reader's current value.
    keys: Vec<SortKey>,
    /// The winner, and then the loser at each node. Node `n` has the children `2n` and `2n + 1`, and the
    /// readers are the leaves that follow the nodes.
    tree: Vec<usize>,
}

impl<'a> Merge<'a> {
    /// What is read from it goes through one thread. So all threads first merge the runs into few.
    pub(super) fn of_many(
        mut runs: Vec<SortedRun>,
        store: &'a RunStore,
        order: &'a ListOrder,
    ) -> Result<Self> {
        let threads = rayon::current_num_threads();
        while runs.len() > threads {
            let at_once = runs.len().div_ceil(threads).min(store.readers_per_thread());
            let join = |runs| Self::new(runs, store, order)?.into_run(store);
            runs = runs
                .into_par_iter()
                .chunks(at_once)
                .map(join)
                .collect::<Result<_>>()?;
        }
        Self::new(runs, store, order)
    }

    fn new(runs: Vec<SortedRun>, store: &'a RunStore, order: &'a ListOrder) -> Result<Self> {
        let count = runs.len();
        let mut merge = Self {
            order,
            readers: runs.into_iter().map(|run| store.reader(run)).collect(),
            keys: vec![SortKey::LAST; count],
            tree: vec![0; count],
        };
        for reader in 0..count {
            merge.read_next(reader)?;
        }
        if count > 0 {
            merge.tree[0] = merge.play_below(1);
        }
        Ok(merge)
    }

    /// Plays all matches up to a node, and returns the winner.
    fn play_below(&mut self, node: usize) -> usize {
        if let Some(reader) = node.checked_sub(self.readers.len()) {
            return reader;
        }
        self.tree[node] = self.play_below(2 * node);
        let challenger = self.play_below(2 * node + 1);
        self.play(node, challenger)
    }

    /// Has `challenger` play the reader at `node`. The loser stays there, and the winner is returned.
    #[inline(always)]
    fn play(&mut self, node: usize, challenger: usize) -> usize {
        let holder = self.tree[node];
        let holder_wins = if self.keys[holder] == self.keys[challenger] {
            self.wins_tie(holder, challenger)
        } else {
            self.keys[holder].is_before(self.keys[challenger])
        };
        self.tree[node] = select_unpredictable(holder_wins, challenger, holder);
        select_unpredictable(holder_wins, holder, challenger)
    }

    #[inline]
    fn wins_tie(&self, reader: usize, other: usize) -> bool {
        let values = self.readers[reader]
            .current()
            .zip(self.readers[other].current());
        values.is_some_and(|(a, b)| {
            self.order
                .compare_values(a.entry.value, b.entry.value)
                .is_lt()
        })
    }

    #[inline(always)]
    fn read_next(&mut self, reader: usize) -> Result<()> {
        self.readers[reader].advance()?;
        let next = self.readers[reader].current();
        self.keys[reader] = next.map_or(SortKey::LAST, |next| self.order.key_of(next));
        Ok(())
    }

    /// `None` at the end.
    #[inline]
    pub(super) fn current(&self) -> Option<Listed<'_>> {
        self.readers[*self.tree.first()?].current()
    }

    /// There must be a current value.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<()> {
        let mut winner = self.tree[0];
        self.read_next(winner)?;
        let mut node = (self.readers.len() + winner) / 2;
        while node > 0 {
            winner = self.play(node, winner);
            node /= 2;
        }
        self.tree[0] = winner;
        Ok(())
    }

    fn into_run(mut self, store: &RunStore) -> Result<SortedRun> {
        let mut writer = store.writer();
        while let Some(listed) = self.current() {
            writer.push(listed)?;
            self.advance()?;
        }
        writer.finish()
    }
}
