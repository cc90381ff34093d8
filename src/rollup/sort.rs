//! Puts groups in the order of their keys.
//!
//! Comparing two keys would take two trips to memory. So each group gets a *digit*: a number made
//! of the next few bytes of its key, which sorts as those do. The groups are sorted by their
//! digits, and those that tie get their next digits, until none ties.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::member_order::{DIGIT_BYTES, Item, MemberOrder};
use super::parallelism::{MIN_PARALLEL_ITEMS, sort_by_key};
use crate::exec::{Groups, Location};

/// Groups that still tie this far into a member are compared, which bounds the recursion.
const MAX_OFFSET: usize = 32 * DIGIT_BYTES;
/// The keys of so many groups are prefetched together.
const PREFETCH_ITEMS: usize = 64;

/// How keys are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyOrder {
    /// For people: a member that is a number in all groups sorts by value.
    Natural,
    /// For files, whose order must not depend on which other groups there are.
    Bytes,
}

/// Sorts some groups by some members of their keys.
pub(crate) struct Sorter<'g> {
    groups: &'g Groups,
    /// The most significant first.
    members: Vec<SortedMember>,
}

/// A member of the keys, and how it is compared.
#[derive(Clone, Copy)]
struct SortedMember {
    index: usize,
    order: MemberOrder,
}

/// Where in the keys a digit starts.
#[derive(Clone, Copy, Default)]
struct Depth {
    /// An index into [`Sorter::members`].
    member: usize,
    offset: usize,
}

/// An item's id is the location of its group.
#[inline(always)]
fn group_of(item: Item) -> Location {
    Location::from_bits(item.id())
}

impl<'g> Sorter<'g> {
    pub(crate) fn new(groups: &'g Groups, order: KeyOrder) -> Self {
        let member_at = |index| SortedMember {
            index,
            order: match order {
                KeyOrder::Natural => MemberOrder::of(&groups.schema.keys[index], |test| {
                    groups.all_members(index, test)
                }),
                KeyOrder::Bytes => MemberOrder::Bytes,
            },
        };
        Self {
            groups,
            members: (0..groups.schema.keys.len()).map(member_at).collect(),
        }
    }

    /// Makes the member at `index` the least significant.
    pub(super) fn with_last(mut self, index: usize) -> Self {
        self.members.sort_by_key(|member| member.index == index);
        self
    }

    pub(super) fn sort_all(&self) -> Vec<Location> {
        if self.members.is_empty() {
            return self.groups.locations().collect();
        }
        let items = self.groups.map(|group| self.item(group, Depth::default()));
        self.first_of(items, usize::MAX)
    }

    /// The first `limit` of some groups, in order.
    pub(crate) fn sort_some(&self, groups: &[Location], limit: usize) -> Vec<Location> {
        if self.members.is_empty() {
            return groups.iter().copied().take(limit).collect();
        }
        let item_of = |&group| self.item(group, Depth::default());
        self.first_of(groups.par_iter().map(item_of).collect(), limit)
    }

    fn first_of(&self, mut items: Vec<Item>, limit: usize) -> Vec<Location> {
        self.sort(&mut items, Depth::default(), limit);
        items.truncate(limit);
        items.par_iter().map(|item| group_of(*item)).collect()
    }

