//! Knows a file by its first bytes, whatever has become of its name.

use std::collections::BTreeMap;

use ahash::AHashMap;
use serde::{Deserialize, Serialize};

use crate::catalog::checksum_of;
use crate::storage::{InputOptions, Object, Unpacked};

const START_BYTES: usize = 4 << 10;

/// The first [`START_BYTES`] of a file, or all of a shorter one.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Start {
    length: usize,
    checksum: String,
}

/// Some files, each known by a number, to be found by their starts.
#[derive(Default)]
pub(super) struct StartIndex<'s> {
    /// A search takes a checksum for each length, and not for each file.
    by_length: BTreeMap<usize, AHashMap<&'s str, Vec<usize>>>,
}

/// A file of an index that another starts as.
pub(super) struct Match {
    pub(super) number: usize,
    /// What they share is more than a header, which any other file could have too.
    pub(super) has_row: bool,
}

/// There are none if it cannot be read. The run then reports that, unless a filter rules the file out.
pub(super) fn first_bytes(object: &Object) -> Vec<u8> {
    object.peek(START_BYTES).unwrap_or_default()
}

impl Start {
    pub(super) fn of(first_bytes: &[u8]) -> Self {
        Self {
            length: first_bytes.len(),
            checksum: checksum_of(first_bytes).unwrap_or_default(),
        }
    }

    pub(super) fn is_start_of(&self, first_bytes: &[u8]) -> bool {
        first_bytes
            .get(..self.length)
            .is_some_and(|bytes| Self::of(bytes) == *self)
    }
}

impl<'s> StartIndex<'s> {
    pub(super) fn add(&mut self, start: &'s Start, number: usize) {
        let by_checksum = self.by_length.entry(start.length).or_default();
        by_checksum.entry(&start.checksum).or_default().push(number);
    }

    /// Those that a local file starts as, either as it is stored or once it is decompressed.
    pub(super) fn find(&self, object: &Object) -> Vec<Match> {
        let mut matches = Vec::new();
        if self.by_length.is_empty() {
            return matches;
        }
        let stored = first_bytes(object);
        self.find_in(&stored, &mut matches);
        let options = InputOptions {
            sample_bytes: START_BYTES,
            mmap: false,
            ..InputOptions::default()
        };
        if let Ok(unpacked) = Unpacked::open(object, &options)
            && unpacked.start() != stored
        {
            self.find_in(unpacked.start(), &mut matches);
        }
        matches
    }

    fn find_in(&self, first_bytes: &[u8], matches: &mut Vec<Match>) {
        for (&length, by_checksum) in self.by_length.range(..=first_bytes.len()) {
            let shared = &first_bytes[..length];
            let Some(numbers) = by_checksum.get(Start::of(shared).checksum.as_str()) else {
                continue;
            };
            let has_row = memchr::memchr_iter(b'\n', shared).nth(1).is_some();
            matches.extend(numbers.iter().map(|&number| Match { number, has_row }));
        }
    }
}
