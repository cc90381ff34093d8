//! Entry points for this repository's benchmarks and fuzz targets. Not a stable interface.

use crate::scan::{self, Backend, Dialect, Index, Indexer};
use crate::sketch::{HashKind, Sketch};
use crate::store;

pub fn check_csv(data: &[u8]) {
    scan::oracle::check_csv_input(data);
}

pub fn check_jsonl(data: &[u8]) {
    scan::oracle::check_json(data);
}

pub fn check_sketch_file(data: &[u8]) {
    store::oracle::check_sketch_file(data);
}

pub fn check_import(data: &[u8]) {
    store::oracle::check_import(data);
}

/// For each back end, its name and a function that indexes CSV and returns the number of records.
pub fn indexers() -> impl Iterator<Item = (&'static str, impl FnMut(&[u8]) -> usize)> {
    Backend::available().map(|backend| {
        let dialect = Dialect { delimiter: b",".to_vec(), quote: Some(b'"'), ..Dialect::default() };
        let (indexer, mut index) = (Indexer { dialect, backend }, Index::default());
        (backend.name(), move |text: &[u8]| {
            indexer.index(text, 0, false, &mut index);
            index.records()
        })
    })
}

pub type Hasher = Box<dyn Fn(&[&[u8]], &mut Vec<u64>)>;

/// For each hash, its name and a function that hashes a batch.
pub fn hashers() -> [(&'static str, Hasher); 4] {
    let kinds = [HashKind::Xxh3, HashKind::Postgres, HashKind::Redis, HashKind::DataSketches];
    kinds.map(|kind| {
        (kind.name(), Box::new(move |values: &[&[u8]], hashes: &mut _| kind.of_each(values, hashes)) as Hasher)
    })
}

pub fn insert_hashes(sketch: &mut Sketch, hashes: &[u64]) {
    sketch.insert_hashes(hashes);
}
