//! Entry points for this repository's benchmarks and fuzz targets. Not a stable interface.

use bumpalo::Bump;

use crate::distinct::sketch::{HashKind, Sketch};
use crate::format::json;
use crate::format::text::{self, Backend, Dialect, Index, Indexer};
use crate::store;

/// Panics if the scanner reads `data` differently from the `csv` crate.
pub fn check_csv(data: &[u8]) {
    text::csv_oracle::check_csv_input(data);
}

/// Panics if the JSON reader reads `data` differently from `serde_json`.
pub fn check_jsonl(data: &[u8]) {
    json::oracle::check_json(data);
}

/// Panics if the rows of a JSON document differ from those that `serde_json` finds.
pub fn check_json_document(data: &[u8]) {
    json::document_oracle::check_document(data);
}

/// Panics if `data` is decoded as a Parquet page differently than by the `parquet` crate.
#[cfg(feature = "parquet")]
pub fn check_parquet_page(data: &[u8]) {
    crate::format::parquet_oracle::check_page(data);
}

/// Panics if `data` is mishandled as a sketch file.
pub fn check_sketch_file(data: &[u8]) {
    store::oracle::check_sketch_file(data);
}

/// Panics if `data` is mishandled as another system's sketch.
pub fn check_import(data: &[u8]) {
    store::oracle::check_import(data);
}

/// For each back end, its name and a function that indexes CSV and returns the number of records.
pub fn indexers() -> impl Iterator<Item = (&'static str, impl FnMut(&[u8]) -> usize)> {
    Backend::available().map(|backend| (backend.name(), record_counter(backend)))
}

fn record_counter(backend: Backend) -> impl FnMut(&[u8]) -> usize {
    let dialect = Dialect {
        delimiter: b",".to_vec(),
        quote: Some(b'"'),
        ..Dialect::default()
    };
    let indexer = Indexer { dialect, backend };
    let mut index = Index::default();
    move |text: &[u8]| {
        indexer.index(text, 0, false, &mut index);
        index.records()
    }
}

/// Gives the hashes of the values, in the arena.
pub type Hasher = Box<dyn for<'a> Fn(&[&[u8]], &'a Bump) -> &'a [u64]>;

/// For each hash, its name and a function that hashes a batch.
pub fn hashers() -> [(&'static str, Hasher); 4] {
    let kinds = [
        HashKind::Xxh3,
        HashKind::Postgres,
        HashKind::Redis,
        HashKind::DataSketches,
    ];
    kinds.map(|kind| (kind.name(), hasher(kind)))
}

fn hasher(kind: HashKind) -> Hasher {
    Box::new(move |values, arena| kind.of_each(values, arena))
}

/// Adds values that are already hashed.
pub fn insert_hashes(sketch: &mut Sketch, hashes: &[u64]) {
    sketch.insert_hashes(hashes);
}
