//! For `--rows`: how many rows and values each group has had, repeats included.

/// For each group the number of its rows, and then that of the values in each column.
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
    /// The rows that passed the filters.
    pub(crate) rows: u64,
}

impl Tallies {
    pub(crate) fn for_columns(columns: usize) -> Self {
        Self {
            numbers: Vec::new(),
            width: 1 + columns,
        }
    }

    /// Tallies of the same kind, for no groups.
    pub(crate) fn emptied(&self) -> Self {
        Self {
            numbers: Vec::new(),
            width: self.width,
        }
    }

    #[inline(always)]
    pub(crate) fn are_kept(&self) -> bool {
        self.width > 0
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.numbers[..])
    }

    #[inline(always)]
    pub(crate) fn grow_to(&mut self, groups: usize) {
        self.numbers.resize(groups * self.width, 0);
    }

    #[inline(always)]
    pub(crate) fn add_rows(&mut self, group: u32, rows: usize) {
        self.numbers[group as usize * self.width] += rows as u64;
    }

    #[inline(always)]
    pub(crate) fn add_values(&mut self, group: u32, column: usize, values: usize) {
        self.numbers[group as usize * self.width + 1 + column] += values as u64;
    }

    /// Adds the numbers of a group in `other`.
    pub(crate) fn merge(&mut self, group: u32, other: &Self, other_group: u32) {
        let ours = &mut self.numbers[group as usize * self.width..][..self.width];
        let theirs = &other.numbers[other_group as usize * self.width..];
        for (ours, theirs) in ours.iter_mut().zip(theirs) {
            *ours += theirs;
        }
    }

    pub(crate) fn get(&self, group: u32, column: usize) -> Tally {
        let numbers = &self.numbers[group as usize * self.width..];
        Tally {
            values: numbers[1 + column],
            rows: numbers[0],
        }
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
