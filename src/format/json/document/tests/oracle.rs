//! Compares the document reader with `serde_json`. The tests and the fuzz target share it.

use bumpalo::Bump;
use serde::de::IgnoredAny;
use serde_json::{Deserializer, Value};

use crate::base::findings::{Findings, Tolerance};
use crate::column::{Batch, Recorder};
use crate::format::Field;
use crate::format::json::document::outline::may_part_documents;
use crate::format::json::document::seam::Workspace;
use crate::format::json::document::{DocumentParser, DocumentSeam};
use crate::format::text::index::Piece;
use crate::format::text::source::ChunkParser;
use crate::storage::Chunk;

/// The key of the one column that is read.
const COLUMN: &str = "a";
/// The key of the array of rows, when there is one.
const RECORDS: &str = "b";

/// Asserts that `data` is read as `serde_json` reads it, however it is cut into chunks.
pub(crate) fn check_document(data: &[u8]) {
    for records in [None, Some(RECORDS)] {
        let cells = read(data, records, data.len().max(1));
        for chunk_bytes in [1, 7, 64] {
            assert_eq!(
                read(data, records, chunk_bytes),
                cells,
                "{}",
                data.escape_ascii()
            );
        }
        check_against_serde(data, records, cells);
    }
}

/// The cells of the column, or `None` if the text is refused.
fn read(data: &[u8], records: Option<&str>, chunk_bytes: usize) -> Option<Vec<Vec<u8>>> {
    let start = Piece {
        line: 1,
        ..Piece::default()
    };
    let seam = DocumentSeam::new(records.map(str::to_owned), start, usize::MAX);
    let expects_utf8 = false;
    let fields = [Field::Path(COLUMN.to_owned())];
    let document = DocumentParser::new(seam, &fields, expects_utf8).ok()?;
    let mut cells = Vec::new();
    let mut sink = |rows: Batch, _: &mut Recorder| {
        cells.extend((0..rows.len()).map(|row| rows.columns[0].cell(row, rows.arena).to_vec()));
        Ok(())
    };
    let mut work = Workspace::default();
    let mut arena = Bump::new();
    let mut findings = Findings::default();
    for (number, bytes) in data.chunks(chunk_bytes).chain([&[][..]]).enumerate() {
        let end = if bytes.is_empty() { Some(Ok(())) } else { None };
        let chunk = Chunk {
            number: number as u64,
            offset: 0,
            bytes,
            end,
        };
        let outcome = document.parse(chunk, &mut work, &mut arena, &mut findings, &mut sink);
        assert!(outcome.is_ok());
    }
    match findings.first_fault(Tolerance::default()) {
        Some(_) => None,
        None => Some(cells),
    }
}

fn check_against_serde(data: &[u8], records: Option<&str>, cells: Option<Vec<Vec<u8>>>) {
    let shown = data.escape_ascii();
    let is_valid = Deserializer::from_slice(data)
        .into_iter::<IgnoredAny>()
        .all(|value| value.is_ok());
    // Around an array of rows, the reader checks only strings and brackets.
    if !is_valid && records.is_none() && !data.iter().copied().any(may_part_documents) {
        assert_eq!(cells, None, "{shown}");
    }
    let documents: Result<Vec<Value>, _> = Deserializer::from_slice(data).into_iter().collect();
    let Some(rows) = documents
        .as_ref()
        .ok()
        .and_then(|documents| rows_of(documents, records, data))
    else {
        return;
    };
    let Some(cells) = cells else {
        panic!("refused {shown}");
    };
    assert_eq!(cells.len(), rows.len(), "{shown}");
    for (cell, row) in cells.iter().zip(rows) {
        match &row[COLUMN] {
            Value::Null => assert_eq!(cell, b"", "{shown}"),
            Value::String(text) => assert_eq!(cell, text.as_bytes(), "{shown}"),
            value => assert_eq!(
                serde_json::from_slice::<Value>(cell).ok().as_ref(),
                Some(value),
                "{shown}"
            ),
        }
    }
}

/// The rows of valid documents, if they have one of the shapes that are plainly right.
fn rows_of<'v>(
    documents: &'v [Value],
    records: Option<&str>,
    data: &[u8],
) -> Option<Vec<&'v Value>> {
    let mut rows = Vec::new();
    if let Some(key) = records {
        // `serde_json` keeps only the last of a repeated key, and an escape can hide a repeat.
        let uses = memchr::memmem::find_iter(data, format!("\"{key}\"").as_bytes()).count();
        let has_escaped_letters = memchr::memmem::find(data, b"\\u").is_some();
        if documents.is_empty() || uses != documents.len() || has_escaped_letters {
            return None;
        }
        for document in documents {
            rows.extend(document.get(key)?.as_array()?);
        }
    } else if documents.iter().all(Value::is_array) {
        rows.extend(documents.iter().filter_map(Value::as_array).flatten());
    } else {
        rows.extend(documents);
    }
    rows.iter().all(|row| row.is_object()).then_some(rows)
}
