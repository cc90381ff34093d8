//! Compares the index with the `csv` crate. The tests and the fuzz target share it.

use bumpalo::Bump;

use crate::base::findings::{Findings, Tolerance};
use crate::format::text::index::{
    Backend, Dialect, Index, Indexer, Piece, Seam, SeamBuffers, cell,
};
use crate::format::text::lines::{count_line_ends, is_line_end};
use crate::storage::{Chunk, UTF8_BOM};

/// A chunk size that leaves any test's text in one piece.
pub(super) const ONE_CHUNK: usize = 1 << 20;

/// A record as a parser has read it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Record {
    line: u64,
    pub(super) cells: Vec<Vec<u8>>,
}

/// Takes `text` through the seams in chunks of `size`. `None` if that ends in a fault.
pub(super) fn scan(
    text: &[u8],
    dialect: &Dialect,
    backend: Backend,
    size: usize,
) -> Option<Vec<Record>> {
    let indexer = Indexer {
        dialect: dialect.clone(),
        backend,
    };
    let start = Piece {
        line: 1,
        ..Piece::default()
    };
    let seam = Seam::new(indexer, usize::MAX, start);
    let mut records = Vec::new();
    let mut findings = Findings::default();
    let mut chunk_index = Index::default();
    let mut seam_index = Index::default();
    let mut buffers = SeamBuffers::default();
    // An empty chunk ends the input.
    for (number, bytes) in text.chunks(size).chain([&[][..]]).enumerate() {
        let chunk = Chunk {
            number: number as u64,
            offset: (number * size) as u64,
            bytes,
            end: if bytes.is_empty() { Some(Ok(())) } else { None },
        };
        let proven = seam.cross(chunk, &mut chunk_index, &mut buffers, &mut findings)?;
        if let Some(first) = proven.first {
            records.extend(index_and_read(seam.indexer(), first, &mut seam_index));
        }
        records.extend(read(dialect, proven.body, &chunk_index));
        if let Some(last) = proven.last {
            records.extend(index_and_read(seam.indexer(), last, &mut seam_index));
        }
    }
    if findings.first_fault(Tolerance::default()).is_some() {
        return None;
    }
    Some(records)
}

fn index_and_read(indexer: &Indexer, piece: Piece, index: &mut Index) -> Vec<Record> {
    indexer.index(piece.bytes, 0, piece.after_cr, index);
    read(&indexer.dialect, piece, index)
}

/// The records of `piece`, without empty lines and comments. Checks the index's flags on the way.
fn read(dialect: &Dialect, piece: Piece, index: &Index) -> Vec<Record> {
    let text = piece.bytes;
    assert_eq!(index.each_record(text).count(), index.records);
    if index.is_plain_ascii {
        let start = index.slots[0].wrapping_add(1) as usize;
        assert!(text[start..index.end].is_ascii());
    }

    let arena = Bump::new();
    let mut records = Vec::new();
    let mut line = piece.line;
    let mut counted_to = 0;
    for bounds in index.each_record(text) {
        let start = bounds[0].wrapping_add(1) as usize;
        let after_cr = match text[..counted_to].last() {
            Some(&last) => last == b'\r',
            None => piece.after_cr,
        };
        line += count_line_ends(&text[counted_to..start], after_cr);
        counted_to = start;
        assert!(index.may_have_cr || text[start] != b'\n' || start == bounds[1] as usize);

        let fields = bounds.len() - 1;
        let whole = cell::between(text, bounds[0], bounds[fields]);
        if whole.is_empty() || Some(whole[0]) == dialect.comment {
            continue;
        }
        let cells = (0..fields)
            .map(|position| cell::raw(dialect, text, bounds, position))
            .map(|raw| decode(dialect, raw, index, &arena))
            .collect();
        records.push(Record { line, cells });
    }
    records
}

/// The value of a field. Checks that the index has noted its quotes.
fn decode(dialect: &Dialect, raw: &[u8], index: &Index, arena: &Bump) -> Vec<u8> {
    let value = cell::decode(dialect, raw, arena);
    let is_quoted = dialect.quote.is_some() && raw.first().copied() == dialect.quote;
    if is_quoted {
        assert!(index.has_quotes);
        if !index.has_inner_quotes && dialect.escape.is_none() {
            assert_eq!(value, &raw[1..raw.len() - 1]);
        }
    }
    value.to_vec()
}

