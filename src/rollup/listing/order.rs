//! The order of a list: by group, then the most frequent first, then by value.

use std::cmp::{Ordering, Reverse};

use crate::base::error::Result;
use crate::base::tuple;
use crate::distinct::exact::{Entry, ExactSets, Series, Value, Weighted};
use crate::plan::KeySpec;
use crate::rollup::member_order::MemberOrder;

/// A value of a list. Its series is the position of its group.
pub(super) type Listed<'a> = Weighted<Entry<'a>>;

/// How each member of the values is compared.
pub(super) struct ListOrder {
    members: Vec<MemberOrder>,
}

/// Sorts as a listed value does, except that values may tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SortKey {
    /// The position of the group, and below it the weight with its bits flipped.
    rank: u128,
    digit: u128,
}

impl ListOrder {
    /// Goes by the entries whose series `is_listed` accepts.
    pub(super) fn of(
        members: &[KeySpec],
        sets: &ExactSets,
        is_listed: impl Fn(Series) -> bool + Sync,
    ) -> Result<Self> {
        let mut orders = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let mut outcome = Ok(());
            orders.push(MemberOrder::of(member, |test| {
                let passes = |entry: Entry| match entry.value {
                    Value::Integer(_) => true,
                    Value::Text(text) => {
                        !is_listed(entry.series) || test(tuple::member(text, members.len(), index))
                    }
                };
                sets.all(passes).unwrap_or_else(|error| {
                    outcome = Err(error);
                    false
                })
            }));
            outcome?;
        }
        Ok(Self { members: orders })
    }

    #[inline(always)]
    pub(super) fn key_of(&self, listed: Listed) -> SortKey {
        let digit = match (self.members[0], listed.entry.value) {
            (MemberOrder::Integers, Value::Integer(integer)) => u128::from(integer) + 1,
            (first, value) => {
                let mut digits = itoa::Buffer::new();
                first.digit(tuple::member(
                    value.text(&mut digits),
                    self.members.len(),
                    0,
                ))
            }
        };
        SortKey {
            rank: u128::from(listed.entry.series) << u64::BITS | u128::from(!listed.weight),
            digit,
        }
    }

    /// Settles a tie between sort keys.
    pub(super) fn compare_values(&self, a: Value, b: Value) -> Ordering {
        let [mut a_digits, mut b_digits] = [itoa::Buffer::new(); 2];
        let a_members = tuple::split(a.text(&mut a_digits), self.members.len());
        let b_members = tuple::split(b.text(&mut b_digits), self.members.len());
        let pairs = self.members.iter().zip(a_members.zip(b_members));
        let mut orderings = pairs.map(|(order, (a, b))| order.compare(a, b));
        orderings
            .find(|ordering| ordering.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// The first `top` of each group among `values`, in order.
    pub(super) fn first_of<'a>(&self, mut values: Vec<Listed<'a>>, top: usize) -> Vec<Listed<'a>> {
        let rank_of = |listed: &Listed| (listed.entry.series, Reverse(listed.weight));
        values.sort_unstable_by_key(rank_of);
        let mut sorted = Vec::with_capacity(values.len().min(top));
        let mut items = Vec::new();
        for of_group in values.chunk_by(|a, b| a.entry.series == b.entry.series) {
            let mut room = top;
            for ties in of_group.chunk_by(|a, b| a.weight == b.weight) {
                let item_of =
                    |(index, &listed)| self.key_of(listed).digit << u32::BITS | index as u128;
                items.clear();
                items.extend(ties.iter().enumerate().map(item_of));
                let listed_of = |item: &u128| ties[*item as u32 as usize];
                let compare = |a: &u128, b: &u128| {
                    let by_digit = (a >> u32::BITS).cmp(&(b >> u32::BITS));
                    by_digit.then_with(|| {
                        self.compare_values(listed_of(a).entry.value, listed_of(b).entry.value)
                    })
                };
                if room < items.len() {
                    items.select_nth_unstable_by(room, compare);
                    items.truncate(room);
                }
                items.sort_unstable_by(compare);
                sorted.extend(items.iter().map(listed_of));
                room -= items.len();
                if room == 0 {
                    break;
                }
            }
        }
        sorted
    }
}
