//! Many byte strings in two allocations.

use super::bytes::{WIDE_COPY_BYTES, append, copy_wide};
use super::sys::prefetch;

/// A list of byte strings, numbered from zero.
pub(crate) struct ByteStrings {
    /// The strings, end to end.
    bytes: Vec<u8>,
    /// String `n` lies between bounds `n` and `n + 1`.
    bounds: Vec<usize>,
}

impl Default for ByteStrings {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl ByteStrings {
    /// An empty list, with room for so many strings of so many bytes in all.
    pub(crate) fn with_capacity(strings: usize, bytes: usize) -> Self {
        let mut bounds = Vec::with_capacity(strings + 1);
        bounds.push(0);
        Self {
            bytes: Vec::with_capacity(bytes),
            bounds,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The memory that the strings fill.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.bounds[1..])
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> &[u8] {
        let number = number as usize;
        &self.bytes[self.bounds[number]..self.bounds[number + 1]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len() as u32).map(|number| self.get(number))
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, string: &[u8]) {
        append(&mut self.bytes, string);
        self.bounds.push(self.bytes.len());
    }

    /// Adds `strings`, most of which lie in `region`.
    pub(crate) fn extend(&mut self, strings: &[&[u8]], region: &[u8]) {
        let mut end = self.bytes.len();
        let added_bytes: usize = strings.iter().map(|string| string.len()).sum();
        self.bytes.resize(end + added_bytes + WIDE_COPY_BYTES, 0);
        let bytes = &mut self.bytes[..];
        self.bounds.extend(strings.iter().map(|string| {
            copy_wide(string, region, &mut bytes[end..]);
            end += string.len();
            end
        }));
        self.bytes.truncate(end);
    }

    /// The bytes in which all strings lie.
    pub(crate) fn region(&self) -> &[u8] {
        &self.bytes
    }

    /// Starts loading what [`Self::get`] reads.
    #[inline(always)]
    pub(crate) fn prefetch_bounds(&self, number: u32) {
        prefetch(&self.bounds, number as usize);
    }
}
