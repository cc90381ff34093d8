//! The values themselves, for `freq` and `overlap --list`.
//!
//! There may be more than fit in memory. So those of each partition are sorted into a *run*, the runs
//! are merged, and the result is handed out a page at a time.

mod merge;
mod order;
mod page;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use merge::Merge;
use order::{ListOrder, Listed};
pub(crate) use page::ListPage;
use page::Pager;

use super::checks::{Check, Checks};
use super::figure::Figure;
use super::occurrences::{ColumnValue, ValueIds};
use super::sort::KeyOrder;
use super::sorted_groups::SortedGroups;
use crate::base::error::{Error, Result};
use crate::base::sys::lock;
use crate::distinct::exact::{Distinct, Entry, ExactSets, RunStore, Series, SortedRun, Weighted};
use crate::exec::{CountId, Groups, SeriesNumbers};
use crate::plan::{KeySpec, Side};

/// Which values of an overlap are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Region {
    Only(Side),
    Both,
}

impl Region {
    /// A side that has all its values.
    pub(crate) fn side(self) -> Side {
        match self {
            Self::Only(side) => side,
            Self::Both => Side::A,
        }
    }
}

/// The values of a query's only count, ready to be printed.
pub(crate) struct Listing<'g> {
    groups: SortedGroups<'g>,
    /// The position of each group, by its index.
    positions: Vec<u32>,
    /// Those of the keys, and then of the value's members.
    names: Vec<String>,
    fields: &'static [&'static str],
    /// So many values of each group are listed.
    top: usize,
    order: ListOrder,
    store: RunStore,
    runs: Mutex<Vec<SortedRun>>,
}

impl<'g> Listing<'g> {
    pub(crate) const FREQUENCY_FIELDS: [&'static str; 1] = ["rows"];

    /// Each value with its number of rows. `--having` comes before `top`.
    pub(crate) fn of_frequencies(
        groups: &'g Groups,
        members: &[KeySpec],
        sets: &mut ExactSets,
        checks: &Checks,
        top: Option<usize>,
    ) -> Result<Self> {
        let having = checks.having(&Self::FREQUENCY_FIELDS.map(str::to_owned))?;
        let listing = Self {
            fields: &Self::FREQUENCY_FIELDS,
            top: top.unwrap_or(usize::MAX),
            ..Self::new(
                groups,
                members,
                ListOrder::of(members, sets, |_| true)?,
                sets,
            )
        };
        let floors: Vec<_> = (0..groups.len()).map(|_| AtomicU64::new(0)).collect();
        sets.visit_to_sort(|distinct| listing.add_frequent(distinct, &having, &floors))?;
        Ok(listing)
    }

    /// `sets` have the values of both sides.
    pub(crate) fn of_overlap(
        groups: &'g Groups,
        members: &[KeySpec],
        sets: &mut ExactSets,
        region: Region,
    ) -> Result<Self> {
        let is_listed = |series| side_of(SIDES.count_of(series)) == region.side();
        let listing = Self::new(
            groups,
            members,
            ListOrder::of(members, sets, is_listed)?,
            sets,
        );
        sets.visit_to_sort(|distinct| listing.add_run(listing.values_in(region, distinct)))?;
        Ok(listing)
    }

    fn new(
        groups: &'g Groups,
        members: &[KeySpec],
        order: ListOrder,
        sets: &mut ExactSets,
    ) -> Self {
        let groups = SortedGroups::new(groups, KeyOrder::Natural);
        let mut names = groups.groups.schema.key_names();
        names.extend(members.iter().map(|member| member.name.clone()));
        Self {
            positions: groups.positions_by_index(),
            groups,
            names,
            fields: &[],
            top: usize::MAX,
            order,
            store: sets.new_run_store(),
            runs: Mutex::default(),
        }
    }

    #[inline]
    fn position_of(&self, id: CountId) -> Series {
        self.positions[self.groups.groups.index_of(id.group)]
    }

    /// `floors` has, for each group, a weight that `top` of its values are known to reach.
    fn add_frequent(
        &self,
        distinct: &Distinct,
        having: &[Check],
        floors: &[AtomicU64],
    ) -> Result<()> {
        let mut values = Vec::with_capacity(distinct.len() as usize);
        for mut listed in distinct.weighted_entries() {
            listed.entry.series = self.position_of(ONE_COUNT.count_of(listed.entry.series));
            let passes = |check: &Check| check.passes(|_| Figure::Count(listed.weight));
            if listed.weight >= floors[listed.entry.series as usize].load(Relaxed)
                && having.iter().all(passes)
            {
                values.push(listed);
            }
        }
        let sorted = self.order.first_of(values, self.top);
        for of_group in sorted.chunk_by(|a, b| a.entry.series == b.entry.series) {
            if let Some(last) = of_group.get(self.top - 1) {
                floors[last.entry.series as usize].fetch_max(last.weight, Relaxed);
            }
        }
        self.add_run(sorted)
    }

    /// In order.
    fn values_in<'d>(&self, region: Region, distinct: &'d Distinct) -> Vec<Listed<'d>> {
        let mut ids = ValueIds::with_capacity(distinct.len() as usize);
        let mut regions = Vec::with_capacity(distinct.len() as usize);
        for Entry { series, value } in distinct.entries() {
            let count = SIDES.count_of(series);
            let column = self.position_of(count) as usize;
            // An entry is there once, so a value that comes twice in one group is on both sides.
            match regions.get_mut(ids.id_of(ColumnValue { column, value }) as usize) {
                Some(known) => *known = Region::Both,
                None => regions.push(Region::Only(side_of(count))),
            }
        }
        let found = ids
            .values
            .into_iter()
            .zip(regions)
            .filter(|&(_, own)| own == region);
        let listed_of = |(ColumnValue { column, value }, _)| Weighted {
            weight: 1,
            entry: Entry {
                series: column as Series,
                value,
            },
        };
        self.order
            .first_of(found.map(listed_of).collect(), self.top)
    }

    fn add_run(&self, sorted: Vec<Listed>) -> Result<()> {
        if sorted.is_empty() {
            return Ok(());
        }
        let mut writer = self.store.writer();
        for listed in sorted {
            writer.push(listed)?;
        }
        let run = writer.finish()?;
        lock(&self.runs).push(run);
        Ok(())
    }

    /// Shows each page in turn. There is at least one, and no other is empty.
    pub(crate) fn show(self, mut show: impl FnMut(&ListPage) -> Result<()>) -> Result<()> {
        let runs = std::mem::take(&mut *lock(&self.runs));
        let mut pager = Pager::new(&self, Merge::of_many(runs, &self.store, &self.order)?);
        let mut page = pager.next_page()?;
        while !page.is_last {
            // The next is merged while this one is printed.
            let mut next = Err(Error::internal("a page was not made"));
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = pager.next_page());
                show(&page)
            })?;
            page = next?;
        }
        show(&page)
    }
}

const ONE_COUNT: SeriesNumbers = SeriesNumbers { columns: 1 };
/// Each group of an overlap has the count of the first side, and then that of the second.
const SIDES: SeriesNumbers = SeriesNumbers { columns: 2 };

fn side_of(id: CountId) -> Side {
    if id.column == 0 { Side::A } else { Side::B }
}