    #[inline(always)]
    fn member(&self, group: Location, depth: Depth) -> &'g [u8] {
        self.groups.member(group, self.members[depth.member].index)
    }

    #[inline(always)]
    fn item(&self, group: Location, depth: Depth) -> Item {
        let rest = &self.member(group, depth)[depth.offset..];
        Item::new(
            self.members[depth.member].order.digit(rest),
            group.to_bits(),
        )
    }

    /// Puts the first `limit` items in their places. All have their digits at `depth`, and tie
    /// before it.
    fn sort(&self, mut items: &mut [Item], depth: Depth, limit: usize) {
        if limit < items.len() {
            items = keep_first(items, limit);
        }
        sort_by_key(items, Item::digit);
        if limit < items.len() {
            // Only the last tie reaches past the limit.
            let last = items[limit];
            let start = items.partition_point(|item| item.digit() < last.digit());
            let (before, tie) = items.split_at_mut(start);
            self.break_tie(tie, depth, limit - start);
            items = before;
        }
        self.break_ties(items, depth);
    }

    /// Orders the items within each run that has one digit.
    fn break_ties(&self, items: &mut [Item], depth: Depth) {
        if items.len() >= MIN_PARALLEL_ITEMS {
            let middle = items[items.len() / 2];
            let start = items.partition_point(|item| item.digit() < middle.digit());
            let end = items.partition_point(|item| item.digit() <= middle.digit());
            let (rest, after) = items.split_at_mut(end);
            let (before, tie) = rest.split_at_mut(start);
            let break_others = || {
                rayon::join(
                    || self.break_ties(before, depth),
                    || self.break_ties(after, depth),
                )
            };
            rayon::join(|| self.break_tie(tie, depth, usize::MAX), break_others);
            return;
        }
        // Most ties are too short to wait for their keys together, so several do.
        let mut ties = items.chunk_by_mut(Item::ties).filter(|tie| tie.len() > 1);
        let mut batch = Vec::new();
        loop {
            let mut batch_items = 0;
            while batch_items < PREFETCH_ITEMS
                && let Some(tie) = ties.next()
            {
                batch_items += tie.len();
                batch.push(tie);
            }
            if batch.is_empty() {
                return;
            }
            if batch.len() > 1 {
                let short_ties = batch.iter().filter(|tie| tie.len() < PREFETCH_ITEMS);
                self.prefetch_keys(short_ties.flat_map(|tie| tie.iter()));
            }
            for tie in batch.drain(..) {
                self.break_tie(tie, depth, usize::MAX);
            }
        }
    }

    #[inline]
    fn prefetch_keys<'i>(&self, items: impl Iterator<Item = &'i Item> + Clone) {
        for item in items.clone() {
            self.groups.prefetch_bounds(group_of(*item));
        }
        for item in items {
            self.groups.prefetch_key(group_of(*item));
        }
    }

    /// Puts the first `limit` in their places, of items that all have one digit at `depth`.
    fn break_tie(&self, items: &mut [Item], depth: Depth, limit: usize) {
        if items.len() < 2 || limit == 0 {
            return;
        }
        let Some(next) = self.depth_after(items, depth) else {
            items.sort_unstable_by(|a, b| self.compare(group_of(*a), group_of(*b), depth));
            return;
        };
        let load_digits = |items: &mut [Item]| {
            self.prefetch_keys(items.iter());
            for item in items {
                *item = self.item(group_of(*item), next);
            }
        };
        if items.len() >= MIN_PARALLEL_ITEMS {
            items.par_chunks_mut(PREFETCH_ITEMS).for_each(load_digits);
        } else {
            for chunk in items.chunks_mut(PREFETCH_ITEMS) {
                load_digits(chunk);
            }
        }
        self.sort(items, next, limit);
    }

    /// Where the next digits of a tie start. `None` if its keys must be compared instead.
    fn depth_after(&self, tie: &[Item], depth: Depth) -> Option<Depth> {
        let is_member_done = match self.members[depth.member].order {
            MemberOrder::Integers => true,
            MemberOrder::Bytes => usize::from(tie[0].digit() as u8) <= DIGIT_BYTES,
            MemberOrder::Numbers | MemberOrder::Weekdays { .. } => {
                let first = self.member(group_of(tie[0]), depth);
                let is_same = |item: &Item| self.member(group_of(*item), depth) == first;
                if !tie.iter().all(is_same) {
                    return None;
                }
                true
            }
        };
        let mut next = depth;
        if is_member_done {
            next.member += 1;
            next.offset = 0;
        } else {
            next.offset += DIGIT_BYTES;
        }
        (next.member < self.members.len() && next.offset <= MAX_OFFSET).then_some(next)
    }

    /// Compares two keys that are equal in the members before `depth`.
    fn compare(&self, a: Location, b: Location, depth: Depth) -> Ordering {
        for &SortedMember { index, order } in &self.members[depth.member..] {
            let ordering =
                order.compare(self.groups.member(a, index), self.groups.member(b, index));
            if ordering.is_ne() {
                return ordering;
            }
        }
        Ordering::Equal
    }
}

/// Moves the `limit` items with the lowest digits to the front, and those that tie with the next.
/// Returns them all.
fn keep_first(items: &mut [Item], limit: usize) -> &mut [Item] {
    let next = *items.select_nth_unstable_by_key(limit, Item::digit).1;
    let mut kept = limit;
    for index in limit..items.len() {
        if items[index].ties(&next) {
            items.swap(kept, index);
            kept += 1;
        }
    }
    &mut items[..kept]
}
