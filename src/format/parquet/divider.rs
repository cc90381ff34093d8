//! Cuts a Parquet file between its row groups.

use std::io;

use crate::format::portion::{Cut, Divider, Portion};

pub(super) struct GroupDivider {
    /// For each row group, the share of the rows that lie in it or before it.
    shares: Vec<f64>,
    /// The first group that has not been cut off.
    next: usize,
}

impl GroupDivider {
    /// `rows` has the number that will be read of each group.
    pub(super) fn new(rows: &[u64]) -> Self {
        let total: f64 = rows.iter().map(|&count| count as f64).sum();
        let mut shares = Vec::with_capacity(rows.len());
        let mut so_far = 0.0;
        for &count in rows {
            so_far += count as f64;
            shares.push(so_far / total.max(1.0));
        }
        Self { shares, next: 0 }
    }
}

impl Divider for GroupDivider {
    fn cut_off(&mut self, share: f64) -> io::Result<Option<Cut>> {
        let done = self
            .next
            .checked_sub(1)
            .map_or(0.0, |last| self.shares[last]);
        let distance = |group: &usize| (self.shares[*group] - share).abs();
        let with_work = (self.next..self.shares.len()).filter(|&group| self.shares[group] > done);
        let nearest = with_work.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(last) = nearest.filter(|&group| self.shares[group] < 1.0) else {
            return Ok(None);
        };
        let portion = Portion::RowGroups(self.next..last + 1);
        self.next = last + 1;
        Ok(Some(Cut {
            portion,
            share: self.shares[last],
        }))
    }

    fn rest(&self) -> Portion {
        Portion::RowGroups(self.next..self.shares.len())
    }
}
