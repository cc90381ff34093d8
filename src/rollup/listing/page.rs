//! Cuts a list into pages, which are printed one after the other.

use super::Listing;
use super::merge::Merge;
use crate::base::byte_strings::ByteStrings;
use crate::base::error::Result;
use crate::base::tuple;
use crate::distinct::exact::Series;
use crate::rollup::figure::Figure;
use crate::rollup::rows::{Row, Rows};

/// The bounds of a page's size. A table aligns the rows of each page anew, so it is not tiny.
const MIN_PAGE_BYTES: usize = 256 << 10;
const MAX_PAGE_BYTES: usize = 2 << 20;

/// Some rows of a list.
pub(crate) struct ListPage<'l> {
    pub(crate) names: &'l [String],
    pub(crate) fields: &'l [&'static str],
    pub(crate) is_first: bool,
    pub(crate) is_last: bool,
    /// For each row, the tuple of its key's members and its value's.
    labels: ByteStrings,
    weights: Vec<u64>,
}

impl Rows for ListPage<'_> {
    fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        row.key = Some(self.labels.get(number as u32));
        row.figures.push(Figure::Count(self.weights[number]));
    }
}

pub(super) struct Pager<'l> {
    listing: &'l Listing<'l>,
    merge: Merge<'l>,
    /// The position of the last row's group, and how many rows that has had.
    group: Option<Series>,
    rows_in_group: usize,
    /// Starts with that group's key, as the first members of a tuple.
    label: Vec<u8>,
    key_bytes: usize,
}

impl<'l> Pager<'l> {
    pub(super) fn new(listing: &'l Listing<'l>, merge: Merge<'l>) -> Self {
        Self {
            listing,
            merge,
            group: None,
            rows_in_group: 0,
            label: Vec::new(),
            key_bytes: 0,
        }
    }

    pub(super) fn next_page(&mut self) -> Result<ListPage<'l>> {
        let listing = self.listing;
        // Two pages are held at once, and the text of one.
        let page_bytes = (listing.store.unused_bytes() / 4).clamp(MIN_PAGE_BYTES, MAX_PAGE_BYTES);
        let mut page = ListPage {
            names: &listing.names,
            fields: listing.fields,
            is_first: self.group.is_none(),
            is_last: false,
            labels: ByteStrings::default(),
            weights: Vec::new(),
        };
        let mut digits = itoa::Buffer::new();
        while let Some(listed) = self.merge.current() {
            let position = listed.entry.series;
            if self.group != Some(position) {
                self.group = Some(position);
                self.rows_in_group = 0;
                self.label.clear();
                let members = listing
                    .groups
                    .groups
                    .members(listing.groups.locations[position as usize]);
                tuple::join(members.chain([&[][..]]), &mut self.label);
                self.key_bytes = self.label.len();
            }
            if self.rows_in_group < listing.top {
                if page.labels.bytes() + size_of_val(&page.weights[..]) >= page_bytes {
                    return Ok(page);
                }
                self.label.truncate(self.key_bytes);
                self.label
                    .extend_from_slice(listed.entry.value.text(&mut digits));
                page.labels.push(&self.label);
                page.weights.push(listed.weight);
                self.rows_in_group += 1;
            }
            self.merge.advance()?;
        }
        page.is_last = true;
        Ok(page)
    }
}