/// `None` if a quote is never closed, which the crate shows by swallowing a line that is added at
/// the end.
fn read_with_crate(original: &[u8]) -> Option<Vec<Record>> {
    let mut text = Vec::new();
    for run in original.chunk_by(u8::eq) {
        if !run.starts_with(&[0, 0]) {
            text.extend_from_slice(run);
        }
    }
    text.extend_from_slice(b"\nend");

    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_reader(&text[..]);
    let ends_line = |at: usize| text[at] == b'\n' || (text[at] == b'\r' && text[at + 1] != b'\n');
    let mut records = Vec::new();
    let mut line = 1;
    let mut counted_to = 0;
    for record in reader.into_byte_records().flatten() {
        // The crate's position lies before the empty lines that it has skipped.
        let from = record.position()?.byte() as usize;
        let skipped = text[from..].iter().take_while(|&&byte| is_line_end(byte));
        let start = from + skipped.count();
        line += (counted_to..start).filter(|&at| ends_line(at)).count() as u64;
        counted_to = start;
        let cells = record.iter().map(<[u8]>::to_vec).collect();
        records.push(Record { line, cells });
    }
    let added = records.pop()?;
    if added.cells != [b"end"] {
        return None;
    }
    Some(records)
}

/// The dialect that the crate reads.
pub(super) fn plain_csv() -> Dialect {
    Dialect {
        delimiter: b",".to_vec(),
        quote: Some(b'"'),
        ..Dialect::default()
    }
}

/// Asserts that every back end reads `text` as the crate does.
pub(super) fn check_csv(text: &[u8], chunk_size: usize) {
    let expected = read_with_crate(text);
    for backend in Backend::available() {
        let found = scan(text, &plain_csv(), backend, chunk_size);
        assert!(
            found == expected,
            "{} in chunks of {chunk_size} on {}:\n{found:?}\n{expected:?}",
            backend.name(),
            text.escape_ascii()
        );
    }
}

/// The crate has no other dialects to compare with, so there the serial machine is the measure.
pub(super) fn check_dialect(text: &[u8], dialect: &Dialect, chunk_size: usize) {
    let expected = scan(text, dialect, Backend::Scalar, text.len() + 1);
    for backend in Backend::available() {
        assert!(
            scan(text, dialect, backend, chunk_size) == expected,
            "{dialect} in chunks of {chunk_size} on {}",
            text.escape_ascii()
        );
    }
}

/// Checks a fuzzer's input. The first byte picks the chunk size, and the second a further dialect
/// and how often the rest is repeated.
pub(crate) fn check_csv_input(data: &[u8]) {
    let &[size, variant, ref text @ ..] = data else {
        return;
    };
    // The crate strips a byte-order mark, which here is done before the text is indexed.
    let without_nuls = text.iter().filter(|&&byte| byte != 0);
    if without_nuls.take(UTF8_BOM.len()).eq(UTF8_BOM) {
        return;
    }
    // A strip of the vector path is 2 KiB, which a fuzzer would be slow to fill.
    let text = if variant & 0x30 == 0x30 {
        text.repeat(2200 / text.len().max(1) + 1)
    } else {
        text.to_vec()
    };
    let size = if size < 200 {
        usize::from(size) + 1
    } else {
        ONE_CHUNK
    };
    check_csv(&text, size);
    check_dialect(&text, &dialect_of(variant), size);
}

/// Each bit of `variant` changes one thing about plain CSV.
fn dialect_of(variant: u8) -> Dialect {
    let mut dialect = plain_csv();
    if variant & 0x01 != 0 {
        dialect.delimiter = b",,;".to_vec();
    }
    if variant & 0x02 != 0 {
        dialect.escape = Some(b'\\');
    }
    if variant & 0x04 != 0 {
        dialect.comment = Some(b'#');
    }
    if variant & 0x08 != 0 {
        dialect.skips_blanks = true;
    }
    if variant & 0x40 != 0 {
        dialect.quote = None;
    }
    dialect
}
