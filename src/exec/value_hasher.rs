//! Hashes the values of one column, and each entry of a dictionary only once.

use super::evaluate::{Form, Values};
use crate::distinct::sketch::HashKind;

/// Stands for a hash that is not known yet. An entry that really has it is just hashed again.
const UNKNOWN: u64 = 0;

/// One worker's hasher for one counted column.
#[derive(Clone, Default)]
pub(super) struct ValueHasher {
    dictionary_id: Option<u64>,
    by_code: Vec<u64>,
}

impl ValueHasher {
    /// Replaces the contents of `hashes` with a hash for each of the cells.
    #[inline]
    pub(super) fn hash(&mut self, kind: HashKind, values: &Values, hashes: &mut Vec<u64>) {
        let (codes, dictionary) = match values.form {
            Form::Text => return kind.of_each(values.cells, hashes),
            Form::Integers(integers) => return kind.of_integers(integers, hashes),
            Form::Codes { codes, dictionary } => (codes, dictionary),
        };
        let id = dictionary.id();
        if self.dictionary_id.replace(id) != Some(id) {
            self.by_code.clear();
        }
        self.by_code.resize(dictionary.len(), UNKNOWN);
        hashes.clear();
        for (&code, cell) in codes.iter().zip(values.cells) {
            let hash = &mut self.by_code[code as usize];
            if *hash == UNKNOWN {
                *hash = kind.of(cell);
            }
            hashes.push(*hash);
        }
    }
}
