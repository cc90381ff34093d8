//! For `--rows`: how many rows and values each group has had, repeats included.

use super::counter::{GroupIndexes, TableCounter};

/// For each count of each group, the number of its rows and then that of its values.
#[derive(Clone, Default)]
pub(crate) struct Tallies {
    numbers: Vec<u64>,
    /// How many numbers a group has. It is zero if none are kept.
    width: usize,
}

/// What one count was made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// The values that count.
    pub(crate) values: u64,
    /// The rows that passed the filters, its own included.
    pub(crate) rows: u64,
}

impl Tallies {
    pub(crate) fn for_counts(counts: usize) -> Self {
        Self {
            numbers: Vec::new(),
            width: 2 * counts,
        }
    }

    /// Adds so many rows, each to the `count` of its group.
    pub(crate) fn add_rows(&mut self, groups: GroupIndexes, count: usize, rows: usize) {
        self.add_ones(groups, 2 * count, rows);
    }

    /// Adds so many values, each to the `count` of its group.
    pub(crate) fn add_values(&mut self, groups: GroupIndexes, count: usize, values: usize) {
        self.add_ones(groups, 2 * count + 1, values);
    }

    /// Adds one to the number at `place` in the group of each of so many `rows`.
    fn add_ones(&mut self, groups: GroupIndexes, place: usize, rows: usize) {
        if self.width == 0 {
            return;
        }
        if let GroupIndexes::One(group) = groups {
            self.numbers[group as usize * self.width + place] += rows as u64;
            return;
        }
        for row in 0..rows {
            self.numbers[groups.get(row) as usize * self.width + place] += 1;
        }
    }

    /// Tallies of the same kind, for no groups.
    pub(crate) fn emptied(&self) -> Self {
        Self {
            numbers: Vec::new(),
            width: self.width,
        }
    }

    pub(crate) fn get(&self, group: u32, column: usize) -> Tally {
        let numbers = &self.numbers[group as usize * self.width..];
        Tally {
            values: numbers[2 * column + 1],
            rows: numbers[2 * column],
        }
    }
}

impl TableCounter for Tallies {
    #[inline(always)]
    fn grow_to(&mut self, groups: usize) {
        self.numbers.resize(groups * self.width, 0);
    }

    fn is_blank(&self, group: u32) -> bool {
        let numbers = &self.numbers[group as usize * self.width..][..self.width];
        numbers.iter().all(|&number| number == 0)
    }

    fn absorb_group(&mut self, group: u32, other: &mut Self, other_group: u32) {
        let ours = &mut self.numbers[group as usize * self.width..][..self.width];
        let theirs = &other.numbers[other_group as usize * self.width..];
        for (ours, theirs) in ours.iter_mut().zip(theirs) {
            *ours += theirs;
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.numbers[..])
    }
}

impl Tally {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            values: self.values + other.values,
            rows: self.rows + other.rows,
        }
    }

    pub(crate) fn minus(self, part: Self) -> Self {
        Self {
            values: self.values - part.values,
            rows: self.rows - part.rows,
        }
    }
}
