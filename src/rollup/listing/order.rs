//! The order of a list: by group, then the most frequent first, then by value.

use std::cmp::{Ordering, Reverse};

use crate::base::bytes::{compare_bytes, same_bytes};
use crate::base::error::Result;
use crate::base::tuple;
use crate::distinct::exact::{Entry, ExactSets, Series, Value, Weighted};
use crate::plan::KeySpec;
use crate::rollup::member_order::{Item, MemberOrder};

/// A value of a list. Its series is the position of its group.
pub(super) type Listed<'a> = Weighted<Entry<'a>>;

/// How each member of the values is compared.
pub(super) struct ListOrder {
    members: Vec<MemberOrder>,
}

/// Sorts as a listed value does, except that values may tie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SortKey {
    /// The position of the group, and below it the weight with its bits flipped.
    rank: u128,
    digit: u128,
}

impl SortKey {
    /// It comes after that of any value.
    pub(super) const LAST: Self = Self {
        rank: u128::MAX,
        digit: 0,
    };

    /// With no branch, since the answer cannot be predicted.
    #[inline(always)]
    pub(super) fn is_before(self, other: Self) -> bool {
        (self.rank < other.rank) | ((self.rank == other.rank) & (self.digit < other.digit))
    }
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
                let passes = |series, text: &[u8]| {
                    !is_listed(series) || test(tuple::member(text, members.len(), index))
                };
                sets.all_texts(passes).unwrap_or_else(|error| {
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
        SortKey {
            rank: u128::from(listed.entry.series) << u64::BITS | u128::from(!listed.weight),
            digit: self.digit_of(listed.entry.value),
        }
    }

    #[inline(always)]
    fn digit_of(&self, value: Value) -> u128 {
        if let (MemberOrder::Integers, Value::Integer(integer)) = (self.members[0], value) {
            return MemberOrder::digit_of_integer(integer);
        }
        let mut digits = itoa::Buffer::new();
        self.members[0].digit(tuple::member(
            value.text(&mut digits),
            self.members.len(),
            0,
        ))
    }

    /// Settles a tie between digits.
    #[inline(always)]
    pub(super) fn compare_values(&self, a: Value, b: Value) -> Ordering {
        match (&self.members[..], a, b) {
            ([MemberOrder::Bytes], Value::Text(a), Value::Text(b)) => compare_bytes(a, b),
            _ => self.compare_members(a, b),
        }
    }

    fn compare_members(&self, a: Value, b: Value) -> Ordering {
        let [mut a_digits, mut b_digits] = [itoa::Buffer::new(); 2];
        let a_members = tuple::split(a.text(&mut a_digits), self.members.len());
        let b_members = tuple::split(b.text(&mut b_digits), self.members.len());
        for (order, (a, b)) in self.members.iter().zip(a_members.zip(b_members)) {
            if !same_bytes(a, b) {
                return order.compare(a, b);
            }
        }
        Ordering::Equal
    }

    /// The first `top` of each group among `values`, in order.
    pub(super) fn first_of<'a>(&self, mut values: Vec<Listed<'a>>, top: usize) -> Vec<Listed<'a>> {
        values.sort_unstable_by_key(|listed| (listed.entry.series, Reverse(listed.weight)));
        let mut sorted = Vec::with_capacity(values.len().min(top));
        let mut items = Vec::new();
        for of_group in values.chunk_by(|a, b| a.entry.series == b.entry.series) {
            let mut room = top;
            let mut ties = of_group.chunk_by(|a, b| a.weight == b.weight);
            while room > 0
                && let Some(tie) = ties.next()
            {
                self.sort_by_value(tie, room, &mut items);
                sorted.extend(items.iter().map(|item| tie[item.id() as usize]));
                room -= items.len();
            }
        }
        sorted
    }

    /// Sets `items` to those of the first `limit` among `values`. An item's id is its index there.
    fn sort_by_value(&self, values: &[Listed], limit: usize, items: &mut Vec<Item>) {
        let value_of = |item: &Item| values[item.id() as usize].entry.value;
        let compare_values = |a: &Item, b: &Item| self.compare_values(value_of(a), value_of(b));
        let compare =
            |a: &Item, b: &Item| a.digit().cmp(&b.digit()).then_with(|| compare_values(a, b));
        let keep_first = |items: &mut Vec<Item>| {
            let last = *items.select_nth_unstable_by(limit - 1, compare).1;
            items.truncate(limit);
            last
        };
        // Whenever there are twice as many as are wanted, the later half goes.
        items.clear();
        let mut last_wanted = None;
        for (index, listed) in values.iter().enumerate() {
            let item = Item::new(self.digit_of(listed.entry.value), index as u32);
            if last_wanted.is_none_or(|last| compare(&item, &last).is_lt()) {
                items.push(item);
                if items.len() / 2 >= limit {
                    last_wanted = Some(keep_first(items));
                }
            }
        }
        items.sort_unstable();
        for tie in items.chunk_by_mut(Item::ties) {
            tie.sort_unstable_by(compare_values);
        }
        items.truncate(limit);
    }
}
